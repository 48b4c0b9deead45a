"""The planner's questions beyond one study: how many sites, which aim, and should we move?"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from atplanner.core.diagnostics import Diagnostic, Diagnostics, InputError, NoSolutionError
from atplanner.core.i18n import _
from atplanner.core.options import Options
from atplanner.locate.answering import solve
from atplanner.locate.model.problem import AIMS, COST, Study
from atplanner.locate.reading import LocateInput
from atplanner.locate.results.comparisons import TODAY
from atplanner.locate.results.move import Move, broken_rules_notice
from atplanner.locate.results.outcome import LocateOutcome
from atplanner.solving.arrays import Flags


def try_counts(
    given: LocateInput, counts: Sequence[int], options: Options, diagnostics: Diagnostics
) -> dict[int, LocateOutcome | str]:
    """Return for each number of service points its best answer, or why it has none."""
    answers: dict[int, LocateOutcome | str] = {}
    for count in counts:
        budget = options.budget(given.settings, _("Trying {count} sites…").format(count=count))
        study = replace(given.study, counts=(count, given.study.counts[1]))
        if budget.spent() and answers:
            break
        try:
            answers[count] = solve(given, study, options, diagnostics, budget)
        except NoSolutionError as error:
            answers[count] = error.problems[0].text
    return answers


def _current(given: LocateInput) -> tuple[Flags, tuple[int, int | None]]:
    """Return today's sites, and their number on each level."""
    study, current = given.study, np.array([row["Current"] == "yes" for row in given.sites])
    points, hubs = (int(part.sum()) for part in np.split(current, [study.points]))
    if not points or (study.two_levels and not hubs):
        text = _("Type yes in the column Current for each site that you use today, on every level.")
        raise InputError(given.tables[0].about(text, "Current"))
    return current, (points, hubs or None)


def _today(
    given: LocateInput, study: Study, options: Options, diagnostics: Diagnostics
) -> tuple[LocateOutcome, bool]:
    """Also tell whether the maximum distance and the capacities had to be dropped."""
    current, counts = _current(given)
    today = replace(study, counts=counts, must_open=current, may_open=current)
    try:
        return solve(given, today, options, diagnostics), False
    except NoSolutionError:
        if options.halt.is_set():
            raise
        unlimited = np.full(len(current), math.inf)
        loose = replace(today, maximum_km=math.inf, capacity=unlimited)
        return solve(given, loose, options, diagnostics), True


def try_aims(
    given: LocateInput, study: Study, options: Options, diagnostics: Diagnostics
) -> dict[str, LocateOutcome | str]:
    """Return today's sites and the best for each aim, or why one is missing.

    The study's own aim goes first: if it has no answer, none has.
    """
    answers: dict[str, LocateOutcome | str] = dict.fromkeys((TODAY, *AIMS), "")
    for aim in sorted(AIMS, key=study.aim.__ne__):
        budget = options.budget(given.settings, _("Trying the aim {aim}…").format(aim=_(aim)))
        try:
            answers[aim] = solve(given, replace(study, aim=aim), options, diagnostics, budget)
        except NoSolutionError as error:
            if aim == study.aim:
                raise
            answers[aim] = error.problems[0].text
    try:
        answers[TODAY], is_broken = _today(given, replace(study, aim=COST), options, diagnostics)
        diagnostics.warnings += [Diagnostic(broken_rules_notice())] * is_broken
    except (InputError, NoSolutionError) as error:
        answers[TODAY] = error.problems[0].text
    own, warnings = answers[study.aim], list(dict.fromkeys(diagnostics.warnings))
    assert isinstance(own, LocateOutcome)
    return answers | {study.aim: replace(own, warnings=warnings)}


def best_move(
    given: LocateInput, most_moves: int, options: Options, diagnostics: Diagnostics
) -> Move:
    """Compare today's sites with the best as many, of which at most `most_moves` are new."""
    current, counts = _current(given)
    study, size = replace(given.study, counts=counts), int(current.sum())
    now, broken = _today(given, study, options, diagnostics)
    forced = max((current & ~study.may_open).sum(), (study.must_open & ~current).sum())
    if forced > most_moves:
        text = _(
            "The column Status already forces {count} moves. Allow that many, or set sites to free."
        )
        raise NoSolutionError(given.tables[0].about(text.format(count=forced), "Status"))
    keep = tuple(np.flatnonzero(current).tolist()), max(0, size - most_moves)
    best = solve(given, replace(study, keep=keep), options, diagnostics)
    if not broken and not forced and now.score <= (best.score[0], best.siting.cost * (1 + 1e-9)):
        proof = best.siting
        bound = now.siting.cost if proof.optimal else proof.bound
        kept = replace(now.siting, bound=bound, optimal=proof.optimal, aim_bound=proof.aim_bound)
        best = replace(best, siting=kept)
    return Move(now, best, most_moves, broken)
