"""Keep the user's formulas pointing at a result sheet while that sheet is replaced."""

from __future__ import annotations

import functools
from typing import Any, Callable

from atplanner_calc.libreoffice import assign


def references_to(document: Any, name: str, ours: list[str]) -> list[Callable[[], None]]:
    """Return the actions that enter again each formula and named range that mentions the sheet."""
    repairs: list[Callable[[], None]] = []
    for sheet in document.Sheets:
        search = assign(sheet.createSearchDescriptor(), SearchType=0, SearchCaseSensitive=True)
        search.SearchString = name
        formulas = sheet.queryContentCells(16) if sheet.Name not in ours else None
        found = formulas.findAll(search) if formulas and formulas.Count else None
        for cell in found.Cells if found else ():
            if cell.ArrayFormula:
                cursor = sheet.createCursorByRange(cell)
                cursor.collapseToCurrentArray()
                repairs.append(functools.partial(cursor.setArrayFormula, cell.Formula[1:-1]))
            else:
                repairs.append(functools.partial(cell.setFormula, cell.Formula))
    for named in document.NamedRanges:
        if name in named.Content:
            repairs.append(functools.partial(named.setContent, named.Content))
    return repairs
