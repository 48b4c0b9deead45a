"""Find our sheets and columns without the engine, by the names that the templates gave them.

The engine's reader understands far more. What is not found here is left to it.
"""

from __future__ import annotations

import contextlib
import itertools
import json
from typing import Any, Sequence

from atplanner_calc.language import spellings
from atplanner_calc.libreoffice import area
from atplanner_calc.sheets import results
from atplanner_calc.sheets.reading import used_area

FORMAT, MEMORY, LETTERS_PER_PROPERTY = "ATPlannerFormat", "ATPlannerMemory", 250
HEADER_WITHIN_ROWS, MOST_COLUMNS, MOST_ROWS = 40, 200, 5000


def memory_of(document: Any) -> dict[str, Any]:
    """See the engine's `workbook/memory.py`."""
    stored = results.stored(document)
    names = itertools.takewhile(stored.__contains__, (f"{MEMORY}{n}" for n in itertools.count(1)))
    with contextlib.suppress(ValueError, TypeError):
        return dict(json.loads("".join(str(stored[name]) for name in names)))
    return {}


def remember(document: Any, memory: dict[str, Any]) -> None:
    text = json.dumps(memory, separators=(",", ":"), sort_keys=True).replace(" ", "\\u0020")
    values = {n: v for n, v in results.stored(document).items() if not n.startswith(MEMORY)}
    for number, start in enumerate(range(0, len(text), LETTERS_PER_PROPERTY), 1):
        values[f"{MEMORY}{number}"] = text[start : start + LETTERS_PER_PROPERTY]
    results.store(document, values)


def find_sheet(document: Any, name: str) -> Any:
    """Ours has `(AT Planner)` after its name where the user's own sheet had the name first."""
    plain = spellings(name)
    renamed = memory_of(document).get("renamed", {}).get(name)
    taken = set(results.sheets(document).values())
    for tab in (renamed, *(f"{one} (AT Planner)" for one in plain), *plain):
        if tab and tab not in taken and document.Sheets.hasByName(tab):
            return document.Sheets.getByName(tab)
    return None


class Listing:
    """A sheet's rows, under the first row that holds one of the `titles`."""

    def __init__(self, sheet: Any, *titles: str, most_rows: int = MOST_ROWS) -> None:
        self.sheet, self.top = sheet, 0
        self.header: Sequence[Any] = ()
        self.last = self._width = 0
        if sheet is not None:
            end = used_area(sheet).RangeAddress
            self.last, self._width = min(end.EndRow, most_rows), min(end.EndColumn, MOST_COLUMNS)
            head = area(sheet, (0, 0, min(self.last, HEADER_WITHIN_ROWS), self._width))
            wanted = {word for title in titles for word in spellings(title)}
            found = (pair for pair in enumerate(head.getDataArray()) if wanted & set(pair[1]))
            self.top, self.header = next(found, (0, ()))

    def at(self, title: str) -> int | None:
        words = spellings(title)
        return next((at for at, cell in enumerate(self.header) if cell in words), None)

    def column(self, title: str) -> dict[int, Any]:
        """Return the cells that hold anything, by their row."""
        at = self.at(title)
        if at is None or self.last <= self.top:
            return {}
        cells = area(self.sheet, (self.top + 1, at, self.last, at)).getDataArray()
        numbered = enumerate(cells, self.top + 1)
        return {row: cell for row, (cell,) in numbered if str(cell).strip()}

    def rows_with(self, *titles: str) -> set[int]:
        return {row for title in titles for row in self.column(title)}
