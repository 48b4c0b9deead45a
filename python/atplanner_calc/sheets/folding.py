"""Hide and show sheets, and fold columns."""

from __future__ import annotations

from typing import Any, Iterable, Iterator

from atplanner_calc.libreoffice import area, assign, enum
from atplanner_calc.sheets.undo import unrecorded


def set_visible(document: Any, show: Iterable[str], hide: Iterable[str]) -> Iterator[object]:
    sheets = document.Sheets
    for names, is_visible in ((show, True), (hide, False)):
        for name in filter(sheets.hasByName, () if document.isProtected() else names):
            yield assign(sheets.getByName(name), IsVisible=is_visible)


def fold(sheet: Any, first: int, last: int) -> Iterator[object]:
    columns = area(sheet, (0, first, 0, last))
    yield sheet.group(columns.RangeAddress, enum("table.TableOrientation", "COLUMNS"))
    # hideDetail would close the rows' groups too, but none holds the title's row.
    yield sheet.hideDetail(columns.RangeAddress)


def unfold(sheet: Any, columns: Iterable[int]) -> Iterator[object]:
    for column in (at for at in columns if not sheet.Columns.getByIndex(at).IsVisible):
        first = last = column
        while first and not sheet.Columns.getByIndex(first - 1).IsVisible:
            first -= 1
        while last + 1 < sheet.Columns.Count and not sheet.Columns.getByIndex(last + 1).IsVisible:
            last += 1
        yield sheet.showDetail(area(sheet, (0, first, 0, last)).RangeAddress)
        yield assign(sheet.Columns.getByIndex(column), IsVisible=True)


def quietly(document: Any, steps: Iterator[object]) -> None:
    """Change what is in view, without a step of Undo and without asking to be saved."""
    was_modified = document.isModified()
    unrecorded(document, lambda: steps)
    if document.isModified() and not was_modified:
        document.setModified(False)


def bring_into_view(document: Any, name: str, column: int) -> None:
    sheet = document.Sheets.getByName(name)
    if not sheet.IsVisible:
        quietly(document, set_visible(document, [name], ()))
    if not sheet.isProtected():
        quietly(document, unfold(sheet, [column]))
