"""Every rule as one integer programme for HiGHS, over the links that are still in question.

y[s] site s opens;  x[i, g] group g uses service point i;  w[k, i, n] need n comes from k via i

minimise    Σ fixed × y + Σ access × x + Σ supply × w
subject to  Σ_i x[i, g] = 1,  x[i, g] ≤ y[i],  Σ_k w[k, i, n] = x[i, group of n],
            Σ_i w[k, i, n] ≤ y[k],  load ≤ capacity × y,  the numbers of open sites,
            and Σ demand × x over the near links ≥ the coverage that is held

It is the formulation of ReVelle and Swain (1970), with capacities and a second level. Its bound
holds for the study only if no link that a better siting could use has been left out.
"""

from __future__ import annotations

import math

import numpy as np

from atplanner.locate.model.problem import SLACK, Siting, Study, make_siting
from atplanner.locate.solvers.nearest import assign
from atplanner.solving.arrays import PROOF_GAP, Flags, Floats, Ints
from atplanner.solving.budget import Budget
from atplanner.solving.highs import Program


def size_of(study: Study, links: Flags) -> int:
    hubs = int(study.may_open[study.points :].sum())
    return int(links.sum() + hubs * links.sum(axis=0)[study.group].sum())


def all_links(study: Study) -> Flags:
    """By service point and group: whether the one may serve the other."""
    fits = study.by_group(study.amount) <= study.capacity[: study.points, None] + 1e-7
    return np.asarray(np.isfinite(study.by_group(study.access_km)) & fits)


def add_sites(program: Program, study: Study, cost: Floats) -> Ints:
    """Add y, with the rules that concern nothing else."""
    y = program.add_columns(cost, lower=study.must_open, upper=study.may_open, integer=True)
    demand = study.amount.sum()
    for level, count in study.levels:
        program.add_rows(1, count or 1, count or math.inf, (0, y[level], 1))
        if (study.capacity[level] < demand).any():  # implied, but HiGHS can round it
            room = np.minimum(study.capacity[level], demand)
            program.add_rows(1, demand - 1e-7, math.inf, (0, y[level], room))
    program.add_rows(1, study.keep[1], math.inf, (0, y[list(study.keep[0])], 1))
    return y


class Model:
    def __init__(self, study: Study, links: Flags, gap: float = PROOF_GAP) -> None:
        self.study, self.program = study, Program(mip_feasibility_tolerance=1e-8)
        self.program.set(mip_rel_gap=gap)
        self.limited = study.capacity < study.amount.sum()
        # With two levels, a need's cheapest way may not be the one that covers it.
        self.is_whole = self.limited.any() or (study.two_levels and study.most_uncovered < math.inf)
        self.y = add_sites(self.program, study, study.fixed_cost)
        room = np.where(self.limited, study.capacity, 0.0)
        self.room = self.program.add_rows(len(room), -math.inf, 0, (self.y, self.y, -room))
        self.point, self.group = np.nonzero(links)
        self._add_access(links.shape[1])
        if study.two_levels:
            self._add_supply(links)

    def _carry(self, cost: Floats, site: Ints, amount: Floats, whole: bool) -> Ints:
        load = np.arange(len(cost)), self.room[site], amount * self.limited[site]
        return self.program.add_columns(cost, load, upper=1, integer=whole)

    def _add_access(self, groups: int) -> None:
        study, point, group = self.study, self.point, self.group
        weighted = study.by_group(study.access_km * study.amount)[point, group]
        amount = study.by_group(study.amount)[group]
        self.x = self._carry(study.cost_per_km * weighted, point, amount, bool(self.is_whole))
        each = np.arange(len(point))
        self.program.add_rows(groups, 1, 1, (group, self.x, 1))
        self.program.add_rows(len(each), -math.inf, 0, (each, self.x, 1), (each, self.y[point], -1))
        if study.most_uncovered < math.inf:
            near, least = (
                study.near[point, group],
                study.amount.sum() - study.most_uncovered - SLACK / 2,
            )
            self.program.add_rows(1, least, math.inf, (0, self.x[near], amount[near]))

    def _add_supply(self, links: Flags) -> None:
        study, program = self.study, self.program
        point, need = np.nonzero(links[:, study.group])
        km = study.feed_km[:, point, study.service[need]]
        hub, leg = np.nonzero(np.isfinite(km))
        self.hub, self.need = hub + study.points, need[leg]
        amount = study.amount[self.need]
        cost = study.cost_per_km * amount * km[hub, leg]
        self.w = self._carry(cost, self.hub, amount, bool(self.limited[study.points :].any()))
        x = self.x[
            np.searchsorted(
                self.point * links.shape[1] + self.group, point * links.shape[1] + study.group[need]
            )
        ]
        program.add_rows(len(x), 0, 0, (leg, self.w, 1), (np.arange(len(x)), x, -1))
        pairs, row = np.unique(self.hub * len(study.amount) + self.need, return_inverse=True)
        opened = np.arange(len(pairs)), self.y[pairs // len(study.amount)], -1
        program.add_rows(len(pairs), -math.inf, 0, (row, self.w, 1), opened)

    def trust_the_cutoff(self) -> None:
        """Where a better siting is unlikely, looking for one only delays the proof."""
        self.program.set(mip_allow_restart=False, mip_pscost_minreliable=2)
        for heuristic in ("rins", "rens", "root_reduced_cost", "feasibility_jump"):
            self.program.set(**{f"mip_heuristic_run_{heuristic}": False})

    def solve(
        self, budget: Budget, start: Siting | None = None, cutoff: float = math.inf
    ) -> tuple[Siting | None, float]:
        """Return the best siting found, and a bound over these links: infinite if there is none."""
        if start is not None:
            site = np.zeros(self.study.group[-1] + 1, dtype=int)
            site[self.study.group] = start.site
            values = np.append(start.open, site[self.group] == self.point)
            self.program.suggest(np.append(self.y, self.x), values)
        outcome = self.program.solve_mip(budget, cutoff)
        return None if outcome.values is None else self.read(outcome.values), outcome.bound

    def read(self, values: Floats) -> Siting | None:
        study, opened = self.study, values[self.y] > 0.5
        if not self.is_whole:
            return assign(study, opened)
        used = values[self.x] > 0.5
        site = self.point[used][np.argsort(self.group[used])][study.group]
        if not study.two_levels:
            return make_siting(study, opened, site)
        if not self.limited[study.points :].any():
            return assign(study, opened, site)
        used = values[self.w] > 0.5
        return make_siting(study, opened, site, self.hub[used][np.argsort(self.need[used])])
