"""A rough bound on the cost that needs no search, for weeks too large to price.

A trip costs at least the drive to its farthest stop and back. Each stop is charged a share of that
for itself, in proportion to the van space or the time that it uses, so a trip's shares never add
up to more than it costs.
"""

from __future__ import annotations

import numpy as np

from atplanner.routes.model.problem import SLACK
from atplanner.routes.solvers.network import FAR, Lane, Network, shortest
from atplanner.solving.arrays import Floats


def cost_shares(net: Network) -> Floats:
    """Return a row of shares for each way of charging, in rising order."""
    shares = np.full((3, net.size), np.inf)
    for lane in net.lanes:
        at, vehicle = lane.stops, lane.vehicle
        km, driving = _round_trips(net, lane)
        cost = vehicle.fixed_cost + vehicle.cost_per_km * km
        by_time = net.service[at] / (np.maximum(vehicle.limit_minutes - driving, 0) + 2 * SLACK)
        by_load = net.amount[at] / (vehicle.capacity + 2 * SLACK)
        # A van that both delivers and collects can be filled twice.
        sides = (net.pickup[at], ~net.pickup[at]) if lane.pickups is None else (True, True)
        ways = cost * np.array([by_time, by_load * sides[0], by_load * sides[1]])
        shares[:, at] = np.minimum(shares[:, at], ways)
    return np.sort(np.where(net.reachable, shares, 0.0))


def least_cost(shares: Floats, postponed: int) -> float:
    """Return a bound for the plans that postpone at most so many stops."""
    return float(shares[:, : max(0, shares.shape[1] - postponed)].sum(axis=1).max())


def _round_trips(net: Network, lane: Lane) -> tuple[Floats, Floats]:
    """Return for each stop the least km, and the least driving, of a trip that calls there."""
    between = np.ix_(lane.stops, lane.stops)
    minutes = net.minutes[between]
    km = np.where(minutes < FAR, net.km[between], np.inf)
    return (
        shortest(lane.out_km, km.T) + shortest(lane.back_km, km),
        shortest(lane.out_minutes, minutes.T) + shortest(lane.back_minutes, minutes),
    )
