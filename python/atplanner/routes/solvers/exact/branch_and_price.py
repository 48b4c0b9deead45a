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

from atplanner.routes.solvers.columns import Columns, Prices, cheapest
from atplanner.routes.solvers.exact.branching import split_count, split_pair, trip_counts
from atplanner.routes.solvers.exact.column_generation import generate, list_cheap, sift
from atplanner.routes.solvers.exact.cuts import violated_cuts
from atplanner.routes.solvers.exact.diving import dive_in_pool, dive_with_pricing
from atplanner.routes.solvers.exact.labelling import Listing
from atplanner.routes.solvers.exact.master import NO_CUTS, Master, Relaxation
from atplanner.routes.solvers.objective import Incumbent, Limit, Measure
from atplanner.routes.solvers.pool import Pool
from atplanner.solving.arrays import Floats, Ints
from atplanner.solving.budget import Budget

LIST_SIZES = ((30_000, 100_000), (400_000, 1_000_000))
"""(Trips, labels per level) of each attempt to list everything within the gap."""
MIP_COLUMNS = 80
CUT_ROUNDS = 30
DIVING_GAP = 0.008
BARELY = 0.15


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
        self.counts = trip_counts(self.net)
        if objective is not best.ranking.postponed:
            self.counts.append(best.ranking.postponed)
        self.open: list[tuple[float, int, Part]] = []
        self.order = itertools.count()
        self.abandoned = math.inf
        start = Columns.of(best.runs)
        if pool is None and known is not None:
            start = Columns.join([start, known.columns()[-20 * self.net.size :]])
        self.explored = self.dives = 0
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

    def priced(self) -> bool:
        """Tell whether pricing has done all that it can for the bound."""
        return not self.open or self.open[0][2].priced is not None

    def step(self, budget: Budget, overtime: Budget | None = None) -> bool:
        """Work on the part with the least bound. Return False if no work or no time is left."""
        if not self.open or self.open[0][0] >= self.cutoff or budget.spent():
            return False
        self.working, _, part = heapq.heappop(self.open)
        self.explored += 1
        if part.pool is not None:
            self._thin(part, part.pool, budget)
        elif part.priced is not None:
            self._list(part, *part.priced, overtime or budget)
        else:
            self._price(part, budget)
        self.working = math.inf
        return True

    def _push(self, part: Part) -> None:
        bound = self.objective.round_up(part.bound)
        heapq.heappush(self.open, (bound, -next(self.order), part))

    def _abandon(self, bound: float) -> None:
        self.abandoned = min(self.abandoned, self.objective.round_up(bound))

    def _master(self, part: Part, columns: Columns, objective: Measure | None = None) -> Master:
        objective = objective or self.objective
        price = 2 * max(self.best.value(objective), objective.step, 1e-3)
        master = Master(self.net, objective, part.limits, price, part.cuts)
        master.add(columns)
        return master

    def _price(self, part: Part, budget: Budget) -> None:
        master = self._master(part, part.start)
        # The first part keeps time back for its dive, which often finds the best plan.
        pricing = budget.share(0.6) if self.explored == 1 else budget
        result = generate(master, self.cutoff, pricing)
        if result is None:
            return self._push(part) if pricing.spent() else self._abandon(part.bound)
        relaxation, prices = result.relaxation, result.relaxation.prices
        self._try(relaxation)
        useful = cheapest(prices.reduced_cost(master.columns), 15 * self.net.size)[0]
        part = replace(part, bound=max(part.bound, result.bound), start=master.columns[useful])
        self._share(part.start)
        if pricing.spent():
            self._push(part)
        elif self._split_count(part, relaxation):
            return None
        else:
            self._push(replace(part, priced=(relaxation.value, prices)))
        if self.objective.round_up(relaxation.value) < (1 - DIVING_GAP) * self.least_found:
            self.best.offer(dive_with_pricing(master, self.cutoff, budget))
            self._share(master.columns)
        return None

    def _share(self, columns: Columns) -> None:
        if self.known is not None:
            self.known.add(columns)

    def _list(self, part: Part, value: float, prices: Prices, budget: Budget) -> None:
        """Split a part into the plans made of cheap trips, and the rest."""
        if part.attempt == 1 and self._trip_at_stake(part) and self._list_full_trips(part, budget):
            return None
        most, width = LIST_SIZES[part.attempt]
        hair = 1e-6 * (1 + abs(value))
        listing = list_cheap(self.net, prices, self.cutoff - value + hair, most, width, budget)
        if budget.spent():
            return self._push(part)
        rest = replace(part, attempt=part.attempt + 1)
        if listing.floor > 0:
            rest = replace(rest, bound=max(part.bound, self._beyond(listing, value, prices)))
            self._push(replace(part, pool=listing.columns))
        return self._push(rest) if rest.attempt < len(LIST_SIZES) else self._abandon(rest.bound)

    def _trip_at_stake(self, part: Part) -> bool:
        """Tell whether the gap is most of a trip's fixed cost."""
        return 0 < 0.5 * float(self.objective.per_trip.min()) < self.cutoff - part.bound

    def _most_trips(self, part: Part) -> float:
        uppers = (limit.upper for limit in part.limits if limit.measure is self.counts[0])
        return min(uppers, default=math.inf)

    def _list_full_trips(self, part: Part, budget: Budget) -> bool:
        """Where the trips barely suffice, only very full ones can run, however cheap others are.

        The prices that minimise the number of trips tell which. Return whether all were listed.
        """
        total, allowed = self.counts[0], self._most_trips(part)
        others = tuple(limit for limit in part.limits if limit.measure is not total)
        master = self._master(replace(part, limits=others), part.start, total)
        result = generate(master, allowed + 1e-6, budget) if allowed < math.inf else None
        if result is None or result.bound > allowed + 1e-6:
            return result is not None
        value, prices = result.relaxation.value, result.relaxation.prices
        if not 0 <= (room := allowed - value + 1e-4) < BARELY:
            return False
        listing = list_cheap(self.net, prices, room, *LIST_SIZES[part.attempt], budget)
        complete = self._beyond(listing, value, prices) > allowed + 1e-6
        if complete:
            self._push(replace(part, pool=listing.columns))
        return complete

    def _beyond(self, listing: Listing, value: float, prices: Prices) -> float:
        """Return a bound on the plans that hold a trip which is not listed."""
        least = prices.reduced_cost(listing.columns).min(initial=0.0)
        return float(value + listing.floor + self.net.most_trips * least)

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
            if len(history) == 2 and part.depth == 0:
                self._dive(part, pool, reduced, budget)
            history.append(result.bound)
            # A poor incumbent must not make the cuts' real gains look small.
            worthwhile = 0.04 * min(gap, 2 * (result.bound - history[2]) + 1e-4 * result.bound)
            stalled = result.bound - history[-3] < worthwhile or len(history) > CUT_ROUNDS
            if stalled or not len(cuts := violated_cuts(relaxation, max(20, self.net.size))):
                break
            master.add_cuts(cuts)
        self._dive(part, pool, reduced, budget)
        sieves = split_pair(self.net, relaxation) if len(pool) > MIP_COLUMNS else []
        for sieve in sieves:
            self._push(
                replace(part, start=sieve(part.start), pool=sieve(pool), depth=part.depth + 1)
            )
        if not sieves:
            runs, bound = self._master(part, pool).choose(self.cutoff, budget)
            self.best.offer(runs or [])
            if bound < self.cutoff:
                part = replace(part, bound=max(part.bound, bound))
                self._push(part) if budget.spent() else self._abandon(part.bound)
        return None

    def _try(self, relaxation: Relaxation) -> None:
        if relaxation.whole():
            self.best.offer(relaxation.used.runs())

    def _dive(self, part: Part, pool: Columns, reduced: Floats, budget: Budget) -> None:
        """Dives cost as much as parts do, so they grow rarer as the tree grows."""
        if self.dives**2 <= 3 * self.explored and part.bound < self.cutoff:
            self.dives += 1
            master, cheap = self._master(part, part.start), pool[cheapest(reduced, 20_000)[0]]
            self.best.offer(dive_in_pool(master, cheap, self.cutoff, budget))

    def _split_count(self, part: Part, relaxation: Relaxation) -> bool:
        halves = split_count(self.counts, part.limits, relaxation)
        trips = round(relaxation.amount(self.counts[0]))
        if not halves and self._trip_at_stake(part) and trips < self._most_trips(part):
            # Plans with one more trip are dearer by its fixed cost: they are soon dealt with.
            halves = [Limit(self.counts[0], upper=trips), Limit(self.counts[0], lower=trips + 1)]
        for limit in halves:
            self._push(replace(part, limits=(*part.limits, limit)))
        return bool(halves)
