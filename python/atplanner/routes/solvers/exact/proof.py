"""Prove a plan level by level: promised, urgent, overdue and all stops, money, and free km.

This is the ε-constraint method for a lexicographic objective. A bound for one level holds for every
plan that is no worse on the levels before it, so a tree stays valid when the incumbent improves.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property

from atplanner.routes.solvers.arcs.branch_and_cut import BranchAndCut
from atplanner.routes.solvers.bounds.held_karp import held_karp_bound
from atplanner.routes.solvers.bounds.radial import radial_bound, radial_charges
from atplanner.routes.solvers.columns import Columns
from atplanner.routes.solvers.exact.branch_and_price import BranchAndPrice
from atplanner.routes.solvers.objective import Constraint, Incumbent, Objective, held_at
from atplanner.routes.solvers.pool import Pool
from atplanner.solving.arrays import Floats
from atplanner.solving.budget import Budget


class Proof:
    """Each level is minimised among the plans that match the incumbent on the levels before it."""

    def __init__(self, best: Incumbent, pool: Pool) -> None:
        self.overtime: Budget | None = None
        """An enumeration that has begun may run on until this ends: one cut short is wasted."""
        self.best, self.ranking, self.pool = best, best.ranking, pool
        self.routes: Columns | None = None
        """Every feasible route, if they could be enumerated."""
        self.trees: list[BranchAndPrice] = []
        self.rough = 0.0
        """A bound on the cost of serving every stop."""
        self.arcs: BranchAndCut | None = None
        """It bounds that too."""
        self.is_relaxed = False
        """The cost is to be bounded over ng-routes."""
        self.raised: Callable[[], None] = lambda: None
        self.slack = [0.0] * len(self.ranking.counts)
        """By how much each count of a rival plan may exceed the incumbent's."""

    def settle_counts(self, budget: Budget, stepped: Callable[[], None]) -> None:
        for level in self.ranking.counts:
            last = level is self.ranking.counts[-1]
            self._minimise(level, budget if last else budget.share(0.5), stepped)

    def lower_cost(self, budget: Budget, stepped: Callable[[], None], pricing_only: bool) -> None:
        """Pricing gives most of the bound. What follows it pays only where the gap is small."""
        for level in self.ranking.levels[len(self.ranking.counts) :]:
            self._minimise(level, budget, stepped, pricing_only)
            if not self._proven(level):
                return

    def _minimise(
        self,
        level: Objective,
        budget: Budget,
        stepped: Callable[[], None],
        pricing_only: bool = False,
    ) -> None:
        while not budget.spent() and not self._proven(level):
            constraints = self._constraints(level)
            tree = next((t for t in self._trees(level)[::-1] if t.constraints == constraints), None)
            if self.is_relaxed and level is self.ranking.money and type(tree) is BranchAndPrice:
                tree = None if self.serves_all() else tree  # compiling has ended meanwhile
            if tree is None:
                tree = self._new_tree(level, constraints, budget)
                tree.raised = self.raised
                self.trees.append(tree)
            if (pricing_only and tree.priced()) or not tree.step(budget, self.overtime):
                return
            stepped()

    def _new_tree(
        self, level: Objective, constraints: list[Constraint], budget: Budget
    ) -> BranchAndPrice:
        if not (
            self.arcs and self.is_relaxed and level is self.ranking.money and self.serves_all()
        ):
            return BranchAndPrice(self.best, level, constraints, self.routes, self.pool)
        from atplanner.routes.solvers.exact.long_routes import LongRoutes

        lessons = self.arcs.lessons(budget)
        return LongRoutes(self.best, constraints, self.pool, self.arcs.graph, lessons)

    def serves_all(self) -> bool:
        """Tell whether every rival postpones nothing, and the routes are too many to list."""
        return self._is_rough() and self._constraints(self.ranking.money)[-1].upper < 0.5

    def cut_arcs(self, budget: Budget, stepped: Callable[[], None], days_only: bool) -> None:
        self.arcs = self.arcs or BranchAndCut(self.best, seen=self.pool)
        self.arcs.raised = self.raised
        while not (days_only and self.arcs.is_at_legs()) and self.arcs.step(budget):
            stepped()

    def is_day_at_stake(self) -> bool:
        """Tell whether the bound rests on plans with one day fewer than the incumbent's."""
        money, share = self.ranking.money, self.best.net.params.phases.day_gap
        gap = self.best.value(money) - self.least(money)
        is_wide = gap > max(0.5 * money.fixed.min(), share * self.best.value(money))
        is_fewer = self.arcs and self.arcs.weakest_days() < len(self.best.routes) - 0.99
        return bool(is_wide and is_fewer and money.fixed.min() and self.serves_all())

    def needs_days(self, fewest: int) -> None:
        """No plan serves every stop in fewer, so the trees on money begin anew from there."""
        self.rough = max(self.rough, self.arcs.bound if self.arcs else 0.0)
        self.trees = [tree for tree in self.trees if tree.objective is not self.ranking.money]
        self.arcs = BranchAndCut(self.best, fewest, self.pool)

    def _constraints(self, level: Objective) -> list[Constraint]:
        earlier = self.ranking.levels[: self.ranking.levels.index(level)]
        slack = [*self.slack, 0.0]
        return [held_at(one, self.best.value(one) + slack[at]) for at, one in enumerate(earlier)]

    def _trees(self, level: Objective) -> list[BranchAndPrice]:
        """Return the trees whose bounds hold for every rival."""
        constraints = self._constraints(level)
        return [
            t for t in self.trees if t.objective is level and _covers(t.constraints, constraints)
        ]

    def least(self, level: Objective) -> float:
        """Return a value that no rival goes below."""
        bounds = [tree.bound for tree in self._trees(level)]
        if level is self.ranking.money and self._is_rough():
            postponed = round(self._constraints(level)[-1].upper)
            bounds += [radial_bound(self.radial, postponed), 0.0 if postponed else self.rough]
            bounds += [self.arcs.bound] if self.arcs and not postponed else []
        return max(bounds, default=0.0)

    def _is_rough(self) -> bool:
        return self.routes is None and self.best.net.week.penalty is None

    def is_bound_weak(self) -> bool:
        """Tell whether a rough bound on serving every stop might beat what there is."""
        best, money, gap = self.best, self.ranking.money, self.best.net.params.bounds.weak_gap
        is_weak = self._is_rough() and self.least(money) < (1 - gap) * best.value(money)
        is_priced = any(tree.priced() for tree in self._trees(money))
        return is_weak and not (is_priced or best.value(self.ranking.postponed))

    def is_pricing_owed(self) -> bool:
        """Tell whether the gap is wide because pricing was cut short."""
        money, gap = self.ranking.money, self.best.net.params.phases.owed_gap
        is_wide = self.least(money) < (1 - gap) * self.best.value(money)
        return is_wide and not all(tree.priced() for tree in self._trees(money))

    def bound_by_q_routes(self, budget: Budget) -> None:
        from atplanner.routes.solvers.bounds.q_routes import q_route_bound

        self.rough = max(self.rough, q_route_bound(self.best.net, budget))

    def bound_by_held_karp(self, budget: Budget) -> None:
        net = self.best.net
        is_long = net.size >= net.params.bounds.long_route_stops * len(self.best.routes)
        if is_long and not self.arcs and self.is_bound_weak():
            self.rough = max(self.rough, held_karp_bound(net, budget))

    @cached_property
    def radial(self) -> Floats:
        return radial_charges(self.best.net)

    def are_arcs_ahead(self) -> bool:
        """Tell whether the tree on arcs has the better prospects."""
        if not (self.arcs and self.serves_all()):
            return False
        money, ours = self.ranking.money, self.arcs.bound
        others = max((tree.bound for tree in self._trees(money)), default=0.0)
        return others < ours + 0.1 * (self.best.value(money) - ours)

    def _proven(self, level: Objective) -> bool:
        return self.least(level) >= level.to_beat(self.best.value(level))

    def complete(self) -> bool:
        return all(map(self._proven, self.ranking.levels))

    def doubt(self, level: int) -> float:
        """Return by how much a count might still fall."""
        count = self.ranking.counts[level]
        return self.best.value(count) - self.least(count)

    def bound(self) -> float:
        """Return this component's part of a bound on the cost. The parts add up."""
        ranking, penalty = self.ranking, self.best.net.week.penalty or 0.0
        # Money includes penalties: take off the most that a rival plan can pay.
        normal = self.best.value(ranking.postponed) - self.least(ranking.urgent)
        return self.least(ranking.money) - penalty * normal


def _covers(wide: Sequence[Constraint], narrow: Sequence[Constraint]) -> bool:
    pairs = zip(wide, narrow, strict=True)
    return all(other.upper <= one.upper * (1 + 1e-9) + 1e-9 for one, other in pairs)
