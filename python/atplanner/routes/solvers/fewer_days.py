"""Settle whether one working day fewer would do, where that is most of the gap.

The trees see only that such a plan would be far cheaper, so they can prune nothing. But its driving
must fit into what those days leave after the service. So a copy of the week pays for minutes in
place of km, and is searched below that ceiling alone, where very few arcs and routes remain.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from atplanner.routes.model.problem import SLACK, Vehicle
from atplanner.routes.solvers.components import Component
from atplanner.routes.solvers.limits import working_minutes
from atplanner.routes.solvers.network import Network, Route
from atplanner.solving.budget import Budget


def settle_fewer_days(component: Component, budget: Budget, stepped: Callable[[], None]) -> None:
    net, best, days = component.net, component.best, len(component.best.routes) - 1
    if not component.proof.is_day_at_stake():
        return
    longest = max(map(working_minutes, net.subproblems)) + 2 * SLACK
    driving = max(days * longest - float(net.service.sum()), 0.0)
    copy = Component(_paid_by_minute(net, per_day=driving + 1), np.arange(net.size), seed=0)
    copy.best.offer(_moved(best.routes, copy.net))
    ceiling = (days * (driving + 1) + driving) * (1 + 1e-5) + 0.01
    copy.best.aim_below(ceiling)
    has_fewer = False

    def step() -> None:
        nonlocal has_fewer
        best.offer(_moved(copy.best.routes, net))
        stepped()
        has_fewer = min(len(best.routes), len(copy.best.routes)) <= days
        if has_fewer:
            copy.best.aim_below(0.0)  # which ends its trees

    copy.proof.raised = step
    copy.prove(budget, step, pricing_only=True)
    copy.prove(budget, step)
    step()
    if copy.done() and not has_fewer:
        component.proof.needs_days(days + 1)


def _paid_by_minute(net: Network, per_day: float) -> Network:
    def priced(van: Vehicle) -> Vehicle:
        return replace(van, fixed_cost=0, cost_per_km=1, cost_per_hour=0, cost_per_day=per_day)

    week = replace(
        net.week,
        km=np.where(np.isfinite(net.week.km), net.week.minutes, np.inf),
        vehicles=tuple(map(priced, net.week.vehicles)),
        urgent_within=None,
    )
    kinds = [replace(kind, model=priced(kind.model)) for kind in net.vehicle_types]
    return Network(week, replace(net.params, ng=net.params.ng_for_days), kinds)


def _moved(routes: Sequence[Route], net: Network) -> list[Route]:
    """Both networks have the same subproblems."""
    return list(filter(None, (net.route(r.subproblem, r.stops, r.reloads) for r in routes)))
