"""A thin, array-shaped front to HiGHS that keeps to a budget."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np
from numpy.typing import ArrayLike

from atplanner.solving.arrays import PROOF_GAP, Floats, Ints
from atplanner.solving.budget import Budget

Entries = tuple[ArrayLike, ArrayLike, ArrayLike]
"""Non-zeros as (which new row or column, which existing column or row, value)."""

_Status = highspy.HighsModelStatus


@dataclass(frozen=True)
class Outcome:
    """What a MIP run found. `bound` is infinite if no solution exists below the cutoff."""

    values: Floats | None
    bound: float
    proven: bool


def _spread(value: ArrayLike, shape: int | tuple[int, ...]) -> Floats:
    """Much quicker than `broadcast_to` on the small arrays that a tree adds by the thousand."""
    spread = np.empty(shape)
    spread[...] = value
    return spread


def _compress(count: int, blocks: list[Entries]) -> tuple[int, Ints, Ints, Floats]:
    shapes = (np.broadcast(*block).shape for block in blocks)
    parts = [
        [_spread(a, shape).ravel() for a in block]
        for block, shape in zip(blocks, shapes, strict=True)
    ]
    major, minor, value = (np.concatenate([[], *(part[k] for part in parts)]) for k in range(3))
    keep = np.flatnonzero(value)
    keep = keep[np.argsort(major[keep], kind="stable")]
    starts = np.searchsorted(major[keep], np.arange(count))
    return len(keep), starts.astype(np.int32), minor[keep].astype(np.int32), value[keep]


class Program:
    """A minimisation that grows by blocks of rows and columns."""

    def __init__(self, **options: float | str | bool) -> None:
        self.highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
        self.set(output_flag=False, mip_rel_gap=PROOF_GAP, mip_abs_gap=1e-9, **options)

    def set(self, **options: float | str | bool) -> None:
        for name, value in options.items():
            if self.highs.setOptionValue(name, value) == highspy.HighsStatus.kError:
                raise ValueError(f"HiGHS refuses the option {name} = {value}")

    def add_rows(self, count: int, lower: ArrayLike, upper: ArrayLike, *blocks: Entries) -> Ints:
        first = self.highs.getNumRow()
        limits = _spread(lower, count), _spread(upper, count)
        self.highs.addRows(count, *limits, *_compress(count, list(blocks)))
        return np.arange(first, first + count)

    def add_columns(
        self,
        cost: ArrayLike,
        *blocks: Entries,
        lower: ArrayLike = 0.0,
        upper: ArrayLike = math.inf,
        integer: bool = False,
    ) -> Ints:
        count, first = np.size(cost), self.highs.getNumCol()
        limits = _spread(lower, count), _spread(upper, count)
        costs = np.asarray(cost, dtype=float).ravel()
        self.highs.addCols(count, costs, *limits, *_compress(count, list(blocks)))
        added = np.arange(first, first + count)
        if integer:
            self.require_integers(added)
        return added

    def require_integers(self, columns: Ints) -> None:
        kinds = np.ones(len(columns), dtype=np.uint8)
        self.highs.changeColsIntegrality(len(columns), columns.astype(np.int32), kinds)

    def bound_columns(self, columns: Ints, lower: ArrayLike, upper: ArrayLike) -> None:
        limits = _spread(lower, len(columns)), _spread(upper, len(columns))
        self.highs.changeColsBounds(len(columns), columns.astype(np.int32), *limits)

    def bound_rows(self, rows: Ints, lower: ArrayLike, upper: ArrayLike) -> None:
        limits = _spread(lower, len(rows)), _spread(upper, len(rows))
        for row, low, high in zip(rows.tolist(), *limits, strict=True):
            self.highs.changeRowBounds(row, low, high)

    def delete_rows(self, rows: Ints) -> None:
        """The later ones move up."""
        self.highs.deleteRows(len(rows), rows.astype(np.int32))

    def delete_columns(self, columns: Ints) -> None:
        self.highs.deleteCols(len(columns), columns.astype(np.int32))

    def size(self) -> tuple[int, int]:
        """Return the numbers of rows and of columns."""
        return self.highs.getNumRow(), self.highs.getNumCol()

    def slack_rows(self) -> list[bool]:
        """Tell of each row whether the last solution has it in its basis."""
        basic = np.asarray(self.highs.getBasicVariables()[1])
        slack = np.zeros(self.highs.getNumRow(), dtype=bool)
        slack[-1 - basic[basic < 0]] = True
        return list(slack.tolist())

    def solve_lp(self, budget: Budget) -> tuple[float, Floats, Floats] | None:
        """Return (objective, values, row duals), or None if out of time or infeasible."""
        if budget.spent():
            return None
        # For an LP, HiGHS holds the limit against the time of all runs together.
        self.set(time_limit=self.highs.getRunTime() + budget.remaining())
        self.highs.run()
        if self.highs.getModelStatus() in (_Status.kUnknown, _Status.kSolveError):
            self.highs.clearSolver()
            self.highs.run()
        if self.highs.getModelStatus() != _Status.kOptimal:
            return None
        solution = self.highs.getSolution()
        values, duals = np.array(solution.col_value), np.array(solution.row_dual)
        return self.highs.getObjectiveValue(), values, duals

    def is_infeasible(self) -> bool:
        return bool(self.highs.getModelStatus() == _Status.kInfeasible)

    def suggest(self, columns: Ints, values: ArrayLike) -> None:
        """Give the search a start. HiGHS works out the other columns."""
        self.highs.setSolution(
            len(columns), columns.astype(np.int32), _spread(values, len(columns))
        )

    def on_improvement(self, action: Callable[[Floats], None]) -> None:
        self.highs.cbMipImprovingSolution.subscribe(
            lambda event: action(np.array(event.data_out.mip_solution))
        )

    def solve_mip(self, budget: Budget, cutoff: float = math.inf) -> Outcome:
        """Search for a solution below `cutoff`. The bound is never above the cutoff."""
        if budget.spent():
            return Outcome(None, -math.inf, proven=False)
        self.set(time_limit=budget.remaining(), objective_bound=cutoff)
        self.highs.cbMipInterrupt.subscribe(lambda event: event.interrupt(budget.spent()))
        self.highs.run()
        status, info = self.highs.getModelStatus(), self.highs.getInfo()
        found = info.primal_solution_status == int(highspy.kSolutionStatusFeasible)
        values = np.array(self.highs.getSolution().col_value) if found else None
        if status in (_Status.kInfeasible, _Status.kObjectiveBound):
            return Outcome(None, cutoff, proven=True)
        if status == _Status.kOptimal:
            return Outcome(values, min(cutoff, info.objective_function_value), proven=True)
        stopped = status in (_Status.kTimeLimit, _Status.kInterrupt, _Status.kSolutionLimit)
        return Outcome(values, min(cutoff, info.mip_dual_bound) if stopped else -math.inf, False)
