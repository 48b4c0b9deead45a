"""Simulated lending, for measuring how true a service level is."""

from __future__ import annotations

import numpy as np


def simulate(rng, days, requests, units, loan_days):
    """Return the items lent and returned each day, starting on a Monday, in a steady state.

    `requests` a calendar day all arrive on weekdays. Each takes 1 item or more, `units` on average,
    and brings them back together after an exponential time, on a weekday.
    """
    warm_up = 7 * int(loan_days + 1)
    calendar = np.arange(warm_up + days)
    start = np.repeat(calendar, rng.poisson(requests * 7 / 5 * (calendar % 7 < 5)))
    size = 1 + rng.poisson(units - 1, len(start))
    end = start + 1 + rng.exponential(loan_days, len(start)).astype(int)
    end += np.where(end % 7 < 5, 0, rng.integers(0, 5, len(end)) + 7 - end % 7)
    lent, returned = (
        np.bincount(day, size, len(calendar))[warm_up : len(calendar)] for day in (start, end)
    )
    return lent.astype(float), returned.astype(float)
