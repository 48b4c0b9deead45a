"""The week as arcs, with all that is true of every trip in a plan that postpones nothing.

The last node is the depot, where a trip starts and ends. Each subproblem has its own **layer** of
arcs. What an arc costs and takes is the least that it can, so waiting is free here.
"""

from __future__ import annotations

import numpy as np

from atplanner.routes.model.problem import SLACK
from atplanner.routes.solvers.limits import working_minutes
from atplanner.routes.solvers.network import FAR, Network, Subproblem, shortest
from atplanner.solving.arrays import Flags, Floats


class Graph:
    def __init__(self, net: Network) -> None:
        self.net, self.size, subs = net, net.size, net.subproblems
        self.may_precede = self._may_precede()
        self.clashes = self._clashes()
        self.cost, self.minutes = np.stack([self._arcs(sub) for sub in subs], axis=1)
        """By layer, tail and head. An arc includes its head's service, or else the loading."""
        self.loads = np.array([net.amount * ~net.pickup, net.amount * net.pickup])
        self.capacity = max(sub.vehicle.capacity for sub in subs) + 2 * SLACK
        self.limit = max(map(working_minutes, subs)) + 2 * SLACK
        self.most_stops = max(sub.vehicle.most_stops for sub in subs)
        self.least_minutes = np.where(np.isfinite(self.cost), self.minutes, FAR).min(axis=0)
        between = self.least_minutes[:-1, :-1]
        self.since_start = shortest(self.least_minutes[-1, :-1], between.T)
        """The least minutes of a trip when a stop's service ends, and from then on."""
        self.until_end = shortest(self.least_minutes[:-1, -1], between)

    def _clashes(self) -> Flags:
        """Tell whether two stops can never share a trip."""
        may, pickup = self.may_precede, self.net.pickup
        if self.net.week.route_type == "backhaul":
            may = may & ~(pickup[:, None] & ~pickup)
        return np.asarray(~may & ~may.T)

    def _may_precede(self) -> Flags:
        """Tell whether one stop can come before another on a trip, however many lie between."""
        net = self.net
        minutes = net.minutes[: net.size, : net.size]
        drive = np.minimum(minutes, minutes.min(axis=1)[:, None] + minutes.min(axis=0))
        ready = np.maximum(net.earliest, net.week.start) + net.service
        in_time = ready[:, None] + drive <= net.latest + SLACK
        return np.asarray(
            in_time & (net.days[:, None] & net.days != 0) | np.eye(net.size, dtype=bool)
        )

    def _arcs(self, sub: Subproblem) -> Floats:
        net, at, van = self.net, sub.stops, sub.vehicle
        between, amount, pickup = np.ix_(at, at), net.amount[at], net.pickup[at]
        km, minutes = np.zeros((2, len(at) + 1, len(at) + 1))
        km[:-1, :-1], km[-1, :-1], km[:-1, -1] = net.km[between], sub.out_km, sub.back_km
        minutes[:-1, :-1], minutes[:-1, -1] = net.minutes[between], sub.back_minutes
        minutes[-1, :-1] = sub.out_minutes + sub.loading_minutes
        barred = minutes >= FAR
        ready = np.maximum(net.earliest[at], sub.leave[0]) + net.service[at]
        barred[:-1, :-1] |= ready[:, None] + minutes[:-1, :-1] > net.latest[at] + SLACK
        # Only a delivery that comes first makes room for a pick-up.
        are_aboard = pickup[:, None] | ~pickup
        barred[:-1, :-1] |= are_aboard & (amount[:, None] + amount > van.capacity + SLACK)
        barred[-1, -1] = True
        minutes[:, :-1] += net.service[at]
        cost = van.running_cost(km, minutes)
        cost[-1] += van.fixed_cost
        arcs = np.array([np.inf, 0.0])[:, None, None] + np.zeros((self.size + 1, self.size + 1))
        nodes = np.ix_(*2 * [[*at, self.size]])
        arcs[0][nodes], arcs[1][nodes] = np.where(barred, np.inf, cost), minutes * ~barred
        return np.asarray(arcs)
