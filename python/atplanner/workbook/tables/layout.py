"""Find a table on its sheet: the header below any titles, and the rows that hold data."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

from atplanner.workbook.grid import Cell, Grid, shown
from atplanner.workbook.names import Vocabulary, fold, squash, tidy
from atplanner.workbook.parsing.numerals import UNITS, Unreadable, read_number
from atplanner.workbook.schema import Sheet

HEADER_WITHIN_ROWS = 40
OURS = " (AT Planner)"
"""Ends the title of a column of ours, where the user has one of the same name."""
_TOTALS = ("total", "totals", "totales", "subtotal", "grandtotal", "totalgeneral", "sum", "suma")


@dataclass(frozen=True)
class Header:
    row: int
    columns: dict[str, int]
    """By declared name. A service's column is `Name: service`."""
    repeats: list[tuple[str, int]]
    strangers: list[int]


@cache
def vocabulary(sheet: Sheet) -> Vocabulary:
    return Vocabulary({field.name: field.aliases for field in sheet.fields})


IsOwn = Callable[[str, str], bool]
"""Tells whether a sheet's column of this title is the user's, though a later format took it."""


def find_header(grid: Grid, sheet: Sheet, is_own: IsOwn = lambda *_names: False) -> Header | None:
    """Return the row that names the most declared columns."""
    best = None
    for row, cells in enumerate(grid.rows[:HEADER_WITHIN_ROWS]):
        header = _read_header(row, cells, sheet, is_own)
        if len(header.columns) > (len(best.columns) if best else 0):
            best = header
        if len(header.columns) >= min(3, len(sheet.fields)):
            break
    fields = [sheet[name.partition(": ")[0]] for name in best.columns] if best else []
    return best if sum(field.since == 1 for field in fields) >= sheet.least_columns else None


def _read_header(row: int, cells: list[Cell], sheet: Sheet, is_own: IsOwn) -> Header:
    known, header = vocabulary(sheet), Header(row, {}, [], [])
    texts = [(column, cell) for column, cell in enumerate(cells) if isinstance(cell, str)]
    # A column under its proper name wins over one under an informal name.
    for column, text in sorted(texts, key=lambda item: known.exact(item[1]) is None):
        stem, _colon, service = (shown(part) for part in text.partition(":"))
        name = known.find(stem if service else text)
        if name and sheet[name].since > 1 and is_own(sheet.name, text):
            name = None
        elif shown(text).endswith(OURS):
            name = known.exact(shown(text).removesuffix(OURS))
        if name and service:
            name = f"{name}: {service}" if sheet[name].per_service else None
        twin = next((n for n in header.columns if name and squash(n) == squash(name)), None)
        if name and twin is None:
            header.columns[name] = column
        elif twin and (service or known.exact(text)):
            header.repeats.append((twin, column))
        elif shown(text):
            header.strangers.append(column)
    return header


def data_rows(grid: Grid, header: Header) -> tuple[list[int], list[int]]:
    """Return the rows that hold data, and those that only hold totals."""
    below = range(header.row + 1, len(grid.rows))
    filled: set[int] = set()
    for column in header.columns.values():
        rest = [row for row in below if row not in filled]
        cells = grid.column(column, rest)
        filled.update(row for row, cell in zip(rest, cells, strict=True) if _is_filled(cell))
    titles = grid.rows[header.row]
    rows = [row for row in below if row in filled and grid.rows[row] != titles]
    if rows and _names_units(grid, header, rows[0]):
        del rows[0]
    labels: dict[Cell, bool] = {}
    totals = []
    for row in rows:
        first = next(filter(_is_filled, grid.rows[row]))
        if first not in labels:
            labels[first] = isinstance(first, str) and squash(first) in _TOTALS
        if labels[first] and _wordless(grid.rows[row], but=first):
            totals.append(row)
    if len(rows) > 2 and rows[-1] not in totals and _adds_up(grid, header, rows):
        totals.append(rows[-1])
    return (sorted(set(rows) - set(totals)) if totals else rows), totals


def _is_filled(cell: Cell) -> bool:
    """Quicker than `shown`, which would write out each date and number."""
    return bool(tidy(cell)) if isinstance(cell, str) else cell is not None


def _names_units(grid: Grid, header: Header, row: int) -> bool:
    units = {"", "-", "kg", "m3", "°", "deg", "degrees"}.union(*UNITS.values())
    cells = [fold(shown(grid.cell(row, column))) for column in sorted(header.columns.values())]
    return cells[0] in ("", "-") and all(cell.strip("()[]") in units for cell in cells)


def _wordless(cells: list[Cell], but: Cell = None) -> bool:
    texts = (cell for cell in cells if isinstance(cell, str) and cell != but)
    return not any(text.strip()[:1].isalpha() for text in texts)


def _adds_up(grid: Grid, header: Header, rows: list[int]) -> bool:
    """Tell whether the last row sums a column, under a label such as “Total vans” or none."""
    first, last = min(header.columns.values()), grid.rows[rows[-1]]
    label = next(cell for cell in last if shown(cell))
    if {squash(word) for word in shown(label).split()}.isdisjoint(_TOTALS):
        if shown(grid.cell(rows[-1], first)) or not _wordless(last):
            return False
        if not all(map(shown, grid.column(first, rows[:-1]))):
            return False
    elif not _wordless(last, but=label):
        return False
    sums = {
        name: _ends_in_sum(grid.column(column, rows))
        for name, column in header.columns.items()
        if shown(grid.cell(rows[-1], column))
    }
    # A row with a position of its own is a place, whatever its amount happens to be.
    return sums.get("Latitude", True) and any(sums.values())


def _ends_in_sum(cells: list[Cell]) -> bool:
    for mark in ".,":
        try:
            known = {cell: read_number(shown(cell) or "0", mark, UNITS) for cell in set(cells)}
        except Unreadable:
            return False
        *parts, total = (known[cell] for cell in cells)
        if total > max(parts) and math.isclose(sum(parts), total):
            return True
    return False
