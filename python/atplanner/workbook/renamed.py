"""Find a sheet of ours under another name, so that renaming a tab drops nobody."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator

from atplanner.core.diagnostics import InputError
from atplanner.core.i18n import _
from atplanner.workbook.grid import Book, Grid, shown
from atplanner.workbook.schema import Sheet, sheets
from atplanner.workbook.tables.headers import find_header, vocabulary

TEMPLATE_SHARE = 0.8
"""A sheet with this share of a template's names looks like that template."""
_STOP_SHEETS = ("Deliveries", "Pickups")
_ONLY_OF_STOPS = {"Item", "Amount", "Service time (min)", "Priority", "Kind", "Earliest", "Latest"}


def lookalikes(book: Book) -> Iterator[tuple[str, str, bool]]:
    """Yield (a missing sheet, a tab that may be it, whether that is as good as sure).

    The best guesses come first. A pair that the caller has settled meanwhile is skipped.
    """
    missing = [sheet for sheet in _expected(book) if _is_missing(book, sheet.name)]
    guesses: list[tuple[str, str, bool]] = []
    for tab in book.strangers() if missing else ():
        with contextlib.suppress(InputError):  # what cannot be read is no sheet of ours
            guesses += _guesses(book, tab, missing)
    for name, tab, is_sure in sorted(guesses, key=lambda guess: not guess[2]):
        if _is_missing(book, name) and tab in book.strangers():
            yield name, tab, is_sure


def _expected(book: Book) -> list[Sheet]:
    """Many keep a list of clients or loans of their own, and will never use our register."""
    return [
        sheet
        for sheet in sheets().values()
        if sheet.module != "loans" or book.tabs_of(sheet.name, book.memory.tabs)
    ]


def _guesses(book: Book, tab: str, missing: list[Sheet]) -> Iterator[tuple[str, str, bool]]:
    grid = book.head(tab)
    names = {sheet.name: _names_on(book, grid, sheet) for sheet in _expected(book)}
    fits = {n: (len(found), len(found) / len(_template(sheets()[n]))) for n, found in names.items()}
    best = {name for name, fit in fits.items() if fit == max(fits.values())}
    for sheet in missing:
        found = names[sheet.name]
        if sheet.kind == "table" and any(f.required and f.name not in found for f in sheet.fields):
            continue
        has_gone = bool(book.tabs_of(sheet.name, book.memory.tabs))
        has_shape = (
            shown(grid.cell(0, 0)) in ("ID", "ID (mi)")
            if sheet.kind == "matrix"
            else len(found) >= 2
        )
        took_its_place = has_gone and tab not in book.memory.tabs and has_shape
        is_named = book.subject(tab) == sheet.name and (has_shape or bool(found))
        is_alike = took_its_place or fits[sheet.name][1] >= TEMPLATE_SHARE
        is_sure = sheet.name in best and sheet.kind != "matrix" and is_alike
        holds_stops = (
            sheet.name in _STOP_SHEETS
            and not best.isdisjoint(_STOP_SHEETS)
            and found & _ONLY_OF_STOPS
            and found & {"Address", "Latitude"}
            and found != {"Name", "Address", "Amount"}  # a list of donors
        )
        if book.subject(tab) in _STOP_SHEETS and not is_named and not took_its_place:
            continue  # the two look alike, and the name tells which it is
        if is_sure or took_its_place or holds_stops or is_named:
            yield sheet.name, tab, is_sure


def recognise(book: Book) -> None:
    """Where nobody can be asked: use a sure guess in a workbook of ours, and name the others."""
    downloads = [(book.download_of(tab), tab) for tab in book.strangers() if book.are_files]
    for sheet, tab in downloads:
        if sheet and not book.tabs_of(sheet) and [s for s, _tab in downloads].count(sheet) == 1:
            book.memory.renamed[sheet] = tab
    for sheet, tab, is_sure in lookalikes(book):
        if is_sure and book.format_version:
            book.memory.renamed[sheet] = tab
            text = _("This sheet was read as “{sheet}”, because no sheet has that name.")
            book.grid(tab).remark = text.format(sheet=_(sheet))
        else:
            book.unread.setdefault(sheet, tab)


def _is_missing(book: Book, sheet: str) -> bool:
    """If the user has a sheet under our name, ours is missing once its own tab has gone."""
    now, before = book.tabs_of(sheet), book.tabs_of(sheet, book.memory.tabs)
    return not now or len(now) < len(before)


def _template(sheet: Sheet) -> set[str]:
    return {field.name for field in sheet.fields if field.since == 1 and not field.on_demand}


def _names_on(book: Book, grid: Grid, sheet: Sheet) -> set[str]:
    if sheet.kind == "settings":
        cells = (cell for row in grid.rows[:40] for cell in row[:3] if isinstance(cell, str))
        return _template(sheet).intersection(map(vocabulary(sheet).exact, cells))
    header = find_header(grid, sheet, book.is_own) if sheet.kind == "table" else None
    return _template(sheet) & {n.partition(": ")[0] for n in header.names} if header else set()
