"""Decompose a week into components that share no stop and no vehicle-day.

No row of the master joins two of them, so their best plans together are the week's best.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from atplanner.routes.model.extension import days_of
from atplanner.routes.model.problem import Tour
from atplanner.routes.solvers import compiled
from atplanner.routes.solvers.exact.column_generation import enumerate_routes
from atplanner.routes.solvers.exact.proof import Proof
from atplanner.routes.solvers.heuristic.insertion import insert_cheapest
from atplanner.routes.solvers.heuristic.search import Search, can_search
from atplanner.routes.solvers.network import Network, Route, merge_overlapping
from atplanner.routes.solvers.objective import Incumbent
from atplanner.solving.arrays import Ints
from atplanner.solving.budget import Budget


class Component:
    def __init__(self, whole: Network, stops: Ints, seed: int) -> None:
        self.stops, self.params = stops, whole.params.phases
        is_all = len(stops) == whole.size
        self.net = (
            whole
            if is_all
            else Network(whole.week.only(stops.tolist()), whole.params, whole.vehicle_types)
        )
        self.best = Incumbent(self.net)
        self.search = Search(self.best, seed)
        self.proof = Proof(self.best, self.search.pool)
        self.settled = False
        """The other process has proven it."""

    def done(self) -> bool:
        return self.settled or self.proof.complete()

    def start_from(self, tours: Sequence[Tour]) -> None:
        """Offer the whole week's tours, as far as they are this component's and keep the rules."""
        net, number = self.net, {stop: at for at, stop in enumerate(self.stops.tolist())}
        routes: list[Route] = []
        for tour in tours:
            mine = tour.renumbered(number)
            found = (
                net.route(at, mine.stops, mine.reloads, day)
                for day in (tour.day, None)
                for at, sub in enumerate(net.subproblems)
                if sub.warehouse == tour.warehouse
                and tour.vehicle in net.vehicle_types[sub.vehicle_type].members
            )
            routes += list(filter(None, found))[:1]
        if routes and net.match_days(routes) is not None:
            self.best.offer(routes)
            self.best.offer(insert_cheapest(net, routes))

    def prepare(self, budget: Budget, stepped: Callable[[], None]) -> None:
        """Enumerate every route if they are few, and find a plan good enough to prune with."""
        routes = self.proof.routes = enumerate_routes(self.net, budget.share(0.5))
        if routes is None or len(routes) > self.params.warm_up_routes:
            self.search.warm_up(budget)
        stepped()

    def route_length(self) -> float:
        """Of the route that a stop is on, on average. The long ones are what makes pricing slow."""
        lengths = [len(route.stops) for route in self.best.routes]
        return float(np.dot(lengths, lengths)) / max(sum(lengths), 1)

    def growth(self) -> float:
        """Of one round of search over the last. Long routes recombine badly, and cool slowly."""
        params = self.net.params.search
        is_long = self.route_length() >= params.slow_route_stops
        return params.growth[is_long and self.net.size > self.params.promising_stops]

    def _in_reach(self, budget: Budget) -> bool:
        """Tell whether real routes can be priced."""
        if self.proof.routes is not None or not can_search():
            return True
        patience = max(1.0, budget.remaining() / 20) ** 0.3
        widest = max(len(sub.stops) for sub in self.net.subproblems)
        length = self.route_length() / self.params.priced_route_stops
        return bool(max(length, widest / self.params.priced_stops) <= patience)

    def _suits_ng(self) -> bool:
        is_near = self.route_length() <= self.params.ng_route_stops
        is_near |= self.net.size <= self.params.ng_long_stops
        return is_near and self.proof.serves_all() and not self.net.has_reloads

    def cut_arcs(self, budget: Budget, stepped: Callable[[], None], days_only: bool) -> None:
        net, params = self.net, self.params
        is_long = self.route_length() >= params.long_route_stops or any(
            r.reloads for r in self.best.routes
        )
        is_small = len(net.subproblems) * net.size**2 <= 4 * params.arc_stops**2
        if self.proof.serves_all() and is_long and is_small and net.size <= params.arc_stops:
            self.proof.cut_arcs(budget, stepped, days_only)

    def settle_counts(self, budget: Budget, stepped: Callable[[], None]) -> None:
        if self._in_reach(budget):
            self.proof.settle_counts(budget, stepped)

    def prove(
        self, budget: Budget, stepped: Callable[[], None], pricing_only: bool = False
    ) -> None:
        """The week's shape chooses what is priced. In the end, the tree that leads goes on."""
        proof = self.proof
        if proof.arcs is None or not proof.arcs.explored:
            self.cut_arcs(budget.share(0.3), stepped, days_only=True)
        if proof.arcs and not self.done() and self._suits_ng():
            proof.is_relaxed = compiled.is_ready(budget, stepped)
        arcs_lead = not pricing_only and proof.are_arcs_ahead()
        is_priced = self._is_priced(budget)
        if proof.arcs and (arcs_lead or not is_priced):
            self.cut_arcs(budget, stepped, days_only=pricing_only)
        if is_priced or self._is_priced(budget):
            if not pricing_only and self._in_reach(budget):
                proof.settle_counts(budget.share(0.3), stepped)
            proof.lower_cost(budget, stepped, pricing_only)

    def _is_priced(self, budget: Budget) -> bool:
        """Days of several trips are priced only once the tree on arcs can tell no more."""
        arcs = self.proof.arcs
        is_left_to_arcs = arcs and self.net.has_reloads and not arcs.is_exhausted()
        return self.proof.is_relaxed or (self._in_reach(budget) and not is_left_to_arcs)

    def charge_stops(self, budget: Budget, stepped: Callable[[], None]) -> None:
        """The arcs' cuts give more than q-routes do, where they have had the time."""
        is_cut = self.proof.arcs and self.proof.arcs.is_at_legs()
        is_wanted = self.proof.is_bound_weak() and not (is_cut or self.net.has_reloads)
        if is_wanted and compiled.is_ready(budget, stepped):
            self.proof.bound_by_q_routes(budget)
            stepped()

    def promising(self) -> bool:
        """Tell whether more time is better spent on the proof than on searching."""
        money = self.best.ranking.money
        gap = self.best.value(money) - self.proof.least(money)
        return not self.done() and (
            self.net.size <= self.params.promising_stops
            or gap <= self.params.promising_gap * self.best.value(money)
            # Within a route or so of the bound, it is the tree that tells whether one can be saved.
            or gap < 1.5 * float(money.fixed.max())
            or self.proof.is_pricing_owed()
            or not can_search()
        )

    def routes_in(self, whole: Network) -> list[Route]:
        """Return the best routes, with the stops and subproblems numbered as in the whole week."""
        keys = [sub.key for sub in whole.subproblems]
        return [
            route._replace(
                subproblem=keys.index(self.net.subproblems[route.subproblem].key),
                stops=tuple(self.stops[list(route.stops)].tolist()),
            )
            for route in self.best.routes
        ]


def connected_stops(net: Network) -> list[Ints]:
    """Return the components' stops, fewest first. A stop that no route can reach is in none."""
    rivals: dict[tuple[int, int], list[Ints]] = {}
    for sub in net.subproblems:
        for day in days_of(sub.days):
            rivals.setdefault((sub.vehicle_type, day), []).append(net.suited(sub, day))
    return sorted(merge_overlapping(net.size, map(np.concatenate, rivals.values())), key=len)


def decompose(net: Network, seed: int, start: Sequence[Tour] = ()) -> list[Component]:
    """Return the components, each with a first plan."""
    components = [Component(net, stops, seed) for stops in connected_stops(net)]
    for component in components:
        component.start_from(start)
        component.best.offer(insert_cheapest(component.net, []))
    return components


def in_turn(components: Sequence[Component], budget: Budget) -> Iterator[tuple[Component, Budget]]:
    """Give each open component its share of the time, and pass on what it leaves."""
    waiting = [component for component in components if not component.done()]
    for at, component in enumerate(waiting):
        yield component, budget.share(component.net.size / sum(c.net.size for c in waiting[at:]))


def search_in_rounds(
    components: Sequence[Component], budget: Budget, exchange: Callable[[], None]
) -> None:
    """Search until time is up or all is proven. Without PyVRP there is one round."""
    stretch = 1.0
    while not budget.spent() and (sizes := [c.net.size for c in components if not c.done()]):
        seconds = (1 + sum(sizes) / 100) * stretch
        last = budget.remaining() < 2.4 * seconds or not can_search()
        for component, share in in_turn(components, budget if last else budget.limited(seconds)):

            def enough(component: Component = component) -> bool:
                exchange()
                return component.done()

            component.search.round(share, last, enough)
        if last:
            return
        stretch = min(8, stretch * max(component.growth() for component in components))
