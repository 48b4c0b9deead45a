"""The dialogs that choose where addresses and roads come from."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from atplanner.commands.context.context import Context
from atplanner.commands.context.forms import Entry, Form, entry_for
from atplanner.core import formatting
from atplanner.core.diagnostics import Diagnostics, MapError
from atplanner.core.i18n import _
from atplanner.workbook.schema import sheets
from atplanner.workbook.settings import read_settings
from atplanner.workbook.tables.table import Row


def ask(
    context: Context, settings: str, reason: str, refusal: str, rows: Sequence[Row]
) -> dict[str, Any]:
    """Return the settings to write, or none if the user wants no map."""
    intro = _(
        "With a map of your area, AT Planner finds addresses and measures real roads. The map is "
        "kept on this computer, so nobody's address leaves it."
    )
    buttons = {
        "download": _("Download a map…"),
        "file": _("I have a map file…"),
        "server": _("Use a server…"),
        "none": refusal,
    }
    button = context.ask(Form(_("Map"), f"{reason} {intro}".strip(), buttons=buttons))
    if button == "server":
        return _ask_servers(context, settings)
    if button == "none":
        return {}
    path = _download(context, rows) if button == "download" else _ask_file(context)
    return {"Map file": str(path), "Addresses from": "map file", "Distances from": "map file"}


def _ask_file(context: Context) -> Path:
    entry = Entry("Map file", _("Map file"), _(sheets()["Route settings"]["Map file"].help), "file")
    form = Form(_("Map"), "", [entry])
    while context.ask(form):
        path = Path(entry.value.strip().strip('"'))
        if path.is_file() and path.suffix == ".pbf":
            break
        form.complain(entry.name, entry.help)
    return path


def _download(context: Context, rows: Sequence[Row]) -> Path:
    from atplanner.geo.places import points_of
    from atplanner.geo.providers.downloads import download
    from atplanner.geo.providers.extracts import PROVIDERS, Extract, find_extracts

    places = points_of([row for row in rows if None not in (row["Latitude"], row["Longitude"])])
    intro = _("Only names of towns are sent, never an address.")
    if len(places):
        intro += " " + _(
            "Leave the name empty to look for a map of the places that you have typed."
        )
    region = Entry(
        "Region",
        _("City or region"),
        _("Such as Tarragona or Cataluña. The smallest map that holds it is offered first."),
        wide=True,
    )
    explained = _("Where maps come from: addresses with {name} in them, or lists like Geofabrik's.")
    providers = Entry("Providers", _("Providers"), explained, value=" ".join(PROVIDERS))
    form = Form(
        _("Download a map"),
        intro,
        [region, providers],
        {"ok": _("Search")},
    )
    found: list[Extract] = []
    while not found:
        context.ask(form)
        try:
            if (name := region.value.strip()[:100]) or len(places):
                found = find_extracts(name, providers.value.split(), context.options, places)
            form.complain(
                "Region",
                _("No map was found. Try the nearest large city, the region or the country."),
            )
        except MapError as error:
            form.error = str(error)
    sizes = (formatting.number(e.size / 1e6, 1) if e.size else "?" for e in found)
    labels = [
        f"{', '.join(filter(None, [e.name, e.country]))}: {size} MB ({e.url.split('/')[2]})"
        for e, size in zip(found, sizes, strict=True)
    ]
    credit = _("Map data © OpenStreetMap contributors.") + " " + _("Towns: GeoNames (CC BY).")
    entry = Entry("Map", _("Map"), credit, "choice", labels[0], labels, wide=True)
    intro = _("Choose the smallest map that holds all your places.")
    context.ask(Form(_("Download a map"), intro, [entry], {"ok": _("Download")}))
    return download(found[labels.index(entry.value)], context.options)


def _ask_servers(context: Context, name: str) -> dict[str, Any]:
    from atplanner.geo.web import is_web_address

    settings = read_settings(context.book, name, Diagnostics())
    fields = [field for field in settings.sheet.fields if field.group == "server"]
    intro = _("Give one server or both. You are asked again before anything is sent.")
    form = Form(
        _("Use a server"), intro, [entry_for(field, settings[field.name]) for field in fields]
    )
    form.entries[0].wide = True

    def check(values: dict[str, Any]) -> None:
        urls = {key: values[key] for key in ("Address server", "Distance server")}
        for key, url in urls.items():
            if (url and not is_web_address(url)) or not any(urls.values()):
                form.complain(key, _("Type the server's address, beginning with https://"))

    values = context.ask_for(form, fields, check)[1]
    sources = {
        "Addresses from": values["Address server"],
        "Distances from": values["Distance server"],
    }
    return values | {setting: "server" for setting, url in sources.items() if url}
