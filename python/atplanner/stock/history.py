"""Stock levels from the distribution of the peak of running net demand.

The peak over t days has the distribution of W after t steps of W ← max(0, W + d): this is
Lindley's recursion (1952), and holds because independent days can be taken in reverse. The daily d
is a mixture of the log's own histogram, which has never seen the worst day, and of negative
binomials for outflow and inflow, whose tails are on the safe side.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from atplanner.solving.arrays import Floats

FITTED = 0.4
"""The fitted part's weight: benchmarks/stock.py shows what it costs in stock and in risk."""
NEGLIGIBLE = 1e-11
MOST_STEPS = 200
"""A day's flow is counted in at most so many units, which grow for very busy families."""


def _trimmed(chances: Floats) -> Floats:
    return chances[: len(chances) - np.searchsorted(chances[::-1].cumsum(), NEGLIGIBLE)]


def _negative_binomial(flow: Floats) -> Floats:
    """Fit by moments. A flow that varies less than a Poisson one is taken as Poisson."""
    mean = float(flow.mean())
    if not mean:
        return np.ones(1)
    spread = max(float(flow.var(ddof=1)) / mean, 1 + 1e-6)
    size, odds = mean / (spread - 1), 1 - 1 / spread
    steps = np.arange(int(mean + 12 * math.sqrt(mean * spread) + 30 * spread))
    logs = np.append(0, np.log(odds * (size + steps) / (steps + 1)).cumsum())
    chances = np.exp(logs - logs.max())
    return _trimmed(chances / chances.sum())


@dataclass(frozen=True, eq=False)
class DailyDemand:
    chances: Floats
    zero: int
    """Where a net demand of 0 is among the chances."""
    unit: int

    @classmethod
    def fit(cls, outflow: Floats, inflow: Floats) -> DailyDemand:
        unit = max(1, math.ceil(max(outflow.max(), inflow.max()) / MOST_STEPS))
        out, back = _negative_binomial(outflow / unit), _negative_binomial(inflow / unit)
        net = np.ceil((outflow - inflow) / unit - 1e-9).astype(int)
        zero = max(len(back) - 1, -int(net.min()))
        chances = np.bincount(net + zero, minlength=zero + len(out)) * (1 - FITTED) / len(net)
        chances[zero + 1 - len(back) : zero + len(out)] += np.convolve(out, back[::-1]) * FITTED
        return cls(chances, zero, unit)

    def peaks(self) -> Iterator[Floats]:
        """Yield the distribution of the peak over 0, 1, 2… days."""
        peak = np.ones(1)
        while True:
            yield peak
            moved = np.convolve(peak, self.chances)
            peak = _trimmed(np.append(moved[: self.zero + 1].sum(), moved[self.zero + 1 :]))

    def _enough(self, peak: Floats, service_level: float) -> int:
        return self.unit * int(np.searchsorted(peak.cumsum(), service_level - 1e-12))

    def reorder_point(self, lead_days: int, service_level: float) -> int:
        """REPLACE appears on a day with positive net demand, so the wait begins with such a day."""
        first = np.append(0, self.chances[self.zero + 1 :])
        if not first.any():
            return 0
        after = next(itertools.islice(self.peaks(), lead_days, None))
        return self._enough(np.convolve(first / first.sum(), after), service_level)

    def levels(self, from_days: int, service_level: float) -> Iterator[int]:
        """Yield the stock that lasts `from_days` days, then one day more, and so on."""
        for peak in itertools.islice(self.peaks(), from_days, None):
            yield self._enough(peak, service_level)


def observed_peaks(net: Floats, lead_days: int) -> Floats:
    """Return the peak over each day of positive net demand and the lead time after it."""
    starts = np.flatnonzero(net[: max(0, len(net) - lead_days)] > 0)
    if not len(starts):
        return np.zeros(0)
    total = np.append(0, net.cumsum())
    windows = np.lib.stride_tricks.sliding_window_view(total[1:], lead_days + 1)
    return np.asarray(windows[starts].max(axis=1) - total[starts])
