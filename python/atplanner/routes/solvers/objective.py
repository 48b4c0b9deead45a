"""Quantities that are linear in a plan, and the order in which they rank plans."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from atplanner.routes.solvers.network import Network, Route
from atplanner.solving.arrays import PROOF_GAP, Floats


@dataclass(frozen=True, eq=False)
class Objective:
    """So much per trip and per km in each subproblem, plus so much for each postponed stop."""

    per_route: Floats
    per_km: Floats
    per_postponed: Floats
    step: float
    """Every plan's value is a multiple of this, if it is not 0."""

    def of(self, routes: Sequence[Route]) -> float:
        postponed = self.per_postponed.copy()
        postponed[[stop for route in routes for stop in route.stops]] = 0
        trips = (
            self.per_route[route.subproblem] + self.per_km[route.subproblem] * route.km
            for route in routes
        )
        return math.fsum(trips) + float(postponed.sum())

    def round_up(self, bound: float) -> float:
        if self.step and math.isfinite(bound):
            return self.step * math.ceil(bound / self.step - 1e-5)
        return bound

    def to_beat(self, value: float) -> float:
        """Return the most that a plan may score and still count as better than `value`."""
        if self.step:
            return value - self.step * (1 - 1e-5)
        return value - PROOF_GAP * abs(value) - 1e-9


@dataclass(frozen=True)
class Constraint:
    objective: Objective
    lower: float = -math.inf
    upper: float = math.inf


def held_at(level: Objective, value: float) -> Constraint:
    """Return the constraint that keeps a level at this value while later levels are improved."""
    return Constraint(level, upper=value + (0 if level.step else 1e-10 * value))


def make_objective(
    net: Network, trip: ArrayLike = 0.0, km: ArrayLike = 0.0, postponed: ArrayLike = 0.0
) -> Objective:
    subproblems = np.zeros(len(net.subproblems))
    per_route, per_km = subproblems + np.asarray(trip), subproblems + np.asarray(km)
    per_postponed = np.zeros(net.size) + np.asarray(postponed)
    driven = [
        np.unique(rate * np.unique(_legs(net, index)))
        for index, rate in enumerate(per_km.tolist())
        if rate and _whole(net.subproblems[index].out_km + net.subproblems[index].back_km)
    ]
    step = 0.0
    if len(driven) == np.count_nonzero(per_km):
        terms = np.concatenate([per_route, per_postponed, *driven])
        if _whole(terms):
            step = int(np.gcd.reduce(np.rint(100 * terms).astype(np.int64), initial=0)) / 100
    return Objective(per_route, per_km, per_postponed, step)


def _legs(net: Network, index: int) -> Floats:
    sub = net.subproblems[index]
    between = net.km[np.ix_(sub.stops, sub.stops)].ravel()
    return np.concatenate([sub.out_km, sub.back_km, between])


def _whole(values: Floats) -> bool:
    """Tell whether these are all whole cents."""
    cents = 100 * values
    return bool(np.all(np.abs(cents - np.rint(cents)) < 1e-9) and np.all(cents < 1e12))


class Ranking:
    """The contract's objective: `levels`, each deciding only where those before it tie."""

    def __init__(self, net: Network) -> None:
        penalty, vehicles = net.week.penalty, [sub.vehicle for sub in net.subproblems]
        self.urgent = make_objective(net, postponed=net.urgent)
        self.postponed = make_objective(net, postponed=1.0)
        self.money = make_objective(
            net,
            trip=[vehicle.fixed_cost for vehicle in vehicles],
            km=[vehicle.cost_per_km for vehicle in vehicles],
            postponed=(penalty or 0.0) * ~net.urgent,
        )
        promised = [stop.promised for stop in net.week.stops]
        self.counts = [make_objective(net, postponed=promised), self.urgent]
        self.counts += [self.postponed] * (penalty is None)
        self.levels = [*self.counts, self.money]
        if any(vehicle.cost_per_km == 0 for vehicle in net.week.vehicles):
            self.levels.append(make_objective(net, km=1.0))


class Incumbent:
    """The best plan so far. It starts with everything postponed, which is always allowed."""

    def __init__(self, net: Network) -> None:
        self.net, self.ranking = net, Ranking(net)
        self.changed: Callable[[], None] = lambda: None
        self.routes: list[Route] = []
        self._values: dict[Objective, float] = {}

    def value(self, level: Objective) -> float:
        if level not in self._values:
            self._values[level] = level.of(self.routes)
        return self._values[level]

    def _beaten_by(self, routes: Sequence[Route]) -> bool:
        for level in self.ranking.levels:
            ours, theirs = self.value(level), level.of(routes)
            if not math.isclose(ours, theirs, rel_tol=1e-9, abs_tol=1e-10):
                return theirs < ours
        return False

    def offer(self, routes: Sequence[Route]) -> None:
        if self._beaten_by(routes) and self.net.match_days(routes) is not None:
            self.routes, self._values = list(routes), {}
            self.changed()
