"""PyVRP's local search on one independent piece of the week, under simulated annealing."""

from __future__ import annotations

import math
import random
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyvrp
from numpy.typing import ArrayLike
from pyvrp.search import (
    OPERATORS,
    LocalSearch,
    NeighbourhoodParams,
    PerturbationManager,
    compute_neighbours,
)

from atplanner.routes.model.problem import MIDNIGHT
from atplanner.routes.solvers.heuristic.fleet_allocation import Subinstance
from atplanner.routes.solvers.network import FAR, Network, Route
from atplanner.solving.arrays import Ints
from atplanner.solving.budget import Budget

TICKS = 1000
"""Per minute. Durations round up and deadlines down, so routes stay feasible in real numbers."""
NEIGHBOURS = 22
LEG_COST = 20_000
"""What a typical short leg costs in PyVRP's whole numbers."""


def _up(values: ArrayLike, scale: float) -> Any:
    return np.ceil(np.asarray(values) * scale - 1e-7).astype(np.int64)


def _down(values: ArrayLike, scale: float) -> Any:
    return np.floor(np.asarray(values) * scale + 1e-7).astype(np.int64)


def _window(opens: float, closes: float) -> dict[str, Any]:
    early = int(_up(opens, TICKS))
    return {"tw_early": early, "tw_late": max(early, int(_down(closes, TICKS)))}


@dataclass(frozen=True)
class Translation:
    data: pyvrp.ProblemData
    trip_cost: float
    """Of a typical trip, in PyVRP's units."""


def translate(net: Network, subinstance: Subinstance) -> Translation:
    """Each subproblem gets a start and an end depot of its own, which makes open routes ordinary."""
    at, count = subinstance.stops, len(subinstance.stops)
    subproblems = [net.subproblems[allocation.subproblem] for allocation in subinstance.allocations]
    bases = list({(sub.warehouse, sub.pickups): sub for sub in subproblems}.values())
    places = np.array([*at, *(net.week.place(sub.warehouse) for sub in bases for _ in "se")])
    km, minutes = net.km[np.ix_(places, places)], net.minutes[np.ix_(places, places)]
    depots = []
    for number, sub in enumerate(bases):
        start, end = count + 2 * number, count + 2 * number + 1
        for matrix in (km, minutes):
            matrix[start] *= sub.pickups is not True
            matrix[:, end] *= sub.pickups is not False
        depots += [pyvrp.Depot(start), pyvrp.Depot(end, **_window(*sub.arrive))]
    km[count:, count:] = minutes[count:, count:] = 0
    np.fill_diagonal(minutes, 0)

    near = np.sort(np.where(km > 0, km, np.inf)[:count], axis=1)[:, :6]
    leg_km = float(near[np.isfinite(near)].mean()) if np.isfinite(near).any() else 1.0
    radius = max(float(km[:count, count:].mean()), leg_km)
    dearest = max(
        sub.vehicle.fixed_cost + 4 * radius * sub.vehicle.cost_per_km for sub in subproblems
    )
    # Free kilometres get a small price, so that they break ties.
    rates = [sub.vehicle.cost_per_km or (dearest or 1.0) / (100 * radius) for sub in subproblems]
    dearest = max(dearest, 4 * radius * max(rates))
    scale = min(LEG_COST / (leg_km * max(rates)), 1e10 / dearest)
    trip_cost = scale * dearest
    load_scale = 10.0 ** math.floor(6 - math.log10(max(1e-6, net.amount[at].max())))

    profiles: dict[tuple[float, bytes], int] = {}
    costs: list[Ints] = []
    durations, types = [], []
    for allocation, sub, rate in zip(subinstance.allocations, subproblems, rates, strict=True):
        allowed = np.isin(places, allocation.stops) | (places >= net.size)
        if (key := (rate, allowed.tobytes())) not in profiles:
            profiles[key] = len(costs)
            barred = (minutes >= FAR) | ~allowed
            np.fill_diagonal(barred, False)
            costs.append(np.rint(np.where(barred, trip_cost, scale * rate * km)).astype(np.int64))
            durations.append(_up(np.where(barred, MIDNIGHT + 1, minutes), TICKS))
        first_depot = 2 * [(h.warehouse, h.pickups) for h in bases].index(
            (sub.warehouse, sub.pickups)
        )
        hours = _window(sub.leave[0], sub.arrive[1])
        last_start = int(_down(sub.leave[1], TICKS))
        types.append(
            pyvrp.VehicleType(
                num_available=allocation.count,
                capacity=[int(_down(min(sub.vehicle.capacity, net.amount.sum()), load_scale))],
                start_depot=first_depot,
                end_depot=first_depot + 1,
                fixed_cost=round(scale * sub.vehicle.fixed_cost),
                shift_duration=int(_down(min(sub.vehicle.limit_minutes, MIDNIGHT), TICKS)),
                start_late=min(max(last_start, hours["tw_early"]), hours["tw_late"]),
                profile=profiles[key],
                **hours,
            )
        )

    penalty = net.week.penalty
    prize = 2 * trip_cost if penalty is None else min(scale * penalty, 50 * trip_cost)
    clients = []
    for number, index in enumerate(at.tolist()):
        stop, amount = net.week.stops[index], int(_up(net.amount[index], load_scale))
        clients.append(
            pyvrp.Client(
                number,
                delivery=[0 if stop.pickup else amount],
                pickup=[amount if stop.pickup else 0],
                service_duration=int(_up(stop.service_minutes, TICKS)),
                prize=0
                if subinstance.required
                else round(8 * max(prize, trip_cost) if stop.urgent or stop.promised else prize),
                required=subinstance.required,
                **_window(stop.earliest, stop.latest),
            )
        )
    locations = [pyvrp.Location(0, 0) for _ in places]
    data = pyvrp.ProblemData(locations, clients, depots, types, costs, durations)
    return Translation(data, trip_cost)


class Annealer:
    """Keeps its state between calls, so that one cooling can be spread over many."""

    def __init__(self, net: Network, subinstance: Subinstance, seed: int) -> None:
        self.net, self.subinstance, self.random = net, subinstance, random.Random(seed)
        served = sum(len(route.stops) for _, route in subinstance.routes)
        translation = translate(net, subinstance)
        self.data = data = translation.data
        self.local = {stop: number for number, stop in enumerate(subinstance.stops.tolist())}
        self.rng = pyvrp.RandomNumberGenerator(seed=seed % 2**31)
        neighbours = compute_neighbours(data, NeighbourhoodParams(num_neighbours=NEIGHBOURS))
        self.improve = LocalSearch(data, self.rng, neighbours, PerturbationManager())
        for operator in OPERATORS:
            if operator.supports(data):
                self.improve.add_operator(operator(data))
        vehicle, worth = (
            data.vehicle_type(0),
            translation.trip_cost * (2 if subinstance.required else 40),
        )
        first = [worth / max(vehicle.capacity[0], 1)], worth / max(vehicle.shift_duration, 1), 1.0
        tuning = pyvrp.PenaltyParams(40, 1.25, 0.85, 0.4, min_penalty=1e-4, max_penalty=1e6)
        self.penalties = pyvrp.PenaltyManager(first, tuning)
        tours = [
            pyvrp.Route(data, [self.local[stop] for stop in route.stops], allocation)
            for allocation, route in subinstance.routes
        ]
        self.best = self.current = pyvrp.Solution(data, tours)
        if subinstance.required and served < len(subinstance.stops):
            self.best = self.current = self.improve(
                self.best, self.penalties.cost_evaluator(), True
            )
        self.leg_cost = self.best.distance_cost() / max(1, self.best.num_clients()) or LEG_COST
        self.known: set[tuple[int, int, int]] = set()
        self.found: list[Route] = []

    def anneal(self, heat: float, budget: Budget, iterations: float = math.inf) -> None:
        """Search at one temperature, given as a share of the cost of a leg."""
        done = 0
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # PyVRP warns when a penalty reaches its cap
            while done < iterations and not budget.spent():
                done += 1
                price = self.penalties.cost_evaluator()
                candidate = self.improve(self.current, price, exhaustive=False)
                self.penalties.register(candidate)
                cost = price.penalised_cost(candidate)
                if price.cost(candidate) < price.cost(self.best):
                    self.best = candidate
                    self.leg_cost = candidate.distance_cost() / max(1, candidate.num_clients())
                allowance = -heat * self.leg_cost * math.log(1 - self.random.random())
                before = price.penalised_cost(self.current)
                if cost <= before + allowance:
                    self.current = candidate
                if cost != before and cost <= before + allowance + self.leg_cost:
                    self._collect(candidate)

    def _collect(self, solution: pyvrp.Solution) -> None:
        for tour in solution.routes():
            key = tour.distance(), tour.duration(), tour.vehicle_type()
            if key not in self.known and tour.is_feasible():
                self.known.add(key)
                self.found += self._routes([tour])

    def _routes(self, tours: Sequence[pyvrp.Route]) -> list[Route]:
        stops: Ints = self.subinstance.stops
        routes = (
            self.net.route(
                self.subinstance.allocations[tour.vehicle_type()].subproblem,
                [stops.item(step.idx) for step in tour if step.is_client()],
            )
            for tour in tours
        )
        return [route for route in routes if route]

    def best_routes(self) -> list[Route]:
        return self._routes(self.best.routes())
