"""Improve a plan that is too large to prove: anneal, then recombine all the good trips seen."""

from __future__ import annotations

import importlib.util
import random
import time
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING

from atplanner.routes.solvers.columns import Columns
from atplanner.routes.solvers.insertion import top_up
from atplanner.routes.solvers.measures import Incumbent, Limit, Measure
from atplanner.routes.solvers.network import Run
from atplanner.routes.solvers.seats import deal
from atplanner.routes.solvers.tree import Tree
from atplanner.solving.budget import Budget

if TYPE_CHECKING:
    from atplanner.routes.solvers.local_search import Annealer

HOT, COLD, STEPS = 0.5, 0.02, 24
POOL_SIZE = 120_000


def can_search() -> bool:
    """PyVRP has no build for some computers."""
    return importlib.util.find_spec("pyvrp") is not None


class Search:
    def __init__(self, best: Incumbent, seed: int) -> None:
        self.net, self.best, self.chance = best.net, best, random.Random(seed)
        self.pool: dict[tuple[int, frozenset[int]], Run] = {}
        self.fresh: list[Run] = []

    def remember(self, runs: Iterable[Run]) -> None:
        for run in runs:
            key = run.lane, frozenset(run.stops)
            if key not in self.pool or run.km < self.pool[key].km:
                self.pool[key] = run
        for key in list(self.pool)[: max(0, len(self.pool) - POOL_SIZE)]:
            del self.pool[key]

    def _annealers(self) -> list[Annealer]:
        if not can_search():
            return []
        from atplanner.routes.solvers.local_search import Annealer

        pieces = deal(self.net, self.best.runs, self.chance)
        return [Annealer(self.net, piece, self.chance.getrandbits(31)) for piece in pieces]

    def _harvest(self, annealers: list[Annealer]) -> None:
        self.best.offer([run for annealer in annealers for run in annealer.best_runs()])
        for annealer in annealers:
            self.remember(annealer.found)
            self.fresh += annealer.found
            annealer.found = []

    def warm_up(self, iterations: int, budget: Budget) -> None:
        """Search for a fixed number of steps, so that the outcome depends on the seed alone."""
        annealers = self._annealers()
        for annealer in annealers:
            annealer.anneal(HOT / 4, budget, iterations * len(annealer.piece.stops) / self.net.size)
        self._harvest(annealers)

    def run(self, budget: Budget, exchange: Callable[[], bool]) -> None:
        """Cool in ever longer rounds until time is up, or `exchange` says that it is enough."""
        seconds = 1 + self.net.size / 100
        while not budget.spent():
            if budget.remaining() < 2.2 * seconds:
                seconds = budget.remaining()
            round_ = budget.limited(seconds)
            cooling, annealers = round_.share(0.8), self._annealers()
            for step in range(STEPS):
                heat = HOT * (COLD / HOT) ** (step / (STEPS - 1))
                stint = cooling.remaining() / (STEPS - step) / self.net.size
                for annealer in annealers:
                    annealer.anneal(heat, cooling.limited(stint * len(annealer.piece.stops)))
                self._harvest(annealers)
                if exchange():
                    return
            began = time.monotonic()
            self.recombine(round_)
            if exchange() or (not annealers and time.monotonic() - began < seconds / 2):
                return
            # A short fleet is dealt out afresh in each round, so its rounds stay short.
            seconds *= 1.6 if self._serves_all() else 1.1

    def _serves_all(self) -> bool:
        return sum(len(run.stops) for run in self.best.runs) == int(self.net.reachable.sum())

    def recombine(self, budget: Budget) -> None:
        best = self.best
        best.offer(top_up(self.net, best.runs))
        self.remember(best.runs)
        pool, limits = Columns.of(list(self.pool.values())), list[Limit]()
        for level in best.ranking.levels:
            last = level is best.ranking.levels[-1]
            Tree(best, level, limits, pool).search(budget if last else budget.share(0.4))
            limits.append(held_at(level, level.of(best.runs)))


def held_at(level: Measure, value: float) -> Limit:
    """Return the limit that keeps a level at this value while later levels are improved."""
    return Limit(level, upper=value + (0 if level.step else 1e-10 * value))
