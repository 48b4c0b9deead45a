"""Write the stops that leave the week to the sheet Archive, each with all its cells."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from atplanner.commands.common import steps
from atplanner.commands.context.context import Context
from atplanner.core.i18n import _
from atplanner.records.model import Archived, Belongings
from atplanner.records.rows import booking_values, own_titles
from atplanner.workbook.names import fold
from atplanner.workbook.schema import sheets
from atplanner.workbook.tables.headers import vocabulary
from atplanner.workbook.tables.table import Table

_FROM_BOOKING = ("ID", "Day", "Vehicle", "Progress", "Missed on")


def write_archive(context: Context, entries: Sequence[Archived]) -> None:
    if not entries:
        return
    table = steps.ensure_table(context, "Archive")
    writer = _Writer(context, table, entries)
    for line, entry in enumerate(entries, writer.edit.append(table, list(map(_facts, entries)))):
        if stop := entry.stop:
            for name, cell in stop.cells.items():
                writer.edit.put(line, writer.column_for(name), cell)
            writer.add(line, stop.own, "Pickups" if stop.pickup else "Deliveries")
        writer.add(line, entry.booking.own, "Schedule")


def _facts(entry: Archived) -> dict[str, Any]:
    """Return what a stop's own row does not say."""
    booked, stop = booking_values(entry.booking), entry.stop
    facts = {name: booked[name] for name in _FROM_BOOKING}
    facts |= {"Week starting": entry.week, "Recorded": booked["Recorded"] or "no"}
    if stop is None:
        return facts | {"Name": booked["Name"]}
    facts |= {"Type": _("Pick-up") if stop.pickup else _("Delivery")}
    return facts | {name: stop.values.get(name) for name in ("Quantity", "Kind")}


class _Writer:
    def __init__(self, context: Context, table: Table, entries: Sequence[Archived]) -> None:
        self.table, self.edit = table, context.edit(table.grid)
        self.own = {fold(title): at for at, title in own_titles(table).items()}
        stops = (entry.stop.own for entry in entries if entry.stop)
        self.on_stops = {fold(title) for own in stops for title in (*own.cells, *own.notes)}

    def column_for(self, name: str) -> int:
        """Return the column for one of a stop's own."""
        return self.edit.add_column(self.table, "Vehicle asked for" if name == "Vehicle" else name)

    def _own_column(self, title: str, sheet: str) -> int:
        is_shared = sheet == "Schedule" and fold(title) in self.on_stops
        if is_shared or vocabulary(self.table.sheet).find(title):
            title = f"{title} ({_(sheet)})"
        if fold(title) not in self.own:
            self.own[fold(title)] = self.edit.add_own_column(self.table, title)
        return self.own[fold(title)]

    def add(self, line: int, own: Belongings, sheet: str) -> None:
        for title, cell in own.cells.items():
            self.edit.put(line, self._own_column(title, sheet), cell)
        declared = {field.name for field in sheets()[sheet].fields}
        for title, text in own.notes.items():
            # A comment on a cell of ours on Schedule has no cell to go with: it becomes one.
            if sheet == "Schedule" and title in declared:
                label = _("Comment on {column}").format(column=_(title))
                self.edit.put(line, self._own_column(label, sheet), text)
            elif title in declared and title not in own.cells:
                self.edit.note(line, self.column_for(title), text)
            else:
                self.edit.note(line, self._own_column(title, sheet), text)
