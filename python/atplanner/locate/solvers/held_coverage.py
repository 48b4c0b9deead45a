"""The least cost among the sitings that keep a coverage, by putting a price on losing it.

At any price, least (cost + price × uncovered demand) − price × the most that may be uncovered is a
bound. If the siting that attains it keeps the coverage, it is the cheapest that does (Everett
1963). That is an ordinary study, which the trees solve far sooner than HiGHS one with a row more.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from atplanner.locate.model.problem import SLACK, Siting, Study, repriced, scaled, uncovered
from atplanner.solving.arrays import PROOF_GAP
from atplanner.solving.budget import Budget, Progress

FIRST_PRICE, LAST_PRICE = 16.0, 1e5
"""In mean costs of a unit of demand. Beyond the last, rounding would hide the costs."""


def _priced(study: Study, price: float) -> Study:
    km = scaled(study.km, study.cost_per_km) + price * (study.km > study.coverage_km + SLACK)
    return replace(
        study,
        km=np.where(study.km <= study.maximum_km + SLACK, km, np.inf),
        supply_km=scaled(study.supply_km, study.cost_per_km),
        cost_per_km=1.0,
        maximum_km=math.inf,
        most_uncovered=math.inf,
    )


def price_coverage(
    study: Study,
    best: Siting,
    budget: Budget,
    solve: Callable[[Study, Budget, Siting, float], Siting | None],
) -> Siting:
    """Improve on a siting that keeps the coverage. `solve` gets the gap that counts as closed."""
    unit, bound = best.cost / float(study.amount.sum()), 0.0
    price = FIRST_PRICE * unit
    while 0 < price <= LAST_PRICE * unit and not budget.spent():
        price = math.ceil(price) if price > 1 else price  # whole costs are proven sooner
        priced, fine = _priced(study, price), price * study.most_uncovered
        gap = 0.5 * PROOF_GAP * best.cost / (best.cost + fine)
        found = solve(priced, budget.quiet().share(0.7), repriced(priced, best), gap)
        assert found and found.bound is not None
        siting, bound = repriced(study, found), max(bound, found.bound - fine)
        lost = uncovered(study, siting) - study.most_uncovered
        if lost <= SLACK:
            best = min(best, siting, key=lambda one: one.cost)
        budget.report(Progress(best.cost, min(bound, best.cost) or None))
        if lost <= SLACK:
            break
        price = max(4 * price, 2 * (best.cost - siting.cost) / lost)
    is_proven = bound >= best.cost * (1 - 2 * PROOF_GAP) - 1e-9
    return replace(best, bound=best.cost if is_proven else bound, optimal=is_proven)
