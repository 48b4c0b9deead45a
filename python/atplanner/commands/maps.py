"""Choose where addresses and roads come from, and settle doubtful addresses."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Any

from atplanner import words
from atplanner.commands import consent, steps
from atplanner.commands.forms import Entry, Form, entry_for
from atplanner.commands.office import Office, Unfinished
from atplanner.geo.addresses import columns
from atplanner.i18n import _
from atplanner.problems import Findings, MapError
from atplanner.workbook.schema import sheets
from atplanner.workbook.settings import read_settings
from atplanner.workbook.table import Row

if TYPE_CHECKING:
    from atplanner.geo.atlas import Atlas

PLACES = {
    "Route settings": ("Warehouses", "Deliveries", "Pickups"),
    "Location settings": ("Sites", "Demand"),
}
_MATRICES = {"Route settings": "Distances", "Location settings": "Site distances"}


def _rows(office: Office, settings: str) -> list[Row]:
    tables = (steps.find_table(office, name) for name in PLACES[settings])
    return [row for table in tables if table for row in table.rows]


def _unplaced(row: Row) -> bool:
    is_blank = row["Latitude"] is None and row["Longitude"] is None
    return bool(row["Address"]) and not row.faults and (is_blank or columns.has_moved(row))


def offer(office: Office, settings: str) -> None:
    """Lead to the map if some addresses cannot be placed without one, and then start again."""
    from atplanner.workbook.matrix import read_matrix

    if read_settings(office.book, settings, Findings())["Addresses from"] != "none":
        return
    typed = read_matrix(office.book, _MATRICES[settings], Findings())
    waiting = [
        r for r in _rows(office, settings) if _unplaced(r) and not (typed and typed.uses(r.id))
    ]
    text = _("Some addresses have no coordinates yet ({count}).").format(count=len(waiting))
    if waiting and (values := _ask_source(office, settings, text, _("Not now"))):
        steps.write_settings(office, settings, values)
        office.then = office.command
        raise Unfinished("")


def choose(office: Office) -> None:
    used = [name for name, tables in PLACES.items() if steps.has_table(office, tables[0])] or list(
        PLACES
    )[:1]
    values = _ask_source(office, used[0], "", _("No map"))
    for name in used:
        steps.write_settings(
            office, name, values or {"Addresses from": "none", "Distances from": "straight line"}
        )
    office.message = _("Done. It is used the next time that you solve.")


def _ask_source(office: Office, settings: str, reason: str, refusal: str) -> dict[str, Any]:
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
    button = office.ask(Form(_("Map"), f"{reason} {intro}".strip(), buttons=buttons))
    if button == "server":
        return _ask_servers(office, settings)
    if button == "none":
        return {}
    path = _download(office) if button == "download" else _ask_file(office)
    return {"Map file": str(path), "Addresses from": "map file", "Distances from": "map file"}


def _ask_file(office: Office) -> Path:
    entry = Entry("Map file", _("Map file"), _(sheets()["Route settings"]["Map file"].help), "file")
    form = Form(_("Map"), "", [entry])
    while office.ask(form):
        path = Path(entry.value.strip().strip('"'))
        if path.is_file() and path.suffix == ".pbf":
            break
        form.complain(entry.name, entry.help)
    return path


def _download(office: Office) -> Path:
    from atplanner.geo.downloads import PROVIDERS, Extract, download, find_extracts

    region = Entry(
        "Region",
        _("City or region"),
        _("Such as Barcelona or Cataluña. A city's map is smaller and quicker."),
        wide=True,
    )
    explained = _("Where maps come from: addresses with {name} in them, or lists like Geofabrik's.")
    providers = Entry("Providers", _("Providers"), explained, value=" ".join(PROVIDERS))
    form = Form(
        _("Download a map"),
        _("Only the name that you type here is sent."),
        [region, providers],
        {"ok": _("Search")},
    )
    found: list[Extract] = []
    while not found:
        office.ask(form)
        try:
            found = (
                find_extracts(region.value.strip(), providers.value.split(), office.options)
                if region.value.strip()
                else []
            )
            form.complain(
                "Region",
                _("No map has that name. Try the nearest large city, the region or the country."),
            )
        except MapError as error:
            form.error = str(error)
    labels = [
        f"{e.name}: {words.number(e.size / 1e6, 1) if e.size else '?'} MB ({e.url.split('/')[2]})"
        for e in found
    ]
    entry = Entry(
        "Map",
        _("Map"),
        _("Map data © OpenStreetMap contributors."),
        "choice",
        labels[0],
        labels,
        wide=True,
    )
    office.ask(
        Form(
            _("Download a map"),
            _("Choose the smallest map that holds all your places."),
            [entry],
            {"ok": _("Download")},
        )
    )
    return download(found[labels.index(entry.value)], office.options)


def _ask_servers(office: Office, name: str) -> dict[str, Any]:
    from atplanner.geo.web import is_web_address

    settings = read_settings(office.book, name, Findings())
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

    values = office.ask_for(form, fields, check)[1]
    sources = {
        "Addresses from": values["Address server"],
        "Distances from": values["Distance server"],
    }
    return values | {setting: "server" for setting, url in sources.items() if url}


def addresses(office: Office) -> None:
    """Look up what is missing, and let the user choose wherever there is doubt."""
    from atplanner.geo.atlas import Atlas

    office.message = _("No address is in doubt.")
    for name in PLACES:
        offer(office, name)
        rows, settings = _rows(office, name), read_settings(office.book, name, Findings())
        if settings["Addresses from"] == "none":
            continue
        atlas = Atlas(office.book, settings, office.options, Findings())
        atlas.place(rows)
        for row in (row for row in rows if row["Address"]):
            if row in atlas.lost or (row["To check"] and columns.is_ours(row)):
                office.message = ""
                if _settle(office, atlas, row) == "stop":
                    break
        office.write_filled(*dict.fromkeys(row.table for row in rows))


def _settle(office: Office, atlas: Atlas, row: Row) -> str:
    answer = atlas.sources.finder.find(row["Address"])
    matches = {f"{n}. {m.label} ({_(m.precision)})": m for n, m in enumerate(answer.matches, 1)}
    intro = f"{row.problem('Address', row['Address']).message}\n\n{answer.doubt}"
    form = Form(office.title, intro, buttons={"skip": _("Skip"), "stop": _("Finish")})
    if matches:
        explained, labels = _("If none is right, skip it and correct the address."), list(matches)
        form.entries = [
            Entry("Place", _("Place"), explained, "choice", labels[0], labels, wide=True)
        ]
        form.buttons = {"ok": _("Use this place"), **form.buttons}
    button = office.ask(form)
    if button == "ok":
        columns.record(row, matches[form["Place"].value], "", atlas.sources.name("Addresses from"))
    return button


def forget(office: Office) -> None:
    from atplanner.geo import memory

    intro = _(
        "This forgets which servers you agreed to, and the addresses and distances remembered on "
        "this computer. Your workbooks and map files stay."
    )
    office.ask(Form(office.title, intro, buttons={"ok": _("Forget")}))
    consent.forget()
    memory.forget()
