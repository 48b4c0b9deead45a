"""The Lagrangian bound under capacities, with one knapsack a site (Klincewicz and Luss 1986).

As in `lagrangian`, the assignment rows get multipliers, but a site gains only from the customers
that fit into it. With two levels, every warehouse may supply and none has a capacity.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from atplanner.locate.model.problem import SLACK, Study, scaled
from atplanner.locate.solvers import knapsacks
from atplanner.locate.solvers.nearest import unit_km
from atplanner.locate.solvers.reduced_mip import all_links
from atplanner.locate.solvers.regions import Quota, cheapest
from atplanner.locate.solvers.volume import Relax, Relaxed
from atplanner.solving.arrays import Flags, Floats, Ints


@dataclass(frozen=True, eq=False)
class Node:
    sites: Ints
    """Those that may still open."""
    forced: Flags
    """By service point, like the quotas."""
    quotas: tuple[Quota, ...]
    multipliers: Floats
    bound: float

    def rules(self) -> tuple[Flags, list[Quota]]:
        """Return what is forced and the quotas, by the sites that may still open."""
        quotas = [replace(quota, sites=quota.sites[self.sites]) for quota in self.quotas]
        return self.forced[self.sites], quotas


def _is_whole(values: Floats) -> bool:
    return bool((np.abs(values - values.round()) <= 1e-11).all())


class SiteKnapsacks:
    def __init__(self, study: Study, base: float, most_cells: int) -> None:
        """`base` is the least that the warehouses cost to keep open."""
        points, self.links, self.base = np.arange(study.points), all_links(study), base
        cost = scaled(unit_km(study, study.may_open, points), study.cost_per_km)
        self.cost, self.fixed = np.where(self.links, cost, np.inf), study.fixed_cost[points]
        self.weight = study.by_group(study.amount)
        self.room = np.minimum(study.capacity[points], self.weight.sum())
        known = np.where(np.isfinite(self.cost), self.cost, 0)
        self.ceiling = float(known.max(axis=0).sum() + self.fixed.sum()) + 1
        """With one level, no siting costs as much."""
        self.whole_costs = not study.two_levels and _is_whole(known) and _is_whole(self.fixed)
        is_small = (self.room.max() + 1) * known.size <= most_cells
        self.whole_loads = is_small and _is_whole(self.weight)
        may = study.may_open[points]
        held = np.sort(self.room[may] + SLACK)[::-1].cumsum()
        least, count = int(np.searchsorted(held, self.weight.sum())) + 1, study.counts[0]
        self.total = Quota(may, max(least, count or 0), count or len(may))

    def root(self, forced: Flags) -> Node:
        """A customer starts at its share of a rent, and the way to one of its nearer sites."""
        may, least = self.total.sites, self.total.least
        near = np.sort(self.cost, axis=0)[: len(may) // least + 1]
        rent = self.fixed[may].mean() * least * self.weight / self.weight.sum()
        start = np.where(np.isfinite(near), near, 0).max(axis=0) + rent
        return Node(np.flatnonzero(may), forced, (self.total,), start, 0.0)

    def can_hold(self, node: Node) -> bool:
        room = self.room[node.sites] + SLACK
        most = cheapest(-room, *node.rules())
        return most is not None and bool(room[most].sum() >= self.weight.sum())

    def relaxation(self, node: Node) -> Relax:
        cost, fixed = self.cost[node.sites], self.fixed[node.sites]
        room, rules = self.room[node.sites] + SLACK, node.rules()
        weight, units = self.weight.round().astype(int), room.astype(int)

        def relax(multipliers: Floats) -> tuple[Relaxed, Floats]:
            taken: Flags | Floats
            if self.whole_loads:
                table, taken = knapsacks.whole(multipliers - cost, weight, units)
                gain = table[np.arange(len(units)), units]
            else:
                gain, _price, taken = knapsacks.fractional(multipliers - cost, self.weight, room)
            chosen = cheapest(worth := fixed - gain, *rules)
            assert chosen is not None
            bound = float(self.base + multipliers.sum() + worth[chosen].sum())
            return Relaxed(bound, multipliers, worth, chosen), np.asarray(
                1.0 - taken[chosen].sum(axis=0)
            )

        return relax

    def penalties(self, node: Node, best: Relaxed) -> tuple[Floats, Floats]:
        """The bound rises at least so much if a site must open, and if it must close."""
        (forced, quotas), worth, chosen = node.rules(), best.worth, best.chosen
        may_grow, may_shrink = chosen.sum() < self.total.most, chosen.sum() > self.total.least
        dearest = worth[chosen & ~forced].max(initial=0.0 if may_grow else -np.inf)
        next_best = worth[~chosen].min(initial=0.0 if may_shrink else np.inf)
        opening = np.maximum(worth - dearest, 0)
        for full in (quota.sites for quota in quotas if chosen[quota.sites].sum() >= quota.most):
            dearest = worth[chosen & ~forced & full].max(initial=-np.inf)
            opening[full] = np.maximum(opening, worth - dearest)[full]
        return np.where(chosen, 0, opening), np.where(chosen, next_best - worth, 0)

    def link_bounds(self, node: Node, best: Relaxed) -> Floats:
        """By service point and customer: a bound on every siting in which one serves the other."""
        gain, room = best.multipliers - self.cost[node.sites], self.room[node.sites] + SLACK
        if self.whole_loads:
            weight, units = self.weight.round().astype(int), room.astype(int)
            table, sites = knapsacks.whole(gain, weight, units)[0], np.arange(len(room))[:, None]
            full = units[:, None]
            lost = table[sites, full] - table[sites, np.maximum(full - weight, 0)]
        else:
            lost = knapsacks.fractional(gain, self.weight, room)[1][:, None] * self.weight
        bounds, opening = np.full(self.cost.shape, np.inf), self.penalties(node, best)[0]
        bounds[node.sites] = best.bound + opening[:, None] + np.maximum(lost - gain, 0)
        return bounds
