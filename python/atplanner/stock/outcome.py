"""The stock's figures, in the words and tables that people and programs get."""

from __future__ import annotations

import datetime as dt
import math
from dataclasses import dataclass
from typing import Any

from atplanner.core import formatting
from atplanner.core.diagnostics import Diagnostic
from atplanner.core.i18n import N_, _
from atplanner.report.styles import AMOUNT
from atplanner.report.tables import Column, ResultTable, Value
from atplanner.stock import buying
from atplanner.stock.levels import Family
from atplanner.stock.purchases import Purchase, Want, wants_of
from atplanner.stock.reading import StockInput

MONTH_DAYS = 365.25 / 12
ADVICE = {
    "A": N_("Class A is lent much and donated little. Watch it continuously."),
    "B": N_("Class B lies between. Review it regularly, and more often when loans rise."),
    "C": N_(
        "Class C is well covered by donations. Review it periodically, as seldom as storage allows."
    ),
}


def _status_columns() -> list[Column]:
    return [
        *(Column(_("Status")), Column(_("Family")), Column(_("Product"))),
        *(
            Column(_(name), AMOUNT)
            for name in ("Current stock", "Lead time (days)", "Time between reviews (days)")
        ),
        *(Column(title, "0") for title in (_("Reorder point"), _("Maximum stock"), _("Order"))),
        *(Column(_("Importance"), "0.00"), Column(_("Class"))),
        *(Column(_("History reorder point"), "0"), Column(_("History maximum stock"), "0")),
        Column(_("Longest review that fits (days)"), "0"),
    ]


def _beyond_chance(count: int, expected: float) -> bool:
    """Tell whether a Poisson count reaches this less than one time in twenty."""
    below = sum(
        math.exp(k * math.log(expected) - expected - math.lgamma(k + 1)) for k in range(count)
    )
    return below > 0.95


@dataclass(frozen=True)
class StockOutcome:
    given: StockInput
    families: list[Family]
    warnings: list[Diagnostic]
    purchase: Purchase | None = None

    def wants(self) -> list[Want]:
        return self.purchase.wants if self.purchase else wants_of(self.families)

    def _since(self, days: int) -> dt.date:
        return self.given.date(int(self.given.logged_days[-days]))

    def news(self, family: Family) -> str:
        """Say how its demand has changed, if it has."""
        if not (change := family.trend):
            return ""
        text = (
            _("Demand has risen since {date}: about {now} lent a month, against {before} before.")
            if change.direction == "risen"
            else _(
                "Demand has fallen since {date}: about {now} lent a month, against {before} before."
            )
        )
        rates = (MONTH_DAYS * rate for rate in (change.now, change.before))
        now, before = (formatting.number(rate, 1 if rate < 10 else 0) for rate in rates)
        return text.format(date=self._since(change.days), now=now, before=before)

    def verdict(self, family: Family) -> tuple[str, str]:
        """Return what the back-test says of the formula: `broken`, `unknown` or `kept`, and why."""
        risk, levels = 1 - self.given.service_level, family.by_formula
        figures = {"trials": family.trials, "promise": round(1 / risk)}
        if levels and family.trials and _beyond_chance(levels.run_outs, risk * family.trials):
            text = _(
                "The formula breaks its promise of 1 in {promise}: it would have run out {count} "
                "times in {trials}."
            )
            if family.used is not family.by_history:
                text += " " + _("Use the history level.")
            return "broken", text.format(count=levels.run_outs, **figures)
        # With no run-out in n trials, the risk may still be as high as 3 / n.
        if risk * family.trials < 3:
            text = _(
                "The history is too short to tell: {trials} trials cannot confirm a promise of 1 "
                "in {promise}."
            )
            return "unknown", text.format(**figures)
        return "kept", _("The history agrees with the formula's promise of 1 in {promise}.").format(
            **figures
        )

    def back_test(self) -> ResultTable:
        columns = [Column(_("Family"), span=2), Column(_("Product")), Column(_("Trials"), "0")]
        columns += [Column(_("Formula ran out"), "0"), Column(_("History ran out"), "0")]
        rows: list[list[Value]] = [
            [
                f.row.id,
                f.row["Product"],
                f.trials,
                f.by_formula.run_outs,
                f.by_history.run_outs,
                self.verdict(f)[1],
            ]
            for f in self.families
            if f.by_formula and f.by_history
        ]
        return ResultTable([*columns, Column(_("What it means"), span=4)], rows)

    def table(self) -> ResultTable:
        typed = (
            "Family",
            "Product",
            "Current stock",
            "Lead time (days)",
            "Time between reviews (days)",
        )
        formula = ("reorder_point", "maximum_stock", "order", "importance", "class")
        history = ("history_reorder_point", "history_maximum_stock", "longest_review_days")
        rows = [
            [
                family.status and _(family.status),
                *(family.row[name] for name in typed),
                *(entry[key] for key in (*formula, *history)),
                family.row["On order"],
                self.news(family),
            ]
            for family, entry in zip(self.families, self.as_json()["families"], strict=True)
        ]
        more = Column(_("On order"), AMOUNT), Column(_("Change in demand"))
        return ResultTable([*_status_columns(), *more], rows)

    def _entry(self, family: Family) -> dict[str, Any]:
        formula, history, change = family.by_formula, family.by_history, family.trend
        return {
            "family": family.row.id,
            "status": family.status,
            "mean": family.mean,
            "sd": family.deviation,
            "reorder_point": formula and formula.reorder_point,
            "maximum_stock": formula and formula.maximum_stock,
            "order": family.order,
            "importance": family.importance,
            "class": family.rank,
            "history_reorder_point": history and history.reorder_point,
            "history_maximum_stock": history and history.maximum_stock,
            "longest_review_days": family.used and family.used.longest_review,
            "trend": change
            and {
                "direction": change.direction,
                "since": self._since(change.days).isoformat(),
                "before": change.before,
                "now": change.now,
            },
            "back_test": formula
            and history
            and {
                "trials": family.trials,
                "formula_run_outs": formula.run_outs,
                "history_run_outs": history.run_outs,
                "formula_promise": self.verdict(family)[0],
            },
        }

    def as_json(self) -> dict[str, Any]:
        return {
            "families": [self._entry(family) for family in self.families],
            "purchase": self.purchase and buying.purchase_json(self.purchase),
            "warnings": [diagnostic.as_json() for diagnostic in self.warnings],
        }

    def lines(self) -> list[str]:
        text = _(
            "stock {stock}, reorder point {reorder}, maximum {maximum}, order {order}, class {rank}"
        )
        lines = []
        for family in (family for family in self.families if family.used and family.status):
            assert family.used and family.status
            figures = text.format(
                stock=formatting.number(family.row["Current stock"]),
                reorder=family.used.reorder_point,
                maximum=family.used.maximum_stock,
                order=family.order,
                rank=family.rank,
            )
            lines.append(f"{_(family.status):8} {family.row.id}: {figures}")
            kind, why = self.verdict(family)
            remarks = why * (kind == "broken"), self.news(family)
            lines += [f"{'':8} {remark}" for remark in remarks if remark]
        return lines + (
            buying.purchase_lines(self.purchase, self.families) if self.purchase else []
        )
