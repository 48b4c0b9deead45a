"""Minimise one measure, with a proof: best-first search over parts of the space of plans.

Each open part carries a bound that holds for every plan in it, so the least of them is a proven
bound at any moment. A part is first split on counts (trips in all, per warehouse, per fleet),
because fixed costs make a fraction of a trip the relaxation's main cheat. A plan that beats the
incumbent uses only trips whose reduced cost is within the gap, so these are listed, and cuts then
thin the list until HiGHS can finish it.
"""

from __future__ import annotations

import heapq
import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from atplanner.routes.solvers.columns import Columns, Prices, cheapest
from atplanner.routes.solvers.cuts import served_in_part, violated_cuts
from atplanner.routes.solvers.master import NO_CUTS, Master, Relaxation
from atplanner.routes.solvers.measures import Incumbent, Limit, Measure, measure
from atplanner.routes.solvers.network import Network
from atplanner.routes.solvers.pool import Pool
from atplanner.routes.solvers.sources import generate, list_cheap, sift
from atplanner.solving.arrays import Floats, Ints
from atplanner.solving.budget import Budget

LIST_SIZES = ((30_000, 100_000), (400_000, 1_000_000))
"""(Trips, labels per level) of each attempt to list everything within the gap."""
MIP_COLUMNS = 400
CUT_ROUNDS = 30


@dataclass(frozen=True, eq=False)
class Part:
    bound: float
    limits: tuple[Limit, ...]
    start: Columns
    """Columns that make a good first LP."""
    pool: Columns | None
    """Every trip that could matter here, or None if they are not listed."""
    cuts: Ints
    priced: tuple[float, Prices] | None = None
    """The relaxation's value and prices, once only listing is left to do."""
    attempt: int = 0
    depth: int = 0


class Tree:
    def __init__(
        self,
        best: Incumbent,
        objective: Measure,
        limits: Sequence[Limit],
        pool: Columns | None,
        known: Pool | None = None,
    ) -> None:
        self.net, self.best, self.objective = best.net, best, objective
        self.limits, self.known = limits, known
        self.working = math.inf
        """The bound of the part that has been taken from `open`."""
        self.counts = _counts(self.net)
        self.open: list[tuple[float, int, Part]] = []
        self.order = itertools.count()
        self.abandoned = math.inf
        start = Columns.of(best.runs)
        if pool is None and known is not None:
            start = Columns.join([start, known.columns()[-20 * self.net.size :]])
        self.explored = 0
        self.least_found = math.inf
        unavoidable = float(objective.per_postponed[~self.net.reachable].sum())
        self._push(Part(unavoidable, tuple(limits), start, pool, NO_CUTS))

    @property
    def cutoff(self) -> float:
        # The incumbent's value here can rise, when it gains on an earlier level.
        self.least_found = min(self.least_found, self.best.value(self.objective))
        return self.objective.to_beat(self.least_found)

    @property
    def bound(self) -> float:
        least = min(self.abandoned, self.working, self.open[0][0] if self.open else math.inf)
        return min(least, self.least_found, self.best.value(self.objective))

    def step(self, budget: Budget) -> bool:
        """Work on the part with the least bound. Return False if no work or no time is left."""
        if not self.open or self.open[0][0] >= self.cutoff or budget.spent():
            return False
        self.working, _, part = heapq.heappop(self.open)
        self.explored += 1
        if part.pool is not None:
            self._thin(part, part.pool, budget)
        elif part.priced is not None:
            self._list(part, *part.priced, budget)
        else:
            self._price(part, budget)
        self.working = math.inf
        return True

    def _push(self, part: Part) -> None:
        bound = self.objective.round_up(part.bound)
        heapq.heappush(self.open, (bound, -next(self.order), part))

    def _abandon(self, bound: float) -> None:
        self.abandoned = min(self.abandoned, self.objective.round_up(bound))

    def _master(self, part: Part, columns: Columns) -> Master:
        price = 2 * max(self.best.value(self.objective), self.objective.step, 1e-3)
        master = Master(self.net, self.objective, part.limits, price, part.cuts)
        master.add(columns)
        return master

    def _price(self, part: Part, budget: Budget) -> None:
        master = self._master(part, part.start)
        result = generate(master, self.cutoff, budget)
        if result is None:
            return self._push(part) if budget.spent() else self._abandon(part.bound)
        relaxation, prices = result.relaxation, result.relaxation.prices
        self._try(relaxation)
        useful = cheapest(prices.reduced_cost(master.columns), 15 * self.net.size)[0]
        part = replace(part, bound=max(part.bound, result.bound), start=master.columns[useful])
        if self.known is not None:
            self.known.add(part.start)
        if budget.spent():
            return self._push(part)
        if not self._split_count(part, relaxation):
            self._push(replace(part, priced=(relaxation.value, prices)))
        return None

    def _list(self, part: Part, value: float, prices: Prices, budget: Budget) -> None:
        """Split a part into the plans made of cheap trips, and the rest."""
        most, width = LIST_SIZES[part.attempt]
        hair = 1e-6 * (1 + abs(value))
        listing = list_cheap(self.net, prices, self.cutoff - value + hair, most, width, budget)
        if budget.spent():
            return self._push(part)
        if listing.floor <= 0:
            rest = replace(part, attempt=part.attempt + 1)
        else:
            least = prices.reduced_cost(listing.columns).min(initial=0.0)
            bound = value + listing.floor + self.net.most_trips * least
            rest = replace(part, bound=max(part.bound, bound), attempt=part.attempt + 1)
        if rest.attempt < len(LIST_SIZES):
            self._push(rest)
        else:
            self._abandon(rest.bound)
        if listing.floor > 0:
            self._push(replace(part, pool=listing.columns))
        return None

    def _thin(self, part: Part, pool: Columns, budget: Budget) -> None:
        """Raise a listed part's bound with cuts, drop the trips it rules out, and split it."""
        master, history = self._master(part, part.start), [-math.inf] * 2
        while True:
            sifted = sift(master, pool, budget)
            if sifted is None:
                return self._push(part)
            result, reduced = sifted
            relaxation = result.relaxation
            self._try(relaxation)
            if len(history) == 2 and (part.depth == 0 or self.explored % 16 == 0):
                self._dive(part, pool, reduced, budget)
            gap = self.cutoff - result.bound
            if gap <= 0:
                return None
            within = reduced <= gap
            pool, reduced = pool[within], reduced[within]
            part = replace(
                part,
                bound=max(part.bound, result.bound),
                start=pool[cheapest(reduced, 4 * self.net.size)[0]],
                pool=pool,
                cuts=relaxation.prices.cuts,
            )
            if self._split_count(part, relaxation):
                return None
            history.append(result.bound)
            # A poor incumbent must not make the cuts' real gains look small.
            worthwhile = 0.04 * min(gap, 2 * (result.bound - history[2]) + 1e-4 * result.bound)
            stalled = result.bound - history[-3] < worthwhile or len(history) > CUT_ROUNDS
            if stalled or not len(cuts := violated_cuts(relaxation, max(20, self.net.size))):
                break
            master.add_cuts(cuts)
        if part.depth < 2:
            self._dive(part, pool, reduced, budget)
        if len(pool) <= MIP_COLUMNS or not self._split_pair(part, pool, relaxation):
            runs, bound = self._master(part, pool).choose(self.cutoff, budget, 2**31 - 1)
            self.best.offer(runs or [])
            if bound < self.cutoff:
                self._abandon(max(part.bound, bound))
        return None

    def _try(self, relaxation: Relaxation) -> None:
        if relaxation.whole():
            self.best.offer(relaxation.used.runs())

    def _dive(self, part: Part, pool: Columns, reduced: Floats, budget: Budget) -> None:
        """Seek a good plan: fix the relaxation's surest trip, solve again, and so on."""
        pool = pool[cheapest(reduced, 20_000)[0]]
        master = self._master(part, part.start)
        while sifted := sift(master, pool, budget):
            relaxation, reduced = sifted[0].relaxation, sifted[1]
            if relaxation.whole() or relaxation.value > self.cutoff:
                return self._try(relaxation)
            surest = int(np.where(relaxation.shares < 1 - 1e-6, relaxation.shares, 0).argmax())
            fixed = relaxation.used[np.array([surest])]
            stops = np.zeros(self.net.size)
            stops[list(fixed.runs()[0].stops)] = 1
            pool = pool[(pool.total(stops) == 0) & (reduced <= self.cutoff - relaxation.value)]
            master.keep_only(fixed, stops)
        return None

    def _split_count(self, part: Part, relaxation: Relaxation) -> bool:
        for count in self.counts:
            amount = relaxation.amount(count)
            below, above = math.floor(amount), math.ceil(amount)
            mine = [limit for limit in part.limits if limit.measure is count]
            breached = any(not limit.lower <= amount <= limit.upper for limit in mine)
            if min(amount - below, above - amount) > 1e-4 and not breached:
                for limit in (Limit(count, upper=below), Limit(count, lower=above)):
                    self._push(replace(part, limits=(*part.limits, limit)))
                return True
        return False

    def _split_pair(self, part: Part, pool: Columns, relaxation: Relaxation) -> bool:
        """Ryan and Foster's rule: two stops share a trip, or they do not."""
        stops, holds, shares = served_in_part(relaxation)
        together = (holds * shares[:, None]).T @ holds
        doubt = np.minimum(together, np.diag(together) - together)
        if doubt.max(initial=0.0) < 1e-4:
            return False
        apart = self.net.km[np.ix_(stops, stops)]
        score = doubt * (1 + apart / max(apart.max(), 1e-9))
        a, b = stops[list(np.unravel_index(score.argmax(), score.shape))]
        for allowed in (np.equal, lambda p, q: ~(p & q)):
            start = part.start[allowed(part.start.holds(a), part.start.holds(b))]
            kept = pool[allowed(pool.holds(a), pool.holds(b))]
            self._push(replace(part, start=start, pool=kept, depth=part.depth + 1))
        return True


def _counts(net: Network) -> list[Measure]:
    """Return the whole-number quantities to split on, the weightiest first."""
    keys = (
        [0] * len(net.lanes),
        [lane.fleet for lane in net.lanes],
        [(lane.warehouse, lane.pickups) for lane in net.lanes],
        [lane.pickups for lane in net.lanes],
    )
    groups = {tuple(key == one for key in column): None for column in keys for one in column}
    if not any(lane.vehicle.fixed_cost for lane in net.lanes):
        groups = dict(list(groups.items())[:1])
    return [*(measure(net, trip=group) for group in groups), measure(net, postponed=1.0)]
