"""Record one movement through a dialog."""

from __future__ import annotations

from typing import Any

from atplanner.commands.common import steps
from atplanner.commands.common.ledger import Ledger
from atplanner.commands.context.context import Context, Unfinished
from atplanner.commands.context.forms import Entry, Form, entry_for
from atplanner.core import formatting
from atplanner.core.diagnostics import InputError
from atplanner.core.i18n import _
from atplanner.records import stock
from atplanner.records.model import CANCELLED, Movement, Records
from atplanner.workbook.schema import sheets


def record(context: Context) -> None:
    table = steps.ensure_table(context, "Stock")
    try:
        ledger = Ledger(context, stock=True, strict=False)
    except InputError:  # the stock does not depend on the route sheets
        ledger = Ledger(context, week=False, stock=True)
    records = ledger.records
    if not records.families:
        steps.go_to(context, table)
        raise Unfinished(_("Type at least one family."))
    button, movement = _Dialog(context, records).ask()
    after = stock.record(records, movement, context.today)
    ledger.commit(after, move_rows=False)
    context.then = "stock.record" if button == "more" else ""
    lines = _account(context, after, movement)[button == "more" :]
    was, left = (one.families[movement.family].on_order for one in (records, after))
    if left != was:
        text = _("On order for {family}: {was} before this purchase, and {left} now.")
        lines.append(
            text.format(
                family=after.families[movement.family].name,
                was=formatting.number(was),
                left=formatting.number(left),
            )
        )
    context.message = "\n\n".join(lines)


def _account(context: Context, after: Records, movement: Movement) -> list[str]:
    family, log = after.families[movement.family], (*after.movements[:-1], *after.unlogged)
    mine = [one for one in log if one.family == family.id]
    text = _("Recorded. The stock of {family} is now {stock}.")
    lines = [
        text.format(family=family.product or family.id, stock=formatting.number(family.stock or 0))
    ]
    later = [one for one in mine if movement.date < one.date <= context.today]
    if counts := [one.date for one in later if one.kind == "count"]:
        text = _("The stock has not changed, because it was counted later, on {date}.")
        lines.append(text.format(date=max(counts)))
    elif later and movement.kind == "count":
        lines.append(_("That is your count, plus what has come and gone since that day."))
    if movement.stop and not after.booking(movement.stop).is_finished:
        text = _(
            "{stop} is still to be visited. If no van needs to go, mark it as cancelled on "
            "Schedule."
        )
        lines.append(text.format(stop=after.label(movement.stop)))
    twins = [m.stop for m in mine if m.stop and (m.date, m.kind) == (movement.date, movement.kind)]
    if twins and not movement.stop:
        text = _(
            "That day already has such a movement for {stops}. If it is this one, choose Undo."
        )
        lines.append(text.format(stops=formatting.some(twins)))
    since = stock.typed_since(context.today, context.book.memory.migrated)
    if movement.kind != "count" and any(
        m.counted is None and not m.loan and m.date >= since for m in mine
    ):
        lines.append(stock.typed_hint())
    return lines


class _Dialog:
    def __init__(self, context: Context, records: Records) -> None:
        self.context, self.records = context, records
        self.families = {f"{f.id}  {f.product}".strip(): f.id for f in records.families.values()}
        date, family, kind, quantity = sheets()["Movements"].fields[:4]
        self.fields = kind, quantity, date
        explained, names = _("The family of the items that come or go."), list(self.families)
        entries = [Entry("Family", _(family.name), explained, "choice", names[0], names)]
        entries += [entry_for(kind, "loan"), entry_for(quantity, 1), entry_for(date, context.today)]
        entries[-1].help = _("The day on which it happened, such as 2027-01-31.")
        self.stops = self._open_stops()
        self.stop = Entry("Stop", _("For the stop"), "", "choice", _("(none)"), live=True)
        self.stop.help = _("If it is one of this week's stops, choose it, so that it counts once.")
        self.stop.choices = [self.stop.value, *self.stops]
        intro = _("Adds a row to the movements, and corrects the current stock.")
        self.form = Form(context.title, intro, entries + [self.stop] * bool(self.stops))
        self.form.buttons = {"ok": _("Record"), "more": _("Record, then another")}

    def _open_stops(self) -> dict[str, Movement]:
        records, index, found = self.records, stock.family_index(self.records), {}
        for id_ in (id_ for id_ in records.stops if not records.is_recorded(id_)):
            one = stock.movement_of(records, id_, index, self.context.today)
            is_open = records.booking(id_).progress != CANCELLED
            if isinstance(one, Movement) and is_open and not records.stops[id_].values["Loan"]:
                found[f"{records.label(id_)}: {_(one.kind)} {one.family}"] = one
        return found

    def ask(self) -> tuple[str, Movement]:
        button, values = self.context.ask_for(
            self.form, self.fields, self._check, changed=self._copy
        )
        return button, self._movement(values)

    def _copy(self) -> None:
        if wanted := self.stops.get(self.stop.value):
            self.form["Family"].value = {i: n for n, i in self.families.items()}[wanted.family]
            self.form["Movement"].value = _(wanted.kind)
            self.form["Quantity"].value = formatting.number(wanted.quantity, 6)

    def _movement(self, values: dict[str, Any]) -> Movement:
        family, wanted = self.families[self.form["Family"].value], self.stops.get(self.stop.value)
        quantity = 1.0 if values["Quantity"] is None else values["Quantity"]
        stop = wanted.stop if wanted else ""
        return Movement(values["Date"], family, values["Movement"], quantity, stop)

    def _check(self, values: dict[str, Any]) -> None:
        form, movement = self.form, self._movement(values)
        after, wanted = stock.stock_after(self.records, movement, self.context.today), self.stops
        stop = wanted.get(self.stop.value)
        if stop and (stop.family, stop.kind) != (movement.family, movement.kind):
            form.complain("Stop", _("That stop is for another family, or another movement."))
        elif movement.date > self.context.today:
            form.complain("Date", _("That is in the future."))
        elif after is None:
            advice = _("This family's current stock cannot be read. Record a count first.")
            form.complain("Movement", advice)
        elif after < 0 and movement.kind == "count":
            advice = _("More than that has gone out since that day. Count today's stock instead.")
            form.complain("Quantity", advice)
        elif after < 0:
            advice = _("The stock is only {stock}. If that is wrong, record a count first.")
            held = self.records.families[movement.family].stock or 0
            form.complain("Quantity", advice.format(stock=formatting.number(held)))
