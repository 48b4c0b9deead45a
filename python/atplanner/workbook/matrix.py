"""Read a typed matrix: `ID` in the corner, origins down and destinations across."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from atplanner.core import formatting
from atplanner.core.diagnostics import Diagnostic, Diagnostics
from atplanner.core.i18n import _
from atplanner.core.units import KM_PER_MILE
from atplanner.workbook.grid import Book, Cell, Grid, shown
from atplanner.workbook.names import Index, fold
from atplanner.workbook.parsing.numerals import Unreadable
from atplanner.workbook.parsing.values import Habits, complaint, habits_of, read_value
from atplanner.workbook.schema import Field, sheets
from atplanner.workbook.tables.reader import misnamed, shifted_rows
from atplanner.workbook.tables.table import diagnostic_at

MOST_FAULTS = 50


def _unit_in(corner: Cell) -> float | None:
    """Return the size of the unit that a corner such as `ID (mi)` names."""
    return {"id": 1.0, "id (km)": 1.0, "id (mi)": KM_PER_MILE}.get(fold(shown(corner)))


def _corner(grid: Grid) -> tuple[int, int] | None:
    for row, cells in enumerate(grid.rows[:40]):
        for column, cell in enumerate(cells):
            if isinstance(cell, str) and _unit_in(cell):
                return row, column
    top = grid.rows[0] if grid.rows else []
    return (0, 0) if len(top) > 1 and not shown(top[0]) and shown(top[1]) else None


@dataclass(frozen=True)
class Matrix:
    name: str
    grid: Grid
    down: dict[int, str]
    across: dict[int, str]
    corner: tuple[int, int]

    @property
    def unit(self) -> float:
        """What its 1 is in km, if it holds distances."""
        return _unit_in(self.grid.cell(*self.corner)) or 1.0

    def about(self, text: str) -> Diagnostic:
        return diagnostic_at(self.name, self.grid, self.corner[0], None, None, text)

    def uses(self, id_: str) -> bool:
        top, left = self.corner
        labels = [((r, left), t) for r, t in self.down.items()]
        labels += [((top, c), t) for c, t in self.across.items()]
        return any(fold(text) == fold(id_) and self._has_values(*cell) for cell, text in labels)

    def _has_values(self, row: int, column: int) -> bool:
        """Tell whether anything is typed beside or below the label in this cell."""
        if row == self.corner[0]:
            return any(map(shown, self.grid.column(column, self.down)))
        return any(shown(self.grid.cell(row, at)) for at in self.across)

    def values(
        self, origins: Sequence[str], destinations: Sequence[str], diagnostics: Diagnostics
    ) -> NDArray[np.float64]:
        """Return the typed values between these IDs, with NaN for blanks."""
        top, left = self.corner
        rows = self._match({(r, left): t for r, t in self.down.items()}, origins, diagnostics)
        columns = self._match(
            {(top, c): t for c, t in self.across.items()}, destinations, diagnostics
        )
        result = np.full((len(origins), len(destinations)), np.nan)
        across, width = [column for _row, column in columns], max(self.across, default=0) + 1
        lines = {
            row: self.grid.rows[row] + [None] * (width - len(self.grid.rows[row]))
            for row, _column in rows
        }
        sample = [line[column] for line in list(lines.values())[:60] for column in across[:60]]
        habits, field = habits_of(sample, "", self.grid.delimiter), sheets()[self.name].fields[0]
        if "km" in field.units:
            habits = replace(habits, unit=self.unit)
        targets, faults = list(columns.values()), list[Diagnostic]()
        for (row, _column), origin in rows.items():
            cells = [lines[row][column] for column in across]
            values = _quickly(cells, habits, field)
            if values is None:
                values = np.array(
                    [self._slowly(row, column, field, habits, faults) for column in across], float
                )
            result[origin, targets] = values
        diagnostics.errors += faults[:MOST_FAULTS]
        return result

    def _slowly(
        self, row: int, column: int, field: Field, habits: Habits, faults: list[Diagnostic]
    ) -> float | None:
        cell = self.grid.cell(row, column)
        try:
            value: float | None = read_value(cell, field, habits)
        except Unreadable as error:
            text = complaint(f"{self.down[row]} → {self.across[column]}", cell, str(error))
            faults.append(
                diagnostic_at(self.name, self.grid, row, column, self.across[column], text)
            )
            return None
        return value

    def _match(
        self, labels: dict[tuple[int, int], str], ids: Sequence[str], diagnostics: Diagnostics
    ) -> dict[tuple[int, int], int]:
        index, seen = Index((id_, at) for at, id_ in enumerate(ids)), set()
        matched, strangers = {}, dict[tuple[int, int], str]()
        for cell, label in labels.items():
            at = index.get(label)
            if at is None:
                strangers |= {cell: label} if self._has_values(*cell) else {}
            elif at in seen:
                text = _("“{id}” is listed twice. Remove one.").format(id=label)
                diagnostics.errors.append(diagnostic_at(self.name, self.grid, *cell, "ID", text))
            else:
                matched[cell] = at
                seen.add(at)
        if strangers:
            text = _("These IDs belong to no place, so their values were not used: {ids}.")
            text = text.format(ids=formatting.some(strangers.values()))
            cell = min(strangers)
            diagnostics.warnings.append(diagnostic_at(self.name, self.grid, *cell, "ID", text))
        return matched


def _quickly(cells: list[Cell], habits: Habits, field: Field) -> NDArray[np.float64] | None:
    """Convert a row of plain numbers at once. None means that each cell needs a closer look."""
    kinds = set(map(type, cells))
    if not kinds <= {float, type(None), str} or (str in kinds and habits.decimal_mark != "."):
        return None
    blank = np.array([cell is None or cell == "" for cell in cells], dtype=bool)
    try:
        values = np.array([np.nan if cell == "" else cell for cell in cells], dtype=float)
        values *= habits.unit
    except ValueError:
        return None
    return values if np.all(blank | ((values >= 0) & (values <= field.most))) else None


def read_matrix(book: Book, name: str, diagnostics: Diagnostics) -> Matrix | None:
    grid = book.find(name, lambda grid: _corner(grid) is not None)
    corner = _corner(grid) if grid else None
    if grid is None or corner is None:
        if grid and any(shown(cell) for cells in grid.rows for cell in cells):
            text = _("This sheet was not used: its top left cell should hold “ID”.")
            diagnostics.warnings.append(diagnostic_at(name, grid, 0, 0, "ID", text))
        elif slip := grid is None and book.misspelling(name):
            diagnostics.warnings.append(misnamed(slip, name))
        return None
    top, left = corner
    down = {row: shown(grid.cell(row, left)) for row in range(top + 1, len(grid.rows))}
    across = {column: shown(cell) for column, cell in enumerate(grid.rows[top]) if column != left}
    down, across = ({at: text for at, text in side.items() if text} for side in (down, across))
    if max(across, default=0) > left:
        # Left of the IDs, a column is the user's own unless its heading looks like an ID.
        origins = set(map(fold, down.values()))
        across = {
            column: text
            for column, text in across.items()
            if column > left or fold(text) in origins or text[-1].isdigit()
        }
    for row, text in list(shifted_rows(grid, top, down).items())[:MOST_FAULTS]:
        diagnostics.errors.append(diagnostic_at(name, grid, row, None, None, text))
    return Matrix(name, grid, down, across, corner)
