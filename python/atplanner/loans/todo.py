"""What needs doing at the desk today, the most pressing first."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterator
from typing import NamedTuple

from atplanner.core.i18n import N_, _
from atplanner.records.lending.rules import Register, days_after
from atplanner.records.model import CLEANING, REPAIR, Item, Loan
from atplanner.report.styles import DATE
from atplanner.report.tables import Column, ResultTable, Value

SOON_DAYS = 14
OFFER, OVERDUE, DUE = N_("Offer it"), N_("Overdue"), N_("Due soon")


class Task(NamedTuple):
    kind: str
    loan: Loan | None
    item: Item | None = None
    date: dt.date | None = None

    @property
    def id(self) -> str:
        """Of what “Find” should show."""
        return self.item.id if self.item else self.loan.id if self.loan else ""


def tasks(register: Register) -> Iterator[Task]:
    records, today, offered = register.records, register.today, set[str]()
    for loan, _tags in (offer for family in records.families for offer in register.offers(family)):
        offered.add(loan.id)
        yield Task(OFFER, loan, date=loan.requested)
    out = (loan for loan in register.open if loan.lent and not loan.collect_from)
    dues = sorted(((register.due(loan) or today, loan) for loan in out), key=lambda pair: pair[0])
    soon = days_after(today, SOON_DAYS)
    yield from (
        Task(OVERDUE if due < today else DUE, x, date=due) for due, x in dues if due <= soon
    )
    for condition, kind in ((CLEANING, N_("Clean it")), (REPAIR, N_("Repair it"))):
        items = (item for item in records.items.values() if item.condition == condition)
        yield from (Task(kind, register.holders.get(item.id), item) for item in items)
    for item in register.inspections():
        due = item.inspected and days_after(
            item.inspected, register.family(item.family).inspection_days or 0
        )
        yield Task(N_("Inspect it"), register.holders.get(item.id), item, due)
    for loan in (loan for loan in register.open if loan.reserved and not loan.lent):
        kind = N_("Deliver it") if loan.transport == "van" else N_("To be fetched")
        yield Task(kind, loan, date=loan.reserved)
    yield from (Task(N_("Collect it"), loan, date=loan.collect_from) for loan in register.pickups())
    for loan in (loan for family in records.families for loan in register.queue(family)):
        if loan.id not in offered:
            yield Task(N_("In the queue"), loan, date=loan.requested)
    lost = (
        x for x in register.open if x.family not in records.families and not (x.lent or x.reserved)
    )
    yield from (Task(N_("Unknown family"), loan, date=loan.requested) for loan in lost)


def thing(register: Register, task: Task) -> str:
    if task.item:
        return f"{register.family(task.item.family).name} {task.item.id}"
    return register.what(task.loan) if task.loan else ""


def table(register: Register) -> ResultTable:
    titles = _("ID"), _("To do"), _("Item"), _("Name"), _("Phone")
    rows: list[list[Value]] = []
    for task in tasks(register):
        who = (
            [register.who(task.loan), register.borrower(task.loan).phone] if task.loan else ["", ""]
        )
        is_urgent = task.loan and task.loan.priority == "urgent" and not task.loan.lent
        kind = _(task.kind) + f" ({_('urgent')})" * bool(is_urgent and not task.item)
        rows.append([task.id, kind, thing(register, task), *who, task.date])
    return ResultTable([*map(Column, titles), Column(_("Date"), DATE)], rows)
