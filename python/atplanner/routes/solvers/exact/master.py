"""Choose among listed trips: the set-partitioning programme and its relaxation.

    minimise    the objective, a measure
    subject to  Σ x[trips with stop i] + postponed[i] = 1
                Σ x[trips of fleet f that suit exactly the days M] ≤ Σ_{d in M} seats[f, M, d]
                Σ_M seats[f, M, d] ≤ vehicles of fleet f on day d
                lower ≤ measure ≤ upper, for each limit
                Σ x[trips with two or more of a triple of stops] ≤ 1, for each cut

Seats form a transport problem, so they are whole whenever x is. In the relaxation a limit may be
broken at a high price: it is then never infeasible, and still a relaxation.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from atplanner.routes.solvers.columns import NOBODY, Columns, Prices
from atplanner.routes.solvers.network import Network, Run, days_of
from atplanner.routes.solvers.objective import Limit, Measure
from atplanner.solving.arrays import Floats, Ints
from atplanner.solving.budget import Budget
from atplanner.solving.highs import Entries, Program

NO_CUTS = np.zeros((0, 3), dtype=int)
_IN_MASK = (np.arange(128)[:, None] >> np.arange(7) & 1).astype(bool)


@dataclass(frozen=True, eq=False)
class Relaxation:
    value: float
    used: Columns
    shares: Floats
    postponed: Floats
    prices: Prices

    def amount(self, measure: Measure) -> float:
        lanes = self.used.lane
        trips = measure.per_trip[lanes] + measure.per_km[lanes] * self.used.km
        return float(trips @ self.shares + measure.per_postponed @ self.postponed)

    def whole(self) -> bool:
        return bool(np.all(self.shares > 1 - 1e-6))


class Master:
    def __init__(
        self,
        net: Network,
        objective: Measure,
        limits: Sequence[Limit],
        breach_price: float,
        cuts: Ints = NO_CUTS,
    ) -> None:
        self.net, self.objective, self.limits = net, objective, limits
        self.program = program = Program(presolve="off")
        self.columns, self.variables = Columns.of([]), np.arange(0)
        self.fixed = np.arange(0)
        self.cuts, self.cut_rows = NO_CUTS, np.arange(0)
        self.group_rows = np.full((len(net.fleets), 128), -1)
        stops = program.add_rows(net.size, 1, 1)
        room = np.array([fleet.per_day for fleet in net.fleets], dtype=float)
        self.day_rows = program.add_rows(room.size, -math.inf, room.ravel()).reshape(room.shape)
        self.limit_rows = program.add_rows(
            len(limits), [limit.lower for limit in limits], [limit.upper for limit in limits]
        )
        self.postponed = program.add_columns(
            objective.per_postponed,
            (stops, stops, 1),
            *((stops, row, measure.per_postponed) for row, measure in self._limited()),
        )
        self.breaches = program.add_columns(
            np.full(len(limits), breach_price),
            (
                np.arange(len(limits)),
                self.limit_rows,
                [-1 if math.isfinite(limit.upper) else 1 for limit in limits],
            ),
        )
        self.add_cuts(cuts)

    def _limited(self) -> list[tuple[int, Measure]]:
        measures = (limit.measure for limit in self.limits)
        return list(zip(self.limit_rows.tolist(), measures, strict=True))

    def add(self, columns: Columns) -> None:
        def amounts(measure: Measure) -> Floats:
            return measure.per_trip[columns.lane] + measure.per_km[columns.lane] * columns.km

        fleets, each = self.net.fleet_of[columns.lane], np.arange(len(columns))
        for group in np.unique(fleets * 128 + columns.days).tolist():
            self._open_group(*divmod(group, 128))
        hit, cut = columns.cut_entries(self.cuts, self.net.size)
        entries: list[Entries] = [
            (each[:, None], columns.stops, columns.stops != NOBODY),
            (each, self.group_rows[fleets, columns.days], 1),
            (hit, self.cut_rows[cut], 1),
            *((each, row, amounts(measure)) for row, measure in self._limited()),
        ]
        added = self.program.add_columns(amounts(self.objective), *entries)
        self.columns = Columns.join([self.columns, columns])
        self.variables = np.append(self.variables, added)
        self.program.set(simplex_strategy=4)  # new columns leave the basis primal feasible

    def _open_group(self, fleet: int, mask: int) -> None:
        if self.group_rows[fleet, mask] < 0:
            row = self.group_rows[fleet, mask] = self.program.add_rows(1, -math.inf, 0)[0]
            days = self.day_rows[fleet, days_of(mask)]
            each = np.arange(len(days))
            self.program.add_columns(np.zeros(len(days)), (each, row, -1), (each, days, 1))

    def add_cuts(self, cuts: Ints) -> None:
        hit, cut = self.columns.cut_entries(cuts, self.net.size)
        rows = self.program.add_rows(len(cuts), -math.inf, 1, (cut, self.variables[hit], 1))
        self.cuts, self.cut_rows = np.vstack([self.cuts, cuts]), np.append(self.cut_rows, rows)
        self.program.set(simplex_strategy=1)

    def fix(self, chosen: Columns) -> None:
        """Make these trips run, and bar every column that touches their stops."""
        stops = np.isin(np.arange(self.net.size), chosen.stops).astype(float)
        spared = self.columns.total(stops) == 0
        self.program.bound_columns(self.variables[~spared], 0, 0)
        self.columns, self.variables = self.columns[spared], self.variables[spared]
        self.add(chosen)
        self.fixed = np.append(self.fixed, self.variables[-len(chosen) :])
        self.program.bound_columns(self.fixed, 1, 1)
        self.program.set(simplex_strategy=1)

    def relax(self, budget: Budget) -> Relaxation | None:
        """Solve the LP over the columns added so far. None means that time ran out."""
        solved = self.program.solve_lp(budget)
        if solved is None:
            return None
        value, values, duals = solved
        per_trip, per_km = self.objective.per_trip.copy(), self.objective.per_km.copy()
        for row, measure in self._limited():
            per_trip -= duals[row] * measure.per_trip
            per_km -= duals[row] * measure.per_km
        per_day = np.maximum(-duals[self.day_rows], 0)
        per_days = np.where(_IN_MASK, per_day[:, None, :], np.inf).min(axis=2)
        binding = duals[self.cut_rows] < -1e-10
        prices = Prices(
            *(self.net, per_trip, np.maximum(per_km, 0), per_days, duals[: self.net.size]),
            cuts=self.cuts[binding],
            per_cut=-duals[self.cut_rows[binding]],
        )
        shares = values[self.variables]
        used = shares > 1e-7
        return Relaxation(value, self.columns[used], shares[used], values[self.postponed], prices)

    def choose(self, cutoff: float, budget: Budget) -> tuple[list[Run] | None, float]:
        """Solve in whole numbers. Return a choice below the cutoff, if any, and a bound."""
        program = self.program
        program.bound_columns(self.breaches, 0, 0)
        binary = np.append(self.variables, self.postponed)
        program.bound_columns(binary, 0, 1)
        program.require_integers(binary)
        program.set(simplex_strategy=1, mip_feasibility_tolerance=1e-8)
        # On these small, tight programmes HiGHS's own heuristics cost more than they find.
        program.set(mip_heuristic_run_feasibility_jump=False, mip_pscost_minreliable=0)
        outcome = program.solve_mip(budget, cutoff)
        if outcome.values is None:
            return None, outcome.bound
        return self.columns[outcome.values[self.variables] > 0.5].runs(), outcome.bound
