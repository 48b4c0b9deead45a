"""A quick first plan, by sequential cheapest insertion (Solomon 1987). It also tops a plan up.

Detours in minutes only put the candidates in order. The model's extension step decides which fit.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

import numpy as np

from atplanner.routes.model.extension import days_of
from atplanner.routes.solvers.network import FAR, Network, Route
from atplanner.solving.arrays import Flags


def insert_cheapest(net: Network, routes: Sequence[Route]) -> list[Route]:
    """Return these routes with postponed stops inserted, and new routes for vehicles left idle."""
    routes, days = list(routes), net.match_days(routes) or []
    waiting = net.reachable.copy()
    waiting[[stop for route in routes for stop in route.stops]] = False
    taken = Counter(
        (net.subproblems[r.subproblem].vehicle_type, day)
        for r, day in zip(routes, days, strict=True)
    )
    options = np.zeros(net.size, dtype=int)
    for sub in net.subproblems:
        options[sub.stops] += np.bitwise_count(net.days[sub.stops] & sub.days)
    for wanted in (net.urgent, np.ones(net.size, dtype=bool)):
        routes = [_fill(net, r, day, waiting, wanted) for r, day in zip(routes, days, strict=True)]
        for seed in np.argsort(options, kind="stable").tolist():
            if not (waiting[seed] and wanted[seed]):
                continue
            opened = _open(net, seed, taken, waiting)
            if opened:
                waiting[seed] = False
                routes.append(_fill(net, *opened, waiting, wanted))
                days.append(opened[1])
                taken[net.subproblems[opened[0].subproblem].vehicle_type, opened[1]] += 1
    penalty = net.week.penalty
    return [
        route
        for route in routes
        if penalty is None
        or net.urgent[list(route.stops)].any()
        or route.cost <= penalty * len(route.stops)
    ]


def _open(
    net: Network, seed: int, taken: Counter[tuple[int, int]], waiting: Flags
) -> tuple[Route, int] | None:
    """Start a trip for one stop: in a roomy, cheap vehicle, on a day that suits many others."""
    choices = []
    for index, sub in enumerate(net.subproblems):
        room = net.vehicle_types[sub.vehicle_type].per_day
        free = [day for day in days_of(sub.days) if taken[sub.vehicle_type, day] < room[day]]
        route = net.route(index, [seed]) if free else None
        if route is None:
            continue
        company = net.days[sub.stops[waiting[sub.stops]]]
        price = route.cost / max(sub.vehicle.capacity, 1e-9)
        choices += [
            ((price, route.km, -np.count_nonzero(company >> day & 1), day), route, day)
            for day in free
            if route.days >> day & 1
        ]
    return min(choices)[1:] if choices else None


def _fill(net: Network, route: Route, day: int, waiting: Flags, wanted: Flags) -> Route:
    sub = net.subproblems[route.subproblem]
    suits = wanted[sub.stops] & (net.days[sub.stops] >> day & 1).astype(bool)
    while True:
        path = list(route.stops)
        sides = net.pickup[path]
        aboard = np.array([net.amount[path][~sides].sum(), net.amount[path][sides].sum()])
        space = sub.vehicle.capacity - aboard[net.pickup[sub.stops].astype(int)]
        local = np.flatnonzero(suits & waiting[sub.stops] & (net.amount[sub.stops] <= space + 1e-9))
        stops = sub.stops[local]
        there = np.vstack([sub.out_minutes[local], net.minutes[np.ix_(path, stops)]])
        onward = np.vstack([net.minutes[np.ix_(stops, path)].T, sub.back_minutes[local]])
        ends = sub.position[path[0]], sub.position[path[-1]]
        legs = net.minutes[path[:-1], path[1:]]
        legs = np.array([sub.out_minutes[ends[0]], *legs, sub.back_minutes[ends[1]]])
        detour = there + onward - legs[:, None]
        spare = sub.vehicle.limit_minutes - legs.sum() - net.service[path].sum()
        detour[detour + net.service[stops] > spare + 1e-9] = FAR
        for cell in np.argsort(detour, axis=None, kind="stable")[
            : net.params.search.insertion_tries
        ].tolist():
            at, which = divmod(cell, len(stops))
            if detour[at, which] >= FAR:
                return route
            longer = net.route(route.subproblem, [*path[:at], int(stops[which]), *path[at:]])
            if longer:
                route, waiting[stops[which]] = longer, False
                break
        else:
            return route
