"""A family of equipment as a first-come queue, and the register that it leaves. No product code."""

from __future__ import annotations

import datetime as dt
import functools
import heapq
import itertools
import math
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from benchmarks.measuring import write_csv

TODAY, DAYS, FAMILY = dt.date(2027, 1, 15), 1096, "BED"
SIGMA = 0.8
"""Of the logarithm of a lognormal length."""


@dataclass(frozen=True)
class Kind:
    requests: int
    """A year."""
    lengths: str
    """Exponential or lognormal."""
    mean_days: int
    turnaround: int

    @property
    def load(self) -> float:
        return self.requests / 365.25 * (self.mean_days + self.turnaround)

    def draw(self, rng: np.random.Generator, count: int) -> tuple[list[float], list[float]]:
        """Return the days on which so many requests arrive, and the lengths of their loans."""
        if self.lengths == "exponential":
            lengths = rng.exponential(self.mean_days, count)
        else:
            lengths = rng.lognormal(math.log(self.mean_days) - SIGMA**2 / 2, SIGMA, count)
        return rng.exponential(365.25 / self.requests, count).cumsum().tolist(), lengths.tolist()


class LongRun:
    """Every pool meets the same requests, so that a larger one never serves fewer."""

    def __init__(self, kind: Kind, rng: np.random.Generator, count: int) -> None:
        self.kind, (self.arrivals, self.lengths) = kind, kind.draw(rng, count)
        self.served = functools.cache(self._served)

    def _served(self, items: int) -> float:
        """Return the share of requests that find an item ready."""
        if items <= self.kind.load:
            return 0.0  # the queue grows without end
        free, turnaround, at_once = [0.0] * items, self.kind.turnaround, 0
        for arrival, length in zip(self.arrivals, self.lengths, strict=True):
            if free[0] <= arrival:
                at_once += 1
                heapq.heapreplace(free, arrival + length + turnaround)
            else:
                heapq.heapreplace(free, free[0] + length + turnaround)
        return at_once / len(self.arrivals)

    def least_pool(self, promise: float) -> int:
        return next(n for n in itertools.count(int(self.kind.load)) if self.served(n) >= promise)


def write_register(
    folder: Path, kind: Kind, rng: np.random.Generator, items: int, days_before: int = 0
) -> None:
    """Of the `days_before` the register began, only the loans that were then open are in it."""
    end = days_before + DAYS

    def date(day: float) -> dt.date | str:
        return TODAY - dt.timedelta(end - 1 - int(day)) if day < end else ""

    tags = [f"{FAMILY}-{number}" for number in range(1, items + 1)]
    free, loans = [(0.0, tag) for tag in sorted(tags)], []
    for arrival, length in zip(*kind.draw(rng, kind.requests * end // 365 * 2 + 50), strict=True):
        if arrival >= end:
            break
        lent, tag = max(arrival, free[0][0]), free[0][1]
        heapq.heapreplace(free, (lent + length + kind.turnaround, tag))
        if lent + length >= days_before:
            dates = map(date, (arrival, lent, lent + length))
            loans.append(["B1", FAMILY, tag if lent < end else "", *dates])
    times = ["Lead time (days)", "Time between reviews (days)", "Turnaround (days)"]
    sheets: dict[str, list[list[object]]] = {
        "Stock": [["Family", "Current stock", *times], [FAMILY, 0, 7, 7, kind.turnaround]],
        "Items": [["Tag", "Family"], *([tag, FAMILY] for tag in tags)],
        "Borrowers": [["ID", "Name"], ["B1", "Ana"]],
        "Loans": [["Borrower", "Family", "Tag", "Requested", "Lent", "Returned"], *loans],
    }
    for name, rows in sheets.items():
        write_csv(folder / f"{name}.csv", rows)
