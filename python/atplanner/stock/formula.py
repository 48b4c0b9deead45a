"""The article's stock levels and classes.

With daily net demand of mean m and deviation s, the level that lasts t days is m·t + z·s·√t.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from statistics import NormalDist

LONGEST_REVIEW_DAYS = 365
HAIR = 1e-9
"""Keeps 3.0000000001 from being rounded up to 4."""


def level(mean: float, deviation: float, days: float, service_level: float) -> int:
    z = NormalDist().inv_cdf(service_level)
    return max(0, math.ceil(mean * days + z * deviation * math.sqrt(days) - HAIR))


def longest_review(
    mean: float, deviation: float, lead_days: float, service_level: float, limit: float
) -> int | None:
    """Return the last day before the maximum exceeds the limit. None: it does from the first."""
    fitting = None
    for days in range(LONGEST_REVIEW_DAYS + 1):
        if level(mean, deviation, lead_days + days, service_level) > limit:
            break
        fitting = days
    return fitting


def importances(loans: Sequence[float], donations: Sequence[float]) -> list[float]:
    """Scale loans per donation from 0 to 1. Families that lack either stand at the ends."""
    ratios = [
        lent / given if lent and given else None
        for lent, given in zip(loans, donations, strict=True)
    ]
    known = [ratio for ratio in ratios if ratio is not None]
    least, span = min(known, default=0.0), max(known, default=0.0) - min(known, default=0.0)
    return [
        float(lent > 0) if ratio is None else (ratio - least) / span if span > HAIR else 0.5
        for lent, ratio in zip(loans, ratios, strict=True)
    ]


def class_of(importance: float, a_from: float, b_from: float) -> str:
    return "A" if importance + HAIR >= a_from else "B" if importance + HAIR >= b_from else "C"
