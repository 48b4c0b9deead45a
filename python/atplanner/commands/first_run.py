"""Ask what this charity does, and make only the sheets that it needs."""

from __future__ import annotations

from dataclasses import asdict, replace
from typing import Any

from atplanner.commands.common import steps
from atplanner.commands.context.context import Context
from atplanner.commands.context.forms import Entry, Form, entry_for
from atplanner.commands.loans.desk import set_up
from atplanner.commands.locate import services
from atplanner.commands.routes import week_date
from atplanner.core.i18n import N_, _
from atplanner.core.units import units, using
from atplanner.report.templates import unit_of
from atplanner.workbook.schema import Field, sheets

_WORK = {
    "routes": (N_("We deliver and collect by van"), N_("Plans the week's trips, and prints them.")),
    "loans": (
        N_("We want to note here who has borrowed what"),
        N_("Leave this if another program keeps your loans."),
    ),
    "stock": (N_("We want to know what to buy, and when"), N_("Watches the stock.")),
    "locate": (N_("We are choosing where to open sites"), N_("Compares buildings and areas.")),
}
_FIRST_SHEET = {"routes": "Deliveries", "loans": "Stock", "stock": "Stock", "locate": "Sites"}
_OWN_SHEET = {"routes": "Warehouses", "loans": "Loans", "stock": "Movements", "locate": "Sites"}
_HOURS = Field(
    N_("Hours a day"),
    N_("How long the van can be out on one day, with the time at each home."),
    "number",
    required=True,
    positive=True,
    most=24,
)
_ADDRESS = N_("Street, number and town of the place where the van is loaded.")
_CAPACITY = N_("How many wheelchairs fit in it? A larger thing counts as several: a bed as 4.")


def ask(context: Context) -> None:
    had = [module for module, sheet in _OWN_SHEET.items() if steps.has_table(context, sheet)]
    chosen = _ask_about_work(context, [module for module in _WORK if module not in had], not had)
    local = units() if had else replace(units(), asks_miles=units().miles)
    with using(local):
        _add_sheets(context, chosen)
    if not had:
        context.book.memory.tidy, context.book.memory.units = True, asdict(local)
    if chosen:
        steps.go_to(context, steps.ensure_table(context, _FIRST_SHEET[chosen[0]]))


def _add_sheets(context: Context, chosen: list[str]) -> None:
    if "routes" in chosen:
        _add_routes(context)
    if "loans" in chosen:
        set_up(context)
    if "stock" in chosen:
        steps.ensure_sheet(context, "Stock")
        steps.ensure_sheet(context, "Movements")
        steps.ensure_settings(context, "Stock settings")
    for name in ("Sites", "Demand") if "locate" in chosen else ():
        services.ensure_table(context, name)


def _ask_about_work(context: Context, modules: list[str], is_first: bool) -> list[str]:
    if not modules:
        context.message = _("This workbook already has the sheets for every kind of work.")
        return []
    intro = _(
        "What does your charity do? You get only the sheets for that, and can add more later."
    )
    entries = [
        Entry(module, _(label), _(explained), "check", is_first and module == "routes")
        for module, (label, explained) in _WORK.items()
        if module in modules
    ]
    form = Form(context.title, intro, entries)
    while context.ask(form) and not any(entry.value for entry in entries):
        form.error = _("Tick at least one.")
    return [entry.name for entry in entries if entry.value]


def _row(values: dict[str, Any], *names: str) -> dict[str, list[Any]]:
    return {name: [values[name]] for name in names if values[name] is not None}


def _add_routes(context: Context) -> None:
    warehouse, vehicle, settings = (
        sheets()[name] for name in ("Warehouses", "Vehicles", "Route settings")
    )
    optional = _("Leave it empty, unless you have no address.")
    address = replace(warehouse["Address"], help=_ADDRESS)
    fields = [address, warehouse["Latitude"], warehouse["Longitude"]]
    fields += [replace(vehicle["Capacity"], help=_CAPACITY, positive=True), _HOURS]
    fields += [replace(vehicle["Cost per km"], default=None), settings["Working days"]]
    fields.append(settings["Start time"])
    first = {"Capacity": 10, _HOURS.name: 4, "Working days": frozenset(range(5))}
    first["Start time"] = 9 * 60
    week, mondays = week_date.entry(context.today)
    intro = _("Where is your warehouse, and what van do you have? You can change all this later.")
    form = Form(context.title, intro, buttons={"ok": _("Make the sheets")})
    form.entries = [*(entry_for(f, first.get(f.name), unit=unit_of(f)) for f in fields), week]
    form["Address"].label, form["Address"].wide = _("Warehouse's address"), True
    form["Capacity"].label = _("Room in the van (wheelchairs)")
    for name in ("Latitude", "Longitude"):
        form[name].label = _("{field} (optional)").format(field=form[name].label)
        form[name].help = f"{optional} {form[name].help}"
    values = context.ask_for(form, fields, form.check_place)[1]
    context.book.memory.counts_wheelchairs = True
    place = _row(values, "Address", "Latitude", "Longitude")
    van = _row(values, "Capacity", "Cost per km")
    van["Time limit (min)"] = [round(60 * values[_HOURS.name])]
    days = {"Working days": values["Working days"] or 5, "Week starting": mondays[week.value]}
    days["Start time"] = (
        first["Start time"] if values["Start time"] is None else values["Start time"]
    )
    # Whoever gives the warehouse's coordinates will want those columns for the stops too.
    stops: dict[str, Any] = {name: [] for name in place if name != "Address"}
    if steps.has_table(context, "Vehicles"):
        context.remarks.append(_("There already is a sheet Vehicles, so the van was not added."))
    for name, data in (("Warehouses", place), ("Vehicles", van)):
        steps.ensure_sheet(context, name, steps.FIRST_ROWS[name] | data)
    for name in ("Deliveries", "Pickups"):
        steps.ensure_sheet(context, name, stops)
    stated = steps.ensure_settings(
        context, "Route settings", steps.FIRST_ROWS["Route settings"] | days
    )[0]
    if stated.grid and stated.grid.name in context.existing:
        steps.write_settings(context, "Route settings", days)
