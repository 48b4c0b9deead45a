"""The map commands: lead to a map, and settle doubtful addresses."""

from __future__ import annotations

from typing import TYPE_CHECKING

from atplanner.commands.common import map_source, steps
from atplanner.commands.context import consent
from atplanner.commands.context.context import Context, Unfinished
from atplanner.commands.context.forms import Entry, Form
from atplanner.core.diagnostics import Diagnostics
from atplanner.core.i18n import _
from atplanner.geo.addresses import columns
from atplanner.workbook.settings import read_settings
from atplanner.workbook.tables.table import Row

if TYPE_CHECKING:
    from atplanner.geo.geodata import Geodata

PLACES = {
    "Route settings": ("Warehouses", "Deliveries", "Pickups"),
    "Location settings": ("Sites", "Demand"),
}
_MATRICES = {"Route settings": "Distances", "Location settings": "Site distances"}


def _rows(context: Context, settings: str) -> list[Row]:
    tables = (steps.find_table(context, name) for name in PLACES[settings])
    return [row for table in tables if table for row in table.rows]


def _unplaced(row: Row) -> bool:
    is_blank = row["Latitude"] is None and row["Longitude"] is None
    return bool(row["Address"]) and not row.faults and (is_blank or columns.has_moved(row))


def offer(context: Context, settings: str) -> None:
    """Lead to the map if some addresses cannot be placed without one, and then start again."""
    from atplanner.workbook.matrix import read_matrix

    if read_settings(context.book, settings, Diagnostics())["Addresses from"] != "none":
        return
    typed = read_matrix(context.book, _MATRICES[settings], Diagnostics())
    waiting = [
        r for r in _rows(context, settings) if _unplaced(r) and not (typed and typed.uses(r.id))
    ]
    text = _("Some addresses have no coordinates yet ({count}).").format(count=len(waiting))
    if waiting and (
        values := map_source.ask(
            context, settings, text, _("Go on without"), _rows(context, settings)
        )
    ):
        steps.write_settings(context, settings, values)
        context.then = context.command
        raise Unfinished("")


def choose(context: Context) -> None:
    used = [name for name, tables in PLACES.items() if steps.has_table(context, tables[0])]
    used = used or ["Route settings"]
    values = map_source.ask(
        context, used[0], "", _("No map"), [r for name in used for r in _rows(context, name)]
    )
    for name in used:
        steps.write_settings(
            context, name, values or {"Addresses from": "none", "Distances from": "straight line"}
        )
    context.message = _("Done. It is used the next time that you solve.")


def addresses(context: Context) -> None:
    """Look up what is missing, and let the user choose wherever there is doubt."""
    from atplanner.geo.geodata import Geodata

    context.message = _("No address is in doubt.")
    for name in PLACES:
        offer(context, name)
        rows, settings = _rows(context, name), read_settings(context.book, name, Diagnostics())
        if settings["Addresses from"] == "none":
            continue
        geodata = Geodata(context.book, settings, context.options, Diagnostics())
        geodata.place(rows)
        unsure = [r for r in rows if r["Address"] and (r in geodata.lost or columns.is_doubtful(r))]
        for number, row in enumerate(unsure, 1):
            context.message, context.marked = "", []  # the next check marks what is left
            count = _("{number} of {count}").format(number=number, count=len(unsure))
            if _settle(context, geodata, row, f"{context.title} ({count})") == "stop":
                break
        context.write_filled(*dict.fromkeys(row.table for row in rows))


def _settle(context: Context, geodata: Geodata, row: Row, title: str) -> str:
    answer = geodata.find(row)
    matches = {f"{n}. {m.label} ({_(m.precision)})": m for n, m in enumerate(answer.matches, 1)}
    intro = f"{row.diagnostic('Address', row['Address']).message}\n\n{answer.doubt}"
    form = Form(title, intro, buttons={"skip": _("Skip"), "stop": _("Skip the rest")})
    if matches:
        explained, labels = _("If none is right, skip it and correct the address."), list(matches)
        form.entries = [
            Entry("Place", _("Place"), explained, "choice", labels[0], labels, wide=True)
        ]
        form.buttons = {"ok": _("Use this place"), **form.buttons}
    button = context.ask(form)
    if button == "ok":
        columns.record(
            row, matches[form["Place"].value], "", geodata.sources.name("Addresses from")
        )
    return button


def forget(context: Context) -> None:
    from atplanner.geo import memory

    intro = _(
        "This forgets which servers you agreed to, and the addresses and distances remembered on "
        "this computer. Your workbooks and map files stay."
    )
    context.ask(Form(context.title, intro, buttons={"ok": _("Forget")}))
    consent.forget()
    memory.forget()
