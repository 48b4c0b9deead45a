"""The p-median problem with fixed costs, and quick choices for it that prove nothing.

Choose rows of a cost table, so that the columns' cheapest entries add up to least. The start is
greedy (Kuehn and Hamburger 1963). Swaps (Teitz and Bart 1968) are all valued at once, from each
customer's two nearest sites (Resende and Werneck 2007).
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from atplanner.solving.arrays import Flags, Floats, Ints
from atplanner.solving.budget import Budget


@dataclass(frozen=True, eq=False)
class PMedian:
    cost: Floats
    """By site and customer. What is forbidden costs more than any allowed choice in all."""
    fixed: Floats
    forced: Flags
    count: int | None
    forbidden: float

    @classmethod
    def of(cls, cost: Floats, fixed: Floats, forced: Flags, count: int | None) -> PMedian:
        allowed = np.isfinite(cost)
        forbidden = (
            float(np.ceil(2 * (np.where(allowed, cost, 0).max(axis=0).sum() + fixed.sum()))) + 1
        )
        return cls(np.where(allowed, cost, forbidden), fixed, forced, count, forbidden)

    def value(self, chosen: Ints) -> float:
        return float(self.fixed[chosen].sum() + self.cost[chosen].min(axis=0).sum())

    @cached_property
    def whole(self) -> bool:
        """Then a better choice is better by at least 1."""
        return all(np.array_equal(part, np.rint(part)) for part in (self.fixed, self.cost))


def greedy(problem: PMedian) -> Ints:
    """Add the site that saves most. Savings only shrink, so few need to be worked out again."""
    chosen = list(np.flatnonzero(problem.forced))
    nearest = problem.cost[chosen].min(axis=0, initial=problem.forbidden)
    saving = np.where(problem.forced, -np.inf, np.inf)
    while len(chosen) < (problem.count or len(saving)):
        fresh = set()
        while (site := saving.argmax()) not in fresh:
            fresh.add(site)
            saving[site] = np.maximum(nearest - problem.cost[site], 0).sum() - problem.fixed[site]
        if problem.count is None and chosen and saving[site] <= 0:
            break
        chosen.append(site)
        nearest, saving[site] = np.minimum(nearest, problem.cost[site]), -np.inf
    return np.array(chosen)


def improve(problem: PMedian, chosen: Ints, budget: Budget) -> Ints:
    """Swap, add and drop sites until no such move saves anything."""
    value, moved = problem.value(chosen), True
    while moved and not budget.spent():
        moved = False
        for out, into in _promising_moves(problem, chosen):
            if (out >= 0 and out not in chosen) or into in chosen:
                continue
            trial = np.append(chosen[chosen != out], [into] if into >= 0 else []).astype(int)
            if len(trial) and (better := problem.value(trial)) < value * (1 - 1e-12):
                chosen, value, moved = trial, better, True
    return chosen


def _promising_moves(problem: PMedian, chosen: Ints) -> list[tuple[int, int]]:
    """Return (site out, site in), the best first. -1 stands for none."""
    cost, fixed, customers = problem.cost, problem.fixed, np.arange(problem.cost.shape[1])
    mine = cost[chosen]
    owner = mine.argmin(axis=0)
    first = mine[owner, customers]
    mine[owner, customers] = problem.forbidden
    second = mine.min(axis=0)
    # Only a site that is nearer than a customer's second choice changes anything for them.
    site, customer = np.divmod(np.flatnonzero(cost < second), len(first))
    offer, now = cost[site, customer], first[customer]
    adding = fixed - np.bincount(site, np.maximum(now - offer, 0), len(cost))
    adding[chosen] = np.inf
    dropping = np.bincount(owner, second - first, len(chosen)) - fixed[chosen]
    dropping[problem.forced[chosen]] = np.inf
    cell, rescued = owner[customer] * len(cost) + site, second[customer] - np.maximum(offer, now)
    overlap = np.bincount(cell, rescued, len(chosen) * len(cost)).reshape(len(chosen), -1)
    swapping = dropping[:, None] + adding - overlap
    moves = list(zip(swapping.min(axis=1), chosen, swapping.argmin(axis=1), strict=True))
    if problem.count is None:
        moves += [(change, out, -1) for change, out in zip(dropping, chosen, strict=True)]
        moves += [(adding[into], -1, into) for into in np.argsort(adding)[:10]]
    return [(int(out), int(into)) for change, out, into in sorted(moves) if change < 0]
