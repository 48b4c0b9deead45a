"""Ask about rows that have another name and another place under the same ID."""

from __future__ import annotations

import contextlib
from dataclasses import replace

from atplanner.commands.common import steps
from atplanner.commands.common.ledger import Ledger
from atplanner.commands.context.context import Context
from atplanner.commands.context.forms import Entry, Form
from atplanner.core.diagnostics import Diagnostics, InputError
from atplanner.core.i18n import _
from atplanner.records.identity import STOP_SHEETS, new_id, typed_over
from atplanner.records.reading import read_schedule


def ask(context: Context) -> None:
    """A new client must not get the old one's promise, marks or distances."""
    found = {}
    with contextlib.suppress(InputError):  # the command itself names such faults
        if schedule := read_schedule(context.book, Diagnostics()):
            tables = [table for name in STOP_SHEETS if (table := steps.find_table(context, name))]
            found = typed_over(tables, schedule)
    if not found:
        return
    intro = _(
        "These rows have a new name and a new place. A new client gets a new ID, and the old one "
        "counts as removed. Check that no phone number or note is still the old client's."
    )
    if len(found) > 1:
        intro += " " + _("If you have sorted without the column ID, choose Cancel and then Undo.")
    text = _("{id} was {old}, and is now {new}.")
    lines = (text.format(id=row.id, old=old, new=row["Name"]) for row, old in found.items())
    listed = Entry("Summary", "", kind="summary", value="\n".join(lines))
    buttons = {"new": _("New clients"), "same": _("The same, corrected")}
    if context.ask(Form(context.title, intro, [listed], buttons)) == "new":
        for row in found:
            id_ = new_id(context.book, row.table.sheet.name[0])
            context.edit(row.table.grid).set(row.table, row.line, "ID", id_)
        return
    ledger = Ledger(context)
    renamed = (replace(ledger.records.booking(row.id), name=row["Name"]) for row in found)
    ledger.commit(ledger.records.with_bookings(*renamed), move_rows=False)
