"""The good trips that searches have met, kept so that they can be recombined."""

from __future__ import annotations

import numpy as np

from atplanner.routes.solvers.columns import Columns

MOST_TRIPS = 120_000


class Pool:
    def __init__(self, size: int) -> None:
        self.parts: list[Columns] = []
        self.codes = np.random.default_rng(0).integers(2**40, size=size).astype(float)

    def add(self, columns: Columns) -> None:
        self.parts.append(columns)

    def columns(self) -> Columns:
        """Return the latest trips, oldest first, with only the shortest order of the same stops."""
        if len(self.parts) != 1:
            every = Columns.join(self.parts)
            by_km = np.argsort(every.km, kind="stable")
            # Two sets of stops with the same code would only cost the pool one trip.
            code = every.total(self.codes) + every.subproblem
            kept = by_km[np.unique(code[by_km], return_index=True)[1]]
            self.parts = [every[np.sort(kept)[-MOST_TRIPS:]]]
        return self.parts[0]
