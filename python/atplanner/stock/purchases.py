"""What to buy with a budget, and what is still wanted afterwards.

A family's shortage is how far its peak demand, over the lead time and one time between reviews, is
expected to exceed its stock. Each further item avoids less of it than the one before.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from statistics import NormalDist

import numpy as np

from atplanner.solving.arrays import PROOF_GAP, Floats
from atplanner.solving.budget import Budget
from atplanner.stock.formula import HAIR
from atplanner.stock.history import Peak
from atplanner.stock.knapsack import pack
from atplanner.stock.levels import Family

SECONDS = 3
MOST_STEPS = 1000


@dataclass(frozen=True)
class Want:
    """A family that is below its maximum stock, and has room for more."""

    family: Family
    peak: Peak
    wanted: int
    buy: int = 0

    @property
    def price(self) -> float | None:
        price: float | None = self.family.row["Price"]
        return price

    @property
    def cost(self) -> float:
        return self.buy * (self.price or 0.0)

    def shortage(self, more: int) -> float:
        return float(self.peak.shortage(np.array(self.family.position + more)))

    def risk(self, more: int) -> float:
        return self.peak.risk(self.family.position + more)

    def lots(self) -> tuple[Floats, Floats]:
        """Return the sizes of runs of items that each avoid as much, and how much that is."""
        bends = np.arange(len(self.peak.chances)) * self.peak.unit - self.family.position
        ends = np.unique(np.clip([0, *np.floor(bends), *np.ceil(bends)], 0, self.wanted))
        shortage = self.peak.shortage(self.family.position + ends)
        return np.diff(ends), -np.diff(shortage) / np.diff(ends)


@dataclass(frozen=True)
class Purchase:
    budget: float
    wants: list[Want]
    bound: float
    """No purchase within the budget leaves less shortage."""

    @property
    def cost(self) -> float:
        return math.fsum(want.cost for want in self.wants)

    @property
    def shortage_before(self) -> float:
        return math.fsum(want.shortage(0) for want in self.wants)

    @property
    def shortage(self) -> float:
        return math.fsum(want.shortage(want.buy) for want in self.wants)

    @property
    def optimal(self) -> bool:
        return self.shortage - self.bound <= 2 * PROOF_GAP * self.shortage_before + HAIR


def _normal_peak(family: Family) -> Peak:
    """Typed figures have no history, so take the formula's own view of them."""
    assert family.mean is not None and family.deviation is not None
    days = family.row["Lead time (days)"] + family.row["Time between reviews (days)"]
    demand = NormalDist(family.mean * days, max(HAIR, family.deviation * math.sqrt(days)))
    top = max(1.0, demand.mean + 7 * demand.stdev)
    unit = math.ceil(top / MOST_STEPS)
    below = [demand.cdf(level + 10 * HAIR) for level in range(0, math.ceil(top) + unit, unit)]
    return Peak(np.diff([0.0, *below]), unit)


def wants_of(families: Sequence[Family]) -> list[Want]:
    """Return them with the greatest shortage first."""
    found = []
    for family in families:
        limit, history = family.row["Storage limit"], family.by_history
        room = math.inf if limit is None else math.floor(limit - family.position + HAIR)
        if (wanted := min(family.order or 0, room)) > 0:
            peak = (history and history.peak) or _normal_peak(family)
            found.append(Want(family, peak, int(wanted)))
    return sorted(found, key=lambda want: -want.shortage(0))


def best_purchase(wants: Sequence[Want], money: float, budget: Budget) -> Purchase:
    """Families without a price are not bought."""
    lots = [
        (at, size, worth, want.price)
        for at, want in enumerate(wants)
        if want.price is not None
        for size, worth in zip(*want.lots(), strict=True)
        if worth > HAIR
    ]
    owner, size, worth, price = np.array(lots, float).reshape(-1, 4).T
    taken, avoidable = pack(worth, price, size, money, budget.limited(SECONDS))
    counts = np.bincount(owner.astype(int), taken, len(wants)).tolist()
    bought = [replace(want, buy=round(n)) for want, n in zip(wants, counts, strict=True)]
    return Purchase(money, bought, max(0.0, sum(want.shortage(0) for want in wants) - avoidable))
