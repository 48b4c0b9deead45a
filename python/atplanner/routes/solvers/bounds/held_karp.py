"""The Held–Karp bound (1970) for a single tour, widened to k routes that are too long to price.

Without their first and last legs, k routes are a forest of k paths. The cheapest forest of k trees
is quick to find, and a Lagrangian multiplier on each stop that has other than two legs bends it
towards paths. The same bound on minutes tells how few routes can do. It holds for the plans that
serve every stop.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from atplanner.routes.model.problem import SLACK
from atplanner.routes.solvers.limits import fewest_by_load
from atplanner.routes.solvers.network import FAR, Network, Subproblem, merge_overlapping
from atplanner.routes.solvers.params import BoundParams
from atplanner.solving.arrays import Floats, Ints
from atplanner.solving.budget import Budget


class Legs(NamedTuple):
    """The least that any route is charged: between two stops either way, to start, and to end."""

    between: Floats
    first: Floats
    last: Floats


def held_karp_bound(net: Network, budget: Budget) -> float:
    groups, total = (merge_overlapping(net.size, (sub.stops for sub in net.subproblems)), 0.0)
    for at, stops in enumerate(groups):
        subproblems = [sub for sub in net.subproblems if sub.stops[0] in stops]
        share = budget.share(1 / (len(groups) - at))
        fewest = _fewest_routes(net, stops, subproblems, share.share(0.5))
        total += _least_cost(net, stops, subproblems, fewest, share)
    return total


def _fewest_routes(
    net: Network, stops: Ints, subproblems: Sequence[Subproblem], budget: Budget
) -> int:
    routes = np.arange(1, len(stops) + 1)
    limit = max(sub.longest_minutes for sub in subproblems)
    holds_load = routes >= fewest_by_load(net, stops, subproblems)
    spare = routes * (limit + 2 * SLACK) - net.service[stops].sum()

    def fewest(driving: Floats) -> int:
        return int(routes[holds_load & (driving <= spare)].min(initial=len(stops)))

    def charges(sub: Subproblem) -> Legs:
        return Legs(net.least_minutes(sub), sub.out_minutes, sub.back_minutes)

    return fewest(
        _ascend(_least_legs(net, stops, subproblems, charges), fewest, net.params.bounds, budget)
    )


def _least_cost(
    net: Network, stops: Ints, subproblems: Sequence[Subproblem], fewest: int, budget: Budget
) -> float:
    def charges(sub: Subproblem) -> Legs:
        out, between, back = net.least_costs(sub)
        return Legs(between, sub.start.cost + out, back)

    def cheapest(costs: Floats) -> int:
        return fewest + int(costs[fewest - 1 :].argmin())

    costs = _ascend(
        _least_legs(net, stops, subproblems, charges), cheapest, net.params.bounds, budget
    )
    return float(costs[fewest - 1 :].min())


def _least_legs(
    net: Network,
    stops: Ints,
    subproblems: Sequence[Subproblem],
    charges: Callable[[Subproblem], Legs],
) -> Legs:
    between, (first, last) = np.full((len(stops),) * 2, np.inf), np.full((2, len(stops)), np.inf)
    for sub in subproblems:
        at, own = np.searchsorted(stops, sub.stops), charges(sub)
        allowed = np.where(net.least_minutes(sub) < FAR, own.between, np.inf)
        between[np.ix_(at, at)] = np.minimum(between[np.ix_(at, at)], allowed)
        first[at], last[at] = np.minimum(first[at], own.first), np.minimum(last[at], own.last)
    # Any price is too low for a barred leg, and a finite one keeps the forest in one piece.
    dear = 2 * between[np.isfinite(between)].max(initial=0) + first.max() + last.max()
    return Legs(np.minimum(np.minimum(between, between.T), dear), first, last)


def _ascend(
    legs: Legs, weakest: Callable[[Floats], int], params: BoundParams, budget: Budget
) -> Floats:
    """Return a bound for 1, 2, 3… routes. Each step raises that for the count `weakest` names."""
    size = len(legs.first)
    bounds, multipliers, heading = np.zeros((3, size))
    typical = float(np.sort(legs.between, axis=1)[:, : min(4, size)].mean())
    for step in np.geomspace(params.first_step, params.last_step, params.ascent_steps):
        if budget.spent():
            break
        ends, weights = _spanning_tree(legs.between + multipliers + multipliers[:, None])
        starts, finishes = np.argsort(legs.first + multipliers), np.argsort(legs.last + multipliers)
        outer = (legs.first + multipliers)[starts] + (legs.last + multipliers)[finishes]
        inner = np.cumsum([0.0, *weights])[::-1]
        bounds = np.maximum(bounds, inner + np.cumsum(outer) - 2 * multipliers.sum())
        routes = weakest(bounds)
        used = np.concatenate([ends[: size - routes].ravel(), starts[:routes], finishes[:routes]])
        heading = 0.6 * (np.bincount(used, minlength=size) - 2) + 0.4 * heading
        multipliers = multipliers + step * typical * heading
    return bounds


def _spanning_tree(weights: Floats) -> tuple[Ints, Floats]:
    """Return the ends and the weights of Prim's edges, lightest first. `weights` is used up."""
    size = len(weights)
    nearest, parent = np.full(size, math.inf), np.zeros(size, dtype=int)
    weight, newest = np.zeros(size), 0
    for _ in range(size - 1):
        weights[:, newest] = nearest[newest] = math.inf
        closer = weights[newest] < nearest
        parent[closer], nearest[closer] = newest, weights[newest, closer]
        newest = int(nearest.argmin())
        weight[newest] = nearest[newest]
    order = 1 + np.argsort(weight[1:])
    return np.column_stack([parent[order], order]), weight[order]
