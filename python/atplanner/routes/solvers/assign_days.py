"""Give each route a day and a vehicle: urgent stops early, and the tours spread over the week.

It is a minimum-cost flow with convex costs for each day's tours, so the LP's vertex is whole. A
route may change only to a subproblem or a direction of the same cost and length, so a proof holds.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from atplanner.routes.model.extension import days_of
from atplanner.routes.model.problem import Tour, join
from atplanner.routes.solvers.network import Network, Route
from atplanner.solving.budget import Budget
from atplanner.solving.highs import Program


def assign_days(net: Network, routes: Sequence[Route]) -> list[Tour]:
    if not routes:
        return []
    week = net.week
    routes = sorted((_oriented(net, route) for route in routes), key=lambda route: min(route.stops))
    options = [
        (index, twin, day)
        for index, route in enumerate(routes)
        for twin in _same_price(net, route)
        for day in days_of(twin.days)
    ]
    route_of = np.array([index for index, _, _ in options])
    type_of = np.array([net.subproblems[twin.subproblem].vehicle_type for _, twin, _ in options])
    day_of = np.array([day for _, _, day in options])
    rank = np.array([week.days.index(day) for day in day_of])
    urgent = np.array([net.urgent[list(route.stops)].sum() for route in routes])

    program, count = Program(solver="simplex"), len(routes)
    room = np.array([vehicle_type.per_day for vehicle_type in net.vehicle_types])
    once = program.add_rows(count, 1, 1)
    van_days = program.add_rows(room.size, 0, room.ravel()).reshape(room.shape)
    totals = program.add_rows(7, 0, 0)
    each = np.arange(len(options))
    chosen = program.add_columns(
        rank * (urgent[route_of] * 2 * count**2 + 1 / (7 * count)),
        (each, once[route_of], 1),
        (each, van_days[type_of, day_of], 1),
        (each, totals[day_of], 1),
    )
    steps = np.arange(7 * count)
    program.add_columns(steps % count, (steps, totals[steps // count], -1), upper=1)
    solved = program.solve_lp(Budget())
    if solved is None:
        raise AssertionError("the chosen trips do not fit the fleet")

    tours: list[Tour] = []
    busy: set[tuple[int, int]] = set()
    for option in np.flatnonzero(solved[1][chosen] > 0.5):
        _, route, day = options[option]
        sub = net.subproblems[route.subproblem]
        members = net.vehicle_types[sub.vehicle_type].members
        vehicle = next(v for v in members if day in week.vehicles[v].days and (v, day) not in busy)
        busy.add((vehicle, day))
        tours.append(Tour(day, vehicle, sub.warehouse, route.stops, route.reloads))
    return tours


def _same_price(net: Network, route: Route) -> list[Route]:
    twins = (net.routes(sub, route.stops, route.reloads) for sub in range(len(net.subproblems)))
    equal = [twin for found in twins for twin in found if _is_equal(twin, route)]
    # Timed afresh, a route may turn out cheaper than the search knew.
    is_there = any(t.subproblem == route.subproblem and not route.days & ~t.days for t in equal)
    return equal if is_there else [*equal, route]


def _oriented(net: Network, route: Route) -> Route:
    """Of two directions of equal length, take the one with urgent stops, then deliveries, first."""
    back = net.route(route.subproblem, *join(trip[::-1] for trip in route.trips[::-1]))
    if back is None or not _is_equal(back, route) or route.days & ~back.days:
        return route

    def lateness(choice: Route) -> tuple[int, int, tuple[int, ...]]:
        stops, position = list(choice.stops), np.arange(len(choice.stops))
        return position @ net.urgent[stops], position @ ~net.pickup[stops], choice.stops

    return min(route, back, key=lateness)


def _is_equal(one: Route, other: Route) -> bool:
    pairs = (one.km, other.km), (one.cost, other.cost)
    return one.late == other.late and all(
        math.isclose(*pair, rel_tol=1e-12, abs_tol=1e-10) for pair in pairs
    )
