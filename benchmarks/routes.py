"""The route module side by side with PyVRP, VROOM, OR-Tools and the published model."""

from __future__ import annotations

import argparse
import os
import sys
import tempfile
from collections import deque
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Sequence

from benchmarks import route_runs
from benchmarks.route_cases import PUBLIC_GROUPS, WEEK_GROUPS, Case, cases
from benchmarks.route_runs import CORES, HURRIED, NOT_APPLICABLE, OURS, PUBLISHED, Result
from benchmarks.route_tables import print_tables

GROUPS = (*WEEK_GROUPS, *PUBLIC_GROUPS)
LARGE_WEEK_STOPS = 100


def _ladder(group: str, stops: int) -> str | None:
    """Name the series of ever larger cases in which the published model stops at its first fall."""
    if group in PUBLIC_GROUPS:
        return group
    return "large weeks" if stops >= LARGE_WEEK_STOPS else None


def _has_fallen(contender: str, case: Case, results: Sequence[Result]) -> bool:
    ladder = _ladder(case.group, case.stops)
    below = [r for r in results if _ladder(r.group, r.stops) == ladder and r.stops <= case.stops]
    ours = {r.case: r.served for r in below if r.contender == OURS}
    tried = (r for r in below if r.contender == contender and r.status != NOT_APPLICABLE)
    return ladder is not None and any(r.served < ours.get(r.case, 0) for r in tried)


def _run(contender: str, case: Case, results: list[Result]) -> None:
    if contender in PUBLISHED and _has_fallen(contender, case, results):
        return
    result = route_runs.run(contender, case)
    results.append(result)
    route_runs.save(result)
    plan = f"cost {result.cost:.2f}, {result.postponed} postponed" if result.valid else result.fault
    line = f"{case.name}, {contender}: {result.status} in {result.seconds:.1f} s. {plan}\n"
    sys.stderr.write(line)


def _run_group(group: list[Case], cores: list[int], results: list[Result]) -> None:
    for case in group:
        hurried = [HURRIED] if case.group == route_runs.HURRIED_GROUP else []
        for contender in [*(name for name in CORES if CORES[name] == 2), *hurried]:
            _run(contender, case, results)
    queue = deque((name, case) for case in group for name in CORES if CORES[name] == 1)

    def work(core: int) -> None:
        os.sched_setaffinity(0, [core])  # binds this thread, and what it starts
        while True:
            try:
                contender, case = queue.popleft()
            except IndexError:
                return
            _run(contender, case, results)

    with ThreadPoolExecutor(len(cores)) as pool:
        try:
            list(pool.map(work, cores))
        finally:
            queue.clear()  # or an interrupted run would go on to the group's end


def run_groups(groups: Sequence[str], alone: bool) -> None:
    cores = sorted(os.sched_getaffinity(0))[:2]
    os.sched_setaffinity(0, cores)
    results = [result for result in route_runs.load() if result.group not in groups]
    for group in groups:
        with tempfile.TemporaryDirectory() as scratch:
            if alone:
                for case in cases(group, Path(scratch)):
                    _run(OURS, case, results)
            else:
                _run_group(cases(group, Path(scratch)), cores, results)


def main() -> None:
    parser = argparse.ArgumentParser(prog="build.py benchmark routes", description=__doc__)
    parser.add_argument("sets", nargs="*", metavar="SET", help=f"{', '.join(GROUPS)} [all]")
    parser.add_argument("--tables", action="store_true", help="only print the saved results")
    parser.add_argument("--alone", action="store_true", help="run AT Planner without the peers")
    arguments = parser.parse_args()
    for unknown in set(arguments.sets) - set(GROUPS):
        parser.error(f"there is no set {unknown}. Choose from {', '.join(GROUPS)}")
    if not arguments.tables:
        if not arguments.sets:
            route_runs.RESULTS.unlink(missing_ok=True)
        run_groups(
            [group for group in GROUPS if group in (arguments.sets or GROUPS)], arguments.alone
        )
    results = route_runs.load()
    if not results:
        sys.exit("No results are saved yet. Run the benchmark without --tables first.")
    print_tables(results)


if __name__ == "__main__":
    main()
