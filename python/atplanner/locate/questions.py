"""The planner's questions beyond one study: how many sites, and should we move?"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from atplanner.core.diagnostics import Diagnostics, InputError, NoSolutionError
from atplanner.core.i18n import _
from atplanner.core.options import Options
from atplanner.locate.planning import solve
from atplanner.locate.reading import LocateInput
from atplanner.locate.results.outcome import LocateOutcome
from atplanner.solving.arrays import Floats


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


@dataclass(frozen=True)
class Move:
    today: LocateOutcome
    best: LocateOutcome
    most_moves: int
    today_breaks_rules: bool

    @property
    def closes(self) -> list[int]:
        return sorted(set(self.today.opened) - set(self.best.opened))

    @property
    def opens(self) -> list[int]:
        return sorted(set(self.best.opened) - set(self.today.opened))

    @property
    def saving(self) -> float:
        return self.today.siting.cost - self.best.siting.cost

    @property
    def change_km(self) -> Floats:
        """By need. Below 0 is a gain."""
        return np.round(self.best.km - self.today.km, 9)


def best_move(
    given: LocateInput, most_moves: int, options: Options, diagnostics: Diagnostics
) -> Move:
    """Compare today's sites with the best as many, of which at most `most_moves` are new."""
    study, current = given.study, np.array([row["Current"] == "yes" for row in given.sites])
    points, hubs = (int(part.sum()) for part in np.split(current, [study.points]))
    if not points or (study.two_levels and not hubs):
        text = _("Type yes in the column Current for each site that you use today, on every level.")
        raise InputError(given.tables[0].about(text, "Current"))
    study = replace(study, counts=(points, hubs or None))
    today = replace(study, must_open=current, may_open=current)
    try:
        now, broken = solve(given, today, options, diagnostics), False
    except NoSolutionError:
        unlimited = np.full(len(current), math.inf)
        loose = replace(today, maximum_km=math.inf, capacity=unlimited)
        now, broken = solve(given, loose, options, diagnostics), True
    forced = max((current & ~study.may_open).sum(), (study.must_open & ~current).sum())
    if forced > most_moves:
        text = _(
            "The column Status already forces {count} moves. Allow that many, or set sites to free."
        )
        raise NoSolutionError(given.tables[0].about(text.format(count=forced), "Status"))
    keep = tuple(np.flatnonzero(current).tolist()), max(0, points + hubs - most_moves)
    best = solve(given, replace(study, keep=keep), options, diagnostics)
    if not broken and not forced and now.siting.cost <= best.siting.cost * (1 + 1e-9):
        bound = now.siting.cost if best.siting.optimal else best.siting.bound
        best = replace(best, siting=replace(now.siting, bound=bound, optimal=best.siting.optimal))
    return Move(now, best, most_moves, broken)
