"""Solve a study as if sites had no capacities. That bounds the real one, and often answers it.

Once the warehouses are chosen, what is left is a p-median problem with fixed costs. So the least
bound over all sets of warehouses holds for the study.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Iterator

import numpy as np

from atplanner.locate.model.problem import Siting, Study, scaled
from atplanner.locate.solvers.lagrangian import LagrangianTree
from atplanner.locate.solvers.nearest import assign, unit_km
from atplanner.locate.solvers.p_median import PMedian, greedy, improve
from atplanner.locate.solvers.params import Params
from atplanner.locate.solvers.reduced_mip import Model, all_links, size_of
from atplanner.solving.arrays import Flags, Floats, Ints
from atplanner.solving.budget import Budget


class Uncapacitated:
    def __init__(self, study: Study, found: Callable[[Siting], None], params: Params) -> None:
        self.study, self.found, self.params = study, found, params
        self.points = np.flatnonzero(study.may_open[: study.points])
        self.best: Siting | None = None
        self.bound = 0.0
        self.multipliers: Floats | None = None

    def solve(self, budget: Budget, start: Siting | None = None) -> None:
        """Leave `best` and `bound`. `best` stays None if no quick search finds any siting."""
        if start:
            self._offer(start.open)
        self._alternate(budget)
        if self.best is None:
            return
        study = self.study
        sets = list(itertools.islice(self._warehouse_sets(), self.params.warehouse_sets + 1))
        if len(sets) > 1:
            # With every warehouse open for free, the service points alone give a first bound.
            fixed = self.least_warehouse_cost()
            self.bound = fixed + self._search(study.may_open, fixed, budget.share(0.3), nodes=1)
        if len(sets) <= self.params.warehouse_sets:
            near = self.best.open.copy()
            near[study.points :] = False
            sets.sort(key=lambda hubs: s.cost if (s := assign(study, near | hubs)) else math.inf)
            bounds = []
            for hubs in itertools.takewhile(lambda _hubs: not budget.spent(), sets):
                fixed = float(study.fixed_cost[hubs].sum())
                bounds.append(fixed + self._search(hubs, fixed, budget))
            self.bound = max(self.bound, min(bounds)) if len(bounds) == len(sets) else self.bound

    def _offer(self, opened: Flags) -> None:
        siting = assign(self.study, opened)
        if siting and (self.best is None or siting.cost < self.best.cost):
            self.best = siting
            self.found(siting)

    def _medians(self, hubs: Flags) -> PMedian:
        study, points = self.study, self.points
        cost = scaled(unit_km(study, hubs, points), study.cost_per_km)
        return PMedian.of(cost, study.fixed_cost[points], study.must_open[points], study.counts[0])

    def _with(self, hubs: Flags, chosen: Ints) -> Flags:
        opened = hubs.copy()
        opened[: self.study.points] = False
        opened[self.points[chosen]] = True
        return opened

    def _alternate(self, budget: Budget) -> None:
        """Choose service points for the warehouses, then warehouses for the service points."""
        study, opened, chosen = self.study, self.study.may_open, None
        for _ in range(4 if study.two_levels else 1):
            problem = self._medians(opened)
            chosen = improve(problem, greedy(problem) if chosen is None else chosen, budget)
            opened = self._with(opened, chosen)
            if study.two_levels and (siting := assign(study, opened)):
                hubs = study.points + np.flatnonzero(study.may_open[study.points :])
                km = study.feed_km[hubs - study.points][:, siting.site, study.service]
                cost = scaled(km, study.cost_per_km * study.amount)
                upper = PMedian.of(
                    cost, study.fixed_cost[hubs], study.must_open[hubs], study.counts[1]
                )
                opened[study.points :] = False
                opened[hubs[improve(upper, greedy(upper), budget)]] = True
            self._offer(opened)

    def _warehouse_sets(self) -> Iterator[Flags]:
        study, is_hub = self.study, np.arange(len(self.study.may_open)) >= self.study.points
        forced = study.must_open & is_hub
        free = np.flatnonzero(study.may_open & ~study.must_open & is_hub)
        count = study.counts[1] if study.two_levels else 0
        sizes = (
            range(not forced.any(), len(free) + 1) if count is None else [count - int(forced.sum())]
        )
        for more in (more for size in sizes for more in itertools.combinations(free, size)):
            yield forced | np.isin(np.arange(len(forced)), more)

    def least_warehouse_cost(self) -> float:
        if not self.study.two_levels:
            return 0.0
        study, (hubs, count) = self.study, self.study.levels[1]
        fixed, forced = study.fixed_cost[hubs], study.must_open[hubs]
        others = np.sort(fixed[study.may_open[hubs] & ~forced])
        return float(fixed[forced].sum() + others[: max(0, (count or 1) - forced.sum())].sum())

    def _search(self, hubs: Flags, fixed: float, budget: Budget, nodes: float = math.inf) -> float:
        """Seek the best service points for these warehouses, and return a bound on their cost."""
        assert self.best
        problem, is_real = self._medians(hubs), nodes == math.inf
        if self.multipliers is None:
            self.multipliers = problem.cost[self.best.open[self.points]].min(axis=0)

        def found(chosen: Ints) -> None:
            if is_real:
                self._offer(self._with(hubs, chosen))

        tree = LagrangianTree(problem, self.best.cost - fixed, self.multipliers, found, self.params)
        tree.search(budget, min(nodes, self.params.nodes_before_highs))
        self.multipliers = tree.multipliers
        self.bound = self.bound if self.study.two_levels else tree.bound
        if is_real and tree.stack and not self.study.two_levels:
            links = self._links_left(problem, tree)
            if links.sum() <= self.params.highs_links_per_customer * links.shape[1]:
                return max(tree.bound, self._finish_in_highs(links, budget))
        tree.search(budget, nodes)
        return tree.bound

    def _links_left(self, problem: PMedian, tree: LagrangianTree) -> Flags:
        """Return the links that a better siting may use, with those of the best one."""
        assert self.best
        study, links = self.study, np.zeros_like(all_links(self.study))
        links[self.points] = tree.link_bounds() <= tree.cutoff
        links[self.points] &= problem.cost < problem.forbidden
        links[self.best.site, study.group] = True
        return links

    def _finish_in_highs(self, links: Flags, budget: Budget) -> float:
        if size_of(self.study, links) > self.params.most_variables:
            return 0.0
        model = Model(self.study, links, self.params.proof_gap)
        model.program.on_improvement(lambda values: self._offer(values[model.y] > 0.5))
        siting, bound = model.solve(budget, self.best)
        if siting:
            self._offer(siting.open)
        return bound
