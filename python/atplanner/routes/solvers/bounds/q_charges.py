"""Turn any prizes into charges, which on no real route add up to more than it costs.

A stop's charge is its prize, less its share of what the best q-route through it would gain.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from atplanner.routes.model.problem import SLACK
from atplanner.routes.solvers.bounds.q_paths import QRoutes, Resource
from atplanner.routes.solvers.bounds.radial import round_trips
from atplanner.routes.solvers.limits import (
    day_capacity,
    fewest_by_load,
    least_stop_minutes,
    longest_route,
    working_minutes,
)
from atplanner.routes.solvers.network import FAR, Network
from atplanner.solving.arrays import Floats, Ints


class Charged(NamedTuple):
    bound: float
    prizes: Floats
    """Better ones to go on from."""
    layer: Ints
    most: Ints
    shares: Floats
    """Of each stop's route: its subproblem, its most use, and the stop's part in it."""


class Group:
    """Subproblems that share stops."""

    def __init__(self, net: Network, stops: Ints) -> None:
        self.net, self.params, self.size = net, net.params.bounds, len(stops)
        self.subs = [sub for sub in net.subproblems if sub.stops[0] in stops]
        self.places = [np.searchsorted(stops, sub.stops) for sub in self.subs]
        self.amount, self.pickup = net.amount[stops], net.pickup[stops]
        self.least_cost, near, minutes = np.full((3, len(self.subs), self.size), np.inf)
        self.spare_minutes = np.ones(near.shape)
        """By subproblem and stop: what a day has left after the drive there and back."""
        for row, (sub, at) in enumerate(zip(self.subs, self.places, strict=True)):
            (km, driving), service = round_trips(net, sub), net.service[sub.stops]
            running = sub.vehicle.running_cost(km, driving + service)
            self.least_cost[row, at] = sub.start.cost + running
            self.spare_minutes[row, at] = np.maximum(working_minutes(sub) - driving, 1)
            minutes[row, at] = least_stop_minutes(net, sub)
            legs = np.where(net.least_minutes(sub) < FAR, net.least_costs(sub)[1], np.inf)
            near[row, at] = np.minimum(np.sort(legs, axis=0)[:4], running).mean(axis=0)
        self.near, self.minutes = near.min(axis=0), minutes.min(axis=0)
        """What a short leg to each stop costs, and the least that it takes."""
        self.capacities = list(map(day_capacity, self.subs))
        self.fewest = fewest_by_load(net, stops, self.subs)

    def is_time_scarcer(self) -> bool:
        return bool((self.minutes / self.spare_minutes.max(axis=0)).sum() > self.fewest)


class ByLoad:
    """A route's gain is shared by load. Each route is let off a price, which the fewest repay."""

    def __init__(self, group: Group, most_steps: int) -> None:
        self.group, self.prizes, net = group, group.near, group.net
        rooms = len(set(group.pickup.tolist())) * np.array(group.capacities)
        finest = min(group.params.load_steps, most_steps) / rooms.max()
        scales = [*range(1, int(min(finest, 100)) + 1), finest]
        scale = max(scales, key=lambda one: round(np.floor(one * group.amount).sum() / one, 6))
        self.weights = np.floor(scale * group.amount).clip(1).astype(int)
        self.layers = []
        for sub, at, room in zip(group.subs, group.places, rooms, strict=True):
            raised = min(int((scale * group.amount[at] < 1).sum()), longest_route(net, sub))
            use, steps = self.weights[at], int(scale * room + 1e-6) + raised
            resource = Resource(use, np.tile(use, (len(at), 1)), 0 * use, steps)
            self.layers.append(QRoutes(net, sub, resource))

    def charge(self, prizes: Floats) -> Charged:
        group, rows = self.group, max(layer.room for layer in self.layers) + 1
        table, used = np.full((len(self.layers), rows, group.size), np.inf), np.arange(rows).clip(1)
        for part, layer, at in zip(table, self.layers, group.places, strict=True):
            part[: layer.room + 1, at] = [layer.through(most) for most in range(layer.room + 1)]

        def at_price(price: float) -> Charged:
            rates = ((table - price) / used[:, None]).reshape(-1, group.size)
            layer, most = divmod(rates.argmin(axis=0), rows)
            bound = float(prizes.sum() + rates.min(axis=0) @ self.weights + price * group.fewest)
            return Charged(bound, prizes, layer, most, self.weights / most)

        low, high = 0.0, 4 * float(np.abs(table[np.isfinite(table)]).max())
        for _halving in range(16):
            middle = (low + high) / 2
            is_low = at_price(middle).shares.sum() < group.fewest
            low, high = (middle, high) if is_low else (low, middle)
        return max(at_price(low), at_price(high), key=lambda one: one.bound)


class ByTime:
    """A route's gain is shared by prize, as in Farley (1990), but stop by stop.

    Rounding lets routes overrun, so their exact minutes have a Lagrangian price as well.
    """

    def __init__(self, group: Group, most_steps: int) -> None:
        self.group, net, params = group, group.net, group.params
        rates, steps = group.least_cost / group.spare_minutes, min(params.time_steps, most_steps)
        self.prizes = rates.min(axis=0) * group.minutes
        self.layers = []
        for sub, at, rate in zip(group.subs, group.places, rates.min(axis=1), strict=True):
            limit, service = working_minutes(sub) + 2 * SLACK, net.service[sub.stops]
            legs = sub.out_minutes + service, net.least_minutes(sub) + service, sub.back_minutes
            out, between, back, least = (
                np.floor(steps * (minutes / limit).clip(max=2)).astype(int)
                for minutes in (*legs, group.minutes[at])
            )
            room = steps + min(int((least < 1).sum()), longest_route(net, sub))
            price = params.minute_price * rate
            tolls = price * (legs[0] - limit), price * legs[1], price * legs[2]
            resource = Resource(out.clip(1), between.clip(1), back, room)
            self.layers.append(QRoutes(net, sub, resource, tolls))

    def charge(self, prizes: Floats) -> Charged:
        """A route that costs at least c and gains at most g can pay c / (c + g) of its prizes."""
        group, cost = self.group, self.group.least_cost.clip(1e-12)
        kept, rooms = np.full(cost.shape, np.inf), np.array([one.room for one in self.layers])
        for part, least, routes, at in zip(kept, cost, self.layers, group.places, strict=True):
            part[at] = least[at] / np.maximum(
                least[at] - routes.through(routes.room), least[at] / 2
            )
        layer, paid = kept.argmin(axis=0), kept.min(axis=0)
        shares = (prizes * paid / cost[layer, np.arange(group.size)]).clip(0.01, 1)
        better = prizes * (1 + group.params.pull * (group.params.overcharge * paid - 1))
        return Charged(float(prizes @ paid.clip(max=1)), better, layer, rooms[layer], shares)
