"""The `auto` method: prove the best plan where that is in reach, and search where it is not."""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Sequence

from atplanner.routes.model.plan import make_plan
from atplanner.routes.model.problem import Plan, Tour, Week
from atplanner.routes.solvers.assign_days import assign_days
from atplanner.routes.solvers.components import Component, decompose, in_turn, search_in_rounds
from atplanner.routes.solvers.fewer_days import settle_fewer_days
from atplanner.routes.solvers.network import Network
from atplanner.routes.solvers.params import TUNED, Params
from atplanner.routes.solvers.worker import Worker
from atplanner.solving.budget import Budget, Progress


def plan_week(
    week: Week,
    budget: Budget,
    seed: int = 0,
    start: Sequence[Tour] = (),
    lost_worker: Callable[[], None] = lambda: None,
    params: Params = TUNED,
) -> Plan:
    """Return the best plan found within the budget, with a proof or else a bound.

    It is no worse than those tours of `start` that keep the rules.
    """
    phases = params.phases
    closing = phases.closing_seconds_per_stop * len(week.stops)
    budget = budget.limited(max(budget.remaining() - closing, 0.8 * budget.remaining()))
    net = Network(week, params)
    components = decompose(net, seed, start)

    def report() -> None:
        budget.report(_progress(net, components))

    for component in components:
        component.best.changed, component.proof.overtime = report, budget.share(phases.overtime)
        component.proof.raised = report
    report()
    with contextlib.closing(Worker(net, components, seed, budget)) as worker:

        def step() -> None:
            worker.exchange()
            report()

        for component, share in in_turn(components, budget.share(phases.enumerating)):
            component.prepare(share, step)
        for component, share in in_turn(components, budget.share(phases.counting)):
            component.settle_counts(share, step)
        for component, share in in_turn(components, budget.share(phases.arcs)):
            component.cut_arcs(share, step, days_only=True)
        for component, share in in_turn(components, budget.share(phases.fewer_days)):
            settle_fewer_days(component, share, step)
        for component, share in in_turn(components, budget.share(phases.pricing)):
            component.prove(share, step, pricing_only=True)
        for component, share in in_turn(components, budget.share(phases.charging)):
            component.charge_stops(share, step)
        for component, share in in_turn(components, budget.share(phases.bounding)):
            component.proof.bound_by_held_karp(share)
        if not any(component.promising() for component in components):
            search_in_rounds(components, budget.share(phases.searching), step)
        for component, share in in_turn(
            [c for c in components if c.promising()], budget.share(phases.proving)
        ):
            component.prove(share, step)
        search_in_rounds(components, budget, step)
        if not all(component.done() for component in components):
            worker.exchange(at_once=True)
    if worker.has_failed:
        lost_worker()
    routes = [route for component in components for route in component.routes_in(net)]
    proven = all(component.proof.complete() for component in components)
    return make_plan(week, assign_days(net, routes), _progress(net, components).bound, proven)


def _share_doubt(components: Sequence[Component]) -> None:
    """A rival plan may serve more in one component, and so postpone more in another."""
    for level in range(len(components[0].proof.slack) if components else 0):
        doubts = [component.proof.doubt(level) for component in components]
        for component, own in zip(components, doubts, strict=True):
            component.proof.slack[level] = sum(doubts) - own


def _progress(net: Network, components: Sequence[Component]) -> Progress:
    _share_doubt(components)
    cost = sum(route.cost for component in components for route in component.best.routes)
    served = sum(len(route.stops) for component in components for route in component.best.routes)
    bound = sum(component.proof.bound() for component in components)
    return Progress(cost, bound if bound > 0 else None, net.size - served)
