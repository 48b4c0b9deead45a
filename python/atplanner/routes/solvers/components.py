"""Parts of a week that share no stop and no vehicle-day, and so are solved apart."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from atplanner.routes.model.problem import Trip
from atplanner.routes.solvers.exact.column_generation import list_trips
from atplanner.routes.solvers.exact.proof import Proof
from atplanner.routes.solvers.heuristic.insertion import top_up
from atplanner.routes.solvers.heuristic.search import Search, can_search
from atplanner.routes.solvers.network import Network, Run, days_of, linked
from atplanner.routes.solvers.objective import Incumbent
from atplanner.solving.arrays import Ints
from atplanner.solving.budget import Budget

WARM_UP_FROM_TRIPS = 2_000
PROMISING_GAP = 0.004
ALWAYS_PROMISING_STOPS = 80
LONGEST_PRICED_TRIP = 15
MOST_PRICED_STOPS = 330
"""Beyond these, pricing takes so long that searching is the better use of the time."""


class Section:
    def __init__(self, whole: Network, stops: Ints, seed: int) -> None:
        self.stops = stops
        is_all = len(stops) == whole.size
        self.net = whole if is_all else Network(whole.week.only(stops.tolist()), whole.fleets)
        self.best = Incumbent(self.net)
        self.search = Search(self.best, seed)
        self.proof = Proof(self.best, self.search.pool)
        self.settled = False
        """The other process has proven it."""

    def done(self) -> bool:
        return self.settled or self.proof.complete()

    def start_from(self, trips: Sequence[Trip]) -> None:
        """Offer the whole week's trips, as far as they are this section's and keep the rules."""
        net, number = self.net, {stop: at for at, stop in enumerate(self.stops.tolist())}
        runs: list[Run] = []
        for trip in trips:
            stops = [number[stop] for stop in trip.stops if stop in number]
            found = (
                net.run(at, stops)
                for at, lane in enumerate(net.lanes)
                if lane.warehouse == trip.warehouse
                and trip.vehicle in net.fleets[lane.fleet].members
            )
            runs += list(filter(None, found))[:1]
        if runs and net.seat(runs) is not None:
            self.best.offer(runs)
            self.best.offer(top_up(net, runs))

    def prepare(self, budget: Budget, stepped: Callable[[], None]) -> None:
        """List every trip if they are few, and find a plan good enough to prune with."""
        trips = self.proof.trips = list_trips(self.net, budget.share(0.5))
        if trips is None or len(trips) > WARM_UP_FROM_TRIPS:
            self.search.warm_up(budget)
        stepped()

    def _in_reach(self, budget: Budget) -> bool:
        if self.proof.trips is not None or not can_search():
            return True
        patience = max(1.0, budget.remaining() / 20) ** 0.3
        length = np.mean([len(run.stops) for run in self.best.runs] or [0])
        widest = max(len(lane.stops) for lane in self.net.lanes)
        return bool(max(length / LONGEST_PRICED_TRIP, widest / MOST_PRICED_STOPS) <= patience)

    def settle_counts(self, budget: Budget, stepped: Callable[[], None]) -> None:
        if self._in_reach(budget):
            self.proof.settle_counts(budget, stepped)

    def prove(
        self, budget: Budget, stepped: Callable[[], None], pricing_only: bool = False
    ) -> None:
        if self._in_reach(budget):
            if not pricing_only:
                self.proof.settle_counts(budget.share(0.3), stepped)
            self.proof.lower_cost(budget, stepped, pricing_only)

    def promising(self) -> bool:
        """Tell whether more time is better spent on the proof than on searching."""
        money = self.best.ranking.money
        gap = self.best.value(money) - self.proof.least(money)
        return not self.done() and (
            self.net.size <= ALWAYS_PROMISING_STOPS
            or gap <= PROMISING_GAP * self.best.value(money)
            # Within a trip or so of the bound, it is the tree that tells whether one can be saved.
            or gap < 1.5 * float(money.per_trip.max())
            or not can_search()
        )

    def runs_in(self, whole: Network) -> list[Run]:
        """Return the best runs, with the stops and lanes numbered as in the whole week."""
        keys = [lane.key for lane in whole.lanes]
        return [
            run._replace(
                lane=keys.index(self.net.lanes[run.lane].key),
                stops=tuple(self.stops[list(run.stops)].tolist()),
            )
            for run in self.best.runs
        ]


def independent_stops(net: Network) -> list[Ints]:
    """Return the sections' stops, fewest first. A stop that no trip can reach is in none."""
    rivals: dict[tuple[int, int], list[Ints]] = {}
    for lane in net.lanes:
        for day in days_of(lane.days):
            rivals.setdefault((lane.fleet, day), []).append(net.suited(lane, day))
    return sorted(linked(net.size, map(np.concatenate, rivals.values())), key=len)


def split_week(net: Network, seed: int, start: Sequence[Trip] = ()) -> list[Section]:
    """Return the sections, each with a first plan."""
    sections = [Section(net, stops, seed) for stops in independent_stops(net)]
    for section in sections:
        section.start_from(start)
        section.best.offer(top_up(section.net, []))
    return sections


def in_turn(sections: Sequence[Section], budget: Budget) -> Iterator[tuple[Section, Budget]]:
    """Give each open section its share of the time, and pass on what it leaves."""
    waiting = [section for section in sections if not section.done()]
    for at, section in enumerate(waiting):
        yield section, budget.share(section.net.size / sum(s.net.size for s in waiting[at:]))


def search_in_rounds(
    sections: Sequence[Section], budget: Budget, exchange: Callable[[], None]
) -> None:
    """Search until time is up or all is proven. Without PyVRP there is one round."""
    rounds = 0
    while not budget.spent() and (sizes := [s.net.size for s in sections if not s.done()]):
        seconds = (1 + sum(sizes) / 100) * min(1.25**rounds, 8)
        last = budget.remaining() < 2.4 * seconds or not can_search()
        for section, share in in_turn(sections, budget if last else budget.limited(seconds)):

            def enough(section: Section = section) -> bool:
                exchange()
                return section.done()

            section.search.round(share, last, enough)
        if last:
            return
        rounds += 1
