"""The article's stock levels and classes.

With daily net demand of mean m and deviation s, the level that lasts t days is m·t + z·s·√t.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from statistics import NormalDist

LONGEST_REVIEW_DAYS = 365
HAIR = 1e-9
"""Keeps 3.0000000001 from being rounded up to 4."""


def level(mean: float, deviation: float, days: float, service_level: float) -> int:
    z = NormalDist().inv_cdf(service_level)
    return max(0, math.ceil(mean * days + z * deviation * math.sqrt(days) - HAIR))


def maxima(mean: float, deviation: float, lead_days: float, service_level: float) -> Iterator[int]:
    """Yield the level for reviews 0, 1, 2… days apart."""
    for review_days in range(LONGEST_REVIEW_DAYS + 1):
        yield level(mean, deviation, lead_days + review_days, service_level)


def longest_review(levels: Iterable[int], limit: float) -> int | None:
    """Return the last of these days before a level exceeds the limit. None: the first does."""
    fitting = None
    for days, stock in zip(range(LONGEST_REVIEW_DAYS + 1), levels, strict=False):
        if stock > limit:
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
