"""Marks on cells with a problem: conditional formats, so the cell's own look is never touched."""

from __future__ import annotations

from typing import Any, Iterator, List, Tuple

from atplanner_calc.sheets.painting import add_condition

Marks = List[Tuple[str, int, int, str]]
"""Sheet, row, column, and the formula that keeps the mark."""


def find_marks(document: Any, style: str) -> Marks:
    marks = []
    for sheet in (sheet for sheet in document.Sheets if not sheet.isProtected()):
        for condition in sheet.ConditionalFormats.getConditionalFormats():
            for cells in condition.Range:
                entries, at = cells.getCellByPosition(0, 0).ConditionalFormat, cells.RangeAddress
                if entries.Count == 1 and entries.getByIndex(0).StyleName == style:
                    formula = entries.getByIndex(0).getFormula1()
                    marks.append((sheet.Name, at.StartRow, at.StartColumn, formula))
    return marks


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
