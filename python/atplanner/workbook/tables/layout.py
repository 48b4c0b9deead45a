"""Tell a table's rows from what stands among them: totals, footnotes and other tables."""

from __future__ import annotations

import itertools
import math
import re
from typing import NamedTuple

from atplanner.workbook.grid import Cell, Grid, shown
from atplanner.workbook.names import Vocabulary, fold, tidy
from atplanner.workbook.parsing.numerals import UNITS, Unreadable, read_number
from atplanner.workbook.parsing.spellings import is_total
from atplanner.workbook.schema import Sheet, sheets
from atplanner.workbook.tables.headers import Header, read_header, vocabulary

ROWS_SEARCHED = 5000
"""In a longer table, only the rows near a blank one or near the end can be something else."""
_MEASURES = [kind for kind in UNITS if kind != "things"]
_SOURCE = re.compile(r"(?:data )?(?:sources?|fuentes?|fonts?) ?:|©|copyright\b")
_REMARK = re.compile(
    r"(?:notes?|notas?|n\.?b\.?|key|legend|leyenda|llegenda|observacion(?:es|s)) ?:"
    r"|[*†¹²]|[(\[][\d*][)\]] |(?:last )?updated\b|actuali[zt]\w+\b"
)


class Layout(NamedTuple):
    lines: list[int]
    """The rows that hold data."""
    totals: list[int]
    footnotes: list[int]
    others: list[range]
    """The rows of each other table, with its title."""


def data_rows(grid: Grid, header: Header, sheet: Sheet) -> Layout:
    below = range(header.row + 1, len(grid.rows))
    filled: set[int] = set()
    for column in header.read:
        rest = [row for row in below if row not in filled] if column not in header.address else []
        cells = grid.column(column, rest)
        kinds = set(filter(_is_filled, set(cells)))
        filled.update(itertools.compress(rest, map(kinds.__contains__, cells)))
    titles = grid.rows[header.row]
    rows = [row for row in below if row in filled]
    others, repeats = _other_tables(grid, header, sheet, _suspects(rows))
    aside = repeats.union(*others)
    rows = [row for row in rows if grid.rows[row] != titles and row not in aside]
    if rows and _names_units(grid, header, rows[0]):
        del rows[0]
    footnotes = _footnotes(grid, header, sheet, rows)
    rows = _without(rows, footnotes)
    totals = _totals(grid, header, rows)
    told = [row for row in footnotes if not _SOURCE.match(fold(_texts(grid, row)[0]))]
    return Layout(_without(rows, totals), totals, told, others)


def _without(rows: list[int], others: list[int]) -> list[int]:
    return sorted(set(rows).difference(others)) if others else rows


def _suspects(rows: list[int]) -> list[int]:
    if len(rows) <= ROWS_SEARCHED:
        return rows
    gaps = (at for at, (row, after) in enumerate(itertools.pairwise(rows), 1) if after > row + 1)
    near = (row for at in itertools.islice(gaps, ROWS_SEARCHED) for row in rows[at : at + 5])
    return sorted({*near, *rows[-20:]})


def _texts(grid: Grid, row: int) -> list[str]:
    return (
        [shown(cell) for cell in grid.rows[row] if _is_filled(cell)] if row < len(grid.rows) else []
    )


def _is_header(cells: list[Cell]) -> bool:
    if not all(cell is None or isinstance(cell, str) for cell in cells):
        return False
    titles = [cell for cell in cells if isinstance(cell, str) and cell.strip()]
    if len(titles) < 2 or any(re.search(r"\d", title) for title in titles):
        return False
    known = (vocabulary(sheet) for sheet in sheets().values() if sheet.kind == "table")
    names = ({names.find(title) for title in titles} - {None} for names in known)
    columns = {"Setting", "Value"} & {title.strip().title() for title in titles}
    return max(len(columns), *map(len, names)) >= max(2, 0.6 * len(titles))


def _other_tables(
    grid: Grid, header: Header, sheet: Sheet, suspects: list[int]
) -> tuple[list[range], set[int]]:
    """Return the rows of other tables, and those that only repeat this one's header."""
    others, repeats = list[range](), set[int]()
    for row in suspects:
        if (others and row in others[-1]) or not _is_header(grid.rows[row]):
            continue
        above = next((n for n in (row - 1, row - 2) if _texts(grid, n)), header.row)
        title = _texts(grid, above) if above > header.row else []
        named = Vocabulary({name: one.aliases for name, one in sheets().items()})
        subject = named.find(title[0]) if len(title) == 1 else None
        again = read_header(row, grid.rows[row], sheet, lambda *_names: False)
        if again.columns == header.columns and subject in (None, sheet.name):
            repeats.add(row)
        else:
            end = next(n for n in itertools.count(row) if not _texts(grid, n))
            has_title = subject or (len(title) == 1 and not _texts(grid, above - 1))
            others.append(range(above if has_title else row, end))
    return others, repeats


def _footnotes(grid: Grid, header: Header, sheet: Sheet, rows: list[int]) -> list[int]:
    """A lone name or address is a client. A lone sentence under ID or Date is not."""
    texts = {row: _texts(grid, row) for row in _suspects(rows) if _is_sparse(grid.rows[row])}
    if len(texts) == len(rows):  # a table of one or two columns
        texts = {row: cells for row, cells in texts.items() if len(cells) == 1}
    coded = [at for n, at in header.columns.items() if sheet[n].type != "text"]
    lone = {row for row, cells in texts.items() if len(cells) == 1}
    usual = [row for row in rows[:200] if row not in lone]
    longest = {
        at: max((len(shown(cell).split()) for cell in grid.column(at, usual)), default=math.inf)
        for at in (coded if lone else ())
    }

    def is_sentence(row: int) -> bool:
        words = len(re.findall(r"(?:^|\s)[^\W\d]{2}", texts[row][0]))
        least = 1 if len(_texts(grid, row - 1)) < 2 else 2
        return any(
            _is_filled(grid.cell(row, at)) and words >= max(1, longest[at]) + least for at in coded
        )

    return [
        row
        for row, cells in texts.items()
        if _SOURCE.match(fold(cells[0]))
        or (_REMARK.match(fold(cells[0])) and (row in lone or cells[0].endswith(":")))
        or (row in lone and not is_total(cells[0]) and is_sentence(row))
    ]


def _is_sparse(cells: list[Cell]) -> bool:
    return len(cells) - cells.count(None) - cells.count("") <= 2


def _totals(grid: Grid, header: Header, rows: list[int]) -> list[int]:
    # Looking at each kind of first cell once is quicker than looking at each row.
    firsts = grid.column(0, rows)
    kinds = {c for c in set(firsts) if not _is_filled(c) or (isinstance(c, str) and is_total(c))}
    labels = {
        row: next(filter(_is_filled, grid.rows[row]))
        for row, first in zip(rows, firsts, strict=True)
        if first in kinds
    }
    totals = [
        row
        for row, label in labels.items()
        if isinstance(label, str) and is_total(label) and _wordless(grid.rows[row], but=label)
    ]
    if len(rows) > 2 and rows[-1] not in totals and _adds_up(grid, header, rows):
        totals.append(rows[-1])
    return totals


def _is_filled(cell: Cell) -> bool:
    """Quicker than `shown`, which would write out each date and number."""
    return bool(tidy(cell)) if isinstance(cell, str) else cell is not None


def _names_units(grid: Grid, header: Header, row: int) -> bool:
    units = {"", "-", "kg", "m3", "°", "deg", "degrees"}.union(*UNITS.values())
    cells = [fold(shown(grid.cell(row, column))) for column in header.read]
    return cells[0] in ("", "-") and all(cell.strip("()[]") in units for cell in cells)


def _wordless(cells: list[Cell], but: Cell = None) -> bool:
    texts = (cell for cell in cells if isinstance(cell, str) and cell != but)
    return not any(text.strip()[:1].isalpha() for text in texts)


def _adds_up(grid: Grid, header: Header, rows: list[int]) -> bool:
    """Tell whether the last row sums a column, under a label such as “Total vans” or none."""
    first, last = header.read[0], grid.rows[rows[-1]]
    label = next(cell for cell in last if shown(cell))
    if not any(map(is_total, shown(label).split())):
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
            known = {cell: read_number(shown(cell) or "0", mark, _MEASURES) for cell in set(cells)}
        except Unreadable:
            return False
        *parts, total = (known[cell] for cell in cells)
        if total > max(parts) and math.isclose(sum(parts), total):
            return True
    return False
