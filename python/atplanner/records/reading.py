"""Read the week's records from its sheets."""

from __future__ import annotations

import datetime as dt
from collections.abc import Sequence

from atplanner.core.diagnostics import Diagnostic, Diagnostics
from atplanner.core.i18n import _
from atplanner.records import rows
from atplanner.records.model import Records
from atplanner.records.week import is_renamed
from atplanner.workbook.grid import Book
from atplanner.workbook.tables.reader import locate_table, read_table
from atplanner.workbook.tables.table import Table, reject_repeats


def read_schedule(book: Book, diagnostics: Diagnostics) -> Table | None:
    """A sheet of that name without our columns is the user's own."""
    is_ours = locate_table(book, "Schedule")[1] is not None
    table = read_table(book, "Schedule", diagnostics, whole=False) if is_ours else None
    if table:
        reject_repeats(table)
        for line in table.rows:
            for column in ("Day", "Promised day"):
                if line[column] and len(line[column]) > 1:
                    line.reject(line.quote(column, _("Type one day.")))
    return table


def week_records(
    stop_tables: Sequence[Table], schedule: Table | None, week_starting: dt.date | None
) -> Records:
    stops = rows.stops_of(stop_tables)
    return Records(stops, rows.bookings_of(rows.schedule_lines(schedule, stops)), week_starting)


def doubts(records: Records) -> list[Diagnostic]:
    """Return where the schedule and the stops seem to disagree.

    These name no cell, because the next plan moves the schedule's rows.
    """
    texts = []
    for id_, booking in records.schedule.items():
        names = {"id": id_, "old": booking.name, "new": records.name(id_)}
        if id_ not in records.stops:
            if not booking.progress and (booking.day is not None or booking.promise):
                text = _(
                    "{stop} was given a day, but is no longer on Deliveries or Pickups. If that "
                    "is a mistake, type the stop again with the same ID."
                )
                texts.append(text.format(stop=records.label(id_)))
        elif is_renamed(records, id_) and booking.is_finished:
            text = _(
                "{id} is marked “{mark}” for {old}, but its row now names {new}. If that is "
                "another client, empty the row's ID. If not, correct the name on Schedule."
            )
            texts.append(text.format(mark=_(str(booking.progress)), **names))
        elif is_renamed(records, id_) and booking.promise:
            text = _(
                "{id} was promised to {old}, but its row now names {new}. If that is another "
                "client, call them both."
            )
            texts.append(text.format(**names))
        elif booking.recorded and not booking.is_finished:
            text = _(
                "{stop} is in the stock's movements already, but not marked as done. If no van "
                "needs to go, mark it as cancelled on Schedule."
            )
            texts.append(text.format(stop=records.label(id_)))
    return [Diagnostic(text, "Schedule") for text in texts]
