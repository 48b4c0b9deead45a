"""The `auto` method: a Lagrangian tree, with or without capacities, and HiGHS for the rest.

Dropping the capacities only widens the choice, so that bound holds for the real study too.
"""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from atplanner.locate.model.problem import Impossible, Siting, Study, keeps_limits
from atplanner.locate.solvers.aims import pursue_aim
from atplanner.locate.solvers.capacitated import CapacitatedTree
from atplanner.locate.solvers.held_coverage import price_coverage
from atplanner.locate.solvers.neighbourhoods import NeighbourhoodSearch
from atplanner.locate.solvers.params import TUNED, Params
from atplanner.locate.solvers.reduced_mip import Model, all_links, size_of
from atplanner.locate.solvers.uncapacitated import Uncapacitated
from atplanner.solving.arrays import Flags
from atplanner.solving.budget import Budget, Progress


def choose_sites(
    study: Study, budget: Budget, seed: int = 0, params: Params = TUNED
) -> Siting | None:
    """Return the best siting found, with a proof or a bound. None: time ran out before any."""
    for level, count in study.levels:
        least, most = int(study.must_open[level].sum()), int(study.may_open[level].sum())
        if not max(1, least) <= (count or most) <= most:
            raise Impossible

    def cheapest(variant: Study, part: Budget, start: Siting | None) -> Siting | None:
        if start and variant.most_uncovered < math.inf:
            start = price_coverage(variant, start, part, closely)
            if start.optimal:
                return start
        return _Solve(variant, part, seed, params).run(start)

    def closely(variant: Study, part: Budget, start: Siting, gap: float) -> Siting | None:
        return _Solve(variant, part, seed, replace(params, proof_gap=gap)).run(start)

    return pursue_aim(study, budget, cheapest)


class _Solve:
    def __init__(self, study: Study, budget: Budget, seed: int, params: Params) -> None:
        self.study, self.budget, self.seed, self.params = study, budget, seed, params
        unlimited = np.full(len(study.capacity), math.inf)
        loose = replace(study, capacity=unlimited, keep=((), 0), most_uncovered=math.inf)
        self.relaxed = Uncapacitated(loose, self.offer, params)
        self.tree: CapacitatedTree | None = None
        self.best: Siting | None = None
        self.exact_bound = 0.0

    def run(self, start: Siting | None) -> Siting | None:
        study, budget, params = self.study, self.budget, self.params
        if not all_links(study).any(axis=0).all():
            raise Impossible
        self.offer(start)
        self.exact_bound = (start and start.bound) or 0.0
        is_plain = not study.keep[1] and math.isinf(study.most_uncovered)
        restricted = study.has_capacities or not is_plain
        self.relaxed.solve(budget.share(0.25) if restricted else budget, start)
        hint = self.relaxed.best.open.copy() if self.relaxed.best else study.must_open.copy()
        branches = is_plain and not study.two_levels
        if not self.proven and size_of(study, self._links()) <= params.quick_variables:
            self._exactly(budget.share(0.1).limited(0.5 if branches else 2))
        if not self.proven and (study.capacity[: study.points] < study.amount.sum()).any():
            hint[: study.points] = self._price_capacities()
            if branches:
                self._branch(budget.share(0.3))
        if not self.proven and (restricted or not self.best):
            self._improve(hint)
        if branches and self.tree:
            is_small = size_of(study, self._links()) <= params.quick_variables
            self._branch(budget.share(0.4 if is_small else 1))
        if not self.proven and size_of(study, self._links()) <= params.most_variables:
            self._exactly(budget)
        if self.best is None:
            return None
        bound = self.best.cost if self.proven else self.bound
        return replace(self.best, bound=bound, optimal=self.proven)

    @property
    def bound(self) -> float:
        tree = self.tree.bound if self.tree else 0.0
        return float(max(self.relaxed.bound, self.exact_bound, tree))

    @property
    def proven(self) -> bool:
        if self.best is None and self.bound == math.inf:
            raise Impossible
        closed = 1 - 2 * self.params.proof_gap
        return self.best is not None and self.bound >= self.best.cost * closed - 1e-9

    def offer(self, siting: Siting | None) -> None:
        is_better = siting and (self.best is None or siting.cost < self.best.cost)
        if siting and is_better and keeps_limits(self.study, siting):
            self.best = siting
            if self.tree:
                self.tree.value = siting.cost
            self.budget.report(Progress(siting.cost, min(self.bound, siting.cost) or None))

    def _price_capacities(self) -> Flags:
        base = self.relaxed.least_warehouse_cost()
        self.tree = CapacitatedTree(self.study, base, self.offer, self.params)
        self.tree.value = self.best.cost if self.best else math.inf
        return self.tree.raise_root(self.budget.share(0.2))

    def _branch(self, budget: Budget) -> None:
        if self.tree and not self.proven:
            self.tree.search(budget)

    def _improve(self, hint: Flags) -> None:
        budget, params = self.budget, self.params
        search = NeighbourhoodSearch(self.study, self.seed, params)
        hint[list(self.study.keep[0])] = True
        self.offer(self.best or search.first(hint, budget.share(0.6)))
        size = size_of(self.study, self._links())
        is_last = size > params.most_variables
        if self.best:
            share = 0.15 if size <= params.quick_variables else 1 if is_last else 0.6
            search.improve(self.best, budget.share(share), self.offer)

    def _links(self) -> Flags:
        """Return those that a better siting may use, with those of the best one."""
        links = self.tree.links_left() if self.tree else all_links(self.study)
        if self.best:
            links[self.best.site, self.study.group] = True
        return links

    def _exactly(self, budget: Budget) -> None:
        if budget.spent():
            return
        model = Model(self.study, self._links(), self.params.proof_gap)
        model.program.on_improvement(lambda values: self.offer(model.read(values)))
        siting, bound = model.solve(budget, self.best)
        self.offer(siting)
        if bound < math.inf or self.best is None:
            self.exact_bound = max(self.exact_bound, bound)
        if self.bound == math.inf and self.best is None:
            raise Impossible
