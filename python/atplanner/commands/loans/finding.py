"""Find: one dialog that shows a person, a loan or an item, and acts on it."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property

from atplanner.commands.context.context import Context
from atplanner.commands.context.forms import Entry, Form, entry_for, read_form
from atplanner.commands.loans import actions, lists
from atplanner.commands.loans.desk import Desk, complete_date, not_before
from atplanner.commands.loans.lending import describe_person, item_state, people_search
from atplanner.commands.loans.picking import Picker
from atplanner.commands.loans.taking_back import loan_words
from atplanner.core.i18n import N_, _
from atplanner.loans import todo
from atplanner.loans.search import Search
from atplanner.records.model import Borrower, Item, Loan
from atplanner.workbook.names import fold
from atplanner.workbook.schema import sheets

Found = Loan | Item | Borrower
MOST_IN_HISTORY = 3
_DATE_HELP = N_("Only for extending and collecting. Type a day such as 2027-01-31.")


def find(context: Context) -> None:
    _Dialog(Desk(context)).run()


class _Dialog:
    def __init__(self, desk: Desk) -> None:
        self.desk, self.register, records = desk, desk.register, desk.records
        self.loans = Search(
            desk.register.open, lambda x: x.id, lambda x: loan_words(desk.register, x)
        )
        self.items = Search(
            records.items.values(), lambda x: x.id, lambda x: f"{x.model} {x.serial}"
        )
        self.people = people_search(desk.register)
        explained = _("Type part of a name, a phone number or a tag. Empty lists what needs doing.")
        self.picker = Picker("Search", _("Search"), explained, self._find, self._describe)
        self.picker.query.value = lists.under_cursor(
            desk, records.loans.keys() | records.items.keys()
        )
        self.clicked = self.picker.query.value
        self.action = Entry(
            "Action", _("To do"), _("Choose what to do with it."), "list", live=True
        )
        self.field = replace(sheets()["Loans"]["Due"], name="Date", required=True, help=_DATE_HELP)
        self.date, self.note = entry_for(self.field), Entry("Note", "", kind="note")
        entries = [*self.picker.entries, self.action, self.date, self.note]
        buttons = {"ok": _("Do it"), "go": _("Go to its row")}
        self.form = Form(desk.context.title, "", entries, buttons)
        self.offered: dict[str, actions.Action] = {}
        self.seen: tuple[Found | None, str] = None, ""

    @cached_property
    def tasks(self) -> dict[Found, str]:
        found: dict[Found, str] = {}
        for task in todo.tasks(self.register):
            if thing := task.item or task.loan:
                found.setdefault(thing, _(task.kind))
        return found

    def _find(self, query: str) -> list[Found]:
        records = self.register.records
        if not query:
            return list(self.tasks)
        if exact := records.items.get(query) or records.loans.get(query):
            return [exact]
        loans = self.loans.find(query)
        busy = {loan.borrower for loan in loans}
        people = (one for one in self.people.find(query) if one.id not in busy)
        return [*loans, *self.items.find(query), *people]

    def _describe(self, thing: Found) -> str:
        register = self.register
        if isinstance(thing, Borrower):
            return describe_person(thing)
        if isinstance(thing, Loan):
            state, text = _(register.state(thing)), self.desk.describe(thing)
        else:
            state, text = (
                item_state(register, thing),
                f"{thing.id} {register.family(thing.family).name}",
            )
        return f"{self.tasks.get(thing, state)}  ·  {text}"

    def _note(self, thing: Found | None) -> str:
        register = self.register
        if isinstance(thing, Loan):
            return self._about(thing)
        if isinstance(thing, Item):
            inspected = f"{_('Inspected')}: {thing.inspected}" * bool(thing.inspected)
            facts = thing.model, thing.serial, item_state(register, thing), inspected
            holder = register.holders.get(thing.id)
            return f"{', '.join(filter(None, facts))}\n{self._about(holder) if holder else ''}"
        mine = [x for x in register.records.loans.values() if thing and x.borrower == thing.id]
        lines = (
            f"{x.id} {register.what(x)}: {_(register.state(x))} {x.closed or ''}"
            for x in mine[::-1][:MOST_IN_HISTORY]
        )
        return "\n".join(lines)

    def _about(self, loan: Loan) -> str:
        register, person = self.register, self.register.borrower(loan)
        dates = {"Requested": loan.requested, "Lent": loan.lent, "Due": register.due(loan)}
        dates |= {"Collect from": loan.collect_from, "Returned": loan.returned}
        facts = [f"{_(name)}: {date}" for name, date in dates.items() if date]
        if loan in (queue := register.queue(loan.family)):
            facts.append(_("Number {place} in the queue").format(place=queue.index(loan) + 1))
        tags = next((t for one, t in register.offers(loan.family) if one is loan), [])
        facts += [f"{_('Ready')}: {', '.join(tags[:3])}"] * bool(tags)
        return loan.fault or f"{describe_person(person)}\n{'  ·  '.join(facts)}"

    def _is_scanned(self, thing: Found | None) -> bool:
        typed = self.picker.query.value
        return isinstance(thing, Item) and typed != self.clicked and fold(typed) == fold(thing.id)

    def _refresh(self) -> None:
        asked = self.picker.asked
        self.picker.refresh()
        thing, (last, last_action) = self.picker.chosen, self.seen
        if thing is not last or asked != self.picker.asked:
            found: list[actions.Action] = []
            if isinstance(thing, Loan):
                found = list(actions.of_loan(self.desk, thing))
            elif isinstance(thing, Item):
                found = list(actions.of_item(self.desk, thing))
            self.offered = {action.label: action for action in found}
            self.action.choices, self.note.value = list(self.offered), self._note(thing)
            if self.action.value == last_action or self.action.value not in self.offered:
                # A scanner ends with Enter, and that must only show the item.
                is_safe = found and not (found[0].is_risky or self._is_scanned(thing))
                self.action.value = found[0].label if is_safe else ""
        if self.action.value != last_action:
            old, new = (self.offered.get(label) for label in (last_action, self.action.value))
            if self.date.value in ("", str(old and old.date)) or (last_action and not old):
                self.date.value = str((new and new.date) or "")
        self.seen = thing, self.action.value

    def run(self) -> None:
        form, desk, button = self.form, self.desk, "changed"
        while True:
            (last, last_action), named = self.seen, self.action.value
            self._refresh()
            thing = self.picker.chosen
            is_offered = named == self.action.value and named in self.offered
            is_meant = is_offered and (thing is last or named != last_action)
            if button != "changed" and thing is None:
                form.complain("Search", _("Click what is wanted in the list."))
            elif thing and button == "go":
                desk.commit()
                return desk.show(f"{type(thing).__name__}s", thing.id)
            elif thing and button == "ok" and is_meant and self._act(self.offered[named]):
                desk.show(f"{type(thing).__name__}s", thing.id)
                return lists.renew_today(desk)
            elif button == "ok" and thing is last and not named:
                form.complain("Action", _("Choose what to do with it."))
            button = desk.context.ask(form)

    def _act(self, action: actions.Action) -> bool:
        form, today = self.form, self.desk.today
        complete_date(self.date, today)
        date = read_form(form, [self.field], {}).get("Date", today) if action.date else today
        if date < today:
            form.complain("Date", not_before(today))
        if not form.error:
            action.run(date)
        return not form.error
