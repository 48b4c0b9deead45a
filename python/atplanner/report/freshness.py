"""A banner that appears by itself once a result's input has changed.

The result keeps checksums of the input, and formulas that compute them again. So the mark needs
no extension to be running, and the result holds no hidden copy of anyone's address.
"""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterable, Iterator

from atplanner.report.page import Page
from atplanner.report.tables import Formula
from atplanner.workbook.grid import Cell, Grid, Percent, letters

BLANK_ROWS_WATCHED = 200
MOST_LETTERS = 200_000
"""Per column. Beyond that only the first letters and the lengths of texts are watched."""


def quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'


def sheet_prefix(name: str) -> str:
    return "$'" + name.replace("'", "''") + "'."


def number_in(cell: Cell, grid: Grid) -> float:
    if isinstance(cell, dt.datetime):
        cell = cell - grid.epoch
    if isinstance(cell, dt.timedelta):
        return cell / dt.timedelta(1)
    if isinstance(cell, Percent):
        return cell.fraction
    return float(cell) if isinstance(cell, float | bool) else 0.0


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
        cells = [
            (row, column + 1, cell)
            for column in group
            for row, cell in enumerate(grid.column(column, range(min(last, len(grid.rows)))), 1)
            if cell is not None and cell != ""
        ]
        weight = f"MOD(ROW({area})*37+COLUMN({area})*11;101)+1"
        total = sum(number_in(cell, grid) * ((r * 37 + c * 11) % 101 + 1) for r, c, cell in cells)
        formula = f'SUMPRODUCT({area};{weight})+SUMPRODUCT(1*({area}<>""))'
        total += len(cells)
        texts = [(row, cell) for row, _column, cell in cells if isinstance(cell, str)]
        if texts and not wide:
            # Letters are slow to add up, and the count above already watches the blank rows.
            area = f"{area.rpartition('$')[0]}${texts[-1][0]}"
            count = max(1, min(max(len(text) for _row, text in texts), MOST_LETTERS // last, 80))
            places = "{" + ";".join(map(str, range(1, count + 1))) + "}"
            codes = f'UNICODE(MID({area}&REPT(" ";{count});{places};1))-32'
            mix = f"MOD(ROW({area})*37+{places}*53;101)+1"
            formula += f"+SUMPRODUCT(ISTEXT({area})*({codes})*({mix}))"
            formula += f"+SUMPRODUCT(ISTEXT({area})*(LEN({area})>{count}))"
            total += sum(
                (ord(letter) - 32) * ((row * 37 + place * 53) % 101 + 1)
                for row, text in texts
                for place, letter in enumerate(text[:count], 1)
            ) + sum(len(text) > count for _row, text in texts)
        yield formula, total


def watch(page: Page, row: int, inputs: Iterable[tuple[Grid, list[int]]], warning: str) -> None:
    """Show `warning` in this row when these columns change."""
    column, count = len(page.widths), 0
    for grid, columns in inputs:
        for test in changed(grid, columns, len(grid.rows) + BLANK_ROWS_WATCHED):
            page.put(count, column, Formula(f"={test}"))
            count += 1
    tests = f"{letters(column)}1:{letters(column)}{max(count, 1)}"
    show(page, row, Formula(f'=IF(SUM({tests})>0;{quoted(warning)};"")'))


def show(page: Page, row: int, banner: Formula) -> None:
    page.put(row, 0, banner)
    page.highlight((row, 0, row, len(page.widths) - 1), f'$A${row + 1}<>""', "Alarm")
