"""Turn one cell into the value that its field declares."""

from __future__ import annotations

import datetime as dt
import math
import re
from dataclasses import dataclass
from functools import cache
from typing import Any

from atplanner.core import formatting
from atplanner.core.i18n import _
from atplanner.workbook.grid import Cell, CellError, Percent, shown
from atplanner.workbook.names import Vocabulary, did_you_mean, fold
from atplanner.workbook.parsing import moments, numerals
from atplanner.workbook.parsing.numerals import Unreadable
from atplanner.workbook.schema import Field

NUMERIC = ("number", "whole")
_ERRORS = ("#ref!", "#n/a", "#div/0!", "#value!", "#name?", "#num!", "#null!", "#n/d", "#¡", "#¿")
_DASHES = ("-", "\u2013", "\u2014")
_NONE = ("none", "ninguno", "ninguna", "cap")
_SPELLINGS = {
    "yes": ("y", "true", "1", "x", "si", "verdadero", "cert"),
    "no": ("n", "false", "0", "falso", "fals"),
}


@dataclass(frozen=True)
class Habits:
    """How the rest of the sheet writes numbers and dates, where that is beyond doubt."""

    decimal_mark: str = ""
    day_first: bool | None = None


def read_value(cell: Cell, field: Field, habits: Habits) -> Any:
    """Return the value, or the field's default for a blank. Raise `Unreadable` otherwise."""
    text = shown(cell)
    if isinstance(cell, CellError) or text.lower().startswith((*_ERRORS, "err:5")):
        if field.type == "text":
            return text
        raise Unreadable(_("That is a formula without a result. Correct it, or type the value."))
    if not text or _means_blank(fold(text), field):
        if field.required:
            raise Unreadable(_(field.help))
        return default_of(field)
    if field.type in ("text", "id"):
        return text
    if field.type == "choice":
        return _choice(text, field.choices)
    if field.type in NUMERIC:
        return _within(_number(cell, text, field, habits), field)
    if field.type in ("days", "working days"):
        count = re.fullmatch(r"([1-7])(?:[.,]0+)? ?(?:days?|dias?|dies)?", fold(text))
        if field.type == "working days" and count:
            return frozenset(range(int(count[1])))
        return moments.read_days(text)
    plain = cell if isinstance(cell, float) else text
    if field.type == "time":
        if isinstance(cell, dt.timedelta) and dt.timedelta(0) <= cell <= dt.timedelta(1):
            return round(cell.total_seconds()) / 60
        if isinstance(cell, dt.datetime) and cell.time() != dt.time():
            return 60 * cell.hour + cell.minute + cell.second / 60
        return moments.read_clock(plain)
    if field.type == "date":
        return moments.read_date(plain, habits.day_first)
    angle = cell if isinstance(cell, float) else numerals.read_angle(text, field.type)
    if not abs(angle) <= (90 if field.type == "latitude" else 180):
        raise Unreadable(numerals.coordinate_advice(field.type))
    return angle


def _means_blank(word: str, field: Field) -> bool:
    """`none` must not become every day, or a default of 15 minutes."""
    if field.type in ("text", "id", "choice"):
        return False
    if word in _NONE:
        return not field.default and field.type != "days"
    return word in _DASHES or (word == "n/a" and not field.default)


@cache
def default_of(field: Field) -> Any:
    if field.default is None:
        return "" if field.type in ("text", "id") else None
    return read_value(str(field.default), field, Habits("."))


@cache
def _vocabulary(choices: tuple[str, ...]) -> Vocabulary:
    return Vocabulary({choice: _SPELLINGS.get(choice, ()) for choice in choices})


def _choice(text: str, choices: tuple[str, ...]) -> str:
    found = _vocabulary(choices).find(text)
    if found is None:
        valid = [_(choice) for choice in choices]
        advice = _("Choose one of: {choices}.").format(choices=", ".join(valid))
        raise Unreadable(advice + did_you_mean(text, valid))
    return found


def _number(cell: Cell, text: str, field: Field, habits: Habits) -> float:
    if "minutes" in field.units:
        if isinstance(cell, dt.timedelta):
            return round(cell.total_seconds()) / 60
        if (minutes := moments.read_duration(text)) is not None:
            return minutes
    if isinstance(cell, Percent):
        return numerals.read_number(text, ".", field.units)
    # Nobody means thousands where they are out of range.
    mark = next((m for m in ".," if m in text), "") if field.most < 1000 else habits.decimal_mark
    value = cell if isinstance(cell, float) else numerals.read_number(text, mark, field.units)
    return 100 * value if "percent" in field.units and value < 1 else value


def _within(value: float, field: Field) -> float:
    least = -field.most if field.least is None else field.least
    if field.positive and not value > 0:
        raise Unreadable(_("Type a number above 0."))
    if not (math.isfinite(value) and least - 1e-9 <= value <= field.most + 1e-9):
        if value < least and field.most >= 1e9:
            raise Unreadable(_("Type {least} or more.").format(least=formatting.number(least)))
        advice = _("Type a number from {least} to {most}.")
        raise Unreadable(
            advice.format(least=formatting.number(least), most=formatting.number(field.most))
        )
    if field.type == "whole":
        if value % 1:
            raise Unreadable(_("Type a whole number."))
        return int(value)
    return value


def complaint(label: str, cell: Cell, advice: str) -> str:
    """Say which field holds what, and what to do."""
    text = shown(cell)
    if not text:
        return _("{field} is empty. {advice}").format(field=label, advice=advice)
    text = formatting.shorten(text, 60)
    return _("{field} holds “{text}”. {advice}").format(field=label, text=text, advice=advice)


def habits_of(cells: list[Cell], fallback: str, delimiter: str) -> Habits:
    texts = [cell for cell in cells if isinstance(cell, str)]
    marks = numerals.decimal_marks(texts)
    mark = "" if len(marks) > 1 else next(iter(marks), fallback)
    if not marks and not mark and delimiter == "," and not any("," in text for text in texts):
        mark = "."
    return Habits(mark, moments.day_comes_first(texts))
