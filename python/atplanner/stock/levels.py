"""Each family's figures: its levels by both methods, its status and its back-test."""

from __future__ import annotations

import bisect
import math
from dataclasses import dataclass, replace

import numpy as np

from atplanner.core.diagnostics import Diagnostics
from atplanner.core.i18n import _
from atplanner.records.stock import RECENT_DAYS
from atplanner.solving.arrays import Floats
from atplanner.stock import formula
from atplanner.stock.drift import Trend, trend
from atplanner.stock.history import Outlook, Peak, observed_peaks
from atplanner.stock.reading import TYPED, StockInput
from atplanner.workbook.tables.table import Row

LEAST_DAYS = 21
"""A shorter log gives no status and no order: one busy week would pass for the whole year."""


@dataclass(frozen=True)
class Levels:
    reorder_point: int
    maximum_stock: int
    longest_review: int | None
    """None without a storage limit, or if even the reorder point exceeds it."""
    run_outs: int
    """Of the family's trials, those in which demand exceeded this reorder point."""
    peak: Peak | None = None
    """Over the lead time and one time between reviews. Only the history knows it."""


@dataclass(frozen=True)
class Family:
    row: Row
    mean: float | None
    deviation: float | None
    loans: float
    donations: float
    trials: int = 0
    """The days in the log on which REPLACE could have appeared."""
    by_formula: Levels | None = None
    by_history: Levels | None = None
    used: Levels | None = None
    importance: float = 0.0
    rank: str = ""
    trend: Trend | None = None

    @property
    def name(self) -> str:
        return str(self.row["Product"] or self.row.id)

    @property
    def position(self) -> float:
        """What is on order counts as stock."""
        return float(self.row["Current stock"] + self.row["On order"])

    @property
    def status(self) -> str | None:
        if self.used is None:
            return None
        return "OK" if self.position >= self.used.reorder_point else "REPLACE"

    @property
    def order(self) -> int | None:
        if self.used is None:
            return None
        return max(0, math.ceil(self.used.maximum_stock - self.position))


def short_log_notice() -> str:
    return _(
        "The movements cover less than {days} days, which is too short for an order. Until then, "
        "type Mean daily demand and Standard deviation on Stock."
    ).format(days=LEAST_DAYS)


def assess(given: StockInput, diagnostics: Diagnostics) -> list[Family]:
    families = [_family(given, row, diagnostics) for row in given.stock.rows]
    if given.logbook and any(family.by_formula and not family.used for family in families):
        diagnostics.warnings.append(given.logbook.about(short_log_notice()))
    text = _(
        "Nothing was lent or returned in the weeks before {date}. If movements are missing, add "
        "them. Meanwhile the history levels leave those {count} weeks out."
    )
    for gap in (gap for gap in given.silences if given.days - gap.stop < RECENT_DAYS):
        assert given.logbook
        notice = text.format(date=given.date(gap.stop), count=len(gap) // 7)
        diagnostics.warnings.append(given.logbook.about(notice))
    importances = formula.importances([f.loans for f in families], [f.donations for f in families])
    cutoffs = given.settings["Class A from"], given.settings["Class B from"]
    return [
        replace(family, importance=importance, rank=formula.class_of(importance, *cutoffs))
        for family, importance in zip(families, importances, strict=True)
    ]


def _family(given: StockInput, row: Row, diagnostics: Diagnostics) -> Family:
    flows, wanted = given.flows(row.index), given.settings["Method"]
    loans, returns, discards, donations = flows[:4]
    net, has_figures = loans + discards - returns, row[TYPED[0]] is not None
    is_short = given.days < LEAST_DAYS
    is_logged = not is_short and flows[:4].any() if has_figures else given.days > 1
    if has_figures and not is_logged:
        family = Family(row, row[TYPED[0]], row[TYPED[1]], row["Loans"] or 0, row["Donations"] or 0)
    else:
        mean = float(net.mean()) if given.days else None
        deviation = float(net.std(ddof=1)) if is_logged else None
        family = Family(row, mean, deviation, float(loans.sum()), float(donations.sum()))
    peaks = observed_peaks(net, math.ceil(row["Lead time (days)"])) if is_logged else np.zeros(0)
    by_formula = _by_formula(family, given.service_level, peaks)
    by_history = None
    if is_logged:
        outlook = Outlook((loans + discards)[given.logged_days], returns[given.logged_days])
        by_history = _by_history(row, outlook, given.service_level, peaks)
    if by_formula is None:
        text = _(
            "There are no levels yet. They need movements over at least {days} days, or else a "
            "typed Mean daily demand and Standard deviation."
        ).format(days=LEAST_DAYS)
        diagnostics.warnings.append(row.diagnostic(None, text))
    elif by_history is None:
        text = _(
            "There are too few movements for history levels, so the formula's levels are used."
        )
        diagnostics.warnings.append(row.diagnostic(None, text))
    elif has_figures:
        diagnostics.warnings.append(
            row.quote(TYPED[0], _("It was not used, because this family has movements."))
        )
    used = by_history if wanted == "history" and by_history else by_formula
    return replace(
        family,
        trials=len(peaks),
        by_formula=by_formula,
        by_history=by_history,
        used=None if is_logged and is_short else used,
        trend=trend(loans[given.logged_days]) if is_logged else None,
    )


def _by_formula(family: Family, service_level: float, peaks: Floats) -> Levels | None:
    if family.mean is None or family.deviation is None:
        return None
    row, demand = family.row, (family.mean, family.deviation)
    lead, limit = row["Lead time (days)"], row["Storage limit"]
    reorder = formula.level(*demand, lead, service_level)
    maximum = formula.level(*demand, lead + row["Time between reviews (days)"], service_level)
    review = None if limit is None else formula.longest_review(*demand, lead, service_level, limit)
    return Levels(reorder, max(reorder, maximum), review, int((peaks > reorder + 1e-9).sum()))


def _by_history(row: Row, outlook: Outlook, service_level: float, peaks: Floats) -> Levels:
    lead, limit = math.ceil(row["Lead time (days)"]), row["Storage limit"]
    reorder = outlook.reorder_point(lead, service_level)
    peak = outlook.peak(math.ceil(row["Lead time (days)"] + row["Time between reviews (days)"]))
    fits = limit is not None and reorder <= limit
    review = _longest_review(outlook, lead, service_level, limit) if fits else None
    maximum = max(reorder, peak.enough(service_level))
    return Levels(reorder, maximum, review, int((peaks > reorder + 1e-9).sum()), peak)


def _longest_review(outlook: Outlook, lead: int, service_level: float, limit: float) -> int | None:
    """Each length has its own fit, and a long one is slow: so widen the range, and then bisect."""

    def overflows(days: int) -> bool:
        return outlook.peak(lead + days).enough(service_level) > limit

    low = 0
    for high in (8, 45, formula.LONGEST_REVIEW_DAYS):
        if overflows(high):
            first = bisect.bisect_left(range(high), True, low, key=overflows)
            return first - 1 if first else None
        low = high + 1
    return formula.LONGEST_REVIEW_DAYS
