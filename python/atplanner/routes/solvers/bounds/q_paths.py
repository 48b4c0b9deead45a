"""One subproblem's q-routes, and the cheapest of them through each stop.

A q-route keeps to one resource alone, with each use rounded down. It may return to a stop, though
not as i → j → i. Every real route is one.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from atplanner.routes.solvers.bounds.q_kernel import extend_paths
from atplanner.routes.solvers.network import FAR, Network, Subproblem
from atplanner.solving.arrays import Flags, Floats, Ints


class Resource(NamedTuple):
    """In whole steps. A leg to a stop uses at least one."""

    out: Ints
    between: Ints
    back: Ints
    room: int


class _Way:
    """Paths from the depot, or backwards to it. Arcs are by the next stop and the last."""

    def __init__(self, legs: Floats, uses: Ints, first_uses: Ints, room: int, near: int) -> None:
        self.legs, self.uses, self.first_uses, self.room = legs, uses, first_uses, room
        self.order = uses.argsort(axis=1, kind="stable")
        self.is_open = np.isfinite(legs) & (uses <= room)
        self.every = self._listed(self.is_open)
        nearest = legs.argsort(axis=1)[:, :near]
        self.is_likely = np.zeros(legs.shape, dtype=bool)
        np.put_along_axis(self.is_likely, nearest, True, axis=1)
        self.likely = self._listed(self.is_likely & self.is_open)

    def _listed(self, wanted: Flags) -> tuple[Ints, Ints]:
        heads, at = np.nonzero(np.take_along_axis(wanted, self.order, axis=1))
        return heads, self.order[heads, at]

    def solve(self, first: Floats, at_head: Floats, at_tail: Floats, is_exact: bool) -> None:
        """An exact solution also learns which arcs are likely. The others use only those."""
        heads, tails = self.every if is_exact else self.likely
        each, used = np.arange(len(first)), np.arange(self.room + 1)[:, None]
        self.cost = np.full((self.room + 1, len(first), 2), np.inf)
        self.cost[:, :, 0] = np.where(used >= self.first_uses, first - at_head, np.inf)
        self.before = np.full(self.cost.shape, -1, dtype=np.int32)
        extend_paths(
            np.searchsorted(heads, np.arange(len(first) + 1)),
            tails.astype(np.int32),
            self.legs[heads, tails] - at_head[heads] - at_tail[tails],
            self.uses[heads, tails].astype(np.int32),
            *(self.cost, self.before),
        )
        if is_exact:
            self.is_likely[each, np.where(self.before[:, :, 0] < 0, each, self.before[:, :, 0])] = (
                True
            )
            self.likely = self._listed(self.is_likely & self.is_open)

    def passed(self, here: Ints, left: Ints, rank: Ints, shares: Floats) -> Floats:
        """Add up these paths' shares at the stops before their last."""
        total = np.zeros(len(self.legs))
        while (goes_on := (last := self.before[left, here, rank]) >= 0).any():
            here, last, shares = here[goes_on], last[goes_on], shares[goes_on]
            total += np.bincount(last, shares, len(total))
            left = left[goes_on] - self.uses[here, last]
            here, rank = last, (self.before[left, last, 0] == here).astype(int)
        return total


class QRoutes:
    def __init__(
        self,
        net: Network,
        sub: Subproblem,
        resource: Resource,
        tolls: Sequence[ArrayLike] = (0, 0, 0),
    ) -> None:
        """The `tolls` out, between and back must add up to no more than 0 on a real route."""
        out, between, self.back = map(np.add, net.least_costs(sub), tolls)
        self.out, self.room = sub.start.cost + out, resource.room
        between = np.where(net.least_minutes(sub) < FAR, between, np.inf)
        rest = resource.room, net.params.bounds.near_arcs
        self.ahead = _Way(between.T, resource.between.T, resource.out, *rest)
        self.behind = _Way(between, resource.between, resource.back, *rest)

    def price(self, prizes: Floats, is_exact: bool) -> None:
        self.ahead.solve(self.out, prizes, 0 * prizes, is_exact)
        self.behind.solve(self.back, 0 * prizes, prizes, is_exact)

    def _joined(self, out: Ints, back: Ints, stops: Ints) -> tuple[Floats, Flags, Flags]:
        """Return the cost, and for each half whether it must be its runner-up."""
        ours, theirs = self.ahead.cost[out, stops], self.behind.cost[back, stops]
        after = self.behind.before[back, stops, 0]
        turns_back = (self.ahead.before[out, stops, 0] == after) & (after >= 0)
        one, other = ours[..., 1] + theirs[..., 0], ours[..., 0] + theirs[..., 1]
        cost = np.where(turns_back, np.minimum(one, other), ours[..., 0] + theirs[..., 0])
        return cost, turns_back & (one < other), turns_back & (one >= other)

    def through(self, most: int) -> Floats:
        """Return for each stop the least reduced cost of a route through it that uses no more."""
        out, stops = np.arange(most + 1)[:, None], np.arange(len(self.out))
        return np.asarray(self._joined(out, most - out, stops)[0].min(axis=0))

    def visits(self, stops: Ints, most: Ints, shares: Floats) -> Floats:
        """Return how much each stop is served by such routes, if each is driven at its share."""
        outs = np.minimum(np.arange(self.room + 1)[:, None], most)
        out = self._joined(outs, most - outs, stops)[0].argmin(axis=0)
        _cost, first, second = self._joined(out, most - out, stops)
        return np.asarray(
            np.bincount(stops, shares, len(self.out))
            + self.ahead.passed(stops, out, first.astype(int), shares)
            + self.behind.passed(stops, most - out, second.astype(int), shares)
        )
