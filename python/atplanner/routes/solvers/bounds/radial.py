"""The radial bound (Haimovich and Rinnooy Kan 1985): it needs no search, so it suits any size.

A route costs at least the drive to its farthest stop and back. Each stop is charged a part of that
for itself, in proportion to the van space or the time that it uses, so a route's charges never add
up to more than it costs.
"""

from __future__ import annotations

import numpy as np

from atplanner.routes.model.problem import SLACK
from atplanner.routes.solvers.network import FAR, Network, Subproblem, shortest
from atplanner.solving.arrays import Floats


def radial_charges(net: Network) -> Floats:
    """Return a row of charges for each way of charging, in rising order."""
    charges = np.full((3, net.size), np.inf)
    for sub in net.subproblems:
        at, vehicle = sub.stops, sub.vehicle
        km, driving = round_trips(net, sub)
        cost = sub.start.cost + vehicle.running_cost(km, driving + net.service[at])
        by_time = net.service[at] / (np.maximum(vehicle.limit_minutes - driving, 0) + 2 * SLACK)
        by_load = net.amount[at] / (vehicle.capacity + 2 * SLACK)
        # A van that both delivers and collects can be filled twice.
        sides = (net.pickup[at], ~net.pickup[at]) if sub.pickups is None else (True, True)
        # The load is shared by a trip, which bears only its part of the price of the day.
        by_load *= cost - vehicle.cost_per_day * (1 - 1 / sub.most_trips)
        ways = np.array([cost * by_time, by_load * sides[0], by_load * sides[1]])
        charges[:, at] = np.minimum(charges[:, at], ways)
    return np.sort(np.where(net.reachable, charges, 0.0))


def radial_bound(charges: Floats, postponed: int) -> float:
    """Return a bound for the plans that postpone at most so many stops."""
    return float(charges[:, : max(0, charges.shape[1] - postponed)].sum(axis=1).max())


def round_trips(net: Network, sub: Subproblem) -> tuple[Floats, Floats]:
    """Return for each stop the least km, and the least driving, of a route that calls there."""
    between = np.ix_(sub.stops, sub.stops)
    minutes = net.minutes[between]
    km = np.where(minutes < FAR, net.km[between], np.inf)
    return (
        shortest(sub.out_km, km.T) + shortest(sub.back_km, km),
        shortest(sub.out_minutes, minutes.T) + shortest(sub.back_minutes, minutes),
    )
