"""Price one subproblem's ng-routes, and forbid the cycles that the LP makes use of."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from atplanner.routes.model.extension import Label
from atplanner.routes.solvers.columns import NOBODY, Columns, Duals
from atplanner.routes.solvers.exact.completion import Completion, Resource
from atplanner.routes.solvers.exact.labelling import Enumeration
from atplanner.routes.solvers.exact.ng import kernel
from atplanner.routes.solvers.exact.ng.kernel import (
    COST,
    DURATION,
    EXACT,
    FINISH,
    NODE,
    TINY,
    USED,
    Ends,
    Labels,
    Meeting,
    Memory,
    Side,
    Spare,
)
from atplanner.routes.solvers.limits import longest_route, never_follows
from atplanner.routes.solvers.network import FAR, Network
from atplanner.solving.arrays import Flags, Floats, Ints

BARRED = 10_000_000


class Direction(NamedTuple):
    side: Side
    start: list[float]
    """The first label's cost, duration, finish and latest start."""


class Pricer:
    def __init__(self, net: Network, index: int) -> None:
        self.net, self.index, self.params = net, index, net.params.ng
        self.sub = sub = net.subproblems[index]
        self.size, at = len(sub.stops), sub.stops
        self.km, self.minutes = np.zeros((2, self.size + 1, self.size + 1))
        self.km[:-1, :-1], self.minutes[:-1, :-1] = (
            net.km[np.ix_(at, at)],
            net.minutes[np.ix_(at, at)],
        )
        self.km[-1, :-1], self.km[:-1, -1] = sub.out_km, sub.back_km
        self.minutes[-1, :-1], self.minutes[:-1, -1] = sub.out_minutes, sub.back_minutes
        self.barred = (self.minutes >= FAR) | np.eye(self.size + 1, dtype=bool)
        self.barred[:-1, :-1] |= never_follows(net, sub)
        self.service, self.amount = np.append(net.service[at], 0), np.append(net.amount[at], 0)
        self.cost = sub.vehicle.running_cost(self.km, self.minutes + self.service)
        self.has_windows = bool(
            (net.earliest[at] > sub.leave[0]).any() or (net.latest[at] < sub.arrive[1]).any()
        )
        self._choose_resource()
        self._choose_neighbours()
        self._list_tails()
        self.each = 256
        """Room for labels at one stop. It grows as needed."""

    def _choose_resource(self) -> None:
        """Labels are ordered by time or by load, whichever runs out first.

        Loads that seldom bind would only multiply the labels, so they are left to the cuts.
        """
        sub, driving = self.sub, np.where(self.barred, FAR, self.minutes)
        sides = len(set(self.net.pickup[sub.stops].tolist()))
        near = np.sort(driving[:-1, :-1], axis=1)[:, :4].mean(axis=1).clip(max=sub.longest_minutes)
        by_time = (near + self.service[:-1]).mean() / max(sub.longest_minutes, TINY)
        by_load = self.amount[:-1].mean() / max(sides * sub.vehicle.capacity, TINY)
        self.is_by_time = bool(by_time > by_load)
        self.has_loads = not self.is_by_time
        self.has_clock = bool(by_time > 0.2 * by_load) or self.has_windows
        self.use = self.service if self.is_by_time else self.amount
        self.room = TINY + (
            sub.longest_minutes if self.is_by_time else sides * sub.vehicle.capacity
        )
        use = (self.use[:, None] + self.use) / 2 + self.is_by_time * self.minutes
        scale = self.params.steps / self.room
        steps = np.floor(scale * np.where(self.barred, self.room, use)).astype(np.int32)
        spare = 0 if steps.min() else longest_route(self.net, sub) + 1
        self.steps = np.where(self.barred, BARRED, steps + bool(spare)).astype(np.int32)
        self.last_step = self.params.steps + spare

    def bar(self, arcs: Flags) -> None:
        self.barred |= arcs[np.ix_(*2 * [[*self.sub.stops, -1]])]
        self.steps[self.barred] = BARRED
        self._list_tails()

    def _choose_neighbours(self) -> None:
        apart = np.where(
            self.barred | self.barred.T, np.inf, self.cost + self.cost.T + self.km + self.km.T
        )
        apart = apart[:-1, :-1]
        np.fill_diagonal(apart, -1)
        self.neighbours = np.full((self.size + 1, self.params.most_neighbours), -1, np.int32)
        first = np.argsort(apart, axis=1, kind="stable")[:, : self.params.first_neighbours]
        self.neighbours[:-1, : first.shape[1]] = first
        self.bits = np.zeros((self.size + 1, self.size + 1), np.int32)
        np.put_along_axis(self.bits[:-1], first, 1 << np.arange(first.shape[1]), axis=1)

    def _sides(self, duals: Duals) -> tuple[Direction, Direction]:
        net, sub, at = self.net, self.sub, self.sub.stops
        prize = np.append(duals.prize[at], 0)
        cost = duals.per_cost * self.cost + duals.per_km * self.km - (prize[:, None] + prize) / 2
        if duals.per_arc is not None:
            cost -= duals.per_arc[np.ix_(*2 * [[*at, -1]])]
        cost[self.barred] = np.inf
        clock, timed = self.has_clock, self.has_windows or sub.arrive[0] > sub.leave[0]
        service, minutes = clock * self.service[:-1], np.where(self.barred, 0, clock * self.minutes)
        earliest, latest = (
            (net.earliest[at], net.latest[at]) if timed else (0 * service, 0 * service + FAR)
        )
        loads = [self.has_loads * side[at] for side in net.node_arrays[:2]]
        days = np.append(net.days[at], sub.days).astype(np.int32)
        loading, use = clock * sub.loading_minutes, self.use[:-1]
        leave, arrive = (sub.leave, sub.arrive) if timed else ((0, FAR), (0, FAR))
        limit, capacity = sub.longest_minutes + TINY, sub.vehicle.capacity + TINY
        limit = np.inf if timed and arrive[1] - leave[0] <= limit else limit
        first = duals.per_route[self.index] + duals.per_cost * sub.start.cost
        ready = leave[0] + loading

        def side(is_back: bool, nodes: list[Floats], start: list[float], end: float) -> Direction:
            cost_, minutes_, steps = (
                np.ascontiguousarray(t if is_back else t.T) for t in (cost, minutes, self.steps)
            )
            opening = max(nodes[0].max(), -leave[1] if is_back else arrive[0])
            opening = opening if limit < np.inf else -FAR
            limits = tuple(map(float, (limit, end + TINY, capacity, opening)))
            table = np.column_stack([service, *nodes, use])
            return Direction(
                Side(cost_, minutes_, steps, table, days, limits, self.tails[is_back]), start
            )

        mirrored = [-latest - service, -earliest - service, *loads[::-1]]
        return (
            side(False, [earliest, latest, *loads], [first, loading, ready, leave[1]], arrive[1]),
            side(True, mirrored, [0, 0, -arrive[1], -arrive[0]], -ready),
        )

    def _list_tails(self) -> None:
        self.tails = []
        for steps in (self.steps.T[:-1], self.steps[:-1]):
            order = steps.argsort(axis=1, kind="stable")
            is_open = np.take_along_axis(steps, order, axis=1) < BARRED
            self.tails.append(np.ascontiguousarray(np.where(is_open, order, -1), np.int32))

    def _grow(
        self, way: Direction, other: Direction, steps: int, care: int, ceiling: float
    ) -> Labels | None:
        size, ceilings = self.size, np.full((steps + 1, self.size + 1), np.inf)
        if care == EXACT:
            least = np.full((self.last_step + 1, size + 1), np.inf)
            least[:, size] = other.start[COST]
            kernel.complete(other.side, least)
            ceilings = ceiling + TINY - least[::-1][: steps + 1]
        while True:
            each = self.each if care == EXACT else steps + 1
            new = max(8 * each, 4 * size)
            figures, whole = (
                np.empty((size * each + 1, 7)),
                np.empty((size * each + 1, 4), np.int32),
            )
            figures[0], whole[0] = (*way.start, 0, 0, 0), (size, -1, 0, self.sub.days)
            labels = Labels(figures, whole, np.zeros((steps + 1, size + 1, 2), np.int32), ceilings)
            labels.spans[0, size, 1] = 1
            spare = Spare(
                *(np.empty((size + 1, each, 6)), np.empty((size + 1, each), np.int32)),
                *(np.zeros(size, np.int32), np.empty((new, 7))),
                *(np.empty((new, 2), np.int32), np.empty(new, np.int32)),
            )
            count = kernel.grow(way.side, self.memory, labels, spare, care, self.params.work)
            if count > 0:
                return labels._replace(figures=figures[:count], whole=whole[:count])
            if (
                count == kernel.NO_TIME
                or care != EXACT
                or 2 * each * size > self.params.most_labels
            ):
                return None
            self.each *= 2

    @property
    def memory(self) -> Memory:
        return Memory(self.neighbours, self.bits)

    def price(self, duals: Duals, ceiling: float, care: int) -> Enumeration:
        """Return routes below the ceiling. Only with exact care is there a floor."""
        forward, backward = self._sides(duals)
        half, charges = self.last_step // 2, duals.per_days[self.sub.vehicle_type]
        most = ceiling - charges[self.sub.days]
        ahead = self._grow(forward, backward, half, care, most)
        behind = ahead and self._grow(backward, forward, self.last_step - half - 1, care, most)
        if not (ahead and behind):
            return Enumeration(Columns.of([]), -np.inf)
        figure, room = (DURATION, forward.side.limits[0]) if self.is_by_time else (USED, self.room)
        figure, room = (FINISH, TINY) if room == np.inf else (figure, room)
        ends, order = self._ends(behind, figure)
        costs = np.split(ends.figures[:, COST] + charges[127], ends.firsts[1:-1])
        cheapest = np.concatenate([np.minimum.accumulate(part) for part in costs])
        best, pairs = (
            np.full(kernel.ROWS * self.size, ceiling),
            np.zeros((kernel.ROWS * self.size, 2), np.int32),
        )
        scarce = figure, float(room), float(self.is_by_time), ends.figures[:, figure].copy()
        meeting = Meeting(*scarce, cheapest, charges, best, pairs)
        is_done = kernel.join(forward.side, self.memory, ahead, ends, meeting, self.params.work)
        pairs[:, 1] = order[pairs[:, 1]]
        paths = np.full(((best < ceiling).sum(), self.last_step + 1), NOBODY, np.int16)
        kernel.trace(ahead.whole, behind.whole, pairs[best < ceiling], paths)
        return Enumeration(
            self._columns(paths), float(best.min()) if care == EXACT and is_done else -np.inf
        )

    def _ends(self, labels: Labels, figure: int) -> tuple[Ends, Ints]:
        """Return the labels by stop and in order of this figure, and where each came from."""
        order = np.lexsort((labels.figures[:, figure], labels.whole[:, NODE]))
        firsts = np.searchsorted(labels.whole[order, NODE], np.arange(self.size + 2))
        return Ends(labels.figures[order], labels.whole[order], firsts), order

    def _columns(self, paths: Ints) -> Columns:
        paths = paths[:, : max(1, int((paths >= 0).sum(axis=1).max(initial=0)))]
        places = np.pad(paths, ((0, 0), (1, 1)), constant_values=NOBODY)
        km, cost = (
            table[places[:, :-1], places[:, 1:]].sum(axis=1) for table in (self.km, self.cost)
        )
        stops = np.append(self.sub.stops, NOBODY).astype(np.int16)[paths]
        days = (
            np.bitwise_and.reduce(np.append(self.net.days, self.sub.days)[stops], axis=1)
            & self.sub.days
        )
        index, late = np.full(len(km), self.index, np.int32), np.zeros(len(km), np.int16)
        return Columns(index, stops, km, cost + self.sub.start.cost, days.astype(np.uint8), late)

    def completion(self, duals: Duals, ceiling: float) -> Completion | None:
        """Return what the real routes' labels need at least, to end below the ceiling."""
        forward, backward = self._sides(duals)
        most = ceiling - duals.per_days[self.sub.vehicle_type, self.sub.days]
        if not (labels := self._grow(backward, forward, self.last_step, EXACT, most)):
            return None
        figures, whole = labels.figures[1:], labels.whole[1:]
        steps = min(400, self.net.params.pricing.table_cells // self.size**2)
        scale, stop = steps / self.room, np.arange(self.size)
        used = figures[:, DURATION if self.is_by_time else USED]
        least = np.full((steps + 2, self.size), np.inf)
        np.minimum.at(
            least,
            (np.minimum(scale * used, steps).astype(int) + 1, whole[:, NODE]),
            figures[:, COST],
        )
        least = np.minimum.accumulate(least).astype(np.float32)
        legs = np.floor(
            scale * self.is_by_time * np.where(self.barred, 0, self.minutes)[:-1, :-1]
        ).astype(int)
        rows = (np.arange(1, steps + 2)[:, None, None] - legs).clip(0)
        # Here a stop's prize is shared by its two arcs, and there it is all won on arrival.
        cost = forward.side.cost.T[:-1, :-1] + duals.prize[self.sub.stops, None] / 2
        table = least[rows, stop] + cost.astype(np.float32)
        ends, won = self._ends(labels, COST)[0], duals.prize[self.sub.stops] / 2

        def closely(state: Label, members: Any, steps: Ints, most: Floats) -> Floats:
            columns = (
                state.cost,
                state.duration,
                state.finish,
                state.latest_start,
                state.peak,
                state.collected,
            )
            costs = most - won[steps[:, 1]]
            kernel.finish(
                forward.side,
                self.memory,
                np.column_stack(columns),
                members.view(np.int64),
                steps,
                ends,
                costs,
            )
            return np.asarray(costs + won[steps[:, 1]])

        resource: Resource = "duration" if self.is_by_time else "amount"
        return Completion(table, resource, scale, self.room, 0, (0.0, 0.0), closely)

    def tighten(self, used: Columns) -> bool:
        """Forbid the short cycles of the routes in use. Return whether there were any."""
        mine, has_changed = np.flatnonzero(used.subproblem == self.index), False
        for route in used[mine].routes():
            path = [self.sub.position[stop] for stop in route.stops]
            for end, stop in enumerate(path):
                start = max((at for at in range(end) if path[at] == stop), default=end)
                between = [
                    other for other in set(path[start + 1 : end]) if not self.bits[other, stop]
                ]
                if (
                    between
                    and (self.neighbours[between, -1] < 0).all()
                    and end - start <= self.params.longest_cycle
                ):
                    for other in between:
                        free = int(self.neighbours[other].argmin())
                        self.neighbours[other, free], self.bits[other, stop] = stop, 1 << free
                    has_changed = True
        return has_changed

    def forbids(self, columns: Columns) -> Flags:
        """Tell which of these are this subproblem's, and no longer among its ng-routes."""
        mine = np.flatnonzero(columns.subproblem == self.index)
        local = np.full(self.net.size + 1, self.size)
        local[self.sub.stops] = np.arange(self.size)
        paths, found = local[columns.stops[mine]], np.zeros(len(columns), dtype=bool)
        is_known = paths < self.size
        for gap in range(1, paths.shape[1]):
            first, later, is_known = paths[:, :-gap], paths[:, gap:], is_known[:, :-1]
            found[mine] |= (is_known & (first == later)).any(axis=1)
            is_known = is_known & (self.bits[later, first] != 0)
        return found
