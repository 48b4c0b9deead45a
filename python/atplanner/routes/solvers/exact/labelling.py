"""Enumerate or price a subproblem's elementary routes, by labelling (Feillet and others 2004).

All labels of one length grow by a stop at once, in NumPy, through the model's extension step. Two
are compared only if they hold the same stops and end at the same one, and one is dropped only if
the other is no worse in every score. So a longer order stays wherever it is cheaper, or fits where
the shortest does not. Completion bounds prune the labels that cannot end below a ceiling.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import reduce
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from atplanner.routes.model.extension import Label, Node, Way, days_of, reloads, ways
from atplanner.routes.model.problem import SLACK
from atplanner.routes.solvers.columns import NOBODY, Columns, Duals, cheapest
from atplanner.routes.solvers.exact.completion import Completion
from atplanner.routes.solvers.limits import longest_route
from atplanner.routes.solvers.network import Network, as_arrays
from atplanner.solving.arrays import Flags, Floats, Ints
from atplanner.solving.budget import Budget

CHUNK_CELLS = 400_000
"""Labels are screened in blocks that stay in the processor's cache."""


@dataclass(frozen=True, eq=False)
class Labels:
    """All have the same number of stops."""

    state: Label
    path: Ints
    members: NDArray[np.uint64]
    """The stops on the path, as bits."""
    prize: Floats
    reloaded: Flags | None = None
    """Beside `path`, for a van that may: whether it reloads before that stop."""

    def __len__(self) -> int:
        return len(self.path)


class Extensions(NamedTuple):
    """Labels whose paths are not yet written out, because most of them will be dominated."""

    state: Label
    parent: Ints
    stop: Ints


@dataclass(frozen=True)
class Enumeration:
    """Every route whose reduced cost is below `floor` is among the columns."""

    columns: Columns
    floor: float


@dataclass(frozen=True)
class Pricing:
    """Seek only routes with a reduced cost up to `ceiling`, and return the `most` cheapest."""

    duals: Duals
    completions: list[Completion]
    ceiling: float
    most: int
    past_floor: bool
    """Whether to go on with labels that are dearer than some which the width has cut off."""


class Labelling:
    def __init__(self, net: Network, index: int, width: int, budget: Budget) -> None:
        self.net, self.index, self.width, self.budget = net, index, width, budget
        self.sub = sub = net.subproblems[index]
        at = sub.stops
        # The extra last row is the start of the route.
        self.km = np.vstack([net.km[np.ix_(at, at)], sub.out_km])
        self.minutes = np.vstack([net.minutes[np.ix_(at, at)], sub.out_minutes])
        self.nodes = Node(*(array[at] for array in net.node_arrays))
        self.choices = as_arrays([node for stop in at.tolist() for node in net.choices[stop]])
        self.counts = np.array([len(net.choices[stop]) for stop in at.tolist()])
        # What is the same for all stops need not be looked up for each label.
        self.varies = [bool((array != array[0]).any()) for array in self.choices]
        least = np.vstack([net.least_minutes(sub), sub.out_minutes])
        self.to_end = least + self.nodes.service_minutes + sub.least_back_minutes
        self.last_opening = max(self.choices.earliest.max(), sub.arrive[0], sub.vehicle.break_from)
        self.prize = np.zeros(len(at))
        self.per_arc: Floats | None = None
        stop = np.arange(len(at))
        self.bit = np.zeros((len(at), -(-len(at) // 64)), dtype=np.uint64)
        self.bit[stop, stop // 64] = np.uint64(1) << (stop % 64).astype(np.uint64)
        self.ceiling = self.floor = math.inf
        self.rounding = 0.0

    def enumerate_all(self) -> Columns | None:
        """Return every route, or None if some length has more labels than allowed."""
        found, labels = [], self._start()
        while len(labels) and not self._is_full(labels):
            parts, count, done = [], 0, 0
            for rows in self._chunks(labels):
                parts.append(self._extend(labels, *self._screened(labels, rows)))
                count, done = count + len(parts[-1].stop), done + len(rows)
                # The second test gives up early where the first is sure to fail.
                if count > self.width or count * len(labels) > 3 * self.width * done:
                    return None
                if self.budget.spent():
                    return None
            labels = self._undominated(labels, _joined(parts))
            found.append(self._close(labels))
        return Columns.join(found)

    def enumerate_cheap(self, pricing: Pricing) -> Enumeration:
        duals, self.ceiling = pricing.duals, pricing.ceiling
        self.prize = duals.prize[self.sub.stops]
        if duals.per_arc is not None:
            self.per_arc = duals.per_arc[np.ix_(*2 * [[*self.sub.stops, -1]])]
        self.rounding = self._rounding(pricing)
        found, labels = Columns.of([]), self._start()
        labels = self._undominated(
            labels, self._extend(labels, *self._screened(labels, np.arange(len(labels))))
        )
        while len(labels):
            found = Columns.join([found, self._close(labels, duals)])
            keep, left_out = cheapest(duals.reduced_cost(found), pricing.most)
            found, self.ceiling = found[keep], min(self.ceiling, left_out)
            if self.budget.spent():
                return Enumeration(found, -math.inf)
            if self._is_full(labels):
                break
            labels = self._undominated(
                labels, self._extend(labels, *self._promising(labels, pricing))
            )
        return Enumeration(found, min(self.floor, self.ceiling))

    def _rounding(self, pricing: Pricing) -> float:
        """Return the most by which the completion tables, in single precision, may overstate."""
        sub, duals = self.sub, pricing.duals
        km = max(self.km.max(), sub.back_km.max())
        cost = sub.vehicle.running_cost(km, sub.longest_minutes)
        cost += sub.vehicle.fixed_cost * (sub.most_trips > 1)
        leg = np.abs(self.prize).max() + duals.per_km * km + duals.per_cost * cost
        leg += 0 if self.per_arc is None else np.abs(self.per_arc).max()
        load = max(sum(one.multipliers) for one in pricing.completions) * sub.vehicle.capacity
        return float(2e-6 * longest_route(self.net, sub) * (leg + load))

    def _start(self) -> Labels:
        """A figure that no step changes stays one number, and costs no time."""
        sub, count = self.sub, len(self.sub.starts)
        state = Label(
            *(np.array(figures, dtype=float) for figures in zip(*sub.starts, strict=True))
        )
        state = state._replace(
            days=state.days.astype(np.uint8),
            late=np.zeros(count, np.int16) if self.choices.late.any() else 0,
            trips=np.ones(count, np.int16) if sub.most_trips > 1 else 1,
            rested=state.rested.astype(bool) if sub.rest else False,
        )
        return Labels(
            state,
            np.full((count, 1), len(sub.stops), dtype=np.int16),
            np.zeros((count, self.bit.shape[1]), dtype=np.uint64),
            np.zeros(count),
            np.zeros((count, 1), bool) if sub.most_trips > 1 else None,
        )

    def _is_full(self, labels: Labels) -> bool:
        return bool(labels.path.shape[1] > self.sub.vehicle.most_stops)

    def _chunks(self, labels: Labels) -> Iterator[Ints]:
        step = max(1, CHUNK_CELLS // len(self.prize))
        for first in range(0, len(labels), step):
            yield np.arange(first, min(len(labels), first + step))

    def _screened(self, labels: Labels, rows: Ints) -> tuple[Ints, Ints]:
        """Return the extensions that are worth the step. This only spares it hopeless work."""
        vehicle, state = self.sub.vehicle, labels.state
        spare_minutes = vehicle.limit_minutes + SLACK - state.duration[rows, None]
        fits = self.to_end[labels.path[rows, -1]] <= spare_minutes
        peak, collected = self._loads(state)
        fits &= self.nodes.delivered <= vehicle.capacity + SLACK - peak[rows, None]
        fits &= self.nodes.collected <= vehicle.capacity + SLACK - collected[rows, None]
        return self._unvisited(labels, rows, fits)

    def _loads(self, state: Label) -> tuple[Floats, Floats]:
        """Return the loads that the next stop cannot escape. A reload would empty the van."""
        if self.sub.most_trips == 1:
            return state.peak, state.collected
        is_last = state.trips >= self.sub.most_trips
        return state.peak * is_last, state.collected * is_last

    @staticmethod
    def _unvisited(labels: Labels, rows: Ints, fits: Flags) -> tuple[Ints, Ints]:
        fits[np.arange(len(rows))[:, None], labels.path[rows, 1:]] = False
        parent, stop = np.divmod(np.flatnonzero(fits), fits.shape[1])
        return rows[parent], stop

    def _reduced_cost(self, state: Label, prize: Floats, duals: Duals) -> Floats:
        return duals.charge(self.index, state) - prize

    def _promising(self, labels: Labels, pricing: Pricing) -> tuple[Ints, Ints]:
        """Return the extensions that could end below the ceiling, or the most promising ones."""
        state, nodes, depth = labels.state, self.nodes, labels.path.shape[1] - 1
        last, capacity = labels.path[:, -1], self.sub.vehicle.capacity + SLACK
        peak, collected = self._loads(state)
        space = capacity - np.column_stack([peak, collected])
        tables = [
            (one.table, one.budget(one.used(state), depth), space @ one.multipliers)
            for one in pricing.completions
        ]
        so_far = self._reduced_cost(state, labels.prize, pricing.duals) - self.rounding
        cutoff = self.ceiling if pricing.past_floor else min(self.ceiling, self.floor)
        kept: list[tuple[Ints, Ints, Floats]] = []
        for rows in self._chunks(labels):
            if self.budget.spent():
                self.floor = -math.inf
                return rows[:0], rows[:0]
            bounds = (
                table[left[rows], last[rows]] - credit[rows, None].astype(np.float32)
                for table, left, credit in tables
            )
            onward = reduce(np.maximum, bounds)
            allowed = (min(cutoff, 1e30) - so_far[rows, None]).astype(np.float32)
            parent, stop = self._unvisited(labels, rows, onward <= allowed)
            # Overloads are screened out here, or they would use up the width.
            fits = (peak[parent] + nodes.delivered[stop] <= capacity) & (
                collected[parent] + nodes.collected[stop] <= capacity
            )
            parent, stop = parent[fits], stop[fits]
            bound = so_far[parent] + onward[parent - rows[0], stop]
            if closely := pricing.completions[0].closely:
                steps, part = (
                    np.column_stack([parent - rows[0], last[parent], stop]),
                    _taken(state, rows),
                )
                bound = so_far[parent] + closely(
                    part, labels.members[rows], steps, cutoff - so_far[parent]
                )
                parent, stop, bound = (one[bound < np.inf] for one in (parent, stop, bound))
            kept.append((parent, stop, bound))
            if sum(len(part[0]) for part in kept) > 2 * self.width or rows[-1] == len(labels) - 1:
                parent, stop, bound = map(np.concatenate, zip(*kept, strict=True))
                keep, left_out = cheapest(bound, self.width)
                kept = [(parent[keep], stop[keep], bound[keep])]
                cutoff, self.floor = min(cutoff, left_out), min(self.floor, left_out)
        return kept[0][:2]

    def _extend(self, labels: Labels, parent: Ints, stop: Ints) -> Extensions:
        """Return the feasible ways to make these extensions: straight on, or after a reload."""
        sub, last = self.sub, labels.path[:, -1].take(parent).astype(np.intp)
        state = _taken(labels.state, parent)
        parts = [*self._serve(Extensions(state, parent, stop), last)]
        if sub.most_trips > 1 and labels.path.shape[1] > 1:
            rows = np.flatnonzero(state.trips < sub.most_trips)
            leg = sub.back_km[last[rows]], sub.back_minutes[last[rows]]
            for way in reloads(sub, _taken(state, rows), *leg):
                loaded = _feasible(way, parent[rows], stop[rows])
                parts += self._serve(loaded, np.full(len(loaded.stop), len(sub.stops)))
        return _joined(parts)

    def _serve(self, begun: Extensions, last: Ints) -> Iterator[Extensions]:
        (state, parent, stop), choice = begun, begun.stop
        if self.net.has_choices:
            counts = self.counts[stop]
            rows = np.repeat(np.arange(len(stop)), counts)
            choice = (self.counts.cumsum()[stop] - counts.cumsum())[rows] + np.arange(len(rows))
            suits = np.flatnonzero(state.days[rows] & self.choices.days[choice])
            rows, choice = rows[suits], choice[suits]
            state, parent, stop, last = _taken(state, rows), parent[rows], stop[rows], last[rows]
        leg = last * len(self.prize) + stop
        figures = zip(self.choices, self.varies, strict=True)
        node = Node(*(array.take(choice) if varies else array[0] for array, varies in figures))
        km, minutes, back = self.km.take(leg), self.minutes.take(leg), self.sub.least_back_minutes
        for way in ways(self.sub, state, km, minutes, node, back.take(stop)):
            yield _feasible(way, parent, stop)

    def _lacking_days(self, state: Label) -> list[Any]:
        """Return a score for each day. Without choices, the same stops have the same days."""
        days = days_of(self.sub.days) if self.net.has_choices else []
        return [state.days >> day & 1 == 0 for day in days]

    def _prize(self, labels: Labels, parent: Ints, stop: Ints) -> Floats:
        prize = labels.prize[parent] + self.prize[stop]
        return (
            prize if self.per_arc is None else prize + self.per_arc[labels.path[parent, -1], stop]
        )

    def _undominated(self, labels: Labels, extensions: Extensions) -> Labels:
        state, parent, stop = extensions
        members = labels.members.take(parent, axis=0) | self.bit.take(stop, axis=0)
        scores = [*state.scores(self.sub, self.last_opening), *self._lacking_days(state)]
        if self.per_arc is not None:  # the order then matters to the reduced cost too
            scores.append(-self._prize(labels, parent, stop))
        rows = _front([*members.T, stop.astype(np.uint64)], scores)
        state, parent, stop, reloaded = _taken(state, rows), parent[rows], stop[rows], None
        if labels.reloaded is not None:
            is_new_trip = state.trips > labels.state.trips[parent]
            reloaded = np.column_stack([labels.reloaded[parent], is_new_trip])
        return Labels(
            state,
            np.column_stack([labels.path.take(parent, axis=0), stop.astype(np.int16)]),
            members.take(rows, axis=0),
            self._prize(labels, parent, stop),
            reloaded,
        )

    def _close(self, labels: Labels, duals: Duals | None = None) -> Columns:
        """End each label. Of the routes for one set of stops, keep the cheapest and shortest."""
        sub, last, each = self.sub, labels.path[:, -1], np.arange(len(labels))
        ends, prize = [], labels.prize + (0 if self.per_arc is None else self.per_arc[last, -1])
        for state, fits, _ in ways(
            sub, labels.state, sub.back_km[last], sub.back_minutes[last], sub.end
        ):
            if duals is not None:
                fits &= self._reduced_cost(state, prize, duals) <= self.ceiling
            ends.append(_feasible((state, fits, None), each, last))
        state, parent, _last = _joined(ends)
        scores = [state.km, state.cost, *self._lacking_days(state)]
        rows = _front([*labels.members[parent].T], scores)
        parent, index = parent[rows], np.full(len(rows), self.index, np.int32)
        stops: Ints = sub.stops.astype(np.int16)[labels.path[parent, 1:]]
        if labels.reloaded is not None:
            stops = _with_reloads(stops, labels.reloaded[parent, 1:])
        late = np.broadcast_to(state.late, state.km.shape)[rows].astype(np.int16)
        return Columns(index, stops, state.km[rows], state.cost[rows], state.days[rows], late)


def _with_reloads(stops: Ints, reloaded: Flags) -> Ints:
    places = np.arange(stops.shape[1]) + reloaded.cumsum(axis=1)
    marked = np.full((len(stops), places.max(initial=0) + 1), NOBODY, np.int16)
    np.put_along_axis(marked, places, stops, axis=1)
    return marked


def _taken(state: Label, rows: Ints) -> Label:
    return Label(*(one.take(rows) if isinstance(one, np.ndarray) else one for one in state))


def _feasible(way: Way, parent: Ints, stop: Ints) -> Extensions:
    state, fits, _pause = way
    if fits.all():
        return Extensions(state, parent, stop)
    rows = np.flatnonzero(fits)
    return Extensions(_taken(state, rows), parent[rows], stop[rows])


def _joined(parts: Sequence[Extensions]) -> Extensions:
    if len(parts) == 1:
        return parts[0]
    states, parents, stops = zip(*parts, strict=True)
    figures = zip(*states, strict=True)
    state = Label(*(np.concatenate(f) if isinstance(f[0], np.ndarray) else f[0] for f in figures))
    return Extensions(state, np.concatenate(parents), np.concatenate(stops))


def _front(key: Sequence[NDArray[np.uint64]], scores: Sequence[Floats]) -> Ints:
    """Return the rows that no other row of the same key beats or equals in every score."""
    if not len(key[0]):
        return np.arange(0)
    # One sort groups the keys by hash and orders them by the first score. Keys are then compared
    # in full, so a collision can only keep a row too many.
    digest = np.zeros(len(key[0]), dtype=np.uint64)
    for word in key:
        digest = (digest ^ word) * np.uint64(0x9E3779B97F4A7C15)
        digest = (digest ^ digest >> np.uint64(29)) * np.uint64(0xBF58476D1CE4E5B9)
    rank = (scores[0] * ((2**24 - 1) / max(scores[0].max(), 1e-9))).astype(np.uint64)
    digest >>= np.uint64(24)
    rows = np.argsort(digest << np.uint64(24) | rank)
    kept = []
    while len(rows):
        group = digest[rows]
        leads = np.append(True, group[1:] != group[:-1])
        kept.append(rows[leads])
        leader, rows = kept[-1][np.cumsum(leads)[~leads] - 1], rows[~leads]
        beaten = np.ones(len(rows), dtype=bool)
        for word in key:
            beaten &= word[leader] == word[rows]
        for score in scores:
            beaten &= score[leader] <= score[rows] + 1e-11
        rows = rows[~beaten]
    return np.concatenate(kept)
