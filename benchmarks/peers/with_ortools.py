"""OR-Tools routing with guided local search. It takes every rule of the model.

All costs and times are registered as tables, so the search never calls back into Python. Mixed
loads need a side constraint, which slows its construction heuristics, so a very large mixed week
starts from a backhaul plan.
"""

from __future__ import annotations

import time
from dataclasses import replace
from typing import Iterator

import numpy as np
from ortools.constraint_solver import pywrapcp, routing_enums_pb2

from benchmarks.peers.model import DEAREST_LEG, NEVER, Found, Model, make_model

First = routing_enums_pb2.FirstSolutionStrategy
Metaheuristic = routing_enums_pb2.LocalSearchMetaheuristic
POSTPONING = 100 * DEAREST_LEG
VERY_LARGE_STOPS = 500


def _has_mixed_loads(model: Model) -> bool:
    return model.week.route_type == "mixed" and any(model.pickups)


class _Routing:
    def __init__(self, model: Model) -> None:
        self.model, self.teams = model, [model.teams[at] for at in model.vehicles()]
        depots = [team.depot for team in self.teams]
        self.manager = pywrapcp.RoutingIndexManager(len(model.km), len(depots), depots, depots)
        self.routing = pywrapcp.RoutingModel(self.manager)
        self.stops = [self.manager.NodeToIndex(stop) for stop in range(model.size)]
        self.spare = set(range(model.size, len(model.km))) - set(depots)
        self._add_costs()
        self._add_choices()
        self._add_loads()
        if model.is_timed:
            self._add_times()

    def _padded(self, values: list[int]) -> list[int]:
        return values + [0] * (len(self.model.km) - len(values))

    def _add_costs(self) -> None:
        tables = {
            rate: self.routing.RegisterTransitMatrix(self.model.costs(rate).tolist())
            for rate in {team.rate for team in self.teams}
        }
        for vehicle, team in enumerate(self.teams):
            self.routing.SetArcCostEvaluatorOfVehicle(tables[team.rate], vehicle)
            self.routing.SetFixedCostOfVehicle(team.fixed_cost, vehicle)

    def _add_choices(self) -> None:
        """Say which vehicles may serve a stop, what may follow it, and what leaving it costs."""
        for stop, index in enumerate(self.stops):
            self.routing.AddDisjunction([index], POSTPONING)
            others = [at for at, team in enumerate(self.teams) if stop not in team.stops]
            self.routing.VehicleVar(index).RemoveValues(others)
            barred = np.flatnonzero(self.model.barred[stop, : self.model.size])
            self.routing.NextVar(index).RemoveValues([self.stops[at] for at in barred])
        for place in self.spare:  # a depot that no vehicle uses would count as a stop
            index = self.manager.NodeToIndex(place)
            self.routing.AddDisjunction([index], 0)
            self.routing.ActiveVar(index).SetValue(0)

    def _load(self, name: str, changes: list[int], starts_empty: bool) -> pywrapcp.RoutingDimension:
        table = self.routing.RegisterUnaryTransitVector(self._padded(changes))
        capacities = [team.capacity for team in self.teams]
        self.routing.AddDimensionWithVehicleCapacity(table, 0, capacities, starts_empty, name)
        return self.routing.GetDimensionOrDie(name)

    def _add_loads(self) -> None:
        model = self.model
        delivered = self._load("delivered", model.deliveries, True)
        if not any(model.pickups):
            return
        self._load("collected", model.pickups, True)
        if _has_mixed_loads(model):
            changes = np.subtract(model.pickups, model.deliveries).tolist()
            aboard = self._load("aboard", changes, False)
            for vehicle in range(len(self.teams)):
                start, end = self.routing.Start(vehicle), self.routing.End(vehicle)
                self.routing.solver().Add(aboard.CumulVar(start) == delivered.CumulVar(end))

    def _add_times(self) -> None:
        model, routing = self.model, self.routing
        legs = model.durations + np.array(self._padded(model.services))[:, None]
        table = routing.RegisterTransitMatrix(legs.tolist())
        if not model.has_windows:
            limits = [team.limit for team in self.teams]
            routing.AddDimensionWithVehicleCapacity(table, 0, limits, True, "time")
            return
        routing.AddDimension(table, NEVER, NEVER, False, "time")
        clock = routing.GetDimensionOrDie("time")
        for index, window in zip(self.stops, model.windows):
            clock.CumulVar(index).SetRange(*window)
        for vehicle, team in enumerate(self.teams):
            clock.CumulVar(routing.Start(vehicle)).SetRange(team.first_start, team.closes)
            clock.CumulVar(routing.End(vehicle)).SetRange(team.opens, team.last_end)
            if team.limit < team.last_end - team.first_start:
                clock.SetSpanUpperBoundForVehicle(team.limit, vehicle)

    def search(self, seconds: float, start: list[Found] | None, improve: bool) -> list[Found]:
        """Return a tour for every vehicle, empty or not."""
        search, routing = pywrapcp.DefaultRoutingSearchParameters(), self.routing
        # Savings does best where trips have a price, and the other fails on mixed loads.
        saves = _has_mixed_loads(self.model) or any(team.fixed_cost for team in self.teams)
        search.first_solution_strategy = First.SAVINGS if saves else First.PATH_CHEAPEST_ARC
        search.local_search_metaheuristic = Metaheuristic.GUIDED_LOCAL_SEARCH
        search.time_limit.FromMilliseconds(round(1000 * seconds))
        if not improve:
            search.solution_limit = 1
        routing.CloseModelWithParameters(search)
        if start:
            routes = [[self.stops[stop] for stop in stops] for _, stops in start]
            first = routing.ReadAssignmentFromRoutes(routes, True)
            solution = first and routing.SolveFromAssignmentWithParameters(first, search)
        else:
            solution = routing.SolveWithParameters(search)
        if not solution:
            return start or []
        teams = enumerate(self.model.vehicles())
        return [(team, list(self._visits(solution, vehicle))) for vehicle, team in teams]

    def _visits(self, solution: pywrapcp.Assignment, vehicle: int) -> Iterator[int]:
        index = self.routing.Start(vehicle)
        while not self.routing.IsEnd(index := solution.Value(self.routing.NextVar(index))):
            yield self.manager.IndexToNode(index)


def solve(model: Model, seconds: float) -> list[Found]:
    exact, start = _Routing(model), None
    if _has_mixed_loads(model) and model.size >= VERY_LARGE_STOPS:
        backhaul = _Routing(make_model(replace(model.week, route_type="backhaul"), model.all_fit))
        began = time.monotonic()
        start = backhaul.search(seconds, None, improve=False)
        seconds = max(seconds - (time.monotonic() - began), 0.001)
    return exact.search(seconds, start, improve=True)
