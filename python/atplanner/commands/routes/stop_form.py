"""Add a stop through a dialog, and give new rows their IDs."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from atplanner.commands.common import steps
from atplanner.commands.common.ledger import Ledger
from atplanner.commands.context.context import Context
from atplanner.commands.context.forms import Entry, Form, entry_for
from atplanner.core import formatting
from atplanner.core.diagnostics import Diagnostics
from atplanner.core.i18n import _
from atplanner.records.adding import add_stop
from atplanner.records.identity import new_id
from atplanner.workbook.parsing.values import default_of
from atplanner.workbook.parsing.visits import Calendar
from atplanner.workbook.schema import sheets
from atplanner.workbook.settings import read_settings
from atplanner.workbook.tables.table import Table
from atplanner.workbook.tables.windows import Timing, read_window, window_fields

_SHEET = sheets()["Pickups"]


def add(context: Context) -> None:
    kinds = {_("Delivery"): "Deliveries", _("Pick-up"): "Pickups"}
    tables = list(filter(None, (steps.find_table(context, name) for name in kinds.values())))
    fields = [
        field
        for field in _SHEET.fields
        if not field.filled
        and (not field.on_demand or any(t.header.has(field.name) for t in tables))
    ]
    listed = {
        name: steps.find_table(context, name)
        for name in {field.refers_to or "" for field in fields}
        if name in sheets()
    }
    choices = {name: table.index().ids for name, table in listed.items() if table}
    pickups = steps.find_table(context, "Pickups")
    on_pickups = pickups is not None and pickups.grid.name == context.cursor[0]
    explained = _("A delivery brings equipment to a home. A pick-up collects it.")
    kind = Entry("Type", _("Type"), explained, "choice", list(kinds)[on_pickups], list(kinds))
    form = Form(context.title, _("Only the place is needed. Leave empty what does not matter."))
    form.buttons = {"ok": _("Add"), "more": _("Add, then another")}
    form.entries = [kind] + [
        entry_for(
            field,
            default_of(field) if field.choices else None,
            choices.get(field.refers_to or "", ()),
        )
        for field in fields
    ]
    settings = read_settings(context.book, "Route settings", Diagnostics())
    timing, together = (
        Timing(settings["Week starting"], settings["Start time"]),
        window_fields(_SHEET),
    )

    def check(values: dict[str, Any]) -> None:
        _read_window(form, values, timing)
        _check_stop(form, values, listed)
        if "Kind" in values and kinds[kind.value] != "Pickups":
            form.complain("Kind", _("That is only for a pick-up. Change Type, or Kind."))

    as_text = [replace(field, type="text") if field in together else field for field in fields]
    usual = {"Priority": _("normal"), "Kind": _("return")}
    _make_plain(form)
    button, values = context.ask_for(form, as_text, check, usual)
    target = steps.ensure_table(context, kinds[kind.value])
    ledger, line = Ledger(context, strict=False), target.free_line
    id_ = new_id(context.book, target.sheet.name[0])
    after = add_stop(ledger.records, id_, target.sheet.name == "Pickups", values)
    ledger.commit(after, move_rows=False)
    typed = (name for name, value in values.items() if value not in (None, ""))
    context.edit(target.grid).unfold(target, typed)
    context.show(target.grid.name, line)
    context.then = context.command if button == "more" else ""


def _make_plain(form: Form) -> None:
    form["Kind"].label, form["Amount"].label = _("Kind of pick-up"), _("Amount (room in the van)")
    for name in ("Warehouse", "Vehicle"):
        form[name].hidden = len(form[name].choices) < 2
    form["Family"].hidden = form["Quantity"].hidden = not form["Family"].choices


def _read_window(form: Form, values: dict[str, Any], timing: Timing) -> None:
    """Days and hours are written as they were understood. Dates stay, as they outlast the week."""
    typed = {field.name: values[field.name] for field in window_fields(_SHEET)}
    window = read_window(_SHEET, typed, Calendar(timing.first), timing.start)
    first, last = window.values.get("Earliest", 0), window.values.get("Latest", 1440)
    if last < first:
        advice = _("That is before {field}, which is {time}. Correct one of the two.")
        form.complain("Latest", advice.format(field=_("Earliest"), time=formatting.clock(first)))
    for name, advice in window.faults[:1]:
        form.complain(name, advice)
    if not window.is_dated:
        values.update({name: window.values.get(name) for name in typed})


def _check_stop(form: Form, values: dict[str, Any], listed: dict[str, Table | None]) -> None:
    form.check_place(values)
    for column, sheet in (("Warehouse", "Warehouses"), ("Vehicle", "Vehicles")):
        table = listed[sheet]
        if values[column] and table and table.index().get(values[column]) is None:
            choices = formatting.some(table.index().ids)
            form.complain(column, _("Choose one of: {choices}.").format(choices=choices))
