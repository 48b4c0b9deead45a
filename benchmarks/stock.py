"""How true each method's service level is: on simulated histories, and on real spare parts."""

from __future__ import annotations

import csv
from typing import Any, Iterator

import numpy as np

from atplanner.stock import formula
from atplanner.stock.history import DailyDemand, observed_peaks
from benchmarks.measuring import SHARED, print_table
from support.lending import simulate

DAYS, HISTORIES, TRUE_DAYS, SERVICE_LEVEL = 868, 400, 3_000_000, 0.999
FAMILIES = (
    # requests a day, units a request, days a loan lasts, lead time
    *((0.02, 1, 200, 30), (0.02, 2, 45, 2), (0.05, 1, 150, 15), (0.08, 1, 160, 20)),
    *((0.15, 1.2, 120, 7), (0.2, 2, 45, 2), (0.3, 1, 180, 15), (0.3, 1.5, 90, 30)),
    *((0.5, 1.1, 100, 5), (0.7, 1, 90, 2), (0.7, 2, 60, 10), (0.7, 2, 200, 30)),
)


def _reorder_points(out: Any, back: Any, lead: int, service_level: float) -> tuple[int, int]:
    net = out - back
    by_formula = formula.level(net.mean(), net.std(ddof=1), lead, service_level)
    return by_formula, DailyDemand.fit(out, back).reorder_point(lead, service_level)


def _simulated() -> Iterator[list[object]]:
    rng, totals = np.random.default_rng(1), np.zeros(3)
    for *lending, lead in FAMILIES:
        out, back = simulate(rng, TRUE_DAYS, *lending)
        peaks = np.sort(observed_peaks(out - back, int(lead)))
        least_safe = int(np.quantile(peaks, SERVICE_LEVEL, method="inverted_cdf"))
        histories = (simulate(rng, DAYS, *lending) for _ in range(HISTORIES))
        levels = np.array([_reorder_points(*one, int(lead), SERVICE_LEVEL) for one in histories])
        risk = 1 - np.searchsorted(peaks, levels, "right") / len(peaks)
        totals += (least_safe, *levels.mean(axis=0))
        name = ", ".join(map(str, (*lending, lead)))
        yield [name, least_safe, *levels.mean(axis=0), *(risk.mean(axis=0) / (1 - SERVICE_LEVEL))]
    yield [
        "All",
        int(totals[0]),
        *(f"{t:.1f} ({100 * (t / totals[0] - 1):+.1f} %)" for t in totals[1:]),
        "",
        "",
    ]


def _spare_parts() -> Iterator[list[object]]:
    """A month stands for a day. Levels come from the first 36 months, and meet the last 15."""
    with (SHARED / "data" / "stock" / "carparts.csv").open() as file:
        parts = [np.array(row[1:], float) for row in list(csv.reader(file))[1:] if all(row)]
    for service_level in (0.95, 0.99, 0.999):
        run_outs, stock, trials = np.zeros(2), np.zeros(2), 0
        for demand in parts:
            levels = np.array(_reorder_points(demand[:36], np.zeros(36), 1, service_level))
            peaks = observed_peaks(demand[36:], 1)
            run_outs += (peaks[:, None] > levels).sum(axis=0)
            stock, trials = stock + levels, trials + len(peaks)
        yield [
            f"{100 * service_level:g} %",
            trials,
            *(100 * run_outs / trials),
            *(stock / len(parts)),
        ]


if __name__ == "__main__":
    levels = ["Least safe level", "Formula's", "History's"]
    risks = ["Formula's risk ÷ promise", "History's"]
    print_table(["Requests, units, loan days, lead time", *levels, *risks], _simulated())
    print_table(
        [
            "Spare parts",
            "Trials",
            "Formula ran out (%)",
            "History (%)",
            "Formula's level",
            "History's",
        ],
        _spare_parts(),
    )
