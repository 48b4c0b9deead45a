"""PyVRP's local search on one subinstance, under simulated annealing (Kirkpatrick and others 1983).

It also collects the feasible routes of the good solutions that it meets, for the pool.
"""

from __future__ import annotations

import math
import random
import warnings
from collections.abc import Sequence

import pyvrp
from pyvrp.search import (
    OPERATORS,
    LocalSearch,
    NeighbourhoodParams,
    PerturbationManager,
    compute_neighbours,
)

from atplanner.routes.solvers.heuristic.fleet_allocation import Subinstance
from atplanner.routes.solvers.heuristic.pyvrp_model import LEG_COST, Translation
from atplanner.routes.solvers.network import Network, Route
from atplanner.solving.budget import Budget


class Annealer:
    """Keeps its state between calls, so that one cooling can be spread over many."""

    def __init__(self, net: Network, subinstance: Subinstance, seed: int) -> None:
        self.net, self.subinstance, self.random = net, subinstance, random.Random(seed)
        served = sum(len(route.stops) for _, route in subinstance.routes)
        self.translation = translation = Translation(net, subinstance, self.random)
        self.data = data = translation.data
        self.rng = pyvrp.RandomNumberGenerator(seed=seed % 2**31)
        neighbours = compute_neighbours(
            data, NeighbourhoodParams(num_neighbours=net.params.search.neighbours)
        )
        self.improve = LocalSearch(data, self.rng, neighbours, PerturbationManager())
        for operator in OPERATORS:
            if operator.supports(data):
                self.improve.add_operator(operator(data))
        vehicle, worth = (
            data.vehicle_type(0),
            translation.trip_cost * (2 if subinstance.required else 40),
        )
        per_load = [worth / max(capacity, 1) for capacity in vehicle.capacity]
        first = per_load, worth / max(vehicle.shift_duration, 1), 1.0
        tuning = pyvrp.PenaltyParams(40, 1.25, 0.85, 0.4, min_penalty=1e-4, max_penalty=1e6)
        self.penalties = pyvrp.PenaltyManager(first, tuning)
        tours = [translation.tour(allocation, route) for allocation, route in subinstance.routes]
        self.best = self.current = pyvrp.Solution(data, tours)
        if subinstance.required and served < len(subinstance.stops):
            self.best = self.current = self.improve(
                self.best, self.penalties.cost_evaluator(), True
            )
        self.leg_cost = self._leg_cost(self.best) or LEG_COST
        self.known: set[tuple[int, int, int]] = set()
        self.found: list[Route] = []

    def _leg_cost(self, solution: pyvrp.Solution) -> float:
        measured = solution.distance_cost() / max(1, solution.num_clients())
        return float(self.translation.leg_cost or measured)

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
                    self.leg_cost = self._leg_cost(candidate)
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
        return list(filter(None, map(self.translation.route, tours)))

    def best_routes(self) -> list[Route]:
        return self._routes(self.best.routes())
