"""Choices of days and hours: `Mon 9:00-11:00; Fri`, or `Monday morning or Wednesday afternoon`."""

from __future__ import annotations

import contextlib
import re

from atplanner.core import formatting
from atplanner.core.i18n import _
from atplanner.workbook.names import fold
from atplanner.workbook.parsing.clocks import Hours
from atplanner.workbook.parsing.days import WEEK, read_days
from atplanner.workbook.parsing.numerals import Unreadable
from atplanner.workbook.parsing.visits import Calendar, Visit, read_visit

MOST_SLOTS, LONGEST, MIDNIGHT = 14, 400, 1440.0
Slot = tuple[frozenset[int], float, float]


def _one(plain: str) -> Visit | None:
    with contextlib.suppress(Unreadable):
        return Visit(read_days(plain))
    with contextlib.suppress(Unreadable):
        visit = read_visit(plain, Calendar(), is_time=True)
        return None if visit.dates else visit
    return None


def _several(plain: str) -> list[Visit] | None:
    """In `Mon 9-11 or 16-18`, both are on Monday."""
    found, start = list[Visit](), 0
    for cut in re.finditer(r"[,/&+]|\s(?:or|and|y|o|i)\s|\s(?=[a-z])|$", plain):
        visit = _one(plain[start : cut.start()].strip())
        rest = plain[cut.end() :].strip()
        # “Mon morning” goes on to the comma, but “Mon 9” of “Mon 9 to 11” is not whole yet.
        is_whole = visit and any(visit.hours[:2]) and (cut[0].strip() or _one(rest.split(" ")[0]))
        if visit and (is_whole or not rest):
            found.append(visit._replace(days=visit.days or (found[-1].days if found else None)))
            start = cut.end()
    return found if start == len(plain) else None


def _slot(days: frozenset[int] | None, hours: Hours) -> Slot:
    first, last = hours.first or hours.at, hours.last or hours.at
    return days or WEEK, first.minutes if first else 0.0, last.minutes if last else MIDNIGHT


def read_slots(text: str) -> tuple[Slot, ...] | None:
    slots = []
    for part in filter(None, (fold(part).strip(" .,") for part in re.split(r"[;\n|]", text))):
        visit = _one(part)
        if not (visits := [visit] if visit else _several(part)):
            raise Unreadable(
                _("Type days, hours or both, with ; between choices: Mon 9:00-11:00; Wed Thu; Fri")
            )
        slots += [_slot(one.days, one.hours) for one in visits]
    if len(slots) > MOST_SLOTS:
        raise Unreadable(_("Type at most {most} choices.").format(most=MOST_SLOTS))
    return tuple(slots) or None


def slots_text(slots: tuple[Slot, ...]) -> str:
    """Return what `read_slots` reads as these."""

    def said(days: frozenset[int], opens: float, closes: float) -> str:
        hours = formatting.hours(opens, closes) * (days == WEEK or (opens, closes) != (0, MIDNIGHT))
        return f"{formatting.days(days) * (days != WEEK)} {hours}".strip()

    return "; ".join(said(*slot) for slot in slots)
