"""The published model (de Armas and others, 2021), as reconstructed from the article's prose.

x[k][i, j] = 1 if trip k drives from i to j, and HOME is the trip's warehouse. A trip is a vehicle
on a day at a warehouse, and for separate routes a direction.

    minimise    Σ fixed cost + Σ cost per km × km + Σ penalty × postponed
    subject to  each stop is served or postponed; flow is conserved; a vehicle leaves once a day;
                driving and service fit the time limit; loads fit, by Miller-Tucker-Zemlin
                variables (separate) or two flows on each arc (mixed, backhaul).

The penalties are large enough to rank plans by the same levels as `auto`.
"""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass
from typing import Any

import numpy as np
import pulp
from pulp import lpSum

from atplanner.routes.model.extension import days_of
from atplanner.routes.model.plan import make_plan
from atplanner.routes.model.problem import MIDNIGHT, Plan, Week
from atplanner.routes.solvers.assign_days import assign_days
from atplanner.routes.solvers.network import FAR, Network, Route
from atplanner.solving import published
from atplanner.solving.budget import Budget, Progress

DEPOT = -1
Arc = tuple[int, int]


@dataclass(frozen=True)
class _Trip:
    subproblem: int
    day: int
    stops: list[int]
    x: dict[Arc, Any]
    km: Any

    def into(self, stop: int) -> Any:
        return lpSum(self.x.get((other, stop), 0) for other in (DEPOT, *self.stops))

    def out_of(self, stop: int) -> Any:
        return lpSum(self.x.get((stop, other), 0) for other in (DEPOT, *self.stops))


def plan_published(week: Week, solver: str, budget: Budget) -> Plan | None:
    """Return the model's best plan, or None if the solver found none in time."""
    net = Network(week)
    if not net.subproblems:
        return make_plan(week, [], optimal=True)
    model, trips = _Model(net), []
    for index, sub in enumerate(net.subproblems):
        for day in days_of(sub.days):
            stops = net.suited(sub, day).tolist()
            for _ in range(min(len(stops), net.vehicle_types[sub.vehicle_type].per_day[day])):
                if budget.spent():
                    return None
                trips.append(model.add_trip(index, day, stops))
    model.share_fleet(trips)
    penalties = _penalties(net)
    postponed = model.serve_or_postpone(trips)
    objective = lpSum(float(p) * y for p, y in zip(penalties, postponed, strict=True)) + lpSum(
        net.subproblems[trip.subproblem].vehicle.fixed_cost * trip.out_of(DEPOT)
        + net.subproblems[trip.subproblem].vehicle.cost_per_km * trip.km
        for trip in trips
    )
    model.problem.setObjective(objective)

    def progress() -> Progress:
        waiting = np.array([y.varValue for y in postponed])
        return Progress(objective.value() - penalties @ waiting, None, round(waiting.sum()))

    ties = any(sub.vehicle.cost_per_km == 0 for sub in net.subproblems)
    first = published.solve(model.problem, solver, budget.share(0.7) if ties else budget, progress)
    if not first.found:
        return None
    routes, proven = _read(net, trips), first.proven
    plan = make_plan(week, assign_days(net, routes))
    paid = float(penalties[list(plan.postponed)].sum())
    if ties:
        model.problem.addConstraint(objective <= plan.cost + paid + 1e-7)
        model.problem.setObjective(lpSum(trip.km for trip in trips))
        second = published.solve(model.problem, solver, budget, progress)
        proven = proven and second.found and second.proven
        if second.found:
            routes = min(
                routes, _read(net, trips), key=lambda some: sum(route.km for route in some)
            )
    bound = first.bound - paid
    return make_plan(week, assign_days(net, routes), bound if bound > 0 else None, proven)


def _penalties(net: Network) -> Any:
    """Return for each stop a price of postponing it that outweighs all that ranks below."""
    vehicles = [sub.vehicle for sub in net.subproblems]
    longest = float(net.km.max(axis=0)[: net.size].sum() + net.most_routes * net.km.max())
    dearest = 1 + net.most_routes * max(vehicle.fixed_cost for vehicle in vehicles)
    dearest += longest * max(vehicle.cost_per_km for vehicle in vehicles)
    normal = dearest if net.week.penalty is None else net.week.penalty
    return np.where(net.urgent, dearest + normal * (1 + np.count_nonzero(~net.urgent)), normal)


class _Model:
    def __init__(self, net: Network) -> None:
        self.net, self.problem, self.count = net, pulp.LpProblem("routes"), 0
        self.require = self.problem.addConstraint

    def variable(self, lower: float, upper: float, kind: str = pulp.LpContinuous) -> Any:
        self.count += 1
        return self.problem.add_variable(f"v{self.count}", lower, upper, kind)

    def add_trip(self, index: int, day: int, stops: list[int]) -> _Trip:
        net, sub = self.net, self.net.subproblems[index]
        legs = {(i, j): (net.km[i, j], net.minutes[i, j]) for i in stops for j in stops}
        for stop in stops:
            at = sub.position[stop]
            legs[DEPOT, stop] = sub.out_km[at], sub.out_minutes[at]
            legs[stop, DEPOT] = sub.back_km[at], sub.back_minutes[at]
        # Backhaul arcs from a pick-up to a delivery are among those that are FAR.
        x = {arc: self.variable(0, 1, pulp.LpInteger) for arc in legs if legs[arc][1] < FAR}
        trip = _Trip(index, day, stops, x, lpSum(float(legs[arc][0]) * x[arc] for arc in x))
        self.require(trip.out_of(DEPOT) <= 1)
        for stop in stops:
            self.require(trip.into(stop) == trip.out_of(stop))
        service = {**{stop: net.service[stop] for stop in stops}, DEPOT: 0.0}
        minutes = lpSum(float(legs[arc][1] + service[arc[1]]) * x[arc] for arc in x)
        limit = min(sub.vehicle.limit_minutes, MIDNIGHT - net.week.start)
        self.require(minutes <= limit * trip.out_of(DEPOT))
        amount = {stop: float(net.amount[stop]) for stop in stops}
        capacity = min(sub.vehicle.capacity, sum(amount.values()))
        if sub.pickups is None:
            self.two_flows(trip, amount, capacity)
        else:
            self.rising(trip, amount, capacity)
        # Loads rule out a subtour only if it carries something.
        weightless = [stop for stop in stops if amount[stop] <= 1e-4 * capacity]
        self.rising(trip, dict.fromkeys(weightless, 1.0), len(weightless))
        return trip

    def rising(self, trip: _Trip, amount: dict[int, float], most: float) -> None:
        """Miller, Tucker and Zemlin: a running total grows along every arc that is driven."""
        total = {stop: self.variable(min(amount[stop], most), most) for stop in amount}
        for (i, j), x in trip.x.items():
            if i in total and j in total:
                self.require(total[j] >= total[i] + amount[j] - (most + amount[j]) * (1 - x))
        if total:
            carried = lpSum(amount[stop] * trip.into(stop) for stop in amount)
            self.require(carried <= most * trip.out_of(DEPOT))

    def two_flows(self, trip: _Trip, amount: dict[int, float], capacity: float) -> None:
        """Each arc carries the deliveries still on board and the pick-ups so far."""
        aboard = {arc: self.variable(0, capacity * (arc[1] != DEPOT)) for arc in trip.x}
        collected = {arc: self.variable(0, capacity * (arc[0] != DEPOT)) for arc in trip.x}
        for arc, x in trip.x.items():
            self.require(aboard[arc] + collected[arc] <= capacity * x)
        places = (DEPOT, *trip.stops)
        for stop in trip.stops:
            pickup = bool(self.net.pickup[stop])
            for flow, change in ((aboard, pickup - 1), (collected, int(pickup))):
                gain = lpSum(flow.get((stop, p), 0) - flow.get((p, stop), 0) for p in places)
                self.require(gain == change * amount[stop] * trip.into(stop))

    def share_fleet(self, trips: list[_Trip]) -> None:
        leaving = defaultdict(list)
        for trip, before in zip(trips, [None, *trips], strict=False):
            leaving[self.net.subproblems[trip.subproblem].vehicle_type, trip.day].append(
                trip.out_of(DEPOT)
            )
            if before and (before.subproblem, before.day) == (trip.subproblem, trip.day):
                self.require(trip.out_of(DEPOT) <= before.out_of(DEPOT))  # like vehicles, in order
        for (vehicle_type, day), used in leaving.items():
            self.require(lpSum(used) <= self.net.vehicle_types[vehicle_type].per_day[day])

    def serve_or_postpone(self, trips: list[_Trip]) -> list[Any]:
        postponed = [self.variable(0, 1, pulp.LpInteger) for _ in range(self.net.size)]
        for stop, waits in enumerate(postponed):
            self.require(waits + lpSum(t.into(stop) for t in trips if stop in t.stops) == 1)
        return postponed


def _read(net: Network, trips: list[_Trip]) -> list[Route]:
    routes = []
    for trip in trips:
        following = {i: j for (i, j), x in trip.x.items() if (x.varValue or 0) > 0.5}
        path = [DEPOT]
        while (stop := following.pop(path[-1], DEPOT)) != DEPOT:
            path.append(stop)
        if len(path) > 1:
            route = net.route(trip.subproblem, path[1:])
            if route is None or following:
                raise AssertionError("the solver returned a trip that breaks a rule")
            routes.append(route)
    return routes
