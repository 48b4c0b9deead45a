"""Hidden columns of formulas behind a page, with names in place of cell addresses."""

from __future__ import annotations

import itertools
from collections.abc import Mapping, Sequence

from atplanner.report.freshness import quoted, sheet_prefix
from atplanner.report.page import LAST_ROW, Page
from atplanner.report.tables import Formula, Value
from atplanner.workbook.grid import Cell, Grid, letters, shown
from atplanner.workbook.tables.table import Table


def whole_column(grid: Grid, column: int) -> str:
    return f"{sheet_prefix(grid.name)}${letters(column)}$1:${letters(column)}${LAST_ROW + 1}"


def live_cell(table: Table, name: str, line: object) -> str:
    """Return the formula for a declared cell on this line, or else its spare's."""
    cells = [f"INDEX({whole_column(table.grid, at)};{line})" for at in table.header.sources(name)]
    spare = table.header.spares.get(name)
    if spare and spare.unit != 1:
        cells[-1] = f'IF(ISNUMBER({cells[-1]});{cells[-1]}*{spare.unit!r};{cells[-1]}&"")'
    return f'IF({cells[0]}="";{cells[1]};{cells[0]})' if len(cells) > 1 else "".join(cells) or '""'


def spelling(expression: str) -> str:
    """Return the formula for a name, whatever its case and spaces, ready for FIND."""
    return f'"|"&UPPER(TRIM({expression}))&"|"'


def spelled(text: str) -> str:
    return "|" + " ".join(part for part in text.upper().split(" ") if part) + "|"


def number(expression: str, known: Mapping[Cell, float | None] | None = None) -> str:
    """Return the formula for a cell as a number, or else "". `known` texts were read already."""
    # With these separators NUMBERVALUE reads whole numbers only, whatever the locale.
    other = f'IF(TRIM({expression})="";"";NUMBERVALUE({expression};"¤";"§"))'
    texts = [
        (c, v)
        for c, v in (known or {}).items()
        if isinstance(c, str) and shown(c) and v is not None
    ]
    for text, value in texts[:20]:
        other = f"IF({expression}={quoted(text)};{value!r};{other})"
    return f'IFERROR(IF(ISNUMBER({expression});{expression};{other});"")'


class Workings:
    def __init__(self, page: Page) -> None:
        self.page, self._columns = page, itertools.count(len(page.widths) + 1)
        self._scalars, self._scalar_rows = next(self._columns), itertools.count()

    def cell(self, value: Value) -> str:
        row = next(self._scalar_rows)
        self.page.put(row, self._scalars, value)
        return f"${letters(self._scalars)}${row + 1}"

    def formula(self, text: str) -> str:
        return self.cell(Formula(f"={text}"))

    def values(self, values: Sequence[str | float], top: int = 0) -> Strip:
        strip = Strip(next(self._columns), top, len(values))
        self.page.strips.append((top, strip.column, list(values)))
        return strip

    def formulas(self, text: str, like: Strip) -> Strip:
        """Add a column of one formula, written for its first row and filled down."""
        strip = Strip(next(self._columns), like.top, like.count)
        self.page.fill(like.top, strip.column, Formula(f"={text}"), like.count)
        return strip

    def lookup(self, names: Sequence[str]) -> Lookup:
        """MATCH would take `*` and `?` in a name for wildcards, so names are found in one text."""
        keys = [spelled(name) for name in names]
        places = itertools.accumulate((len(key) for key in keys), initial=1)
        return Lookup(self.cell("".join(keys)), self.values(list(places)))


class Strip:
    """A column of workings. In a formula it stands for its cell in the same row."""

    def __init__(self, column: int, top: int, count: int) -> None:
        self.column, self.top, self.count = column, top, count
        self.all = f"${letters(column)}${top + 1}:${letters(column)}${top + max(count, 1)}"

    def __str__(self) -> str:
        return f"${letters(self.column)}{self.top + 1}"


class Lookup:
    def __init__(self, text: str, places: Strip) -> None:
        self.text, self.places = text, places

    def position(self, key: str) -> str:
        """Return the formula for a `spelling`'s position among the names, or else 0."""
        return f"IFERROR(MATCH(FIND({key};{self.text});{self.places.all};0);0)"
