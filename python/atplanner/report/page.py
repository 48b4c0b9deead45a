"""The description of one sheet. Calc, and the template writer, only apply it."""

from __future__ import annotations

import base64
import datetime as dt
import textwrap
from collections.abc import Sequence
from typing import Any

from atplanner.core.units import units
from atplanner.report.styles import RESULT_TAB, TIME, style
from atplanner.report.tables import Column, Formula, ResultTable, Value
from atplanner.workbook.grid import EPOCH

LAST_ROW = 1_048_575
SCREEN_MM = 248
"""What a screen of 1366 dots shows beside the side panel."""
MARGINS_MM = (20, 30)
"""Of a printed page, across and down. A wider sheet is scaled down to the rest."""
LEAST_SCALE = 0.4
TWELVE_HOURS_MM = 22
BANNER_ROW = 1
"""Left free on each result, for the mark that it is out of date."""
Box = tuple[int, int, int, int]
"""First row, first column, last row, last column; counted from 0."""


def number_of(value: dt.date) -> float:
    return float((value - EPOCH.date()).days)


def _printed(paper: Sequence[float]) -> tuple[float, float]:
    return paper[0] - MARGINS_MM[0], paper[1] - MARGINS_MM[1]


class Page:
    """Sizes are in millimetres. A page with a `key` is a result, and is replaced by the next."""

    def __init__(self, name: str, widths: Sequence[float], key: str = "") -> None:
        self.name, self.key, self.widths = name, key, list(widths)
        self.rows: list[list[str | float]] = []
        self.formulas: list[tuple[int, int, str, int]] = []
        """Row, column, text, and how many rows it fills."""
        self.strips: list[tuple[int, int, list[str | float]]] = []
        """Long columns of values, with the row and column where each begins."""
        self.styles: dict[str, dict[str, Any]] = {}
        self.areas: list[tuple[str, Box]] = []
        self.merges: list[Box] = []
        self.heights: dict[int, float] = {}
        self.validations: list[dict[str, Any]] = []
        self.conditions: list[dict[str, Any]] = []
        self.pictures: list[dict[str, Any]] = []
        self.charts: list[dict[str, Any]] = []
        self.breaks: list[int] = []
        self.hidden_columns: list[int] = []
        self.folded: list[tuple[int, int]] = []
        """The first and last column of each group that is closed until it is wanted."""
        self.hidden = False
        """In a template. In Calc, `commands/tabs.py` decides."""
        self.printing: dict[str, Any] = {"size": units().paper_mm[::-1], "one_page": False}
        self.freeze = (0, 0)
        self.tab = RESULT_TAB if key else ""
        self.paper = True
        """A white page without a grid, rather than a sheet to type in."""
        self.next_row = 0
        self.text_columns = len(self.widths)
        """How many columns a sentence may run across."""

    def register(self, look: str, format_: str = "", align: str = "") -> str:
        described = style(look, format_, align)
        self.styles[described["name"]] = described
        return str(described["name"])

    def dress(self, box: Box, look: str, format_: str = "", align: str = "") -> None:
        self.areas.append((self.register(look, format_, align), box))

    def put(self, row: int, column: int, value: Value) -> None:
        self.rows += [[] for _ in range(row + 1 - len(self.rows))]
        cells = self.rows[row]
        cells += [""] * (column + 1 - len(cells))
        if isinstance(value, Formula):
            self.formulas.append((row, column, value.text, 1))
        elif value is not None:
            cells[column] = number_of(value) if isinstance(value, dt.date) else value

    def fill(self, row: int, column: int, formula: Formula, count: int) -> None:
        self.formulas.append((row, column, formula.text, count))

    def write(
        self,
        row: int,
        column: int,
        value: Value,
        look: str,
        span: int = 1,
        format_: str = "",
        align: str = "",
    ) -> None:
        """Write one styled cell, and make its row tall enough for it."""
        self.dress((row, column, row, column + span - 1), look, format_, align)
        self._fit_clock(column, span, format_)
        if look in ("Header", "Subheader") and span == 1 and isinstance(value, str):
            self.widen(column, *value.split())
        self._place(row, column, value, look, span)

    def _fit_clock(self, column: int, span: int, format_: str) -> None:
        if format_ == TIME and span == 1 and units().twelve_hours:
            self.widths[column] = max(self.widths[column], TWELVE_HOURS_MM)

    def widen(self, column: int, *words: str) -> None:
        """Make room for these words in bold. Their length depends on the language."""
        self.widths[column] = max([self.widths[column], *(1.9 * len(word) + 5.5 for word in words)])

    def _place(self, row: int, column: int, value: Value, look: str, span: int) -> None:
        self.put(row, column, value)
        if span > 1:
            self.merges.append((row, column, row, column + span - 1))
        self.make_room(row, value if isinstance(value, str) else "", look, column, span)

    def make_room(self, row: int, text: str, look: str, column: int = 0, span: int = 1) -> None:
        """Calc does not fit rows to merged cells, so heights are estimated, on the safe side."""
        described = style(look)
        letter = described["size"] * (0.195 if described["bold"] else 0.175)
        fit = max(1, int((sum(self.widths[column : column + span]) - 2.4) / letter))
        lines = 1
        if len(text) > fit or "\n" in text:
            lines = sum(len(textwrap.wrap(part, fit)) or 1 for part in text.split("\n"))
        height = min(140.0, lines * described["size"] * 0.42 + described["size"] * 0.16)
        self.heights[row] = max(self.heights.get(row, 0), round(height, 1))

    def line(self, value: Value, look: str = "Text") -> int:
        """Add a row with one text across the whole page, and return its number."""
        self.write(self.next_row, 0, value, look, self.text_columns, align="left")
        self.next_row += 1
        return self.next_row - 1

    def gap(self, height: float = 3.5) -> None:
        self.heights[self.next_row] = height
        self.next_row += 1

    def keep_together(self, rows: int) -> None:
        """Start a new printed page here if the next rows would not fit on this one."""
        across, down = _printed(self.printing["size"])
        room = down * max(1.0, sum(self.widths) / across)
        first = self.breaks[-1] if self.breaks else 0
        used = sum(self.heights.get(row, 5) for row in range(first, self.next_row))
        if used + 6.5 * rows > room:
            self.breaks.append(self.next_row)

    def fit_one_page(self) -> None:
        """Turn the paper if that gives larger letters. What would be unreadable runs on."""
        size = sum(self.widths), sum(self.heights.get(row, 5) for row in range(self.next_row))

        def scale(paper: Sequence[float]) -> float:
            return min(
                1.0, *(room / side for room, side in zip(_printed(paper), size, strict=True))
            )

        paper = max(self.printing["size"], self.printing["size"][::-1], key=scale)
        self.printing = {"size": paper, "one_page": scale(paper) >= LEAST_SCALE}

    def heading(self, text: str) -> None:
        self.gap()
        self.line(text, "Heading")

    def figures(self, columns: Sequence[Column], values: Sequence[Value]) -> None:
        """Add a strip of large numbers under their captions."""
        at, row = 0, self.next_row
        for column, value in zip(columns, values, strict=True):
            self.write(row, at, column.heading, "Caption", column.span, align="center")
            self.write(row + 1, at, value, "Figure", column.span, column.format, "center")
            at += column.span
        self.next_row += 2

    def table(self, table: ResultTable, header: str = "Header", total: bool = False) -> int:
        """Add a table, whose last row may be its totals. Return its first row of values."""
        at, first = 0, self.next_row + 1
        last = first + len(table.rows) - 1
        for index, column in enumerate(table.columns):
            align, right = "right" if column.format else "left", at + column.span - 1
            self._fit_clock(at, column.span, column.format)
            self.write(first - 1, at, column.heading, header, column.span, align=align)
            if last - total >= first:
                self.dress((first, at, last - total, right), "Cell", column.format, align)
            if total:
                self.dress((last, at, last, right), "Total", column.format, align)
            for row, values in enumerate(table.rows, first):
                value = values[index]
                if column.format == TIME and isinstance(value, float | int):
                    value = round(value) / 1440
                self._place(row, at, value, "Cell", column.span)
            at += column.span
        self.next_row = last + 1
        return first

    def highlight(self, box: Box, formula: str, look: str) -> None:
        """Restyle cells while a formula, written for the box's first cell, is true."""
        assert look != "Fault", "the next command would take it for a mark, and clear it"
        self.conditions.append({"box": box, "formula": formula, "style": self.register(look)})

    def warn_of_typing(self, title: str, text: str) -> None:
        """Calc asks before it takes anything that is typed on the page."""
        box = 0, 0, self.next_row + 50, len(self.widths) - 1
        self.validations.append({"box": box, "title": title, "warning": text})

    def _reserve(self, size: tuple[float, float]) -> dict[str, Any]:
        first, rows = self.next_row, int(size[1] / 5) + 1
        for _ in range(rows):
            self.gap(5)
        return {"row": first, "size": size}

    def picture(self, png: bytes, size: tuple[float, float], title: str) -> None:
        data = base64.b64encode(png).decode()
        self.pictures.append({**self._reserve(size), "png": data, "title": title})

    def chart(self, size: tuple[float, float], **description: Any) -> None:
        self.charts.append({**self._reserve(size), **description})

    def as_json(self) -> dict[str, Any]:
        """Columns to the right of `widths` hold workings, and are hidden."""
        paper = self.register("Paper") if self.paper else ""
        width = max(map(len, self.rows), default=0)
        rows = [cells + [""] * (width - len(cells)) for cells in self.rows]
        columns = [width - 1, *(entry[1] for entry in (*self.formulas, *self.strips))]
        return vars(self) | {
            "last_column": max(columns),
            "rows": rows,
            "paper": paper,
            "heights": sorted(self.heights.items()),
        }


def result_page(name: str, key: str, widths: Sequence[float], title: str) -> Page:
    page = Page(name, widths, key)
    page.line(title, "Title")
    page.line(None, "Strong")
    return page
