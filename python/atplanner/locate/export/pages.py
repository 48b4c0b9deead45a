"""The sheets of a site plan and of its map."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace

from atplanner.core import formatting
from atplanner.core.i18n import _
from atplanner.geo.drawing import SIZE_MM
from atplanner.locate.export.map import site_map
from atplanner.locate.results.outcome import LocateOutcome
from atplanner.report.outcome import add_warnings
from atplanner.report.page import Page, result_page
from atplanner.report.tables import Column, ResultTable, Value

WIDTHS = (16, 52, 29, 21, 21, 23, 27, 27, 29)
KEEPSAKE_COLUMN = len(WIDTHS) + 1
"""Hidden: names and values that “Keep this result” copies."""


def spanning(columns: Sequence[Column], *spans: int) -> list[Column]:
    return [replace(column, span=span) for column, span in zip(columns, spans, strict=True)]


def fit_costs(page: Page, columns: Iterable[int], costs: Iterable[float]) -> None:
    """Calc shows ### for a number that is wider than its column."""
    longest = f"{max(costs):,.2f}"
    for column in columns:
        page.widen(column, longest)


def plan_page(outcome: LocateOutcome) -> Page:
    page = result_page(_("Site plan"), "sites", WIDTHS, _("Where to open sites"))
    fit_costs(page, (6, 7, 8), [outcome.siting.cost])
    page.line(outcome.verdict(), "Good" if outcome.siting.optimal else "Notice")
    page.line(outcome.aim_line())
    for (columns, values), spans in (
        (outcome.costs(), (2, 3, 2, 2)),
        (outcome.fairness(), (2, 2, 2, 2, 1)),
    ):
        page.gap(1.5)
        page.figures(spanning(columns, *spans), values)
    page.line(f"{outcome.given.source()} {_('The map is on the next sheet.')}", "Note")
    add_warnings(page, outcome.warnings)
    page.heading(_("Open sites"))
    sites, (fixed, access, supply) = outcome.sites(), outcome.siting.costs
    total: list[Value] = [
        None,
        _("Total"),
        *[None] * 4,
        fixed,
        access + supply,
        outcome.siting.cost,
    ]
    page.table(ResultTable(sites.columns, [*sites.rows, total]), total=True)
    page.heading(_("Where each area goes"))
    page.table(outcome.assignments())
    add_keepsake(page, outcome)
    return page


def add_keepsake(page: Page, outcome: LocateOutcome) -> None:
    for row, (name, value) in enumerate(_keepsake(outcome).items()):
        page.put(row, KEEPSAKE_COLUMN, name)
        page.put(row, KEEPSAKE_COLUMN + 1, value)


def _keepsake(outcome: LocateOutcome) -> dict[str, Value]:
    names = ("Cost", "Fixed cost", "Access cost", "Supply cost")
    shares = (
        f"{formatting.number(km)} km: {formatting.fixed(100 * share, 1)} %"
        for km, share in outcome.shares
    )
    return dict(zip(names, outcome.costs()[1], strict=True)) | {
        "Mean distance (km)": outcome.mean_km,
        "Greatest distance (km)": outcome.greatest_km,
        "Share within reach": "; ".join(shares),
        "Proven best": "yes" if outcome.siting.optimal else "no",
        "Open sites": ", ".join(outcome.open_ids),
    }


def map_page(outcome: LocateOutcome) -> Page:
    page = result_page(_("Site map"), "site map", (SIZE_MM[0] + 2,), _("Where to open sites"))
    add_map(page, outcome)
    return page


def add_map(page: Page, outcome: LocateOutcome, closing: Sequence[int] = ()) -> None:
    if picture := site_map(outcome, tuple(closing)):
        page.picture(picture, SIZE_MM, _("Map of the open sites and their areas"))
        page.line(f"{outcome.aim_line()} {outcome.given.source()}", "Note")
    else:
        page.line(_("There is no map, because no place has coordinates."), "Notice")
