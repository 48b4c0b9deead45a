"""The `auto` method: prove the best plan where that is in reach, and search where it is not."""

from __future__ import annotations

import contextlib
import threading
from collections.abc import Sequence

from atplanner.routes.problem import Plan, Week, make_plan
from atplanner.routes.solvers.calendar import name_trips
from atplanner.routes.solvers.columns import Columns
from atplanner.routes.solvers.insertion import top_up
from atplanner.routes.solvers.measures import Incumbent, Limit, Measure
from atplanner.routes.solvers.network import Network, Run
from atplanner.routes.solvers.partner import Partner
from atplanner.routes.solvers.search import Search, can_search, held_at
from atplanner.routes.solvers.sources import list_trips
from atplanner.routes.solvers.tree import Tree
from atplanner.solving.budget import Budget, Progress

PARTNER_AFTER_SECONDS = 1.0
PROOF_SHARE = 0.8
WARM_UP_FROM_TRIPS = 2_000


def plan_week(week: Week, budget: Budget, seed: int = 0) -> Plan:
    """Return the best plan found within the budget, with a proof or else a bound."""
    net = Network(week)
    if not net.lanes:
        return make_plan(week, [], optimal=True)
    with contextlib.closing(_Solve(net, budget, seed)) as solve:
        solve.best.offer(top_up(net, []))
        trips = list_trips(net, budget.share(0.3))
        solve.call_partner(PARTNER_AFTER_SECONDS if trips is not None else 0.0)
        if trips is None or len(trips) > WARM_UP_FROM_TRIPS:
            solve.search.warm_up(15 * net.size, budget.share(0.15))
        # The proof never looks at the partner's plans, so it does not depend on timing.
        solve.prove(trips, budget.share(PROOF_SHARE))
        if not solve.proven():
            solve.improve()
        return make_plan(week, name_trips(net, solve.best.runs), solve.bound(), solve.proven())


class _Solve:
    def __init__(self, net: Network, budget: Budget, seed: int) -> None:
        self.net, self.budget, self.seed = net, budget, seed
        self.best = Incumbent(net, self.report)
        self.search = Search(self.best, seed)
        self.trees: list[tuple[Tree, Sequence[Limit]]] = []
        self.partner: Partner | None = None
        self.timer: threading.Timer | None = None

    def call_partner(self, delay: float) -> None:
        def start() -> None:
            with contextlib.suppress(OSError):
                self.partner = Partner(self.best, self.seed + 1, self.budget)

        if can_search() and self.budget.remaining() > delay + 1:
            self.timer = threading.Timer(delay, start)
            self.timer.start()

    def close(self) -> None:
        if self.timer:
            self.timer.cancel()
            self.timer.join()
        if self.partner:
            self.partner.close()

    def prove(self, trips: Columns | None, budget: Budget) -> None:
        """Minimise level after level, each within what the earlier ones have reached."""
        ranking, limits = self.best.ranking, list[Limit]()
        start = (
            None if trips else Columns.of(list(self.search.pool.values())[-20 * self.net.size :])
        )
        for level in ranking.levels:
            tree = Tree(self.best, level, limits, trips, start)
            self.trees.append((tree, tuple(limits)))
            counting = level in ranking.counts
            tree.search(budget.share(0.4) if counting else budget, self.report)
            if not counting and not tree.proven:
                return
            limits.append(held_at(level, level.of(self.best.runs)))

    def improve(self) -> None:
        for tree, _ in self.trees:
            self.search.remember(tree.seen.runs())

        def exchange() -> bool:
            if self.partner:
                self.partner.line.swap(self.search)
            return self.proven()

        exchange()
        self.search.run(self.budget, exchange)
        exchange()
        self.best.offer(top_up(self.net, self.best.runs))

    def _tree(self, level: Measure) -> Tree | None:
        """Return a level's tree, if its bound covers every plan that ties with the best so far."""
        for tree, limits in self.trees:
            if tree.objective is level and all(_within(self.best.runs, one) for one in limits):
                return tree
        return None

    def proven(self) -> bool:
        return all(
            (tree := self._tree(level)) and tree.proven for level in self.best.ranking.levels
        )

    def bound(self) -> float | None:
        ranking, penalty = self.best.ranking, self.net.week.penalty
        tree = self._tree(ranking.money)
        if tree is None:
            return None
        # The tree's bound includes penalties: take off the most that a rival plan can pay.
        urgent = self._tree(ranking.urgent)
        normal = ranking.postponed.of(self.best.runs) - (urgent.bound if urgent else 0.0)
        bound = tree.bound - (penalty or 0.0) * normal
        return bound if bound > 0 else None

    def report(self) -> None:
        runs = self.best.runs
        postponed = self.net.size - sum(len(run.stops) for run in runs)
        self.budget.report(Progress(sum(map(self.net.cost, runs)), self.bound(), postponed))


def _within(runs: Sequence[Run], limit: Limit) -> bool:
    return limit.measure.of(runs) <= limit.upper * (1 + 1e-9) + 1e-9
