"""Stock levels from the distribution of the peak of running net demand.

The peak over t days has the distribution of W after t steps of W ← max(0, W + d): this is
Lindley's recursion (1952), and holds because independent days can be taken in reverse. The daily d
is a mixture of the log's own histogram, which has never seen the worst day, and of negative
binomials for outflow and inflow, whose tails are on the safe side. `drift` weighs the days.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from atplanner.solving.arrays import Floats
from atplanner.stock.drift import day_weights

OBSERVED = 0.65
"""The histogram's weight in a long log: benchmarks/stock.py shows the stock and the risk."""
USUAL_SPREAD, PRIOR_DAYS = 2.0, 20
"""Variance ÷ mean, where the log does not tell, and how many days that belief is worth."""
MOST_DOUBT = 3.0
"""Caps the widening, for a lead time that is far longer than the log."""
NEGLIGIBLE = 1e-11
MOST_STEPS = 200
"""A day's flow is counted in at most so many units, which grow for very busy families."""


def _trimmed(chances: Floats) -> Floats:
    return chances[: len(chances) - np.searchsorted(chances[::-1].cumsum(), NEGLIGIBLE)]


def _negative_binomial(flow: Floats, weights: Floats, days: int) -> Floats:
    """Fit by moments. A flow that varies less than a Poisson one is taken as Poisson.

    An error in the mean is the same on all `days` to come, which widens their total.
    """
    mean, known = float(weights @ flow), 1 / float(weights @ weights)
    if not mean:
        return np.ones(1)
    spread = max(float(weights @ (flow - mean) ** 2) * known / (known - 1) / mean, 1)
    spread = (known * spread + PRIOR_DAYS * USUAL_SPREAD) / (known + PRIOR_DAYS)
    spread *= 1 + min(days / known, MOST_DOUBT)
    size, odds = mean / (spread - 1), 1 - 1 / spread
    steps = np.arange(int(mean + 12 * math.sqrt(mean * spread) + 30 * spread))
    logs = np.append(0, np.log(odds * (size + steps) / (steps + 1)).cumsum())
    chances = np.exp(logs - logs.max())
    return _trimmed(chances / chances.sum())


@dataclass(frozen=True, eq=False)
class Peak:
    """The chances that running net demand rises to 0, 1, 2… units, and no higher."""

    chances: Floats
    unit: int

    def enough(self, service_level: float) -> int:
        return self.unit * int(np.searchsorted(self.chances.cumsum(), service_level - 1e-12))

    def risk(self, stock: float) -> float:
        """Return the chance that this stock runs out."""
        return float(self.chances[int(stock // self.unit) + 1 :].sum())

    def shortage(self, stock: Floats) -> Floats:
        """Return how many items each stock is expected to fall short by."""
        beyond = np.append(self.chances[:0:-1].cumsum().cumsum()[::-1], 0)
        return np.asarray(np.interp(stock / self.unit, range(len(beyond)), self.unit * beyond))


@dataclass(frozen=True, eq=False)
class DailyDemand:
    chances: Floats
    zero: int
    """Where a net demand of 0 is among the chances."""
    unit: int

    @classmethod
    def fit(cls, outflow: Floats, inflow: Floats, weights: Floats, days: int) -> DailyDemand:
        """Return the distribution for looking so many days ahead."""
        unit = max(1, math.ceil(max(outflow.max(), inflow.max()) / MOST_STEPS))
        out, back = (_negative_binomial(flow / unit, weights, days) for flow in (outflow, inflow))
        net = np.ceil((outflow - inflow) / unit - 1e-9).astype(int)
        zero = max(len(back) - 1, -int(net.min()))
        observed = OBSERVED / (1 + PRIOR_DAYS * float(weights @ weights))
        chances = np.bincount(net + zero, weights * observed, zero + len(out))
        fitted = np.convolve(out, back[::-1]) * (1 - observed)
        chances[zero + 1 - len(back) : zero + len(out)] += fitted
        return cls(chances, zero, unit)

    def peak(self, days: int) -> Peak:
        peak = np.ones(1)
        for _ in range(days):
            moved = np.convolve(peak, self.chances)
            peak = _trimmed(np.append(moved[: self.zero + 1].sum(), moved[self.zero + 1 :]))
        return Peak(peak, self.unit)

    def reorder_point(self, lead_days: int, service_level: float) -> int:
        """REPLACE appears on a day with positive net demand, so the wait begins with such a day."""
        first = np.append(0, self.chances[self.zero + 1 :])
        if not first.any():
            return 0
        chances = np.convolve(first / first.sum(), self.peak(lead_days).chances)
        return Peak(chances, self.unit).enough(service_level)


class Outlook:
    """What one family's log says of the days to come."""

    def __init__(self, outflow: Floats, inflow: Floats) -> None:
        self.log = outflow, inflow, day_weights(outflow, inflow)

    def reorder_point(self, lead_days: int, service_level: float) -> int:
        return DailyDemand.fit(*self.log, lead_days + 1).reorder_point(lead_days, service_level)

    def peak(self, days: int) -> Peak:
        return DailyDemand.fit(*self.log, days).peak(days)


def observed_peaks(net: Floats, lead_days: int) -> Floats:
    """Return the peak over each day of positive net demand and the lead time after it."""
    starts = np.flatnonzero(net[: max(0, len(net) - lead_days)] > 0)
    if not len(starts):
        return np.zeros(0)
    total = np.append(0, net.cumsum())
    windows = np.lib.stride_tricks.sliding_window_view(total[1:], lead_days + 1)
    return np.asarray(windows[starts].max(axis=1) - total[starts])
