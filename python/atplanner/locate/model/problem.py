"""A location study, and an answer to it."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from atplanner.solving.arrays import Flags, Floats, Ints

SLACK = 1e-7
NOWHERE = -1
AIMS = COST, COVERAGE, GREATEST = "cost", "coverage", "greatest distance"


@dataclass(frozen=True, eq=False)
class Study:
    """Arrays by site list the service points first, then the warehouses, if there are two levels.

    A need is one area's positive demand for one service.
    """

    km: Floats
    """By service point and area. Infinite where no road leads."""
    supply_km: Floats
    """By warehouse and service point."""
    demand: Floats
    """By area and service."""
    fixed_cost: Floats
    capacity: Floats
    offers: Flags
    """By site and service."""
    must_open: Flags
    may_open: Flags
    counts: tuple[int | None, int | None] = (None, None)
    """How many service points and warehouses open. None is as many as pays."""
    one_site: bool = False
    cost_per_km: float = 1.0
    supply_factor: float = 1.0
    maximum_km: float = math.inf
    keep: tuple[tuple[int, ...], int] = ((), 0)
    """Some sites, and how many of them must open at least."""
    aim: str = COST
    coverage_km: float = 2.0
    most_uncovered: float = math.inf
    """Of the demand, beyond the coverage distance. It holds the aim while the cost is lowered."""

    @property
    def points(self) -> int:
        return len(self.km)

    @property
    def two_levels(self) -> bool:
        return len(self.supply_km) > 0

    @property
    def has_capacities(self) -> bool:
        return bool((self.capacity < self.amount.sum()).any())

    @property
    def levels(self) -> list[tuple[slice, int | None]]:
        parts = slice(0, self.points), slice(self.points, len(self.fixed_cost))
        return list(zip(parts, self.counts, strict=True))[: 1 + self.two_levels]

    @cached_property
    def area(self) -> Ints:
        """By need."""
        return np.nonzero(self.demand > 0)[0]

    @cached_property
    def service(self) -> Ints:
        return np.nonzero(self.demand > 0)[1]

    @cached_property
    def amount(self) -> Floats:
        return np.asarray(self.demand[self.area, self.service])

    @cached_property
    def group(self) -> Ints:
        """By need. The needs of one group use the same service point."""
        if self.one_site:
            return np.unique(self.area, return_inverse=True)[1]
        return np.arange(len(self.area))

    def by_group(self, by_need: Floats) -> Floats:
        """Add up the last axis."""
        if not self.one_site:
            return by_need
        return np.add.reduceat(by_need, np.flatnonzero(np.diff(self.group, prepend=-1)), axis=-1)

    @cached_property
    def group_km(self) -> Floats:
        """By service point and group, whatever the rules."""
        return np.asarray(self.km[:, self.area[np.unique(self.group, return_index=True)[1]]])

    @cached_property
    def near(self) -> Flags:
        """By service point and group: within the coverage distance."""
        return self.group_km <= self.coverage_km + SLACK

    @cached_property
    def access_km(self) -> Floats:
        """By service point and need. Infinite where a rule forbids it."""
        km = self.km[:, self.area]
        allowed = self.offers[: self.points, self.service] & self.may_open[: self.points, None]
        return np.where(allowed & (km <= self.maximum_km + SLACK), km, np.inf)

    @cached_property
    def feed_km(self) -> Floats:
        """By warehouse, service point and service: weighted km, or infinite if forbidden."""
        allowed = (self.offers & self.may_open[:, None])[self.points :, None, :]
        return np.where(allowed, scaled(self.supply_km, self.supply_factor)[..., None], np.inf)


def scaled(km: Floats, factor: Floats | float) -> Floats:
    """Multiply, and keep what is forbidden infinite even where the factor is 0."""
    with np.errstate(invalid="ignore"):
        return np.where(np.isfinite(km), km * factor, np.inf)


@dataclass(frozen=True, eq=False)
class Siting:
    """`site` and `warehouse` are by need, and count among all sites."""

    open: Flags
    site: Ints
    warehouse: Ints
    costs: tuple[float, float, float]
    """Fixed, access and supply."""
    bound: float | None = None
    optimal: bool = False
    aim_bound: float = 0.0
    """No siting has a smaller `shortfall`."""

    @property
    def cost(self) -> float:
        return math.fsum(self.costs)


class Impossible(Exception):
    """It is proven that no choice of sites keeps every rule."""


def make_siting(study: Study, opened: Flags, site: Ints, warehouse: Ints | None = None) -> Siting:
    """Price an assignment. Where the number of sites is free, those that serve nobody close."""
    opened, price = opened.copy(), study.cost_per_km * study.amount
    used = study.must_open.copy()
    used[[*site, *(() if warehouse is None else warehouse), *study.keep[0]]] = True
    for level, count in study.levels:
        opened[level] &= used[level] | (count is not None)
    access, supply = float(price @ study.km[site, study.area]), 0.0
    if warehouse is None:
        warehouse = np.full(len(site), NOWHERE)
    else:
        supply = float(price @ study.feed_km[warehouse - study.points, site, study.service])
    return Siting(opened, site, warehouse, (float(study.fixed_cost[opened].sum()), access, supply))


def repriced(study: Study, siting: Siting) -> Siting:
    """Return a variant's siting with this study's costs."""
    hubs = siting.warehouse if study.two_levels else None
    return make_siting(study, siting.open, siting.site, hubs)


def loads(study: Study, siting: Siting) -> Floats:
    """Return the demand that passes through each site."""
    chains = (siting.site, siting.warehouse)[: 1 + study.two_levels]
    return np.sum([np.bincount(c, study.amount, len(siting.open)) for c in chains], axis=0)


def uncovered(study: Study, siting: Siting) -> float:
    return math.fsum(study.amount[~study.near[siting.site, study.group]].tolist())


def shortfall(study: Study, siting: Siting) -> float:
    """Return what the aim makes least before the cost: uncovered demand, or the longest way."""
    if study.aim == GREATEST:
        return float(study.km[siting.site, study.area].max())
    return uncovered(study, siting) if study.aim == COVERAGE else 0.0


def keeps_limits(study: Study, siting: Siting) -> bool:
    """Test the rules that the relaxations leave out."""
    return bool(
        (loads(study, siting) <= study.capacity + SLACK).all()
        and siting.open[list(study.keep[0])].sum() >= study.keep[1]
        and (
            math.isinf(study.most_uncovered)
            or uncovered(study, siting) <= study.most_uncovered + SLACK
        )
    )
