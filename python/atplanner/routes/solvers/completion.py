"""Lower bounds on the reduced cost of finishing a partial trip.

A dynamic programme over (budget left, stop) finds the cheapest way home when stops may repeat,
though not as i → j → i. That relaxes the real trips, so its values are bounds. Each table budgets
one resource, with each use rounded down, and the largest of the tables' bounds holds. A table over
time can feel the load too: it charges rent for van space, and is credited for all the space left.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from atplanner.routes.problem import SLACK
from atplanner.routes.solvers.columns import Prices
from atplanner.routes.solvers.network import Lane, Network
from atplanner.solving.arrays import Flags, Floats, Ints
from atplanner.solving.budget import Budget

TABLE_CELLS = 24_000_000
COARSE_STEPS = 250
RENT = 0.65
"""As a share of the mean prize for a unit of load. Any rent gives a bound; this one a tight one."""
Resource = Literal["duration", "finish", "amount"]
"""The trip's minutes, the clock with its windows, or the load: each is a field of a label."""


@dataclass(frozen=True, eq=False)
class Completion:
    table: NDArray[np.float32]
    """By budget, last stop and next stop: the least reduced cost from here to the end."""
    resource: Resource
    scale: float
    room: float
    spare: int
    """Where a leg's use may round to nothing, each stop also uses one of these units."""
    rents: tuple[float, float]
    """Charged in the table for each unit delivered, and for each unit collected."""

    def budget(self, used: Floats, stops: int) -> Ints:
        steps = np.floor(self.scale * (self.room - used) + 1e-6).astype(int)
        return np.asarray(np.clip(steps + max(0, self.spare - stops), 0, len(self.table) - 1))


def bound_completions(
    net: Network, index: int, prices: Prices, steps: int, most: int, budget: Budget
) -> list[Completion]:
    """Return up to `most` tables for a lane while time lasts, or none if they are too large."""
    lane = net.lanes[index]
    steps = min(steps, TABLE_CELLS // len(lane.stops) ** 2 - longest_trip(net, lane))
    kinds = _kinds(net, lane, prices, steps)[:most] if steps >= 8 else []
    # The later tables only back up the first, so they can be coarser.
    coarse = min(steps, COARSE_STEPS)
    return [
        _table(net, index, prices, coarse if at else steps, *kind)
        for at, kind in enumerate(kinds)
        if not budget.spent()
    ]


def _least_minutes(net: Network, lane: Lane) -> Floats:
    """Return for each stop its service and the shortest drive to it."""
    at = lane.stops
    arriving = np.minimum(net.minutes[np.ix_(at, at)].min(axis=0), lane.out_minutes)
    return np.asarray(arriving + net.service[at])


def longest_trip(net: Network, lane: Lane) -> int:
    """Return a number of stops that no trip exceeds."""
    at, minutes = lane.stops, np.sort(_least_minutes(net, lane))
    by_time = np.count_nonzero(minutes.cumsum() <= _minutes(lane) + SLACK)
    by_load = sum(
        np.count_nonzero(np.sort(net.amount[at[side]]).cumsum() <= lane.vehicle.capacity + SLACK)
        for side in (net.pickup[at], ~net.pickup[at])
    )
    return max(1, int(min(by_time, by_load)))


def _kinds(
    net: Network, lane: Lane, prices: Prices, steps: int
) -> list[tuple[Resource, tuple[float, float]]]:
    """Return the resource and rents of each table that may help, the most helpful first."""
    at, minutes, free = lane.stops, _least_minutes(net, lane), (0.0, 0.0)
    time_share = (2 * minutes - net.service[at]).mean() * _load(net, lane)
    load_share = net.amount[at].mean() * _minutes(lane)
    timed: list[Resource] = ["duration"]
    day = lane.arrive[1] - lane.leave[0]
    has_windows = (net.earliest[at] > lane.leave[0]) | (net.latest[at] < lane.arrive[1])
    if has_windows.mean() > 0.2 and minutes.min() * steps > day + 1:
        timed = ["finish"] if day <= 1.1 * lane.vehicle.limit_minutes else ["duration", "finish"]
    if load_share <= 0.5 * time_share:
        return [(resource, free) for resource in timed]
    if time_share < 0.5 * load_share and "finish" not in timed:
        return [("amount", free)]
    rent = RENT * max(0.0, float(prices.prize[at].sum() / net.amount[at].sum()))
    sides = net.pickup[at]
    both = rent * (not sides.all()), rent * bool(sides.any())
    kinds = [(timed[0], free), (timed[0], both), *((resource, free) for resource in timed[1:])]
    if load_share > time_share:
        kinds = [kinds[1], ("amount", free), kinds[0], *kinds[2:]]
    return kinds + [(timed[0], (rent, 0.0)), (timed[0], (0.0, rent))] * all(both)


def _minutes(lane: Lane) -> float:
    return min(lane.vehicle.limit_minutes, lane.arrive[1] - lane.leave[0])


def _load(net: Network, lane: Lane) -> float:
    """A van can be filled once with deliveries and once with pick-ups."""
    return lane.vehicle.capacity * len(set(net.pickup[lane.stops].tolist()))


def _table(
    net: Network,
    index: int,
    prices: Prices,
    steps: int,
    resource: Resource,
    rents: tuple[float, float],
) -> Completion:
    lane = net.lanes[index]
    at, timed = lane.stops, resource != "amount"
    minutes = net.minutes[np.ix_(at, at)] + net.service[at]
    rooms = {"duration": _minutes(lane), "finish": lane.arrive[1], "amount": _load(net, lane)}
    room = rooms[resource] + SLACK
    span = room - lane.leave[0] * (resource == "finish")
    scale = steps / max(span, 1e-3)
    if not timed and scale > 1:
        # Whole amounts lose nothing to rounding, and need no finer steps.
        scale = 1.0 if np.all(net.amount[at] % 1 == 0) else float(np.floor(scale))
    use = minutes if timed else np.broadcast_to(net.amount[at], minutes.shape)
    weight = np.minimum(np.floor(scale * use), 2 * steps).astype(int)
    spare = 0 if weight.min() else longest_trip(net, lane)
    size = int(scale * span + 1e-6) + spare + 1
    after = np.zeros(len(at), dtype=int), np.full(len(at), size)
    if resource == "finish" and not spare:
        ends = (net.latest[at] + SLACK, net.earliest[at])
        least, most = (scale * (room - end - net.service[at]) for end in ends)
        after = np.floor(least - 1e-6).clip(0).astype(int), np.floor(most + 1e-6).astype(int)

    rate = prices.per_km[index]
    leg = rate * net.km[np.ix_(at, at)] - prices.prize[at]
    leg += np.where(net.pickup[at], rents[1], rents[0]) * net.amount[at]
    leg[_never_follows(net, lane, minutes)] = np.inf
    home_weight = np.floor(scale * lane.back_minutes) * timed
    home = np.where(home_weight <= np.arange(size)[:, None], rate * lane.back_km, np.inf)
    table = _recurse(leg.astype(np.float32), weight + bool(spare), home.astype(np.float32), *after)
    return Completion(table, resource, scale, room, spare, rents)


def _recurse(
    leg: NDArray[np.float32], weight: Ints, home: NDArray[np.float32], least: Ints, most: Ints
) -> NDArray[np.float32]:
    """After a stop the budget must be at `least` this, and waiting leaves at `most` that."""
    size, count = home.shape
    stop = np.arange(count)
    # Row 0 stands for an overdrawn budget; budget b is row b + 1.
    best = np.full((size + 1, count), np.inf, dtype=np.float32)
    second, successor = best.copy(), np.full(best.shape, -1, dtype=np.int16)
    table = np.empty((size, count, count), dtype=np.float32)
    offset = (stop - (weight - 1) * count).astype(np.int32)
    top = (stop + (most + 1) * count).clip(0).astype(np.int32)
    block = max(1, min(int(weight.min()), 200_000 // count**2))
    for first in range(0, size, block):
        budgets = np.arange(first, min(size, first + block), dtype=np.int32)
        cell = np.clip(offset + count * budgets[:, None, None], 0, top)
        onward = best.take(cell)
        turns_back = successor.take(cell) == stop[:, None]
        onward[turns_back] = second.take(cell[turns_back])
        onward += leg
        table[budgets] = onward
        choice = onward.argmin(axis=2)[..., None]
        cheapest = np.take_along_axis(onward, choice, axis=2)[..., 0]
        np.put_along_axis(onward, choice, np.inf, axis=2)
        ending, late = home[budgets], np.where(budgets[:, None] < least, np.inf, 0)
        best[budgets + 1] = np.minimum(cheapest, ending) + late
        second[budgets + 1] = np.minimum(onward.min(axis=2), ending) + late
        successor[budgets + 1] = np.where(cheapest < ending, choice[..., 0], -1)
    return table


def _never_follows(net: Network, lane: Lane, minutes: Floats) -> Flags:
    at = lane.stops
    ready = np.maximum(net.earliest[at], lane.leave[0]) + net.service[at]
    late = ready[:, None] + minutes - net.service[at] > net.latest[at] + SLACK
    long = net.service[at, None] + minutes + lane.least_back_minutes > _minutes(lane) + SLACK
    return np.asarray(late | long)
