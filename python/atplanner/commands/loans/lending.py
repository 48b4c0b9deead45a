"""Lend: one dialog, from the borrower and the item to a loan, a delivery or the queue."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from atplanner.commands.context.context import Context
from atplanner.commands.context.forms import Entry, Form, entry_for, read_form
from atplanner.commands.loans import lists, papers
from atplanner.commands.loans.desk import Desk, complete_date, not_before
from atplanner.commands.loans.picking import Picker
from atplanner.core import formatting
from atplanner.core.i18n import _
from atplanner.loans.search import Search, digits, is_number
from atplanner.records.lending import counter
from atplanner.records.lending.counter import NewId
from atplanner.records.lending.rules import Register
from atplanner.records.model import READY, Borrower, Family, Item, Loan, Records
from atplanner.workbook.names import fold
from atplanner.workbook.parsing.coordinates import read_pair
from atplanner.workbook.schema import sheets

MOST_AT_ONCE = 1000


def lend(context: Context) -> None:
    desk = Desk(context)
    dialog = _Dialog(desk)
    button = dialog.ask()
    after, loans = dialog.result(desk.new_id)
    desk.commit(after)
    desk.show("Loans", loans[0].id)
    lists.renew_today(desk)
    context.message = "" if loans[0].reserved else dialog.note.value
    if button == "slip" and loans[0].reserved:
        papers.open_slip(desk, loans)


def people_search(register: Register) -> Search[Borrower]:
    return Search(
        (one for one in register.records.borrowers.values() if one.name or one.phone),
        lambda one: one.id,
        lambda one: f"{one.name} {digits(one.phone)}",
    )


def _others(people: Search[Borrower], query: str) -> list[Borrower]:
    if not query or is_number(query):
        return []
    return [*(() if people.find(query) else people.resembling(query)), Borrower("", query)]


def describe_person(one: Borrower) -> str:
    if not one.id:
        return _("New borrower: {name}").format(name=one.name)
    return "  ·  ".join(filter(None, [f"{one.id} {one.name}", one.phone, one.address]))


def item_state(register: Register, item: Item) -> str:
    if loan := register.holders.get(item.id):
        return f"{_(register.state(loan))}, {register.who(loan)}"
    if item.condition == READY and register.needs_inspection(item):
        return _("inspection due")
    return _(item.condition) if item.condition else "?"


class _Dialog:
    def __init__(self, desk: Desk) -> None:
        self.desk, self.register, records = desk, desk.register, desk.records
        people = people_search(desk.register)
        self.families = Search(records.families.values(), lambda x: x.id, lambda x: x.product)
        self.items = Search(
            records.items.values(), lambda x: x.id, lambda x: f"{x.model} {x.serial}"
        )
        self.person = Picker(
            *("Borrower", _("Borrower")),
            _("Type part of a name or a phone number. For someone new, type their full name."),
            lambda query: people.find(query) if query else [],
            describe_person,
            lambda query: _others(people, query),
        )
        explained = _("Choose a kind of equipment, or scan or type an item's tag.")
        self.thing = Picker("Item", _("Item"), explained, self._things, self._describe)
        self.fields = sheets()["Loans"]["Quantity"], sheets()["Loans"]["Due"]
        self.details = [entry_for(sheets()["Borrowers"][name]) for name in ("Phone", "Address")]
        self.details[1].live = True
        self.van = Entry("Van", _("Deliver it by van"), "", "check", False, live=True)
        self.urgent = Entry("Urgent", _("Urgent"), "", "check", False, live=True)
        self.note = Entry("Note", "", kind="note")
        entries = [*self.person.entries, *self.details, *self.thing.entries]
        entries += [replace(entry_for(self.fields[0], 1), live=True), entry_for(self.fields[1])]
        buttons = {"ok": _("Confirm"), "slip": _("Confirm, and print the slip")}
        entries += [self.van, self.urgent, self.note]
        self.form = Form(desk.context.title, "", entries, buttons, columns=2)
        self.values: dict[str, Any] = {}
        self.filled_for = Borrower("")

    def _things(self, query: str) -> list[Family | Item]:
        families, items = self.families.find(query), self.items.find(query)
        is_scanned = len(items) == 1 and fold(items[0].id) == fold(query)
        return [*families] if families and not is_scanned else [*items]

    def _describe(self, thing: Family | Item) -> str:
        register = self.register
        if isinstance(thing, Item):
            return (
                f"{thing.id}  {register.family(thing.family).name}: {item_state(register, thing)}"
            )
        ready, waiting = formatting.number(register.ready(thing.id)), len(register.queue(thing.id))
        text = _("{ready} ready, {waiting} waiting") if waiting else _("{ready} ready")
        return f"{thing.id}  {thing.product}: {text.format(ready=ready, waiting=waiting)}"

    def ask(self) -> str:
        form, button = self.form, "changed"
        while True:
            self.person.refresh()
            self.thing.refresh()
            self._fill_details()
            if button != "changed":
                complete_date(form["Due"], self.desk.today)
            self.values = read_form(form, self.fields, {})
            if not form.error:
                self._check()
            self.note.value = self._note()
            if button != "changed" and not form.error:
                return button
            if button == "changed":
                form.error = form.focus = ""
            button = self.desk.context.ask(form)

    def _fill_details(self) -> None:
        """What the user has typed there stays."""
        was, now = self.filled_for, self.person.chosen or Borrower("")
        for entry, old, new in zip(
            self.details, (was.phone, was.address), (now.phone, now.address), strict=True
        ):
            entry.value = new if entry.value == old else entry.value
        self.filled_for = now

    def _check(self) -> None:
        form, thing, person, due = (
            self.form,
            self.thing.chosen,
            self.person.chosen,
            self.values["Due"],
        )
        if person is None:
            form.complain("Borrower", _("Type a name, and click the person in the list."))
        elif thing is None:
            form.complain("Item", _("Click what is wanted in the list."))
        elif advice := self._obstacle(thing):
            form.complain("Item", advice)
        elif self.quantity % 1 or self.quantity > MOST_AT_ONCE:
            form.complain(
                "Quantity",
                _("Type a number from {least} to {most}.").format(least=1, most=MOST_AT_ONCE),
            )
        elif isinstance(thing, Item) and self.quantity > 1:
            form.complain("Quantity", _("A tag is one item. For several, choose their family."))
        elif due and due < self.desk.today:
            form.complain("Due", not_before(self.desk.today))
        elif self.van.value and not self.details[1].value.strip() and person.latitude is None:
            form.complain("Address", _("The van needs an address."))
        elif (open_ := self._open_loan()) and open_.fault:
            form.error = open_.fault

    def _obstacle(self, thing: Family | Item) -> str:
        """A family stands for the item that is put aside for this person, if there is one."""
        register, own = self.register, self._open_loan()
        kept = register.records.items.get(own.tag) if own and own.reserved else None
        item = thing if isinstance(thing, Item) else kept
        if item is None or (register.is_fit(item) if item is kept else register.is_ready(item)):
            return ""
        text = _("That item is not ready ({state}). Choose another, or change that under “Find”.")
        return text.format(state=item_state(self.register, item))

    @property
    def quantity(self) -> float:
        return float(self.values.get("Quantity") or 1)

    def _family(self) -> str:
        thing = self.thing.chosen
        return thing.family if isinstance(thing, Item) else thing.id if thing else ""

    def _open_loan(self) -> Loan | None:
        """Return what this person has asked for already, so that it is not asked for twice."""
        person, thing = self.person.chosen, self.thing.chosen
        key = person and person.id, self._family()
        mine = [x for x in self.register.open if (x.borrower, x.family) == key and not x.lent]
        mine.sort(key=lambda x: (not (thing and x.tag == thing.id), not x.reserved))
        return mine[0] if mine and key[0] else None

    def result(self, new_id: NewId) -> tuple[Records, list[Loan]]:
        records, today, thing = self.desk.records, self.desk.today, self.thing.chosen
        assert self.person.chosen
        phone, address = (entry.value.strip() for entry in self.details)
        person = replace(self.person.chosen, phone=phone, address=address)
        if pair := read_pair(address):  # as pasted from a map
            person = replace(
                person, address=self.person.chosen.address, latitude=pair[0], longitude=pair[1]
            )
        if person != self.person.chosen or not person.id:
            person = replace(person, id=person.id or new_id("B"))
            records = records.with_borrowers(person)
        loan = self._open_loan() or Loan(new_id("L"), person.id, self._family(), requested=today)
        loan = replace(
            loan,
            quantity=loan.quantity if loan.reserved else max(loan.quantity, self.quantity),
            priority="urgent" if self.urgent.value else loan.priority,
            transport="van" if self.van.value else loan.transport,
            due=self.values["Due"] or loan.due,
        )
        records = records.with_loans(loan)
        offers = {one.id: tags for one, tags in Register(records, today).offers(loan.family)}
        tags = [thing.id] if isinstance(thing, Item) else offers.get(loan.id)
        if loan.reserved:
            parts = [replace(loan, tag=tags[0]) if tags else loan]
        elif tags is not None:
            records, parts = counter.reserve(records, loan, tags, today, new_id)
        else:
            return records, [loan]
        parts = [replace(one, transport="van" if self.van.value else "counter") for one in parts]
        records = records.with_loans(*parts)
        for part in () if self.van.value else parts:
            records = counter.hand_over(records, part.id, today, today)
        return records, [records.loans[part.id] for part in parts]

    def _note(self) -> str:
        if self.form.error:
            return ""
        records, loans = self.result(counter.trial_ids())
        register, loan = Register(records, self.desk.today), loans[0]
        facts = {"who": register.who(loan), "what": formatting.some(map(register.what, loans), 3)}
        if loan.lent:
            text = _("{who} takes {what} now, until {date}.").format(date=loan.due, **facts)
        elif loan.reserved:
            text = _("{what} is put aside for {who}, and becomes a delivery.").format(**facts)
        else:
            place = register.queue(loan.family).index(loan) + 1
            text = _("Nothing is free for {who}, who waits as number {place} in the queue.")
            text = text.format(place=place, **facts)
        old, new = self.person.chosen, register.borrower(loan)
        if old and old.id and (old.phone, old.address) != (new.phone, new.address):
            text += " " + _("This also changes their phone or address.")
        if earlier := self._open_loan():
            text += " " + _("They have asked for it before: this is request {id}.").format(
                id=earlier.id
            )
        offered = (one for one, _tags in self.register.offers(loan.family) if one.id != loan.id)
        still = {one.id for one, _tags in register.offers(loan.family)}
        if passed := [register.who(one) for one in offered if one.id not in still]:
            text += " " + _("{names} must then wait longer.").format(
                names=formatting.some(passed, 2)
            )
        return text
