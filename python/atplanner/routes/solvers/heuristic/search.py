"""Improve a plan that is too large to prove: anneal, then recombine all the good routes seen.

Recombination is set partitioning over the pool (Rochat and Taillard 1995), by the same tree as the
proof. It bounds nothing, because the pool holds only some of the routes.
"""

from __future__ import annotations

import importlib.util
import random
from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from atplanner.routes.solvers.columns import Columns
from atplanner.routes.solvers.exact.branch_and_price import BranchAndPrice
from atplanner.routes.solvers.heuristic.fleet_allocation import Subinstance, allocate_fleet
from atplanner.routes.solvers.heuristic.insertion import insert_cheapest
from atplanner.routes.solvers.objective import Constraint, Incumbent, held_at
from atplanner.routes.solvers.pool import Pool
from atplanner.solving.arrays import Floats
from atplanner.solving.budget import Budget

if TYPE_CHECKING:
    from atplanner.routes.solvers.heuristic.annealing import Annealer


def can_search() -> bool:
    """PyVRP has no build for some computers."""
    return importlib.util.find_spec("pyvrp") is not None


class Search:
    def __init__(self, best: Incumbent, seed: int) -> None:
        self.net, self.best, self.rng = best.net, best, random.Random(seed)
        self.params = best.net.params.search
        self.pool = Pool(self.net.size, self.params.pool_routes)
        self.fresh: list[Columns] = []
        """Routes that the other process has not been told of."""
        self.rounds = seed % 2  # the two processes take turns at starting afresh

    def _annealers(
        self, start: Callable[[Subinstance], Subinstance] = lambda subinstance: subinstance
    ) -> list[Annealer]:
        if not can_search():
            return []
        from atplanner.routes.solvers.heuristic.annealing import Annealer

        subinstances = allocate_fleet(self.net, self.best.routes, self.rng)
        return [
            Annealer(self.net, start(subinstance), self.rng.getrandbits(31))
            for subinstance in subinstances
        ]

    def _harvest(self, annealer: Annealer) -> None:
        mine, routes = set(annealer.subinstance.stops.tolist()), annealer.best_routes()
        self.best.offer(
            [*(route for route in self.best.routes if mine.isdisjoint(route.stops)), *routes]
        )
        self.fresh.append(Columns.of([*annealer.found, *routes]))
        self.pool.add(self.fresh[-1])
        annealer.found = []

    def warm_up(self, budget: Budget) -> None:
        """Search for a fixed number of steps, so that the outcome depends on the seed alone."""
        for steps in (3, 12):  # the first pass often finds room for the stops left out
            annealers = self._annealers()
            for at, annealer in enumerate(annealers):
                share = budget.share(1 / (len(annealers) - at))
                annealer.anneal(self.params.hot / 4, share, steps * len(annealer.subinstance.stops))
                self._harvest(annealer)
            if budget.spent():
                return

    def round(self, budget: Budget, last: bool, enough: Callable[[], bool]) -> None:
        """Cool once and recombine, unless `enough` ends it sooner."""
        self.rounds += 1
        cooling, steps = budget.share(0.85), self.params.cooling_steps
        annealers = self._annealers() if last else self._annealers(self._shaken)
        stops = sum(len(annealer.subinstance.stops) for annealer in annealers)
        for step in range(steps if annealers else 0):
            heat = self.params.hot * (self.params.cold / self.params.hot) ** (step / (steps - 1))
            stint = cooling.remaining() / (steps - step) / stops
            for annealer in annealers:
                annealer.anneal(heat, cooling.limited(stint * len(annealer.subinstance.stops)))
                self._harvest(annealer)
            if enough():
                return
            if cooling.spent():
                break
        self.recombine(budget)
        enough()

    def _shaken(self, subinstance: Subinstance) -> Subinstance:
        """Annealing alone seldom saves a whole route, or finds a quite different layout."""
        if not subinstance.required or self.rounds % 2 == 0:
            return subinstance
        paid = all(
            self.net.subproblems[route.subproblem].start.cost for _, route in subinstance.routes
        )
        if paid and len(subinstance.routes) > 1 and self.rng.random() < 0.6:
            return subinstance.less_one_route()
        return (
            subinstance.emptied()
            if len(subinstance.stops) <= self.params.restarted_stops
            else subinstance
        )

    def recombine(self, budget: Budget) -> None:
        """Choose anew among the routes seen: at times all over, then district by district."""
        self.best.offer(insert_cheapest(self.net, self.best.routes))
        if self.net.size <= 1.3 * self.params.district_stops or not can_search():
            return self._choose(self.pool.columns(), budget)
        if self.rounds % 3 == 0 and self.net.size <= self.params.restarted_stops:
            self._choose(self.pool.columns(), budget.share(0.7))
        pool, patience = self.pool.columns(), budget.remaining() / 5
        for _ in range(self.net.size // 5):
            if not budget.spent():
                self._choose(
                    pool[pool.total(self._outside_district()) == 0], budget.limited(patience)
                )
        return None

    def _outside_district(self) -> Floats:
        """Mark the stops of all routes but those nearest to some stop."""
        km = self.net.km[self.rng.randrange(self.net.size)]
        nearest = sorted(
            (list(route.stops) for route in self.best.routes),
            key=lambda stops: np.sort(km[stops])[:3].mean() * self.rng.uniform(1, 1.3),
        )
        inside = np.searchsorted(
            np.cumsum([len(stops) for stops in nearest]), self.params.district_stops
        )
        outside = np.zeros(self.net.size)
        outside[[stop for stops in nearest[max(4, int(inside)) :] for stop in stops]] = 1
        return outside

    def _choose(self, pool: Columns, budget: Budget) -> None:
        best, constraints = self.best, list[Constraint]()
        for level in best.ranking.levels:
            share = budget if level is best.ranking.levels[-1] else budget.share(0.4)
            tree = BranchAndPrice(
                best, level, constraints, Columns.join([pool, Columns.of(best.routes)])
            )
            while tree.step(share):
                pass
            constraints = [*constraints, held_at(level, best.value(level))]
