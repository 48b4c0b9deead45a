"""Before any command: ask about tabs that were renamed, and migrate an older workbook."""

from __future__ import annotations

import contextlib
import datetime as dt
from dataclasses import replace

from atplanner.commands.common.ledger import Ledger
from atplanner.commands.context.context import Context
from atplanner.commands.context.forms import Form
from atplanner.core.diagnostics import InputError
from atplanner.core.i18n import _
from atplanner.records.identity import taken_ids
from atplanner.records.model import Records, Slot
from atplanner.records.week import assume_promised
from atplanner.workbook.grid import Grid, shown
from atplanner.workbook.names import squash
from atplanner.workbook.parsing.days import read_days
from atplanner.workbook.parsing.numerals import Unreadable
from atplanner.workbook.renamed import lookalikes
from atplanner.workbook.schema import FORMAT_VERSION, sheets
from atplanner.workbook.tables.headers import find_header


def prepare(context: Context) -> None:
    _ask_about_tabs(context)
    if context.book.format_version == 1 and not context.is_readonly:
        _from_format_1(context)


def _ask_about_tabs(context: Context) -> None:
    memory, refused = context.book.memory, []
    for sheet, tab, _is_sure in lookalikes(context.book):
        intro = _("There is no sheet “{sheet}”, but “{tab}” looks like it. Is that the one?")
        buttons = {"yes": _("Yes, use it"), "no": _("No, that is my own sheet")}
        form = Form(context.title, intro.format(sheet=_(sheet), tab=tab), buttons=buttons)
        if context.ask(form) == "yes":
            memory.renamed[sheet] = tab
        else:
            refused.append(tab)
        context.must_remember = True
    memory.declined += [tab for tab in dict.fromkeys(refused) if tab not in memory.renamed.values()]


def _from_format_1(context: Context) -> None:
    """Note what is the user's, before format 2 gives those names a meaning."""
    book, memory = context.book, context.book.memory
    ours = {tab: sheet for name, sheet in sheets().items() for tab in book.tabs_of(name)}
    memory.own[""] = [squash(tab) for tab in book.names if tab not in ours]
    for tab, sheet in ours.items():
        with contextlib.suppress(InputError):
            grid = book.head(tab)
            if sheet.kind == "table" and (header := find_header(grid, sheet, book.is_own)):
                titles = (squash(shown(grid.cell(header.row, at))) for at in header.strangers)
                memory.own.setdefault(sheet.name, []).extend(titles)
    memory.own = {sheet: titles for sheet, titles in memory.own.items() if titles}
    memory.migrated, book.format_version, context.must_remember = (
        context.today,
        FORMAT_VERSION,
        True,
    )
    # The command that follows names any fault that matters to it.
    with contextlib.suppress(InputError):
        memory.note_ids(taken_ids(book))
        if "calls" in context.results or "changes" in context.results:
            ledger = Ledger(context, strict=False)
            after = ledger.records
            if "calls" in context.results:
                after = _as_called(after, book.grid(context.results["calls"]))
            ledger.commit(assume_promised(after), announced=after.schedule, move_rows=False)


def _as_called(records: Records, calls: Grid) -> Records:
    """Format 1 kept what people were told on its call list alone."""
    for line in range(len(calls.rows)):
        id_, day, time, van = (calls.cell(line, column) for column in (0, 3, 4, 7))
        booking = records.schedule.get(shown(id_))
        if booking and isinstance(time, dt.timedelta):
            with contextlib.suppress(Unreadable):
                days = read_days(shown(day).partition(" ")[0])
                slot = Slot(min(days), round(time.total_seconds() / 60), shown(van))
                records = records.with_bookings(replace(booking, promise=slot))
    return records
