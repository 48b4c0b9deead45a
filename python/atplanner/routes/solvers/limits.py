"""What is true of every route in a subproblem, for the relaxations to build on."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from atplanner.routes.model.problem import SLACK
from atplanner.routes.solvers.network import Network, Subproblem
from atplanner.solving.arrays import Flags, Floats, Ints


def working_minutes(sub: Subproblem) -> float:
    """Return the most that a day can hold of loading, driving and service."""
    longest, rest = sub.longest_minutes, sub.rest
    if rest is None:
        return longest
    unbroken = max(rest.latest - sub.leave[0], sub.arrive[1] - rest.earliest - rest.service_minutes)
    return max(longest - rest.service_minutes, min(longest, unbroken))


def least_stop_minutes(net: Network, sub: Subproblem) -> Floats:
    """Return for each stop its service and the shortest drive to it."""
    at = sub.stops
    arriving = np.minimum(net.minutes[np.ix_(at, at)].min(axis=0), sub.out_minutes)
    return np.asarray(arriving + net.service[at])


def longest_route(net: Network, sub: Subproblem) -> int:
    """Return a number of stops that no route exceeds."""
    at, minutes = sub.stops, np.sort(least_stop_minutes(net, sub))
    by_time = np.count_nonzero(minutes.cumsum() <= sub.longest_minutes + SLACK)
    room = sub.most_trips * (sub.vehicle.capacity + SLACK)
    by_load = sum(
        np.count_nonzero(np.sort(net.amount[at[side]]).cumsum() <= room)
        for side in (net.pickup[at], ~net.pickup[at])
    )
    return max(1, int(min(by_time, by_load, sub.vehicle.most_stops)))


def day_capacity(sub: Subproblem) -> float:
    return sub.most_trips * (sub.vehicle.capacity + 2 * SLACK)


def fewest_by_load(net: Network, stops: Ints, subs: Sequence[Subproblem]) -> int:
    """Return a number of these subproblems' routes that the stops' amounts need at least."""
    load = max(net.amount[stops] @ side for side in (net.pickup[stops], ~net.pickup[stops]))
    return math.ceil(float(load) / max(map(day_capacity, subs)) - 1e-9)


def never_follows(net: Network, sub: Subproblem) -> Flags:
    at = sub.stops
    minutes = net.least_minutes(sub) + net.service[at]
    ready = np.maximum(net.earliest[at], sub.leave[0]) + net.service[at]
    late = ready[:, None] + minutes - net.service[at] > net.latest[at] + SLACK
    long = net.service[at, None] + minutes + sub.least_back_minutes > sub.longest_minutes + SLACK
    return np.asarray(late | long)
