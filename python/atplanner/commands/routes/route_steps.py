"""The route module's commands."""

from __future__ import annotations

import contextlib
from dataclasses import replace

from atplanner.commands.common import loan_links, steps
from atplanner.commands.common.ledger import Ledger
from atplanner.commands.context.context import Context
from atplanner.commands.context.forms import Entry, Form
from atplanner.commands.routes import loading, stop_form
from atplanner.core.diagnostics import Diagnostics, InputError
from atplanner.core.i18n import _
from atplanner.records import closing
from atplanner.records.identity import MATRICES

RESULTS = ("week", "plan", "map", "distances", "changes", "calls", "alternatives")


def settings(context: Context) -> None:
    steps.ask_settings(context, "Route settings", steps.settings_form(context, "Route settings"))


def warehouses(context: Context) -> None:
    _go_to(context, "Warehouses")


def pickups(context: Context) -> None:
    _go_to(context, "Pickups")


def deliveries(context: Context) -> None:
    _go_to(context, "Deliveries")


def vehicles(context: Context) -> None:
    _go_to(context, "Vehicles")


def _go_to(context: Context, name: str) -> None:
    table = loading.ensure_table(context, name)
    with contextlib.suppress(InputError):  # the user may be coming here to mend it
        Ledger(context, strict=False)
        loan_links.follow(context)
    steps.go_to(context, table)
    # Most come to correct their one van or warehouse, and would else make a second.
    if len(table.rows) == 1 and (
        column := {"Warehouses": "Address", "Vehicles": "Capacity"}.get(name)
    ):
        context.show(table.grid.name, table.lines[0], table.rows[0].column(column) or 0)


def add_stop(context: Context) -> None:
    stop_form.add(context)


def distances(context: Context) -> None:
    from atplanner.commands.routes.publishing import watching

    diagnostics = Diagnostics()
    given = loading.read_week(context, diagnostics)
    ids, name = [row.id for row in given.places], _("Distances in use")
    page = steps.distances_page(context, "Distances", name, ids, ids, given.week.km, given.source())
    steps.publish(context, [page], watching(context, given))
    context.problems = diagnostics.warnings


def solve(context: Context) -> None:
    from atplanner.commands.routes.publishing import publish
    from atplanner.routes import planning

    diagnostics = Diagnostics()
    publish(
        context,
        planning.solve(
            loading.read_week(context, diagnostics), loading.reporting(context), diagnostics
        ),
    )


def search_longer(context: Context) -> None:
    """Go on from the plan in hand, for twice the search time, whether or not it stalls."""
    from atplanner.commands.routes.publishing import publish
    from atplanner.routes import planning

    diagnostics = Diagnostics()
    given = loading.read_week(context, diagnostics)
    seconds = 2 * given.sheets.settings["Search time (s)"]
    options = replace(
        loading.reporting(context), seconds=seconds, ends_on_stall=False, goes_on=True
    )
    outcome = planning.solve(given, options, diagnostics)
    before, after = given.records.schedule, outcome.booked(given.records).schedule
    publish(context, outcome)
    if {i: one.slot for i, one in before.items()} == {i: one.slot for i, one in after.items()}:
        context.remarks.append(_("The longer search found no better plan."))


def glance(context: Context) -> None:
    if "plan" in context.results and "week" not in context.results:  # planned in format 1
        context.then = "week.check_plan"
    else:
        steps.show_result(context, "week", solve, _("Solve the week"))


def plan(context: Context) -> None:
    steps.show_result(context, "plan", solve, _("Solve the week"))


def show_map(context: Context) -> None:
    steps.show_result(context, "map", solve, _("Solve the week"))


def reset(context: Context) -> None:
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
    form = Form(context.title, intro, entries, {"ok": _("Reset")})
    context.ask(form)
    context.remove_results(*RESULTS)
    for name in MATRICES if form["distances"].value else ():
        steps.clear_matrix(context, name)
    emptied = []
    if form["stops"].value:
        ledger = Ledger(context, strict=False)
        before, emptied = ledger.records, ledger.stop_tables
        ledger.commit(
            closing.reset(before, context.today), erased=[*before.stops, *before.schedule]
        )
    for name in ("Warehouses", "Vehicles") if form["fleet"].value else ():
        if table := steps.find_table(context, name):
            context.book.memory.note_ids(row.id for row in table.rows)
            context.edit(table.grid).clear(table, table.lines)
            emptied.append(table)
    if emptied:
        context.show(emptied[0].grid.name, emptied[0].header.row + 1, 1)
    context.marked = []
