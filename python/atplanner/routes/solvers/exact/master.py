"""The restricted master problem: set partitioning over routes (Balinski and Quandt 1964).

    minimise    the objective
    subject to  Σ x[routes with stop i] + postponed[i] = 1
                Σ x[routes of vehicle type t that suit exactly the days M] ≤ Σ_{d in M} y[t, M, d]
                Σ_M y[t, M, d] ≤ vehicles of type t on day d
                lower ≤ another objective ≤ upper, for each constraint
                Σ x[routes with two or more of a triple of stops] ≤ 1, for each cut
                lower ≤ the legs among certain arcs ≤ upper, for each row on arcs

The y form a transport problem, so they are whole whenever x is. In the LP a constraint may be
broken at a high price: it is then never infeasible, and still a relaxation.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from atplanner.routes.model.extension import days_of
from atplanner.routes.solvers.arcs.rows import Row
from atplanner.routes.solvers.columns import NOBODY, Columns, Duals
from atplanner.routes.solvers.network import Network, Route
from atplanner.routes.solvers.objective import Constraint, Objective
from atplanner.solving.arrays import Flags, Floats, Ints
from atplanner.solving.budget import Budget
from atplanner.solving.highs import Entries, Program

NO_CUTS = np.zeros((0, 3), dtype=int)
_IN_MASK = (np.arange(128)[:, None] >> np.arange(7) & 1).astype(bool)


@dataclass(frozen=True, eq=False)
class Relaxation:
    value: float
    used: Columns
    values: Floats
    postponed: Floats
    duals: Duals
    rows: tuple[Row, ...] = ()
    """Those on arcs that bind."""

    def amount(self, objective: Objective) -> float:
        return float(
            objective.scores(self.used) @ self.values + objective.per_postponed @ self.postponed
        )

    def flow(self) -> Floats:
        """Return how much each arc is driven."""
        flow = np.zeros(2 * [len(self.postponed) + 1])
        np.add.at(flow, self.used.legs(), self.values[:, None])
        flow[-1, -1] = 0
        return flow

    def whole(self) -> bool:
        return bool(np.all(self.values > 1 - 1e-6))


class Master:
    def __init__(
        self,
        net: Network,
        objective: Objective,
        constraints: Sequence[Constraint],
        slack_price: float,
        cuts: Ints = NO_CUTS,
    ) -> None:
        self.net, self.objective, self.constraints = net, objective, constraints
        self.most_routes: float = net.most_routes
        """Of a plan that is of interest."""
        self.program = program = Program(presolve="off")
        self.columns, self.variables = Columns.of([]), np.arange(0)
        self.fixed = np.arange(0)
        self.cuts, self.cut_rows = NO_CUTS, np.arange(0)
        self.group_rows = np.full((len(net.vehicle_types), 128), -1)
        stops = program.add_rows(net.size, 1, 1)
        room = np.array([vehicle_type.per_day for vehicle_type in net.vehicle_types], dtype=float)
        self.day_rows = program.add_rows(room.size, -math.inf, room.ravel()).reshape(room.shape)
        self.constraint_rows = program.add_rows(
            len(constraints),
            [constraint.lower for constraint in constraints],
            [constraint.upper for constraint in constraints],
        )
        self.postponed = program.add_columns(
            objective.per_postponed,
            (stops, stops, 1),
            *((stops, row, one.per_postponed) for row, one in self._constrained()),
        )
        self.slacks = program.add_columns(
            np.full(len(constraints), slack_price),
            (
                np.arange(len(constraints)),
                self.constraint_rows,
                [-1 if math.isfinite(constraint.upper) else 1 for constraint in constraints],
            ),
        )
        self.slacks = np.append(self.slacks, program.add_columns([slack_price]))
        self.arc_rows, self.arc_numbers = list[Row](), np.arange(0)
        self.ends = np.zeros((2, net.size + 1, 0), dtype=bool)
        """For each node and row on arcs: whether it is a tail, and whether it is a head."""
        self.add_cuts(cuts)

    def _constrained(self) -> list[tuple[int, Objective]]:
        objectives = (constraint.objective for constraint in self.constraints)
        return list(zip(self.constraint_rows.tolist(), objectives, strict=True))

    def add(self, columns: Columns) -> None:
        vehicle_types, each = self.net.type_of[columns.subproblem], np.arange(len(columns))
        for group in np.unique(vehicle_types * 128 + columns.days).tolist():
            self._open_group(*divmod(group, 128))
        hit, cut = columns.cut_entries(self.cuts, self.net.size)
        entries: list[Entries] = [
            self._visits(columns.stops),
            (each, self.group_rows[vehicle_types, columns.days], 1),
            (hit, self.cut_rows[cut], 1),
            *((each, row, one.scores(columns)) for row, one in self._constrained()),
        ]
        if self.arc_rows:
            entries.append((each[:, None], self.arc_numbers, self._legs_among(columns, self.ends)))
        added = self.program.add_columns(self.objective.scores(columns), *entries)
        self.columns = Columns.join([self.columns, columns])
        self.variables = np.append(self.variables, added)
        self.program.set(simplex_strategy=4)  # new columns leave the basis primal feasible

    @staticmethod
    def _visits(stops: Ints) -> Entries:
        """An ng-route may call twice at a stop."""
        stops = np.sort(stops, axis=1)
        is_first = np.diff(stops, axis=1, prepend=NOBODY - 1) != 0
        firsts = np.flatnonzero(is_first)
        stop, times = stops.ravel()[firsts], np.diff(firsts, append=stops.size)
        return firsts // stops.shape[1], stop, times * (stop != NOBODY)

    def keep(self, wanted: Flags) -> None:
        """Delete the other routes."""
        gone = self.variables[~wanted]
        self.program.delete_columns(gone)
        kept = self.variables[wanted]
        self.columns, self.variables = self.columns[wanted], kept - np.searchsorted(gone, kept)

    def _open_group(self, vehicle_type: int, mask: int) -> None:
        if self.group_rows[vehicle_type, mask] < 0:
            row = self.group_rows[vehicle_type, mask] = self.program.add_rows(1, -math.inf, 0)[0]
            days = self.day_rows[vehicle_type, days_of(mask)]
            each = np.arange(len(days))
            self.program.add_columns(np.zeros(len(days)), (each, row, -1), (each, days, 1))

    @staticmethod
    def _legs_among(columns: Columns, ends: Flags) -> Ints:
        tails, heads = columns.legs()
        return np.asarray((ends[0][tails] & ends[1][heads]).sum(axis=1))

    def add_arc_rows(self, rows: Sequence[Row]) -> None:
        """They hold only for plans that postpone nothing."""
        if not rows:
            return
        ends, each = (
            np.array([(row.tails, row.heads) for row in rows]).transpose(1, 2, 0),
            np.arange(len(rows)),
        )
        lower, upper = np.array([(row.lower, row.upper) for row in rows]).T
        counts = each, self.variables[:, None], self._legs_among(self.columns, ends)
        numbers = self.program.add_rows(
            len(rows), lower, upper, counts, (each, self.slacks[-1], lower.clip(0))
        )
        self.arc_numbers, self.ends = (
            np.append(self.arc_numbers, numbers),
            np.dstack([self.ends, ends]),
        )
        self.arc_rows += rows
        self.program.set(simplex_strategy=1)

    def add_cuts(self, cuts: Ints) -> None:
        hit, cut = self.columns.cut_entries(cuts, self.net.size)
        rows = self.program.add_rows(len(cuts), -math.inf, 1, (cut, self.variables[hit], 1))
        self.cuts, self.cut_rows = np.vstack([self.cuts, cuts]), np.append(self.cut_rows, rows)
        self.program.set(simplex_strategy=1)

    def fix(self, chosen: Columns) -> None:
        """Make these routes run, and bar every column that touches their stops."""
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
        value, primal, row_duals = solved
        per_route, per_km = self.objective.per_route.copy(), self.objective.per_km
        per_cost, per_late = self.objective.per_cost, self.objective.per_late
        for row, one in self._constrained():
            per_route -= row_duals[row] * one.per_route
            per_km -= row_duals[row] * one.per_km
            per_cost -= row_duals[row] * one.per_cost
            per_late -= row_duals[row] * one.per_late
        per_day = np.maximum(-row_duals[self.day_rows], 0)
        per_days = np.where(_IN_MASK, per_day[:, None, :], np.inf).min(axis=2)
        binding = row_duals[self.cut_rows] < -1e-10
        on_arcs = row_duals[self.arc_numbers]
        duals = Duals(
            *(self.net, per_route, max(per_km, 0.0), max(per_cost, 0.0), per_days),
            prize=row_duals[: self.net.size],
            cuts=self.cuts[binding],
            per_cut=-row_duals[self.cut_rows[binding]],
            per_late=max(per_late, 0.0),
            per_arc=(self.ends[0] * on_arcs) @ self.ends[1].T if self.arc_rows else None,
        )
        values = primal[self.variables]
        used = values > 1e-7
        rows = tuple(row for row, dual in zip(self.arc_rows, on_arcs, strict=True) if dual)
        return Relaxation(
            value, self.columns[used], values[used], primal[self.postponed], duals, rows
        )

    def choose(self, cutoff: float, budget: Budget) -> tuple[list[Route] | None, float]:
        """Solve in whole numbers. Return a choice below the cutoff, if any, and a bound."""
        program = self.program
        program.bound_columns(self.slacks, 0, 0)
        binary = np.append(self.variables, self.postponed)
        program.bound_columns(binary, 0, 1)
        program.require_integers(binary)
        program.set(simplex_strategy=1, mip_feasibility_tolerance=1e-8)
        # On these small, tight programmes HiGHS's own heuristics cost more than they find.
        program.set(mip_heuristic_run_feasibility_jump=False, mip_pscost_minreliable=0)
        outcome = program.solve_mip(budget, cutoff)
        if outcome.values is None:
            return None, outcome.bound
        return self.columns[outcome.values[self.variables] > 0.5].routes(), outcome.bound
