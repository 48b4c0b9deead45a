"""Take back a loan, at the counter or by van, and accept a donation."""

from __future__ import annotations

import itertools
import re
from dataclasses import replace
from typing import Any

from atplanner.commands.context.context import Context, Unfinished
from atplanner.commands.context.forms import Entry, Form, entry_for, read_form
from atplanner.commands.loans import lists
from atplanner.commands.loans.desk import Desk, complete_date, not_before
from atplanner.commands.loans.picking import Picker
from atplanner.core import formatting
from atplanner.core.i18n import _
from atplanner.loans.search import Search, digits
from atplanner.records.lending import counter, vans
from atplanner.records.lending.rules import Register
from atplanner.records.model import CLEANING, Item, Loan, Records
from atplanner.workbook.names import fold
from atplanner.workbook.schema import sheets

MOST_DONATED = 200


def loan_words(register: Register, loan: Loan) -> str:
    person = register.borrower(loan)
    return f"{loan.id} {person.name} {digits(person.phone)} {register.family(loan.family).name}"


def take_back(context: Context) -> None:
    desk = Desk(context)
    register = desk.register
    if not (out := [loan for loan in register.open if loan.lent]):
        desk.commit()
        raise Unfinished(_("Nothing is on loan."))
    loans = Search(out, lambda x: x.tag or x.id, lambda x: loan_words(register, x))
    explained = _("Scan or type the tag, or part of the borrower's name or phone number.")
    picker = Picker("Search", _("Tag or borrower"), explained, loans.find, desk.describe)
    picker.query.value = lists.under_cursor(desk, {loan.id for loan in out} | {x.tag for x in out})
    quantity = replace(sheets()["Loans"]["Quantity"], help="")
    fields = sheets()["Items"]["Condition"], quantity, sheets()["Loans"]["Collect from"]
    entries = [
        entry_for(fields[0], CLEANING),
        entry_for(quantity),
        entry_for(fields[2], desk.today),
    ]
    entries[0].help = _("Where the item goes now. After cleaning, mark it as ready under “Find”.")
    entries[1].help = _("Only if fewer come back than were lent. Empty means all.")
    entries[2].help = _("Only for “Send the van”: the first day on which it may come.")
    buttons = {"ok": _("Take back"), "van": _("Send the van")}
    form, button = Form(context.title, "", [*picker.entries, *entries], buttons), "changed"
    while True:
        picker.refresh()
        if button != "changed":
            complete_date(form["Collect from"], desk.today)
            values = read_form(form, fields, {})
            if not form.error and _is_sound(desk, form, picker.chosen, values, button):
                break
        button = context.ask(form)
    assert picker.chosen
    records, id_ = counter.split(
        desk.records, picker.chosen.id, values["Quantity"] or 1e9, desk.new_id
    )
    if button == "van":
        collect(desk, records, id_, values["Collect from"] or desk.today)
    else:
        desk.commit(counter.take_back(records, id_, desk.today, desk.today, values["Condition"]))
        context.message = desk.offers_in(picker.chosen.family) * (
            values["Condition"] == "ready" or not picker.chosen.tag
        )
    desk.show("Loans", id_)
    lists.renew_today(desk)


def _is_sound(
    desk: Desk, form: Form, loan: Loan | None, values: dict[str, Any], button: str
) -> bool:
    if loan is None:
        has_matches = bool(form["Search found"].choices)
        advice = _("Click the loan in the list.") if has_matches else _("No such item is on loan.")
        form.complain("Search", advice)
    elif loan.fault:
        form.error = loan.fault
    elif (values["Quantity"] or 0) > loan.quantity:
        text = _("Type a number from {least} to {most}.")
        form.complain("Quantity", text.format(least=1, most=formatting.number(loan.quantity)))
    elif button == "van" and loan.lent and (values["Collect from"] or desk.today) < loan.lent:
        form.complain("Collect from", not_before(loan.lent))
    return not form.error


def collect(desk: Desk, records: Records, id_: str, date: Any) -> None:
    loan = replace(records.loans[id_], collect_from=date)
    after = desk.commit(vans.release(records.with_loans(loan), id_)).records
    stops = (after.stops[i] for i, one in vans.linked(after).items() if one.id == id_)
    if not any(stop.pickup and not after.booking(stop.id).is_finished for stop in stops):
        text = _("It becomes a pick-up in the week of {date}. Until then “Today” lists it.")
        desk.context.message = text.format(date=date)


def donation(context: Context) -> None:
    desk = Desk(context)
    families = {f"{f.id}  {f.product}".strip(): f.id for f in desk.records.families.values()}
    explained, names = _("The family of the items that come or go."), list(families)
    family = Entry("Family", _("Family"), explained, "choice", names[0], names)
    fields = [
        replace(sheets()["Items"][n], required=False)
        for n in ("Tag", "Model", "Serial", "Value", "Condition")
    ]
    fields.insert(0, replace(sheets()["Loans"]["Quantity"], type="whole", most=MOST_DONATED))
    first = {"Quantity": 1, "Condition": CLEANING}
    entries = [family, *(entry_for(field, first.get(field.name)) for field in fields)]
    entries[2].help = _("Empty gives the next free tag, or none if the family is counted in bulk.")
    counted = Entry("Counted", _("It came by van, and its pick-up counts it"), "", "check", False)
    form = Form(context.title, "", [*entries, counted], {"ok": _("Accept")})

    def check(values: dict[str, Any]) -> None:
        id_, register = families[family.value], desk.register
        if fold(values["Tag"] or "") in map(fold, desk.records.items):
            form.complain("Tag", _("Another item has that tag. Type a new one, or leave it empty."))
        elif (values["Quantity"] or 1) > 1 and (values["Tag"] or values["Serial"]):
            form.complain("Quantity", _("A tag or a serial number is for one item."))
        elif values["Tag"] and not register.items(id_) and register.owned(id_):
            advice = _("This family is counted in bulk. To use tags, list all its items on Items.")
            form.complain("Tag", advice)

    values, id_ = context.ask_for(form, fields, check)[1], families[family.value]
    count = values["Quantity"] or 1
    tags = [values["Tag"]] if values["Tag"] else _next_tags(desk.register, id_, count)
    facts = values["Model"] or "", values["Serial"] or "", "", values["Condition"], values["Value"]
    items = [Item(tag, id_, *facts) for tag in tags]
    after = counter.accept_donation(desk.records, id_, count, items, desk.today)
    desk.commit(desk.records.with_items(*items) if counted.value else after)
    told = _("Accepted as {tags}.").format(tags=formatting.some(tags)) if tags else _("Accepted.")
    context.message = f"{told} {desk.offers_in(id_)}".strip()
    if tags:
        desk.show("Items", tags[0])


def _next_tags(register: Register, family: str, count: int) -> list[str]:
    """Go on from the family's last tag: BED-009, BED-010."""
    if not register.items(family):
        return []
    last = re.fullmatch(r"(.*?)(\d{1,15})", register.items(family)[-1].id)
    stem, number = last.groups() if last else (f"{family}-", "000")
    taken = set(map(fold, register.records.items))
    tags = (f"{stem}{n:0{len(number)}}" for n in itertools.count(int(number) + 1))
    return list(itertools.islice((tag for tag in tags if fold(tag) not in taken), count))
