"""The published models (de Armas and others, 2021), as reconstructed from the article's prose.

y[s] = 1 if site s opens. x[k, i, n] = 1 if need n goes through service point i from warehouse k.
With one level there is no k.

    minimise    Σ fixed cost × y + Σ demand × cost per km × km × x
    subject to  each need is met once, through open sites only; the numbers of open sites;
                capacities; and under `one site`, an area's needs share their service point.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import pulp
from pulp import lpSum

from atplanner.locate.model.problem import SLACK, Impossible, Siting, Study, make_siting
from atplanner.locate.solvers.aims import pursue_aim
from atplanner.solving import published
from atplanner.solving.budget import Budget, Progress

Way = tuple[tuple[int, ...], float]
"""The sites that a need passes, and its km."""


def _ways(study: Study, need: int) -> Iterator[Way]:
    for point in np.flatnonzero(np.isfinite(study.access_km[:, need])).tolist():
        km, feed = study.access_km[point, need], study.feed_km[:, point, study.service[need]]
        if not study.two_levels:
            yield (point,), km
        for hub in np.flatnonzero(np.isfinite(feed)).tolist():
            yield (point, study.points + hub), km + feed[hub]


def choose_published(study: Study, solver: str, budget: Budget) -> Siting | None:
    """Return the model's best siting, or None if the solver found none in time."""
    return pursue_aim(
        study, budget, lambda variant, part, _start: _cheapest(variant, solver, part), False
    )


def _cheapest(study: Study, solver: str, budget: Budget) -> Siting | None:
    model = _Model(study)
    for need in range(len(study.amount)):
        if budget.spent():
            return None
        model.meet(need)
    model.count_sites()
    model.keep_capacities()
    model.hold_coverage()
    problem = model.problem
    problem.setObjective(lpSum(model.costs))
    verdict = published.solve(problem, solver, budget, lambda: Progress(problem.objective.value()))
    if verdict.proven and not verdict.found:
        raise Impossible
    if not verdict.found:
        return None
    chains = np.array([max(ways, key=lambda chain: ways[chain].varValue) for ways in model.x])
    opened = np.array([(y.varValue or 0) > 0.5 for y in model.y]) | study.must_open
    siting = make_siting(study, opened, *chains.T)
    bound = siting.cost if verdict.proven else min(max(verdict.bound, 0.0), siting.cost)
    return replace(siting, bound=bound, optimal=verdict.proven)


class _Model:
    def __init__(self, study: Study) -> None:
        self.study, self.problem = study, pulp.LpProblem("sites")
        self.require = self.problem.addConstraint
        self.y = [
            self.problem.add_variable(f"y{site}", int(least), int(most), pulp.LpInteger)
            for site, (least, most) in enumerate(zip(study.must_open, study.may_open, strict=True))
        ]
        self.costs = [float(cost) * y for cost, y in zip(study.fixed_cost, self.y, strict=True)]
        self.x: list[dict[tuple[int, ...], Any]] = []
        self.through: list[dict[int, Any]] = []

    def meet(self, need: int) -> None:
        study, ways, passing = self.study, {}, defaultdict(list)
        for number, (chain, km) in enumerate(_ways(study, need)):
            x = ways[chain] = self.problem.add_variable(f"x{need}_{number}", 0, 1, pulp.LpInteger)
            self.costs.append(float(study.amount[need] * study.cost_per_km * km) * x)
            for site in chain:
                passing[site].append(x)
        if not ways:
            raise Impossible
        self.require(lpSum(ways.values()) == 1)
        self.x.append(ways)
        self.through.append({site: lpSum(xs) for site, xs in passing.items()})
        for site, used in self.through[need].items():
            self.require(used <= self.y[site])
        if need and study.group[need] == study.group[need - 1]:
            self.share_point(*self.through[-2:])

    def share_point(self, one: dict[int, Any], other: dict[int, Any]) -> None:
        for point in (site for site in sorted({*one, *other}) if site < self.study.points):
            self.require(one.get(point, 0) == other.get(point, 0))

    def count_sites(self) -> None:
        for level, count in self.study.levels:
            opened = lpSum(self.y[level])
            self.require(opened >= 1 if count is None else opened == count)
        if self.study.keep[1]:
            self.require(lpSum(self.y[site] for site in self.study.keep[0]) >= self.study.keep[1])

    def hold_coverage(self) -> None:
        study = self.study
        if study.most_uncovered < math.inf:
            far = (
                float(study.amount[need]) * x
                for need, ways in enumerate(self.x)
                for chain, x in ways.items()
                if not study.near[chain[0], study.group[need]]
            )
            self.require(lpSum(far) <= study.most_uncovered + SLACK / 2)

    def keep_capacities(self) -> None:
        amounts = self.study.amount.tolist()
        for site in np.flatnonzero(self.study.capacity < sum(amounts)).tolist():
            load = lpSum(
                a * used.get(site, 0) for a, used in zip(amounts, self.through, strict=True)
            )
            self.require(load <= float(self.study.capacity[site]) * self.y[site])
