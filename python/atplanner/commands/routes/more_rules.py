"""Add the columns for rules that most weeks do without."""

from __future__ import annotations

from atplanner.commands.common import steps
from atplanner.commands.context.context import Context
from atplanner.commands.context.forms import Entry, Form
from atplanner.commands.routes import loading
from atplanner.core.i18n import N_, _
from atplanner.workbook.schema import sheets

RULES = {
    "trips": N_("Second trips, and time for loading"),
    "break": N_("A break for the driver"),
    "hire": N_("Vans paid by the day or the hour"),
    "slots": N_("Clients with a choice of times"),
    "equipment": N_("Tail lifts, two people and other needs"),
}
"""By the `group` of their columns' declarations."""


def add(context: Context) -> None:
    intro = _("Tick what you need, and its columns are added to the right of your sheets.")
    entries = []
    for group, label in RULES.items():
        columns = dict.fromkeys(_(name) for _sheet, name in _columns(group))
        entries.append(Entry(group, _(label), ", ".join(columns), "check", False))
    form = Form(context.title, intro, entries, {"ok": _("Add")})
    context.ask(form)
    added: dict[str, list[str]] = {}
    for sheet, column in (pair for one in entries if one.value for pair in _columns(one.name)):
        if sheet == "Stock" and not steps.has_table(context, sheet):
            continue
        table = loading.ensure_table(context, sheet)
        at = context.edit(table.grid).add_column(table, column)
        if not added:
            context.show(table.grid.name, table.header.row + 1, at)
        added.setdefault(table.grid.name, []).append(_(column))
    lines = [f"{sheet}: {', '.join(columns)}" for sheet, columns in added.items()]
    text = _("Fill in these columns where they apply. Click a cell to see its help.")
    context.message = "\n".join([text, "", *lines]) if added else ""


def _columns(group: str) -> list[tuple[str, str]]:
    names = ("Vehicles", "Warehouses", "Deliveries", "Pickups", "Stock")
    return [(name, f.name) for name in names for f in sheets()[name].fields if f.group == group]
