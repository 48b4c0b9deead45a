"""Allocate the shared fleet to the subproblems, because PyVRP cannot share vehicles between them.

Each vehicle-day goes to one subproblem, so any solution of the subinstances fits the fleet. The
idle ones are allocated anew at random in each round.
"""

from __future__ import annotations

import random
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from atplanner.routes.model.extension import days_of
from atplanner.routes.solvers.network import Network, Route, merge_overlapping
from atplanner.solving.arrays import Ints


@dataclass(frozen=True, eq=False)
class Allocation:
    """So many vehicle-days in one subproblem, on which the same stops have the same hours."""

    subproblem: int
    stops: Ints
    count: int
    day: int
    """One of those days."""


@dataclass(frozen=True, eq=False)
class Subinstance:
    """Stops and vehicle-days that have nothing to do with the rest, and their present routes."""

    stops: Ints
    allocations: list[Allocation]
    routes: list[tuple[int, Route]]
    required: bool
    """Whether every stop must be served in time, as a plan has shown that it can be."""
    is_in_time: bool
    """A plan has served all its urgent stops soon enough, so no later day need be tried."""

    def emptied(self) -> Subinstance:
        return replace(self, routes=[])

    def less_one_route(self) -> Subinstance:
        """Take away the idle vehicles, and that of the route with the fewest stops."""
        kept = sorted(self.routes, key=lambda pair: len(pair[1].stops))[1:]
        counts = Counter(at for at, _ in kept)
        allocations = [replace(self.allocations[at], count=count) for at, count in counts.items()]
        routes = [(list(counts).index(at), route) for at, route in kept]
        return replace(self, allocations=allocations, routes=routes)


def allocate_fleet(net: Network, routes: Sequence[Route], rng: random.Random) -> list[Subinstance]:
    """Each route keeps its vehicle. Idle ones go where stops are many and spare vehicles few."""
    suited = {
        (index, day): net.suited(sub, day)
        for index, sub in enumerate(net.subproblems)
        for day in days_of(sub.days)
    }
    masks = np.array([n.days for one in net.choices if len(one) > 1 for n in one], dtype=np.uint8)
    kind = {
        (index, day): (index, stops.tobytes() + (masks >> day & 1).tobytes())
        for (index, day), stops in suited.items()
        if len(stops)
    }
    days = net.match_days(routes) or []
    held = [kind[route.subproblem, day] for route, day in zip(routes, days, strict=True)]
    taken = Counter(
        (net.subproblems[r.subproblem].vehicle_type, day)
        for r, day in zip(routes, days, strict=True)
    )
    need = np.full(net.size, 20.0)
    need[[stop for route in routes for stop in route.stops]] = 1
    weight = {kind[key]: need[suited[key]].sum() * rng.uniform(0.5, 1) for key in kind}
    spare: Counter[tuple[int, bytes]] = Counter()
    for vehicle_type, vehicles in enumerate(net.vehicle_types):
        for day in net.week.days:
            rivals = [
                kind[key] for key in kind if key[1] == day and net.type_of[key[0]] == vehicle_type
            ]
            for _ in range(vehicles.per_day[day] - taken[vehicle_type, day]):
                # Empty routes beyond a few only slow the search down.
                rivals = [rival for rival in rivals if spare[rival] < 2 + weight[rival] / 10]
                if rivals:
                    spare[max(rivals, key=lambda rival: weight[rival] / (1 + spare[rival]))] += 1

    stops_of, day_of = {kind[key]: suited[key] for key in kind}, {kind[key]: key[1] for key in kind}
    counts = Counter(held) + spare
    subinstances = []
    for stops in merge_overlapping(net.size, (stops_of[key] for key in counts)):
        keys = [key for key in counts if stops_of[key][0] in stops]
        allocations = [Allocation(key[0], stops_of[key], counts[key], day_of[key]) for key in keys]
        mine = [
            (keys.index(key), route) for key, route in zip(held, routes, strict=True) if key in keys
        ]
        served = sum(len(route.stops) for _, route in mine)
        is_in_time = (need[stops] == 1)[net.urgent[stops]].all() and not any(
            r.late for _, r in mine
        )
        required = served == len(stops) and is_in_time and net.week.penalty is None
        subinstances.append(Subinstance(stops, allocations, mine, required, bool(is_in_time)))
    return subinstances
