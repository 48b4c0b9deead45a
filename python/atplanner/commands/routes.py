"""The route module's commands."""

from __future__ import annotations

import itertools
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from atplanner.commands import maps, steps, stock_links, stop_form
from atplanner.commands.forms import Entry, Form
from atplanner.commands.office import Office
from atplanner.commands.workbooks import FIRST_ROWS
from atplanner.i18n import _
from atplanner.options import Options
from atplanner.problems import Findings
from atplanner.report.page import Page
from atplanner.routes.stop_rows import STOP_SHEETS
from atplanner.workbook.table import Table
from atplanner.workbook.table_reader import locate_table

if TYPE_CHECKING:
    from atplanner.routes.outcome import RouteOutcome
    from atplanner.routes.reading import RouteInput

MATRICES = ("Distances", "Travel times")
RESULTS = ("plan", "map", "distances", "changes", "calls", "alternatives")
SOLVE = "routes.solve"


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
    stop_form.name_rows(office)
    steps.go_to(office, table)


def add_stop(office: Office) -> None:
    stop_form.add(office)


def _ensure(office: Office, name: str) -> Table:
    return steps.ensure_table(office, name, FIRST_ROWS.get(name))


def read(office: Office, findings: Findings) -> RouteInput:
    from atplanner.routes.reading import read_week

    has_stops = any(steps.has_table(office, name) for name in STOP_SHEETS)
    steps.add_missing_sheets(
        office, ["Warehouses", "Vehicles", *(() if has_stops else STOP_SHEETS)], _ensure
    )
    maps.offer(office, "Route settings")
    office.options.announce(_("Reading the sheets…"), None)
    given = read_week(office.book, office.options, findings)
    office.write_filled(*given.sheets.tables)
    office.marked = findings.warnings
    return given


def distances(office: Office) -> None:
    given = read(office, Findings())
    ids, name = [row.id for row in given.places], _("Distances in use")
    page = steps.distances_page(office, "Distances", name, ids, ids, given.week.km, given.source())
    steps.publish(office, [page], inputs(office, given))


def inputs(office: Office, given: RouteInput) -> list[Any]:
    """Marking a stop as done does not outdate the plan, but moving it does."""
    watched = steps.watched(office, given.sheets.settings, given.sheets.tables, MATRICES)
    grid, header = locate_table(office.book, "Schedule")
    if grid and header:
        moved = ("ID", "Day", "Vehicle", "Warehouse", "Position")
        watched.append((grid, [at for name, at in header.columns.items() if name in moved]))
    return watched


def reporting(office: Office) -> Options:
    from atplanner.routes.outcome import progress_text

    return replace(office.options, report=lambda p: office.line.update(detail=progress_text(p)))


def solve(office: Office) -> None:
    from atplanner.routes import planning

    findings = Findings()
    publish(office, planning.solve(read(office, findings), reporting(office), findings))


def publish(office: Office, outcome: RouteOutcome, *first: Page, remedy: str = SOLVE) -> None:
    from atplanner.routes.pages import map_page, plan_page

    office.options.announce(_("Drawing the map…"), None)
    outcome.warnings.extend(stock_links.shortages(office, outcome.given))
    pages = [*first, plan_page(outcome), map_page(outcome)]
    _write_schedule(office, outcome)
    office.remove_results(*({"changes", "calls"} - {page.key for page in first}))
    steps.publish(office, pages, inputs(office, outcome.given), remedy)


def _write_schedule(office: Office, outcome: RouteOutcome) -> None:
    """Rows follow the plan's order, unless the user has columns of their own beside them."""
    from atplanner.routes.lists import schedule_rows

    table, rows = steps.ensure_table(office, "Schedule"), schedule_rows(outcome)
    edit, lines = office.edit(table.grid), outcome.given.schedule.lines
    kept = {stop: line.line for stop, line in lines.items() if table.header.strangers}
    free = itertools.count(table.free_line if table.header.strangers else table.header.row + 1)
    edit.clear(table, table.lines)
    for stop, values in rows.items():
        line = kept.get(stop) or next(free)
        for column, value in values.items():
            if value:
                edit.set(table, line, column, value)


def plan(office: Office) -> None:
    steps.show_result(office, "plan", solve, _("Solve the week"))


def show_map(office: Office) -> None:
    steps.show_result(office, "map", solve, _("Solve the week"))


def reset(office: Office) -> None:
    parts = {
        "stops": (_("Deliveries and pick-ups"), (*STOP_SHEETS, "Schedule")),
        "distances": (_("Typed distances and travel times"), ()),
        "fleet": (_("Warehouses and vehicles"), ("Warehouses", "Vehicles")),
    }
    intro = _(
        "This removes the plan and the map, and empties what you tick below. Your own sheets and "
        "columns stay. Edit > Undo brings everything back."
    )
    entries = [Entry(name, parts[name][0], kind="check", value=name != "fleet") for name in parts]
    form = Form(office.title, intro, entries, {"ok": _("Reset")})
    office.ask(form)
    office.remove_results(*RESULTS)
    for name in (
        name for part, (_label, names) in parts.items() if form[part].value for name in names
    ):
        if table := steps.find_table(office, name):
            office.edit(table.grid).clear(table, table.lines)
            office.shown = office.shown or (table.grid.name, table.header.row + 1, 1)
    for name in MATRICES if form["distances"].value else ():
        steps.clear_matrix(office, name)
    office.marked = []
