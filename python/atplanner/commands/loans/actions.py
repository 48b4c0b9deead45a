"""What can be done with a loan or an item, in its present state."""

from __future__ import annotations

import datetime as dt
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

from atplanner.commands.loans import papers
from atplanner.commands.loans.desk import Desk
from atplanner.commands.loans.taking_back import collect
from atplanner.core.i18n import _
from atplanner.records.lending import counter, vans
from atplanner.records.lending.rules import days_after
from atplanner.records.model import CLEANING, READY, REPAIR, RETIRED, Item, Loan, Records


class Action(NamedTuple):
    label: str
    run: Callable[[dt.date], object]
    date: dt.date | None = None
    """Set if it asks for one, and offered."""
    is_risky: bool = False
    """It is never chosen unasked."""


def of_loan(desk: Desk, loan: Loan) -> Iterator[Action]:
    """The likeliest comes first."""
    records, today = desk.records, desk.today

    def change(label: str, changed: Loan, is_risky: bool = False) -> Action:
        after = vans.release(records.with_loans(changed), loan.id)
        return Action(
            label, lambda _date: _free(desk, after, loan.family, is_risky), is_risky=is_risky
        )

    if loan.closed or loan.fault:
        return
    if loan.lent:
        yield from _of_lent(desk, loan)
        if loan.collect_from:
            yield change(_("Do not collect it"), replace(loan, collect_from=None))
    elif loan.reserved:
        if not desk.register.unfit_item(loan):
            yield Action(_("Hand it over now"), lambda _date: _hand_over(desk, records, [loan]))
        if loan.transport == "van":
            yield change(_("They will fetch it"), replace(loan, transport="counter"))
        yield change(_("Deliver it by van"), replace(loan, transport="van"))
        yield change(_("Put it back in the queue"), replace(loan, reserved=None, tag=""), True)
    else:
        yield from _of_waiting(desk, loan)
        if loan.priority != "urgent":
            yield change(_("Make it urgent"), replace(loan, priority="urgent"), True)
    if loan.reserved or loan.lent:
        yield Action(_("Print the slip"), lambda _date: _slip(desk, loan))
    if not loan.lent:
        yield change(_("Cancel the request"), replace(loan, cancelled=today), True)


def _free(desk: Desk, after: Records, family: str, may_free: bool = True) -> None:
    desk.commit(after)
    desk.context.message = desk.offers_in(family) * may_free


def _slip(desk: Desk, loan: Loan) -> None:
    desk.commit()
    papers.open_slip(desk, [loan])


def _hand_over(desk: Desk, records: Records, loans: list[Loan]) -> None:
    for loan in loans:
        records = records.with_loans(replace(loan, transport="counter"))
        records = counter.hand_over(records, loan.id, desk.today, desk.today)
    desk.commit(records)


def _of_lent(desk: Desk, loan: Loan) -> Iterator[Action]:
    records, today = desk.records, desk.today
    later = days_after(max(today, desk.register.due(loan) or today), records.days_lent(loan.family))

    def extend(date: dt.date) -> None:
        desk.commit(records.with_loans(replace(loan, due=date, collect_from=None)))

    def take_back(_date: dt.date) -> None:
        after = counter.take_back(records, loan.id, today, today, CLEANING)
        _free(desk, after, loan.family, not loan.tag)

    yield Action(_("Extend it until the date"), extend, later, True)
    yield Action(
        _("Collect it by van, from the date"),
        lambda date: collect(desk, records, loan.id, date),
        today,
    )
    yield Action(_("Take it back now"), take_back)


def _of_waiting(desk: Desk, loan: Loan) -> Iterator[Action]:
    offers = {one.id: tags for one, tags in desk.register.offers(loan.family)}
    if loan.id not in offers:
        return

    def reserved(transport: str) -> tuple[Records, list[Loan]]:
        wanted = replace(loan, transport=transport)
        return counter.reserve(desk.records, wanted, offers[loan.id], desk.today, desk.new_id)

    by_van = Action(
        _("Reserve it, and deliver it by van"), lambda _date: desk.commit(reserved("van")[0])
    )
    kept = Action(_("Reserve it, to be fetched"), lambda _date: desk.commit(reserved("counter")[0]))
    yield from (by_van, kept) if loan.transport == "van" else (kept, by_van)
    yield Action(_("Hand it over now"), lambda _date: _hand_over(desk, *reserved("counter")))


def of_item(desk: Desk, item: Item) -> Iterator[Action]:
    records, today, holder = desk.records, desk.today, desk.register.holders.get(item.id)

    def put(label: str, condition: str) -> Action:
        def run(_date: dt.date) -> None:
            after = counter.set_condition(records, item.id, condition, today)
            _free(desk, after, item.family, condition == READY)

        return Action(label, run, is_risky=condition != READY or item.condition == RETIRED)

    if item.condition != READY:
        yield put(_("It is ready"), READY)
    if desk.register.family(item.family).inspection_days and item.condition != RETIRED:
        after = records.with_items(replace(item, inspected=today))
        yield Action(
            _("It was inspected today"),
            lambda _date: _free(desk, after, item.family),
            is_risky=True,
        )
    if holder:
        yield from (action._replace(is_risky=True) for action in of_loan(desk, holder))
        yield from [put(_("It needs repair"), REPAIR)] * (item.condition != REPAIR)
        return
    labels = {
        CLEANING: _("It needs cleaning"),
        REPAIR: _("It needs repair"),
        RETIRED: _("Retire it"),
    }
    yield from (put(label, state) for state, label in labels.items() if state != item.condition)
