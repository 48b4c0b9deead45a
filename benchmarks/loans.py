"""How true the advised pool is to its promise, on simulated registers of three years."""

from __future__ import annotations

import math
import tempfile
from pathlib import Path
from statistics import fmean

import numpy as np

from atplanner import review_loans
from benchmarks.measuring import print_table
from benchmarks.simulated_registers import DAYS, TODAY, Kind, LongRun, write_register

PROMISE, REGISTERS, TRUE_REQUESTS = 0.9, 60, 150_000
KINDS = [
    Kind(requests, lengths, mean_days, turnaround)
    for requests, mean_days, turnaround in (
        *((20, 30, 0), (20, 200, 7), (50, 90, 3)),
        *((120, 45, 7), (120, 180, 2), (300, 30, 2), (300, 200, 0)),
    )
    for lengths in ("exponential", "lognormal")
]


def advised_pools(kind: Kind, rng: np.random.Generator, count: int) -> list[int | None]:
    """The lenders own too few items or plenty. Every other one is older than its register."""
    pools = []
    with tempfile.TemporaryDirectory() as folder:
        for number in range(count):
            items = math.ceil(kind.load * rng.uniform(0.9, 1.5))
            write_register(Path(folder), kind, rng, items, DAYS * (number % 2))
            pools.append(review_loans(folder, today=TODAY)["families"][0]["pool"])
    return pools


def print_pool_table(seed: int = 2) -> None:
    rng, rows = np.random.default_rng(seed), []
    for kind in KINDS:
        truth = LongRun(kind, rng, TRUE_REQUESTS)
        least = truth.least_pool(PROMISE)
        pools = [pool for pool in advised_pools(kind, rng, REGISTERS) if pool is not None]
        name = f"{kind.requests}, {kind.lengths} {kind.mean_days}, {kind.turnaround}"
        served = 100 * fmean(map(truth.served, pools))
        rows.append([name, len(pools), least, served, fmean(pools) / least])
    _names, answered, _least, shares, ratios = zip(*rows, strict=True)
    rows.append(["All", sum(answered), "", fmean(shares), fmean(ratios)])
    rows.append(["Worst kind", min(answered), "", min(shares), max(ratios)])
    titles = ["Requests a year, loan days, turnaround", "Registers with a pool", "Least pool"]
    print_table([*titles, "Served at once (%)", "Pool ÷ least"], rows)


def main() -> None:
    print_pool_table()


if __name__ == "__main__":
    main()
