"""Give a row its ID as soon as it is typed. The engine gives one to any row that this misses."""

from __future__ import annotations

import functools
import itertools
import re
from typing import Any

import unohelper
from com.sun.star.util import XChangesListener

from atplanner_calc.failures import passed_over
from atplanner_calc.language import spellings
from atplanner_calc.libreoffice import area, later
from atplanner_calc.sheets import results
from atplanner_calc.sheets.finding import (
    FORMAT,
    MOST_ROWS,
    Listing,
    find_sheet,
    memory_of,
    remember,
)
from atplanner_calc.sheets.reading import used_area

KNOWN_FORMAT = 2
_PLACE = ("Address", "Latitude")
_SHEETS = {"Deliveries": _PLACE, "Pickups": _PLACE, "Vehicles": ("Capacity",)}
"""With the columns that make a row more than a heading or a total."""
_NAMING = (*_SHEETS, "Warehouses", "Schedule", "Archive")
_NUMBERED = re.compile(r"([dpv])0*(\d{1,9})")


class NewIds(unohelper.Base, XChangesListener):
    """Calc tells it what the user types or pastes, and what Undo changes."""

    def __init__(self, document: Any) -> None:
        self.document = document

    def changesOccurred(self, event: Any) -> None:
        """The typing's own step of Undo is still open now, so the ID must wait a moment."""
        with passed_over():  # typing must never meet an error of ours
            for change in (one for one in event.Changes if one.Accessor == "cell-change"):
                later(functools.partial(self._follow, change.ReplacedElement.RangeAddress))

    def _follow(self, changed: Any) -> None:
        with passed_over():
            if self.document is not None and self._may_write():
                self._fill(changed)

    def _may_write(self) -> bool:
        manager = self.document.UndoManager
        return (
            results.stored(self.document).get(FORMAT) == KNOWN_FORMAT
            and manager.isUndoPossible()
            and not manager.isRedoPossible()
            and not manager.getCurrentUndoActionTitle().startswith("AT Planner")
        )

    def _fill(self, changed: Any) -> None:
        document = self.document
        sheet = document.Sheets.getByIndex(changed.Sheet)
        found = ((name, find_sheet(document, name)) for name in _SHEETS)
        name = next((name for name, ours in found if ours and ours.Name == sheet.Name), None)
        if name is None or sheet.isProtected():
            return
        listing = Listing(sheet, "ID")
        at = listing.at("ID")
        # Whoever empties an ID is about to type their own.
        if at is None or changed.StartColumn == changed.EndColumn == at:
            return
        rows = {
            row
            for title in _SHEETS[name]
            for row, cell in listing.column(title).items()
            if str(cell).strip().capitalize() not in spellings(title)  # a pasted list's own titles
        } - listing.rows_with("ID")
        cells = [
            sheet.getCellByPosition(at, row)
            for row in sorted(rows)
            if changed.StartRow <= row <= changed.EndRow
        ]
        if cells := [cell for cell in cells if not cell.Formula]:
            self._give(cells, name[0])

    def _give(self, cells: list[Any], letter: str) -> None:
        memory, manager = memory_of(self.document), self.document.UndoManager
        spans = [span for span in memory.get("ids", ()) if span[0] == letter.lower()]
        named = _named(self.document, letter.lower())
        free = (
            number
            for number in itertools.count(1)
            if number not in named and not any(first <= number <= last for _, first, last in spans)
        )
        manager.enterHiddenUndoContext()  # one Undo takes back the typing and its ID
        try:
            for cell, number in zip(cells, free):
                cell.setString(f"{letter}{number}")
                _note(memory.setdefault("ids", []), letter.lower(), number)
        finally:
            manager.leaveUndoContext()
        remember(self.document, memory)

    def disposing(self, _event: Any) -> None:
        self.document = None


def _note(spans: list[list[Any]], letter: str, number: int) -> None:
    for span in spans:
        if span[::2] == [letter, number - 1]:
            span[2] = number
            return
    spans.append([letter, number, number])


def _named(document: Any, letter: str) -> set[int]:
    """Return the numbers that follow this letter in an ID on any sheet."""
    texts: list[Any] = []
    for name in _NAMING:
        listing = Listing(find_sheet(document, name), "ID", most_rows=200 * MOST_ROWS)
        texts += [*listing.column("ID").values(), *listing.column("Vehicle").values()]
    for sheet in filter(
        None, (find_sheet(document, name) for name in ("Distances", "Travel times"))
    ):
        end = used_area(sheet).RangeAddress
        for box in ((0, 0, 0, end.EndColumn), (0, 0, end.EndRow, 0)):
            texts += itertools.chain.from_iterable(area(sheet, box).getDataArray())
    found = (_NUMBERED.fullmatch(str(text).strip().lower()) for text in texts)
    return {int(match[2]) for match in found if match and match[1] == letter}
