"""The `auto` method: the Lagrangian tree where no capacity binds, and HiGHS for the rest.

Dropping the capacities only widens the choice, so that bound holds for the real study too.
"""

from __future__ import annotations

import math
from dataclasses import replace

from atplanner.locate.model.problem import SLACK, Impossible, Siting, Study, loads
from atplanner.locate.solvers.neighbourhoods import NeighbourhoodSearch
from atplanner.locate.solvers.params import TUNED, Params
from atplanner.locate.solvers.reduced_mip import Model, all_links, size_of
from atplanner.locate.solvers.uncapacitated import Uncapacitated
from atplanner.solving.arrays import PROOF_GAP
from atplanner.solving.budget import Budget, Progress


def choose_sites(
    study: Study, budget: Budget, seed: int = 0, params: Params = TUNED
) -> Siting | None:
    """Return the best siting found, with a proof or a bound. None: time ran out before any."""
    for level, count in study.levels:
        least, most = int(study.must_open[level].sum()), int(study.may_open[level].sum())
        if not max(1, least) <= (count or most) <= most:
            raise Impossible
    solve = _Solve(study, budget, params)
    restricted = study.keep[1] or (study.capacity < study.amount.sum()).any()
    solve.relaxed.solve(budget.share(0.25) if restricted else budget)
    links = all_links(study)
    size = size_of(study, links)
    if not solve.proven and size <= params.quick_variables:
        solve.exactly(budget.share(0.1).limited(2))
    if not solve.proven and (restricted or not solve.best):
        search = NeighbourhoodSearch(study, seed, params)
        hint = solve.relaxed.best.open.copy() if solve.relaxed.best else study.must_open.copy()
        hint[list(study.keep[0])] = True
        solve.offer(solve.best or search.first(hint, budget.share(0.6)))
        share = (
            0.15 if size <= params.quick_variables else 0.6 if size <= params.most_variables else 1
        )
        if solve.best:
            search.improve(solve.best, budget.share(share), solve.offer)
    if not solve.proven and size <= params.most_variables:
        solve.exactly(budget)
    if solve.best is None:
        return None
    bound = solve.best.cost if solve.proven else solve.bound
    return replace(solve.best, bound=bound, optimal=solve.proven)


class _Solve:
    def __init__(self, study: Study, budget: Budget, params: Params) -> None:
        self.study, self.budget = study, budget
        self.relaxed = Uncapacitated(replace(study, keep=((), 0)), self.offer, params)
        self.best: Siting | None = None
        self.exact_bound = 0.0

    @property
    def bound(self) -> float:
        return max(self.relaxed.bound, self.exact_bound)

    @property
    def proven(self) -> bool:
        return self.best is not None and self.bound >= self.best.cost * (1 - 2 * PROOF_GAP) - 1e-9

    def offer(self, siting: Siting | None) -> None:
        study = self.study
        if (
            siting
            and (self.best is None or siting.cost < self.best.cost)
            and (loads(study, siting) <= study.capacity + SLACK).all()
            and siting.open[list(study.keep[0])].sum() >= study.keep[1]
        ):
            self.best = siting
            self.budget.report(Progress(siting.cost, self.bound or None))

    def exactly(self, budget: Budget) -> None:
        if budget.spent():
            return
        model = Model(self.study, all_links(self.study))
        model.program.on_improvement(lambda values: self.offer(model.read(values)))
        siting, bound = model.solve(budget, self.best)
        self.offer(siting)
        if bound < math.inf:
            self.exact_bound = max(self.exact_bound, bound)
        elif self.best is None:
            raise Impossible
