"""Lower bounds on the reduced cost of finishing a partial trip.

A dynamic programme over (budget left, stop) finds the cheapest way home when stops may repeat,
though not as i → j → i. That relaxes the real trips, so its values are bounds. One resource is
budgeted, time or load, with each use rounded down.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from atplanner.routes.problem import SLACK
from atplanner.routes.solvers.columns import Prices
from atplanner.routes.solvers.network import Lane, Network
from atplanner.solving.arrays import Floats, Ints

TABLE_CELLS = 24_000_000


@dataclass(frozen=True, eq=False)
class Completion:
    table: NDArray[np.float32]
    """By budget, last stop and next stop: the least reduced cost from here to the end."""
    by_time: bool
    scale: float
    room: float
    most_stops: int

    def budget(self, minutes: Floats, amount: Floats, stops: int) -> Ints:
        left = self.room - (minutes if self.by_time else amount)
        steps = np.floor(self.scale * left + 1e-6).astype(int) + self.most_stops - stops
        return np.asarray(np.clip(steps, 0, len(self.table) - 1))


def longest_trip(net: Network, lane: Lane) -> tuple[int, bool]:
    """Return the most stops that a trip can hold, and whether time binds sooner than load."""
    at = lane.stops
    arriving = np.minimum(net.minutes[np.ix_(at, at)].min(axis=0), lane.out_minutes)
    minutes = np.sort(arriving + net.service[at])
    by_time = np.count_nonzero(minutes.cumsum() <= _minutes(lane) + SLACK)
    by_load = sum(
        np.count_nonzero(np.sort(net.amount[at[side]]).cumsum() <= lane.vehicle.capacity + SLACK)
        for side in (net.pickup[at], ~net.pickup[at])
    )
    time_share = (minutes.mean() + arriving.mean()) * _load(net, lane)
    load_share = net.amount[at].mean() * _minutes(lane)
    return max(1, int(min(by_time, by_load))), bool(time_share >= load_share)


def _minutes(lane: Lane) -> float:
    return min(lane.vehicle.limit_minutes, lane.arrive[1] - lane.leave[0])


def _load(net: Network, lane: Lane) -> float:
    """A van can be filled once with deliveries and once with pick-ups."""
    return lane.vehicle.capacity * len(set(net.pickup[lane.stops].tolist()))


def bound_completions(net: Network, index: int, prices: Prices, steps: int) -> Completion | None:
    """Return the bounds for one lane, or None if their table would be too large."""
    lane = net.lanes[index]
    at, count = lane.stops, len(lane.stops)
    most_stops, by_time = longest_trip(net, lane)
    steps = min(steps, TABLE_CELLS // count**2 - most_stops)
    if steps < 8:
        return None
    minutes = net.minutes[np.ix_(at, at)] + net.service[at]
    room = (_minutes(lane) if by_time else _load(net, lane)) + SLACK
    scale = steps / max(room, 1e-3)
    if not by_time and scale > 1:
        scale = float(np.floor(scale))  # whole amounts then lose nothing to rounding
    use = minutes if by_time else np.broadcast_to(net.amount[at], minutes.shape)
    size = int(scale * room + 1e-6) + most_stops + 1
    # Each stop also uses one unit of its own, so that no cycle is free.
    weight = np.minimum(np.floor(scale * use), size).astype(int) + 1
    home_weight = np.floor(scale * lane.back_minutes) * by_time

    rate = prices.per_km[index]
    leg = rate * net.km[np.ix_(at, at)] - prices.prize[at]
    leg[_never_follows(net, lane, minutes)] = np.inf
    leg32, home = leg.astype(np.float32), (rate * lane.back_km).astype(np.float32)

    # Row 0 stands for an overdrawn budget; budget b is row b + 1.
    best = np.full((size + 1, count), np.inf, dtype=np.float32)
    second, successor = best.copy(), np.full(best.shape, -1, dtype=np.int16)
    table = np.empty((size, count, count), dtype=np.float32)
    stop = np.arange(count)
    offset = (stop - (weight - 1) * count).astype(np.int32)
    block = max(1, min(int(weight.min()), 200_000 // count**2))
    for first in range(0, size, block):
        budgets = np.arange(first, min(size, first + block), dtype=np.int32)
        cell = np.maximum(offset + count * budgets[:, None, None], 0)
        onward = best.take(cell)
        turns_back = successor.take(cell) == stop[:, None]
        onward[turns_back] = second.take(cell[turns_back])
        onward += leg32
        table[budgets] = onward
        ending = np.where(home_weight <= budgets[:, None], home, np.inf)
        choice = onward.argmin(axis=2)[..., None]
        least = np.take_along_axis(onward, choice, axis=2)[..., 0]
        np.put_along_axis(onward, choice, np.inf, axis=2)
        best[budgets + 1] = np.minimum(least, ending)
        second[budgets + 1] = np.minimum(onward.min(axis=2), ending)
        successor[budgets + 1] = np.where(least < ending, choice[..., 0], -1)
    return Completion(table, by_time, scale, room, most_stops)


def _never_follows(net: Network, lane: Lane, minutes: Floats) -> NDArray[np.bool_]:
    at = lane.stops
    ready = np.maximum(net.earliest[at], lane.leave[0]) + net.service[at]
    late = ready[:, None] + minutes - net.service[at] > net.latest[at] + SLACK
    long = net.service[at, None] + minutes + lane.least_back_minutes > _minutes(lane) + SLACK
    return np.asarray(late | long)
