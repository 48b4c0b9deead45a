"""The files of a planned week: for the drivers, and all that `--out` gets."""

from __future__ import annotations

import contextlib
import itertools
import re
from collections.abc import Collection, Sequence
from pathlib import Path

from atplanner.core.formatting import DAYS
from atplanner.core.i18n import _
from atplanner.records.rows import booking_values
from atplanner.report.styles import TIME
from atplanner.report.tables import Column, ResultTable
from atplanner.report.templates import cell_value
from atplanner.routes.export.driver_day import DriverDay, driver_days
from atplanner.routes.export.driver_sheets import driver_sheets
from atplanner.routes.export.gpx import gpx
from atplanner.routes.export.map import day_maps, week_map
from atplanner.routes.export.phone_page import phone_page
from atplanner.routes.export.trip_calendar import trip_calendar
from atplanner.routes.results import lists
from atplanner.routes.results.outcome import RouteOutcome
from atplanner.workbook.names import fold
from atplanner.workbook.schema import sheets


def driver_files(outcome: RouteOutcome, days: Sequence[DriverDay]) -> dict[str, bytes]:
    """A new kind of file must be added to `personal_data.py` too, or it is never deleted."""
    calls = lists.call_list(outcome).as_csv()
    files = {"drivers.pdf": driver_sheets(days), "routes.gpx": gpx(outcome), "calls.csv": calls}
    return files | dict(zip(_page_names(days), map(phone_page, days), strict=True))


def calendar_file(days: Sequence[DriverDay], revision: int = 0) -> dict[str, bytes]:
    calendar = trip_calendar(days, revision)
    return {"trips.ics": calendar} if calendar else {}


def _page_names(days: Sequence[DriverDay]) -> list[str]:
    """They differ even where case and accents do not count, as on Windows and macOS."""
    names: dict[str, str] = {}
    for day in days:
        van = re.sub(r"\W+", "_", day.van)[:24]
        endings = itertools.chain([""], (f"-{n}" for n in itertools.count(2)))
        choices = (f"driver-{DAYS[day.day]}-{van}{ending}.html" for ending in endings)
        name = next(name for name in choices if fold(name.upper()) not in names)
        names[fold(name.upper())] = name
    return list(names.values())


def remove_outdated(folder: Path, written: Collection[str]) -> None:
    """An earlier run's page would send a driver on a trip that is no longer planned."""
    for pattern in ("trips.ics", *(f"driver-{day}-*.html" for day in DAYS)):
        for file in (file for file in folder.glob(pattern) if file.name not in written):
            with contextlib.suppress(OSError):
                if b"AT Planner" in file.read_bytes():
                    file.unlink()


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
    days = driver_days(outcome)
    files |= driver_files(outcome, days) | calendar_file(days)
    return files | ({"map.png": picture} if picture else {})
