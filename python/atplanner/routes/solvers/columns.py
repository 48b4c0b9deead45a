"""Many routes held as arrays, and the prices that an LP puts on them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from atplanner.routes.solvers.network import Network, Route
from atplanner.solving.arrays import Flags, Floats, Ints

NOBODY = -1
"""Pads short rows of `Columns.stops`. As an index it picks a spare last entry."""
_BITS = np.unpackbits(np.arange(256, dtype=np.uint8)[:, None], axis=1).astype(float)


@dataclass(frozen=True, eq=False)
class Columns:
    subproblem: Ints
    stops: Ints
    km: Floats
    days: Ints

    @classmethod
    def of(cls, routes: Sequence[Route]) -> Columns:
        width = max((len(route.stops) for route in routes), default=1)
        stops = np.full((len(routes), width), NOBODY, dtype=np.int16)
        for row, route in zip(stops, routes, strict=True):
            row[: len(route.stops)] = route.stops
        return cls(
            np.array([route.subproblem for route in routes], dtype=np.int32),
            stops,
            np.array([route.km for route in routes], dtype=float),
            np.array([route.days for route in routes], dtype=np.uint8),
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
            np.concatenate([part.days for part in parts]),
        )

    def __len__(self) -> int:
        return len(self.km)

    def __getitem__(self, rows: Ints | Flags | slice) -> Columns:
        return Columns(self.subproblem[rows], self.stops[rows], self.km[rows], self.days[rows])

    def routes(self) -> list[Route]:
        fields = (
            self.subproblem.tolist(),
            self.stops.tolist(),
            self.km.tolist(),
            self.days.tolist(),
        )
        return [
            Route(sub, tuple(stop for stop in stops if stop != NOBODY), km, days)
            for sub, stops, km, days in zip(*fields, strict=True)
        ]

    def holds(self, stop: int) -> Flags:
        return np.asarray((self.stops == stop).any(axis=1))

    def total(self, per_stop: Floats) -> Floats:
        padded, total = np.append(per_stop, 0.0), np.zeros(len(self))
        for position in self.stops.T:
            total += padded.take(position)
        return total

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
    """A run's reduced cost is what it is charged here, less the prizes of its stops."""

    net: Network
    per_route: Floats
    per_km: Floats
    per_days: Floats
    """By fleet and mask of days: the charge for the cheapest of those days."""
    prize: Floats
    cuts: Ints
    per_cut: Floats

    def reduced_cost(self, columns: Columns) -> Floats:
        cost = self.per_route[columns.subproblem] + self.per_km[columns.subproblem] * columns.km
        cost += self.per_days[self.net.type_of[columns.subproblem], columns.days]
        cost -= columns.total(self.prize)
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
