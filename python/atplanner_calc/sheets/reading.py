"""Read a sheet for the engine: its values, and what else decides their meaning."""

from __future__ import annotations

import re
from itertools import islice, product
from typing import Any, Iterator

from atplanner_calc.libreoffice import area

MOST_CELLS = 16_000_000
MOST_ERRORS_QUOTED = 500
MOST_PADDED = 5000
_PADS = re.compile(r'[\\"(]*(?:\+|0[0#"\\ -])')
"""A format that may put zeros or a plus in front, as for a phone number."""
COMMENTS, FORMULAS = 8, 16
CONTENTS = 1 | 2 | 4 | FORMULAS
"""com.sun.star.sheet.CellFlags. The first three are numbers, dates and texts."""
_KINDS = ((2, "date"), (4, "time"), (128, "percent"), (1024, "logical"))
"""By bit of com.sun.star.util.NumberFormat. A date with a time counts as a date."""


def used_area(sheet: Any) -> Any:
    cursor = sheet.createCursor()
    cursor.gotoEndOfUsedArea(False)
    end = cursor.RangeAddress
    return area(sheet, (0, 0, end.EndRow, end.EndColumn))


def cuts_an_array(cells: Any) -> bool:
    """Asked to empty part of an array formula, an old Calc declines and a new one drops it all."""
    for cell in holding(cells, FORMULAS).Cells:
        if cell.Formula.startswith("{"):
            cursor = cell.Spreadsheet.createCursorByRange(cell)
            cursor.collapseToCurrentArray()
            if cursor.Rows.Count * cursor.Columns.Count > 1:
                return True
    return False


def holding(cells: Any, kinds: int) -> Any:
    """For a column that was never used, Calc answers with cells of the one before it."""
    return cells.queryContentCells(kinds).queryIntersection(cells.RangeAddress)


def size_of(cells: Any) -> int:
    return int(cells.Rows.Count * cells.Columns.Count)


def box_of(address: Any) -> tuple[int, int, int, int]:
    return address.StartRow, address.StartColumn, address.EndRow, address.EndColumn


def read_sheet(document: Any, name: str, most_rows: int | None = None) -> dict[str, Any]:
    sheet = document.Sheets.getByName(name)
    used = used_area(sheet)
    if most_rows and used.Rows.Count > most_rows:
        used = area(sheet, (0, 0, most_rows - 1, used.Columns.Count - 1))
    if size_of(used) > MOST_CELLS:
        return {"too_large": True}
    rows = used.getDataArray()
    # Only a formula with an error comes as None.
    errors = [
        (row, column)
        for row, cells in enumerate(rows)
        if None in cells
        for column, cell in enumerate(cells)
        if cell is None
    ]
    codes = [sheet.getCellByPosition(c, r).String for r, c in errors[:MOST_ERRORS_QUOTED]]
    codes += ["#N/A"] * (len(errors) - len(codes))
    formats: list[Any] = []
    merges: list[Any] = []
    padded: list[Any] = []
    struck: list[Any] = []
    for alike in used.getUniqueCellFormatRanges():
        format_ = document.NumberFormats.getByKey(alike.NumberFormat)
        bits = format_.Type
        kind = next((kind for bit, kind in _KINDS if bits & bit), None)
        if kind:
            formats += [(kind, box_of(address)) for address in alike.RangeAddresses]
        elif _PADS.match(format_.FormatString):
            padded += islice(_as_shown(sheet, rows, alike.RangeAddresses), MOST_PADDED)
        if alike.CharCrossedOut:
            struck += map(box_of, alike.RangeAddresses)
        if alike.getByIndex(0).getCellByPosition(0, 0).getIsMerged():
            merges += _merged_downwards(sheet, alike.RangeAddresses)
    return {
        "rows": rows,
        "formats": formats,
        "errors": [(row, column, code) for (row, column), code in zip(errors, codes)],
        "hidden": list(_hidden_rows(used, len(rows))),
        "merges": merges,
        "padded": padded,
        "struck": struck,
        "notes": [] if most_rows else notes_of(sheet),
        "formulas": [box_of(address) for address in holding(used, FORMULAS).RangeAddresses],
    }


def _as_shown(sheet: Any, rows: Any, addresses: Any) -> Iterator[tuple[int, int, str]]:
    for top, left, bottom, right in map(box_of, addresses):
        for row, column in product(range(top, bottom + 1), range(left, right + 1)):
            if isinstance(rows[row][column], float):
                yield row, column, sheet.getCellByPosition(column, row).String


def notes_of(sheet: Any) -> list[tuple[int, int, str]]:
    return [(note.Position.Row, note.Position.Column, note.String) for note in sheet.Annotations]


def _merged_downwards(sheet: Any, addresses: Any) -> Iterator[tuple[int, int, int]]:
    for top, left, bottom, right in map(box_of, addresses):
        for column in range(left, right + 1) if top == bottom else ():
            cursor = sheet.createCursorByRange(sheet.getCellByPosition(column, top))
            cursor.collapseToMergedArea()
            if cursor.RangeAddress.EndRow > top:
                yield top, column, cursor.RangeAddress.EndRow


def _hidden_rows(used: Any, count: int) -> Iterator[tuple[int, int]]:
    visible = {(a.StartRow, a.EndRow) for a in used.queryVisibleCells().RangeAddresses}
    reached = 0
    for first, last in [*sorted(visible), (count, count)]:
        if first > reached:
            yield reached, first - 1
        reached = max(reached, last + 1)
