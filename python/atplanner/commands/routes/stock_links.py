"""What routes and stock offer each other. The two modules meet only here."""

from __future__ import annotations

from collections import Counter

from atplanner.commands.common import loan_links, steps
from atplanner.commands.common.ledger import Ledger
from atplanner.commands.context.context import Context
from atplanner.commands.context.forms import Entry, Form
from atplanner.commands.routes import typed_over
from atplanner.core import formatting
from atplanner.core.diagnostics import Diagnostic, Diagnostics
from atplanner.core.i18n import _
from atplanner.records import rows, stock, week
from atplanner.records.model import CANCELLED, DONE, Records
from atplanner.workbook.settings import read_settings

MOST_QUESTIONS = 4
"""More would not fit a small screen, so they become one."""


def _counted_by_tags(context: Context) -> set[str]:
    """Return the families whose stock is their ready items, without those that are put aside."""
    settings = read_settings(context.book, "Stock settings", Diagnostics())
    is_counted = settings["Count the loan register"] == "yes"
    items = steps.find_table(context, "Items") if is_counted else None
    return set(filter(None, items.values["Family"])) if items else set()


def shortages(context: Context, records: Records) -> list[Diagnostic]:
    lines = rows.family_lines(steps.find_table(context, "Stock"))
    index, wanted = stock.family_index(Records(families=rows.families_of(lines))), Counter[str]()
    has_loans = any(stop.values["Loan"] for stop in records.stops.values())
    by_tags = {index.get(name) for name in _counted_by_tags(context)} if has_loans else set()
    for id_, stop in records.stops.items():
        is_open = records.booking(id_).progress != CANCELLED and not records.is_recorded(id_)
        if is_open and not stop.pickup and (family := stock.family_of(stop, index)):
            is_taken_off = stop.values["Loan"] and family in by_tags
            wanted[family] += 0 if is_taken_off else stop.values["Quantity"] or 0
    text = _("This week's deliveries need {count}, but the stock is {stock}.")
    return [
        lines[id_].diagnostic(
            None, text.format(count=formatting.number(count), stock=formatting.number(held))
        )
        for id_, count in wanted.items()
        if (held := lines[id_]["Current stock"]) is not None and count > held
    ]


class DoneStops:
    """The part of a form that records done stops, and asks about those in the log already."""

    def __init__(self, context: Context, records: Records) -> None:
        self.today, self.records = context.today, records
        self.twins = stock.twins(records, context.today, context.book.memory.migrated)
        self.switch = Entry("Record", _("Record done stops as stock movements"), "", "check", True)
        self.questions: dict[str, Entry] = {}

    def entries(self, live: bool) -> list[Entry]:
        explained = _(
            "Untick it if that movement was someone else's, so that this stop counts too."
        )
        text = _("Recorded by hand already, so do not count again: {stops}")
        is_many = len(self.twins) > MOST_QUESTIONS
        for ids in [list(self.twins)] if is_many else [[id_] for id_ in self.twins]:
            label = text.format(stops=formatting.some(map(self._describe, ids), MOST_QUESTIONS))
            entry = Entry(f"Same {ids[0]}", label, explained, "check", True, live=live)
            self.questions |= dict.fromkeys(ids, entry)
        self.switch.live = live
        return [self.switch, *{entry.name: entry for entry in self.questions.values()}.values()]

    def _describe(self, id_: str) -> str:
        found = self.records.movements[self.twins[id_]]
        return f"{self.records.label(id_)} ({_(found.kind)} {found.family}, {found.date})"

    def record(self, records: Records) -> tuple[Records, list[str]]:
        """Return the records as the form's answers leave them, and the summary."""
        done = [id_ for id_, one in records.schedule.items() if one.progress == DONE]
        if not self.switch.value:
            left = [records.label(id_) for id_ in done if not records.is_recorded(id_)]
            text = _("Not recorded, as you chose ({count}): {stops}")
            return records, [text.format(count=len(left), stops=formatting.some(left, 30))] * bool(
                left
            )
        same = [
            (i, self.twins[i]) for i, asked in self.questions.items() if asked.value and i in done
        ]
        after, summary = stock.record_stops(records, self.today, same)
        return after, summary.lines(records)


def offer(context: Context) -> None:
    from atplanner.stock.planning import review_stock

    typed_over.ask(context)
    loan_links.follow(context)
    outcome, ledger = review_stock(context.book, context.options), Ledger(context, stock=True)
    records, index = ledger.records, stock.family_index(ledger.records)
    short = {family.row.id for family in outcome.families if family.status == "REPLACE"}
    needed = [
        id_
        for id_, stop in records.stops.items()
        if stop.pickup and stop.values["Priority"] == "normal"
        if not records.booking(id_).is_finished and stock.family_of(stop, index) in short
    ]
    label = f"{_('Make pick-ups of families to replace urgent')}: {formatting.some(needed)}"
    urgent, summary = Entry("Urgent", label, "", "check", True), Entry("Summary", "", "", "summary")
    done = DoneStops(context, records)
    recording, (after, lines) = done.entries(live=True), done.record(records)
    is_due = any(
        b.progress == DONE and not records.is_recorded(i) for i, b in records.schedule.items()
    )
    entries = [urgent] * bool(needed) + [*recording, summary] * is_due
    if not entries:
        context.message = _("No pick-up would help the stock, and no done stop is left to record.")
        return
    form, button = Form(context.title, "", entries, {"ok": _("Apply")}), ""
    while button != "ok":
        summary.value = "\n".join([*lines, *(p.message for p in ledger.diagnostics.warnings)])
        button = context.ask(form)
        after, lines = done.record(records)
    ledger.commit(week.make_urgent(after, needed if urgent.value else ()))
