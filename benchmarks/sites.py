"""The location module on public problems, on large ones, and side by side with spopt."""

from __future__ import annotations

import json
import math
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path
from typing import Any, Callable, Iterator, Sequence

from benchmarks import site_cases
from benchmarks.measuring import SHARED, atplanner, measure, print_table

BESIDE_SPOPT = {"cost": (15, 60), "coverage": (15, 60), "greatest distance": (15, 10)}
"""By aim: how many of OR-Library's p-median graphs, and the seconds at which a run is stopped."""
ALONE = "AT Planner, the aim alone"
TIGHT_SEEDS = (101, 102)
"""Tuning is done on seeds below 100."""
PARTS = ("pmed", "uflp", "pmedcap", "large", "tight", "aims", *BESIDE_SPOPT)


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


def _tight(folder: Path) -> Iterator[list[object]]:
    for kind in site_cases.TIGHT:
        runs = []
        for seed in TIGHT_SEEDS:
            site_cases.write_tight(folder, kind, seed)
            runs.append(atplanner("locate", folder, "--seconds", 60))
        gaps = [100 * (1 - run.result["bound"] / run.result["cost"]) for run in runs]
        yield [kind, max(gaps), max(r.seconds for r in runs), round(max(r.megabytes for r in runs))]


def _shared_aims() -> Iterator[list[object]]:
    for case in sorted(path for path in (SHARED / "cases" / "aims").iterdir() if path.is_dir()):
        runs = [atplanner("locate", case, "--method", method) for method in ("auto", "milp")]
        yield [case.name, *(x for run in runs for x in (run.result["status"], run.seconds))]


def _spopt(aim: str, km: Any, count: int, radius: float) -> Callable[[], float]:
    import numpy
    import pulp
    from spopt.locate import MCLP, PCenter, PMedian

    ones = numpy.ones(len(km))
    build = {
        "cost": lambda: PMedian.from_cost_matrix(km, ones, p_facilities=count),
        "coverage": lambda: MCLP.from_cost_matrix(km, ones, radius, p_facilities=count),
        "greatest distance": lambda: PCenter.from_cost_matrix(km, p_facilities=count),
    }[aim]
    return lambda: build().solve(pulp.HiGHS(msg=False), results=False).problem.objective.value()


def _ours(aim: str, km: Any, count: int, radius: float, alone: bool) -> Callable[[], float]:
    from atplanner.locate.model.problem import shortfall
    from atplanner.locate.solvers.aims import AimSearch
    from atplanner.locate.solvers.auto import choose_sites
    from atplanner.solving.budget import Budget
    from support.studies import plain_study

    def solve() -> float:
        study = replace(plain_study(km, [1] * len(km), count), aim=aim, coverage_km=radius)
        if alone:
            search = AimSearch(study, lambda one, budget, _start: choose_sites(one, budget), True)
            search.run(Budget())
            value = search.value
        else:
            siting = choose_sites(study, Budget())
            assert siting.optimal
            value = siting.cost if aim == "cost" else shortfall(study, siting)
        return len(km) - value if aim == "coverage" else value

    return solve


def _timed(who: str, aim: str, number: int) -> tuple[float, int]:
    """From a distance table in memory to a proven answer, model building included.

    The coverage distance is the mean distance of the problem's p-median optimum.
    """
    entry = site_cases.published("pmed")[number]
    km = site_cases.pmed_distances(entry)
    problem = aim, km, int(entry["p"]), round(int(entry["optimum"]) / len(km))
    solve = _spopt(*problem) if who == "spopt" else _ours(*problem, alone=who == ALONE)
    began = time.monotonic()
    value = round(solve())
    assert aim != "cost" or value == int(entry["optimum"])
    return time.monotonic() - began, value


def _side_by_side(aim: str) -> Iterator[list[object]]:
    problems, cap = BESIDE_SPOPT[aim]
    values: dict[int, int] = {}
    for who in ("AT Planner", *[ALONE] * (aim != "cost"), "spopt"):
        words = sys.executable, "-m", "benchmarks.sites", "--time", who, aim
        seconds = []
        for number in range(problems):
            # The margin is for starting and importing, which are not counted.
            result = measure(*words, number, cap=cap + 5).result
            assert not result or values.setdefault(number, result[1]) == result[1]
            seconds.append(min(result[0], cap) if result else cap)
        yield [f"{aim}, pmed1–{problems}", who, sum(seconds), cap, seconds.count(cap)]


def _print(part: str, folder: Path) -> None:
    if part in ("pmed", "uflp", "pmedcap"):
        titles = ["Set", "Problems", "At the optimum", "Proven", "Slowest (s)", "All (s)", "MB"]
        print_table(titles, [_published(part, folder)])
    elif part == "large":
        print_table(["1,000 × 3,000, opening", "Proven gap (%)", "s", "MB"], _large(folder))
    elif part == "tight":
        print_table(["200 × 600", "Worst proven gap (%)", "Slowest (s)", "MB"], _tight(folder))
    elif part == "aims":
        print_table(["Shared case", "auto", "s", "milp", "s"], _shared_aims())
    else:
        titles = ["Aim", "Solver", "Solver time (s)", "Cap (s)", "Runs capped"]
        print_table(titles, _side_by_side(part))


def main(parts: Sequence[str]) -> None:
    for unknown in set(parts) - set(PARTS):
        sys.exit(f"There is no part {unknown}. Choose from {', '.join(PARTS)}.")
    for part in parts or PARTS:
        with tempfile.TemporaryDirectory() as folder:
            _print(part, Path(folder))


if __name__ == "__main__":
    if sys.argv[1:2] == ["--time"]:
        print(json.dumps(_timed(sys.argv[2], sys.argv[3], int(sys.argv[4]))))
    else:
        main(sys.argv[1:])
