"""The services of a study: the columns of Demand that ask for them, and those that offer them."""

from __future__ import annotations

import numpy as np

from atplanner.core.diagnostics import Diagnostics
from atplanner.core.i18n import _
from atplanner.solving.arrays import Flags, Floats
from atplanner.workbook.grid import shown
from atplanner.workbook.names import did_you_mean, squash
from atplanner.workbook.parsing.spellings import choice_in, is_total
from atplanner.workbook.tables.table import Row, Table, diagnostic_at

_ALL = ("all", "allservices", "overall", "combined", "todo", "todos", "tot", "tots", "global")


def read_demand(areas: Table, diagnostics: Diagnostics) -> tuple[list[str], Floats]:
    services = [*([""] if areas.header.has("Demand") else []), *areas.services("Demand")]
    columns = [areas.values[f"Demand: {service}".removesuffix(": ")] for service in services]
    demand = np.nan_to_num(np.array(columns, float).reshape(len(services), len(areas.lines)).T)
    if not services:
        text = _("The column “{column}” is missing. Add it to this row.")
        diagnostics.errors.append(areas.about(text.format(column=_("Demand")), "Demand"))
    elif not demand.any() and not areas.faults:
        diagnostics.errors.append(areas.below(_("Type at least one area with a demand above 0.")))
    kept = [
        at for at in range(len(services)) if not _is_sum(areas, services, demand, at, diagnostics)
    ]
    return [services[at] for at in kept], demand[:, kept]


def _is_sum(
    areas: Table, services: list[str], demand: Floats, at: int, diagnostics: Diagnostics
) -> bool:
    """A column is left out if its title says that it is a total, or if it has none and adds up."""

    def is_called_so(service: str) -> bool:
        return squash(service) in _ALL or any(map(is_total, service.split()))

    parts = [n for n, service in enumerate(services) if n != at and not is_called_so(service)]
    if not parts:
        return False
    service, column = services[at], f"Demand: {services[at]}".removesuffix(": ")
    adds_up = (
        len(parts) > 1 and demand.any() and np.allclose(demand[:, parts].sum(1), demand[:, at])
    )
    is_sum = is_called_so(service) or bool(adds_up and not service)
    if is_sum:
        text = _("The column “{column}” is a total of the others, so it was left out.")
        title = shown(areas.grid.cell(areas.header.row, areas.header.sources(column)[0]))
        diagnostics.warnings.append(areas.about(text.format(column=title), column))
    elif not service or (adds_up and len(demand) > 1):
        text = _("This column counts as a service of its own. If it is a total, rename it.")
        diagnostics.warnings.append(areas.about(text, column))
    return is_sum


def read_offers(
    sites: Table, rows: list[Row], services: list[str], diagnostics: Diagnostics
) -> Flags:
    offers = np.ones((len(rows), len(services)), dtype=bool)
    known = {squash(service): at for at, service in enumerate(services)}
    for service in sites.services("Offers"):
        column = f"Offers: {service}"
        if squash(service) in known:
            offers[:, known[squash(service)]] = [row[column] != "no" for row in rows]
        else:
            text = _("No area asks for “{service}”, so this column was not used.")
            text = text.format(service=service) + did_you_mean(service, services)
            diagnostics.warnings.append(sites.about(text, column))
    _warn_of_unread(sites, services, diagnostics)
    return offers


def _warn_of_unread(sites: Table, services: list[str], diagnostics: Diagnostics) -> None:
    """A column of yes and no that is called after a service."""
    header, stated = sites.header, set(map(squash, sites.services("Offers")))
    for at in (at for at in header.strangers if at not in header.read):
        title = shown(sites.grid.cell(header.row, at))
        cells = [text[:40] for text in map(shown, sites.grid.column(at, sites.lines)) if text]
        named = (s for s in services if s and squash(s).removesuffix("s") in squash(title))
        service = next((name for name in named if squash(name) not in stated), None)
        if service and cells and all(choice_in(cell, ("yes", "no")) for cell in cells):
            text = _("The column “{found}” was not read. If it is meant, rename it to “{column}”.")
            text = text.format(found=title, column=f"{_('Offers')}: {service}")
            diagnostics.warnings.append(
                diagnostic_at("Sites", sites.grid, header.row, at, f"Offers: {service}", text)
            )
