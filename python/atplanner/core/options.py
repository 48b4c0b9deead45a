"""How one run is steered from outside the workbook."""

from __future__ import annotations

import datetime as dt
import threading
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from atplanner.core.diagnostics import Diagnostic, Diagnostics
from atplanner.core.i18n import _
from atplanner.solving.budget import Budget, Progress

MOST_COUNTS = 30


def is_range(least: int, most: int) -> bool:
    return 1 <= least <= most < least + MOST_COUNTS


@dataclass(frozen=True)
class Options:
    """`seconds`, `method`, `solver` and `aim` override the settings sheet, unless they are None."""

    seconds: float | None = None
    seed: int = 0
    method: str | None = None
    solver: str | None = None
    from_day: int | None = None
    """Plan only the rest of the week. Scheduled days are kept, unless moves are allowed."""
    allow_moves: bool = False
    keep_days: bool = False
    """Keep the scheduled days, even though nobody has been told them yet."""
    check: bool = False
    """Judge the schedule as it stands."""
    ends_on_stall: bool = False
    """Only Calc gives it: elsewhere the time that is allowed may all be used."""
    goes_on: bool = False
    """Start from the plan on the schedule."""
    aim: str | None = None
    counts: tuple[int, int] | None = None
    """Also try each number of service points from the one to the other."""
    moves: int | None = None
    """Keep today's sites, but for so many."""
    compare_aims: bool = False
    today: dt.date | None = None
    """Calc gives it. On the command line only the loan register depends on the calendar."""
    halt: threading.Event = field(default_factory=threading.Event)
    report: Callable[[Progress], None] = lambda progress: None
    announce: Callable[[str, float | None], None] = lambda text, seconds: None
    """Hears what starts now, and how long it may take."""
    advance: Callable[[float], None] = lambda share: None
    consent: Callable[[str, bool], bool] = lambda url, addresses: False
    """Tells whether addresses, or else coordinates, may be sent to this server."""

    def budget(self, settings: Mapping[str, Any], text: str = "") -> Budget:
        seconds = settings["Search time (s)"] if self.seconds is None else self.seconds
        self.announce(text or _("Searching for the best plan…"), seconds)
        return Budget(halt=self.halt, report=self.report).limited(seconds)

    def published_solver(self, settings: Mapping[str, Any], diagnostics: Diagnostics) -> str | None:
        """Return the solver for the published model, or None for the `auto` method."""
        if (self.method or settings["Method"]) != "milp":
            return None
        from atplanner.solving.published import cbc_works

        solver: str = self.solver or settings["Solver"]
        if solver == "cbc" and not cbc_works():
            text = _("CBC does not run on this computer, so HiGHS solved the model instead.")
            diagnostics.warnings.append(Diagnostic(text))
            return "highs"
        return solver
