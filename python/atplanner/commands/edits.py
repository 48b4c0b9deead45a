"""Changes to single cells of a sheet that the user owns."""

from __future__ import annotations

import datetime as dt
import itertools
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from atplanner.report.page import Box
from atplanner.report.styles import TEXT, style
from atplanner.report.tables import Formula, Value
from atplanner.report.templates import cell_value, format_of, title_of
from atplanner.workbook.grid import Grid, shown
from atplanner.workbook.table import Table


class Edit:
    """The grid follows each change, so that it stays what the sheet will hold."""

    def __init__(self, grid: Grid) -> None:
        self.grid = grid
        self.cells: dict[tuple[int, int], tuple[str | float, str, str]] = {}
        self.widths: dict[int, int] = {}
        self.optional = True
        """Nothing is lost if it is skipped because the user has changed the sheet meanwhile."""

    def put(self, row: int, column: int, value: Value, format_: str = "", look: str = "") -> None:
        """`format_` applies only where the cell has no number format of its own."""
        if isinstance(value, dt.date):
            value = (value - self.grid.epoch.date()).days
        assert not isinstance(value, Formula)
        plain = "" if value is None else value if isinstance(value, str) else float(value)
        self.cells[column, row] = plain, format_ if format_ != TEXT or look else "", look
        self.grid.rows += [[] for _ in range(row + 1 - len(self.grid.rows))]
        cells = self.grid.rows[row]
        cells += [None] * (column + 1 - len(cells))
        cells[column] = plain

    def set(self, table: Table, line: int, column: str, value: Any, look: str = "") -> None:
        """Write a declared value, adding its column to the table if that is missing."""
        field, at = table.sheet[column.partition(": ")[0]], self.add_column(table, column)
        self.put(line, at, cell_value(field, value), format_of(field), look)

    def add_column(self, table: Table, column: str) -> int:
        header = table.header
        if column not in header.columns:
            used = (at for cells in self.grid.rows for at, cell in enumerate(cells) if shown(cell))
            header.columns[column] = max(used) + 1
            self.put(header.row, header.columns[column], title_of(column), look="Header")
            self.widths[header.columns[column]] = table.sheet[column.partition(": ")[0]].width
        return header.columns[column]

    def append(self, table: Table, rows: Sequence[Mapping[str, Any]]) -> int:
        """Add rows below everything that is typed, and return the first one's line."""
        first, self.optional = table.free_line, False
        for line, values in enumerate(rows, first):
            for column, value in values.items():
                if value not in (None, ""):
                    self.set(table, line, column, value)
        return first

    def clear(self, table: Table, lines: list[int]) -> None:
        """Empty these rows in our columns. The user's own columns stay."""
        self.optional = False
        for line, column in itertools.product(lines, table.header.columns.values()):
            self.put(line, column, None)

    def _runs(self) -> Iterator[tuple[Box, list[str | float], str, str]]:
        """Join cells that stand below one another, because Calc is slow cell by cell."""
        ordered = enumerate(sorted(self.cells.items()))
        for (column, _offset, format_, look), group in itertools.groupby(
            ordered, lambda item: (item[1][0][0], item[1][0][1] - item[0], *item[1][1][1:])
        ):
            run = [entry for _index, entry in group]
            box = run[0][0][1], column, run[-1][0][1], column
            yield box, [value for _cell, (value, *_look) in run], format_, look

    def as_json(self) -> dict[str, Any]:
        runs = [
            {
                "box": box,
                "values": values,
                "format": format_,
                "style": style(look, format_) if look else None,
            }
            for box, values, format_, look in self._runs()
        ]
        return {
            "sheet": self.grid.name,
            "runs": runs,
            "optional": self.optional,
            "widths": list(self.widths.items()),
        }
