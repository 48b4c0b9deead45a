"""Archive the week, and begin the next with the stops that are left."""

from __future__ import annotations

import datetime as dt

from atplanner.commands import routes, steps, stock_links
from atplanner.commands.forms import Entry, Form
from atplanner.commands.office import Office
from atplanner.i18n import _
from atplanner.problems import Findings
from atplanner.routes.stop_rows import is_pickup
from atplanner.workbook.table import Row

_COPIED = ("ID", "Name", "Address", "Item", "Family", "Quantity", "Phone", "Notes")


def start(office: Office) -> None:
    given = routes.read(office, Findings())
    schedule, stops = given.schedule, given.sheets.stops
    intro = _(
        "Copies this week to the sheet Archive, and clears the stops that are done or cancelled. "
        "Postponed stops stay, as urgent."
    )
    entries = [Entry("Planned", _("Count all planned stops as done"), kind="check", value=True)]
    if steps.has_table(office, "Stock"):
        entries.append(
            Entry("Record", _("Record done stops as stock movements"), kind="check", value=False)
        )
    office.ask(Form(office.title, intro, entries))

    def progress(stop: Row) -> str:
        is_made = entries[0].value and schedule.day(stop) is not None
        return schedule.mark(stop, "Progress") or ("done" if is_made else "postponed")

    if len(entries) > 1 and entries[1].value:
        stock_links.record(office, given, [stop for stop in stops if progress(stop) == "done"])
    first = given.sheets.settings["Week starting"]
    archived = [
        {name: stop[name] for name in _COPIED}
        | {name: schedule.mark(stop, name) for name in ("Day", "Vehicle")}
        | {"Week starting": first or dt.date.today(), "Progress": progress(stop)}
        | {"Type": _("Pick-up") if is_pickup(stop) else _("Delivery")}
        for stop in stops
    ]
    archive = steps.ensure_table(office, "Archive")
    office.edit(archive.grid).append(archive, archived)
    gone = [stop for stop in stops if progress(stop) != "postponed"]
    for stop in stops:
        if stop in gone:
            office.edit(stop.table.grid).clear(stop.table, [stop.line])
        elif stop in schedule.lines:  # a stop that was typed ahead has not waited yet
            office.edit(stop.table.grid).set(stop.table, stop.line, "Priority", "urgent")
    for name in routes.MATRICES:  # these IDs will be given to other people
        steps.clear_matrix(office, name, [stop.id for stop in gone])
    if schedule.table:
        office.edit(schedule.table.grid).clear(schedule.table, schedule.table.lines)
    if first:
        steps.write_settings(office, "Route settings", {"Week starting": first + dt.timedelta(7)})
    office.remove_results(*routes.RESULTS)
    office.marked = []
    office.show(given.sheets.stop_tables[0].grid.name, 1, 1)
