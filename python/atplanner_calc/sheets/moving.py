"""Move whole rows. Calc's own sort does it, because that takes comments and colours along."""

from __future__ import annotations

import itertools
import re
from typing import Any, Iterator, Sequence

import uno

from atplanner_calc.failures import Refusal
from atplanner_calc.language import _
from atplanner_calc.libreoffice import area, properties, struct
from atplanner_calc.sheets.reading import (
    COMMENTS,
    CONTENTS,
    FORMULAS,
    box_of,
    cuts_an_array,
    holding,
    used_area,
)
from atplanner_calc.sheets.undo import perform

_LOOKS = ("CellBackColor", "CharColor", "CharStrikeout", "CharWeight", "CharPosture")
"""How people mark one client's row."""


def _refusal(sheet: Any) -> Refusal:
    text = _(
        "The rows of “{sheet}” cannot be moved, so nothing was written. Remove the formula that "
        "spans several of its cells."
    )
    return Refusal(text.format(sheet=sheet.Name))


def make_way(sheet: Any, rows: dict[str, Any]) -> None:
    """Split merged cells, and leave nothing of the rows that go for whoever gets them next."""
    end = used_area(sheet).RangeAddress
    whole = area(sheet, (rows["top"], 0, rows["top"] + len(rows["order"]) - 1, end.EndColumn))
    if whole.getIsMerged():
        whole.merge(False)
    for _offset, run in itertools.groupby(enumerate(rows["gone"]), lambda item: item[1] - item[0]):
        lines = [line for _index, line in run]
        cells = area(sheet, (lines[0], 0, lines[-1], end.EndColumn))
        _empty(sheet, cells, rows["ours"])
        _look_like(sheet, cells, end.EndRow + 1)
        cells.Rows.IsVisible = True


def _empty(sheet: Any, cells: Any, ours: Sequence[int]) -> None:
    """A formula in the user's column that works on its own row serves the next client too."""
    if cuts_an_array(cells):
        raise _refusal(sheet)
    cells.clearContents(CONTENTS & ~FORMULAS | COMMENTS)
    for top, left, bottom, right in map(box_of, holding(cells, FORMULAS).RangeAddresses):
        for row, column in itertools.product(range(top, bottom + 1), range(left, right + 1)):
            cell = sheet.getCellByPosition(column, row)
            on_its_row = re.search(rf"(?<![\w.$])\$?[A-Z]{{1,3}}{row + 1}(?!\d)", cell.Formula)
            if column in ours or not on_its_row:
                cell.clearContents(FORMULAS)
                if cell.Formula:
                    raise _refusal(sheet)
    if holding(cells, CONTENTS & ~FORMULAS).Count:  # Calc declines without a word
        raise _refusal(sheet)


def _look_like(sheet: Any, cells: Any, blank_row: int) -> None:
    top, left, bottom, right = box_of(cells.RangeAddress)
    for column in range(left, right + 1):
        plain = sheet.getCellByPosition(column, blank_row).getPropertyValues(_LOOKS)
        for alike in area(sheet, (top, column, bottom, column)).getUniqueCellFormatRanges():
            for name, now, wanted in zip(_LOOKS, alike.getPropertyValues(_LOOKS), plain):
                if now != wanted:
                    alike.setPropertyValue(name, wanted)


def move_rows(document: Any, name: str, top: int, order: Sequence[int]) -> None:
    """`order` names the row that comes to stand in each row from `top` on."""
    if list(order) != sorted(order):
        targets = sorted(range(len(order)), key=order.__getitem__)
        perform(
            document,
            lambda: _sort(document.Sheets.getByName(name), top, targets),
            lambda: _sort(document.Sheets.getByName(name), top, order),
        )


def _sort(sheet: Any, top: int, keys: Sequence[int]) -> Iterator[None]:
    at, bottom = used_area(sheet).RangeAddress.EndColumn + 1, top + len(keys) - 1
    helper = area(sheet, (top, at, bottom, at))
    yield helper.setDataArray(tuple((float(key),) for key in keys))
    field = struct("table.TableSortField", Field=at, IsAscending=True)
    fields = uno.Any("[]com.sun.star.table.TableSortField", (field,))
    how = properties(SortFields=fields, ContainsHeader=False, BindFormatsToContent=True)
    yield area(sheet, (top, 0, bottom, at)).sort(how)
    found = [key for (key,) in helper.getDataArray()]
    yield helper.clearContents(CONTENTS)
    if found != sorted(keys):
        raise _refusal(sheet)
