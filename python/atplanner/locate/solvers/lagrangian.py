"""Branch and bound on sites, with the Lagrangian relaxation of the assignment rows (Beasley 1993).

With a multiplier λ[j] on customer j, site i is worth fixed[i] + Σ min(0, cost[i, j] − λ[j]).
Σ λ plus the least total worth of an allowed choice is a lower bound, whatever the multipliers.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from atplanner.locate.solvers.p_median import PMedian, improve
from atplanner.locate.solvers.params import Params
from atplanner.locate.solvers.volume import Ascent, Relaxed
from atplanner.solving.arrays import Flags, Floats, Ints
from atplanner.solving.budget import Budget


@dataclass(frozen=True, eq=False)
class Node:
    sites: Ints
    """Those that may still open."""
    forced: Flags
    multipliers: Floats
    bound: float


def _penalties(best: Relaxed, forced: Flags, count: int | None) -> tuple[Floats, Floats]:
    """Return by how much the bound rises if each site must open, and if it must close."""
    worth, chosen = best.worth, best.chosen
    dearest = worth[chosen & ~forced].max(initial=-np.inf) if count else 0.0
    next_best = worth[~chosen].min(initial=np.inf) if count else 0.0
    opening = np.where(chosen, 0, worth - dearest)
    return opening, np.where(forced, np.inf, np.where(chosen, next_best - worth, 0))


class LagrangianTree:
    def __init__(
        self,
        problem: PMedian,
        to_beat: float,
        multipliers: Floats,
        found: Callable[[Ints], None],
        params: Params,
    ) -> None:
        """`found` hears each choice that costs less than `to_beat` and those before it."""
        self.problem, self.value, self.found = problem, to_beat, found
        self.stack = [Node(np.arange(len(problem.cost)), problem.forced, multipliers, 0.0)]
        self.multipliers, self.explored, self.params = multipliers, 0, params

    @property
    def cutoff(self) -> float:
        if self.problem.whole:
            return math.ceil(self.value - 1e-6) - 1 + 1e-6
        return self.value * (1 - self.params.proof_gap) - 1e-9

    @property
    def bound(self) -> float:
        return min([self.value, *(node.bound for node in self.stack)])

    def link_bounds(self) -> Floats:
        """By site and customer: a bound on every choice in which the one serves the other."""
        problem = self.problem
        root = Node(np.arange(len(problem.cost)), problem.forced, self.multipliers, 0.0)
        relaxed = self._ascend(root, 0, 0.0, Budget())[0]
        opening = _penalties(relaxed, problem.forced, problem.count)[0]
        return relaxed.bound + opening[:, None] + np.maximum(problem.cost - relaxed.multipliers, 0)

    def offer(self, chosen: Ints) -> None:
        if (value := self.problem.value(chosen)) < self.value:
            self.value = value
            self.found(chosen)

    def search(self, budget: Budget, nodes: float = math.inf) -> None:
        while self.stack and self.explored < nodes and not budget.spent():
            node = self.stack.pop()
            self.explored += 1
            if node.bound <= self.cutoff:
                self._explore(node, budget)

    def _explore(self, node: Node, budget: Budget) -> None:
        """Raise the bound and fix sites in turn, for as long as that helps. Then split."""
        count, is_root, step = self.problem.count, self.explored == 1, 0.5
        for round_ in range(self.params.root_rounds if is_root else 3):
            if not (len(node.sites) and node.forced.sum() <= (count or np.inf)) or len(
                node.sites
            ) < (count or 0):
                return None
            if node.forced.all() or node.forced.sum() == count or len(node.sites) == count:
                return self.offer(node.sites[node.forced | (len(node.sites) == count)])
            before = node.bound
            best, share, step = self._ascend(
                node, self.params.root_steps if is_root else self.params.node_steps, step, budget
            )
            self.multipliers = best.multipliers if is_root else self.multipliers
            if best.bound > self.cutoff:
                return None
            if best.chosen.any():
                self._try(node, best, share, budget, polish=is_root or self.explored % 32 == 0)
            opening, closing = _penalties(best, node.forced, count)
            room = self.cutoff - best.bound
            if room < 0:
                return None
            alive = opening <= room
            forced, share = (closing > room)[alive], share[alive]
            node = Node(node.sites[alive], forced, best.multipliers, max(before, best.bound))
            if budget.spent():
                return self.stack.append(node)
            if node.bound - before < (0.02 if is_root else 0.5) * room and round_ >= 2 * is_root:
                break
        if node.forced.all():
            return self.stack.append(node)
        pick = int(np.where(node.forced, -1, np.minimum(share, 1.3 - share)).argmax())
        is_pick = np.arange(len(node.sites)) == pick
        self.stack.append(replace(node, sites=node.sites[~is_pick], forced=node.forced[~is_pick]))
        return self.stack.append(replace(node, forced=node.forced | is_pick))

    def _try(self, node: Node, best: Relaxed, share: Floats, budget: Budget, polish: bool) -> None:
        often = np.argsort(-share - node.forced)[: best.chosen.sum()]
        start = min(node.sites[best.chosen], node.sites[often], key=self.problem.value)
        self.offer(improve(self.problem, start, budget) if polish else start)

    def _ascend(
        self, node: Node, steps: int, step: float, budget: Budget
    ) -> tuple[Relaxed, Floats, float]:
        """Also return how often each site was chosen, and the step size."""
        cost, fixed = self.problem.cost[node.sites], self.problem.fixed[node.sites]
        count, scratch = self.problem.count, np.empty(cost.shape)
        ceiling, ones = cost[node.forced].min(axis=0, initial=np.inf), np.ones(cost.shape[1])
        first = np.where(node.forced, -np.inf, 0.0)

        def relax(multipliers: Floats) -> tuple[Relaxed, Floats]:
            multipliers = np.minimum(multipliers, ceiling)
            total = multipliers.sum()
            worth = np.minimum(cost, multipliers, out=scratch) @ ones + (fixed - total)
            chosen = node.forced | (worth < 0 if count is None else False)
            if count is not None:
                chosen[np.argpartition(worth + first, count - 1)[:count]] = True
            unserved = ones - np.count_nonzero(cost[chosen] < multipliers, axis=0)
            # A multiplier never gains from rising above the cost at a site that is sure to open.
            unserved[(multipliers >= ceiling) & (unserved > 0)] = 0
            return Relaxed(total + worth[chosen].sum(), multipliers, worth, chosen), unserved

        return Ascent(relax, self.value, self.cutoff).run(node.multipliers, steps, step, budget)
