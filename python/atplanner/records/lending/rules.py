"""What follows from the register on one day: states, ready items, queues and offers."""

from __future__ import annotations

import datetime as dt
from collections import defaultdict
from typing import NamedTuple

from atplanner.core import formatting
from atplanner.core.i18n import N_
from atplanner.records.model import READY, RETIRED, Borrower, Family, Item, Loan, Records

WAITING, RESERVED, OUT, OVERDUE = N_("waiting"), N_("reserved"), N_("out"), N_("overdue")


class Offer(NamedTuple):
    loan: Loan
    tags: list[str]
    """None for a family in bulk."""


def days_after(date: dt.date, days: int) -> dt.date:
    return dt.date.fromordinal(min(date.toordinal() + days, dt.date.max.toordinal()))


class Register:
    def __init__(self, records: Records, today: dt.date) -> None:
        self.records, self.today = records, today
        self.open = [one for one in records.loans.values() if not (one.returned or one.cancelled)]
        self.holders = {one.tag: one for one in self.open if one.tag and (one.lent or one.reserved)}
        self._items, self._open = (
            defaultdict[str, list[Item]](list),
            defaultdict[str, list[Loan]](list),
        )
        for item in records.items.values():
            self._items[item.family].append(item)
        for loan in self.open:
            self._open[loan.family].append(loan)

    def family(self, id_: str) -> Family:
        return self.records.families.get(id_) or Family(id_)

    def borrower(self, loan: Loan) -> Borrower:
        return self.records.borrowers.get(loan.borrower) or Borrower(loan.borrower)

    def who(self, loan: Loan) -> str:
        return self.borrower(loan).name or loan.borrower

    def what(self, loan: Loan) -> str:
        count = f"{formatting.number(loan.quantity)} × " * (loan.quantity != 1)
        return f"{count}{self.family(loan.family).name} {loan.tag}".strip()

    def items(self, family: str) -> list[Item]:
        """A family without any is counted in bulk."""
        return self._items[family]

    def state(self, loan: Loan) -> str:
        if loan.closed:
            return N_("cancelled") if loan.cancelled else N_("returned")
        if loan.lent:
            return OVERDUE if (self.due(loan) or self.today) < self.today else OUT
        return RESERVED if loan.reserved else WAITING

    def due(self, loan: Loan) -> dt.date | None:
        days = self.records.days_lent(loan.family)
        return loan.due or (loan.lent and days_after(loan.lent, days))

    def needs_inspection(self, item: Item) -> bool:
        days = self.family(item.family).inspection_days
        if days is None or item.condition == RETIRED:
            return False
        return item.inspected is None or (self.today - item.inspected).days >= days

    def is_fit(self, item: Item) -> bool:
        return item.condition == READY and not self.needs_inspection(item)

    def is_ready(self, item: Item) -> bool:
        return self.is_fit(item) and item.id not in self.holders

    def unfit_item(self, loan: Loan) -> Item | None:
        """It may have broken, or fallen due, since it was put aside."""
        item = self.records.items.get(loan.tag)
        return item if item and not self.is_fit(item) else None

    def ready_tags(self, family: str) -> list[str]:
        return [item.id for item in self._items[family] if self.is_ready(item)]

    def ready(self, family: str) -> float:
        if self._items[family]:
            return len(self.ready_tags(family))
        reserved = sum(one.quantity for one in self._open[family] if one.reserved and not one.lent)
        return max(0, (self.family(family).stock or 0) - reserved)

    def owned(self, family: str) -> float:
        if self._items[family]:
            return sum(item.condition != RETIRED for item in self._items[family])
        out = sum(one.quantity for one in self._open[family] if one.lent)
        return (self.family(family).stock or 0) + out

    def queue(self, family: str) -> list[Loan]:
        waiting = (one for one in self._open[family] if not (one.lent or one.reserved))
        return sorted(waiting, key=lambda x: (x.priority != "urgent", x.requested or dt.date.max))

    def offers(self, family: str) -> list[Offer]:
        """A loan that names a ready item is offered that one."""
        tags, left, offers = self.ready_tags(family), self.ready(family), []
        for loan in self.queue(family):
            count = -int(-loan.quantity // 1) if self._items[family] else loan.quantity
            if count > left + 1e-9:
                break
            if loan.tag in tags:
                tags.insert(0, tags.pop(tags.index(loan.tag)))
            offers.append(Offer(loan, tags[: int(count)]))
            tags, left = tags[int(count) :], left - count
        return offers

    def inspections(self) -> list[Item]:
        return list(filter(self.needs_inspection, self.records.items.values()))

    def deliveries(self) -> list[Loan]:
        return [x for x in self.open if x.reserved and not x.lent and x.transport == "van"]

    def pickups(self) -> list[Loan]:
        return [loan for loan in self.open if loan.lent and loan.collect_from]
