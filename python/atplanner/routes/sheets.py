"""The route sheets as typed, with an ID for every row."""

from __future__ import annotations

from dataclasses import dataclass

from atplanner.i18n import _
from atplanner.problems import Findings, InputError
from atplanner.routes.stop_rows import STOP_SHEETS
from atplanner.workbook.grid import Book
from atplanner.workbook.matrix import Matrix, read_matrix
from atplanner.workbook.names import fold
from atplanner.workbook.settings import Settings, read_settings
from atplanner.workbook.table import Row, Table, assign_ids, reject_repeats
from atplanner.workbook.table_reader import read_table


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


def read_sheets(book: Book, findings: Findings) -> RouteSheets:
    settings = read_settings(book, "Route settings", findings)
    warehouses, vehicles = (read_table(book, n, findings) for n in ("Warehouses", "Vehicles"))
    found = [read_table(book, name, findings, required=False) for name in STOP_SHEETS]
    if not any(found):
        read_table(book, STOP_SHEETS[0], findings)
    matrices = read_matrix(book, "Distances", findings), read_matrix(book, "Travel times", findings)
    if warehouses is None or vehicles is None or not any(found):
        faults = [
            fault for table in (warehouses, vehicles) if table for fault in table.all_faults()
        ]
        raise InputError(*findings.errors, *faults)
    sheets = RouteSheets(settings, warehouses, vehicles, [t for t in found if t], matrices)
    for table in (warehouses, vehicles):
        reject_repeats(table)
    taken = {fold(row.id) for row in vehicles.rows}
    assign_ids((row for row in vehicles.rows if not row.id), "V", taken)
    _name_stops(sheets, findings)
    return sheets


def _name_stops(sheets: RouteSheets, findings: Findings) -> None:
    owners = {fold(row.id): row for row in sheets.warehouses.rows}
    repeats = {
        row: (row.id, owner)
        for row in sheets.stops
        if row.id and (owner := owners.setdefault(fold(row.id), row)) != row
    }
    taken = set(owners)
    for table in sheets.stop_tables:
        unnamed = [row for row in table.rows if not row.id or row in repeats]
        assign_ids(unnamed, table.sheet.name[0], taken)
    for row, (typed, owner) in repeats.items():
        text = _("{sheet}, row {row}, has that ID too.").format(
            sheet=owner.table.grid.name, row=owner.line + 1
        )
        if any(matrix and matrix.uses(typed) for matrix in sheets.matrices):
            advice = _("Typed distances use it, so give one of the two another ID.")
            findings.errors.append(row.quote("ID", f"{text} {advice}"))
        else:
            advice = _("This stop is called {id} in the plan. Give it an ID of its own.")
            findings.warnings.append(row.quote("ID", f"{text} {advice.format(id=row.id)}"))
