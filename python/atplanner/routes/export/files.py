"""The files that `--out` gets for a planned week."""

from __future__ import annotations

from atplanner.core.formatting import DAYS
from atplanner.core.i18n import _
from atplanner.records.rows import booking_values
from atplanner.report.styles import TIME
from atplanner.report.tables import Column, ResultTable
from atplanner.report.templates import cell_value
from atplanner.routes.export.driver_sheets import driver_sheets
from atplanner.routes.export.gpx import gpx
from atplanner.routes.export.map import day_maps, week_map
from atplanner.routes.results import lists
from atplanner.routes.results.outcome import RouteOutcome
from atplanner.workbook.schema import sheets


def driver_files(outcome: RouteOutcome) -> dict[str, bytes]:
    calls = lists.call_list(outcome).as_csv()
    return {"drivers.pdf": driver_sheets(outcome), "routes.gpx": gpx(outcome), "calls.csv": calls}


def _schedule(outcome: RouteOutcome) -> bytes:
    fields = sheets()["Schedule"].fields
    rows = [
        [row[f.name] if f.type == "time" else cell_value(f, row[f.name]) for f in fields]
        for row in map(booking_values, outcome.booked(outcome.given.records).schedule.values())
    ]
    columns = [Column(_(f.name), TIME if f.type == "time" else "") for f in fields]
    return ResultTable(columns, rows).as_csv()


def route_files(outcome: RouteOutcome) -> dict[str, bytes]:
    trips = outcome.trips_table()
    tables = [outcome.visits(trip) for trip in outcome.trips]
    stops = ResultTable(
        [*trips.columns[:4], *(tables[0].columns if tables else ())],
        [[*trip[:4], *row] for trip, t in zip(trips.rows, tables, strict=True) for row in t.rows],
    )
    postponed = ResultTable(
        [Column(_("ID")), Column(_("Name")), Column(_("Why, and what to do"))],
        [[row.id, row["Name"], reason] for row, reason in outcome.postponed],
    )
    files = {
        "trips.csv": trips.as_csv(),
        "routes.csv": stops.as_csv(),
        "Schedule.csv": _schedule(outcome),
        "changes.csv": lists.changes(outcome).as_csv(),
        "postponed.csv": postponed.as_csv(),
    }
    picture = week_map(outcome)
    files |= {f"map-{DAYS[day]}.png": png for day, png in day_maps(outcome).items()}
    return files | driver_files(outcome) | ({"map.png": picture} if picture else {})
