"""Branch and bound under capacities, on how many sites open in a region.

HiGHS shares out the customers once few links are left. With two levels only the root is of use.
"""

from __future__ import annotations

import heapq
import itertools
import math
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property

import numpy as np

from atplanner.locate.model.problem import Siting, Study, make_siting
from atplanner.locate.solvers import knapsacks
from atplanner.locate.solvers.params import Params
from atplanner.locate.solvers.reduced_mip import Model
from atplanner.locate.solvers.regions import Quota, cheapest, nested_regions
from atplanner.locate.solvers.sharing import share_out
from atplanner.locate.solvers.site_knapsacks import Node, SiteKnapsacks
from atplanner.locate.solvers.volume import Ascent
from atplanner.solving.arrays import Flags, Floats
from atplanner.solving.budget import Budget

_SURE = 0.1
"""A number of open sites that is nearer than this to a whole one is not branched on."""


class CapacitatedTree:
    def __init__(
        self, study: Study, base: float, found: Callable[[Siting | None], None], params: Params
    ) -> None:
        """Its owner keeps `value` at the cost of the best siting known."""
        self.study, self.found, self.params, self.value = study, found, params, math.inf
        self.sites = SiteKnapsacks(study, base, params.knapsack_cells)
        self.queue: list[tuple[float, int, Node]] = []
        self.unsettled, self.order = 0.0, itertools.count()
        self._link_bounds = np.zeros(self.sites.cost.shape)

    @property
    def cutoff(self) -> float:
        if math.isinf(self.value):
            return math.inf if self.study.two_levels else self.sites.ceiling
        if self.sites.whole_costs:
            return round(self.value) - 1 + 1e-6
        return self.value * (1 - self.params.proof_gap) - 1e-9

    @property
    def bound(self) -> float:
        """Infinite if no siting exists."""
        least = min(self.unsettled, self.queue[0][0] if self.queue else math.inf)
        return self.value if least > self.cutoff else least

    def links_left(self) -> Flags:
        """Return the links that a siting better than the best known may use."""
        return self.sites.links & (self._link_bounds <= self.cutoff)

    def raise_root(self, budget: Budget) -> Flags:
        """Return the service points that it favours."""
        node, step = self.sites.root(self.study.must_open[: self.study.points]), 0.5
        if not self.sites.can_hold(node):
            self.unsettled = math.inf
            return node.forced
        for _ in range(self.params.root_rounds):
            ascent = replace(self._ascent(node), patience=8, stride=0.2)
            best, share, step = ascent.run(node.multipliers, self.params.root_steps, step, budget)
            is_slow = 0 <= best.bound - node.bound <= 1e-4 * node.bound
            node = replace(node, multipliers=best.multipliers, bound=max(node.bound, best.bound))
            if is_slow or node.bound > self.cutoff or budget.spent():
                break
        self._link_bounds, self.unsettled = self.sites.link_bounds(node, best), math.inf
        self._push(node)
        favoured = self._rounded(node, share)
        if not self.study.two_levels and node.bound <= self.cutoff:
            self._share_out(favoured, node.multipliers, budget)
        return favoured

    def search(self, budget: Budget) -> None:
        """Take the least bound first. Now and then, follow the likelier branches to a siting."""
        for turn in itertools.count():
            if not self.queue or self.queue[0][0] > self.cutoff or budget.spent():
                return
            children = self._explore(heapq.heappop(self.queue)[2], budget)
            while turn % self.params.nodes_between_dives == 0 and children and not budget.spent():
                self._push(*children[1:])
                children = self._explore(children[0], budget)
            self._push(*children)

    def _push(self, *nodes: Node) -> None:
        for node in nodes:
            heapq.heappush(self.queue, (node.bound, next(self.order), node))

    def _ascent(self, node: Node) -> Ascent:
        sites = self.sites
        guess = 1.5 * max(node.bound, sites.base + node.multipliers.sum()) + 1e-6
        value = min(self.value, guess)
        return Ascent(sites.relaxation(node), value, self.cutoff, 6, 0.02, np.sqrt(sites.weight))

    def _explore(self, node: Node, budget: Budget) -> list[Node]:
        """Return its children, the likeliest first."""
        sites, params = self.sites, self.params
        if node.bound > self.cutoff or not sites.can_hold(node):
            return []
        steps = params.node_steps + len(sites.weight) // 15
        best, share, _step = self._ascent(node).run(node.multipliers, steps, 0.15, budget)
        if best.bound > self.cutoff:
            return []
        bounds, (opening, closing) = sites.link_bounds(node, best), sites.penalties(node, best)
        forced, alive = node.forced.copy(), best.bound + opening <= self.cutoff
        forced[node.sites[best.bound + closing > self.cutoff]] = True
        bound, links = max(node.bound, best.bound), bounds <= self.cutoff
        node = Node(node.sites[alive], forced, node.quotas, best.multipliers, bound)
        if not links.any(axis=0).all() or not sites.can_hold(node):
            return []
        is_decided = forced[node.sites].all()
        if not is_decided and links.sum() > params.leaf_links:
            return self._split(node, share[alive])
        # Until it is settled, no siting that is found meanwhile may pass for proven.
        before, self.unsettled = self.unsettled, min(self.unsettled, node.bound)
        if is_decided and links.sum() > params.leaf_links:
            self._share_out(forced, node.multipliers, budget)
        self.unsettled = min(before, self._settle(node, bounds <= self.cutoff, budget))
        return []

    def _share_out(self, opened: Flags, multipliers: Floats, budget: Budget) -> None:
        chosen, weight = np.flatnonzero(opened), self.sites.weight
        cost, room = self.sites.cost[chosen], self.sites.room[chosen]
        if room.sum() >= weight.sum():
            price = knapsacks.fractional(multipliers - cost, weight, room)[1]
            passes = self.params.passes_per_customer * len(weight)
            if (site := share_out(cost, weight, room, price, passes, budget)) is not None:
                self.found(make_siting(self.study, opened, chosen[site][self.study.group]))

    def _settle(self, node: Node, links: Flags, budget: Budget) -> float:
        """Return a bound on what the node still holds."""
        if links.sum() > self.params.most_leaf_links:
            return node.bound
        may_open = np.isin(np.arange(self.study.points), node.sites)
        study = replace(self.study, must_open=node.forced, may_open=may_open)
        model, cutoff = Model(study, links, self.params.proof_gap), self.cutoff
        model.trust_the_cutoff()
        siting, bound = model.solve(budget.limited(self.params.leaf_seconds), cutoff=cutoff)
        self.found(siting)
        return math.inf if bound >= self.cutoff else max(bound, node.bound)

    @cached_property
    def _regions(self) -> tuple[Flags, Floats]:
        known = np.isfinite(km := self.study.group_km)
        return nested_regions(np.where(known, km, km[known].max()))

    def _split(self, node: Node, share: Floats) -> list[Node]:
        regions, isolation = self._regions
        opened = regions[:, node.sites] @ share
        doubt = np.abs(opened - opened.round())
        if doubt.max() < _SURE:
            return self._all_or_not(node, self._rounded(node, share))
        pick = int((doubt * (doubt >= _SURE) * isolation).argmax())
        region, fewer = regions[pick], int(opened[pick])
        quotas = [Quota(region, 0, fewer), Quota(region, fewer + 1, len(region))]
        return [self._with(node, one) for one in quotas[:: 1 if opened[pick] - fewer < 0.5 else -1]]

    def _all_or_not(self, node: Node, opened: Flags) -> list[Node]:
        """Just these sites open; or one of them is the first that does not; or more open."""
        children, forced = [replace(node, sites=np.flatnonzero(opened), forced=opened)], node.forced
        for site in np.flatnonzero(opened & ~forced):
            children.append(replace(node, sites=node.sites[node.sites != site], forced=forced))
            forced = forced | (np.arange(len(forced)) == site)
        more = replace(self.sites.total, least=int(opened.sum()) + 1)
        return [*children, self._with(replace(node, forced=opened), more)]

    def _with(self, node: Node, quota: Quota) -> Node:
        may_open = self.sites.total.sites
        quotas = sorted((quota, *node.quotas), key=lambda one: (one.sites & may_open).sum())
        return replace(node, quotas=tuple(quotas))

    def _rounded(self, node: Node, share: Floats) -> Flags:
        chosen = cheapest(0.5 - share, *node.rules())
        return np.isin(np.arange(self.study.points), node.sites[chosen])
