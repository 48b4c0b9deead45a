"""The location module on public problems, on a large one, and side by side with spopt."""

from __future__ import annotations

import json
import math
import sys
import tempfile
import time
from pathlib import Path
from typing import Iterator

from benchmarks import site_cases
from benchmarks.measuring import atplanner, measure, print_table

PEER_CAP_SECONDS = 60


def _published(kind: str, folder: Path) -> list[object]:
    runs, reached = [], 0
    for entry in site_cases.published(kind):
        site_cases.write_published(folder, entry)
        runs.append(atplanner("locate", folder, "--seconds", 60))
        reached += math.isclose(runs[-1].result["cost"], float(entry["optimum"]), abs_tol=0.01)
    proven = sum(run.result["status"] == "optimal" for run in runs)
    seconds = [r.seconds for r in runs]
    return [
        kind,
        len(runs),
        reached,
        proven,
        max(seconds),
        sum(seconds),
        round(max(r.megabytes for r in runs)),
    ]


def _large(folder: Path) -> Iterator[list[object]]:
    for count in (10, 50, ""):
        site_cases.write_generated(folder, 1000, 3000, count)
        run = atplanner("locate", folder, "--seconds", 55)
        gap = 100 * (1 - run.result["bound"] / run.result["cost"])
        yield [count or "as many as pays", gap, run.seconds, round(run.megabytes)]


def _solver_seconds(who: str, number: int) -> float:
    """From a distance table in memory to a proven answer, model building included."""
    entry = site_cases.published("pmed")[number]
    km, count = site_cases.pmed_distances(entry), int(entry["p"])
    if who == "spopt":
        import numpy
        import pulp
        from spopt.locate import PMedian

        began = time.monotonic()
        model = PMedian.from_cost_matrix(km, numpy.ones(len(km)), p_facilities=count)
        cost = model.solve(pulp.HiGHS(msg=False), results=False).problem.objective.value()
    else:
        from atplanner.locate.solvers.auto import choose_sites
        from atplanner.solving.budget import Budget
        from support.studies import plain_study

        began = time.monotonic()
        cost = choose_sites(plain_study(km, [1] * len(km), count), Budget()).cost
    assert round(cost) == int(entry["optimum"])
    return time.monotonic() - began


def _side_by_side(who: str) -> list[object]:
    cap = PEER_CAP_SECONDS + 10  # for starting and importing, which are not counted
    runs = [measure(sys.executable, "-m", "benchmarks.sites", who, n, cap=cap) for n in range(15)]
    seconds = [min(run.result or math.inf, PEER_CAP_SECONDS) for run in runs]
    return [who, sum(seconds), seconds.count(PEER_CAP_SECONDS)]


def main() -> None:
    with tempfile.TemporaryDirectory() as one, tempfile.TemporaryDirectory() as other:
        titles = ["Set", "Problems", "At the optimum", "Proven", "Slowest (s)", "All (s)", "MB"]
        print_table(titles, (_published(kind, Path(one)) for kind in ("pmed", "uflp", "pmedcap")))
        print_table(["1,000 × 3,000, opening", "Proven gap (%)", "s", "MB"], _large(Path(other)))
    titles = ["pmed1–15", "Solver time (s)", f"Runs capped at {PEER_CAP_SECONDS} s"]
    print_table(titles, map(_side_by_side, ("AT Planner", "spopt")))


if __name__ == "__main__":
    print(json.dumps(_solver_seconds(sys.argv[1], int(sys.argv[2])))) if sys.argv[1:] else main()
