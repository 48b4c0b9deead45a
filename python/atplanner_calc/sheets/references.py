"""Find out whether anything of the user's points at a sheet."""

from __future__ import annotations

from typing import Any, Collection

from atplanner_calc.libreoffice import assign
from atplanner_calc.sheets.reading import FORMULAS


def is_referred_to(document: Any, name: str, results: Collection[str]) -> bool:
    """The other `results` are passed over: none of ours cites another."""
    index = document.Sheets.getByName(name).RangeAddress.Sheet
    spellings = f"{name}.", "'" + name.replace("'", "''") + "'.", f"{name}!", f"{name}'!"
    texts = [named.Content for named in document.NamedRanges]
    for sheet in (sheet for sheet in document.Sheets if sheet.Name != name):
        texts += [named.Content for named in sheet.NamedRanges]
        if sheet.Name not in results:
            if any(part.Sheet == index for chart in sheet.Charts for part in chart.Ranges):
                return True
            if _has_formula_with(sheet, spellings):
                return True
    return any(spelling in text for text in texts for spelling in spellings)


def _has_formula_with(sheet: Any, spellings: Collection[str]) -> bool:
    formulas = sheet.queryContentCells(FORMULAS)
    search = assign(sheet.createSearchDescriptor(), SearchType=0, SearchCaseSensitive=True)
    for spelling in spellings if formulas.Count else ():
        search.SearchString = spelling
        if formulas.findFirst(search):
            return True
    return False
