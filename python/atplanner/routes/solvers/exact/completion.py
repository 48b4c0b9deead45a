"""Lower bounds on the reduced cost of finishing a partial trip.

A dynamic programme over (budget left, stop) finds the cheapest way home when stops may repeat,
though not as i → j → i. That relaxes the real trips, so its values are bounds. Each table budgets
one resource, with each use rounded down, and the largest of the tables' bounds holds. A table over
time can feel the load too: it charges rent for van space, and is credited for all the space left.
A small van's table can count the space for deliveries and for pick-ups apart.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from atplanner.routes.model.problem import SLACK
from atplanner.routes.solvers.columns import Prices
from atplanner.routes.solvers.network import Lane, Network
from atplanner.solving.arrays import Flags, Floats, Ints
from atplanner.solving.budget import Budget

TABLE_CELLS = 24_000_000
COARSE_STEPS = 250
RENT = 0.65
"""As a share of the mean prize for a unit of load. Any rent gives a bound; this one a tight one."""
ROUNDING_SHARE = 0.5
"""Of a van: the most by which rounding may change all the amounts in a table of both sides."""
Resource = Literal["duration", "finish", "amount", "loads"]
"""Minutes, the clock with its windows, the load, or its two sides: each is a field of a label."""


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
        if self.resource == "loads":
            steps = steps @ (math.isqrt(len(self.table)), 1)
        return np.asarray(np.clip(steps + max(0, self.spare - stops), 0, len(self.table) - 1))


def bound_completions(
    net: Network, index: int, prices: Prices, steps: int, most: int, budget: Budget
) -> list[Completion]:
    """Return up to `most` tables for a lane while time lasts, or none if they are too large."""
    lane = net.lanes[index]
    steps = min(steps, TABLE_CELLS // len(lane.stops) ** 2 - longest_trip(net, lane))
    if steps < 8:
        return []
    kinds, rate = _kinds(net, lane, prices, steps)[:most], prices.per_km[index]
    legs = _legs(net, lane, rate, prices.prize)
    # The later tables only back up the first, so they can be coarser.
    coarse = min(steps, COARSE_STEPS)
    return [
        _table_of_loads(net, lane, legs, rate, _load_scale(net, lane, steps))
        if resource == "loads"
        else _table(net, lane, legs, rate, coarse if at else steps, resource, rents)
        for at, (resource, rents) in enumerate(kinds)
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
    load: Resource = "loads" if _load_scale(net, lane, steps) else "amount"
    if time_share < 0.5 * load_share and "finish" not in timed:
        return [(load, free)]
    rent = RENT * max(0.0, float(prices.prize[at].sum() / net.amount[at].sum()))
    sides = net.pickup[at]
    both = rent * (not sides.all()), rent * bool(sides.any())
    kinds = [(timed[0], free), (timed[0], both), *((resource, free) for resource in timed[1:])]
    if load_share > time_share:
        kinds = [kinds[1], (load, free), kinds[0], *kinds[2:]]
    elif load == "loads":
        kinds.append((load, free))
    return kinds + [(timed[0], (rent, 0.0)), (timed[0], (0.0, rent))] * all(both)


def _load_scale(net: Network, lane: Lane, steps: int) -> int:
    """Return the steps per unit of load for a table of both sides, or 0 if none would serve."""
    amounts, sides = net.amount[lane.stops], net.pickup[lane.stops]
    capacity = lane.vehicle.capacity
    if sides.all() or not sides.any():
        return 0
    for scale in range(1, math.isqrt(steps)):
        error = np.abs(_load_steps(amounts, scale) - scale * amounts).sum()
        if error <= ROUNDING_SHARE * scale * capacity:
            return scale if (scale * capacity + error + 1) ** 2 <= steps else 0
    return 0


def _load_steps(amounts: Floats, scale: int) -> Ints:
    """Every stop must use a step, or the programme could go round for ever."""
    return np.asarray(np.maximum(1, (scale * amounts).astype(int)))


def _minutes(lane: Lane) -> float:
    return min(lane.vehicle.limit_minutes, lane.arrive[1] - lane.leave[0])


def _load(net: Network, lane: Lane) -> float:
    """A van can be filled once with deliveries and once with pick-ups."""
    return lane.vehicle.capacity * len(set(net.pickup[lane.stops].tolist()))


def _table(
    net: Network,
    lane: Lane,
    legs: Floats,
    rate: float,
    steps: int,
    resource: Resource,
    rents: tuple[float, float],
) -> Completion:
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
    least, most = np.zeros(len(at), dtype=int), np.full(len(at), size)
    if resource == "finish" and not spare:
        ends = (net.latest[at] + SLACK, net.earliest[at])
        low, high = (scale * (room - end - net.service[at]) for end in ends)
        least, most = np.floor(low - 1e-6).astype(int), np.floor(high + 1e-6).astype(int)

    leg = legs + np.where(net.pickup[at], rents[1], rents[0]) * net.amount[at]
    home_weight = np.floor(scale * lane.back_minutes) * timed
    home = np.where(home_weight <= np.arange(size)[:, None], rate * lane.back_km, np.inf)
    table = _recurse(leg, weight + bool(spare), home, np.arange(size)[:, None] < least, most)
    return Completion(table, resource, scale, room, spare, rents)


def _table_of_loads(net: Network, lane: Lane, legs: Floats, rate: float, scale: int) -> Completion:
    """The budget is a number of two digits: the space for deliveries, and that for pick-ups."""
    at = lane.stops
    amount, pickup = _load_steps(net.amount[at], scale), net.pickup[at]
    # The van is made larger by all that the smallest amounts were rounded up.
    added = np.maximum(0, amount / scale - net.amount[at])
    room = lane.vehicle.capacity + SLACK + max(added[pickup].sum(), added[~pickup].sum())
    base = int(scale * room + 1e-6) + 1
    weight = np.broadcast_to(np.where(pickup, amount, base * amount), (len(at), len(at)))
    borrowed = np.arange(base**2)[:, None] % base + amount * pickup >= base
    home = np.broadcast_to(rate * lane.back_km, borrowed.shape)
    table = _recurse(legs, weight, home, borrowed, np.full(len(at), base**2))
    return Completion(table, "loads", scale, room, 0, (0.0, 0.0))


def _legs(net: Network, lane: Lane, rate: float, prize: Floats) -> Floats:
    """Return the reduced cost of driving from each stop to each other one, and serving it."""
    leg = rate * net.km[np.ix_(lane.stops, lane.stops)] - prize[lane.stops]
    return np.where(_never_follows(net, lane), np.inf, leg)


def _recurse(
    leg: Floats, weight: Ints, home: Floats, barred: Flags, most: Ints
) -> NDArray[np.float32]:
    """After a stop some budgets are `barred`, and waiting leaves at `most` so much."""
    leg, home = leg.astype(np.float32), home.astype(np.float32)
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
        ending, late = home[budgets], np.where(barred[budgets], np.inf, 0)
        best[budgets + 1] = np.minimum(cheapest, ending) + late
        second[budgets + 1] = np.minimum(onward.min(axis=2), ending) + late
        successor[budgets + 1] = np.where(cheapest < ending, choice[..., 0], -1)
    return table


def _never_follows(net: Network, lane: Lane) -> Flags:
    at = lane.stops
    minutes = net.minutes[np.ix_(at, at)] + net.service[at]
    ready = np.maximum(net.earliest[at], lane.leave[0]) + net.service[at]
    late = ready[:, None] + minutes - net.service[at] > net.latest[at] + SLACK
    long = net.service[at, None] + minutes + lane.least_back_minutes > _minutes(lane) + SLACK
    return np.asarray(late | long)
