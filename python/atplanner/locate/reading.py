"""From the location sheets to a study that the solvers can answer."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from atplanner.core import formatting
from atplanner.core.diagnostics import Diagnostics, InputError
from atplanner.core.i18n import _
from atplanner.core.options import Options
from atplanner.geo.geodata import Geodata
from atplanner.geo.roads.travel import VAN
from atplanner.geo.typed_legs import doubt_km
from atplanner.locate.model.problem import Study
from atplanner.locate.services import read_demand, read_offers
from atplanner.solving.arrays import Floats
from atplanner.workbook.grid import Book
from atplanner.workbook.matrix import read_matrix
from atplanner.workbook.settings import Settings, read_settings
from atplanner.workbook.tables.reader import read_table
from atplanner.workbook.tables.table import Row, Table, reject_repeats


@dataclass(frozen=True)
class LocateInput:
    settings: Settings
    tables: tuple[Table, Table]
    sites: list[Row]
    """In the study's order."""
    services: list[str]
    study: Study
    geodata: Geodata
    typed: tuple[int, int]
    """How many distances were typed, and how many computed."""

    @property
    def areas(self) -> list[Row]:
        return self.tables[1].rows

    def source(self) -> str:
        return self.geodata.source(*self.typed)


def label(row: Row) -> str:
    return f"{row.id} {row['Name']}".strip()


def read_study(book: Book, options: Options, diagnostics: Diagnostics) -> LocateInput:
    settings = read_settings(book, "Location settings", diagnostics)
    sites, areas = (read_table(book, name, diagnostics) for name in ("Sites", "Demand"))
    if sites is None or areas is None:
        raise InputError(
            *diagnostics.errors, *(f for t in (sites, areas) if t for f in t.all_faults())
        )
    for table in (sites, areas):
        reject_repeats(table)
    points, hubs = _levels(sites, settings, diagnostics)
    services, demand = read_demand(areas, diagnostics)
    rows = [*points, *hubs]
    offers = read_offers(sites, rows, services, diagnostics)

    geodata = Geodata(book, settings, options, diagnostics)
    geodata.place([*rows, *areas.rows])
    km, typed = _distances(geodata, "Site distances", points, areas.rows, settings["People travel"])
    supply_km, typed_supply = _distances(geodata, "Supply distances", hubs, points, VAN)
    diagnostics.errors += [fault for row in (*rows, *areas.rows) for fault in row.faults]
    diagnostics.stop_on_errors()

    maximum = settings["Maximum distance (km)"]
    study = Study(
        km=km,
        supply_km=supply_km,
        demand=demand,
        fixed_cost=np.array([row["Fixed cost"] for row in rows], float),
        capacity=np.array([math.inf if r["Capacity"] is None else r["Capacity"] for r in rows]),
        offers=offers,
        must_open=np.array([row["Status"] == "open" for row in rows]),
        may_open=np.array([row["Status"] != "closed" for row in rows]),
        counts=(settings["Sites to open"], settings["Warehouses to open"] if hubs else None),
        one_site=settings["Assignment"] == "one site",
        cost_per_km=settings["Cost per km"],
        supply_factor=settings["Supply factor"],
        maximum_km=math.inf if maximum is None else maximum,
        aim=options.aim or settings["Aim"],
        coverage_km=settings["Coverage distance (km)"],
    )
    counts = typed + typed_supply, km.size + supply_km.size - typed - typed_supply
    return LocateInput(settings, (sites, areas), rows, services, study, geodata, counts)


def _levels(
    sites: Table, settings: Settings, diagnostics: Diagnostics
) -> tuple[list[Row], list[Row]]:
    hubs = [row for row in sites.rows if row["Level"] == "warehouse"]
    points = [row for row in sites.rows if row["Level"] != "warehouse"]
    if not points:
        diagnostics.errors.append(sites.below(_("Type at least one service point.")))
    if settings["Levels"] == 2 and not hubs:
        advice = _("No site has the level warehouse. Add one, or choose 1 level.")
        diagnostics.errors.append(settings.quote("Levels", advice))
    if settings["Levels"] == 1 and hubs:
        text = _("Warehouses are left out, because the settings ask for one level: {ids}.")
        text = text.format(ids=formatting.some(row.id for row in hubs))
        diagnostics.warnings.append(hubs[0].diagnostic(None, text))
        return points, []
    return points, hubs


def _distances(
    geodata: Geodata, name: str, down: Sequence[Row], across: Sequence[Row], by: str
) -> tuple[Floats, int]:
    """Return the km, and how many were typed. Reject the rows whose km cannot be had."""
    km = np.full((len(down), len(across)), np.nan)
    if km.size and (matrix := read_matrix(geodata.book, name, geodata.diagnostics)):
        km = matrix.values([r.id for r in down], [r.id for r in across], geodata.diagnostics)
        geodata.diagnostics.warnings += doubt_km(matrix, km, down, across)
    typed = ~np.isnan(km)
    if not typed.all():
        km = np.where(typed, km, geodata.legs(down, across, by).km)
    sound = np.outer([not row.faults for row in down], [not row.faults for row in across])
    missing = np.isnan(km) & sound.astype(bool)
    for rows, others, gaps, given in (
        (down, across, missing, typed),
        (across, down, missing.T, typed.T),
    ):
        for at in np.flatnonzero(gaps.any(axis=1)).tolist():
            if geodata.is_unplaced(rows[at]):
                other = others[int(gaps[at].argmax())] if given[at].any() else None
                rows[at].reject(geodata.why_unplaced(rows[at], other))
    return km, int(typed.sum())
