"""A clock that stands still during the driver's break, for a search that knows no breaks.

The break is taken as soon as the drive or the visit under way at `stops_at` is over, and delays all
that follows. So later hours are brought forward by that delay. It errs only where that one drive or
visit is unusually long, and the extension step times each route again.
"""

from __future__ import annotations

import random
from typing import NamedTuple

import numpy as np

from atplanner.routes.model.problem import MIDNIGHT
from atplanner.routes.solvers.network import Network, Subproblem


class BreakClock(NamedTuple):
    stops_at: float = MIDNIGHT
    minutes: float = 0.0
    ends_by: float = MIDNIGHT
    """Or else a short day is over before the break is due."""

    def window(self, opens: float, closes: float) -> tuple[float, float]:
        if self.minutes and opens > self.stops_at:
            opens = max(self.stops_at, opens - self.minutes)
        if self.minutes and self.stops_at < closes < MIDNIGHT:
            closes = max(self.stops_at, closes - self.minutes)
        return opens, closes


def break_clock(net: Network, sub: Subproblem, rng: random.Random) -> BreakClock:
    """Each call draws another, so that the search sees different days."""
    if sub.rest is None:
        return BreakClock()
    first, last = sub.rest.earliest, sub.rest.latest
    if sub.leave[0] + sub.vehicle.limit_minutes <= last + 60 and rng.random() < 0.5:
        return BreakClock(ends_by=last)
    busy = float(np.quantile(net.service[sub.stops], rng.uniform(0.4, 1)))
    at = rng.uniform(first, last - busy) if first < last - busy else last - busy
    return BreakClock(at, sub.rest.service_minutes + max(0.0, first - at))
