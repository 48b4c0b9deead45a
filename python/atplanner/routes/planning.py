"""Read, solve and verify a week: the route module's front door."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

from atplanner.core.diagnostics import Diagnostic, Diagnostics, InputError, NoSolutionError
from atplanner.core.i18n import _
from atplanner.core.options import Options
from atplanner.routes import promises
from atplanner.routes.inputs.reading import RouteInput, read_week
from atplanner.routes.model.commitments import Commitments, plan_around
from atplanner.routes.model.judging import verify, violations
from atplanner.routes.model.plan import make_plan
from atplanner.routes.model.problem import Plan, Tour, Week
from atplanner.routes.postprocess.fitting_in import fit_in
from atplanner.routes.postprocess.same_address import join_visits
from atplanner.routes.postprocess.sharing import share_work
from atplanner.routes.postprocess.stability import stabilise
from atplanner.routes.results.outcome import RouteOutcome
from atplanner.routes.results.violations import describe
from atplanner.solving.budget import Budget
from atplanner.workbook.grid import Book
from atplanner.workbook.parsing.values import default_of

PATIENCE_SECONDS, STOPS_A_SECOND = 4, 20
"""The least wait for a gain, and the stops for which it is a second longer."""


def plan_routes(book: Book, options: Options) -> RouteOutcome:
    diagnostics = Diagnostics()
    given = read_week(book, options, diagnostics)
    return (check if options.check else solve)(given, options, diagnostics)


def solve(given: RouteInput, options: Options, diagnostics: Diagnostics) -> RouteOutcome:
    outcome = _solve(given, promises.commitments_of(given, options), options, diagnostics)
    diagnostics.warnings += promises.notices(given, outcome.commitments, outcome.plan)
    diagnostics.warnings += promises.overdue(given, outcome.commitments, outcome.plan)
    return replace(outcome, is_promised=options.from_day is not None or outcome.is_promised)


def _solve(
    given: RouteInput, commitments: Commitments, options: Options, diagnostics: Diagnostics
) -> RouteOutcome:
    settings, broken = given.sheets.settings, _judge(given, commitments.frozen)
    solver, budget = options.published_solver(settings, diagnostics), options.budget(settings)
    if options.goes_on:
        commitments = replace(commitments, before=given.scheduled)
    if commitments.promised:
        commitments = promises.keepable(given.week, commitments, budget.share(0.4), options.seed)
    if solver and commitments.promised:
        text = _("The milp method cannot keep promised days, so the method auto made this plan.")
        diagnostics.warnings.append(Diagnostic(text))
        solver = None

    def solve_rest(week: Week, before: list[Tour]) -> Plan:
        if solver:
            plan = _published(given, week, solver, budget, diagnostics)
        else:
            patience = PATIENCE_SECONDS + len(week.stops) / STOPS_A_SECOND
            allowed = budget.impatient(patience) if options.ends_on_stall else budget
            plan = _auto(week, before, allowed, options.seed, diagnostics)
        plan = join_visits(week, plan)
        plan = stabilise(week, plan, before) if before else share_work(week, plan)
        if before and keeps_times:
            cheapest, plan = plan, fit_in(week, plan, before, told)
            forgone.append(plan.cost - cheapest.cost)
        verify(week, plan)
        return plan

    keeps_times, forgone = given.records.has_promises and not options.check, [0.0]
    told = {id_: booking.promised_window for id_, booking in given.records.schedule.items()}
    plan = plan_around(given.week, commitments, solve_rest)
    if broken:  # a proof is about the plans that keep the rules
        plan = replace(plan, optimal=False, bound=None)
    is_promised = given.records.is_under_way
    return RouteOutcome(
        given, plan, diagnostics.warnings, commitments, broken, is_promised, forgone=forgone[-1]
    )


def as_scheduled(given: RouteInput, diagnostics: Diagnostics) -> RouteOutcome:
    if not given.scheduled:
        raise InputError(_("No planned stop is left. Solve the week first."))
    plan, broken = make_plan(given.week, given.scheduled), _judge(given, given.scheduled)
    is_promised = given.records.is_under_way
    return RouteOutcome(
        given, plan, diagnostics.warnings, Commitments(), broken, is_promised, is_by_hand=True
    )


def check(given: RouteInput, options: Options, diagnostics: Diagnostics) -> RouteOutcome:
    """Judge the schedule, and compare it with the solver's plan under the same commitments."""
    outcome = as_scheduled(given, diagnostics)
    commitments = promises.commitments_of(given, options, as_told=True)
    diagnostics.warnings += promises.overdue(given, commitments, outcome.plan)
    return replace(
        outcome, rival=_solve(given, commitments, replace(options, check=True), diagnostics)
    )


def _judge(given: RouteInput, tours: Sequence[Tour]) -> list[Diagnostic]:
    """Return the rules that hand-made trips break. One that cannot be measured is refused."""
    for tour in (tour for tour in tours if not math.isfinite(given.week.tour_km(tour))):
        text = _("A leg of this trip has no road and no typed distance. Change the trip.")
        raise InputError(given.lines[given.places[tour.stops[0]].id].diagnostic("Day", text))
    return [describe(given, violation) for violation in violations(given.week, tours)]


def _auto(
    week: Week, before: list[Tour], budget: Budget, seed: int, diagnostics: Diagnostics
) -> Plan:
    from atplanner.routes.solvers.auto import plan_week
    from atplanner.routes.solvers.heuristic.search import can_search

    def lost_worker() -> None:
        text = _(
            "The second search process failed, so only one core was used. If that happens again, "
            "choose AT Planner > Help > Repair the engine."
        )
        diagnostics.warnings.append(Diagnostic(text))

    plan = plan_week(week, budget, seed, before, lost_worker)
    if not plan.optimal and not can_search():
        text = _(
            "The route search PyVRP does not run here, so weeks of over 60 stops may get dearer "
            "plans."
        )
        diagnostics.warnings.append(Diagnostic(text))
    return plan


def _published(
    given: RouteInput, week: Week, solver: str, budget: Budget, diagnostics: Diagnostics
) -> Plan:
    from atplanner.routes.solvers.compact.published import plan_published
    from atplanner.routes.solvers.compact.split import plan_split

    advice = _("The milp method cannot hold this rule. Empty this cell, or use the method auto.")
    diagnostics.errors += [
        row.quote(field.name, advice)
        for row in (*given.places, *given.sheets.vehicles.rows)
        for field in row.table.sheet.fields
        if not field.in_milp and row[field.name] != default_of(field)
    ]
    diagnostics.stop_on_errors()
    # The model knows days, so it can hold urgent stops to theirs, as long as all of them fit.
    stops = tuple(replace(stop, days=stop.days & week.due_days(stop)) for stop in week.stops)
    hurried = {
        at for at, stop in enumerate(week.stops) if stop.days & {*week.days} - stops[at].days
    }
    week = replace(week, stops=stops)
    settings = given.sheets.settings
    method = plan_split if settings["Split vehicles by warehouse"] == "yes" else plan_published
    plan = method(week, solver, budget)
    if plan is None:
        raise NoSolutionError(
            _("The milp method found no plan in time. Allow more search time, or use auto.")
        )
    if hurried.intersection(plan.postponed):
        raise InputError(settings.quote("Urgent within (days)", advice))
    return plan
