"""A family's stock and movements, week by week or month by month."""

from __future__ import annotations

import datetime as dt
from dataclasses import dataclass

import numpy as np

from atplanner.records.stock import ON_THE_SHELF
from atplanner.stock.formula import HAIR
from atplanner.stock.levels import Family
from atplanner.stock.reading import KINDS, StockInput

MOST_PERIODS = 36
_COUNT = KINDS.index("count")


@dataclass(frozen=True)
class Period:
    first: dt.date
    moved: list[float]
    """By kind, without the counts."""
    least: float
    last: float
    """The stock at the end of its lowest day, and of its last."""
    is_doubtful: bool
    """The log would have taken the stock below 0, so it is incomplete."""


def is_weekly(given: StockInput) -> bool:
    return given.days <= 7 * (MOST_PERIODS - 1)


def timeline(given: StockInput, family: Family) -> list[Period]:
    """The stock is worked back from the current one, set right at each count, and held at 0."""
    if not given.days:
        return []
    log, end = given.log, given.first_day + given.days
    starts = _starts(given)
    first = max(given.first_day, starts[0].toordinal())
    mine = np.flatnonzero((log.family == family.row.index) & (log.day >= first))
    day, kind, quantity = np.minimum(log.day[mine], end) - first, log.kind[mine], log.quantity[mine]
    moved = np.zeros((len(KINDS), end - first + 1))  # the last day holds all that come later
    np.add.at(moved, (kind, day), quantity)
    since = (np.array([ON_THE_SHELF.get(name, 0) for name in KINDS]) @ moved).cumsum()
    is_count = (kind == _COUNT) & (day < end - first)
    counts = dict(zip(day[is_count].tolist(), quantity[is_count].tolist(), strict=True))
    stock, missing = np.zeros((2, len(since)))
    for at, known in sorted({len(since) - 1: family.row["Current stock"], **counts}.items())[::-1]:
        back = known + since[at::-1] - since[at]
        missing[at::-1] = np.maximum.accumulate(np.maximum(-back, 0))
        stock[at::-1] = back + missing[at::-1]
    edges = [max(0, start.toordinal() - first) for start in starts] + [end - first]
    return [
        Period(
            start,
            moved[:_COUNT, a:b].sum(axis=1).tolist(),
            *(float(stock[a:b].min()), float(stock[b - 1])),
            bool(missing[a] > HAIR),
        )
        for start, a, b in zip(starts, edges, edges[1:], strict=False)
    ]


def _starts(given: StockInput) -> list[dt.date]:
    first, last = (dt.date.fromordinal(given.first_day + n) for n in (0, given.days - 1))
    if is_weekly(given):
        mondays = range(first.toordinal() - first.weekday(), last.toordinal() + 1, 7)
        return [dt.date.fromordinal(day) for day in mondays]
    months = range(12 * first.year + first.month - 1, 12 * last.year + last.month)
    return [dt.date(month // 12, month % 12 + 1, 1) for month in months[-MOST_PERIODS:]]
