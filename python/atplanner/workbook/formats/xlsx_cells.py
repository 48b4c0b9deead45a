"""The cells of an .xlsx sheet, and the strings that its sheets share."""

from __future__ import annotations

import datetime as dt
import re
from functools import cache
from typing import Protocol

from atplanner.workbook.formats.xlsx_styles import Style, is_on, pictured
from atplanner.workbook.formats.xml_stream import (
    MOST_LETTERS,
    UNCALCULATED,
    Finished,
    StreamReader,
)
from atplanner.workbook.grid import (
    EPOCH,
    MOST_CELLS,
    MOST_ROWS,
    Cell,
    CellError,
    Grid,
    Percent,
    padded,
    too_large,
)

_ESCAPE = re.compile(r"_x(00[01][0-9A-Fa-f]|005[Ff]|0020|00[Aa]0)_")


class Shared(Protocol):
    """What a sheet takes from its workbook."""

    epoch: dt.datetime

    @property
    def styles(self) -> dict[str, Style]: ...

    @property
    def strings(self) -> TextReader: ...


@cache
def local(tag: str) -> str:
    return tag.rpartition(":")[2]


@cache
def _column(letters: str) -> int:
    if not re.fullmatch("[A-Z]{1,3}", letters):
        raise ValueError("no column is called so")
    return sum((ord(letter) - 64) * 26**at for at, letter in enumerate(letters[::-1])) - 1


class TextReader(StreamReader):
    """Gathers a string's runs. Readings of East Asian characters are no part of it."""

    def __init__(self, name: str) -> None:
        self.name, self.texts, self.struck = name, list[str](), set[int]()
        self.text, self.is_wanted, self.is_reading, self.is_struck = "", False, False, False

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        tag = local(tag)
        self.is_wanted = tag == "t" and not self.is_reading
        self.is_reading |= tag == "rPh"
        self.is_struck |= tag == "strike" and is_on(attributes)

    def characters(self, text: str) -> None:
        if self.is_wanted:
            self.text += text
            if len(self.text) > MOST_LETTERS:
                raise too_large(self.name)

    def end(self, tag: str) -> None:
        self.is_wanted = False
        if local(tag) == "si":
            self.struck.update([len(self.texts)] * self.is_struck)
            self.texts.append(_unescaped(self.text))
            self.text, self.is_reading, self.is_struck = "", False, False
            if len(self.texts) > MOST_CELLS:
                raise MemoryError


def _unescaped(text: str) -> str:
    return _ESCAPE.sub(lambda code: chr(int(code[1], 16)), text) if "_x00" in text else text


class SheetReader(TextReader):
    def __init__(self, name: str, book: Shared, most_rows: int | None) -> None:
        super().__init__(name)
        self.book, self.grid, self.most_rows = book, Grid(name, []), most_rows or MOST_ROWS * 2
        self.attributes: dict[str, str] = {}
        self.row, self.column, self.size = -1, -1, 0
        self.is_hidden = self.is_formula = self.has_value = self.has_results = False
        self.zeros: list[tuple[int, int]] = []

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        tag = local(tag)
        if tag == "c":
            self.attributes, self.text = attributes, ""
            self.is_formula = self.has_value = self.is_reading = self.is_struck = False
        elif tag == "v":
            self.is_wanted = self.has_value = True
        elif tag == "row":
            self.row, self.column = int(attributes.get("r", self.row + 2)) - 1, -1
            self.is_hidden = is_on(attributes, "hidden", "0")
            if self.row >= self.most_rows:
                raise Finished
        elif tag == "f":
            self.is_formula = True
        elif tag == "mergeCell":
            if area := re.fullmatch(r"([A-Z]+)([1-9]\d*):[A-Z]+(\d+)", attributes["ref"]):
                self.grid.merges.append((int(area[2]) - 1, _column(area[1]), int(area[3]) - 1))
        else:
            super().start(tag, attributes)

    def end(self, tag: str) -> None:
        self.is_wanted = False
        if local(tag) != "c":
            return
        attributes = self.attributes
        letters = attributes.get("r", "").rstrip("0123456789")
        self.column = _column(letters) if letters else self.column + 1
        style = self.book.styles.get(attributes.get("s", "0"))
        value = self._value(attributes.get("t", "n"), style)
        if value is not None and self.row >= 0:
            self._put(value)
            if self.is_struck or (style and style.is_struck):
                self.grid.struck.setdefault(self.row, set()).add(self.column)

    def _put(self, value: Cell) -> None:
        rows, row, column = self.grid.rows, self.row, self.column
        if row >= len(rows):
            if row >= MOST_ROWS:
                raise too_large(self.name)
            rows += [[] for _ in range(row + 1 - len(rows))]
            self.grid.hidden_rows.update([row] * self.is_hidden)
        cells = rows[row]
        if (missing := column + 1 - len(cells)) > 0:
            cells += [None] * missing
            self.size += missing
            if self.size > MOST_CELLS:
                raise too_large(self.name)
        cells[column] = value
        if self.is_formula and self.text == "0":
            self.zeros.append((row, column))
        elif self.is_formula:
            self.has_results |= value is not UNCALCULATED

    def _value(self, kind: str, style: Style | None) -> Cell:
        text = self.text
        if not text:
            is_empty_result = kind == "inlineStr" or (kind == "str" and self.has_value)
            return UNCALCULATED if self.is_formula and not is_empty_result else None
        if kind == "n":
            return _number(float(text), style, self.book.epoch) if style else float(text)
        if kind == "s":
            self.is_struck = int(text) in self.book.strings.struck
            return self.book.strings.texts[int(text)] or None
        if kind == "d":
            return _moment(text, style)
        if kind == "b":
            return text.strip().lower() in ("1", "true")
        return CellError(text) if kind == "e" else _unescaped(text)


def _number(value: float, style: Style, epoch: dt.datetime) -> Cell:
    if style.kind == "percent":
        return Percent(value)
    if style.kind and -6e5 < value < 2e6:
        span = dt.timedelta(seconds=round(value * 86400))
        return span if style.kind == "time" or 0 <= value <= 1 else epoch + span
    is_code = style.picture and 1 <= value < 1e16
    return padded(value, pictured(value, style.picture)) if is_code else value


def _moment(text: str, style: Style | None) -> Cell:
    """The Strict format writes dates and times out."""
    if clock := re.fullmatch(r"T?(\d\d):(\d\d)(?::(\d\d(?:\.\d+)?))?Z?", text):
        seconds = 3600 * int(clock[1]) + 60 * int(clock[2]) + float(clock[3] or 0)
        return dt.timedelta(seconds=round(seconds))
    try:
        moment = dt.datetime.fromisoformat(text).replace(tzinfo=None)
    except ValueError:
        return text
    # Excel's own first day is 31 December 1899.
    is_span = style is not None and style.kind == "time" and moment.year <= 1900
    start = EPOCH if moment.date() == EPOCH.date() else EPOCH + dt.timedelta(1)
    return moment - start if is_span else moment
