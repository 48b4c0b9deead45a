"""The tree for routes that are too long to price as they are.

Its nodes are bounded over ng-routes, with cuts on arcs. Real routes are enumerated only within the
gap that is left, and where they are still too many, it branches on a leg. It serves the cost of
plans that postpone nothing, so it can start from all that the programme on arcs has learnt.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from atplanner.routes.solvers.arcs.branch_and_cut import Lessons
from atplanner.routes.solvers.arcs.graph import Graph
from atplanner.routes.solvers.columns import Columns, Duals, cheapest
from atplanner.routes.solvers.exact.branch_and_price import BranchAndPrice, Node
from atplanner.routes.solvers.exact.branching import branch_on_leg
from atplanner.routes.solvers.exact.column_generation import enumerate_cheap
from atplanner.routes.solvers.exact.master import NO_CUTS, Master, Relaxation
from atplanner.routes.solvers.exact.ng.generation import NgPricing
from atplanner.routes.solvers.exact.sifting import Certificate
from atplanner.routes.solvers.objective import Constraint, Incumbent
from atplanner.routes.solvers.pool import Pool
from atplanner.solving.budget import Budget


class LongRoutes(BranchAndPrice):
    def __init__(
        self,
        best: Incumbent,
        constraints: Sequence[Constraint],
        known: Pool,
        graph: Graph,
        lessons: Lessons | None,
    ) -> None:
        super().__init__(best, best.ranking.money, constraints, None, known)
        self.pricing = NgPricing(best, graph)
        if lessons:
            self.least_found = lessons.beats
            root, most = self.open.pop()[2], self._paid_for()
            days = [Constraint(self.counts[0], lower=lessons.least_days)]
            days += [Constraint(self.counts[0], upper=most)] * bool(most < len(best.routes))
            for pricer, barred in zip(self.pricing.pricers, lessons.barred, strict=True):
                pricer.bar(barred)
            root = replace(root, bound=lessons.bound, constraints=(*constraints, *days))
            self._push(replace(root, arc_cuts=lessons.cuts, centre=self._first_duals(lessons)))

    def _first_duals(self, lessons: Lessons) -> Certificate | None:
        """Duals have one prize for an arc, so they can copy only one layer."""
        if len(self.net.subproblems) > 1:
            return None
        per_route = np.array([-self.net.subproblems[0].vehicle.cost_per_day], dtype=float)
        per_days = np.tile(np.where(np.arange(128), 0.0, np.inf), (len(self.net.vehicle_types), 1))
        nothing = np.zeros(self.net.size), NO_CUTS, np.zeros(0)
        duals = Duals(self.net, per_route, 0.0, 1.0, per_days, *nothing, per_arc=lessons.prizes[0])
        return Certificate(lessons.bound, duals)

    def _real(self, columns: Columns) -> Columns:
        found = (
            self.net.routes(route.subproblem, route.stops)
            for route in columns.routes()
            if len(set(route.stops)) == len(route.stops)
        )
        return Columns.of([route for routes in found for route in routes])

    def _try(self, relaxation: Relaxation) -> None:
        if relaxation.whole():
            self.best.offer(self._real(relaxation.used).routes())

    def _master_of(self, node: Node) -> Master:
        start = Columns.join(
            [node.start[self.pricing.allowed(node.start)], Columns.of(self.best.routes)]
        )
        master = self._master(node, start)
        master.add_arc_rows(node.legs)
        master.most_routes = min(master.most_routes, self._most_routes(node), self._paid_for())
        return master

    def _paid_for(self) -> float:
        """Return the most routes that a better plan can afford."""
        cheapest_route = float(self.objective.fixed.min())
        return self.least_found // cheapest_route if cheapest_route else math.inf

    def _price(self, node: Node, budget: Budget) -> None:
        master = self._master_of(node)
        result = self.pricing.generate(master, self.cutoff, budget, node.centre, self._raise)
        if result is None or result.proof is None:
            node = replace(node, start=master.columns)
            return self._push(node) if budget.spent() else self._abandon(node.bound)
        relaxation, duals = result.relaxation, result.proof.duals
        self._try(relaxation)
        useful = master.columns[cheapest(duals.reduced_cost(master.columns), 10 * self.net.size)[0]]
        node = replace(
            node,
            bound=max(node.bound, result.bound),
            start=Columns.join([relaxation.used, useful]),
            arc_cuts=tuple(row for row in relaxation.rows if row not in node.legs),
            centre=result.proof,
        )
        if node.bound >= self.cutoff:
            return None
        if not node.legs:
            self._share(self._real(node.start[: 4 * self.net.size]))
        if budget.spent():
            return self._push(node)
        if not self._branch_on_count(node, relaxation):
            halves = tuple(branch_on_leg(self.net, relaxation))
            self._push(replace(node, priced=(result.bound, duals), halves=halves))
        return None

    def _enumerate(self, node: Node, value: float, duals: Duals, budget: Budget) -> None:
        gap = self.cutoff - value + 1e-6 * (1 + abs(value))
        enumeration = enumerate_cheap(
            self.net,
            duals,
            gap,
            *self.params.enumerations[node.attempt],
            budget,
            lambda index: self.pricing.pricers[index].completion(duals, gap),
        )
        if budget.spent():
            return self._push(node)
        share, is_last = enumeration.floor / gap, node.attempt + 1 == len(self.params.enumerations)
        if node.halves and share < 1 and (is_last or share < self.params.enumerable_share):
            for leg in node.halves:
                self._push(replace(node, legs=(*node.legs, leg), priced=None, attempt=0))
            return None
        rest = replace(node, attempt=node.attempt + 1)
        if share > 0:
            rest = replace(rest, bound=max(node.bound, value + enumeration.floor))
            start = enumeration.columns[
                cheapest(duals.reduced_cost(enumeration.columns), 4 * self.net.size)[0]
            ]
            self._push(replace(node, start=start, pool=enumeration.columns))
        return self._abandon(rest.bound) if is_last else self._push(rest)
