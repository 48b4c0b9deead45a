"""A row's days and hours, which people spread freely over Days, Earliest and Latest."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache, lru_cache
from typing import Any, NamedTuple

from atplanner.core import formatting
from atplanner.core.i18n import _
from atplanner.workbook.grid import EPOCH, Cell, shown
from atplanner.workbook.parsing.clocks import NOON, Clock, Hours
from atplanner.workbook.parsing.dates import day_comes_first
from atplanner.workbook.parsing.numerals import LONGEST, Unreadable
from atplanner.workbook.parsing.spellings import is_soon
from atplanner.workbook.parsing.values import Habits, as_typed, minutes_of, read_value
from atplanner.workbook.parsing.visits import Calendar, Visit, read_visit
from atplanner.workbook.schema import Field, Sheet
from atplanner.workbook.tables.table import Row, Table

_NIGHT_ENDS = {"Opens": 5 * 60, "Earliest": 6 * 60, "Closes": 7 * 60, "Latest": 7 * 60}
"""From 1:00 until then, and before trips start, a time is far more likely an afternoon's."""


class Timing(NamedTuple):
    """The settings that dates and bare hours are read against."""

    first: dt.date | None = None
    start: float = 540.0


@cache
def window_fields(sheet: Sheet) -> list[Field]:
    days = [one for one in sheet.fields if one.type == "days" and one.sets]
    ends = [one for one in sheet.fields if one.ends and not one.on_demand]
    return [*days, *(sheet[one.ends] for one in ends), *ends]


@dataclass
class Window:
    values: dict[str, Any] = field(default_factory=dict)
    faults: list[tuple[str, str]] = field(default_factory=list)
    doubts: list[tuple[str, str]] = field(default_factory=list)
    waits: list[tuple[str, str]] = field(default_factory=list)
    """Why a sound row has no place in this week."""
    is_dated: bool = False
    """Its values hold for this week only."""


def read_windows(table: Table, cells: dict[str, list[Cell]], timing: Timing | None) -> None:
    """Without `timing` the values are good enough to keep records, and nothing is doubted."""
    present = [one.name for one in window_fields(table.sheet) if one.name in cells]
    columns = [cells[name] for name in present]
    texts = {cell for column in columns for cell in column if isinstance(cell, str)}
    calendar = Calendar(timing.first if timing else None, day_comes_first(texts))
    known: dict[tuple[Cell, ...], Window] = {}
    for index, typed in enumerate(zip(*columns, strict=True)):
        if typed not in known:
            given = dict(zip(present, typed, strict=True))
            known[typed] = read_window(table.sheet, given, calendar, (timing or Timing()).start)
        window, row = known[typed], Row(table, index)
        for name, value in window.values.items():
            table.values[name][index] = value
        for name, advice in (*window.faults, *window.waits):
            row.reject(row.quote(name, advice))
        for name, advice in window.doubts if timing and not window.faults else ():
            is_heeded = is_soon(shown(row.cell(name))) and table.cells("Priority")[index]
            table.doubts += [] if is_heeded else [row.quote(name, advice)]


@lru_cache(maxsize=4096, typed=True)
def _visit(cell: Cell, sheet: Sheet, name: str, calendar: Calendar) -> Visit:
    declared = sheet[name]
    is_time = declared.type == "time"
    if isinstance(cell, dt.timedelta) and 20_000 < cell.days < 80_000:  # a date, shown as a time
        cell = EPOCH + cell
    if isinstance(cell, dt.datetime) and cell.year > 1904:
        has_time = is_time or cell.time() != dt.time()
        hours = Hours(at=Clock(minutes_of(cell), False)) if has_time else Hours()
        return Visit(dates=(cell.date(),), hours=hours)
    cell = as_typed(cell, declared)
    text = shown(cell)
    try:
        value = read_value(cell, declared, Habits())
        if value is None:
            return Visit()
        if is_time and not isinstance(cell, str):
            return Visit(hours=Hours(at=Clock(value, False)))
    except Unreadable:
        if len(text) > LONGEST or text.startswith("#") or (is_time and not isinstance(cell, str)):
            raise
    return read_visit(text, calendar, is_time)


def read_window(sheet: Sheet, cells: dict[str, Cell], calendar: Calendar, start: float) -> Window:
    window, days, times = Window(), dict[str, frozenset[int]](), dict[str, dict[str, Clock]]()
    fields = window_fields(sheet)
    opens, closes = [one.name for one in fields if one.type == "time"] or ["", ""]
    for name, cell in cells.items():
        declared = sheet[name]
        try:
            if is_soon(shown(cell)) and opens == "Earliest":
                advice = _("That sets no limit. To have it go first, choose the priority urgent.")
                window.doubts.append((name, advice))
                continue
            visit = _visit(cell, sheet, name, calendar)
            first, last, at = visit.hours
            window.is_dated |= bool(visit.dates)
            if any(visit.hours) and not opens:
                raise Unreadable(_("Type days of the week, such as “Mon Wed Fri” or “Mon-Fri”."))
            if found := visit.days or _weekdays(visit.dates, calendar.first, window, name):
                days[name] = found
        except Unreadable as error:
            window.faults.append((name, str(error)))
            continue
        first, last = (first, last or at) if declared.ends else (first or at, last)
        for end, clock in ((opens, first), (closes, last)):
            if clock:
                times.setdefault(end, {})[name] = clock
    window.values.update(_hours(times, opens, closes, start, window))
    if days:
        window.values["Days"] = _common_days(days, window)
    return window


def _weekdays(
    dates: tuple[dt.date, ...], first: dt.date | None, window: Window, name: str
) -> frozenset[int]:
    days = frozenset(d.weekday() for d in dates if not first or 0 <= (d - first).days < 7)
    if dates and not first:
        advice = _(
            "It was read as {days} of the week being planned. Set “Week starting” to be sure."
        )
        window.doubts.append((name, advice.format(days=formatting.days(days))))
    elif dates and first and not days:
        if max(dates) > first:
            advice = _("That is after this week, which starts on {date}. It must wait until then.")
            window.waits.append((name, advice.format(date=first)))
        else:
            advice = _(
                "That is before this week, which starts on {date}, so any day may be chosen."
            )
            window.doubts.append((name, advice.format(date=first)))
    return days


def _common_days(days: dict[str, frozenset[int]], window: Window) -> frozenset[int]:
    timed = {name: found for name, found in days.items() if name != "Days"}
    allowed = [days["Days"]] if "Days" in days else []
    if timed:
        # From Tue 10:00 to Thu 12:00, both days are sure to suit.
        allowed.append(frozenset().union(*timed.values()))
        advice = _("It was read as a time on {days} only. If other days suit, type the time alone.")
        window.doubts.append((next(iter(timed)), advice.format(days=formatting.days(allowed[-1]))))
    common = frozenset.intersection(*allowed)
    if not common:
        advice = _("That is none of the days under {field}. Correct one of the two.")
        window.faults.append((next(iter(timed)), advice.format(field=_("Days"))))
    return common


def _hours(
    times: dict[str, dict[str, Clock]], opens: str, closes: str, start: float, window: Window
) -> Iterator[tuple[str, float]]:
    """Yield the end, and then the start, which must not be moved past it."""
    limit = 1440.0
    for end, tightest in ((closes, min), (opens, max)):
        meant = []
        for name, (minutes, is_sure) in times.get(end, {}).items():
            if 60 <= minutes < min(start, _NIGHT_ENDS[end]) and minutes + NOON <= limit:
                later = formatting.clock(minutes + NOON)
                if is_sure:
                    advice = _("That is in the night. If the afternoon is meant, type {time}.")
                else:
                    advice = _("It was read as {time}, in the afternoon. Type it so, to be sure.")
                    minutes += NOON
                window.doubts.append((name, advice.format(time=later)))
            meant.append(minutes)
        if meant:
            limit = tightest(meant)
            yield end, limit
