"""Marks on cells with a problem: conditional formats, so the cell's own look is never touched."""

from __future__ import annotations

import re
from typing import Any, Iterator, List, Tuple

from atplanner_calc.sheets.painting import add_condition

STYLE = "AT Fault"
Marks = List[Tuple[str, int, int, str]]
"""Sheet, row, column, and the formula that keeps the mark."""


def _marks_on(sheet: Any, style: str) -> Iterator[tuple[str, int, int, str]]:
    for condition in sheet.ConditionalFormats.getConditionalFormats():
        for cells in condition.Range:
            entries, at = cells.getCellByPosition(0, 0).ConditionalFormat, cells.RangeAddress
            if entries.Count == 1 and entries.getByIndex(0).StyleName == style:
                yield sheet.Name, at.StartRow, at.StartColumn, entries.getByIndex(0).getFormula1()


def find_marks(document: Any, style: str) -> Marks:
    sheets = (sheet for sheet in document.Sheets if not sheet.isProtected())
    return [mark for sheet in sheets for mark in _marks_on(sheet, style)]


def marked_rows(sheet: Any) -> set[int]:
    """Return the rows with a cell that is red now."""
    return {
        row
        for _name, row, column, formula in _marks_on(sheet, STYLE)
        if _holds(formula, sheet.getCellByPosition(column, row))
    }


def _holds(formula: str, cell: Any) -> bool:
    """Calc tells nobody whether a condition is true. The engine writes only these three kinds."""
    if text := re.search(r'"(.*)"\)$', formula, re.DOTALL):
        was, now = text[1].replace('""', '"'), str(cell.String)
        return now.startswith(was) if formula.startswith("EXACT(LEFT") else now == was
    if number := re.search(r"-\(([-+.\dE]+)\)\)<", formula):
        return bool(cell.String and abs(cell.Value - float(number[1])) < 1e-5)
    return bool(cell.getError())


def replace_marks(document: Any, style: str, old: Marks, new: Marks) -> Iterator[None]:
    for name, row, column, _formula in old:
        cell = document.Sheets.getByName(name).getCellByPosition(column, row)
        entries = cell.ConditionalFormat
        if entries.Count == 1 and entries.getByIndex(0).StyleName == style:
            entries.clear()
            cell.ConditionalFormat = entries
            yield
    for name, row, column, formula in new:
        sheet = document.Sheets.getByName(name)
        cell = sheet.getCellByPosition(column, row)
        # A mark would replace a conditional format of the user's.
        if not sheet.isProtected() and not cell.ConditionalFormat.Count:
            add_condition(cell, formula, style)
            yield
