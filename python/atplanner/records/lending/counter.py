"""The operations at the counter. Each lets the stock follow, exactly once."""

from __future__ import annotations

import datetime as dt
import itertools
from collections.abc import Callable, Sequence
from dataclasses import replace

from atplanner.records import stock
from atplanner.records.lending.rules import Register, days_after
from atplanner.records.model import CLEANING, REPAIR, RETIRED, Item, Loan, Movement, Records

NewId = Callable[[str], str]
"""Gives out the next ID with a letter."""


def trial_ids() -> NewId:
    """For a preview, which must use up none. No typed ID can begin with a space."""
    numbers = itertools.count()
    return lambda letter: f" {letter}{next(numbers)}"


def _moved(records: Records, movement: Movement, today: dt.date) -> Records:
    if movement.family not in records.families:
        return records
    if movement.loan and records.counts_register:
        return records.with_stock(movement.family, stock.stock_after(records, movement, today))
    return stock.record(records, movement, today)


def restock(records: Records, today: dt.date) -> Records:
    """Where the register counts, a family with tags has its ready items as its stock."""
    register = Register(records, today)
    for family in records.families.values() if records.counts_register else ():
        if register.items(family.id) and family.stock != register.ready(family.id):
            records = records.with_stock(family.id, register.ready(family.id))
    return records


def reserve(
    records: Records, loan: Loan, tags: Sequence[str], today: dt.date, new_id: NewId
) -> tuple[Records, list[Loan]]:
    """Put items aside. Each tag gets a loan of its own, and what is still lacking keeps waiting."""
    if not tags:
        parts = [replace(loan, reserved=today)]
        return records.with_loans(*parts), parts
    ids = [loan.id, *(new_id("L") for _tag in tags[1:])]
    parts = [
        replace(loan, id=id_, tag=tag, quantity=1, reserved=today)
        for id_, tag in zip(ids, tags, strict=True)
    ]
    lacking = loan.quantity - len(tags)
    rest = [replace(loan, id=new_id("L"), tag="", quantity=lacking)] if lacking > 0 else []
    return records.with_loans(*parts, *rest), parts


def hand_over(records: Records, id_: str, date: dt.date, today: dt.date, stop: str = "") -> Records:
    """The due date is written, so that a later change of the loan length does not move it."""
    loan = records.loans[id_]
    date = max(date, loan.reserved or date)
    due = loan.due or days_after(date, records.days_lent(loan.family))
    records = records.with_loans(replace(loan, lent=date, due=due))
    return _moved(
        records, Movement(date, loan.family, "loan", loan.quantity, stop, loan=id_), today
    )


def take_back(
    records: Records, id_: str, date: dt.date, today: dt.date, condition: str, stop: str = ""
) -> Records:
    loan = records.loans[id_]
    date = max(date, loan.lent or date)
    movement = Movement(date, loan.family, "return", loan.quantity, stop, loan=id_)
    records = _moved(records.with_loans(replace(loan, returned=date)), movement, today)
    if loan.tag in records.items:
        was = records.items[loan.tag].condition
        is_kept = was == RETIRED or (was, condition) == (REPAIR, CLEANING)  # as after a recall
        return records if is_kept else set_condition(records, loan.tag, condition, today)
    discarded = Movement(date, loan.family, "discard", loan.quantity)
    return _moved(records, discarded, today) if condition == RETIRED else records


def split(records: Records, id_: str, quantity: float, new_id: NewId) -> tuple[Records, str]:
    """Return the loan that has only so many of this one's items."""
    loan = records.loans[id_]
    if quantity >= loan.quantity:
        return records, id_
    part = replace(loan, id=new_id("L"), quantity=quantity, tag="")
    return records.with_loans(replace(loan, quantity=loan.quantity - quantity), part), part.id


def set_condition(records: Records, tag: str, condition: str, today: dt.date) -> Records:
    item = records.items[tag]
    records = records.with_items(replace(item, condition=condition))
    is_discarded = condition == RETIRED != item.condition
    return (
        _moved(records, Movement(today, item.family, "discard", 1), today)
        if is_discarded
        else records
    )


def accept_donation(
    records: Records, family: str, quantity: float, items: Sequence[Item], today: dt.date
) -> Records:
    return _moved(records.with_items(*items), Movement(today, family, "donation", quantity), today)
