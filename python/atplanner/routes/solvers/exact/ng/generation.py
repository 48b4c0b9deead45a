"""Column generation over ng-routes, with cuts on arcs and smoothed duals (Wentges 1997).

Pricing is done a step away from the duals with the best bound so far, towards the LP's. Such a
point is as good a dual solution as its two ends, so exact pricing there gives a true bound. Near
good duals few labels are made, so the programme on arcs gives the first ones wherever it can.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from atplanner.routes.solvers.arcs import separation
from atplanner.routes.solvers.arcs.capacity import capacity_cuts
from atplanner.routes.solvers.arcs.graph import Graph
from atplanner.routes.solvers.arcs.rows import Row
from atplanner.routes.solvers.columns import Columns, Duals
from atplanner.routes.solvers.exact.master import Master, Relaxation
from atplanner.routes.solvers.exact.ng.kernel import EXACT, QUICK
from atplanner.routes.solvers.exact.ng.pricer import Pricer
from atplanner.routes.solvers.exact.sifting import (
    Bounded,
    Certificate,
    bound_from,
    noise_of,
    varied,
)
from atplanner.routes.solvers.objective import Incumbent
from atplanner.routes.solvers.params import NgParams
from atplanner.solving.arrays import Flags, Floats
from atplanner.solving.budget import Budget

_FIGURES = ("per_route", "per_km", "per_cost", "per_days", "prize", "per_late", "per_arc")


def _towards(centre: Certificate | None, goal: Relaxation, step: float) -> Certificate:
    if centre is None or step == 1:
        return Certificate(goal.value, goal.duals)
    ends = ((name, getattr(centre.duals, name), getattr(goal.duals, name)) for name in _FIGURES)
    mixed: dict[str, Any] = {
        name: (1 - step) * (0 if old is None else old) + step * (0 if new is None else new)
        for name, old, new in ends
        if old is not None or new is not None
    }
    return Certificate((1 - step) * centre.value + step * goal.value, replace(goal.duals, **mixed))


class _Smoothing:
    """Where to price next, and how carefully. A step of 0 ends the solve."""

    def __init__(
        self, params: NgParams, centre: Certificate | None, enough: float, quick: Budget
    ) -> None:
        self.params, self.centre, self.enough, self.quick = params, centre, enough, quick
        self.care, self.step = (
            (EXACT, params.first_step) if centre else (QUICK, params.longest_step)
        )
        self.best = centre.value if centre else -math.inf
        """The centre's bound, which quick pricing can only guess."""

    def retreat(self) -> None:
        """There were too many labels."""
        self.step = self.step / 4 if self.centre and self.step > 1e-4 else 0

    def learn(self, point: Certificate, seen: float, bound: float, value: float, new: int) -> None:
        """`value` is the LP's, and so many routes were `new` to it."""
        params, is_over = self.params, self.step == 1 and not new
        if seen > self.best:
            self.centre, self.best = point, seen
            self.step = min(max(params.longest_step, self.step), 1.3 * self.step)
        elif self.care == EXACT and self.best - seen > params.overshoot * self.best:
            self.step *= 0.7 if new else 1
        self.step = min(params.longest_step, self.step) if new else min(1.0, 2 * self.step)
        if self.care == QUICK:
            gap = max(self.enough - self.best, 0.01 * self.best)
            if is_over or self.quick.spent() or value - self.best < params.quick_gap * gap:
                self.care, self.best = EXACT, bound
        elif (
            is_over
            or bound > self.enough
            or value - bound <= params.precision * (self.enough - bound)
        ):
            self.step = 0


class NgPricing:
    def __init__(self, best: Incumbent, graph: Graph) -> None:
        """Its cuts hold only if nothing may be postponed."""
        self.best, self.net, self.params, self.graph = best, best.net, best.net.params.ng, graph
        self.pricers = [Pricer(self.net, index) for index in range(len(self.net.subproblems))]
        self.rng = np.random.default_rng(0)

    def allowed(self, columns: Columns) -> Flags:
        return np.asarray(~np.logical_or.reduce([one.forbids(columns) for one in self.pricers]))

    def generate(
        self,
        master: Master,
        enough: float,
        budget: Budget,
        centre: Certificate | None,
        raised: Callable[[float], None],
    ) -> Bounded | None:
        """It ends once the bound exceeds `enough`, or tightening the routes no longer pays."""
        result, before = None, -math.inf
        while latest := self._converge(master, enough, budget, centre, raised):
            result, centre, gain, before = latest, latest.proof, latest.bound - before, latest.bound
            if latest.bound > enough or gain < self.params.least_gain * (enough - latest.bound):
                break
            is_tighter = sum(pricer.tighten(latest.relaxation.used) for pricer in self.pricers)
            cuts = self._cuts(latest.relaxation.flow())
            if not (cuts or is_tighter):
                break
            self._keep(master, self.allowed(master.columns))
            for _round in range(3):
                master.add_arc_rows(cuts)
                cuts = self._cuts(again.flow()) if cuts and (again := master.relax(budget)) else []
        return result

    def _cuts(self, flow: Floats) -> list[Row]:
        cuts = capacity_cuts(self.graph, flow, self.rng, 30)
        return [*cuts, *itertools.islice(separation.reachability_cuts(self.graph, flow), 30)]

    def _keep(self, master: Master, wanted: Flags) -> None:
        """The best plan's routes keep the LP from leaning on its slack, which makes duals wild."""
        master.keep(wanted)
        master.add(Columns.of(self.best.routes))

    def _price(
        self, duals: Duals, ceiling: float, care: int, budget: Budget
    ) -> tuple[Columns, float]:
        found = [one.price(duals, ceiling, care) for one in self.pricers if not budget.spent()]
        floor = min(one.floor for one in found) if len(found) == len(self.pricers) else -math.inf
        return Columns.join([one.columns for one in found]), floor

    def _converge(
        self,
        master: Master,
        enough: float,
        budget: Budget,
        proof: Certificate | None,
        raised: Callable[[float], None],
    ) -> Bounded | None:
        smoothing, relaxation = _Smoothing(self.params, proof, enough, budget.share(0.5)), None
        while smoothing.step and (solved := master.relax(budget)):
            relaxation, noise, new = solved, noise_of(master, solved.duals), Columns.of([])
            while smoothing.step and not len(new) and not budget.spent():
                point = _towards(smoothing.centre, solved, smoothing.step)
                found, floor = self._price(point.duals, noise, smoothing.care, budget)
                new = found[solved.duals.reduced_cost(found) < noise]
                if smoothing.care == EXACT and floor == -math.inf:
                    smoothing.retreat()
                    continue
                least = float(point.duals.reduced_cost(found).min(initial=noise))
                seen = bound_from(master, point.value, least)
                if smoothing.care == EXACT and (proof is None or seen > proof.value):
                    proof = point.without_gains(seen, least)
                    raised(seen)
                smoothing.learn(point, seen, proof.value if proof else 0.0, solved.value, len(new))
            master.add(varied(new, solved.duals.reduced_cost(new), max(60, self.net.size)))
            if len(master.columns) > self.params.most_columns_per_stop * self.net.size:
                ends = (smoothing.centre or solved).duals, solved.duals
                near, far = (duals.reduced_cost(master.columns) for duals in ends)
                self._keep(master, (near <= np.median(near)) | (far < 1e-7))
        return Bounded(relaxation, proof.value, proof) if relaxation and proof else None
