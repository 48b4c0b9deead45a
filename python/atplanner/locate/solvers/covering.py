"""Which sites open, if all that matters is who has one within a distance.

y[s] site s opens;  z[g] group g has no open service point within the coverage distance

minimise    Σ demand × z                              maximal covering (Church and ReVelle 1974)
subject to  z[g] + Σ_{i near g} y[i] ≥ 1,  Σ_{i may serve g} y[i] ≥ 1,  and the rules on sites

Without z it is set covering (Toregas and others 1971). Capacities count only in total, and
warehouses only by their services. So it bounds any study, and answers most.
"""

from __future__ import annotations

import math

import numpy as np

from atplanner.locate.model.problem import Study
from atplanner.locate.solvers.reduced_mip import add_sites, all_links
from atplanner.solving.arrays import Flags, Floats, Ints
from atplanner.solving.budget import Budget
from atplanner.solving.highs import Program


class Covering:
    def __init__(self, study: Study) -> None:
        self.study, self.program, self.links = study, Program(), all_links(study)
        self.y = add_sites(self.program, study, np.zeros(len(study.fixed_cost)))
        if study.two_levels:
            hub, service = np.nonzero(study.offers[study.points :, np.unique(study.service)])
            entries = service, self.y[study.points + hub], 1
            self.program.add_rows(len(set(study.service)), 1, math.inf, entries)
        needed = self.links[:, ~self.links[study.may_open[: study.points]].all(axis=0)]
        self._cover(_undominated(needed))

    def _cover(self, sets: Flags, *more: tuple[Ints, Ints, int]) -> None:
        point, row = np.nonzero(sets)
        self.program.add_rows(sets.shape[1], 1, math.inf, (row, self.y[point], 1), *more)

    def count_uncovered(self) -> None:
        """Groups with the same sites near them share a row."""
        study = self.study
        near = self.links & study.near
        _sets, first, row = np.unique(
            np.packbits(near, axis=0), return_index=True, return_inverse=True, axis=1
        )
        z = self.program.add_columns(
            np.bincount(row.ravel(), study.by_group(study.amount)), upper=1
        )
        self._cover(near[:, first], (np.arange(len(z)), z, 1))

    def solve(self, budget: Budget) -> tuple[Flags | None, float]:
        """Return the open sites, and a bound on the uncovered demand: infinite if none will do."""
        outcome = self.program.solve_mip(budget)
        return None if outcome.values is None else outcome.values[self.y] > 0.5, outcome.bound


def _undominated(sets: Flags) -> Flags:
    """Whoever covers a column covers those that contain it, so leave them out."""
    ones: Floats = sets.astype(np.float32)
    size = ones.sum(axis=0)
    rank = np.argsort(np.argsort(size, kind="stable"))
    contains = (ones.T @ ones == size) & (rank < rank[:, None])
    return np.asarray(sets[:, ~contains.any(axis=1)])
