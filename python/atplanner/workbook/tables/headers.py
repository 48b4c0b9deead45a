"""Find a table's header below any titles, and tell from each title which column it names."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache, lru_cache
from typing import NamedTuple

from atplanner.workbook.grid import Cell, Grid, shown
from atplanner.workbook.names import Vocabulary, fold, squash
from atplanner.workbook.parsing.numerals import UNITS
from atplanner.workbook.schema import Field, Sheet

HEADER_WITHIN_ROWS = 40
LONGEST_TITLE = 200
OURS = " (AT Planner)"
"""Ends the title of a column of ours, where the user has one of the same name."""
_MEASURED = {"minutes", "seconds", "days", "km", "speed"}
_DEGREES = dict.fromkeys(("deg", "degrees", "decimal", "dd", "wgs84", "grados", "graus"), 1.0)
_REMARKS = {"latitude": _DEGREES, "longitude": _DEGREES, "time": {"hhmm": 1.0, "24h": 1.0}}


class Meaning(NamedTuple):
    """A column, read as a declared one."""

    column: int
    name: str
    unit: float | None = 1
    """What its 1 is in our unit. None if its title has a unit that we do not know."""


@dataclass(frozen=True)
class Header:
    row: int
    columns: dict[str, int] = field(default_factory=dict)
    """By declared name. A service's column is `Name: service`."""
    repeats: list[tuple[str, int]] = field(default_factory=list)
    strangers: list[int] = field(default_factory=list)
    spares: dict[str, Meaning] = field(default_factory=dict)
    """The user's columns that are read wherever ours is blank. They are never written."""
    address: list[int] = field(default_factory=list)
    """Those that go on from Address: number, further lines, postcode, town."""
    guesses: list[Meaning] = field(default_factory=list)
    """Those that look meant for us, and are not read."""

    def has(self, name: str) -> bool:
        return name in self.columns or name in self.spares

    def sources(self, name: str) -> list[int]:
        """Return the columns that a declared value is read from."""
        ours = [self.columns[name]] if name in self.columns else []
        spare = [self.spares[name].column] if name in self.spares else []
        return [*ours, *spare, *(self.address if name == "Address" else ())]

    @property
    def names(self) -> list[str]:
        return list(self.columns | self.spares)

    @property
    def read(self) -> list[int]:
        return sorted(at for name in self.names for at in self.sources(name))


@cache
def vocabulary(sheet: Sheet) -> Vocabulary:
    return Vocabulary({field.name: field.aliases for field in sheet.fields})


def words_of(title: str) -> list[str]:
    return re.findall(r"[^\W_]+|[%€$£]", fold(title))


def units_of(declared: Field) -> dict[str, float]:
    sizes = {word: size for kind in declared.units for word, size in UNITS[kind].items()}
    return _REMARKS.get(declared.type, sizes)


def is_measured(declared: Field) -> bool:
    return not _MEASURED.isdisjoint(declared.units)


@lru_cache(maxsize=4096)
def resolve(sheet: Sheet, title: str) -> tuple[str, float] | None:
    """Return the declared name that a title stands for, and the size of the title's unit."""
    known = vocabulary(sheet)
    if len(title) > LONGEST_TITLE:
        return None
    title = re.sub(
        r"(?i)<br ?/?>|\\n|&#1[03];", " ", title
    )  # line breaks that an export spelled out
    if name := known.find(title):
        return name, 1
    words = words_of(title)
    for count in range(1, min(3, len(words))):
        stem = re.sub(r" (?:in|en)$", "", " ".join(words[:-count]))
        hinted = (f.name for f in sheet.fields if stem in f.hints and is_measured(f))
        name = known.find(stem) or next(hinted, None)
        if name and (size := units_of(sheet[name]).get("".join(words[-count:]))):
            return name, size
    return None


IsOwn = Callable[[str, str], bool]
"""Tells whether a sheet's column of this title is the user's, though a later format took it."""


def find_header(grid: Grid, sheet: Sheet, is_own: IsOwn = lambda *_names: False) -> Header | None:
    """Return the row that names the most declared columns."""
    best = None
    for row, cells in enumerate(grid.rows[:HEADER_WITHIN_ROWS]):
        header = read_header(row, cells, sheet, is_own)
        if len(header.names) > (len(best.names) if best else 0):
            best = header
        if len(header.names) >= min(3, len(sheet.fields)):
            break
    fields = [sheet[name] for name in best.names] if best else []
    return best if sum(field.since == 1 for field in fields) >= sheet.least_columns else None


def read_header(row: int, cells: list[Cell], sheet: Sheet, is_own: IsOwn) -> Header:
    known, header = vocabulary(sheet), Header(row)
    texts = [(column, cell) for column, cell in enumerate(cells) if isinstance(cell, str) and cell]
    # A column under its proper name wins over one under an informal name.
    for column, text in sorted(texts, key=lambda item: known.exact(item[1]) is None):
        stem, _colon, service = (shown(part) for part in text.partition(":"))
        name, unit = resolve(sheet, stem if service else text) or (None, 1)
        if name and sheet[name].since > 1 and is_own(sheet.name, text):
            name = None
        elif shown(text).endswith(OURS):
            name = known.exact(shown(text).removesuffix(OURS))
        if name and service:
            name = f"{name}: {service}" if sheet[name].per_service else None
        twin = next((n for n in header.columns if name and squash(n) == squash(name)), None)
        if name and unit != 1 and name not in header.spares:
            header.spares[name] = Meaning(column, name, unit)
        elif name and unit == 1 and twin is None:
            header.columns[name] = column
        elif twin and (service or known.exact(text)):
            header.repeats.append((twin, column))
        elif shown(text):
            header.strangers.append(column)
    return header
