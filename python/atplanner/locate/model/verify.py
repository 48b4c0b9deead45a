"""Check a siting against the rules, from the study's plain figures."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator

import numpy as np

from atplanner.locate.model.problem import Siting, Study

TOLERANCE = 5e-7


def verify(study: Study, siting: Siting) -> None:
    """Raise if a solver's answer is wrong: that is our fault, and nobody may build on it."""
    if faults := sorted(set(_faults(study, siting))):
        raise AssertionError(f"the siting failed verification: {', '.join(faults)}")


def _faults(study: Study, siting: Siting) -> Iterator[str]:
    opened = siting.open
    if (study.must_open & ~opened).any() or (opened & ~study.may_open).any():
        yield "status"
    if any(count not in (None, opened[level].sum()) for level, count in study.levels):
        yield "count"
    if opened[list(study.keep[0])].sum() < study.keep[1]:
        yield "too many moves"
    cost, load, site_of = float(study.fixed_cost[opened].sum()), Counter[int](), dict[int, int]()
    needs = np.argwhere(study.demand > 0).tolist()
    for (area, service), site, hub in zip(needs, siting.site, siting.warehouse, strict=True):
        km, chain = study.km[site, area], [site, hub] if study.two_levels else [site]
        if not 0 <= site < study.points or (study.two_levels and hub < study.points):
            yield "level"
        if not all(opened[link] and study.offers[link, service] for link in chain):
            yield "closed or not offered"
        if not km <= study.maximum_km + TOLERANCE:
            yield "distance"
        if study.one_site and site_of.setdefault(area, site) != site:
            yield "one site"
        if study.two_levels:
            km += study.supply_factor * study.supply_km[hub - study.points, site]
        cost += study.demand[area, service] * study.cost_per_km * km
        load.update(dict.fromkeys(chain, study.demand[area, service]))
    if any(amount > study.capacity[site] + TOLERANCE for site, amount in load.items()):
        yield "capacity"
    if not (math.isfinite(cost) and math.isclose(cost, siting.cost, abs_tol=1e-6)):
        yield "cost"
