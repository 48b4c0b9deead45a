"""The route sheets as typed, with an ID for every row."""

from __future__ import annotations

from dataclasses import dataclass

from atplanner.core.diagnostics import Diagnostics, InputError
from atplanner.records.identity import STOP_SHEETS, name_rows
from atplanner.workbook.grid import Book
from atplanner.workbook.matrix import Matrix, read_matrix
from atplanner.workbook.settings import Settings, read_settings
from atplanner.workbook.tables.reader import read_table
from atplanner.workbook.tables.table import Row, Table, reject_repeats
from atplanner.workbook.tables.windows import Timing


@dataclass(frozen=True)
class RouteSheets:
    settings: Settings
    warehouses: Table
    vehicles: Table
    stop_tables: list[Table]
    matrices: tuple[Matrix | None, Matrix | None]

    @property
    def stops(self) -> list[Row]:
        return [row for table in self.stop_tables for row in table.rows]

    @property
    def tables(self) -> list[Table]:
        return [self.warehouses, self.vehicles, *self.stop_tables]


def read_sheets(book: Book, diagnostics: Diagnostics) -> RouteSheets:
    settings = read_settings(book, "Route settings", diagnostics)
    timing = Timing(settings["Week starting"], settings["Start time"])
    warehouses, vehicles = (
        read_table(book, n, diagnostics, timing=timing) for n in ("Warehouses", "Vehicles")
    )
    found = [read_table(book, n, diagnostics, required=False, timing=timing) for n in STOP_SHEETS]
    if not any(found):
        read_table(book, STOP_SHEETS[0], diagnostics)
    matrices = (
        read_matrix(book, "Distances", diagnostics),
        read_matrix(book, "Travel times", diagnostics),
    )
    if warehouses is None or vehicles is None or not any(found):
        faults = [
            fault for table in (warehouses, vehicles) if table for fault in table.all_faults()
        ]
        raise InputError(*diagnostics.errors, *faults)
    sheets = RouteSheets(settings, warehouses, vehicles, [t for t in found if t], matrices)
    for table in (warehouses, vehicles):
        reject_repeats(table)
    name_rows(book, sheets.stop_tables, warehouses, vehicles, diagnostics)
    return sheets
