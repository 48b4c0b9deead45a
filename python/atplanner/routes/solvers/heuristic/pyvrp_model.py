"""A subinstance in PyVRP's terms (Wouda, Lan and Kool 2024), which are whole numbers.

A rule that is missing here costs search time only: each route that PyVRP finds must still pass the
model's extension step. A stop with a choice of hours is a group of clients, of which one is
visited. Loading is part of the first leg.
"""

from __future__ import annotations

import itertools
import math
import random
from bisect import bisect_left
from typing import Any, NamedTuple

import numpy as np
import pyvrp
from numpy.typing import ArrayLike

from atplanner.routes.model.problem import MIDNIGHT, join
from atplanner.routes.solvers.heuristic.break_clock import break_clock
from atplanner.routes.solvers.heuristic.fleet_allocation import Subinstance
from atplanner.routes.solvers.network import FAR, Network, Route, Subproblem
from atplanner.solving.arrays import Floats, Ints

TICKS = 1000
"""Per minute. Durations round up and deadlines down, so routes stay feasible in real numbers."""
LEG_COST = 20_000
"""What a typical short leg costs in PyVRP's whole numbers."""


def _up(values: ArrayLike, scale: float) -> Any:
    return np.ceil(np.asarray(values) * scale - 1e-7).astype(np.int64)


def _down(values: ArrayLike, scale: float) -> Any:
    return np.floor(np.asarray(values) * scale + 1e-7).astype(np.int64)


def _window(opens: float, closes: float) -> dict[str, Any]:
    early = int(_up(opens, TICKS))
    return {"tw_early": early, "tw_late": max(early, int(_down(closes, TICKS)))}


class Client(NamedTuple):
    stop: int
    earliest: float
    latest: float
    late: int


class Translation:
    """Each depot becomes a start and an end of its own, which makes open routes ordinary."""

    def __init__(self, net: Network, subinstance: Subinstance, rng: random.Random) -> None:
        self.net, self.subinstance = net, subinstance
        self.subproblems = [net.subproblems[one.subproblem] for one in subinstance.allocations]
        self.clocks = {sub: break_clock(net, sub, rng) for sub in dict.fromkeys(self.subproblems)}
        self.allowed = [self._clients_of(at) for at in range(len(self.subproblems))]
        self.clients = sorted({one for allowed in self.allowed for one in allowed})
        self.number = {client: at for at, client in enumerate(self.clients)}
        self.bases = list({(sub.warehouse, sub.pickups): sub for sub in self.subproblems}.values())
        self.per_base = 2 + any(sub.most_trips > 1 for sub in self.subproblems)
        """A start, an end, and perhaps a depot for reloads."""
        self.km, self.minutes = self._legs()
        self._set_scales()
        self.data = self._data()

    def _clients_of(self, number: int) -> set[Client]:
        """Return those that an allocation may visit."""
        allocation, clock = (
            self.subinstance.allocations[number],
            self.clocks[self.subproblems[number]],
        )
        return {
            Client(stop, *clock.window(node.earliest, node.latest), node.late)
            for stop in allocation.stops.tolist()
            for node in self.net.choices[stop]
            if node.days >> allocation.day & 1 and not (node.late and self.subinstance.is_in_time)
        }

    def _legs(self) -> tuple[Floats, Floats]:
        count, net = len(self.clients), self.net
        depots = (net.week.place(sub.warehouse) for sub in self.bases for _ in range(self.per_base))
        places = np.ix_(*2 * [[*(client.stop for client in self.clients), *depots]])
        km, minutes = net.km[places], net.minutes[places]
        for number, sub in enumerate(self.bases):
            start = count + self.per_base * number
            for matrix in (km, minutes):
                matrix[start] *= sub.pickups is not True
                matrix[:, start + 1] *= sub.pickups is not False
            minutes[start : start + self.per_base] += sub.loading_minutes
        km[count:, count:] = minutes[count:, count:] = 0
        np.fill_diagonal(minutes, 0)
        return km, minutes

    def _set_scales(self) -> None:
        km, count, vans = self.km, len(self.clients), [sub.vehicle for sub in self.subproblems]
        near = np.sort(np.where(km > 0, km, np.inf)[:count], axis=1)[:, :6]
        leg_km = float(near[np.isfinite(near)].mean()) if np.isfinite(near).any() else 1.0
        radius = max(float(km[:count, count:].mean()), leg_km)
        dearest = max(
            sub.start.cost + sub.vehicle.running_cost(4 * radius, sub.longest_minutes / 2)
            for sub in self.subproblems
        )
        # Free kilometres get a small price, so that they break ties.
        self.rates = [van.cost_per_km or (dearest or 1.0) / (100 * radius) for van in vans]
        dearest = max(dearest, 4 * radius * max(self.rates))
        by_minute = [van.cost_per_hour / 60 for van in vans if van.cost_per_hour]
        fine = max([LEG_COST / (leg_km * max(self.rates)), *(300 * TICKS / r for r in by_minute)])
        self.scale = min(fine, 1e10 / dearest)
        self.trip_cost = self.scale * dearest
        """Of a typical route, in PyVRP's units."""
        self.leg_cost = 0.0
        """Set if the distances hold more than the kilometres, or less than a leg's cost."""
        if by_minute or self.per_base > 2 or any(van.most_stops < count for van in vans):
            driven = self.minutes[:count, :count] < FAR
            pace = self.minutes[:count, :count][driven].sum() / (
                km[:count, :count][driven].sum() or 1
            )
            per_km = max(self.rates) + max(by_minute, default=0) * pace
            self.leg_cost = 1.5 * self.scale * leg_km * per_km
        # A toll on every stop turns PyVRP's limit on distance into one on stops.
        self.toll = round(8 * self.trip_cost) * any(van.most_stops < count for van in vans)
        most = self.net.amount[self.subinstance.stops].max()
        self.load_scale = 10.0 ** math.floor(6 - math.log10(max(1e-6, most)))

    def _data(self) -> pyvrp.ProblemData:
        count, profiles = len(self.clients), dict[tuple[float, float, bytes], int]()
        costs, durations, types, depots = list[Ints](), list[Ints](), [], []
        for number, sub in enumerate(self.subproblems):
            allowed = np.arange(len(self.km)) >= count
            allowed[[self.number[client] for client in self.allowed[number]]] = True
            reload_cost = sub.vehicle.fixed_cost * (sub.most_trips > 1)
            if (key := (self.rates[number], reload_cost, allowed.tobytes())) not in profiles:
                profiles[key] = len(costs)
                barred = (self.minutes >= FAR) | ~allowed
                cost = np.where(barred, self.trip_cost, self.scale * self.rates[number] * self.km)
                cost[count + 2 :: 3, :count] += self.scale * reload_cost
                cost[:, :count] += self.toll
                np.fill_diagonal(cost, 0)
                np.fill_diagonal(barred, False)
                costs.append(np.rint(cost).astype(np.int64))
                durations.append(_up(np.where(barred, MIDNIGHT + 1, self.minutes), TICKS))
            types.append(self._vehicle_type(number, profiles[key]))
        for number, sub in enumerate(self.bases):
            start = count + self.per_base * number
            ends = pyvrp.Depot(start), pyvrp.Depot(start + 1, **_window(*sub.arrive))
            depots += [*ends, pyvrp.Depot(start + 2)][: self.per_base]
        locations, (clients, groups) = [pyvrp.Location(0, 0) for _ in self.km], self._clients()
        return pyvrp.ProblemData(locations, clients, depots, types, costs, durations, groups)

    def _first_depot(self, sub: Subproblem) -> int:
        bases = [(base.warehouse, base.pickups) for base in self.bases]
        return self.per_base * bases.index((sub.warehouse, sub.pickups))

    def _vehicle_type(self, number: int, profile: int) -> pyvrp.VehicleType:
        sub = self.subproblems[number]
        van, clock, depot = sub.vehicle, self.clocks[sub], self._first_depot(sub)
        first, last = clock.window(sub.leave[0], min(sub.arrive[1], clock.ends_by))
        hours = _window(first, max(last, sub.arrive[0]))
        last_start = int(_down(clock.window(*sub.leave)[1], TICKS))
        fixed = van.fixed_cost + van.cost_per_day + van.running_cost(0.0, clock.minutes)
        more: dict[str, Any] = {}
        if sub.most_trips > 1:
            more |= {"reload_depots": [depot + 2], "max_reloads": sub.most_trips - 1}
        if van.most_stops < len(self.clients):
            more["max_distance"] = int(self.toll * (van.most_stops + 0.9))
        return pyvrp.VehicleType(
            num_available=self.subinstance.allocations[number].count,
            capacity=[int(_down(min(van.capacity, self.net.amount.sum()), self.load_scale))],
            start_depot=depot,
            end_depot=depot + 1,
            fixed_cost=round(self.scale * fixed),
            shift_duration=int(
                _down(np.clip(van.limit_minutes - clock.minutes, 0, MIDNIGHT), TICKS)
            ),
            unit_duration_cost=round(self.scale * van.cost_per_hour / 60 / TICKS),
            start_late=min(max(last_start, hours["tw_early"]), hours["tw_late"]),
            profile=profile,
            **hours,
            **more,
        )

    def _clients(self) -> tuple[list[pyvrp.Client], list[pyvrp.ClientGroup]]:
        net, penalty, required = self.net, self.net.week.penalty, self.subinstance.required
        prize = 2 * self.trip_cost if penalty is None else self.scale * penalty
        prize = min(prize, 50 * self.trip_cost)
        clients, groups = list[pyvrp.Client](), list[pyvrp.ClientGroup]()
        for index, same in itertools.groupby(self.clients, lambda client: client.stop):
            choices, stop = list(same), net.week.stops[index]
            amount, group = int(_up(net.amount[index], self.load_scale)), None
            if len(choices) > 1:
                group = len(groups)
                groups.append(pyvrp.ClientGroup([self.number[c] for c in choices], required))
            for choice in choices:
                first = (8 - 3 * choice.late) * max(prize, self.trip_cost)
                worth = self.toll + round(first if stop.urgent or stop.promised else prize)
                client = pyvrp.Client(
                    len(clients),
                    delivery=[0 if stop.pickup else amount],
                    pickup=[amount if stop.pickup else 0],
                    service_duration=int(_up(stop.service_minutes, TICKS)),
                    prize=0 if required else worth,
                    required=required and group is None,
                    group=group,
                    **_window(choice.earliest, choice.latest),
                )
                clients.append(client)
        return clients, groups

    def tour(self, allocation: int, route: Route) -> pyvrp.Route:
        """Each stop gets the first of its hours that is not yet over."""
        sub, steps = self.subproblems[allocation], []
        clock, at = sub.leave[0], len(self.clients) + self._first_depot(sub)
        for position, stop in enumerate(route.stops):
            if position in route.reloads:
                steps.append(pyvrp.Activity(pyvrp.ActivityType.DEPOT, self._first_depot(sub) + 2))
            own = self.clients[
                bisect_left(self.clients, (stop,)) : bisect_left(self.clients, (stop + 1,))
            ]
            own = [one for one in own if one in self.allowed[allocation]] or own
            clock += self.minutes.item(at, self.number[own[0]])
            client = next((one for one in own if clock <= one.latest), own[-1])
            clock, at = (
                max(clock, client.earliest) + self.net.service.item(stop),
                self.number[client],
            )
            steps.append(pyvrp.Activity(pyvrp.ActivityType.CLIENT, at))
        return pyvrp.Route(self.data, steps, allocation)

    def route(self, tour: pyvrp.Route) -> Route | None:
        allocation = self.subinstance.allocations[tour.vehicle_type()]
        trips: list[list[int]] = [[]]
        for step in tour:
            if step.is_client():
                trips[-1].append(self.clients[step.idx].stop)
            else:
                trips.append([])
        return self.net.route(allocation.subproblem, *join(trips), allocation.day)
