"""Changes to a sheet that the user owns: cells, new columns, and whole rows that move."""

from __future__ import annotations

import datetime as dt
import itertools
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from typing import Any

from atplanner.core.i18n import translations
from atplanner.report.freshness import number_in
from atplanner.report.page import LAST_ROW, Box
from atplanner.report.styles import DATE, TEXT, TIME, local_format, style
from atplanner.report.tables import Formula, Value
from atplanner.report.templates import cell_value, format_of, look_of, title_of, validation
from atplanner.workbook.grid import Cell, CellError, Grid, Padded, Percent, shown
from atplanner.workbook.tables.headers import OURS, Meaning, vocabulary
from atplanner.workbook.tables.table import Table

OWN_WIDTH = 30
_FORMATS = {dt.datetime: DATE, dt.timedelta: TIME, Percent: "0%"}


class Edit:
    """The grid follows each change, so that it stays what the sheet will hold.

    Calc moves rows last, so all that is sent to it names the rows as they were.
    """

    def __init__(self, grid: Grid) -> None:
        self.grid = grid
        self.cells: dict[tuple[int, int], tuple[str | float, str, str]] = {}
        self.columns: list[dict[str, Any]] = []
        self.validations: list[dict[str, Any]] = []
        self.notes: list[tuple[int, int, str]] = []
        self.unfolded: list[int] = []
        self.rows: dict[str, Any] | None = None
        self.optional = False
        """It only fills in blanks, so a row that the user has changed meanwhile can be skipped."""
        self._origin: dict[int, int] = {}

    def __bool__(self) -> bool:
        return bool(self.cells or self.validations or self.rows or self.notes)

    def put(
        self, row: int, column: int, value: Value | Cell, format_: str = "", look: str = ""
    ) -> None:
        """`format_` applies only where the cell has no number format of its own."""
        cell = _as_cell(value, format_)
        plain = cell if isinstance(cell, str) else number_in(cell, self.grid)
        format_ = _FORMATS.get(type(cell), format_ if format_ != TEXT or look else "")
        self.cells[column, self._origin.get(row, row)] = plain, format_, look
        self.optional = False
        self.grid.rows += [[] for _ in range(row + 1 - len(self.grid.rows))]
        cells = self.grid.rows[row]
        cells += [None] * (column + 1 - len(cells))
        cells[column] = cell

    def set(self, table: Table, line: int, column: str, value: Any, look: str = "") -> None:
        """Write a declared value, adding its column to the table if that is missing."""
        field, at = table.sheet[column], self.add_column(table, column)
        self.put(line, at, cell_value(field, value), format_of(field), look)

    def fill(self, table: Table, line: int, column: str, value: Any, look: str = "") -> None:
        """Write what the system has worked out."""
        only_fills = self.optional or not self
        self.set(table, line, column, value, look)
        self.optional = only_fills

    def note(self, row: int, column: int, text: str) -> None:
        """An empty text removes the comment."""
        self.notes.append((self._origin.get(row, row), column, text))
        self.grid.notes.setdefault(row, {})[column] = text

    def add_column(self, table: Table, column: str) -> int:
        header, field = table.header, table.sheet[column]
        if column not in header.columns:
            titles = (shown(cell) for cell in self.grid.rows[header.row])
            is_taken = field.since > 1 and column in map(vocabulary(table.sheet).find, titles)
            title, look = (
                title_of(column) + OURS * is_taken,
                style(look_of(field), format_of(field)),
            )
            at = header.columns[column] = self._new_column(table, title, field.width, look)
            self.columns[-1]["hidden"] = field.hidden
            self.columns[-1]["folded"] = field.folded and field.filled
            self.explain(table, column)
            return at
        return header.columns[column]

    def unfold(self, table: Table, columns: Iterable[str]) -> None:
        """What the user has typed must not be out of sight."""
        known = table.header.columns
        self.unfolded += [known[name] for name in columns if name in known]

    def explain(self, table: Table, column: str) -> None:
        """Give a column its help and its drop-down list."""
        at, field = table.header.columns[column], table.sheet[column]
        self.validations.append(validation((table.header.row + 1, at, LAST_ROW, at), field))

    def add_own_column(self, table: Table, title: str) -> int:
        return self._new_column(table, title, OWN_WIDTH, style("Input"))

    def _new_column(self, table: Table, title: str, width: float, look: dict[str, Any]) -> int:
        grid, top = self.grid, table.header.row
        known = max((column["box"][1] for column in self.columns), default=None)
        at = 1 + (_last_column(grid) if known is None else known)
        self.put(top, at, title, look="Header")
        width = max(width, *(1.9 * len(word) + 5.5 for word in title.split()))
        box = top + 1, at, LAST_ROW, at
        self.columns.append(
            {"box": box, "width": width, "style": look, "hidden": False, "folded": False}
        )
        return at

    def append(self, table: Table, rows: Sequence[Mapping[str, Any]]) -> int:
        """Add rows below everything that is typed, and return the first one's line."""
        first = table.free_line
        for line, values in enumerate(rows, first):
            for column, value in values.items():
                if value not in (None, ""):
                    self.set(table, line, column, value)
        return first

    def clear(self, table: Table, lines: list[int]) -> None:
        """Empty these rows in our columns. The user's own columns stay."""
        in_miles = (
            spare.column for spare in table.header.spares.values() if _is_ours(table, spare)
        )
        for line, column in itertools.product(lines, [*table.header.columns.values(), *in_miles]):
            self.put(line, column, None)

    def arrange(
        self, table: Table, kept: Sequence[int], gone: Collection[int], move: bool = True
    ) -> None:
        """Empty the rows that are `gone`, and `move` the others up, whole and in this order.

        A row that is none of the table's, such as a total or a remark, stays where it is.
        """
        if not gone and (not move or list(kept) == sorted(kept)):
            return
        assert self.rows is None
        grid, staying, gone = self.grid, set(kept), set(gone)
        span = range(table.header.row + 1, max(staying | gone) + 1)
        slots = [n for n in span if n in staying or n in gone or table.is_blank(n)]
        order = [*kept, *(n for n in slots if n not in staying)] if move and kept else slots
        for row, column in grid.spread:  # merged cells cannot move
            self.put(row, column, grid.cell(row, column))
        self.cells = {at: cell for at, cell in self.cells.items() if at[1] not in gone}
        for line in gone if "To check" in table.header.columns else ():
            if shown(grid.cell(line, table.header.columns["To check"])):
                self.set(table, line, "To check", None, "Filled")
        self._origin = origin = dict(zip(slots, order, strict=True))
        self.optional = False
        self.rows = {
            "top": span.start,
            "order": [origin.get(line, line) for line in span],
            "gone": sorted(gone),
            "ours": sorted(table.header.columns.values()),
        }
        _move_rows(grid, origin, gone)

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
                "format": local_format(format_),
                "style": style(look, format_) if look else None,
            }
            for box, values, format_, look in self._runs()
        ]
        parts = ("optional", "columns", "validations", "notes", "unfolded", "rows")
        return {"sheet": self.grid.name, "runs": runs} | {n: getattr(self, n) for n in parts}


def _is_ours(table: Table, spare: Meaning) -> bool:
    return shown(table.grid.cell(table.header.row, spare.column)) in translations("Cost per mile")


def _as_cell(value: Value | Cell, format_: str) -> Cell:
    """Return what Calc will send for the cell that gets this value."""
    assert not isinstance(value, Formula)
    if value is None or isinstance(value, bool | CellError):
        return shown(value)
    if isinstance(value, Padded):
        return value.text
    if isinstance(value, float | int):
        return dt.timedelta(seconds=round(value * 86400)) if format_ == TIME else float(value)
    if isinstance(value, dt.date) and not isinstance(value, dt.datetime):
        return dt.datetime.combine(value, dt.time())
    return value


def _last_column(grid: Grid) -> int:
    typed = (at for cells in grid.rows for at, cell in enumerate(cells) if cell not in (None, ""))
    noted = (at for notes in grid.notes.values() for at in notes)
    computed = (span[-1] for spans in grid.formulas.values() for span in spans)
    return max(itertools.chain(typed, noted, computed))


def _move_rows(grid: Grid, origin: Mapping[int, int], gone: Collection[int]) -> None:
    target = {old: new for new, old in origin.items()}
    rows = {new: [] if old in gone else grid.rows[old] for new, old in origin.items()}
    grid.rows[:] = [rows.get(line, cells) for line, cells in enumerate(grid.rows)]
    grid.notes = {target.get(n, n): notes for n, notes in grid.notes.items() if n not in gone}
    grid.formulas = {target.get(n, n): spans for n, spans in grid.formulas.items()}
    grid.struck = {target.get(n, n): at for n, at in grid.struck.items() if n not in gone}
    grid.hidden_rows = {target.get(n, n) for n in grid.hidden_rows if n not in gone}
    grid.spread = []
