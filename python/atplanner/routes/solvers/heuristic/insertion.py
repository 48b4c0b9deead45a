"""A quick first plan, by sequential cheapest insertion (Solomon 1987). It also tops a plan up.

Detours in minutes only put the candidates in order. The model's extension step decides which fit.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

import numpy as np

from atplanner.routes.model.extension import days_of
from atplanner.routes.model.problem import join
from atplanner.routes.solvers.network import FAR, Network, Route, Subproblem
from atplanner.solving.arrays import Flags, Floats, Ints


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
    # Each pass gives the days on which a stop may be put in.
    passes = [net.days * net.urgent, net.days]
    passes[:0] = [passes[0] & net.due] * bool((passes[0] & ~net.due).any())
    for wanted in passes:
        routes = [_fill(net, r, day, waiting, wanted) for r, day in zip(routes, days, strict=True)]
        for seed in np.argsort(options, kind="stable").tolist():
            if not (waiting[seed] and wanted[seed]):
                continue
            opened = _open(net, seed, int(wanted[seed]), taken, waiting)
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
    net: Network, seed: int, days: int, taken: Counter[tuple[int, int]], waiting: Flags
) -> tuple[Route, int] | None:
    """Start a route for one stop: in a roomy, cheap vehicle, on a day that suits many others."""
    choices = []
    for index, sub in enumerate(net.subproblems):
        room = net.vehicle_types[sub.vehicle_type].per_day
        free = [d for d in days_of(sub.days & days) if taken[sub.vehicle_type, d] < room[d]]
        for route in net.routes(index, [seed]) if free else ():
            company = net.days[sub.stops[waiting[sub.stops]]]
            price = route.cost / max(sub.most_trips * sub.vehicle.capacity, 1e-9)
            choices += [
                ((price, route.km, -np.count_nonzero(company >> day & 1), day), route, day)
                for day in free
                if route.days >> day & 1
            ]
    return min(choices)[1:] if choices else None


def _fill(net: Network, route: Route, day: int, waiting: Flags, wanted: Ints) -> Route:
    sub = net.subproblems[route.subproblem]
    suits = (wanted[sub.stops] >> day & 1).astype(bool)
    while len(local := np.flatnonzero(suits & waiting[sub.stops])):
        gaps, detour = detours(net, route, local)
        for cell in np.argsort(detour, axis=None, kind="stable")[
            : net.params.search.insertion_tries
        ].tolist():
            at, which = divmod(cell, len(local))
            if detour[at, which] >= FAR:
                return route
            stop = int(sub.stops[local[which]])
            if longer := inserted(net, route, gaps[at], stop, day):
                route, waiting[stop] = longer, False
                break
        else:
            break
    return route


Gap = tuple[int, int | None]
"""A trip's number and a place in it. No place stands for a new trip before that one."""


def inserted(net: Network, route: Route, gap: Gap, stop: int, day: int) -> Route | None:
    (number, at), trips = gap, route.trips
    if at is None:
        trips.insert(number, (stop,))
    else:
        trips[number] = (*trips[number][:at], stop, *trips[number][at:])
    return net.route(route.subproblem, *join(trips), day)


def detours(net: Network, route: Route, local: Ints) -> tuple[list[Gap], Floats]:
    """Return the gaps, and by gap and stop the added minutes: `FAR` if it is sure not to fit."""
    sub, trips = net.subproblems[route.subproblem], route.trips
    stops, gaps, rows = sub.stops[local], list[Gap](), []
    spare = sub.vehicle.limit_minutes - net.service[list(route.stops)].sum()
    for number, trip in enumerate(trips):
        detour, driving = _detours_in(net, sub, list(trip), local)
        gaps += [(number, at) for at in range(len(trip) + 1)]
        spare -= driving + sub.loading_minutes
        rows.append(detour)
    for number in range(len(trips) + 1) if len(trips) < sub.most_trips else ():
        gaps.append((number, None))
        rows.append(sub.out_minutes[local] + sub.back_minutes[local] + sub.loading_minutes)
    detour = np.vstack(rows)
    is_full = len(route.stops) >= sub.vehicle.most_stops
    detour[(detour + net.service[stops] > spare + 1e-9) | is_full] = FAR
    return gaps, detour


def _detours_in(
    net: Network, sub: Subproblem, path: list[int], local: Ints
) -> tuple[Floats, float]:
    stops, sides = sub.stops[local], net.pickup[path]
    aboard = np.array([net.amount[path][~sides].sum(), net.amount[path][sides].sum()])
    space = sub.vehicle.capacity - aboard[net.pickup[stops].astype(int)]
    fits = np.flatnonzero(net.amount[stops] <= space + 1e-9)
    there = np.vstack([sub.out_minutes[local[fits]], net.minutes[np.ix_(path, stops[fits])]])
    onward = np.vstack([net.minutes[np.ix_(stops[fits], path)].T, sub.back_minutes[local[fits]]])
    ends = sub.position[path[0]], sub.position[path[-1]]
    legs = net.minutes[path[:-1], path[1:]]
    legs = np.array([sub.out_minutes[ends[0]], *legs, sub.back_minutes[ends[1]]])
    detour = np.full((len(legs), len(local)), FAR)
    detour[:, fits] = there + onward - legs[:, None]
    return detour, float(legs.sum())
