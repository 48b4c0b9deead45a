"""A table that has been read: its rows, their IDs, and problems that point at their cells."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from atplanner.core import formatting
from atplanner.core.diagnostics import Diagnostic
from atplanner.core.i18n import _
from atplanner.workbook.grid import Cell, Grid, letters, shown
from atplanner.workbook.names import Index, did_you_mean, fold
from atplanner.workbook.parsing.values import complaint
from atplanner.workbook.schema import Sheet
from atplanner.workbook.tables.layout import Header


def diagnostic_at(
    sheet: str, grid: Grid, row: int, column: int | None, name: str | None, text: str, id_: str = ""
) -> Diagnostic:
    if column is None:
        where = _("{sheet}, row {row}").format(sheet=grid.name, row=row + 1)
    else:
        where = _("{sheet}, cell {cell}").format(
            sheet=grid.name, cell=f"{letters(column)}{row + 1}"
        )
    where += f" ({id_})" if id_ else ""
    return Diagnostic(text, sheet, row + 1, name, where, (grid.name, row, column or 0))


@dataclass(eq=False)
class Table:
    sheet: Sheet
    grid: Grid
    header: Header
    lines: list[int]
    """The grid's row behind each of the table's."""
    values: dict[str, list[Any]] = field(default_factory=dict)
    faults: dict[int, list[Diagnostic]] = field(default_factory=dict)
    filled: list[tuple[int, str, Any]] = field(default_factory=list)
    """What the system has worked out for blank cells: (row, column, value)."""

    @cached_property
    def rows(self) -> list[Row]:
        return [Row(self, index) for index in range(len(self.lines))]

    def services(self, stem: str) -> list[str]:
        names = sorted(self.header.columns, key=self.header.columns.__getitem__)
        return [name.partition(": ")[2] for name in names if name.startswith(f"{stem}: ")]

    def index(self) -> Index[int]:
        """Find rows by their ID, or else by their name."""
        ids = self.values[self.sheet.fields[0].name]
        names = self.values.get("Name") or self.values.get("Product") or []
        return Index(*([(text, at) for at, text in enumerate(col) if text] for col in (ids, names)))

    def all_faults(self) -> list[Diagnostic]:
        return [diagnostic for index in sorted(self.faults) for diagnostic in self.faults[index]]

    def about(self, text: str, column: str | None = None) -> Diagnostic:
        at = self.header.columns.get(column or "")
        return diagnostic_at(self.sheet.name, self.grid, self.header.row, at, column, text)

    @property
    def free_line(self) -> int:
        """The first row of the grid below everything that is typed."""
        end = max(len(self.grid.rows), max(self.grid.notes, default=0) + 1)
        return next(line for line in range(end, 0, -1) if not self.is_blank(line - 1))

    def is_blank(self, line: int) -> bool:
        """A formula that the user has filled down their own column is waiting for a row."""
        grid, ours = self.grid, self.header.columns.values()
        cells = enumerate(grid.rows[line] if line < len(grid.rows) else ())
        return not grid.notes.get(line) and not any(
            shown(cell) and (at in ours or not grid.is_formula(line, at)) for at, cell in cells
        )

    def below(self, text: str) -> Diagnostic:
        return diagnostic_at(self.sheet.name, self.grid, self.free_line, None, None, text)


@dataclass(frozen=True)
class Row:
    table: Table
    index: int

    def __getitem__(self, column: str) -> Any:
        return self.table.values[column][self.index]

    @property
    def id(self) -> str:
        first = self.table.sheet.fields[0]
        return str(self[first.name] or "") if first.type == "id" else ""

    @property
    def line(self) -> int:
        return self.table.lines[self.index]

    @property
    def faults(self) -> list[Diagnostic]:
        return self.table.faults.get(self.index, [])

    def cell(self, column: str) -> Cell:
        at = self.table.header.columns.get(column)
        return None if at is None else self.table.grid.cell(self.line, at)

    def diagnostic(self, column: str | None, text: str) -> Diagnostic:
        table, at = self.table, self.table.header.columns.get(column or "")
        return diagnostic_at(table.sheet.name, table.grid, self.line, at, column, text, self.id)

    def quote(self, column: str, advice: str) -> Diagnostic:
        """Return a problem that quotes what the cell holds."""
        table, at = self.table, self.table.header.columns.get(column)
        label = _(column) if at is None else shown(table.grid.cell(table.header.row, at))
        return self.diagnostic(column, complaint(label, self.cell(column), advice))

    def reject(self, diagnostic: Diagnostic) -> None:
        self.table.faults.setdefault(self.index, []).append(diagnostic)

    def fill(self, column: str, value: Any) -> None:
        self.table.values[column][self.index] = value
        self.table.filled.append((self.index, column, value))

    def look_up(self, column: str, index: Index[int], may_be_any: bool = True) -> int | None:
        """Return the row that this cell names, rejecting this row if there is none."""
        found = index.get(self[column]) if self[column] else None
        if found is None and self[column] and not (may_be_any and fold(self[column]) in _ANY):
            advice = _("That is not on the sheet {sheet}, which has: {ids}.").format(
                sheet=_(str(self.table.sheet[column].refers_to)), ids=formatting.some(index.ids)
            )
            self.reject(self.quote(column, advice + did_you_mean(self[column], index.ids)))
        return found


_ANY = ("any", "cualquiera", "qualsevol", "-")


def free_ids(letter: str, taken: set[str]) -> Iterator[str]:
    return (name for n in itertools.count(1) if fold(name := f"{letter}{n}") not in taken)


def assign_ids(rows: Iterable[Row], letter: str, taken: set[str]) -> None:
    """Give each row the lowest unused number. `taken` holds folded IDs, and grows."""
    free = free_ids(letter, taken)
    for row in rows:
        row.fill("ID", next(free))
        taken.add(fold(row.id))
        row.faults[:] = [replace(p, where=row.diagnostic(p.column, "").where) for p in row.faults]


def reject_repeats(table: Table) -> None:
    first: dict[str, Row] = {}
    for row in table.rows:
        if row.id and (earlier := first.setdefault(fold(row.id), row)) != row:
            advice = _("Row {row} has that too. Give each row its own.").format(
                row=earlier.line + 1
            )
            row.reject(row.quote(table.sheet.fields[0].name, advice))
