"""The bound of through q-routes (Christofides, Mingozzi and Toth 1981), for very large weeks.

Subgradient steps raise the sum of the stops' charges, without a linear programme. It holds for the
plans that serve every stop, of which there must be one.
"""

from __future__ import annotations

import time

import numpy as np

from atplanner.routes.solvers.bounds.q_charges import ByLoad, ByTime, Group
from atplanner.routes.solvers.network import Network, merge_overlapping
from atplanner.solving.budget import Budget


def q_route_bound(net: Network, budget: Budget) -> float:
    """Return 0 if the time would allow only steps too coarse to help."""
    params, arcs = net.params.bounds, 1 + sum(len(sub.stops) ** 2 for sub in net.subproblems)
    steps = int(min(params.most_q_work, params.q_work_per_second * budget.remaining()) / arcs)
    if steps < params.fewest_q_steps:
        return 0.0
    groups, total = merge_overlapping(net.size, (sub.stops for sub in net.subproblems)), 0.0
    for at, stops in enumerate(groups):
        share = budget.share(len(stops) ** 2 / sum(len(later) ** 2 for later in groups[at:]))
        group = Group(net, stops)
        total += _ascend((ByTime if group.is_time_scarcer() else ByLoad)(group, steps), share)
    return total


def _ascend(method: ByLoad | ByTime, budget: Budget) -> float:
    """Most steps use the likely arcs alone. Only those on all arcs give a bound."""
    group, params = method.group, method.group.params
    prizes, heading, best = method.prizes, np.zeros(group.size), 0.0
    began, hurry = time.monotonic(), budget.share(0.4)
    for count, step in enumerate(np.geomspace(*params.q_step_sizes, 2 * params.q_round), start=1):
        is_exact = count % params.q_round == 0 or (hurry.spent() and not best)
        for layer, at in zip(method.layers, group.places, strict=True):
            if budget.halt.is_set():
                return best
            layer.price(prizes[at], is_exact)
        charged, served = method.charge(prizes), np.zeros(group.size)
        if is_exact:
            best = max(best, charged.bound)
            if budget.remaining() < time.monotonic() - began:
                break
        for index, (layer, at) in enumerate(zip(method.layers, group.places, strict=True)):
            mine = np.flatnonzero(charged.layer[at] == index)
            served[at] += layer.visits(mine, charged.most[at[mine]], charged.shares[at[mine]])
        # A stop may be on very many of the routes, so the slope is damped.
        heading = (heading + np.log(1.2 / (0.2 + served))) / 2
        prizes = (charged.prizes + step * group.near.mean() * heading).clip(0)
    return best
