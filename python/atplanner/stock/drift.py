"""How much of a log's past still counts, and whether demand has risen or fallen.

Each rate of forgetting gives a forecast of every period from those before it. Their record, as a
quasi-Poisson score, weighs them (prequential model averaging: Dawid 1984). So a steady family keeps
its whole log, and a changing one its latest part.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from atplanner.solving.arrays import Floats, Ints

KEPT = np.array([1, 0.95, 0.9, 0.8])
"""The shares of the past that survive one period."""
PRIOR = np.array([4.0, 1, 1, 1])
WEEKS_FROM_DAYS = 56
"""A longer log is read by the week, so that a closed Sunday is no fall in demand."""
LEAST_WEEKS, MOST_WEEKS = 4, 104
"""On each side of a change, and in all."""
LEAST_EVIDENCE = 13.0
"""Twice the log of the likelihood ratio: benchmarks/stock.py counts the false alarms."""
LEAST_RATIO = 1.25
LEAST_SILENCE = 14


def _totals(flow: Floats, days: int) -> Floats:
    """Add up whole periods, counted back from the last day."""
    return np.asarray(flow[len(flow) % days :].reshape(-1, days).sum(axis=1))


def _scores(totals: Floats) -> Floats:
    if len(totals) < 2 or not totals.any():
        return np.zeros(len(KEPT))
    bursts = totals / max(1.0, totals.var(ddof=1) / totals.mean())
    seen = np.zeros((len(bursts), 2, len(KEPT)))
    for period, news in enumerate(np.column_stack([bursts, np.ones(len(bursts))])[:-1, :, None]):
        seen[period + 1] = KEPT * seen[period] + news
    expected = (seen[1:, 0] + 0.5) / seen[1:, 1]  # Jeffreys' prior
    return np.asarray(bursts[1:] @ np.log(expected) - expected.sum(axis=0))


def day_weights(outflow: Floats, inflow: Floats) -> Floats:
    """Return how much each day says about tomorrow. They add up to 1."""
    days = 7 if len(outflow) >= WEEKS_FROM_DAYS else 1
    scores = _scores(_totals(outflow, days)) + _scores(_totals(inflow, days))
    belief = PRIOR * np.exp(scores - scores.max())
    fading = KEPT[:, None] ** (np.arange(len(outflow))[::-1] // days)
    return np.asarray((belief / belief.sum() / fading.sum(axis=1)) @ fading)


@dataclass(frozen=True)
class Trend:
    days: int
    """For so many of the last days, the rate has been `now`. Both rates are items a day."""
    before: float
    now: float

    @property
    def direction(self) -> str:
        return "risen" if self.now > self.before else "fallen"


def trend(loans: Floats) -> Trend | None:
    """Return the likeliest change in the weekly rate, if chance does not explain it."""
    weeks = _totals(loans, 7)[-MOST_WEEKS:]
    late = np.arange(LEAST_WEEKS, len(weeks) - LEAST_WEEKS + 1)
    if not len(late) or not weeks.any():
        return None
    recent = weeks[::-1].cumsum()[late - 1]
    items = np.array([np.maximum(weeks.sum() - recent, 0), recent])
    rates = items / [len(weeks) - late, late]
    evidence = 2 * (items * np.log(np.maximum(rates, 1e-12) / weeks.mean())).sum(axis=0)
    best = int(evidence.argmax())
    before, now = rates[:, best]
    misses = weeks - np.repeat([before, now], [len(weeks) - late[best], late[best]])
    spread = max(1.0, misses @ misses / (len(weeks) - 2) / weeks.mean())
    is_clear = evidence[best] > LEAST_EVIDENCE * spread
    if is_clear and max(before, now) >= LEAST_RATIO * min(before, now):
        return Trend(7 * int(late[best]), before / 7, now / 7)
    return None


def silences(days: Ints, families: Ints, length: int) -> list[range]:
    """Return the whole weeks in which nothing at all was lent or returned, against all odds.

    The charity was closed then, or kept no log, which says nothing of demand. The busiest family
    is no witness: its own demand may have ended.
    """
    if not len(days):
        return []
    others = np.unique(days[families != np.bincount(families).argmax()])
    edges = np.concatenate([[-1], np.unique(days), [length]])
    gaps = np.diff(edges) - 1
    is_odd = (gaps >= LEAST_SILENCE) & (gaps * len(others) > LEAST_EVIDENCE * (length - gaps))
    ends, weeks = edges[1:][is_odd].tolist(), (gaps[is_odd] // 7).tolist()
    return [range(end - 7 * count, end) for end, count in zip(ends, weeks, strict=True)]
