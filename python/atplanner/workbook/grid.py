"""Sheets as they were typed, before any meaning is given to them."""

from __future__ import annotations

import datetime as dt
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from atplanner.core.diagnostics import Diagnostic, InputError
from atplanner.core.i18n import _
from atplanner.workbook.memory import recall
from atplanner.workbook.names import Vocabulary, fold, squash, tidy
from atplanner.workbook.schema import FORMAT_PROPERTY, FORMAT_VERSION, RESULT_PREFIX, sheets

EPOCH = dt.datetime(1899, 12, 30)
"""Day 0 of spreadsheet dates."""
MOST_CELLS = 16_000_000
MOST_ROWS = 1_048_576


@dataclass(frozen=True)
class CellError:
    """A formula's error value, such as #REF!."""

    code: str


@dataclass(frozen=True)
class Percent:
    fraction: float


class Padded(float):
    """A number that its format shows with leading zeros, such as a phone number."""

    text: str


def padded(value: float, text: str) -> float:
    """Return the number with the way that it is shown, if that is a code's."""
    if not (text.startswith(("0", "+", "(0")) and value >= 1 and value % 1 == 0):
        return value
    cell = Padded(value)
    cell.text = text
    return cell


Cell = str | float | bool | dt.datetime | dt.timedelta | Percent | CellError | None


def shown(cell: Cell) -> str:
    """Return a cell as text, the way that its author would know it."""
    if cell is None or isinstance(cell, str):
        return tidy(cell or "")
    if isinstance(cell, CellError):
        return cell.code
    if isinstance(cell, Percent):
        return f"{100 * cell.fraction:.15g} %"
    if isinstance(cell, dt.datetime):
        return cell.isoformat(" ", "minutes").removesuffix(" 00:00")
    if isinstance(cell, dt.timedelta):
        return "{}:{:02}".format(*divmod(round(cell.total_seconds() / 60), 60))
    return str(cell) if isinstance(cell, bool) else f"{cell:.15g}"


def letters(column: int) -> str:
    """Return the name of a column counted from 0: A, B, … AA."""
    return (letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


@dataclass
class Grid:
    name: str
    rows: list[list[Cell]]
    hidden_rows: set[int] = field(default_factory=set)
    merges: list[tuple[int, int, int]] = field(default_factory=list)
    """First row, column and last row of cells merged downwards."""
    delimiter: str = ""
    """Set if it came from a CSV file, where numbers are text too."""
    remark: str = ""
    """A guess that had to be made to read it."""
    epoch: dt.datetime = EPOCH
    """Day 0 of its workbook, for the dates that are written to it."""
    notes: dict[int, dict[int, str]] = field(default_factory=dict)
    """Comments, by row and column. Only Calc sends these, and the formulas."""
    formulas: dict[int, list[range]] = field(default_factory=dict)
    """The columns that hold formulas, by row."""
    spread: list[tuple[int, int]] = field(default_factory=list)
    """The cells that have their value from a merged cell above them."""
    struck: dict[int, set[int]] = field(default_factory=dict)
    """The columns that are crossed out, by row."""

    def is_formula(self, row: int, column: int) -> bool:
        return any(column in columns for columns in self.formulas.get(row, ()))

    def cell(self, row: int, column: int) -> Cell:
        cells = self.rows[row] if row < len(self.rows) else []
        return cells[column] if column < len(cells) else None

    def column(self, column: int, rows: Iterable[int]) -> list[Cell]:
        grid = self.rows
        return [grid[row][column] if column < len(grid[row]) else None for row in rows]

    def spread_merges(self) -> None:
        for first, column, last in self.merges:
            for row, cells in enumerate(self.rows[first + 1 : last + 1], first + 1):
                # A row with nothing of its own only makes the one above taller.
                if not any(map(shown, cells)):
                    continue
                cells.extend([None] * (column + 1 - len(cells)))
                cells[column] = self.cell(first, column)
                self.spread.append((row, column))
        self.merges = []


def too_large(name: str) -> InputError:
    text = _(
        "The sheet “{sheet}” is too large to read. Remove rows or columns that you do not need."
    )
    return InputError(text.format(sheet=name))


class Book:
    """A workbook whose sheets are loaded when first asked for."""

    def __init__(
        self,
        names: Iterable[str],
        load: Callable[[str], Grid],
        folder: Path | None = None,
        properties: Mapping[str, Any] | None = None,
        load_head: Callable[[str], Grid] | None = None,
    ) -> None:
        """`properties` are the document's. `load_head` gives a sheet's first rows more quickly."""
        properties = properties or {}
        self.format_version = _version(properties)
        """0 if there is no stamp, which means the newest."""
        if self.format_version > FORMAT_VERSION:
            raise InputError(
                _("This workbook was made by a newer AT Planner. Install the latest version.")
            )
        results = [
            str(record).partition(" ")[2]
            for name, record in properties.items()
            if name.startswith(RESULT_PREFIX)
        ]
        self.names, self.folder = [name for name in names if name not in results], folder
        self._load, self._load_head, self.memory = load, load_head, recall(properties)
        self.loaded: dict[str, Grid] = {}
        self.are_files = False
        """Its sheets are a folder's CSV files."""
        self.unread: dict[str, str] = {}
        """For a missing sheet, a tab that looks like it."""
        self._vocabulary = Vocabulary({name: sheet.aliases for name, sheet in sheets().items()})

    @classmethod
    def of(cls, grids: dict[str, list[list[Cell]]]) -> Book:
        return cls(grids, lambda name: Grid(name, grids[name]))

    def grid(self, name: str) -> Grid:
        if name not in self.loaded:
            self.loaded[name] = self._load(name)
            self.loaded[name].spread_merges()
        return self.loaded[name]

    def head(self, name: str) -> Grid:
        """Return at least the rows in which a header can stand."""
        if self._load_head and name not in self.loaded:
            return self._load_head(name)
        return self.grid(name)

    def is_own(self, sheet: str, title: str) -> bool:
        """Tell whether the user had this column, or with "" this sheet, before format 2."""
        return self.format_version == 1 or squash(title) in self.memory.own.get(sheet, ())

    def tabs_of(self, sheet: str, among: Iterable[str] | None = None) -> list[str]:
        """Return the names that stand for a declared sheet.

        If the user has a sheet of their own under our name, ours is `Name (AT Planner)`.
        """
        names, known = self.names if among is None else list(among), self._vocabulary
        named = [name for name in names if known.find(name) == sheet]
        named = [name for name in named if known.exact(name)] or named
        stand_ins = [
            name
            for name in names
            if name not in named
            and (
                known.find(squash(name).partition("atplanner")[0]) == sheet
                or name == self.memory.renamed.get(sheet)
            )
        ]
        is_new = sheets()[sheet].since > 1
        return [name for name in named if not (is_new and self.is_own("", name))] + stand_ins

    def strangers(self) -> list[str]:
        """Return the tabs that are not ours by name, and that the user has not yet claimed."""
        ours = {tab for sheet in sheets() for tab in self.tabs_of(sheet)}
        return [name for name in self.names if name not in (*ours, *self.memory.declined)]

    def find(self, sheet: str, fits: Callable[[Grid], bool]) -> Grid | None:
        """Return the grid that is this declared sheet."""
        grids = [self.grid(name) for name in self.tabs_of(sheet)]
        fitting = [grid for grid in grids if fits(grid)]
        if len(fitting) > 1:
            text = _("The sheets “{first}” and “{second}” mean the same. Rename or remove one.")
            text = text.format(first=fitting[0].name, second=fitting[1].name)
            raise InputError(Diagnostic(text, sheet))
        return next(iter(fitting or grids), None)

    def misspelling(self, sheet: str) -> str | None:
        """Return the name of a sheet that looks meant to be this one."""
        strangers = (name for name in self.strangers() if not self._vocabulary.find(name))
        slips = (name for name in strangers if self._vocabulary.resembles(name) == sheet)
        return next(slips, self.unread.get(sheet))

    def subject(self, tab: str) -> str | None:
        """Return the sheet that a name such as `Pickups week 2` speaks of."""
        words = re.findall(r"[^\W\d_]+", fold(tab))[:12]
        phrases = (
            " ".join(words[start : start + count])
            for count in (4, 3, 2, 1)
            for start in range(len(words) - count, -1, -1)
        )
        return next(filter(None, map(self._vocabulary.find, phrases)), None)

    def download_of(self, tab: str) -> str | None:
        """Return the sheet whose download is called so: `Vans week 2 - Pickups (1)`."""
        name = re.sub(r" ?\(\d+\)$|-(?:Table|Tabla|Taula) \d+$", "", tab)
        return self._vocabulary.find(re.split(r" - |\.(?:xlsx?|ods)[-_]", name)[-1])

    def namesakes(self, sheet: str, is_empty: bool) -> list[str]:
        """Return the tabs beside this sheet that may hold its rows. Old weeks are not meant."""
        return [
            tab
            for tab in self.strangers()
            if not self._vocabulary.find(tab)
            and (
                (is_empty and self.subject(tab) == sheet)
                or (self.are_files and self.download_of(tab) == sheet)
            )
        ]


def _version(properties: Mapping[str, Any]) -> float:
    try:
        return float(properties.get(FORMAT_PROPERTY, 0))
    except (TypeError, ValueError):
        return 0.0
