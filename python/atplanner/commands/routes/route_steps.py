"""The route module's commands."""

from __future__ import annotations

import contextlib
from dataclasses import replace
from typing import TYPE_CHECKING

from atplanner.commands.common import maps, steps
from atplanner.commands.common.ledger import Ledger
from atplanner.commands.context.context import Office
from atplanner.commands.context.forms import Entry, Form
from atplanner.commands.routes import stop_form, typed_over
from atplanner.commands.workbooks import FIRST_ROWS
from atplanner.core.diagnostics import Findings, InputError
from atplanner.core.i18n import _
from atplanner.core.options import Options
from atplanner.records import closing
from atplanner.records.identity import MATRICES, STOP_SHEETS
from atplanner.workbook.table import Table

if TYPE_CHECKING:
    from atplanner.routes.inputs.reading import RouteInput

RESULTS = ("plan", "map", "distances", "changes", "calls", "alternatives")


def settings(office: Office) -> None:
    steps.ask_settings(office, "Route settings", steps.settings_form(office, "Route settings"))


def warehouses(office: Office) -> None:
    _go_to(office, "Warehouses")


def pickups(office: Office) -> None:
    _go_to(office, "Pickups")


def deliveries(office: Office) -> None:
    _go_to(office, "Deliveries")


def vehicles(office: Office) -> None:
    _go_to(office, "Vehicles")


def _go_to(office: Office, name: str) -> None:
    table = _ensure(office, name)
    with contextlib.suppress(InputError):  # the user may be coming here to mend it
        Ledger(office, strict=False)
    steps.go_to(office, table)


def add_stop(office: Office) -> None:
    stop_form.add(office)


def _ensure(office: Office, name: str) -> Table:
    return steps.ensure_table(office, name, FIRST_ROWS.get(name))


def read(office: Office, findings: Findings) -> RouteInput:
    from atplanner.routes.inputs.reading import read_week

    has_stops = any(steps.has_table(office, name) for name in STOP_SHEETS)
    steps.add_missing_sheets(
        office, ["Warehouses", "Vehicles", *(() if has_stops else STOP_SHEETS)], _ensure
    )
    typed_over.ask(office)
    maps.offer(office, "Route settings")
    office.options.announce(_("Reading the sheets…"), None)
    given = read_week(office.book, office.options, findings)
    office.write_filled(*given.sheets.tables)
    office.marked = findings.warnings
    return given


def distances(office: Office) -> None:
    from atplanner.commands.routes.publishing import watching

    findings = Findings()
    given = read(office, findings)
    ids, name = [row.id for row in given.places], _("Distances in use")
    page = steps.distances_page(office, "Distances", name, ids, ids, given.week.km, given.source())
    steps.publish(office, [page], watching(office, given))
    office.problems = findings.warnings


def reporting(office: Office) -> Options:
    from atplanner.routes.results.outcome import progress_text

    return replace(office.options, report=lambda p: office.line.update(detail=progress_text(p)))


def solve(office: Office) -> None:
    from atplanner.commands.routes.publishing import publish
    from atplanner.routes import planning

    findings = Findings()
    publish(office, planning.solve(read(office, findings), reporting(office), findings))


def plan(office: Office) -> None:
    steps.show_result(office, "plan", solve, _("Solve the week"))


def show_map(office: Office) -> None:
    steps.show_result(office, "map", solve, _("Solve the week"))


def reset(office: Office) -> None:
    parts = {
        "stops": _("Deliveries and pick-ups"),
        "distances": _("Typed distances and travel times"),
        "fleet": _("Warehouses and vehicles"),
    }
    intro = _(
        "This removes the plan and the map, and empties what you tick below. A stop with cells in "
        "your own columns moves to the sheet Archive. Edit > Undo brings everything back."
    )
    entries = [Entry(name, parts[name], kind="check", value=name != "fleet") for name in parts]
    form = Form(office.title, intro, entries, {"ok": _("Reset")})
    office.ask(form)
    office.remove_results(*RESULTS)
    for name in MATRICES if form["distances"].value else ():
        steps.clear_matrix(office, name)
    emptied = []
    if form["stops"].value:
        ledger = Ledger(office, strict=False)
        before, emptied = ledger.records, ledger.stop_tables
        ledger.commit(closing.reset(before, office.today), erased=[*before.stops, *before.schedule])
    for name in ("Warehouses", "Vehicles") if form["fleet"].value else ():
        if table := steps.find_table(office, name):
            office.book.memory.note_ids(row.id for row in table.rows)
            office.edit(table.grid).clear(table, table.lines)
            emptied.append(table)
    if emptied:
        office.show(emptied[0].grid.name, emptied[0].header.row + 1, 1)
    office.marked = []
