"""The good routes that searches have met, kept so that they can be recombined."""

from __future__ import annotations

import numpy as np

from atplanner.routes.solvers.columns import Columns


class Pool:
    def __init__(self, size: int, most: int) -> None:
        self.most = most
        self.parts: list[Columns] = []
        self.codes = np.random.default_rng(0).integers(2**40, size=size).astype(float)

    def add(self, columns: Columns) -> None:
        self.parts.append(columns)

    def columns(self) -> Columns:
        """Return the latest routes, oldest first, and only the cheapest order of the same stops."""
        if len(self.parts) != 1:
            every = Columns.join(self.parts)
            best_first = np.argsort(every.cost + 1e-6 * every.km, kind="stable")
            # Two sets of stops with the same code would only cost the pool one route.
            code = every.total(self.codes) + every.subproblem + 1000.0 * every.days
            kept = best_first[np.unique(code[best_first], return_index=True)[1]]
            self.parts = [every[np.sort(kept)[-self.most :]]]
        return self.parts[0]
