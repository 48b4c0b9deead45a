"""Diving (Joncour and others 2010): fix the LP's surest routes, solve again, and so on.

It proves nothing. What it finds is a whole solution of the master, and so a plan.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from atplanner.routes.solvers.columns import Columns
from atplanner.routes.solvers.exact.column_generation import generate_columns
from atplanner.routes.solvers.exact.master import Master, Relaxation
from atplanner.routes.solvers.exact.sifting import sift
from atplanner.routes.solvers.network import Route
from atplanner.solving.arrays import Floats
from atplanner.solving.budget import Budget


def dive_in_pool(master: Master, pool: Columns, cutoff: float, budget: Budget) -> list[Route]:
    """Return a plan of enumerated routes that scores below the cutoff, or no routes."""

    def solve(fixed: Floats) -> Relaxation | None:
        nonlocal pool
        pool = pool[pool.total(fixed) == 0]
        sifted = sift(master, pool, budget)
        if sifted is None:
            return None
        relaxation = sifted[0].relaxation
        pool = pool[sifted[1] <= cutoff - relaxation.value]
        return relaxation

    return _dive(master, solve, cutoff)


def dive_with_pricing(master: Master, cutoff: float, budget: Budget) -> list[Route]:
    """New routes are priced at each step, so the last stops still find routes that fit them."""

    def solve(fixed: Floats) -> Relaxation | None:
        result = generate_columns(master, cutoff, budget, master.net.without(fixed > 0), quick=True)
        return result.relaxation if result else None

    return _dive(master, solve, cutoff)


def _dive(
    master: Master, solve: Callable[[Floats], Relaxation | None], cutoff: float
) -> list[Route]:
    fixed = np.zeros(master.net.size)
    while (relaxation := solve(fixed)) and relaxation.value <= cutoff:
        if relaxation.whole():
            return relaxation.used.routes()
        values = np.where(relaxation.values < 1 - 1e-6, relaxation.values, 0)
        surest = relaxation.used[
            np.union1d(
                values.argmax(), np.flatnonzero(values > master.net.params.tree.diving_value)
            )
        ]
        fixed[[stop for route in surest.routes() for stop in route.stops]] = 1
        master.fix(surest)
    return []
