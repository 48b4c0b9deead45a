"""Why a study has no answer, with names and numbers."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from atplanner.core import formatting
from atplanner.core.diagnostics import Diagnostic
from atplanner.core.i18n import _
from atplanner.locate.model.problem import COST, SLACK, Impossible, Study
from atplanner.locate.reading import LocateInput, label
from atplanner.locate.results.distances import rounded_up
from atplanner.locate.solvers.auto import choose_sites
from atplanner.solving.budget import Budget

COUNTS = ("Sites to open", "Warehouses to open")
MOST_AREAS_NAMED = 100


def plain_obstacles(given: LocateInput, study: Study) -> list[Diagnostic]:
    """Return what can be seen without solving. Each kind would only repeat the ones before it."""
    for kind in (_counts, _services, _reach, _capacities):
        if problems := list(kind(given, study)):
            return problems
    return []


def _level_name(number: int) -> str:
    return _("warehouses") if number else _("service points")


def _counts(given: LocateInput, study: Study) -> Iterator[Diagnostic]:
    for number, (level, count) in enumerate(study.levels):
        forced = [
            row.id
            for row, must in zip(given.sites[level], study.must_open[level], strict=True)
            if must
        ]
        free = int(study.may_open[level].sum())
        figures = {"sites": _level_name(number), "count": count, "free": free}
        if not free:
            text = _("All {sites} have the status closed. Set at least one to free.")
            yield given.tables[0].about(text.format(**figures), "Status")
        elif count and count < len(forced):
            text = _(
                "{forced} {sites} have the status open ({ids}), but only {count} may open. Raise "
                "the number, or set some to free."
            )
            text = text.format(forced=len(forced), ids=formatting.some(forced), **figures)
            yield given.settings.diagnostic(COUNTS[number], text)
        elif count and count > free:
            text = _(
                "{count} {sites} are to open, but there are only {free} that are not closed. "
                "Lower the number, or add sites."
            )
            yield given.settings.diagnostic(COUNTS[number], text.format(**figures))


def _services(given: LocateInput, study: Study) -> Iterator[Diagnostic]:
    for number, (level, _count) in enumerate(study.levels):
        offered = (study.offers & study.may_open[:, None])[level].any(axis=0)
        for service in np.flatnonzero(~offered & study.demand.any(axis=0)):
            text = _("None of the {sites} that may open offers “{service}”. Let one offer it.")
            name = given.services[service]
            text = text.format(sites=_level_name(number), service=name)
            yield given.tables[0].about(text, f"Offers: {name}")


def _reach(given: LocateInput, study: Study) -> Iterator[Diagnostic]:
    unlimited = np.isfinite(study.by_group(replace(study, maximum_km=math.inf).access_km))
    lost = np.flatnonzero(~np.isfinite(study.by_group(study.access_km)).any(axis=0))
    needs = {study.area[need]: need for need in np.searchsorted(study.group, lost)}
    for area, need in list(needs.items())[:MOST_AREAS_NAMED]:
        km = np.where(unlimited[:, study.group[need]], study.km[:, area], np.inf)
        row = given.areas[area]
        if math.isfinite(km.min()):
            text = _(
                "{area} is out of reach: the nearest site that can serve it, {site}, is {distance} "
                "away, and the maximum is {maximum}. Raise the maximum, or add a site nearby."
            )
            text = text.format(
                area=label(row),
                site=label(given.sites[int(km.argmin())]),
                distance=rounded_up(km.min()),
                maximum=formatting.distance(study.maximum_km, 2),
            )
        elif study.one_site and np.isfinite(study.km[:, area]).any():
            text = _(
                "No single site offers all that {area} asks for. Set Assignment to per service, "
                "or let a site offer more."
            ).format(area=label(row))
        else:
            text = _(
                "No road leads to it from a site that can serve it. Check its position, or type "
                "distances."
            )
        yield row.diagnostic(None, text)


def _capacities(given: LocateInput, study: Study) -> Iterator[Diagnostic]:
    total = float(study.amount.sum())
    for number, (level, count) in enumerate(study.levels):
        room, must = np.where(study.may_open, study.capacity, 0)[level], study.must_open[level]
        more = np.sort(room[~must])[::-1][: None if count is None else count - must.sum()]
        if (most := room[must].sum() + more.sum()) < total - SLACK:
            text = _(
                "The demand is {demand} in all, but the {sites} that can open hold {capacity} at "
                "most. Raise capacities, or open more sites."
            )
            text = text.format(
                demand=formatting.number(total),
                sites=_level_name(number),
                capacity=formatting.number(most),
            )
            yield given.tables[0].about(text, "Capacity")
    able = np.isfinite(study.by_group(study.access_km))
    largest = np.where(able, study.capacity[: study.points, None], 0).max(axis=0)
    amounts = study.by_group(study.amount)
    for group in np.flatnonzero(amounts > largest + SLACK)[:MOST_AREAS_NAMED]:
        text = _(
            "Its demand of {demand} must go to one site, but the largest that can serve it holds "
            "{capacity}. Split the area in two rows, or raise a capacity."
        )
        text = text.format(
            demand=formatting.number(amounts[group]), capacity=formatting.number(largest[group])
        )
        yield given.areas[study.area[np.searchsorted(study.group, group)]].diagnostic(None, text)


def deeper_obstacle(given: LocateInput, study: Study, budget: Budget) -> Diagnostic:
    """The rules fail only together. Find the number of sites that would do, if any would."""
    for number, (level, count) in enumerate(study.levels):
        fixed = np.zeros(len(study.fixed_cost))
        fixed[level] = 1
        counts = (None, study.counts[1]) if number == 0 else (None, None)
        try:
            loose = replace(study, counts=counts, fixed_cost=fixed, cost_per_km=0.0, aim=COST)
            fewest = choose_sites(loose, budget.share(0.5)) if count else None
        except Impossible:
            continue
        if fewest and fewest.cost > (count or 0):
            text = _(
                "{count} {sites} cannot serve every area within the rules on distance, services "
                "and capacity, but {enough} can. Open more, or loosen a rule."
            )
            text = text.format(count=count, sites=_level_name(number), enough=round(fewest.cost))
            return given.settings.diagnostic(COUNTS[number], text)
    text = _(
        "The demand of {demand} cannot be shared out within the capacities, because each area's "
        "demand goes whole to one site within reach. Raise capacities, or split large areas."
    )
    return given.tables[0].about(
        text.format(demand=formatting.number(study.amount.sum())), "Capacity"
    )
