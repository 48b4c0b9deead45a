"""Warn of the cells that the driver sheets cannot print, for want of a font."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

from atplanner.core.diagnostics import Diagnostic
from atplanner.report.lettering.missing import advice, missing_letters
from atplanner.routes.inputs.families import NEEDS
from atplanner.routes.results.outcome import RouteOutcome
from atplanner.workbook.tables.table import Row, Table

_OF_STOPS = ("ID", "Name", "Address", "Phone", "Notes", NEEDS)
_OF_WAREHOUSES = ("ID", "Name", "Address")


def unprintable(outcome: RouteOutcome) -> list[Diagnostic]:
    """Point at the first such cells of each column, and list the other rows in one warning."""
    lacking: dict[tuple[Table, str], set[int]] = {}
    for row, column in _printed(outcome):
        if _missing(column, row):
            lacking.setdefault((row.table, column), set()).add(row.index)
    return [
        warning
        for (table, column), indexes in lacking.items()
        for warning in table.each(sorted(indexes), partial(_warning, column))
    ]


def _missing(column: str, row: Row) -> str:
    return missing_letters(str(row[column] or ""))


def _warning(column: str, row: Row) -> Diagnostic:
    return row.diagnostic(column, advice(_missing(column, row)))


def _printed(outcome: RouteOutcome) -> Iterator[tuple[Row, str]]:
    """Postponed stops are on no sheet."""
    places, week = outcome.given.places, outcome.week
    for tour in outcome.plan.tours:
        yield from ((places[week.place(tour.warehouse)], name) for name in _OF_WAREHOUSES)
        for row in (places[stop] for stop in tour.stops):
            yield from ((row, name) for name in (*_OF_STOPS, "Item" if row["Item"] else "Family"))
        for row in outcome.given.sheets.vehicles.rows:
            if row.id == week.vehicles[tour.vehicle].id:
                yield row, "ID"
