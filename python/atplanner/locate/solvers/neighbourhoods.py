"""Find and improve sitings under capacities, by large neighbourhood search (Shaw 1998).

Each step solves the whole integer programme over a few links, the present ones among them. So it
keeps every rule, never gets worse, and proves nothing.
"""

from __future__ import annotations

import random
from collections.abc import Callable

import numpy as np

from atplanner.locate.model.problem import Siting, Study
from atplanner.locate.solvers.params import Params
from atplanner.locate.solvers.reduced_mip import Model, all_links
from atplanner.solving.arrays import Flags, Floats
from atplanner.solving.budget import Budget


def _nearest(km: Floats, count: int) -> Flags:
    """Mark the `count` least finite values of each column."""
    count = min(count, len(km))
    marked = np.zeros(km.shape, dtype=bool)
    np.put_along_axis(marked, np.argpartition(km, count - 1, axis=0)[:count], True, axis=0)
    return marked & np.isfinite(km)


class NeighbourhoodSearch:
    def __init__(self, study: Study, seed: int, params: Params) -> None:
        self.params = params
        self.study, self.rng, self.links = study, random.Random(seed), all_links(study)
        self.km = np.where(self.links, study.by_group(study.access_km * study.amount), np.inf)

    def first(self, hint: Flags, budget: Budget) -> Siting | None:
        """Start from these sites, with more of them where their capacity is short."""
        study, points = self.study, hint[: self.study.points].copy()
        room = np.where(study.may_open, study.capacity, 0)[: study.points]
        while room[points].sum() < 1.15 * study.amount.sum() and (room[~points] > 0).any():
            points[self._relief(points, room)] = True
        for width in (4, 12, 40):
            links = _nearest(np.where(points[:, None], self.km, np.inf), width)
            model = Model(study, links | _nearest(self.km, width // 4) if width > 4 else links)
            model.program.set(mip_rel_gap=0.02)
            if siting := model.solve(budget.share(0.5))[0]:
                return siting
        return None

    def _relief(self, points: Flags, room: Floats) -> int:
        """Return the closed site that best shares the work of the most overloaded open one."""
        if not points.any():
            return int(room.argmax())
        owner = np.where(points[:, None], self.km, np.inf).argmin(axis=0)
        load = np.bincount(owner, self.study.by_group(self.study.amount), len(points))
        mine = owner == np.where(points, load - np.minimum(room, 1e18), -np.inf).argmax()
        km = np.minimum(self.km[:, mine], 1e12).sum(axis=1)
        price = (self.study.fixed_cost[: len(points)] + self.study.cost_per_km * km) / np.clip(
            room, 1e-9, load.max()
        )
        return int(np.where(points | (room <= 0), np.inf, price).argmin())

    def improve(self, best: Siting, budget: Budget, found: Callable[[Siting], None]) -> None:
        """Free the areas of a few neighbouring sites, and of more once that no longer helps."""
        size = 2
        while size < best.open[: self.study.points].sum() or size == 2:
            seeds, before = np.unique(best.site).tolist(), best.cost
            self.rng.shuffle(seeds)
            tried = set[bytes]()
            for seed in seeds:
                if budget.spent():
                    return
                links = self._around(best, seed, size)
                if (key := np.packbits(links).tobytes()) not in tried:
                    tried.add(key)
                    siting = Model(self.study, links).solve(budget.limited(size), best)[0]
                    if siting and siting.cost < best.cost * (1 - 1e-9):
                        found(best := siting)
            size += best.cost >= before * (1 - 1e-4)

    def _around(self, best: Siting, seed: int, size: int) -> Flags:
        study = self.study
        site = np.zeros(self.km.shape[1], dtype=int)
        site[study.group] = best.site
        unit = self.km[seed] / study.by_group(study.amount)
        nearby = list(dict.fromkeys(site[np.argsort(unit, kind="stable")].tolist()))[:size]
        freed = np.isin(site, nearby)
        width = max(6, min(6 * size + 6, self.params.freed_links // int(freed.sum())))
        links = np.zeros_like(self.links)
        links[:, freed] = _nearest(self.km[:, freed], width)
        links[np.ix_(nearby, freed)] = True
        links[site, np.arange(len(site))] = True
        return links & self.links
