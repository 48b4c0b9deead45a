"""Many routes held as arrays, and the duals that price them."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from atplanner.routes.model.extension import Label
from atplanner.routes.model.problem import join
from atplanner.routes.solvers.network import Network, Route
from atplanner.solving.arrays import Flags, Floats, Ints

NOBODY = -1
"""Pads short rows of `Columns.stops`, and between two stops marks a reload. As an index it
picks a spare last entry."""
_BITS = np.unpackbits(np.arange(256, dtype=np.uint8)[:, None], axis=1).astype(float)


def _marked(route: Route) -> tuple[int, ...]:
    return tuple(stop for trip in route.trips for stop in (*trip, NOBODY))[:-1]


@dataclass(frozen=True, eq=False)
class Columns:
    subproblem: Ints
    stops: Ints
    km: Floats
    cost: Floats
    days: Ints
    late: Ints

    @classmethod
    def of(cls, routes: Sequence[Route]) -> Columns:
        paths = [_marked(route) if route.reloads else route.stops for route in routes]
        stops = np.full((len(routes), max(map(len, paths), default=1)), NOBODY, dtype=np.int16)
        for row, path in zip(stops, paths, strict=True):
            row[: len(path)] = path
        return cls(
            np.array([route.subproblem for route in routes], dtype=np.int32),
            stops,
            np.array([route.km for route in routes], dtype=float),
            np.array([route.cost for route in routes], dtype=float),
            np.array([route.days for route in routes], dtype=np.uint8),
            np.array([route.late for route in routes], dtype=np.int16),
        )

    @classmethod
    def join(cls, parts: Sequence[Columns]) -> Columns:
        parts = [cls.of([]), *parts]
        ends = np.cumsum([len(part) for part in parts])
        stops = np.full((ends[-1], max(part.stops.shape[1] for part in parts)), NOBODY, np.int16)
        for part, end in zip(parts, ends, strict=True):
            stops[end - len(part) : end, : part.stops.shape[1]] = part.stops
        return cls(
            np.concatenate([part.subproblem for part in parts]),
            stops,
            np.concatenate([part.km for part in parts]),
            np.concatenate([part.cost for part in parts]),
            np.concatenate([part.days for part in parts]),
            np.concatenate([part.late for part in parts]),
        )

    def __len__(self) -> int:
        return len(self.km)

    def __getitem__(self, rows: Ints | Flags | slice) -> Columns:
        return Columns(*(array[rows] for array in self._arrays()))

    def _arrays(self) -> tuple[NDArray[Any], ...]:
        return self.subproblem, self.stops, self.km, self.cost, self.days, self.late

    def routes(self) -> list[Route]:
        routes = []
        for index, path, km, cost, days, late in zip(
            *(a.tolist() for a in self._arrays()), strict=True
        ):
            trips = itertools.groupby(path, lambda stop: stop != NOBODY)
            stops, reloads = join(tuple(trip) for is_trip, trip in trips if is_trip)
            routes.append(Route(index, stops, km, cost, days, late, reloads))
        return routes

    def holds(self, stop: int) -> Flags:
        return np.asarray((self.stops == stop).any(axis=1))

    def total(self, per_stop: Floats) -> Floats:
        padded, total = np.append(per_stop, 0.0), np.zeros(len(self))
        for position in self.stops.T:
            total += padded.take(position)
        return total

    def legs(self) -> tuple[Ints, Ints]:
        """Return the tail and the head of each leg. `NOBODY` is the depot here."""
        places = np.pad(self.stops, ((0, 0), (1, 1)), constant_values=NOBODY)
        return places[:, :-1], places[:, 1:]

    def cut_bits(self, cuts: Ints, size: int) -> NDArray[np.uint8]:
        """For each column, a bit per triple of stops: whether it serves two or more of them."""
        members = np.zeros((size + 1, -(-len(cuts) // 64) * 64), dtype=bool)
        members[cuts, np.arange(len(cuts))[:, None]] = True
        words = np.packbits(members, axis=1).view(np.uint64)
        once = np.zeros((len(self), words.shape[1]), dtype=np.uint64)
        twice = once.copy()
        for position in self.stops.T:
            here = words.take(position, axis=0)
            twice |= once & here
            once |= here
        return twice.view(np.uint8)

    def cut_entries(self, cuts: Ints, size: int) -> tuple[Ints, ...]:
        """Return (columns, cuts) for each column that counts in a cut."""
        if not len(cuts):
            return np.arange(0), np.arange(0)
        return np.nonzero(np.unpackbits(self.cut_bits(cuts, size), axis=1))


@dataclass(frozen=True, eq=False)
class Duals:
    """A route's reduced cost is what it is charged here, less the prizes of its stops."""

    net: Network
    per_route: Floats
    per_km: float
    per_cost: float
    per_days: Floats
    """By vehicle type and mask of days: the charge for the cheapest of those days."""
    prize: Floats
    cuts: Ints
    per_cut: Floats
    per_late: float = 0.0
    per_arc: Floats | None = None
    """A further prize for each leg, from the rows on arcs."""

    def charge(self, subproblem: Ints | int, of: Columns | Label) -> Floats:
        total: Floats = self.per_days[self.net.type_of[subproblem], of.days]
        total += self.per_route[subproblem]
        for rate, amount in (
            (self.per_km, of.km),
            (self.per_cost, of.cost),
            (self.per_late, of.late),
        ):
            if rate:
                total += rate * amount
        return total

    def reduced_cost(self, columns: Columns) -> Floats:
        cost = self.charge(columns.subproblem, columns)
        cost -= columns.total(self.prize)
        if self.per_arc is not None:
            cost -= self.per_arc[columns.legs()].sum(axis=1)
        if len(self.cuts):
            bits = columns.cut_bits(self.cuts, self.net.size)
            for byte in range(-(-len(self.cuts) // 8)):
                charges = self.per_cut[8 * byte : 8 * byte + 8]
                cost += (_BITS[:, : len(charges)] @ charges).take(bits[:, byte])
        return cost


def cheapest(values: Floats, count: int) -> tuple[Ints, float]:
    """Return where the `count` least values are, and the least value left out."""
    if len(values) <= count:
        return np.arange(len(values)), np.inf
    left_out = np.partition(values, count)[count]
    chosen = values < left_out
    chosen[np.flatnonzero(values == left_out)[: count - np.count_nonzero(chosen)]] = True
    return np.flatnonzero(chosen), float(left_out)
