"""Functions that are linear in a plan, and the lexicographic order in which they rank plans."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from atplanner.routes.solvers.columns import Columns
from atplanner.routes.solvers.network import Network, Route
from atplanner.solving.arrays import PROOF_GAP, Floats


@dataclass(frozen=True, eq=False)
class Objective:
    """So much for each route of a subproblem, km, unit of cost, postponed stop and late one."""

    per_route: Floats
    per_km: float
    per_cost: float
    per_postponed: Floats
    fixed: Floats
    """By subproblem: what a route scores before its first leg, and so at least."""
    step: float
    """Every plan's value is a multiple of this, if it is not 0."""
    per_late: float = 0.0

    def of(self, routes: Sequence[Route]) -> float:
        postponed = self.per_postponed.copy()
        postponed[[stop for route in routes for stop in route.stops]] = 0
        return math.fsum(map(self._score, routes)) + float(postponed.sum())

    def _score(self, route: Route) -> float:
        return (
            self.per_route.item(route.subproblem)
            + self.per_km * route.km
            + self.per_cost * route.cost
            + self.per_late * route.late
        )

    def scores(self, columns: Columns) -> Floats:
        return (
            self.per_route[columns.subproblem]
            + self.per_km * columns.km
            + self.per_cost * columns.cost
            + self.per_late * columns.late
        )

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
    net: Network,
    route: ArrayLike = 0.0,
    km: float = 0.0,
    cost: float = 0.0,
    postponed: ArrayLike = 0.0,
    late: float = 0.0,
) -> Objective:
    per_route = np.zeros(len(net.subproblems)) + np.asarray(route)
    per_postponed = np.zeros(net.size) + np.asarray(postponed)
    fixed = per_route + cost * np.array([sub.start.cost for sub in net.subproblems])
    reloads = [cost * sub.vehicle.fixed_cost for sub in net.subproblems if sub.most_trips > 1]
    step = _step(net, km, cost, [fixed, per_postponed, np.array([late, *reloads])])
    return Objective(per_route, km, cost, per_postponed, fixed, step, late)


def _step(net: Network, per_km: float, per_cost: float, terms: list[Floats]) -> float:
    """Return the greatest number of cents that divides every term of a plan's value, or 0."""
    for sub in net.subproblems if per_km or per_cost else ():
        cost = sub.vehicle.running_cost
        if per_cost and cost(0.0, 1.0):  # paid waiting can come to any amount
            return 0.0
        if per_km or cost(1.0, 0.0):
            if not _whole(sub.out_km + sub.back_km):
                return 0.0
            between = net.km[np.ix_(sub.stops, sub.stops)].ravel()
            km = np.unique(np.concatenate([sub.out_km, sub.back_km, between]))
            terms = [*terms, per_km * km + per_cost * cost(km, 0.0)]
    every = np.concatenate(terms)
    if not _whole(every):
        return 0.0
    return int(np.gcd.reduce(np.rint(100 * every).astype(np.int64), initial=0)) / 100


def _whole(values: Floats) -> bool:
    """Tell whether these are all whole cents."""
    cents = 100 * values
    return bool(np.all(np.abs(cents - np.rint(cents)) < 1e-9) and np.all(cents < 1e12))


class Ranking:
    """The objective's `levels`, each deciding only where those before it tie."""

    def __init__(self, net: Network) -> None:
        penalty = net.week.penalty
        self.urgent = make_objective(net, postponed=net.urgent)
        self.postponed = make_objective(net, postponed=1.0)
        self.money = make_objective(net, cost=1.0, postponed=(penalty or 0.0) * ~net.urgent)
        promised = [stop.promised for stop in net.week.stops]
        self.counts = [make_objective(net, postponed=promised), self.urgent]
        self.counts += [make_objective(net, late=1.0)] * (net.week.urgent_within is not None)
        self.counts += [self.postponed] * (penalty is None)
        self.levels = [*self.counts, self.money]
        if any(vehicle.running_cost(1.0, 0.0) == 0 for vehicle in net.week.vehicles):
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

    def aim_below(self, money: float) -> None:
        """Pretend that the plan in hand costs this, so that only cheaper ones are sought."""
        self._values[self.ranking.money] = money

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
