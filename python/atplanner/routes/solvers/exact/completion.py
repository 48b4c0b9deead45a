"""Completion bounds: lower bounds on the reduced cost of finishing a partial route.

They are the q-routes of Christofides, Mingozzi and Toth (1981). A dynamic programme over (budget
left, stop) finds the cheapest way to the depot when stops may repeat, though not as i → j → i.
That relaxes the real routes, so its values are bounds, whatever further rules the model has.

Each table budgets one resource, with each use rounded down, and the largest of their bounds holds.
A table over time can feel the load through a Lagrangian multiplier. A small van's table can count
the space for deliveries and for pick-ups apart.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from atplanner.routes.model.extension import Label
from atplanner.routes.model.problem import SLACK
from atplanner.routes.solvers.columns import Duals
from atplanner.routes.solvers.limits import least_stop_minutes, longest_route, never_follows
from atplanner.routes.solvers.network import Network, Subproblem
from atplanner.solving.arrays import Flags, Floats, Ints
from atplanner.solving.budget import Budget

Resource = Literal["duration", "finish", "amount", "loads"]
"""Minutes, the clock with its windows, the load, or its two sides."""


@dataclass(frozen=True, eq=False)
class Completion:
    table: NDArray[np.float32]
    """By budget, last stop and next stop: the least reduced cost from here to the end."""
    resource: Resource
    scale: float
    room: float
    spare: int
    """Where a leg's use may round to nothing, each stop also uses one of these units."""
    multipliers: tuple[float, float]
    """Charged in the table for each unit delivered, and for each unit collected."""
    closely: Callable[[Label, Any, Ints, Floats], Floats] | None = None
    """A dearer and better bound, for the steps that the table lets through."""

    def used(self, labels: Label) -> Floats:
        if self.resource == "loads":
            return np.column_stack([labels.peak, labels.collected])
        is_amount = self.resource == "amount"
        return np.asarray(
            labels.delivered + labels.collected if is_amount else getattr(labels, self.resource)
        )

    def budget(self, used: Floats, stops: int) -> Ints:
        steps = np.floor(self.scale * (self.room - used) + 1e-6).astype(int)
        if self.resource == "loads":
            steps = steps @ (math.isqrt(len(self.table)), 1)
        return np.asarray(np.clip(steps + max(0, self.spare - stops), 0, len(self.table) - 1))


def bound_completions(
    net: Network, index: int, duals: Duals, steps: int, most: int, budget: Budget
) -> list[Completion]:
    """Return up to `most` tables while time lasts, or none if they are too large."""
    sub, params = net.subproblems[index], net.params.pricing
    steps = min(steps, params.table_cells // len(sub.stops) ** 2 - longest_route(net, sub))
    if steps < 8:
        return []
    kinds, legs = _kinds(net, sub, duals, steps)[:most], _legs(net, sub, duals)
    # The later tables only back up the first, so they can be coarser.
    coarse = min(steps, params.coarse_steps)
    return [
        _table_of_loads(net, sub, legs, _load_scale(net, sub, steps))
        if resource == "loads"
        else _table(net, sub, legs, coarse if at else steps, resource, multipliers)
        for at, (resource, multipliers) in enumerate(kinds)
        if not budget.spent()
    ]


def _kinds(
    net: Network, sub: Subproblem, duals: Duals, steps: int
) -> list[tuple[Resource, tuple[float, float]]]:
    """Return the resource and multipliers of each table that may help, the most helpful first."""
    at, minutes, free = sub.stops, least_stop_minutes(net, sub), (0.0, 0.0)
    time_share = (2 * minutes - net.service[at]).mean() * _load(net, sub)
    load_share = net.amount[at].mean() * sub.longest_minutes
    timed: list[Resource] = ["duration"]
    day = sub.arrive[1] - sub.leave[0]
    has_windows = (net.earliest[at] > sub.leave[0]) | (net.latest[at] < sub.arrive[1])
    if has_windows.mean() > 0.2 and minutes.min() * steps > day + 1:
        timed = ["finish"] if day <= 1.1 * sub.vehicle.limit_minutes else ["duration", "finish"]
    if load_share <= 0.5 * time_share or sub.most_trips > 1:  # a reload empties the van
        return [(resource, free) for resource in timed]
    load: Resource = "loads" if _load_scale(net, sub, steps) else "amount"
    if time_share < 0.5 * load_share and "finish" not in timed:
        return [(load, free)]
    multiplier = net.params.pricing.load_multiplier * max(
        0.0, float(duals.prize[at].sum() / net.amount[at].sum())
    )
    sides = net.pickup[at]
    both = multiplier * (not sides.all()), multiplier * bool(sides.any())
    kinds = [(timed[0], free), (timed[0], both), *((resource, free) for resource in timed[1:])]
    if load_share > time_share:
        kinds = [kinds[1], (load, free), kinds[0], *kinds[2:]]
    elif load == "loads":
        kinds.append((load, free))
    return kinds + [(timed[0], (multiplier, 0.0)), (timed[0], (0.0, multiplier))] * all(both)


def _load_scale(net: Network, sub: Subproblem, steps: int) -> int:
    """Return the steps per unit of load for a table of both sides, or 0 if none would serve."""
    amounts, sides = net.amount[sub.stops], net.pickup[sub.stops]
    capacity = sub.vehicle.capacity
    if sides.all() or not sides.any():
        return 0
    for scale in range(1, math.isqrt(steps)):
        error = np.abs(_load_steps(amounts, scale) - scale * amounts).sum()
        if error <= net.params.pricing.load_rounding * scale * capacity:
            return scale if (scale * capacity + error + 1) ** 2 <= steps else 0
    return 0


def _load_steps(amounts: Floats, scale: int) -> Ints:
    """Every stop must use a step, or the programme could go round for ever."""
    return np.asarray(np.maximum(1, (scale * amounts).astype(int)))


def _load(net: Network, sub: Subproblem) -> float:
    """A van can be filled once with deliveries and once with pick-ups."""
    return sub.vehicle.capacity * len(set(net.pickup[sub.stops].tolist()))


def _table(
    net: Network,
    sub: Subproblem,
    legs: _Legs,
    steps: int,
    resource: Resource,
    multipliers: tuple[float, float],
) -> Completion:
    at, timed = sub.stops, resource != "amount"
    minutes = net.least_minutes(sub) + net.service[at]
    rooms = {"duration": sub.longest_minutes, "finish": sub.arrive[1], "amount": _load(net, sub)}
    room = rooms[resource] + SLACK
    span = room - sub.leave[0] * (resource == "finish")
    scale = steps / max(span, 1e-3)
    if not timed and scale > 1:
        # Whole amounts lose nothing to rounding, and need no finer steps.
        scale = 1.0 if np.all(net.amount[at] % 1 == 0) else float(np.floor(scale))
    use = minutes if timed else np.broadcast_to(net.amount[at], minutes.shape)
    weight = np.minimum(np.floor(scale * use), 2 * steps).astype(int)
    spare = 0 if weight.min() else longest_route(net, sub)
    size = int(scale * span + 1e-6) + spare + 1
    least, most = np.zeros(len(at), dtype=int), np.full(len(at), size)
    if resource == "finish" and not spare:
        ends = (net.latest[at] + SLACK, net.earliest[at])
        low, high = (scale * (room - end - net.service[at]) for end in ends)
        least, most = np.floor(low - 1e-6).astype(int), np.floor(high + 1e-6).astype(int)

    leg = legs.between + np.where(net.pickup[at], multipliers[1], multipliers[0]) * net.amount[at]
    depot_weight = np.floor(scale * sub.back_minutes) * timed
    depot = np.where(depot_weight <= np.arange(size)[:, None], legs.back, np.inf)
    table = _recurse(leg, weight + bool(spare), depot, np.arange(size)[:, None] < least, most)
    return Completion(table, resource, scale, room, spare, multipliers)


def _table_of_loads(net: Network, sub: Subproblem, legs: _Legs, scale: int) -> Completion:
    """The budget is a number of two digits: the space for deliveries, and that for pick-ups."""
    at = sub.stops
    amount, pickup = _load_steps(net.amount[at], scale), net.pickup[at]
    # The van is made larger by all that the smallest amounts were rounded up.
    added = np.maximum(0, amount / scale - net.amount[at])
    room = sub.vehicle.capacity + SLACK + max(added[pickup].sum(), added[~pickup].sum())
    base = int(scale * room + 1e-6) + 1
    weight = np.broadcast_to(np.where(pickup, amount, base * amount), (len(at), len(at)))
    borrowed = np.arange(base**2)[:, None] % base + amount * pickup >= base
    depot = np.broadcast_to(legs.back, borrowed.shape)
    table = _recurse(legs.between, weight, depot, borrowed, np.full(len(at), base**2))
    return Completion(table, "loads", scale, room, 0, (0.0, 0.0))


class _Legs(NamedTuple):
    """The least reduced costs: of driving to a stop and serving it, and of ending after one."""

    between: Floats
    back: Floats


def _legs(net: Network, sub: Subproblem, duals: Duals) -> _Legs:
    _out, between, back = net.least_costs(sub)
    between = duals.per_cost * between - duals.prize[sub.stops]
    if duals.per_km:
        between += duals.per_km * net.least_km(sub)
    back = duals.per_cost * back + duals.per_km * sub.back_km
    if duals.per_arc is not None:
        between -= duals.per_arc[np.ix_(sub.stops, sub.stops)]
        back -= duals.per_arc[sub.stops, -1]
    return _Legs(np.where(never_follows(net, sub), np.inf, between), back)


def _recurse(
    leg: Floats, weight: Ints, depot: Floats, barred: Flags, most: Ints
) -> NDArray[np.float32]:
    """After a stop some budgets are `barred`, and waiting leaves at `most` so much."""
    leg, depot = leg.astype(np.float32), depot.astype(np.float32)
    size, count = depot.shape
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
        ending, late = depot[budgets], np.where(barred[budgets], np.inf, 0)
        best[budgets + 1] = np.minimum(cheapest, ending) + late
        second[budgets + 1] = np.minimum(onward.min(axis=2), ending) + late
        successor[budgets + 1] = np.where(cheapest < ending, choice[..., 0], -1)
    return table
