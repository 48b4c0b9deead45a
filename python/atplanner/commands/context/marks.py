"""Colour a cell with a problem, for as long as it holds what caused the problem."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from atplanner.core.diagnostics import Diagnostic
from atplanner.report.freshness import number_in, quoted
from atplanner.report.styles import style
from atplanner.workbook.grid import Book, CellError, Grid, letters

MOST_MARKS = 300


def marks_for(book: Book, problems: Sequence[Diagnostic]) -> dict[str, Any]:
    cells = dict.fromkeys(p.cell for p in problems if p.cell and p.column)
    marks = [
        (sheet, row, column, _unchanged(row, column, book.grid(sheet)))
        for sheet, row, column in list(cells)[:MOST_MARKS]
    ]
    return {"style": style("Fault"), "cells": marks}


def _unchanged(row: int, column: int, grid: Grid) -> str:
    here, cell = f"${letters(column)}${row + 1}", grid.cell(row, column)
    if isinstance(cell, CellError):
        return f"ISERROR({here})"
    if cell is None or isinstance(cell, str):
        start = (cell or "")[:200].partition("\n")[0]
        whole = start == (cell or "")
        return f"EXACT({here if whole else f'LEFT({here};{len(start)})'};{quoted(start)})"
    return f"AND(ISNUMBER({here});ABS(N({here})-({number_in(cell, grid)!r}))<0.00001)"
