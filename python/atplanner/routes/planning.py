"""Read, solve and verify a week: the route module's front door."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

from atplanner.i18n import _
from atplanner.options import Options
from atplanner.problems import Findings, InputError, NoSolutionError, Problem
from atplanner.routes.changes import Commitments, days_left, plan_around
from atplanner.routes.checking import describe
from atplanner.routes.homes import join_visits
from atplanner.routes.outcome import RouteOutcome
from atplanner.routes.problem import Plan, Trip, Week, make_plan
from atplanner.routes.reading import RouteInput, read_week
from atplanner.routes.verify import breaches, verify
from atplanner.solving.budget import Budget
from atplanner.workbook.grid import Book


def plan_routes(book: Book, options: Options) -> RouteOutcome:
    findings = Findings()
    given = read_week(book, options, findings)
    return (check if options.check else solve)(given, options, findings)


def commitments_of(given: RouteInput, options: Options) -> Commitments:
    """A trip stays if it is locked or begun. Of a past one, only the stops that were done stay."""
    schedule, frozen, left = given.schedule, [], days_left(given.week, options.from_day)
    for trip in given.scheduled:
        done = tuple(s for s in trip.stops if schedule.mark(given.places[s], "Progress") == "done")
        is_locked = any(schedule.mark(given.places[s], "Locked") == "yes" for s in trip.stops)
        if is_locked or done:
            is_past = options.from_day is not None and trip.day not in left
            frozen.append(replace(trip, stops=done) if is_past and not is_locked else trip)
    keeps_days = options.from_day is not None and not options.allow_moves
    promised = {stop: trip.day for trip in given.scheduled for stop in trip.stops if keeps_days}
    return Commitments(frozen, options.from_day, promised)


def solve(given: RouteInput, options: Options, findings: Findings) -> RouteOutcome:
    commitments, settings = commitments_of(given, options), given.sheets.settings
    # The published model knows nothing of promised days.
    solver = None if commitments.promised else options.published_solver(settings, findings)

    def solve_rest(week: Week) -> Plan:
        if solver:
            plan = _published(given, week, solver, options, findings)
        else:
            plan = _auto(week, options.budget(settings), options.seed, findings)
        plan = join_visits(week, plan)
        verify(week, plan)
        return plan

    broken = _judge(given, commitments.frozen)
    plan = plan_around(given.week, commitments, solve_rest)
    return RouteOutcome(given, plan, findings.warnings, commitments, broken)


def as_scheduled(given: RouteInput, findings: Findings) -> RouteOutcome:
    if not given.scheduled:
        raise InputError(_("No planned stop is left. Solve the week first."))
    broken = _judge(given, given.scheduled)
    plan = make_plan(given.week, given.scheduled)
    return RouteOutcome(given, plan, findings.warnings, broken=broken, rival=plan)


def check(given: RouteInput, options: Options, findings: Findings) -> RouteOutcome:
    """Judge the schedule, and compare it with the solver's plan around the same fixed trips."""
    return replace(as_scheduled(given, findings), rival=solve(given, options, findings).plan)


def _judge(given: RouteInput, trips: Sequence[Trip]) -> list[Problem]:
    """Return the rules that hand-made trips break. One that cannot be measured is refused."""
    for trip in (trip for trip in trips if not math.isfinite(given.week.trip_km(trip))):
        text = _("A leg of this trip has no road and no typed distance. Change the trip.")
        raise InputError(given.schedule.lines[given.places[trip.stops[0]]].problem("Day", text))
    return [describe(given, breach) for breach in breaches(given.week, trips)]


def _auto(week: Week, budget: Budget, seed: int, findings: Findings) -> Plan:
    from atplanner.routes.solvers.auto import plan_week
    from atplanner.routes.solvers.search import can_search

    plan = plan_week(week, budget, seed)
    if not plan.optimal and not can_search():
        text = _(
            "The route search PyVRP does not run here, so weeks of over 60 stops may get dearer "
            "plans."
        )
        findings.warnings.append(Problem(text))
    return plan


def _published(
    given: RouteInput, week: Week, solver: str, options: Options, findings: Findings
) -> Plan:
    from atplanner.routes.solvers.milp import plan_published
    from atplanner.routes.solvers.split import plan_split

    advice = _("The milp method knows no clock times. Empty this cell, or use the method auto.")
    findings.errors += [
        row.quote(column, advice)
        for row in given.places
        for column in ("Earliest", "Latest", "Opens", "Closes")
        if column in row.table.values and row[column] is not None
    ]
    findings.stop_on_errors()
    settings = given.sheets.settings
    method = plan_split if settings["Split vehicles by warehouse"] == "yes" else plan_published
    plan = method(week, solver, options.budget(settings))
    if plan is None:
        raise NoSolutionError(
            _("The milp method found no plan in time. Allow more search time, or use auto.")
        )
    return plan
