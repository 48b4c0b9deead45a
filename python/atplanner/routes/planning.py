"""Read, solve and verify a week: the route module's front door."""

from __future__ import annotations

from atplanner.i18n import _
from atplanner.options import Options
from atplanner.problems import Findings, NoSolutionError, Problem
from atplanner.routes.outcome import RouteOutcome
from atplanner.routes.problem import Plan
from atplanner.routes.reading import RouteInput, read_week
from atplanner.routes.verify import verify
from atplanner.workbook.grid import Book


def plan_routes(book: Book, options: Options) -> RouteOutcome:
    findings = Findings()
    given = read_week(book, options, findings)
    return RouteOutcome(given, solve(given, options, findings), findings.warnings)


def solve(given: RouteInput, options: Options, findings: Findings) -> Plan:
    settings = given.sheets.settings
    if solver := options.published_solver(settings, findings):
        plan = _published(given, solver, options, findings)
    else:
        from atplanner.routes.solvers.auto import plan_week
        from atplanner.routes.solvers.search import can_search

        plan = plan_week(given.week, options.budget(settings), options.seed)
        if not plan.optimal and not can_search():
            text = _(
                "The route search PyVRP does not run here, so weeks of over 60 stops may get "
                "dearer plans."
            )
            findings.warnings.append(Problem(text))
    verify(given.week, plan)
    return plan


def _published(given: RouteInput, solver: str, options: Options, findings: Findings) -> Plan:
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
    plan = method(given.week, solver, options.budget(settings))
    if plan is None:
        raise NoSolutionError(
            _("The milp method found no plan in time. Allow more search time, or use auto.")
        )
    return plan
