"""Solve and verify one study, or say why it has no answer."""

from __future__ import annotations

from atplanner.core.diagnostics import Diagnostics, NoSolutionError
from atplanner.core.i18n import _
from atplanner.core.options import Options
from atplanner.locate.model.problem import Impossible, Study
from atplanner.locate.model.verify import verify
from atplanner.locate.reading import LocateInput
from atplanner.locate.results.infeasibility import deeper_obstacle, plain_obstacles
from atplanner.locate.results.outcome import LocateOutcome
from atplanner.locate.solvers.auto import choose_sites
from atplanner.solving.budget import Budget

EXPLAINING_SECONDS = 6


def solve(
    given: LocateInput,
    study: Study,
    options: Options,
    diagnostics: Diagnostics,
    budget: Budget | None = None,
) -> LocateOutcome:
    """`study` is the one that was read, or a variant of it."""
    if obstacles := plain_obstacles(given, study):
        raise NoSolutionError(*obstacles)
    solver = options.published_solver(given.settings, diagnostics)
    budget = budget or options.budget(given.settings)
    try:
        if solver:
            from atplanner.locate.solvers.published import choose_published

            siting = choose_published(study, solver, budget)
        else:
            siting = choose_sites(study, budget, options.seed)
    except Impossible:
        brief = budget.quiet().limited(EXPLAINING_SECONDS)
        raise NoSolutionError(deeper_obstacle(given, study, brief)) from None
    if siting is None:
        raise NoSolutionError(_("No choice of sites was found in time. Allow more search time."))
    verify(study, siting)
    return LocateOutcome(given, study, siting, list(dict.fromkeys(diagnostics.warnings)))
