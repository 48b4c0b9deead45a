"""A table that has been read: its rows, their IDs, and problems that point at their cells."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from atplanner.core import formatting
from atplanner.core.diagnostics import Diagnostic
from atplanner.core.i18n import _
from atplanner.workbook.grid import Cell, Grid, letters, shown
from atplanner.workbook.names import Index, did_you_mean, fold
from atplanner.workbook.parsing.spellings import is_no_preference
from atplanner.workbook.parsing.values import complaint
from atplanner.workbook.schema import Sheet
from atplanner.workbook.tables.headers import Header

MOST_TOLD = 10
"""Of rows with the same doubt. One more warning lists the others."""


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
    doubts: list[Diagnostic] = field(default_factory=list)
    """Where a reading had to be chosen."""
    borders: set[int] = field(default_factory=set)
    """Blank rows of the grid that must stay blank."""
    signed: set[str] = field(default_factory=set)
    """The movements whose quantities are typed with a minus."""

    @cached_property
    def rows(self) -> list[Row]:
        return [Row(self, index) for index in range(len(self.lines))]

    def services(self, stem: str) -> list[str]:
        names = sorted(self.header.names, key=self.header.sources)
        return [name.partition(": ")[2] for name in names if name.startswith(f"{stem}: ")]

    def cells(self, name: str) -> list[Cell]:
        """Return a declared column as typed, with its spare's cells in its blanks."""
        at, spare = self.header.columns.get(name), self.header.spares.get(name)
        blank: list[Cell] = [None] * len(self.lines)
        ours = blank if at is None else self.grid.column(at, self.lines)
        if spare is None:
            return ours
        theirs = self.grid.column(spare.column, self.lines)
        return [one if shown(one) else other for one, other in zip(ours, theirs, strict=True)]

    def each(self, indexes: Sequence[int], tell: Callable[[Row], Diagnostic]) -> list[Diagnostic]:
        told = [tell(Row(self, index)) for index in indexes[:MOST_TOLD]]
        if rest := indexes[MOST_TOLD:]:
            rows = formatting.some(str(self.lines[index] + 1) for index in rest)
            last = tell(Row(self, rest[0]))
            told.append(replace(last, text=f"{last.text} {_('Rows: {rows}.').format(rows=rows)}"))
        return told

    def doubt(self, name: str, cells: list[Cell], doubted: Collection[Cell], advice: str) -> None:
        indexes = [index for index, cell in enumerate(cells) if cell in doubted]
        self.doubts += self.each(indexes, lambda row: row.quote(name, advice))

    def index(self) -> Index[int]:
        """Find rows by their ID, or else by their name."""
        ids = self.values[self.sheet.fields[0].name]
        names = self.values.get("Name") or self.values.get("Product") or []
        return Index(*([(text, at) for at, text in enumerate(col) if text] for col in (ids, names)))

    def all_faults(self) -> list[Diagnostic]:
        return [diagnostic for index in sorted(self.faults) for diagnostic in self.faults[index]]

    def about(self, text: str, column: str | None = None) -> Diagnostic:
        at = next(iter(self.header.sources(column or "")), None)
        return diagnostic_at(self.sheet.name, self.grid, self.header.row, at, column, text)

    @property
    def free_line(self) -> int:
        """The first row of the grid below everything that is typed."""
        end = max(len(self.grid.rows), max([0, *self.grid.notes, *self.borders]) + 1)
        return next(line for line in range(end, 0, -1) if not self.is_blank(line - 1))

    def is_blank(self, line: int) -> bool:
        """A formula that the user has filled down their own column is waiting for a row."""
        grid, ours = self.grid, self.header.columns.values()
        cells = enumerate(grid.rows[line] if line < len(grid.rows) else ())
        return (
            line not in self.borders
            and not grid.notes.get(line)
            and not any(
                shown(cell) and (at in ours or not grid.is_formula(line, at)) for at, cell in cells
            )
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
    def label(self) -> str:
        """Alone, an ID such as D2 looks like a cell's address."""
        names = self.table.values.get("Name")
        return (
            f"{self.id} {formatting.shorten(names[self.index] or '', 30) if names else ''}".strip()
        )

    @property
    def line(self) -> int:
        return self.table.lines[self.index]

    @property
    def faults(self) -> list[Diagnostic]:
        return self.table.faults.get(self.index, [])

    def column(self, name: str) -> int | None:
        """Return the grid's column that this row's value comes from."""
        header, grid = self.table.header, self.table.grid
        at, spare = header.columns.get(name), header.spares.get(name)
        is_spare = spare and (at is None or not shown(grid.cell(self.line, at)))
        return spare.column if spare and is_spare else at

    def title(self, name: str) -> str:
        at = self.column(name)
        return _(name) if at is None else shown(self.table.grid.cell(self.table.header.row, at))

    def cell(self, column: str) -> Cell:
        at = self.column(column)
        return None if at is None else self.table.grid.cell(self.line, at)

    def diagnostic(self, column: str | None, text: str) -> Diagnostic:
        table, at = self.table, self.column(column or "")
        return diagnostic_at(table.sheet.name, table.grid, self.line, at, column, text, self.label)

    def quote(self, column: str, advice: str) -> Diagnostic:
        """Return a problem that quotes what the cell holds."""
        return self.diagnostic(column, complaint(self.title(column), self.cell(column), advice))

    def quote_at(self, at: int, advice: str) -> Diagnostic:
        """The same for any column of the grid, be it ours or the user's."""
        table, header = self.table, self.table.header
        title = shown(table.grid.cell(header.row, at))
        name = next((name for name, ours in header.columns.items() if ours == at), title)
        text = complaint(title, table.grid.cell(self.line, at), advice)
        return diagnostic_at(table.sheet.name, table.grid, self.line, at, name, text, self.label)

    def reject(self, diagnostic: Diagnostic) -> None:
        self.table.faults.setdefault(self.index, []).append(diagnostic)

    def fill(self, column: str, value: Any) -> None:
        self.table.values[column][self.index] = value
        self.table.filled.append((self.index, column, value))

    def look_up(self, column: str, index: Index[int], may_be_any: bool = True) -> int | None:
        """Return the row that this cell names, rejecting this row if there is none."""
        found = index.get(self[column]) if self[column] else None
        if found is None and self[column] and not (may_be_any and _is_any(self[column])):
            advice = _("That is not on the sheet {sheet}, which has: {ids}.")
            advice = advice if index.ids else _("The sheet {sheet} lists none yet. Add it there.")
            sheet = _(str(self.table.sheet[column].refers_to))
            advice = advice.format(sheet=sheet, ids=formatting.some(index.ids))
            self.reject(self.quote(column, advice + did_you_mean(self[column], index.ids)))
        return found


def _is_any(text: str) -> bool:
    return fold(text) in ("-", "n/a") or is_no_preference(text)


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
