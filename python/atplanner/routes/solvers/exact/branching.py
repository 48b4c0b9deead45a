"""Branching rules. Every plan is in one of a node's two children, and its LP solution in neither.

Counts of routes and of legs are rows of the master, so pricing feels them. Pairs of stops (Ryan and
Foster 1981) are used only once the routes are enumerated, where a branch is a filter.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence

import numpy as np

from atplanner.routes.solvers.arcs.rows import Row
from atplanner.routes.solvers.columns import Columns
from atplanner.routes.solvers.exact.cuts import served_in_part
from atplanner.routes.solvers.exact.master import Relaxation
from atplanner.routes.solvers.network import Network
from atplanner.routes.solvers.objective import Constraint, Objective, make_objective

Branch = Callable[[Columns], Columns]


def route_counts(net: Network) -> list[Objective]:
    """Return the numbers of routes to branch on: in all first, then in ever finer groups."""
    keys = [sub.key for sub in net.subproblems]
    paid = any(sub.start.cost for sub in net.subproblems)
    fields = [(), (0,), (1, 2), (2,), (0, 2), (0, 1, 2)] if paid else [()]
    labels = ([[key[at] for at in chosen] for key in keys] for chosen in fields)
    groups = {tuple(label == one for label in column): None for column in labels for one in column}
    return [make_objective(net, route=group) for group in groups]


def branch_on_count(
    counts: Sequence[Objective], constraints: Sequence[Constraint], relaxation: Relaxation
) -> list[Constraint]:
    """Return the two constraints around the first count that is not whole, if there is one."""
    for count in counts:
        amount = relaxation.amount(count)
        below, above = math.floor(amount), math.ceil(amount)
        mine = [constraint for constraint in constraints if constraint.objective is count]
        violated = any(not constraint.lower <= amount <= constraint.upper for constraint in mine)
        if min(amount - below, above - amount) > 1e-4 and not violated:
            return [Constraint(count, upper=below), Constraint(count, lower=above)]
    return []


def branch_on_pair(net: Network, relaxation: Relaxation) -> list[Branch]:
    """Two stops share a route, or they do not."""
    stops, holds, values = served_in_part(relaxation)
    together = (holds * values[:, None]).T @ holds
    doubt = np.minimum(together, np.diag(together) - together)
    if doubt.max(initial=0.0) < 1e-4:
        return []
    apart = net.km[np.ix_(stops, stops)]
    score = doubt * (1 + apart / max(apart.max(), 1e-9))
    a, b = stops[list(np.unravel_index(score.argmax(), score.shape))]
    return [
        lambda routes: routes[routes.holds(a) == routes.holds(b)],
        lambda routes: routes[~(routes.holds(a) & routes.holds(b))],
    ]


def branch_on_leg(net: Network, relaxation: Relaxation) -> list[Row]:
    """Two stops follow one another, either way round, or they do not."""
    flow, km = relaxation.flow()[:-1, :-1], net.km[: net.size, : net.size]
    legs = np.triu(flow + flow.T)
    doubt, length = np.minimum(legs, 1 - legs), np.where(legs > 0, km + km.T, 0)
    if doubt.max() < 1e-4:
        return []
    pair = np.unravel_index((doubt * (length + 0.2 * length.max() + 1e-9)).argmax(), legs.shape)
    ends = np.isin(np.arange(net.size + 1), pair)
    return [Row(ends, ends, upper=0), Row(ends, ends, lower=1)]
