"""When a visit may be, from a cell that mixes days, dates and hours: `Thu 7 Jan after 2pm`."""

from __future__ import annotations

import contextlib
import datetime as dt
import re
from typing import NamedTuple

from atplanner.core.i18n import _
from atplanner.workbook.names import fold
from atplanner.workbook.parsing.clocks import Hours, read_hours
from atplanner.workbook.parsing.dates import AmbiguousDate, read_date_near
from atplanner.workbook.parsing.days import read_days
from atplanner.workbook.parsing.numerals import Unreadable

MOST_DATES = 62
_OR = r"[,;&]| (?:or|and|y|o|i) "
_TO = r" (?:-|\u2013|to|until|al?|hasta|fins al?) |(?:(?<=^\d)|(?<=^\d\d))-(?=\d\d? [a-z])"


class Visit(NamedTuple):
    days: frozenset[int] | None = None
    dates: tuple[dt.date, ...] = ()
    hours: Hours = Hours()


class Calendar(NamedTuple):
    """What a date without its year, or with a doubtful order, is read against."""

    first: dt.date | None = None
    day_first: bool | None = None


def _dates(plain: str, calendar: Calendar) -> list[dt.date]:
    try:
        return [read_date_near(plain, *calendar)]
    except AmbiguousDate:
        raise
    except Unreadable:
        is_range = len(parts := re.split(_TO, plain)) == 2
        parts = [part.strip() for part in (parts if is_range else re.split(_OR, plain))]
        if len(parts) == 1:
            raise
    # In “7 or 8 Jan” the last date lends its month.
    month = re.sub(r"^\D*\d+", "", parts[-1])
    dates = [read_date_near(part + month * part.isdigit(), *calendar) for part in parts]
    if is_range and 0 <= (days := (dates[1] - dates[0]).days) < MOST_DATES:
        return [dates[0] + dt.timedelta(step) for step in range(days + 1)]
    return dates


def _days(plain: str, calendar: Calendar) -> Visit:
    try:
        return Visit(read_days(plain, calendar.first.weekday() if calendar.first else 0))
    except Unreadable:
        if not re.search(r"\d", plain) or re.search(r"\d:\d|\d ?[ap]\.?m|\dh", plain):
            raise
    return Visit(dates=tuple(_dates(plain, calendar)))


def read_visit(text: str, calendar: Calendar, is_time: bool) -> Visit:
    """`is_time` says that the column holds times, so that `Thu 10` is no date."""
    plain = re.sub(r"(?<=\d)t(?=\d\d:)", " ", fold(text))
    try:
        return Visit(hours=read_hours(plain)) if is_time else _days(plain, calendar)
    except Unreadable as error:
        refusal = error
    for cut in re.finditer(",? (?:- )?", plain):
        halves = plain[: cut.start()], plain[cut.end() :]
        for days, hours in (halves, halves[::-1]):
            with contextlib.suppress(Unreadable):
                found = read_hours(hours)
                # Beside days, a bare number may be a day of the month.
                if not re.fullmatch(r"[\d ,-]+", hours) or (is_time and days is halves[0]):
                    return _days(days, calendar)._replace(hours=found)
    if not is_time and not isinstance(refusal, AmbiguousDate) and re.search(r"\d", plain):
        refusal = Unreadable(
            _("Type days of the week, such as “Mon Wed”, or a whole date, such as 2027-01-07.")
            + ("" if calendar.first else " " + _("A date without its year needs “Week starting”."))
        )
    raise refusal
