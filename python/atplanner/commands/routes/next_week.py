"""Archive the week, and begin the next with the stops that are left."""

from __future__ import annotations

import contextlib

from atplanner.commands.common import loan_links, personal_data, steps
from atplanner.commands.common.ledger import Ledger
from atplanner.commands.context.context import Context
from atplanner.commands.context.forms import Entry, Form
from atplanner.commands.routes import route_steps, typed_over
from atplanner.commands.routes.stock_links import DoneStops
from atplanner.core import formatting
from atplanner.core.diagnostics import InputError
from atplanner.core.i18n import _
from atplanner.records import closing
from atplanner.records.identity import MATRICES
from atplanner.records.lending import counter, vans
from atplanner.records.lending.rows import has_register
from atplanner.records.model import Records
from atplanner.records.reading import doubts


def start(context: Context) -> None:
    typed_over.ask(context)
    loan_links.follow(context)
    ledger = Ledger(context, stock=True, loans=has_register(context.book))
    before = ledger.records
    if not (before.stops or before.schedule):
        raise InputError(_("There are no deliveries or pick-ups yet. Type one a row."))
    intro = _(
        "Stops that are done or cancelled move to the sheet Archive, with all their cells. The "
        "others stay. Check the summary below first."
    )
    planned = Entry("Planned", _("Count all planned stops as done"), "", "check", True, live=True)
    summary = Entry("Summary", "", kind="summary")
    done = DoneStops(
        context, vans.settle(closing.count_as_done(before), context.today, vans.Following())
    )
    entries = [planned, *(done.entries(live=True) if ledger.stock else ()), summary]
    form, button = Form(context.title, intro, entries, {"ok": _("Start next week")}), ""
    while True:
        marked = closing.count_as_done(before) if planned.value else before
        news = vans.Following()
        lent = vans.settle(marked, context.today, news)
        recorded, recording = done.record(lent) if ledger.stock else (lent, list[str]())
        recording = news.lines(marked) + recording
        after, closed = closing.start_next_week(recorded, context.today)
        if button == "ok":
            break
        warnings = (
            diagnostic.message for diagnostic in (*doubts(marked), *ledger.diagnostics.warnings)
        )
        summary.value = "\n".join(
            [*warnings, *_assumed(before, marked), *closed.lines(marked), *recording]
        )
        button = context.ask(form)
    if faulty := [loan.fault for loan in vans.unsettled(lent).values()]:
        raise InputError(*faulty)  # or the stop would leave, and its loan never hear of it
    ledger.commit(counter.restock(after, context.today), announced=before.schedule)
    with contextlib.suppress(InputError, OSError):
        context.remarks += personal_data.reminder(context, after)
    _clear_away(context, before, after)
    if ledger.stop_tables:
        context.show(ledger.stop_tables[0].grid.name, 1, 1)


def _assumed(before: Records, marked: Records) -> list[str]:
    ids = [id_ for id_, booking in before.schedule.items() if booking != marked.schedule[id_]]
    text = _("Not marked, but counted as done ({count}): {stops}")
    return [text.format(count=len(ids), stops=formatting.some(map(before.label, ids), 5))] * bool(
        ids
    )


def _clear_away(context: Context, before: Records, after: Records) -> None:
    gone = [id_ for id_ in (*before.stops, *before.schedule) if id_ not in after.stops]
    for name in filter(context.book.tabs_of, MATRICES):  # no stop will have these IDs again
        steps.clear_matrix(context, name, gone)
    context.remove_results(*route_steps.RESULTS)
    context.marked = []
