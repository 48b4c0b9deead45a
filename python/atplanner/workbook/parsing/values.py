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
from atplanner.workbook.grid import Cell, CellError, Padded, Percent, shown
from atplanner.workbook.names import did_you_mean, fold, tidy
from atplanner.workbook.parsing import clocks, coordinates, dates, days, numerals, slots, spellings
from atplanner.workbook.parsing.numerals import LONGEST, Unreadable
from atplanner.workbook.schema import Field

NUMERIC = ("number", "whole")
_ERRORS = ("#ref!", "#n/a", "#div/0!", "#value!", "#name?", "#num!", "#null!", "#n/d", "#¡", "#¿")
_DASHES = ("-", "\u2013", "\u2014")
_NONE = ("none", "ninguno", "ninguna", "cap")


@dataclass(frozen=True)
class Habits:
    """How the rest of the sheet writes numbers and dates, where that is beyond doubt."""

    decimal_mark: str = ""
    day_first: bool | None = None
    year_first: bool = False
    unit: float = 1
    """What a bare 1 is, under a title with another unit."""


def read_value(cell: Cell, field: Field, habits: Habits) -> Any:
    """Return the value, or the field's default for a blank. Raise `Unreadable` otherwise."""
    if isinstance(cell, str) and field.type in ("text", "id") and _is_plain(text := tidy(cell)):
        return text  # most of a long register's cells
    if isinstance(cell, dt.datetime) and field.type == "date" and cell.year in dates.YEARS:
        return cell.date()
    cell = as_typed(cell, field)
    text = shown(cell)
    if isinstance(cell, CellError) or text.lower().startswith((*_ERRORS, "err:5")):
        if field.type == "text":
            return text
        raise Unreadable(_("That is a formula without a result. Correct it, or type the value."))
    if not text or (len(text) <= LONGEST and _means_blank(fold(text), field)):
        if field.required:
            raise Unreadable(_(field.help))
        return default_of(field)
    if field.type in ("text", "id"):
        return cell.text if isinstance(cell, Padded) and field.type == "text" else text
    if field.type == "slots" and len(text) <= slots.LONGEST:
        return slots.read_slots(text)
    if len(text) > LONGEST and not coordinates.is_link(text):
        raise Unreadable(_("That is too long for this column. Move the remark to another one."))
    if field.type == "choice":
        return _choice(text, field.choices)
    if field.type in NUMERIC:
        try:
            number = _number(cell, text, field, habits)
        except Unreadable as error:
            raise Unreadable(f"{error} {_(field.help) * (not field.required)}".strip()) from None
        return _within(number, field)
    if field.type in ("days", "working days"):
        count = re.fullmatch(r"([1-7])(?:[.,]0+)? ?(?:days?|dias?|dies)?", fold(text))
        if field.type == "working days" and count:
            return frozenset(range(int(count[1])))
        return days.read_days(text)
    if field.type == "time":
        if isinstance(cell, dt.timedelta) and dt.timedelta(0) <= cell <= dt.timedelta(1):
            return round(cell.total_seconds()) / 60
        if isinstance(cell, dt.datetime):
            return minutes_of(cell)
        return clocks.read_clock(cell) if isinstance(cell, float) else _one_time(text, field)
    if field.type == "date":
        return dates.read_date(
            cell if isinstance(cell, float) else text, habits.day_first, habits.year_first
        )
    angle = cell if isinstance(cell, float) else coordinates.read_angle(text, field.type)
    if not abs(angle) <= (90 if field.type == "latitude" else 180):
        raise Unreadable(coordinates.coordinate_advice(field.type))
    return angle


def _is_plain(text: str) -> bool:
    """Tell at a glance that it is neither blank nor a formula's error."""
    return bool(text) and text[0] != "#" and text[3:5] != ":5"


def as_typed(cell: Cell, field: Field) -> Cell:
    """In a cell with a time format, a typed 9.30 is kept as 9.3 days. A day that ends is 24:00."""
    if field.type == "time" and isinstance(cell, dt.timedelta):
        days = round(cell / dt.timedelta(1), 4)
        if 1 + 1e-6 * bool(field.ends) <= days <= 2400:
            return days
    return cell


def minutes_of(moment: dt.datetime) -> float:
    if moment.year > 1904 and moment.time() == dt.time():
        raise Unreadable(
            _("That is a date. Calc makes one of 9-12: type the time with a colon, such as 9:00.")
        )
    # Some programs keep 24:00 as the second day of their calendar.
    return 60 * moment.hour + moment.minute + moment.second / 60 or 1440.0 * (moment.day != 30)


def _one_time(text: str, field: Field) -> float:
    first, last, at = clocks.read_hours(text)
    clock = at or (last if field.ends else first)
    if clock is None or (first and last):
        raise Unreadable(_("Type a time of day, such as 9:30."))
    return clock.minutes


def _suits_always(word: str, field: Field) -> bool:
    if field.type == "time":
        return word in _NONE or spellings.is_no_preference(word)
    return bool(field.sets) and spellings.is_no_preference(word)


def _means_blank(word: str, field: Field) -> bool:
    """`none` must not become every day, or a default of 15 minutes."""
    if field.type in ("text", "id", "choice"):
        return False
    if field.type in ("time", "days", "slots") and not field.default and not field.filled:
        return word in (*_DASHES, "n/a") or _suits_always(word, field)
    if word in _NONE:
        return not field.default and field.type != "days"
    return word in _DASHES or (word == "n/a" and not field.default)


@cache
def default_of(field: Field) -> Any:
    if field.default is None:
        return "" if field.type in ("text", "id") else None
    return read_value(str(field.default), field, Habits("."))


def _choice(text: str, choices: tuple[str, ...]) -> str:
    found = spellings.choice_in(text, choices)
    if found is None:
        valid = [_(choice) for choice in choices]
        advice = _("Choose one of: {choices}.").format(choices=", ".join(valid))
        raise Unreadable(advice + did_you_mean(text, valid))
    return found


def _number(cell: Cell, text: str, field: Field, habits: Habits) -> float:
    if "minutes" in field.units:
        if isinstance(cell, dt.timedelta):
            return round(cell.total_seconds()) / 60
        if (minutes := clocks.read_duration(text)) is not None:
            return minutes
    if isinstance(cell, Percent):
        return numerals.read_number(text, ".", field.units)
    # Nobody means thousands where they are out of range.
    mark = next((m for m in ".," if m in text), "") if field.most < 1000 else habits.decimal_mark
    value = (
        cell * habits.unit
        if isinstance(cell, float)
        else numerals.read_number(text, mark, field.units, habits.unit)
    )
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
    texts = [cell for cell in cells if isinstance(cell, str) and 0 < len(cell) <= LONGEST]
    marks = numerals.decimal_marks(texts)
    mark = "" if len(marks) > 1 else next(iter(marks), fallback)
    if not marks and not mark and delimiter == "," and not any("," in text for text in texts):
        mark = "."
    return Habits(mark, dates.day_comes_first(texts), dates.year_comes_first(texts))
