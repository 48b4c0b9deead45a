"""What every module returns, and the wording that their summaries share."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any, Protocol

from atplanner.core import formatting
from atplanner.core.diagnostics import Diagnostic
from atplanner.core.i18n import _
from atplanner.report.page import Page

MOST_WARNINGS = 40


class Outcome(Protocol):
    @property
    def warnings(self) -> list[Diagnostic]: ...

    def as_json(self) -> dict[str, Any]: ...

    def lines(self) -> list[str]:
        """Return the summary for a terminal."""


def gap_percent(cost: float, bound: float) -> str:
    """Round up, so that the claim made with it stays true."""
    percent = 100 * (cost - bound) / cost if cost else 0.0
    decimals = 1 if percent >= 0.1 else 2
    return formatting.number(
        max(math.ceil(percent * 10**decimals - 1e-9), 1) / 10**decimals, decimals
    )


def add_warnings(page: Page, warnings: Sequence[Diagnostic]) -> None:
    if warnings:
        page.heading(_("Please check"))
    for diagnostic in warnings[:MOST_WARNINGS]:
        page.line(diagnostic.message, "Doubt")
    if len(warnings) > MOST_WARNINGS:
        text = _("There are {count} more. “Check my data” lists them all.")
        page.line(text.format(count=len(warnings) - MOST_WARNINGS), "Doubt")
