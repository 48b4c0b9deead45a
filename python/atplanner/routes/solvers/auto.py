"""The `auto` method: prove the best plan where that is in reach, and search where it is not."""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Sequence

from atplanner.routes.model.problem import Plan, Trip, Week, make_plan
from atplanner.routes.solvers.assign_days import name_trips
from atplanner.routes.solvers.components import Section, in_turn, search_in_rounds, split_week
from atplanner.routes.solvers.network import Network
from atplanner.routes.solvers.worker import Partner
from atplanner.solving.budget import Budget, Progress

CLOSING_SECONDS_PER_STOP = 0.0004
"""Kept back from the search, for naming the trips, verifying them and writing the result."""


def plan_week(
    week: Week,
    budget: Budget,
    seed: int = 0,
    start: Sequence[Trip] = (),
    lost_partner: Callable[[], None] = lambda: None,
) -> Plan:
    """Return the best plan found within the budget, with a proof or else a bound.

    It is no worse than those trips of `start` that keep the rules.
    """
    closing = CLOSING_SECONDS_PER_STOP * len(week.stops)
    budget = budget.limited(max(budget.remaining() - closing, 0.8 * budget.remaining()))
    net = Network(week)
    sections = split_week(net, seed, start)

    def report() -> None:
        budget.report(_progress(net, sections))

    for section in sections:
        section.best.changed, section.proof.overtime = report, budget.share(0.88)
    report()
    with contextlib.closing(Partner(week, sections, seed, budget)) as partner:

        def step() -> None:
            partner.exchange()
            report()

        for section, share in in_turn(sections, budget.share(0.25)):
            section.prepare(share, step)
        for section, share in in_turn(sections, budget.share(0.35)):
            section.settle_counts(share, step)
        for section, share in in_turn(sections, budget.share(0.5)):
            section.prove(share, step, pricing_only=True)
        for section, share in in_turn(sections, budget.share(0.06)):
            section.proof.bound_by_forests(share)
        if not any(section.promising() for section in sections):
            search_in_rounds(sections, budget.share(0.45), step)
        for section, share in in_turn([s for s in sections if s.promising()], budget.share(0.8)):
            section.prove(share, step)
        search_in_rounds(sections, budget, step)
        if not all(section.done() for section in sections):
            partner.exchange(at_once=True)
    if partner.has_failed:
        lost_partner()
    runs = [run for section in sections for run in section.runs_in(net)]
    proven = all(section.proof.complete() for section in sections)
    return make_plan(week, name_trips(net, runs), _progress(net, sections).bound, proven)


def _share_doubt(sections: Sequence[Section]) -> None:
    """A rival plan may serve more in one section, and so postpone more in another."""
    for level in range(len(sections[0].proof.slack) if sections else 0):
        doubts = [section.proof.doubt(level) for section in sections]
        for section, own in zip(sections, doubts, strict=True):
            section.proof.slack[level] = sum(doubts) - own


def _progress(net: Network, sections: Sequence[Section]) -> Progress:
    _share_doubt(sections)
    cost = sum(section.net.cost(run) for section in sections for run in section.best.runs)
    served = sum(len(run.stops) for section in sections for run in section.best.runs)
    bound = sum(section.proof.bound() for section in sections)
    return Progress(cost, bound if bound > 0 else None, net.size - served)
