"""Import items, borrowers and open loans, with a preview."""

from __future__ import annotations

import itertools

from atplanner.commands.common import importing
from atplanner.commands.context.context import Context
from atplanner.commands.context.forms import Entry, Form
from atplanner.commands.loans.desk import Desk
from atplanner.core.diagnostics import Diagnostic
from atplanner.core.i18n import _
from atplanner.loans.moving_in import FATES, MOST_NEW_FAMILIES, Listing, Merger, roles
from atplanner.records.lending.counter import trial_ids

PREVIEWED, MOST_LISTED = 60, 1000


def register(context: Context) -> None:
    explained = _("A CSV, .ods or .xlsx file with a row for each item, borrower or loan.")
    intro = _(
        "What is in the register already stays as it is. With several lists, take the loans last."
    )
    listing = importing.choose_file(context, intro, explained, Listing)
    desk, columns, orders = (
        Desk(context, needs_families=False),
        importing.columns(listing.titles),
        importing.date_orders(),
    )
    guess, names, unasked = listing.guess(), list(columns), listing.unasked()
    titles = ", ".join(listing.titles[at] for at in unasked.values())
    also = [_("Also read: {columns}.").format(columns=titles)] * bool(unasked)
    entries = [
        Entry(
            f.name,
            _(f.name),
            _("Choose the file's column for this, if it has one."),
            "choice",
            names[guess.get(f.name, -1) + 1],
            names,
            True,
        )
        for f in roles()
    ]
    explained = _("Whether 01/02/2026 is in February or in January.")
    order = Entry(
        "Order", _("Date order"), explained, "choice", next(iter(orders)), list(orders), True
    )
    preview = Entry("Preview", "", kind="preview")
    form, button = Form(context.title, "", [*entries, order, preview], {"ok": _("Import")}), ""
    while True:
        chosen = {one.name: at for one in entries if (at := columns[one.value]) >= 0}
        rows = listing.read(unasked | chosen, orders[order.value])
        merger = Merger(desk.records, trial_ids())
        merger.merge(rows)
        if merger.counts[FATES[3]] > MOST_NEW_FAMILIES:
            text = _("That would add {count} families. Choose a column that names kinds of items.")
            form.error = text.format(count=merger.counts[FATES[3]])
        elif button == "ok" and not merger.added:
            form.error = _("Nothing would be imported. Check which column holds what.")
        elif button == "ok":
            break
        complaints = (f"{line + 1}: {text}" for line, text in merger.complaints.items())
        preview.value = "\n".join(
            [merger.account(), *also, *itertools.islice(complaints, 3), *merger.added[:PREVIEWED]]
        )
        button = context.ask(form)
    merger = Merger(desk.records, desk.new_id)
    desk.commit(merger.merge(rows))
    context.message = merger.account()
    if merger.counts[FATES[3]]:
        context.message += " " + _(
            "Type the stock and the times of the new families on the sheet Stock."
        )
    where = _("{sheet}, row {row}")
    context.problems = [
        Diagnostic(text, where=where.format(sheet=listing.grid.name, row=line + 1))
        for line, text in itertools.islice(merger.complaints.items(), MOST_LISTED)
    ]
    fullest = max(range(3), key=lambda fate: (bool(merger.counts[FATES[fate]]), fate))
    context.show(desk.given.tables[("Borrowers", "Items", "Loans")[fullest]].grid.name)
