"""Solve the master's LP over a list of routes, a few at a time (Bixby and others 1992).

Any duals give a bound: no plan can gain more than the least reduced cost on each of its routes
(Lasdon 1970; Farley 1990).
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from atplanner.routes.solvers.columns import Columns, Duals, cheapest
from atplanner.routes.solvers.exact.master import Master, Relaxation
from atplanner.solving.arrays import Floats
from atplanner.solving.budget import Budget

NEGATIVE = -1e-7


@dataclass(frozen=True)
class Certificate:
    """Every plan scores at least `value`, and the reduced costs of its routes."""

    value: float
    duals: Duals

    def without_gains(self, bound: float, least: float) -> Certificate:
        """Charge each route what the cheapest gains. `bound` already allows for that."""
        return Certificate(
            bound, replace(self.duals, per_route=self.duals.per_route - min(least, 0.0))
        )


@dataclass(frozen=True)
class Bounded:
    """A solved relaxation, and what it proves: no plan scores below `bound`."""

    relaxation: Relaxation
    bound: float
    proof: Certificate | None = None
    """Other duals than the relaxation's that give the bound. No route is below zero for them."""


def bound_from(master: Master, value: float, least: float) -> float:
    """Each route of a plan may gain `least`."""
    return value + min(0.0, least) * master.most_routes


def bounded(master: Master, relaxation: Relaxation, least: float) -> Bounded:
    least, per_route = min(0.0, least), float(master.objective.fixed.min(initial=math.inf))
    bound = bound_from(master, relaxation.value, least)
    if per_route > 0:
        bound = max(bound, relaxation.value / (1 - least / per_route))
    return Bounded(relaxation, bound)


def noise_of(master: Master, duals: Duals) -> float:
    """Columns already in the LP can fall short of zero by the solver's tolerance."""
    reduced = duals.reduced_cost(master.columns)[~np.isin(master.variables, master.fixed)]
    return min(NEGATIVE, 2 * float(reduced.min(initial=0.0)))


def sift(master: Master, pool: Columns, budget: Budget) -> tuple[Bounded, Floats] | None:
    """Solve the LP over a whole pool, a few columns at a time. Also return its reduced costs."""
    batch = max(100, 2 * master.net.size)
    while relaxation := master.relax(budget):
        reduced = relaxation.duals.reduced_cost(pool)
        least = float(reduced.min(initial=0.0))
        noise = noise_of(master, relaxation.duals)
        if least >= noise:
            return bounded(master, relaxation, least), reduced
        negative = np.flatnonzero(reduced < noise)
        master.add(varied(pool[negative], reduced[negative], batch))
    return None


def varied(columns: Columns, reduced: Floats, count: int) -> Columns:
    """Pick cheap columns that between them touch many stops: the very cheapest are all alike."""
    order = cheapest(reduced, 60 * count)[0]
    order = order[np.argsort(reduced[order], kind="stable")]
    stops = columns.stops[order]
    flat = stops.ravel()
    by_stop = np.argsort(flat, kind="stable")
    rank = np.empty(len(flat), dtype=int)
    rank[by_stop] = np.arange(len(flat)) - np.searchsorted(flat[by_stop], flat[by_stop])
    rank[flat < 0] = len(flat)
    novelty = rank.reshape(stops.shape).min(axis=1, initial=len(flat))
    return columns[order[np.argsort(novelty, kind="stable")[:count]]]
