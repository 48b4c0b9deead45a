"""Improve a plan that is too large to prove: anneal, then recombine all the good trips seen."""

from __future__ import annotations

import importlib.util
import random
from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from atplanner.routes.solvers.columns import Columns
from atplanner.routes.solvers.exact.branch_and_price import Tree
from atplanner.routes.solvers.heuristic.fleet_allocation import Piece, deal
from atplanner.routes.solvers.heuristic.insertion import top_up
from atplanner.routes.solvers.objective import Incumbent, Limit, held_at
from atplanner.routes.solvers.pool import Pool
from atplanner.solving.arrays import Floats
from atplanner.solving.budget import Budget

if TYPE_CHECKING:
    from atplanner.routes.solvers.heuristic.annealing import Annealer

HOT, COLD, STEPS = 0.5, 0.02, 24
MOST_RESTARTED_STOPS = 300
DISTRICT_STOPS = 60


def can_search() -> bool:
    """PyVRP has no build for some computers."""
    return importlib.util.find_spec("pyvrp") is not None


class Search:
    def __init__(self, best: Incumbent, seed: int) -> None:
        self.net, self.best, self.chance = best.net, best, random.Random(seed)
        self.pool = Pool(self.net.size)
        self.fresh: list[Columns] = []
        """Trips that the other process has not been told of."""
        self.rounds = seed % 2  # the two processes take turns at starting afresh

    def _annealers(self, start: Callable[[Piece], Piece] = lambda piece: piece) -> list[Annealer]:
        if not can_search():
            return []
        from atplanner.routes.solvers.heuristic.annealing import Annealer

        pieces = deal(self.net, self.best.runs, self.chance)
        return [Annealer(self.net, start(piece), self.chance.getrandbits(31)) for piece in pieces]

    def _harvest(self, annealer: Annealer) -> None:
        mine, runs = set(annealer.piece.stops.tolist()), annealer.best_runs()
        self.best.offer([*(run for run in self.best.runs if mine.isdisjoint(run.stops)), *runs])
        self.fresh.append(Columns.of([*annealer.found, *runs]))
        self.pool.add(self.fresh[-1])
        annealer.found = []

    def warm_up(self, budget: Budget) -> None:
        """Search for a fixed number of steps, so that the outcome depends on the seed alone."""
        for steps in (3, 12):  # the first pass often finds room for the stops left out
            annealers = self._annealers()
            for at, annealer in enumerate(annealers):
                share = budget.share(1 / (len(annealers) - at))
                annealer.anneal(HOT / 4, share, steps * len(annealer.piece.stops))
                self._harvest(annealer)
            if budget.spent():
                return

    def round(self, budget: Budget, last: bool, enough: Callable[[], bool]) -> None:
        """Cool once and recombine, unless `enough` ends it sooner."""
        self.rounds += 1
        cooling = budget.share(0.85)
        annealers = self._annealers() if last else self._annealers(self._shaken)
        stops = sum(len(annealer.piece.stops) for annealer in annealers)
        for step in range(STEPS if annealers else 0):
            heat = HOT * (COLD / HOT) ** (step / (STEPS - 1))
            stint = cooling.remaining() / (STEPS - step) / stops
            for annealer in annealers:
                annealer.anneal(heat, cooling.limited(stint * len(annealer.piece.stops)))
                self._harvest(annealer)
            if enough():
                return
            if cooling.spent():
                break
        self.recombine(budget)
        enough()

    def _shaken(self, piece: Piece) -> Piece:
        """Annealing alone seldom saves a whole trip, or finds a quite different layout."""
        if not piece.required or self.rounds % 2 == 0:
            return piece
        paid = all(self.net.lanes[run.lane].vehicle.fixed_cost for _, run in piece.runs)
        if paid and len(piece.runs) > 1 and self.chance.random() < 0.6:
            return piece.less_one_trip()
        return piece.emptied() if len(piece.stops) <= MOST_RESTARTED_STOPS else piece

    def recombine(self, budget: Budget) -> None:
        """Choose anew among the trips seen: at times all over, then district by district."""
        self.best.offer(top_up(self.net, self.best.runs))
        if self.net.size <= 1.3 * DISTRICT_STOPS or not can_search():
            return self._choose(self.pool.columns(), budget)
        if self.rounds % 3 == 0 and self.net.size <= MOST_RESTARTED_STOPS:
            self._choose(self.pool.columns(), budget.share(0.7))
        pool, patience = self.pool.columns(), budget.remaining() / 5
        for _ in range(self.net.size // 5):
            if not budget.spent():
                self._choose(
                    pool[pool.total(self._outside_district()) == 0], budget.limited(patience)
                )
        return None

    def _outside_district(self) -> Floats:
        """Mark the stops of all trips but those nearest to some stop."""
        km = self.net.km[self.chance.randrange(self.net.size)]
        nearest = sorted(
            (list(run.stops) for run in self.best.runs),
            key=lambda stops: np.sort(km[stops])[:3].mean() * self.chance.uniform(1, 1.3),
        )
        inside = np.searchsorted(np.cumsum([len(stops) for stops in nearest]), DISTRICT_STOPS)
        outside = np.zeros(self.net.size)
        outside[[stop for stops in nearest[max(4, int(inside)) :] for stop in stops]] = 1
        return outside

    def _choose(self, pool: Columns, budget: Budget) -> None:
        best, limits = self.best, list[Limit]()
        for level in best.ranking.levels:
            share = budget if level is best.ranking.levels[-1] else budget.share(0.4)
            tree = Tree(best, level, limits, Columns.join([pool, Columns.of(best.runs)]))
            while tree.step(share):
                pass
            limits = [*limits, held_at(level, best.value(level))]
