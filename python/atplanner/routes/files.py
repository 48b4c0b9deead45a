"""The files that `--out` gets for a planned week."""

from __future__ import annotations

from atplanner.i18n import _
from atplanner.report.tables import Column, ResultTable
from atplanner.routes.map import week_map
from atplanner.routes.outcome import RouteOutcome


def route_files(outcome: RouteOutcome) -> dict[str, bytes]:
    trips = outcome.trips()
    tables = [outcome.visits(trip) for trip in outcome.plan.trips]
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
        "postponed.csv": postponed.as_csv(),
    }
    picture = week_map(outcome)
    return files | ({"map.png": picture} if picture else {})
