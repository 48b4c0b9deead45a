"""The linear programme on arcs, after Laporte, Nobert and Desrochers (1985).

    minimise    the arcs' costs, and the price of each layer's working days
    subject to  one arc enters each stop, and one of the same layer leaves it
                a layer's trips, minutes and stops fit its days, and its loads its trips
                the days fit the fleet
                the cuts, and the rows of a branch

It holds only the arcs that have priced out. Any duals give a bound: each stop can gain at most the
least reduced cost of an arc into it, and of one from it to the depot. One dear column stands for
serving nobody, so the programme is infeasible only if the limits on its days contradict each other.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from atplanner.routes.model.extension import days_of
from atplanner.routes.solvers.arcs.graph import Graph
from atplanner.routes.solvers.arcs.rows import Row
from atplanner.routes.solvers.limits import working_minutes
from atplanner.solving.arrays import Flags, Floats, Ints
from atplanner.solving.budget import Budget
from atplanner.solving.highs import Entries, Program


@dataclass(frozen=True)
class Solution:
    value: float
    bound: float
    flow: Floats
    """By layer, tail and head."""
    days: Floats
    reduced: Floats


class ArcProgram:
    def __init__(self, graph: Graph, dear: float) -> None:
        self.graph, self.params, size = graph, graph.net.params.arcs, graph.size
        self.cost = graph.cost.copy()
        """Infinite for the arcs that are barred, or that no better plan can use."""
        self.program = program = Program(presolve="off")
        subs = graph.net.subproblems
        program.add_rows(size, 1, 1)
        self.balances = program.add_rows(len(subs) * size, 0, 0).reshape(len(subs), size)
        self.sides = [self._sides(index) for index in range(len(subs))]
        self.side_rows = program.add_rows(6 * len(subs), -math.inf, 0).reshape(len(subs), 6)
        self.total_row = program.add_rows(1, 0, math.inf)
        program.add_columns(
            [dear], (0, np.arange(size), 1), (0, self.side_rows[:, 3], -size), upper=1
        )
        self.days = self._add_days()
        self.first_row, self.first_arc = program.size()
        self.rows: list[Row] = []
        self.arcs = np.zeros((3, 0), dtype=int)
        self.is_held = np.zeros(self.cost.shape, dtype=bool)

    def _sides(self, index: int) -> Floats:
        """Return what each arc adds to its layer's rows. The fourth gives each day a trip."""
        graph, van = self.graph, self.graph.net.subproblems[index].vehicle
        sides = np.zeros((6, graph.size + 1, graph.size + 1))
        sides[0, -1], sides[1], sides[2, :, :-1] = 1, graph.minutes[index], 1
        sides[3, -1], sides[4:, :, :-1] = -1, graph.loads[:, None]
        sides[4:, -1] -= min(van.capacity, graph.loads.sum()) + 1e-6
        return sides

    def _add_days(self) -> Ints:
        net, program, subs = self.graph.net, self.program, self.graph.net.subproblems
        fleet = program.add_rows(
            len(net.vehicle_types), 0, [sum(t.per_day) for t in net.vehicle_types]
        )
        each = np.arange(len(subs))
        room = [
            (sub.most_trips, working_minutes(sub) + 1e-6, min(sub.vehicle.most_stops, net.size), -1)
            for sub in subs
        ]
        self.most_days = np.array(
            [
                sum(net.vehicle_types[s.vehicle_type].per_day[d] for d in days_of(s.days))
                for s in subs
            ]
        )
        return program.add_columns(
            [sub.vehicle.cost_per_day for sub in subs],
            (each[:, None], self.side_rows[:, :4], -np.array(room)),
            (each, fleet[net.type_of], 1),
            (each, self.total_row, 1),
            upper=self.most_days,
        )

    def add_arcs(self, wanted: Flags) -> None:
        arcs = np.array(np.nonzero(wanted & ~self.is_held & np.isfinite(self.cost)))
        (sub, tail, head), size, each = arcs, self.graph.size, np.arange(arcs.shape[1])
        entries: list[Entries] = [
            (each, head % size, head < size),
            (each, self.balances[sub, head % size], head < size),
            (each, self.balances[sub, tail % size], -1.0 * (tail < size)),
        ]
        for index, sides in enumerate(self.sides):
            mine = np.flatnonzero(sub == index)
            entries.append((mine, self.side_rows[index, :, None], sides[:, tail[mine], head[mine]]))
        entries += self._entries(self.rows, arcs, self.first_row, by_row=False)
        self.program.add_columns(self.cost[sub, tail, head], *entries)
        self.arcs = np.hstack([self.arcs, arcs])
        self.is_held[sub, tail, head] = True

    @staticmethod
    def _entries(rows: Sequence[Row], arcs: Ints, first: int, by_row: bool) -> list[Entries]:
        if not rows:
            return []
        table = np.array([row.on(*arcs) for row in rows])
        row, arc = np.nonzero(table)
        return [
            (row, first + arc, table[row, arc]) if by_row else (arc, first + row, table[row, arc])
        ]

    def add_rows(self, rows: Sequence[Row]) -> None:
        lower, upper = np.array([(row.lower, row.upper) for row in rows]).reshape(-1, 2).T
        nobody = np.arange(len(rows)), 0, np.clip(0, lower, upper)
        entries = self._entries(rows, self.arcs, self.first_arc, by_row=True)
        self.program.add_rows(len(rows), lower, upper, nobody, *entries)
        self.rows += rows

    def release(self, rows: Iterable[Row]) -> None:
        """Make rows void. Deleting them at once would spoil the basis."""
        for row in rows:
            row.lower, row.upper = -math.inf, math.inf
            self.program.bound_rows(
                np.array([self.first_row + self.rows.index(row)]), row.lower, row.upper
            )

    def tidy(self, kept: Iterable[Row] = ()) -> None:
        """Drop the rows that have long been slack."""
        spared = set(kept)
        old = [r.idle > self.params.idle_solutions and r not in spared for r in self.rows]
        if sum(old) > 20:
            self.program.delete_rows(self.first_row + np.flatnonzero(old))
            self.rows = [row for row, is_old in zip(self.rows, old, strict=True) if not is_old]

    def limit_days(self, lower: Floats, upper: Floats) -> None:
        """Each has a figure for every layer, and then one for all together."""
        self.program.bound_columns(self.days, lower[:-1], upper[:-1])
        self.program.bound_rows(self.total_row, lower[-1], upper[-1])

    def bar(self, barred: Flags) -> None:
        self.cost[barred] = math.inf
        if (gone := barred[tuple(self.arcs)]).any():
            self.program.delete_columns(self.first_arc + np.flatnonzero(gone))
            self.arcs = self.arcs[:, ~gone]

    def probe(self, budget: Budget) -> float:
        """Return the value over the arcs held, which only helps to choose a branch."""
        solved = self.program.solve_lp(budget)
        return solved[0] if solved else -math.inf

    def solve(self, cutoff: float, budget: Budget) -> Solution | None:
        """Bring in arcs until none would help, or the bound passes the cutoff."""
        while solved := self.program.solve_lp(budget):
            value, primal, duals = solved
            reduced = self._reduced(duals)
            gains = np.where(self.is_held, 0, np.minimum(reduced, 0))
            least = gains.min(axis=0)
            bound = value + least[:, :-1].min(axis=0).sum() + least[:, -1].sum()
            if least.min() > -1e-7 or bound >= cutoff:
                flow = np.zeros(self.cost.shape)
                flow[tuple(self.arcs)] = primal[self.first_arc :]
                for row, is_slack in zip(
                    self.rows, self.program.slack_rows()[self.first_row :], strict=True
                ):
                    row.idle = (row.idle + 1) * is_slack
                return Solution(value, bound, flow, primal[self.days], reduced)
            rank = min(self.params.arcs_per_round, self.graph.size)
            cheap = np.partition(gains, rank, axis=1)[:, rank : rank + 1]
            self.add_arcs((gains < -1e-7) & (gains <= cheap))
        return None

    def _reduced(self, duals: Floats) -> Floats:
        size, reduced = self.graph.size, self.cost.copy()
        reduced[:, :, :-1] -= (duals[:size] + duals[self.balances])[:, None]
        reduced[:, :-1] += duals[self.balances][:, :, None]
        for index, sides in enumerate(self.sides):
            reduced[index] -= np.tensordot(duals[self.side_rows[index]], sides, 1)
        plain = []
        for at in np.flatnonzero(duals[self.first_row :]).tolist():
            row, dual = self.rows[at], duals[self.first_row + at]
            if row.weights is None and row.layer is None:
                plain.append((row.tails * dual, row.heads))
            else:
                weights = np.outer(row.tails, row.heads) * (
                    1 if row.weights is None else row.weights
                )
                reduced[slice(None) if row.layer is None else row.layer] -= dual * weights
        if plain:
            tails, heads = np.array(plain).transpose(1, 0, 2)
            reduced -= tails.T @ heads
        return np.asarray(reduced)
