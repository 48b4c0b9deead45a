"""A banner that appears by itself once a result's input has changed.

The result keeps checksums of the input, and formulas that compute them again. So the mark needs
no extension to be running, and the result holds no hidden copy of anyone's address.
"""

from __future__ import annotations

import datetime as dt
import itertools
import math
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import NamedTuple

from atplanner.core.i18n import _
from atplanner.report.page import LAST_ROW, Page
from atplanner.report.tables import Formula
from atplanner.workbook.grid import Cell, Grid, Percent, letters
from atplanner.workbook.tables.table import Table

BLANK_ROWS_WATCHED = 200
MOST_LETTERS = 200_000
"""Per column. Beyond that only the first letters and the lengths of texts are watched."""


def quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'


def sheet_prefix(name: str) -> str:
    return "$'" + name.replace("'", "''") + "'."


def number_in(cell: Cell, grid: Grid) -> float:
    if isinstance(cell, float | bool):
        return float(cell)
    if isinstance(cell, dt.datetime):
        cell = cell - grid.epoch
    if isinstance(cell, dt.timedelta):
        return cell / dt.timedelta(1)
    return cell.fraction if isinstance(cell, Percent) else 0.0


def changed(grid: Grid, columns: list[int], last: int) -> Iterator[str]:
    """Yield formulas, one of which turns from 0 to 1 when these columns' first rows change."""
    for formula, value in _checksums(grid, columns, last):
        tolerance = 1e-7 + 1e-13 * abs(value)
        yield f"IFERROR(1*(ABS({formula}-({value!r}))>{tolerance:.12f});1)"


def _checksums(grid: Grid, columns: list[int], last: int) -> Iterator[tuple[str, float]]:
    """Yield (formula, its value now)."""
    prefix = sheet_prefix(grid.name)
    wide = len(columns) > 60  # a matrix: numbers only, with one formula for them all
    for group in [columns] if wide else [[column] for column in columns]:
        area = f"{prefix}${letters(group[0])}$1:${letters(group[-1])}${last}"
        cells = {column: grid.column(column, range(min(last, len(grid.rows)))) for column in group}
        weight = f"MOD(ROW({area})*37+COLUMN({area})*11;101)+1"
        total = sum(_sum_of_numbers(grid, column, cells[column]) for column in group)
        formula = f'SUMPRODUCT({area};{weight})+SUMPRODUCT(1*({area}<>""))'
        numbered = enumerate(() if wide else cells[group[0]], 1)
        if texts := [(row, cell) for row, cell in numbered if cell and isinstance(cell, str)]:
            # Letters are slow to add up, and the count above already watches the blank rows.
            area = f"{area.rpartition('$')[0]}${texts[-1][0]}"
            count = max(1, min(max(len(text) for _row, text in texts), MOST_LETTERS // last, 80))
            places = "{" + ";".join(map(str, range(1, count + 1))) + "}"
            codes = f'UNICODE(MID({area}&REPT(" ";{count});{places};1))-32'
            mix = f"MOD(ROW({area})*37+{places}*53;101)+1"
            formula += f"+SUMPRODUCT(ISTEXT({area})*({codes})*({mix}))"
            formula += f"+SUMPRODUCT(ISTEXT({area})*(LEN({area})>{count}))"
            total += _sum_of_letters(texts, count)
        yield formula, total


def _sum_of_numbers(grid: Grid, column: int, cells: list[Cell]) -> float:
    """Each filled cell counts as 1, besides its weighted number."""
    numbers = {cell: number_in(cell, grid) for cell in set(cells)}
    weights = itertools.cycle([(row * 37 + (column + 1) * 11) % 101 + 1 for row in range(1, 102)])
    filled = sum(cell is not None and cell != "" for cell in cells)
    return filled + math.fsum(
        numbers[c] * weight for c, weight in zip(cells, weights, strict=False)
    )


def _sum_of_letters(texts: list[tuple[int, str]], count: int) -> int:
    """The weights repeat every 101 rows, and a log repeats its texts."""
    total = 0
    for (row, text), times in Counter((row % 101, text) for row, text in texts).items():
        total += times * (len(text) > count) + times * sum(
            (ord(letter) - 32) * ((row * 37 + place * 53) % 101 + 1)
            for place, letter in enumerate(text[:count], 1)
        )
    return total


def totals_changed(table: Table, names: Iterable[str]) -> Iterator[str]:
    """Yield a rougher test for each column, which stays quick in a very long table."""
    grid = table.grid
    for at in (at for name in names for at in table.header.sources(name)):
        if any(grid.is_formula(row, at) for row in grid.formulas):
            continue  # COUNTA would count the formulas that show nothing
        area = f"{sheet_prefix(grid.name)}${letters(at)}$1:${letters(at)}${LAST_ROW + 1}"
        cells = Counter(grid.column(at, range(len(grid.rows))))
        total = math.fsum(
            count * (number_in(c, grid) + 1) for c, count in cells.items() if c not in (None, "")
        )
        yield f"IFERROR(1*(ABS(SUM({area})+COUNTA({area})-{total!r})>0.0001);1)"


def counted(grid: Grid, top: int, column: int, texts: Collection[str]) -> tuple[str, int]:
    """Return a formula that counts the cells with one of these texts, or any, and its value now."""
    name, last = letters(column), len(grid.rows) + BLANK_ROWS_WATCHED
    area = f"{sheet_prefix(grid.name)}${name}${top + 1}:${name}${last}"
    cells = grid.column(column, range(top, len(grid.rows)))
    if not texts:
        return f'SUMPRODUCT(1*({area}<>""))', sum(cell not in (None, "") for cell in cells)
    wanted = sorted({text.lower() for text in texts})
    tests = "+".join(f"(LOWER({area})={quoted(text)})" for text in wanted)
    return f"SUMPRODUCT({tests})", sum(isinstance(c, str) and c.lower() in wanted for c in cells)


class Watch(NamedTuple):
    """What a result depends on: columns, and formulas that turn from 0 to 1."""

    columns: Sequence[tuple[Grid, list[int]]]
    tests: Sequence[str] = ()


def advice(command: str) -> str:
    text = _("Out of date: the data has changed since this was made. Run “{command}” again.")
    return text.format(command=command)


def watch(pages: Iterable[Page], row: int, inputs: Watch, warning: str) -> None:
    """Show the formula `warning` in this row of each page when its input changes."""
    tests = [
        test
        for grid, columns in inputs.columns
        for test in changed(grid, columns, len(grid.rows) + BLANK_ROWS_WATCHED)
    ]
    tests += inputs.tests
    for page in pages:
        column = len(page.widths)
        for at, test in enumerate(tests):
            page.put(at, column, Formula(f"={test}"))
        area = f"{letters(column)}1:{letters(column)}{max(len(tests), 1)}"
        show(page, row, Formula(f'=IF(SUM({area})>0;{warning};"")'))


def show(page: Page, row: int, banner: Formula) -> None:
    page.put(row, 0, banner)
    page.highlight((row, 0, row, len(page.widths) - 1), f'$A${row + 1}<>""', "Alarm")
