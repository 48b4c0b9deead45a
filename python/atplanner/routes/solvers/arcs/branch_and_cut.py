"""A best-first tree over the programme on arcs. It bounds the plans that postpone nothing.

It branches on the working days first, because each has a price, then on the trips, and then on the
legs, choosing by trial (Applegate and others 1995). A whole solution is a set of trips. If the
model accepts them at the same cost, the node is settled. If a trip breaks a rule, it is cut off.
Where the arcs cannot tell more, as when waiting is paid, the node keeps its bound for good.
"""

from __future__ import annotations

import heapq
import itertools
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from atplanner.routes.model.extension import Shift, day_mask
from atplanner.routes.model.problem import ALL_DAYS, MIDNIGHT, Vehicle
from atplanner.routes.solvers.arcs import separation
from atplanner.routes.solvers.arcs.capacity import capacity_cuts, typical_flow
from atplanner.routes.solvers.arcs.graph import Graph
from atplanner.routes.solvers.arcs.relaxation import ArcProgram, Solution
from atplanner.routes.solvers.arcs.rows import Row
from atplanner.routes.solvers.columns import Columns
from atplanner.routes.solvers.network import Route
from atplanner.routes.solvers.objective import Incumbent
from atplanner.routes.solvers.pool import Pool
from atplanner.solving.arrays import Flags, Floats
from atplanner.solving.budget import Budget


@dataclass(frozen=True, eq=False)
class Node:
    bound: float
    least_days: Floats
    most_days: Floats
    rows: tuple[Row, ...] = ()
    days: float = math.inf
    """In its last solution."""


@dataclass(frozen=True)
class Lessons:
    """What holds for every plan that postpones nothing and costs less than `beats`."""

    beats: float
    bound: float
    least_days: float
    cuts: tuple[Row, ...]
    barred: Flags
    prizes: Floats
    """By layer and arc. A plan costs at least the bound, and what its arcs cost beyond these."""


def _doubt(values: Floats) -> Floats:
    """Return how far each is from whole, or 0 where that is only the LP's noise."""
    doubt = np.abs(values - values.round())
    return np.where(doubt > 1e-5, doubt, 0)


class BranchAndCut:
    def __init__(self, best: Incumbent, fewest_days: int = 0, seen: Pool | None = None) -> None:
        """The incumbent serves every stop, and no plan does so in fewer days.

        The routes that a search has `seen` show where cuts are wanted.
        """
        self.best, self.net, self.money = best, best.net, best.ranking.money
        self.params, self.graph = best.net.params.arcs, Graph(best.net)
        self.lp = ArcProgram(self.graph, 100 * (1 + best.value(self.money)))
        self.lp.add_arcs(self._first_arcs())
        subs = self.net.subproblems
        van = Vehicle("", self.graph.capacity, limit_minutes=max(s.longest_minutes for s in subs))
        hours = min(s.leave[0] for s in subs), MIDNIGHT
        self.shift = Shift(van, day_mask(ALL_DAYS), hours, (0.0, max(s.arrive[1] for s in subs)))
        self.rng, self.order = np.random.default_rng(0), itertools.count()
        most = np.append(self.lp.most_days, self.net.most_routes).astype(float)
        self.open: list[tuple[float, int, Node]] = []
        self._push(Node(0.0, np.append(0 * most[1:], fewest_days), most))
        self.branch_rows: list[Row] = []
        self.abandoned = self.working = self.least_found = math.inf
        self.raised: Callable[[], None] = lambda: None
        self.explored, self.pull = 0, self.params.first_pull
        routes = Columns.join([Columns.of(best.routes), *([seen.columns()] if seen else [])])
        self.centre = typical_flow(routes, self.net.size, sum(len(r.trips) for r in best.routes))

    def _first_arcs(self) -> np.ndarray:
        cost, near = self.graph.cost, min(self.params.nearest_arcs, self.graph.size)
        wanted = cost <= np.partition(cost, near, axis=2)[:, :, near, None]
        wanted |= cost <= np.partition(cost, near, axis=1)[:, None, near]
        wanted[:, -1] = wanted[:, :, -1] = True
        for route in self.best.routes:
            for trip in route.trips:
                wanted[route.subproblem, trip[:-1], trip[1:]] = True
        return np.asarray(wanted)

    @property
    def cutoff(self) -> float:
        self.least_found = min(self.least_found, self.best.value(self.money))
        return self.money.to_beat(self.least_found)

    @property
    def bound(self) -> float:
        least = min(self.abandoned, self.working, self.open[0][0] if self.open else math.inf)
        return min(least, self.least_found, self.best.value(self.money))

    def lessons(self, budget: Budget) -> Lessons | None:
        """Solve once more for all the open nodes together."""
        nodes = [node for bound, _order, node in self.open if bound < self.cutoff]
        if not nodes or self.abandoned < self.cutoff:
            return None
        self.lp.release(self.branch_rows)
        self.branch_rows, least = [], np.array([node.least_days for node in nodes]).min(axis=0)
        self.lp.limit_days(least, np.array([node.most_days for node in nodes]).max(axis=0))
        if (solved := self.lp.solve(math.inf, budget)) is None:
            return None
        rows = (row for row in self.lp.rows if not (row.idle or row.is_void))
        cuts = tuple(row for row in rows if row.weights is None and row.layer is None)
        is_open = np.isfinite(self.lp.cost)
        prizes = np.where(is_open, self.lp.cost, 0) - np.where(is_open, solved.reduced.clip(0), 0)
        return Lessons(self.least_found, solved.bound, least[-1], cuts, ~is_open, prizes)

    def weakest_days(self) -> float:
        """Return the days on which the bound rests."""
        nodes = [node for _bound, _order, node in self.open[:1]]
        return min((min(node.days, node.most_days[-1]) for node in nodes), default=math.inf)

    def is_at_legs(self) -> bool:
        """Tell whether the days are settled. From here on the bound rises slowly."""
        return not self.open or bool(self.open[0][2].rows)

    def _push(self, node: Node) -> None:
        heapq.heappush(self.open, (self.money.round_up(node.bound), -next(self.order), node))

    def is_exhausted(self) -> bool:
        return not self.open or self.open[0][0] >= min(self.cutoff, self.abandoned)

    def step(self, budget: Budget) -> bool:
        """Work on the node with the least bound. Return False if no work or no time is left."""
        if self.is_exhausted() or budget.spent():
            return False
        self.working, _, node = heapq.heappop(self.open)
        self.explored += 1
        self.lp.release(self.branch_rows)
        self.branch_rows = [replace(row) for row in node.rows]
        self.lp.add_rows(self.branch_rows)
        self.lp.limit_days(node.least_days, node.most_days)
        self._explore(node, budget)
        self.working = math.inf
        return True

    def _explore(self, node: Node, budget: Budget) -> None:
        history = list[float]()
        patience = self.params.node_rounds if node.rows else self.params.root_rounds
        while True:
            if (solved := self.lp.solve(self.cutoff, budget)) is None:
                if not budget.spent() and self.lp.program.is_infeasible():
                    return None
                return self._push(node) if budget.spent() else self._abandon(node)
            node = replace(node, bound=max(node.bound, solved.bound), days=solved.days.sum())
            if self.money.round_up(node.bound) >= self.cutoff:
                return None
            history.append(node.bound)
            self.working = max(self.working, self.money.round_up(node.bound))
            self.raised()
            self.lp.tidy(self.branch_rows)
            if len(history) > 3 and (halves := self._by_days(node, solved.days)):
                break
            is_whole = not _doubt(solved.flow).any()
            gain = history[-1] - history[-1 - patience] if len(history) > patience else math.inf
            has_stalled = gain < self.params.least_gain * (self.cutoff - node.bound)
            cuts = self._cuts(solved.flow) if is_whole or not has_stalled else []
            if not cuts and (halves := self._by_days(node, solved.days)):
                break
            if not cuts and not is_whole:
                self._bar_dear_arcs(node, solved)
                halves = self._by_arcs(node, solved, budget)
                break
            if not cuts and not (cuts := self._judge(node, solved)):
                return None
            self.lp.add_rows(cuts)
        for half in halves:
            self._push(half)
        return None

    def _abandon(self, node: Node) -> None:
        self.abandoned = min(self.abandoned, self.money.round_up(node.bound))

    def _cuts(self, layers: Floats) -> list[Row]:
        graph, flow = self.graph, layers.sum(axis=0)
        cuts = self._capacity_cuts(flow)
        cuts += separation.reachability_cuts(graph, flow)
        for layer in range(len(layers)) if len(layers) > 1 and len(cuts) < 10 else ():
            cuts += separation.reachability_cuts(graph, layers[layer], layer)
        if not cuts and graph.size <= self.params.timed_stops:
            cuts += separation.time_cuts(graph, flow)
            cuts += separation.tournament_cuts(graph, flow, self.shift)
        return cuts

    def _capacity_cuts(self, flow: Floats) -> list[Row]:
        """Deeper cuts are found on the way to the good plans (Ben-Ameur and Neto 2007)."""
        params = self.params
        while True:
            point = flow + self.pull * (self.centre - flow)
            found = capacity_cuts(self.graph, point, self.rng, params.cuts_per_round)
            cuts = [cut for cut in found if cut.is_broken_by(flow)]
            if len(cuts) >= params.few_cuts or not self.pull:
                return cuts
            self.pull = max(0.0, self.pull - params.pull_step)

    def _bar_dear_arcs(self, node: Node, solved: Solution) -> None:
        """An arc's reduced cost holds only under its node's rows, so no other may be open."""
        if not any(bound < self.cutoff for bound, *_rest in self.open):
            self.lp.bar(solved.bound + solved.reduced > self.cutoff + 1e-7 * (1 + self.cutoff))

    @staticmethod
    def _by_days(node: Node, days: Floats) -> list[Node]:
        counts = np.append(days, days.sum())
        doubt = _doubt(counts)
        at = -1 if doubt[-1] else int(doubt.argmax())
        if not doubt[at] or counts[at] < node.least_days[at]:
            return []
        fewer, more = node.most_days.copy(), node.least_days.copy()
        fewer[at], more[at] = math.floor(counts[at]), math.ceil(counts[at])
        return [replace(node, most_days=fewer), replace(node, least_days=more)]

    def _candidates(self, solved: Solution) -> Iterator[tuple[Row, float]]:
        """Yield sums that are not whole, of the first kind that has any, the likeliest first."""
        nodes, flow = np.eye(self.graph.size + 1, dtype=bool), solved.flow.sum(axis=0)
        if abs((trips := flow[-1].sum()) - round(trips)) > 1e-4:
            yield Row(nodes[-1], ~nodes[-1]), trips
        served = solved.flow.sum(axis=1)[:, :-1]
        score = np.abs(served - served.round()) * self.graph.until_end
        for at in np.argsort(-score, axis=None)[: self.params.trials * 2 : 2].tolist():
            layer, stop = divmod(at, self.graph.size)
            if abs(served[layer, stop] - round(served[layer, stop])) > 0.05:
                yield Row(~nodes[stop], nodes[stop], layer=layer), float(served[layer, stop])
        legs = np.triu(flow + flow.T)
        length = np.where(flow > 0, self.graph.cost.min(axis=0), 0)
        length = np.maximum(length, length.T)
        for kind, values in enumerate((legs[None], flow[None], solved.flow)):
            doubt = _doubt(values)
            score = doubt * (length + 0.2 * length.max() + 1e-9)
            best = [
                np.unravel_index(at, values.shape)
                for at in np.argsort(-score, axis=None)[: self.params.trials]
            ]
            for sub, tail, head in (at for at in best if doubt[at]):
                ends = 2 * [nodes[tail] | nodes[head]] if kind == 0 else [nodes[tail], nodes[head]]
                row = Row(ends[0], ends[1], layer=int(sub) if kind == 2 else None)
                yield row, float(values[sub, tail, head])
            if doubt.any():
                return

    def _by_arcs(self, node: Node, solved: Solution, budget: Budget) -> list[Node]:
        def gain(row: Row) -> float:
            self.lp.add_rows([trial := replace(row)])
            value = min(self.lp.probe(budget), self.cutoff)
            self.lp.release([trial])
            trial.idle = self.params.idle_solutions
            return max(value - solved.value, 1e-6)

        pairs = [
            (replace(row, upper=math.floor(value)), replace(row, lower=math.ceil(value)))
            for row, value in self._candidates(solved)
        ]
        halves = max(pairs, key=lambda pair: gain(pair[0]) * gain(pair[1]))
        return [replace(node, rows=(*node.rows, row)) for row in halves]

    def _judge(self, node: Node, solved: Solution) -> list[Row]:
        """Offer a whole solution. Return cuts against its trips that break a rule."""
        size, routes, cuts = self.graph.size, list[Route](), []
        for sub, first in np.argwhere(solved.flow[:, -1] > 0.5).tolist():
            trip = [first]
            while (stop := int(solved.flow[sub, trip[-1]].argmax())) < size:
                trip.append(stop)
            if route := self.net.route(sub, trip):
                routes.append(route)
            elif self.net.subproblems[sub].most_trips == 1:
                weights, inside = np.zeros((size + 1,) * 2), np.ones(size + 1, dtype=bool)
                weights[[size, *trip], [*trip, size]] = 1
                cuts.append(Row(inside, inside, upper=len(trip), weights=weights, layer=sub))
        self.best.offer(routes)
        if not cuts and node.bound < self.cutoff:
            self._abandon(node)
        return cuts
