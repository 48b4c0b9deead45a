"""How many items a family should own: Erlang's C formula, averaged over what the load may be.

Requests arrive at a rate, and each holds an item for its loan and the turnaround. The loans that
are still out are the long ones, so the mean length is all days on loan over the number of returns.
"""

from __future__ import annotations

import datetime as dt
import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from statistics import NormalDist, fmean

from atplanner.records.model import Family, Loan

HISTORY_DAYS = 1096
LEAST_DAYS, LEAST_REQUESTS, LEAST_RETURNS = 90, 10, 5
MOST_LOAD = 50_000
SMALL_POOL, NEAR_MISS = 6, 1.2
"""One more item enlarges a small pool by a sixth or more, which a near miss is not worth."""
_QUANTILES = [NormalDist().inv_cdf((at + 0.5) / 25) for at in range(25)]


@dataclass(frozen=True)
class Demand:
    load: float
    """The mean number of requests that hold items, if none had to wait."""
    spread: float
    """The standard deviation of its logarithm."""
    batch: float
    """The items of one such request (Hayward's approximation)."""

    def _waits(self) -> Iterator[float]:
        """Yield the share of requests that wait, with room for 0, 1, 2… of them."""
        loads = [self.load * math.exp(self.spread * z) for z in _QUANTILES]
        blocked = [1.0] * len(loads)
        yield 1.0
        for places in itertools.count(1):
            blocked = [a * b / (places + a * b) for a, b in zip(loads, blocked, strict=True)]
            yield fmean(
                b / (1 - a / places * (1 - b)) if a < places else 1.0
                for a, b in zip(loads, blocked, strict=True)
            )

    def waiting(self, items: float) -> float:
        places = int(items / self.batch + 1e-9)
        return next(w for at, w in enumerate(self._waits()) if at == places or w < 1e-9)

    def pool(self, served: float) -> int:
        places = next(
            at
            for at, share in enumerate(self._waits())
            if share <= (1 - served) * (NEAR_MISS if at <= SMALL_POOL else 1)
        )
        return math.ceil(places * self.batch - 1e-9)


def history_start(loans: Sequence[Loan], today: dt.date) -> dt.date:
    """Before its first return, a register may list only the loans that were open when it began."""
    first = min((loan.returned for loan in loans if loan.returned), default=today)
    return max(first, dt.date.fromordinal(max(1, today.toordinal() - HISTORY_DAYS)))


def demand_of(
    family: Family, loans: Sequence[Loan], start: dt.date, today: dt.date
) -> Demand | None:
    """`loans` are the family's. A request that was given up is demand too."""
    sizes, held, returns, days = list[float](), 0.0, 0, (today - start).days
    for loan in loans:
        asked, began = loan.requested or loan.reserved or loan.lent, loan.reserved or loan.lent
        if asked and start < asked <= today:
            sizes.append(loan.quantity)
        if began and not loan.cancelled:
            held += max(0, (min(loan.returned or today, today) - max(began, start)).days)
            returns += bool(loan.returned and start < loan.returned <= today)
    if days < LEAST_DAYS or len(sizes) < LEAST_REQUESTS or returns < LEAST_RETURNS:
        return None
    length = max(held / returns, 0.5)
    away, batch = length + family.turnaround_days, sum(q * q for q in sizes) / sum(sizes)
    spread = math.sqrt(1 / len(sizes) + (length / away) ** 2 / returns)
    load = sum(sizes) / days * away / batch
    return Demand(load, spread, batch) if load <= MOST_LOAD else None
