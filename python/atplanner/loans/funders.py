"""The figures of a period, for funders. They name nobody."""

from __future__ import annotations

import datetime as dt
import statistics
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from atplanner.records.model import Loan, Records
from atplanner.workbook.names import fold

MOST_BARS = 24


@dataclass(frozen=True)
class Figures:
    loans: int
    borrowers: int
    median_wait_days: float | None
    at_once: float | None
    """The share that had an item, or one put aside, on the day of asking."""
    days_on_loan: float
    """Within the period, of earlier loans too."""
    value: float
    unvalued: int
    """The loans whose item has no value."""


@dataclass(frozen=True)
class Period:
    first: dt.date
    last: dt.date

    def lent(self, loans: Sequence[Loan]) -> list[Loan]:
        return [loan for loan in loans if loan.lent and self.first <= loan.lent <= self.last]

    def figures(self, records: Records, loans: Sequence[Loan], today: dt.date) -> Figures:
        lent = self.lent(loans)
        asked = [
            (x.requested, x.reserved or x.lent, x.lent) for x in lent if x.requested and x.lent
        ]
        values = [_value(records, loan) for loan in lent]
        spans = (
            (max(x.lent, self.first), min(x.closed or today, self.last), x) for x in loans if x.lent
        )
        return Figures(
            len(lent),
            len({fold(loan.borrower) for loan in lent} - {""}),
            statistics.median((got - day).days for day, _kept, got in asked) if asked else None,
            statistics.fmean((kept or got) <= day for day, kept, got in asked) if asked else None,
            sum(loan.quantity * max(0, (end - start).days) for start, end, loan in spans),
            sum(value or 0 for value in values),
            values.count(None),
        )

    def over_time(self, loans: Sequence[Loan]) -> dict[str, int]:
        """Return the loans by month, or by year if the months are too many to draw."""
        first, last = (12 * date.year + date.month - 1 for date in (self.first, self.last))
        letters = 7 if last - first < MOST_BARS else 4
        names = (
            f"{month // 12:04}-{month % 12 + 1:02}"[:letters] for month in range(first, last + 1)
        )
        counts = Counter(str(loan.lent)[:letters] for loan in self.lent(loans))
        return {name: counts[name] for name in list(dict.fromkeys(names))[-MOST_BARS:]}


def _value(records: Records, loan: Loan) -> float | None:
    """An item's own value, or else its family's price."""
    item, family = records.items.get(loan.tag), records.families.get(loan.family)
    if item and item.value is not None:
        return item.value
    return None if family is None or family.price is None else family.price * loan.quantity


def period_of(
    records: Records, first: dt.date | None, last: dt.date | None, today: dt.date
) -> Period:
    dates = (date for x in records.loans.values() for date in (x.requested, x.lent) if date)
    return Period(first or min(dates, default=today), last or today)
