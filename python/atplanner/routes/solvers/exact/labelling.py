"""List a subproblem's trips: every set of stops that fits, in its shortest feasible order.

Partial trips (labels) grow by one stop per level. Two labels are compared only if they hold the
same stops and end at the same one, and a label is dropped only if the other is no worse in
distance, load and time: the shortest order may break a rule where a longer one fits.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, fields
from functools import reduce
from typing import Any

import numpy as np
from numpy.typing import NDArray

from atplanner.routes.model.problem import SLACK
from atplanner.routes.solvers.columns import Columns, Duals, cheapest
from atplanner.routes.solvers.exact.completion import Completion, longest_trip
from atplanner.routes.solvers.network import Network
from atplanner.solving.arrays import Flags, Floats, Ints
from atplanner.solving.budget import Budget

CHUNK_CELLS = 400_000


@dataclass(frozen=True, eq=False)
class Labels:
    path: Ints
    members: NDArray[np.uint64]
    """The stops on the path, as bits."""
    days: Ints
    km: Floats
    peak: Floats
    collected: Floats
    amount: Floats
    duration: Floats
    finish: Floats
    latest_start: Floats
    prize: Floats

    def __len__(self) -> int:
        return len(self.km)

    @property
    def loads(self) -> Floats:
        """The space that later deliveries cannot have, and that which later pick-ups cannot."""
        return np.column_stack([self.peak, self.collected])

    def _arrays(self) -> list[NDArray[Any]]:
        return [getattr(self, field.name) for field in fields(self)]

    def __getitem__(self, rows: Ints) -> Labels:
        return Labels(*(array.take(rows, axis=0) for array in self._arrays()))

    @classmethod
    def join(cls, parts: list[Labels]) -> Labels:
        return cls(*map(np.concatenate, zip(*(part._arrays() for part in parts), strict=True)))


@dataclass(frozen=True)
class Enumeration:
    """Every trip whose reduced cost is below `floor` is among the columns."""

    columns: Columns
    floor: float


@dataclass(frozen=True)
class Pricing:
    """Seek only trips with a reduced cost up to `ceiling`, and return the `most` cheapest."""

    duals: Duals
    completions: list[Completion]
    ceiling: float
    most: int
    past_floor: bool
    """Whether to go on with labels that are dearer than some which the width has cut off."""


class Labelling:
    def __init__(self, net: Network, index: int, width: int, budget: Budget) -> None:
        self.net, self.index, self.width, self.budget = net, index, width, budget
        self.subproblem = sub = net.subproblems[index]
        at = sub.stops
        # The extra last row is the start of the trip.
        self.km = np.vstack([net.km[np.ix_(at, at)], sub.out_km])
        self.minutes = np.vstack([net.minutes[np.ix_(at, at)], sub.out_minutes])
        self.service, self.days = net.service[at], net.days[at]
        self.earliest, self.latest = net.earliest[at], net.latest[at]
        self.picks = net.amount[at] * net.pickup[at]
        self.drops = net.amount[at] * ~net.pickup[at]
        self.to_end = self.minutes + self.service + sub.least_back_minutes
        self.prize = np.zeros(len(at))
        self.most_stops = longest_trip(net, sub)
        self.longest_km = max(self.km.max(), sub.back_km.max())
        stop = np.arange(len(at))
        self.bit = np.zeros((len(at), -(-len(at) // 64)), dtype=np.uint64)
        self.bit[stop, stop // 64] = np.uint64(1) << (stop % 64).astype(np.uint64)
        self.ceiling = self.floor = math.inf

    def enumerate_all(self) -> Columns | None:
        """Return every trip, or None if some level is wider than allowed."""
        found, labels = [], self._start()
        while len(labels):
            parts, count, done = [], 0, 0
            for rows in self._chunks(labels):
                parts.append(self._extend(labels, *self._may_follow(labels, rows)))
                count, done = count + len(parts[-1]), done + len(rows)
                # The second test gives up early where the first is sure to fail.
                if count > self.width or count * len(labels) > 3 * self.width * done:
                    return None
                if self.budget.spent():
                    return None
            labels = _undominated(Labels.join(parts))
            found.append(self._close(labels))
        return Columns.join(found)

    def enumerate_cheap(self, pricing: Pricing) -> Enumeration:
        duals, self.ceiling = pricing.duals, pricing.ceiling
        self.prize = duals.prize[self.subproblem.stops]
        found, labels = Columns.of([]), self._start()
        labels = self._extend(labels, *self._may_follow(labels, np.arange(1)))
        while len(labels):
            closed = self._close(labels, duals)
            found = Columns.join([found, closed])
            keep, left_out = cheapest(duals.reduced_cost(found), pricing.most)
            found, self.ceiling = found[keep], min(self.ceiling, left_out)
            if self.budget.spent():
                return Enumeration(found, -math.inf)
            labels = _undominated(self._extend(labels, *self._promising(labels, pricing)))
        return Enumeration(found, min(self.floor, self.ceiling))

    def _start(self) -> Labels:
        sub, zero = self.subproblem, np.zeros(1)
        return Labels(
            np.full((1, 1), len(sub.stops), dtype=np.int16),
            np.zeros((1, self.bit.shape[1]), dtype=np.uint64),
            np.array([sub.days], dtype=np.uint8),
            *(zero, zero, zero, zero, zero, zero + sub.leave[0], zero + sub.leave[1], zero),
        )

    def _chunks(self, labels: Labels) -> Iterator[Ints]:
        step = max(1, CHUNK_CELLS // len(self.service))
        for first in range(0, len(labels), step):
            yield np.arange(first, min(len(labels), first + step))

    def _may_follow(self, labels: Labels, rows: Ints) -> tuple[Ints, Ints]:
        vehicle = self.subproblem.vehicle
        spare_minutes = vehicle.limit_minutes + SLACK - labels.duration[rows, None]
        fits = self.to_end[labels.path[rows, -1]] <= spare_minutes
        fits &= self.drops <= vehicle.capacity + SLACK - labels.peak[rows, None]
        fits &= self.picks <= vehicle.capacity + SLACK - labels.collected[rows, None]
        return self._unvisited(labels, rows, fits)

    @staticmethod
    def _unvisited(labels: Labels, rows: Ints, fits: Flags) -> tuple[Ints, Ints]:
        fits[np.arange(len(rows))[:, None], labels.path[rows, 1:]] = False
        parent, stop = np.divmod(np.flatnonzero(fits), fits.shape[1])
        return rows[parent], stop

    def _charged(self, labels: Labels, duals: Duals) -> Floats:
        charge = (
            duals.per_route[self.index] + duals.per_days[self.subproblem.vehicle_type, labels.days]
        )
        return np.asarray(charge + duals.per_km[self.index] * labels.km - labels.prize)

    def _promising(self, labels: Labels, pricing: Pricing) -> tuple[Ints, Ints]:
        """Return the extensions that could end below the ceiling, or the most promising ones."""
        depth = labels.path.shape[1] - 1
        last, capacity = labels.path[:, -1], self.subproblem.vehicle.capacity + SLACK
        space = capacity - labels.loads
        tables = [
            (one.table, one.budget(getattr(labels, one.resource), depth), space @ one.multipliers)
            for one in pricing.completions
        ]
        # The table is single precision, so its rounding is given back.
        leg = np.abs(self.prize).max() + pricing.duals.per_km[self.index] * self.longest_km
        multiplier = max(sum(one.multipliers) for one in pricing.completions) * capacity
        margin = 2e-6 * self.most_stops * (leg + multiplier)
        so_far = self._charged(labels, pricing.duals) - margin
        cutoff = self.ceiling if pricing.past_floor else min(self.ceiling, self.floor)
        kept: list[tuple[Ints, Ints, Floats]] = []
        for rows in self._chunks(labels):
            bounds = (
                table[left[rows], last[rows]] - credit[rows, None].astype(np.float32)
                for table, left, credit in tables
            )
            onward = reduce(np.maximum, bounds)
            allowed = (min(cutoff, 1e30) - so_far[rows, None]).astype(np.float32)
            parent, stop = self._unvisited(labels, rows, onward <= allowed)
            fits = (labels.peak[parent] + self.drops[stop] <= capacity) & (
                labels.collected[parent] + self.picks[stop] <= capacity
            )
            parent, stop = parent[fits], stop[fits]
            kept.append((parent, stop, so_far[parent] + onward[parent - rows[0], stop]))
            if sum(len(part[0]) for part in kept) > 2 * self.width or rows[-1] == len(labels) - 1:
                parent, stop, bound = map(np.concatenate, zip(*kept, strict=True))
                keep, left_out = cheapest(bound, self.width)
                kept = [(parent[keep], stop[keep], bound[keep])]
                cutoff, self.floor = min(cutoff, left_out), min(self.floor, left_out)
        return kept[0][:2]

    def _extend(self, labels: Labels, parent: Ints, stop: Ints) -> Labels:
        """Return the feasible ones of these extensions."""
        sub = self.subproblem
        drive = self.minutes[labels.path[parent, -1], stop]
        arrival, reached = labels.finish[parent] + drive, labels.duration[parent] + drive
        service, earliest = self.service[stop], self.earliest[stop]
        duration = np.maximum(reached, earliest - labels.latest_start[parent]) + service
        finish = np.maximum(arrival, earliest) + service
        days, depot = labels.days[parent] & self.days[stop], sub.least_back_minutes[stop]
        ok = np.flatnonzero(
            (days != 0)
            & (arrival <= self.latest[stop] + SLACK)
            & (duration + depot <= sub.vehicle.limit_minutes + SLACK)
            & (finish + depot <= sub.arrive[1] + SLACK)
        )
        parent, stop = parent[ok], stop[ok]
        path = labels.path.take(parent, axis=0)
        collected = labels.collected[parent] + self.picks[stop]
        return Labels(
            path=np.column_stack([path, stop.astype(np.int16)]),
            members=labels.members.take(parent, axis=0) | self.bit.take(stop, axis=0),
            days=days[ok],
            km=labels.km[parent] + self.km[path[:, -1], stop],
            peak=np.maximum(labels.peak[parent] + self.drops[stop], collected),
            collected=collected,
            amount=labels.amount[parent] + (self.picks + self.drops)[stop],
            duration=duration[ok],
            finish=finish[ok],
            latest_start=np.minimum(labels.latest_start[parent], self.latest[stop] - reached[ok]),
            prize=labels.prize[parent] + self.prize[stop],
        )

    def _close(self, labels: Labels, duals: Duals | None = None) -> Columns:
        """Drive each label home, and keep the shortest trip for each set of stops."""
        sub, last = self.subproblem, labels.path[:, -1]
        drive, km = sub.back_minutes[last], labels.km + sub.back_km[last]
        duration = np.maximum(labels.duration + drive, sub.arrive[0] - labels.latest_start)
        fits = duration <= sub.vehicle.limit_minutes + SLACK
        fits &= labels.finish + drive <= sub.arrive[1] + SLACK
        if duals is not None:
            depot = duals.per_km[self.index] * sub.back_km[last]
            fits &= self._charged(labels, duals) + depot <= self.ceiling
        rows = np.flatnonzero(fits)
        rows = rows[_front(labels.members[rows], [km[rows]])]
        stops = sub.stops.astype(np.int16)[labels.path[rows, 1:]]
        return Columns(np.full(len(rows), self.index, np.int32), stops, km[rows], labels.days[rows])


def _undominated(labels: Labels) -> Labels:
    state = np.column_stack([labels.members, labels.path[:, -1].astype(np.uint64)])
    scores = [labels.km, labels.peak, labels.duration, labels.finish, -labels.latest_start]
    return labels[_front(state, scores)]


def _front(state: NDArray[np.uint64], scores: list[Floats]) -> Ints:
    """Return the rows that no other row of the same state beats or equals in every score."""
    if not len(state):
        return np.arange(0)
    # One sort groups the states by hash and orders them by distance. States are then compared
    # in full, so a collision can only keep a row too many.
    digest = np.zeros(len(state), dtype=np.uint64)
    for word in state.T:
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
        for word in state.T:
            beaten &= word[leader] == word[rows]
        for score in scores:
            beaten &= score[leader] <= score[rows] + 1e-11
        rows = rows[~beaten]
    return np.concatenate(kept)
