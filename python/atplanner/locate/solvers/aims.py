"""Settle the aim first. Then hold it, and seek the least cost.

`coverage` is a study whose only cost is the demand that is left uncovered. `greatest distance` is
the vertex p-centre (Hakimi 1965): bisect the distances, and ask of each whether any siting keeps
within it. So either method, with all of its rules, can answer both.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from atplanner.locate.model.problem import (
    COST,
    COVERAGE,
    SLACK,
    Impossible,
    Siting,
    Study,
    keeps_limits,
    repriced,
    scaled,
    shortfall,
)
from atplanner.locate.solvers.covering import Covering
from atplanner.locate.solvers.nearest import assign
from atplanner.locate.solvers.p_median import PMedian, greedy, improve
from atplanner.solving.arrays import PROOF_GAP, Flags, Floats
from atplanner.solving.budget import Budget

Cheapest = Callable[[Study, Budget, Siting | None], Siting | None]
"""Seeks a study's least cost, from a siting that keeps its rules, if one is known."""
AIM_SHARE = 0.7
"""Of the time. The rest is kept for the cost."""
LARGE = 10_000
"""Service points × groups."""


def pursue_aim(
    study: Study, budget: Budget, cheapest: Cheapest, shortcuts: bool = True
) -> Siting | None:
    """With `shortcuts`, the covering models answer where they can."""
    if study.aim == COST:
        return cheapest(study, budget, None)
    search = AimSearch(study, cheapest, shortcuts)
    search.run(budget.quiet().share(AIM_SHARE))
    if search.best is None:
        search.offer(cheapest(study, budget.quiet(), None))
    if search.best is None:
        return None
    held = holding(study, search.best)
    siting = cheapest(held, budget, search.best) or search.best
    if not siting.optimal and siting.cost > search.best.cost:
        siting = replace(search.best, bound=siting.bound)
    is_best = shortfall(study, siting) <= search.bound + _tolerance(study)
    aim_bound = shortfall(study, siting) if is_best else search.bound
    return replace(siting, optimal=siting.optimal and is_best, aim_bound=aim_bound)


def holding(study: Study, siting: Siting) -> Study:
    """Return the study of those sitings that are at least as good at the aim as this one."""
    missed = shortfall(study, siting)
    if study.aim != COVERAGE:
        return replace(study, maximum_km=min(study.maximum_km, missed))
    if not missed:
        return replace(study, maximum_km=min(study.maximum_km, study.coverage_km))
    return replace(study, most_uncovered=missed)


def _tolerance(study: Study) -> float:
    return 2 * PROOF_GAP * float(study.amount.sum()) if study.aim == COVERAGE else 2 * SLACK


def _costless(study: Study) -> Study:
    return replace(study, fixed_cost=0 * study.fixed_cost, cost_per_km=0.0)


def _measured_by(study: Study, km: Floats) -> Study:
    """Return the study with the same rules, in which these distances are all that costs."""
    allowed = np.isfinite(study.km) & (study.km <= study.maximum_km + SLACK)
    free = replace(_costless(study), supply_km=scaled(study.supply_km, 0.0))
    return replace(free, km=np.where(allowed, km, np.inf), cost_per_km=1.0, maximum_km=math.inf)


class AimSearch:
    """Leaves the siting with the least `shortfall` found, and a bound on any siting's."""

    def __init__(self, study: Study, cheapest: Cheapest, shortcuts: bool) -> None:
        self.study, self.cheapest, self.shortcuts = study, cheapest, shortcuts
        self.best: Siting | None = None
        km = np.where(np.isfinite(study.by_group(study.access_km)), study.group_km, np.inf)
        self.km, self.bound = km, 0.0

    @property
    def value(self) -> float:
        return math.inf if self.best is None else shortfall(self.study, self.best)

    def run(self, budget: Budget) -> None:
        if not np.isfinite(self.km).any(axis=0).all():
            raise Impossible
        (self._cover if self.study.aim == COVERAGE else self._centre)(budget)

    def offer(self, siting: Siting | None) -> None:
        study = self.study
        if siting and keeps_limits(study, siting) and shortfall(study, siting) < self.value:
            self.best = repriced(study, siting)

    def _try(self, opened: Flags | None) -> None:
        """Send everyone to the nearest of these sites."""
        if opened is not None:
            self.offer(assign(replace(self.study, supply_factor=0.0), opened))

    def _for_shortcuts(self, budget: Budget) -> Budget:
        return budget.share(0.3 if self.study.has_capacities else 0.9)

    def _cover(self, budget: Budget) -> None:
        study, is_far = self.study, self.study.km > self.study.coverage_km + SLACK
        if self.shortcuts:
            covering = Covering(study)
            covering.count_uncovered()
            opened, bound = covering.solve(self._for_shortcuts(budget))
            if bound == math.inf:
                raise Impossible
            self._try(opened)
            self.bound = max(self.bound, bound)
        if self._needs_guiding():
            km = study.km / self.km[np.isfinite(self.km)].mean()
            self._guide(is_far + 0.1 * km, budget.share(0.7))
        if self.value > self.bound + _tolerance(study):
            siting = self.cheapest(_measured_by(study, np.where(is_far, 1.0, 0.0)), budget, None)
            self.offer(siting)
            self.bound = max(self.bound, (siting and siting.bound) or 0.0)

    def _centre(self, budget: Budget) -> None:
        self.bound = max(self.bound, float(self.km.min(axis=0).max()))
        if self.shortcuts:
            self._try_steep_costs(budget.share(0.2))
            self._bisect(self._covers, self._for_shortcuts(budget))
        for power in (2, 5, 9):
            if self._needs_guiding():
                top = min(self.value, 2 * self.bound) or 1.0
                weight = np.maximum(self.study.demand.sum(axis=1), SLACK)
                self._guide(np.minimum(self.study.km / top, 2) ** power / weight, budget.share(0.3))
        self._bisect(self._serves, budget)

    def _needs_guiding(self) -> bool:
        is_open = self.value > self.bound + _tolerance(self.study)
        return self.shortcuts and is_open and self.km.size > LARGE and self.study.has_capacities

    def _guide(self, km: Floats, budget: Budget) -> None:
        """Costs that are all 0 or 1 give a search under capacities no lead. These do."""
        self.offer(self.cheapest(_measured_by(self.study, km), budget, None))

    def _try_steep_costs(self, budget: Budget) -> None:
        """A sum of ever higher powers of the distances comes to depend on the greatest alone."""
        study, points = self.study, np.flatnonzero(self.study.may_open[: self.study.points])
        km, chosen = self.km[points] / max(self.bound, SLACK), None
        for power in () if study.two_levels or not study.counts[0] else (2, 6, 14):
            top = float(
                km[np.isfinite(km)].max() if chosen is None else km[chosen].min(axis=0).max()
            )
            if budget.spent() or not 0 < top < math.inf:
                return
            cost = np.where(np.isfinite(km), np.minimum(km / top, 1.5) ** power, np.inf)
            problem = PMedian.of(
                cost, np.zeros(len(points)), study.must_open[points], study.counts[0]
            )
            chosen = improve(problem, greedy(problem) if chosen is None else chosen, budget)
            self._try(np.isin(np.arange(study.points), points[chosen]))

    def _bisect(self, reach: Callable[[Study, Budget], float], budget: Budget) -> None:
        """`reach` returns a distance that can be kept, or infinity if it ran out of time.

        A distance that stays undecided is passed over, which leaves the bound where it is.
        """
        radii, low, high = np.unique(self.km[np.isfinite(self.km)]), self.bound, self.value
        while not budget.spent():
            left = radii[(radii >= low) & (radii < min(high, self.value))]
            if not len(left):
                break
            is_first = math.isinf(high) and low == self.bound and reach == self._serves
            radius = float(left[-1 if is_first else (len(left) - 1) // 2])
            above = float(radii[radii > radius].min(initial=math.inf))
            try:
                part = budget if is_first or len(left) == 1 else budget.share(0.4)
                kept = reach(replace(self.study, maximum_km=radius), part)
            except Impossible:
                self.bound, kept = above, math.inf
            low, high = (above, high) if math.isinf(kept) else (low, min(kept, radius))
        if math.isinf(self.bound):
            raise Impossible

    def _covers(self, within: Study, budget: Budget) -> float:
        opened, bound = Covering(within).solve(budget)
        if bound == math.inf:
            raise Impossible
        self._try(opened)
        return math.inf if opened is None else within.maximum_km

    def _serves(self, within: Study, budget: Budget) -> float:
        siting = self.cheapest(_costless(within), budget, None)
        self.offer(siting)
        return math.inf if siting is None else shortfall(within, siting)
