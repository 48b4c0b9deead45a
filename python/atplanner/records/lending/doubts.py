"""Where the register contradicts itself. Each warning names its cells, and no loan is left out."""

from __future__ import annotations

import itertools
from collections.abc import Iterator

from atplanner.core.diagnostics import Diagnostic
from atplanner.core.i18n import _
from atplanner.records.lending.rows import RegisterSheets, values_of
from atplanner.records.lending.rules import Register
from atplanner.records.model import RETIRED, Loan
from atplanner.workbook.tables.table import Row

MOST_WARNINGS = 1000
_IN_ORDER = (
    *(("Requested", "Reserved"), ("Requested", "Lent"), ("Reserved", "Lent")),
    *(("Lent", "Due"), ("Lent", "Collect from"), ("Lent", "Returned"), ("Requested", "Cancelled")),
)


def doubts(register: Register, given: RegisterSheets) -> list[Diagnostic]:
    faults = (fault for table in given.tables.values() for fault in table.all_faults())
    every = itertools.chain(_held_twice(register, given), faults, _of_rows(register, given))
    found = list(itertools.islice(every, MOST_WARNINGS))
    if more := sum(1 for _doubt in every):
        found.append(Diagnostic(_("There are {count} more.").format(count=more), "Loans"))
    return found


def _not_on(row: Row, column: str, sheet: str) -> Diagnostic:
    advice = _("That is not on the sheet {sheet}. Correct it, or add it there.")
    return row.quote(column, advice.format(sheet=_(sheet)))


def _held_twice(register: Register, given: RegisterSheets) -> Iterator[Diagnostic]:
    text = _("Another loan holds that item too: {cell}. Take it back there, or correct the tag.")
    first: dict[str, Loan] = {}
    for loan in (one for one in register.open if one.tag and (one.lent or one.reserved)):
        if (other := first.setdefault(loan.tag, loan)) is not loan:
            rows = [given.row("Loans", one.id) for one in (other, loan)]
            for row, rival in zip(rows, rows[::-1], strict=True):
                yield row.quote("Tag", text.format(cell=rival.diagnostic("Tag", "").where))


def _of_rows(register: Register, given: RegisterSheets) -> Iterator[Diagnostic]:
    records, tables = register.records, given.tables
    for row in tables["Items"].rows if "Items" in tables else ():
        family = records.items[row.id].family if row.id else ""
        if family and family not in records.families:
            yield _not_on(row, "Family", "Stock")
    for row in tables["Loans"].rows if "Loans" in tables else ():
        yield from _of_names(register, records.loans[row.id], row)
        yield from _of_dates(register, records.loans[row.id], row)


def _of_names(register: Register, loan: Loan, row: Row) -> Iterator[Diagnostic]:
    records = register.records
    item, is_held = records.items.get(loan.tag), (loan.lent or loan.reserved) and not loan.closed
    if loan.borrower and loan.borrower not in records.borrowers:
        yield _not_on(row, "Borrower", "Borrowers")
    if loan.family and loan.family not in records.families:
        yield _not_on(row, "Family", "Stock")
    if loan.tag and item is None:
        yield _not_on(row, "Tag", "Items")
    elif item and loan.family and item.family != loan.family:
        advice = _("That item is of the family {family}. Correct the tag or the family.")
        yield row.quote("Tag", advice.format(family=item.family))
    elif item and is_held and item.condition == RETIRED:
        yield row.quote("Tag", _("That item is retired. Take it back, or choose another."))
    elif is_held and register.items(loan.family) and (not item or loan.quantity > 1):
        advice = _(
            "This family has tags. Give each item a row with its tag, or it counts as ready."
        )
        yield row.quote("Quantity" if item else "Tag", advice)


def _of_dates(register: Register, loan: Loan, row: Row) -> Iterator[Diagnostic]:
    dates = values_of(loan, "Loans")
    for early, late in _IN_ORDER:
        if dates[early] and dates[late] and dates[late] < dates[early]:
            advice = _("That is before {field}, which is {time}. Correct one of the two.")
            yield row.quote(late, advice.format(field=_(early), time=dates[early]))
            return
    if loan.returned and not (loan.lent or loan.fault):
        yield row.quote("Lent", _("The loan has come back, so type the day on which it went out."))
    elif loan.cancelled and loan.lent and not loan.returned:
        advice = _(
            "The item was lent, and now counts as back. Empty Lent, or use Returned instead."
        )
        yield row.quote("Cancelled", advice)
