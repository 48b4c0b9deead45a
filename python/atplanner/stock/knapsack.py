"""The bounded knapsack: whole items of the greatest worth for a sum of money.

Marginal analysis (Sherbrooke 1968) takes items by worth for their price. Its first item that does
not fit prices the money, which gives Dantzig's bound and settles most items. HiGHS does the rest.
"""

from __future__ import annotations

import math

import numpy as np

from atplanner.solving.arrays import PROOF_GAP, Floats
from atplanner.solving.budget import Budget

_SCALE = 1e4
"""Small worths would drown in the solver's tolerances."""


def pack(
    worth: Floats, price: Floats, most: Floats, money: float, budget: Budget
) -> tuple[Floats, float]:
    """Return how many to take of each lot, and a bound on the worth of any choice."""
    money += 1e-9 * max(1.0, money)  # three at 0.10 fit into 0.30
    most = np.where(price <= money, most, 0.0)
    taken, rate, left = np.where(price > 0, 0.0, most), 0.0, money
    priced = np.flatnonzero(price > 0)
    for lot in priced[np.argsort(-worth[priced] / price[priced], kind="stable")].tolist():
        taken[lot] = min(most[lot], left // price[lot])
        left -= taken[lot] * price[lot]
        rate = rate or (worth[lot] / price[lot] if taken[lot] < most[lot] else 0.0)
    margin, value = worth - rate * price, float(worth @ taken)
    bound = rate * money + float(np.maximum(margin, 0) @ most)
    if bound <= value * (1 + PROOF_GAP):
        return taken, value

    from atplanner.solving.highs import Program

    free = np.abs(margin) <= bound - value
    exact = np.where(free | (margin < 0), 0.0, most)
    settled, scale = float(worth @ exact), _SCALE / bound
    program = Program(mip_feasibility_tolerance=1e-9)
    lots = program.add_columns(-scale * worth[free], upper=most[free], integer=True)
    program.add_rows(1, -math.inf, money - price @ exact, (0, lots, price[free]))
    outcome = program.solve_mip(budget)
    if outcome.values is not None:
        exact[free] = outcome.values.round()
        if price @ exact <= money and worth @ exact > value:
            taken, value = exact, float(worth @ exact)
    return taken, max(value, min(bound, settled - outcome.bound / scale))
