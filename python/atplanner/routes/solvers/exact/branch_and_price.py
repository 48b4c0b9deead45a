"""Minimise one objective, with a proof: best-first branch-cut-and-price.

Each open node carries a bound that holds for every plan in it, so the least of them is a proven
bound at any moment. A node branches first on counts (routes in all, per depot, per vehicle type),
because fixed costs make a fraction of a route the relaxation's main cheat. A plan that beats the
incumbent uses only routes whose reduced cost is within the gap, so these are enumerated (Baldacci,
Christofides and Mingozzi 2008). Cuts and branching then thin them until HiGHS can finish.
"""

from __future__ import annotations

import heapq
import itertools
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from atplanner.routes.solvers.arcs.rows import Row
from atplanner.routes.solvers.columns import Columns, Duals, cheapest
from atplanner.routes.solvers.exact.branching import branch_on_count, branch_on_pair, route_counts
from atplanner.routes.solvers.exact.column_generation import enumerate_cheap, generate_columns
from atplanner.routes.solvers.exact.cuts import violated_cuts
from atplanner.routes.solvers.exact.diving import dive_in_pool, dive_with_pricing
from atplanner.routes.solvers.exact.labelling import Enumeration
from atplanner.routes.solvers.exact.master import NO_CUTS, Master, Relaxation
from atplanner.routes.solvers.exact.sifting import Certificate, sift
from atplanner.routes.solvers.objective import Constraint, Incumbent, Objective
from atplanner.routes.solvers.pool import Pool
from atplanner.solving.arrays import Floats, Ints
from atplanner.solving.budget import Budget


@dataclass(frozen=True, eq=False)
class Node:
    bound: float
    constraints: tuple[Constraint, ...]
    start: Columns
    """Columns that make a good first LP."""
    pool: Columns | None
    """Every route that could matter here, or None if they are not enumerated."""
    cuts: Ints
    priced: tuple[float, Duals] | None = None
    """The relaxation's value and duals, once only enumeration is left to do."""
    attempt: int = 0
    depth: int = 0
    arc_cuts: tuple[Row, ...] = ()
    legs: tuple[Row, ...] = ()
    """Its branches on arcs. A pool has only the cheapest orders, so it must ignore them."""
    halves: tuple[Row, ...] = ()
    centre: Certificate | None = None


class BranchAndPrice:
    def __init__(
        self,
        best: Incumbent,
        objective: Objective,
        constraints: Sequence[Constraint],
        pool: Columns | None,
        known: Pool | None = None,
    ) -> None:
        self.net, self.best, self.objective = best.net, best, objective
        self.constraints, self.known, self.params = constraints, known, best.net.params.tree
        self.working = math.inf
        """The bound of the node that has been taken from `open`."""
        self.raised: Callable[[], None] = lambda: None
        self.counts = route_counts(self.net)
        if objective is not best.ranking.postponed:
            self.counts.append(best.ranking.postponed)
        self.open: list[tuple[float, int, Node]] = []
        self.order = itertools.count()
        self.abandoned = math.inf
        start = Columns.of(best.routes)
        if pool is None and known is not None:
            start = Columns.join([start, known.columns()[-20 * self.net.size :]])
        self.explored = self.dives = 0
        self.least_found = math.inf
        unavoidable = float(objective.per_postponed[~self.net.reachable].sum())
        self._push(Node(unavoidable, tuple(constraints), start, pool, NO_CUTS))

    @property
    def cutoff(self) -> float:
        # The incumbent's value here can rise, when it gains on an earlier level.
        self.least_found = min(self.least_found, self.best.value(self.objective))
        return self.objective.to_beat(self.least_found)

    @property
    def bound(self) -> float:
        least = min(self.abandoned, self.working, self.open[0][0] if self.open else math.inf)
        return min(least, self.least_found, self.best.value(self.objective))

    def priced(self) -> bool:
        """Tell whether pricing has done all that it can for the bound."""
        return not self.open or self.open[0][2].priced is not None

    def step(self, budget: Budget, overtime: Budget | None = None) -> bool:
        """Work on the node with the least bound. Return False if no work or no time is left."""
        if not self.open or self.open[0][0] >= self.cutoff or budget.spent():
            return False
        self.working, _, node = heapq.heappop(self.open)
        self.explored += 1
        if node.pool is not None:
            self._cut(node, node.pool, budget)
        elif node.priced is not None:
            self._enumerate(node, *node.priced, overtime or budget)
        else:
            self._price(node, budget)
        self.working = math.inf
        return True

    def _push(self, node: Node) -> None:
        bound = self.objective.round_up(node.bound)
        heapq.heappush(self.open, (bound, -next(self.order), node))

    def _raise(self, bound: float) -> None:
        """Pricing takes long, so its bound counts before it ends."""
        self.working = max(self.working, self.objective.round_up(bound))
        self.raised()

    def _abandon(self, bound: float) -> None:
        self.abandoned = min(self.abandoned, self.objective.round_up(bound))

    def _master(self, node: Node, columns: Columns, objective: Objective | None = None) -> Master:
        objective = objective or self.objective
        price = 2 * max(self.best.value(objective), objective.step, 1e-3)
        master = Master(self.net, objective, node.constraints, price, node.cuts)
        master.add(columns)
        master.add_arc_rows(node.arc_cuts)
        return master

    def _price(self, node: Node, budget: Budget) -> None:
        master = self._master(node, node.start)
        # The first node keeps time back for its dive, which often finds the best plan.
        pricing = budget.share(0.6) if self.explored == 1 else budget
        result = generate_columns(master, self.cutoff, pricing, raised=self._raise)
        if result is None:
            return self._push(node) if pricing.spent() else self._abandon(node.bound)
        relaxation, duals = result.relaxation, result.relaxation.duals
        self._try(relaxation)
        useful = cheapest(duals.reduced_cost(master.columns), 15 * self.net.size)[0]
        node = replace(node, bound=max(node.bound, result.bound), start=master.columns[useful])
        self._share(node.start)
        is_split = not pricing.spent() and self._branch_on_count(node, relaxation)
        if not is_split:
            self._push(node if pricing.spent() else replace(node, priced=(relaxation.value, duals)))
        if self._is_dive_worthwhile(relaxation.value, is_split):
            self.best.offer(dive_with_pricing(master, self.cutoff, budget))
            self._share(master.columns)
        return None

    def _is_dive_worthwhile(self, value: float, is_split: bool) -> bool:
        """A dive waits for the counts to settle, but not in a large week, where that takes long."""
        phases = self.net.params.phases
        if is_split and (self.net.size <= phases.promising_stops or self.explored % 2 == 0):
            return False
        gap = phases.owed_gap if is_split else self.params.diving_gap
        return self.objective.round_up(value) < (1 - gap) * self.least_found

    def _share(self, columns: Columns) -> None:
        if self.known is not None:
            self.known.add(columns)

    def _enumerate(self, node: Node, value: float, duals: Duals, budget: Budget) -> None:
        """Split a node into the plans made of cheap routes, and the rest."""
        if (
            node.attempt == 1
            and self._route_at_stake(node)
            and self._enumerate_full_routes(node, budget)
        ):
            return None
        most, width = self.params.enumerations[node.attempt]
        hair = 1e-6 * (1 + abs(value))
        enumeration = enumerate_cheap(
            self.net, duals, self.cutoff - value + hair, most, width, budget
        )
        if budget.spent():
            return self._push(node)
        rest = replace(node, attempt=node.attempt + 1)
        if enumeration.floor > 0:
            rest = replace(rest, bound=max(node.bound, self._beyond(enumeration, value, duals)))
            self._push(replace(node, pool=enumeration.columns))
        return (
            self._push(rest)
            if rest.attempt < len(self.params.enumerations)
            else self._abandon(rest.bound)
        )

    def _route_at_stake(self, node: Node) -> bool:
        """Tell whether the gap is most of a route's fixed cost."""
        return 0 < 0.5 * float(self.objective.fixed.min()) < self.cutoff - node.bound

    def _most_routes(self, node: Node) -> float:
        uppers = (
            constraint.upper
            for constraint in node.constraints
            if constraint.objective is self.counts[0]
        )
        return min(uppers, default=math.inf)

    def _enumerate_full_routes(self, node: Node, budget: Budget) -> bool:
        """Where the routes barely suffice, only very full ones can run, however cheap others are.

        The duals that minimise the number of routes tell which. Return whether all were enumerated.
        """
        total, allowed = self.counts[0], self._most_routes(node)
        others = tuple(
            constraint for constraint in node.constraints if constraint.objective is not total
        )
        master = self._master(replace(node, constraints=others), node.start, total)
        result = generate_columns(master, allowed + 1e-6, budget) if allowed < math.inf else None
        if result is None or result.bound > allowed + 1e-6:
            return result is not None
        value, duals = result.relaxation.value, result.relaxation.duals
        if not 0 <= (room := allowed - value + 1e-4) < self.params.spare_routes:
            return False
        enumeration = enumerate_cheap(
            self.net, duals, room, *self.params.enumerations[node.attempt], budget
        )
        complete = self._beyond(enumeration, value, duals) > allowed + 1e-6
        if complete:
            self._push(replace(node, pool=enumeration.columns))
        return complete

    def _beyond(self, enumeration: Enumeration, value: float, duals: Duals) -> float:
        """Return a bound on the plans that hold a route which is not enumerated."""
        least = duals.reduced_cost(enumeration.columns).min(initial=0.0)
        return float(value + enumeration.floor + self.net.most_routes * least)

    def _cut(self, node: Node, pool: Columns, budget: Budget) -> None:
        """Raise an enumerated node's bound with cuts, drop the routes it rules out, and branch."""
        master, history = self._master(node, node.start), [-math.inf] * 2
        while True:
            sifted = sift(master, pool, budget)
            if sifted is None:
                return self._push(node)
            result, reduced = sifted
            relaxation = result.relaxation
            self._try(relaxation)
            gap = self.cutoff - result.bound
            if gap <= 0:
                return None
            within = reduced <= gap
            pool, reduced = pool[within], reduced[within]
            node = replace(
                node,
                bound=max(node.bound, result.bound),
                start=pool[cheapest(reduced, 4 * self.net.size)[0]],
                pool=pool,
                cuts=relaxation.duals.cuts,
                arc_cuts=relaxation.rows,
            )
            if self._branch_on_count(node, relaxation):
                return None
            if len(history) == 2 and node.depth == 0:
                self._dive(node, pool, reduced, budget)
            history.append(result.bound)
            # A poor incumbent must not make the cuts' real gains look small.
            worthwhile = 0.04 * min(gap, 2 * (result.bound - history[2]) + 1e-4 * result.bound)
            stalled = (
                result.bound - history[-3] < worthwhile or len(history) > self.params.cut_rounds
            )
            if stalled or not len(
                cuts := violated_cuts(relaxation, max(20, self.net.size), self.params)
            ):
                break
            master.add_cuts(cuts)
        self._dive(node, pool, reduced, budget)
        branches = (
            branch_on_pair(self.net, relaxation) if len(pool) > self.params.mip_columns else []
        )
        for branch in branches:
            self._push(
                replace(node, start=branch(node.start), pool=branch(pool), depth=node.depth + 1)
            )
        if not branches:
            routes, bound = self._master(node, pool).choose(self.cutoff, budget)
            self.best.offer(routes or [])
            if bound < self.cutoff:
                node = replace(node, bound=max(node.bound, bound))
                self._push(node) if budget.spent() else self._abandon(node.bound)
        return None

    def _try(self, relaxation: Relaxation) -> None:
        if relaxation.whole():
            self.best.offer(relaxation.used.routes())

    def _dive(self, node: Node, pool: Columns, reduced: Floats, budget: Budget) -> None:
        """Dives cost as much as nodes do, so they grow rarer as the tree grows."""
        if self.dives**2 <= 3 * self.explored and node.bound < self.cutoff:
            self.dives += 1
            master, cheap = self._master(node, node.start), pool[cheapest(reduced, 20_000)[0]]
            self.best.offer(dive_in_pool(master, cheap, self.cutoff, budget))

    def _branch_on_count(self, node: Node, relaxation: Relaxation) -> bool:
        halves = branch_on_count(self.counts, node.constraints, relaxation)
        routes = round(relaxation.amount(self.counts[0]))
        if not halves and self._route_at_stake(node) and routes < self._most_routes(node):
            # Plans with one more route are dearer by its fixed cost: they are soon dealt with.
            halves = [
                Constraint(self.counts[0], upper=routes),
                Constraint(self.counts[0], lower=routes + 1),
            ]
        for constraint in halves:
            self._push(replace(node, constraints=(*node.constraints, constraint)))
        return bool(halves)
