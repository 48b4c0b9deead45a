"""The map of the open sites and the areas that they serve."""

from __future__ import annotations

import numpy as np

from atplanner.core.i18n import _
from atplanner.geo.drawing import LAND, SIZE_MM, MapDrawing
from atplanner.geo.places import points_of
from atplanner.locate.reading import label
from atplanner.locate.results.outcome import LocateOutcome
from atplanner.report.styles import INK, MUTED, RED, SERIES, lighter

MOST_NAMED = 16


def site_map(outcome: LocateOutcome, closing: tuple[int, ...] = ()) -> bytes | None:
    """Return a PNG, or None if no place has coordinates. `closing` are sites to cross out."""
    given, study, siting = outcome.given, outcome.study, outcome.siting
    places = points_of([*given.sites, *given.areas])
    known = ~np.isnan(places).any(axis=1)
    if not known.any():
        return None
    drawing = MapDrawing(places[known], SIZE_MM, legend_mm=72)
    drawing.add_backdrop(given.geodata.backdrop(places[known]))
    at, first = drawing.project(places), len(given.sites)
    colour = {site: SERIES[n % len(SERIES)] for n, site in enumerate(outcome.opened)}
    for site in (s for s in range(first) if known[s] and not siting.open[s]):
        drawing.mark(at[site], "square", 1.3, LAND, MUTED)
    for site, area in dict.fromkeys(
        zip(siting.site.tolist(), (first + study.area).tolist(), strict=True)
    ):
        if known[site] and known[area]:
            drawing.line(at[[site, area]], lighter(colour[site]), 0.3)
    for hub, site in dict.fromkeys(
        zip(siting.warehouse.tolist(), siting.site.tolist(), strict=True)
    ):
        if hub >= 0 and known[hub] and known[site]:
            drawing.line(at[[hub, site]], INK, 0.45)
            drawing.arrow(at[[hub, site]], INK, 2.6)
    demand = study.demand.sum(axis=1)
    widths = np.sqrt(demand / demand.max()) * min(3.6, 40 / np.sqrt(len(demand)))
    main_site = {study.area[need]: siting.site[need] for need in np.argsort(study.amount)}
    for area in sorted((a for a in main_site if known[first + a]), key=lambda a: -demand[a]):
        drawing.mark(
            at[first + area],
            "circle",
            max(widths[area], 0.5),
            lighter(colour[main_site[area]]),
            colour[main_site[area]],
        )
    shown = [site for site in (*outcome.opened, *closing) if known[site]]
    size = 4.2 if len(shown) <= 40 else 2.2
    at[shown] = drawing.spread(at[shown], 1.2 * size)
    for site in shown:
        if site in closing:
            drawing.mark(at[site], "cross", size, RED)
        elif site < study.points:
            drawing.mark(at[site], "square", size, colour[site], INK)
        else:
            drawing.mark(at[site], "triangle", 1.35 * size, INK)
    if len(shown) <= 40:
        drawing.label(at[shown], [given.sites[site].id for site in shown], 9, at[known])
    _explain(drawing, outcome, colour, bool(closing))
    return drawing.png()


def _explain(
    drawing: MapDrawing, outcome: LocateOutcome, colour: dict[int, str], closing: bool
) -> None:
    drawing.explain(_("Service point"), "square", MUTED, INK)
    drawing.explain(_("Area, sized by demand"), "circle", lighter(MUTED), MUTED)
    if outcome.study.two_levels:
        drawing.explain(_("Warehouse"), "triangle", INK)
        drawing.explain(_("Supply"), "line", INK)
    drawing.explain(_("Site not chosen"), "square", LAND, MUTED)
    if closing:
        drawing.explain(_("Closes"), "cross", RED)
    drawing.explain("")
    for site in outcome.opened if len(outcome.opened) <= MOST_NAMED else ():
        look = ("square", colour[site]) if site < outcome.study.points else ("triangle", INK)
        drawing.explain(label(outcome.given.sites[site]), *look)
