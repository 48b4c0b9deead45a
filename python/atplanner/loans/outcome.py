"""How the register stands, in the words and tables that people and programs get."""

from __future__ import annotations

from collections import Counter, defaultdict
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from atplanner.core import formatting
from atplanner.core.diagnostics import Diagnostic
from atplanner.core.i18n import _
from atplanner.loans import funders, pool, todo
from atplanner.records.lending.rules import Register
from atplanner.records.model import Family, Loan
from atplanner.report.styles import AMOUNT, DATE, MONEY
from atplanner.report.tables import Column, ResultTable, Value
from atplanner.workbook.settings import Settings


def _so_many_wait(share: float, out_of: int) -> str:
    if share < 0.005:
        return _("hardly any request waits")
    count = max(1, round(share * out_of))
    text = _("1 request in {total} waits") if count == 1 else _("{count} requests in {total} wait")
    return text.format(count=count, total=out_of)


@dataclass(frozen=True)
class LoanOutcome:
    register: Register
    settings: Settings
    warnings: list[Diagnostic]

    @cached_property
    def loans(self) -> list[Loan]:
        return list(self.register.records.loans.values())

    @cached_property
    def by_family(self) -> dict[str, list[Loan]]:
        found = defaultdict[str, list[Loan]](list)
        for loan in self.loans:
            found[loan.family].append(loan)
        return found

    @property
    def families(self) -> list[Family]:
        return list(self.register.records.families.values())

    @cached_property
    def demands(self) -> dict[str, pool.Demand | None]:
        today = self.register.today
        start = pool.history_start(self.loans, today)
        return {f.id: pool.demand_of(f, self.by_family[f.id], start, today) for f in self.families}

    @cached_property
    def pools(self) -> dict[str, int | None]:
        served = self.settings["Served at once (%)"] / 100
        return {
            id_: demand.pool(served) if demand else None for id_, demand in self.demands.items()
        }

    def advice(self, family: Family) -> str:
        demand, wanted = self.demands[family.id], self.pools[family.id]
        if demand is None or wanted is None:
            text = _(
                "Too little history: it needs {days} days, {asked} requests and {back} returns."
            )
            return text.format(
                days=pool.LEAST_DAYS, asked=pool.LEAST_REQUESTS, back=pool.LEAST_RETURNS
            )
        shares = {
            count: demand.waiting(count) for count in (self.register.owned(family.id), wanted)
        }
        tenths = {round(10 * share) for share in shares.values() if share >= 0.075}
        out_of = 10 if len(tenths) == len(shares) else 100
        return " ".join(
            _("With {count}, {wait}.").format(
                count=formatting.number(count), wait=_so_many_wait(share, out_of)
            )
            for count, share in shares.items()
        )

    @cached_property
    def period(self) -> funders.Period:
        ends = self.settings["Report from"], self.settings["Report to"]
        return funders.period_of(self.register.records, *ends, self.register.today)

    def figures(self, family: str | None = None) -> funders.Figures:
        loans = self.loans if family is None else self.by_family[family]
        return self.period.figures(self.register.records, loans, self.register.today)

    def loans_table(self) -> ResultTable:
        register, titles = self.register, (_("ID"), _("Name"), _("Item"), _("State"))
        rows: list[list[Value]] = [
            [x.id, register.who(x), register.what(x), _(register.state(x)), register.due(x)]
            for x in self.loans
        ]
        return ResultTable([*map(Column, titles), Column(_("Due"), DATE)], rows)

    def pool_table(self) -> ResultTable:
        register, counts = self.register, (_("Owned"), _("Ready"), _("Waiting"), _("Should own"))
        rows: list[list[Value]] = [
            [
                *(f.name, register.owned(f.id), register.ready(f.id), len(register.queue(f.id))),
                *(self.pools[f.id], self.advice(f)),
            ]
            for f in self.families
        ]
        columns = [Column(_("Family")), *(Column(title, AMOUNT) for title in counts)]
        return ResultTable([*columns, Column(_("What it means"))], rows)

    def use_table(self) -> ResultTable:
        """The families that were used in the period, the most lent first."""
        titles = _("Loans"), _("People helped"), _("Median wait (days)")
        columns = [Column(_("Family")), *(Column(title, AMOUNT) for title in titles)]
        columns += [Column(_("Days on loan"), "#,##0"), Column(_("Value lent"), MONEY)]
        used = ((self.register.family(id_).name, self.figures(id_)) for id_ in list(self.by_family))
        rows: list[list[Value]] = [
            [name, x.loans, x.borrowers, x.median_wait_days, x.days_on_loan, x.value or None]
            for name, x in sorted(used, key=lambda pair: -pair[1].loans)
            if x.loans or x.days_on_loan
        ]
        return ResultTable(columns, rows)

    def _entry(self, family: str) -> dict[str, Any]:
        register, ready = self.register, self.register.ready(family)
        return {
            "family": family,
            "ready": int(ready) if ready % 1 == 0 else ready,
            "ready_tags": register.ready_tags(family),
            "waiting": [loan.id for loan in register.queue(family)],
            "pool": self.pools[family],
            "offers": [
                {"loan": loan.id, "tag": tags[0] if tags else None, "tags": tags}
                for loan, tags in register.offers(family)
            ],
        }

    def as_json(self) -> dict[str, Any]:
        register, total = self.register, self.figures()
        return {
            "loans": [
                {
                    "id": x.id,
                    "state": register.state(x),
                    "due": (due := register.due(x)) and str(due),
                }
                for x in self.loans
            ],
            "families": [self._entry(family.id) for family in self.families],
            "inspections": [item.id for item in register.inspections()],
            "deliveries": [loan.id for loan in register.deliveries()],
            "pickups": [loan.id for loan in register.pickups()],
            "report": {
                "from": str(self.period.first),
                "to": str(self.period.last),
                "loans": total.loans,
                "borrowers": total.borrowers,
                "median_wait_days": total.median_wait_days,
                "value": total.value,
            },
            "warnings": [diagnostic.as_json() for diagnostic in self.warnings],
        }

    def lines(self) -> list[str]:
        counts = Counter(task.kind for task in todo.tasks(self.register))
        lines = [f"{_(kind)}: {count}" for kind, count in counts.items()]
        return lines + [f"{family.name}: {self.advice(family)}" for family in self.families]
