"""The log of movements as arrays, and the slips in it that would quietly change every level."""

from __future__ import annotations

import bisect
import datetime as dt
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from atplanner.core.diagnostics import Diagnostic
from atplanner.core.i18n import _
from atplanner.solving.arrays import Floats, Ints
from atplanner.workbook.settings import Settings
from atplanner.workbook.tables.table import Row, Table

IN_REGISTER = -1
"""The line of a movement that comes from the loan register."""
STRAY_DAYS = 270
"""A year that is one out leaves a gap of a year, less the length of a short log."""


@dataclass(frozen=True, eq=False)
class Log:
    """The movements that can be read. Days are ordinals, and families are rows of Stock."""

    line: Ints
    day: Ints
    family: Ints
    kind: Ints
    quantity: Floats

    def typed(self) -> Log:
        kept = self.line != IN_REGISTER
        return Log(*(part[kept] for part in vars(self).values()))


def doubts(table: Table, log: Log, settings: Settings, today: dt.date) -> Iterator[Diagnostic]:
    first, last = settings["From"], settings["To"]
    counted = (log.day >= (first or dt.date.min).toordinal()) & (
        log.day <= (last or dt.date.max).toordinal()
    )
    if counted.any():
        yield from _stray_years(table, log.line[counted], log.day[counted])
    yield from _pasted_twice(table, log.typed())
    end = max(int(log.day.max()), today.toordinal())
    start = first.toordinal() if first else int(log.day.min())
    if last and last.toordinal() - end > max(7, 0.05 * (int(log.day.max()) - start)):
        advice = _("The days still to come count as days without loans. Empty this cell.")
        yield settings.quote("To", advice)


def _row(table: Table, line: int) -> int:
    return bisect.bisect_left(table.lines, line)


def _stray_years(table: Table, lines: Ints, days: Ints) -> list[Diagnostic]:
    """A mistyped year adds years of empty days. Cut at the widest gap, while few lie beyond it."""
    kept = np.sort(days)
    while len(kept) > 2:
        cut = int(np.diff(kept).argmax()) + 1
        rest = max(kept[:cut], kept[cut:], key=len)
        if kept[cut] - kept[cut - 1] <= max(STRAY_DAYS, int(np.ptp(rest)) // 2):
            break
        kept = rest
    first, last = (dt.date.fromordinal(int(day)) for day in kept[[0, -1]])
    stray = lines[((days < kept[0]) | (days > kept[-1])) & (lines != IN_REGISTER)].tolist()
    advice = _("That is far from all other dates: the nearest is {date}. Check the year.")
    return table.each(
        [_row(table, line) for line in stray],
        lambda row: row.quote("Date", advice.format(date=first if row["Date"] < first else last)),
    )


def _pasted_twice(table: Table, log: Log) -> Iterator[Diagnostic]:
    """Two loans alike are usual. The same run of rows over several days is not."""
    width = 3 if len(log.day) < 100 else 6
    if len(log.day) < 2 * width or (np.diff(log.day) >= 0).all():
        return
    facts = np.column_stack([log.day, log.family, log.kind, log.quantity]).view(np.uint64)
    mixers = np.random.default_rng(0).integers(0, 2**63, (2, 6), np.uint64) * 2 + 1
    keys = ((facts ^ (facts >> np.uint64(37))) * mixers[0, :4]).sum(axis=1)
    keys ^= keys >> np.uint64(31)
    runs = np.lib.stride_tricks.sliding_window_view(keys, width) @ mixers[1, :width]
    starts = np.flatnonzero(log.day[: len(runs)] != log.day[width - 1 :])
    _keys, first, group = np.unique(runs[starts], return_index=True, return_inverse=True)
    again = np.flatnonzero(starts - starts[first[group]] >= width)
    if again.size:
        copy, original = log.line[starts[[again[0], first[group[again[0]]]]]]
        text = _("The rows from here repeat those from row {row}. If pasted twice, delete them.")
        yield Row(table, _row(table, int(copy))).diagnostic(None, text.format(row=original + 1))
