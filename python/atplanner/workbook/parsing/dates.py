"""Dates as people type them, and the order that a column of them shows."""

from __future__ import annotations

import contextlib
import datetime as dt
import re
from collections.abc import Collection, Iterable

from atplanner.core.i18n import _
from atplanner.workbook.grid import EPOCH
from atplanner.workbook.names import fold
from atplanner.workbook.parsing.clocks import read_hours
from atplanner.workbook.parsing.days import day_named, named
from atplanner.workbook.parsing.numerals import Unreadable

_MONTHS = (
    *("january enero gener", "february febrero febrer", "march marzo marc", "april abril"),
    *("may mayo maig", "june junio juny", "july julio juliol", "august agosto agost ag"),
    *("september septiembre setembre", "october octubre", "november noviembre novembre"),
    "december diciembre desembre",
)
_TIME_OF_DAY = re.compile(r"(?:t|,? )\d{1,2}:\d\d.*$")
_FILLER = re.compile(r"\b(?:de|del|of|on|the|el|dia|only)\b|\bd['\u2019]|(?<=\d)(?:st|nd|rd|th)\b")
_SHORT = re.compile(r"(\d\d)[/.-](\d\d?)[/.-](\d\d?)(?!\d)")
YEARS = range(1950, 2151)


class AmbiguousDate(Unreadable):
    def __init__(self, text: str = "") -> None:
        super().__init__(text or _("Day and month cannot be told apart. Type it as 2027-01-31."))


def _is_time(text: str) -> bool:
    with contextlib.suppress(Unreadable):
        return bool(read_hours(text.strip(" ,-@()").removeprefix("t")))
    return False


def _parts(text: str) -> tuple[int | None, list[str]]:
    """Return the day of the week, if one is named first, and the date's words and figures."""
    plain = _TIME_OF_DAY.sub("", re.sub(r"^\d\d?:\d\d(?::\d\d)?(?: ?[ap]m)?,? ", "", fold(text)))
    plain = _FILLER.sub(" ", re.sub(r",? (?:at|a las?|a les|@|-) ?$", "", plain))
    found = list(re.finditer(r"\d+|[a-z]+", plain))
    weekday = day_named(found[0][0]) if len(found) > 1 and len(found[0][0]) > 1 else None
    # “mar” is March, unless a whole date follows it.
    if weekday is not None and named(found[0][0], _MONTHS) is not None and len(found) < 4:
        weekday = None
    found = found[weekday is not None :]
    if len(found) > 3 and _is_time(plain[found[2].end() :]):
        del found[3:]
    return weekday, [part[0] for part in found]


def day_comes_first(texts: Iterable[str]) -> bool | None:
    """Tell from a whole column whether 01/02/2024 is in February. None if it cannot be told."""
    orders = set()
    for text in texts:
        if parts := re.search(r"(?<![\d:/.-])(\d\d?)[/. -](\d\d?)[/. -]\d\d", text):
            first, second = int(parts[1]), int(parts[2])
            if min(first, second) <= 12 < max(first, second) <= 31:
                orders.add(first > 12)
    return orders.pop() if len(orders) == 1 else None


def year_comes_first(texts: Collection[str]) -> bool:
    """Tell whether 26-03-02 is in 2026: read day first, such a column spreads over many years."""
    short = [parts for text in texts if (parts := _SHORT.match(text.strip()))]
    if len(short) < 2 or 2 * len(short) < len(texts):
        return False
    firsts, middles, lasts = ({int(parts[at]) for parts in short} for at in (1, 2, 3))
    if min(firsts) < 10 or max(middles) > 12 or max(lasts) > 31:
        return False
    return max(lasts) - min(lasts) > 3 * (max(firsts) - min(firsts) + 1)


def _date(parts: list[str], day_first: bool | None, year_first: bool = False) -> dt.date:
    months = [part for part in parts if part.isalpha()]
    try:
        first, second, third = parts
        if first.isdigit() and (len(first) == 4 or (year_first and len(first) == 2 >= len(third))):
            year, month, day = first, second, third
        elif months:
            year, month, day = third, months[0], second if first == months[0] else first
        else:
            if int(first) != int(second) and max(int(first), int(second)) <= 12:
                if day_first is None:
                    raise AmbiguousDate
            else:
                day_first = int(first) > 12
            year, month, day = (third, second, first) if day_first else (third, first, second)
        number = named(month, _MONTHS)
        full_year = int(year) + (2000 if int(year) < 70 else 1900) * (len(year) == 2)
        if full_year in YEARS:
            return dt.date(full_year, int(month) if number is None else number + 1, int(day))
    except AmbiguousDate:
        raise
    except (ValueError, OverflowError):
        pass
    raise Unreadable(_("Type a date, such as 2027-01-31."))


def read_date(
    value: str | float, day_first: bool | None = None, year_first: bool = False
) -> dt.date:
    if not isinstance(value, str) or re.fullmatch(r"\d{5}(?:\.\d+)?|\d{8}", value):
        serial = float(value)
        if 20_000 < serial < 80_000:
            return (EPOCH + dt.timedelta(serial)).date()
        value = re.sub(r"^(\d{4})(\d\d)(\d\d)$", r"\1-\2-\3", f"{serial:.15g}")
    return _date(_parts(value)[1], day_first, year_first)


def _meanings(parts: list[str], near: dt.date | None) -> Iterable[dt.date]:
    """Yield each date that these parts may be, with what is left out taken from around `near`."""
    if len(parts) == 1 and near and parts[0].isdigit():
        around = (near + dt.timedelta(days) for days in range(-10, 18))
        yield from (date for date in around if date.day == int(parts[0]))
    years = [[str(near.year + step)] for step in (-1, 0, 1)] if near else []
    for year in years if len(parts) == 2 else [[]]:
        for day_first in (True, False):
            with contextlib.suppress(Unreadable):
                yield _date([*parts, *year], day_first)


def read_date_near(text: str, near: dt.date | None, day_first: bool | None = None) -> dt.date:
    """Read the date of a visit. The week that begins on `near` settles its order and its year."""
    if re.fullmatch(r"\d{5}(?:\.0+)?|\d{8}", text):
        return read_date(text)
    weekday, parts = _parts(text)
    # A lone 3 is a count or a weekday, and 2-4 may be hours.
    if re.fullmatch(r"\d+(?: ?[-,:] ?\d+)?", text):
        parts = []
    dates = {date for date in _meanings(parts, near) if weekday in (None, date.weekday())}
    if near and dates:
        nearest, *others = sorted(dates, key=lambda date: abs((date - near).days - 3))
        if not others or abs((nearest - near).days - 3) <= 17:
            return nearest
        dates = {nearest, *(date for date in others if date.year == nearest.year)}
    if len(dates) == 1:
        return dates.pop()
    if dates and len(parts) < 3:
        raise AmbiguousDate
    date = _date(parts, day_first)
    if weekday not in (None, date.weekday()):
        raise AmbiguousDate(_("That date is another day of the week. Correct one of the two."))
    return date
