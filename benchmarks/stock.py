"""How true each method's service level is: on simulated histories, and on real demand."""

from __future__ import annotations

import csv
from typing import Any, Iterator

import numpy as np

from atplanner.stock import formula
from atplanner.stock.drift import trend
from atplanner.stock.history import Outlook, observed_peaks
from benchmarks.measuring import SHARED, print_table
from support.lending import simulate

DAYS, HISTORIES, TRUE_DAYS, SERVICE_LEVEL = 868, 400, 3_000_000, 0.999
FAMILIES = (
    # requests a day, units a request, days a loan lasts, lead time
    *((0.02, 1, 200, 30), (0.02, 2, 45, 2), (0.05, 1, 150, 15), (0.08, 1, 160, 20)),
    *((0.15, 1.2, 120, 7), (0.2, 2, 45, 2), (0.3, 1, 180, 15), (0.3, 1.5, 90, 30)),
    *((0.5, 1.1, 100, 5), (0.7, 1, 90, 2), (0.7, 2, 60, 10), (0.7, 2, 200, 30)),
)
SERVICE_LEVELS = (0.95, 0.99, 0.999)


def _reorder_points(out: Any, back: Any, lead: int, *service_levels: float) -> list[list[int]]:
    """For each service level, by the formula and by the history."""
    net, outlook = out - back, Outlook(out, back)
    return [
        [formula.level(net.mean(), net.std(ddof=1), lead, one), outlook.reorder_point(lead, one)]
        for one in service_levels
    ]


def _simulated(seed: int = 2) -> Iterator[list[object]]:
    rng, totals = np.random.default_rng(seed), np.zeros(3)
    for *lending, lead in FAMILIES:
        out, back = simulate(rng, TRUE_DAYS, *lending)
        peaks = np.sort(observed_peaks(out - back, int(lead)))
        least_safe = int(np.quantile(peaks, SERVICE_LEVEL, method="inverted_cdf"))
        histories = [simulate(rng, DAYS, *lending) for _ in range(HISTORIES)]
        levels = np.array([_reorder_points(*one, int(lead), SERVICE_LEVEL)[0] for one in histories])
        risk = 1 - np.searchsorted(peaks, levels, "right") / len(peaks)
        totals += (least_safe, *levels.mean(axis=0))
        alarms = 100 * np.mean([trend(out) is not None for out, _back in histories])
        name, risks = ", ".join(map(str, (*lending, lead))), risk.mean(axis=0) / (1 - SERVICE_LEVEL)
        yield [name, least_safe, *levels.mean(axis=0), *risks, alarms]
    more = (f"{t:.1f} ({100 * (t / totals[0] - 1):+.1f} %)" for t in totals[1:])
    yield ["All", int(totals[0]), *more, "", "", ""]


def _spare_parts(chosen: slice = slice(None)) -> Iterator[list[object]]:
    """A month stands for a day. From month 36 on, levels are renewed before each month."""
    with (SHARED / "data" / "stock" / "carparts.csv").open() as file:
        parts = np.array([row[1:] for row in list(csv.reader(file))[1:] if all(row)], float)[chosen]
    months = range(36, parts.shape[1] - 1)
    levels = np.array(
        [[_reorder_points(x[:t], np.zeros(t), 1, *SERVICE_LEVELS) for t in months] for x in parts]
    )
    is_trial = parts[:, months] > 0
    peaks = (parts[:, 36:-1] + parts[:, 37:])[is_trial]
    run_outs = 100 * (peaks[:, None, None] > levels[is_trial]).mean(axis=0)
    for at, service_level in enumerate(SERVICE_LEVELS):
        means = *levels[:, :, at].mean(axis=(0, 1)), levels[is_trial][:, at, 1].mean()
        yield [f"{100 * service_level:g} %", len(peaks), *run_outs[at], *means]


if __name__ == "__main__":
    levels = ["Least safe level", "Formula's", "History's"]
    risks = ["Formula's risk ÷ promise", "History's", "Said to have changed (%)"]
    print_table(["Requests, units, loan days, lead time", *levels, *risks], _simulated())
    risks = ["Trials", "Formula ran out (%)", "History (%)"]
    levels = ["Formula's level", "History's", "History's, in the trials"]
    print_table(["Spare parts", *risks, *levels], _spare_parts())
