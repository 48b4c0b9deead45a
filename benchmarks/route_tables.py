"""The routes benchmark's results, as Markdown."""

from __future__ import annotations

import os
import platform
import re
from importlib.metadata import version
from pathlib import Path
from statistics import fmean
from typing import Dict, Iterator, Sequence

from benchmarks import route_runs
from benchmarks.measuring import print_table
from benchmarks.route_cases import PUBLIC_GROUPS, WEEK_GROUPS
from benchmarks.route_runs import CORES, HURRIED, NOT_APPLICABLE, OURS, PUBLISHED, Result

Contest = Dict[str, Result]
"""One case's results, by contender."""

_PACKAGES = ("pyvrp", "pyvroom", "ortools", "pulp", "highspy")
_NONE = "–"


def _of(contender: str, contests: Sequence[Contest]) -> list[Result]:
    return [contest[contender] for contest in contests if contender in contest]


def _proven_gap(result: Result) -> float:
    """With no bound, all that is proven is that no cost is below 0."""
    return max(100 * (1 - (result.bound or 0) / result.cost), 0.0) if result.cost else 100.0


def _above_cheapest(contender: str, contests: Sequence[Contest]) -> Iterator[float]:
    """Yield a percentage for each case in which the contender postpones fewest."""
    for contest in contests:
        plans = {name: r for name, r in contest.items() if name in CORES and r.served}
        most = max((plan.served for plan in plans.values()), default=0)
        costs = {name: plan.cost for name, plan in plans.items() if plan.served == most}
        if contender in costs:
            yield 100 * (costs[contender] / min(costs.values()) - 1)


def _cell(figure: str, contender: str, contests: Sequence[Contest], notes: dict[str, int]) -> str:
    results = _of(contender, contests)
    ran = sum(result.status != NOT_APPLICABLE for result in results)
    if not ran:
        return "n/a" if results else "not run"
    said = [f"ran {ran} of {len(contests)}"] if ran < len(contests) else []
    notes = {"no plan": ran - sum(result.valid for result in results), **notes}
    said += [f"{count} {what}" for what, count in notes.items() if count]
    return f"{figure} ({', '.join(said)})" if said else figure


def _own_row(contests: Sequence[Contest]) -> list[object]:
    ours = _of(OURS, contests)
    gap, slowest = max(map(_proven_gap, ours)), max(r.seconds for r in ours)
    return [len(ours), sum(r.proven for r in ours), gap, slowest, max(r.megabytes for r in ours)]


def _week_row(contests: Sequence[Contest]) -> Iterator[object]:
    for contender in CORES:
        plans = [result for result in _of(contender, contests) if result.valid]
        above = list(_above_cheapest(contender, contests))
        mean = f"{fmean(above):.2f} %" if above else _NONE
        figure = f"{sum(plan.postponed for plan in plans)} / {mean}" if plans else _NONE
        yield _cell(figure, contender, contests, {"short": len(plans) - len(above)})
    yield max(_above_cheapest(OURS, contests), default=_NONE)


def _public_row(contests: Sequence[Contest]) -> Iterator[object]:
    yield len(contests)
    for contender in CORES:
        plans = [result for result in _of(contender, contests) if result.valid]
        gaps = [100 * (plan.cost / plan.best_known - 1) for plan in plans if not plan.postponed]
        figure = f"{round(fmean(gaps), 2) + 0.0:.2f}" if gaps else _NONE  # never "-0.00"
        yield _cell(figure, contender, contests, {"short": len(plans) - len(gaps)})
    yield sum(result.proven for result in _of(OURS, contests))
    yield fmean(map(_proven_gap, _of(OURS, contests)))
    yield max(map(_proven_gap, _of(OURS, contests)))


def _proof_row(contest: Contest) -> Iterator[object]:
    ours = contest[OURS]
    yield ours.case
    yield ours.seconds if ours.proven else "not proven"
    for theirs in map(contest.get, PUBLISHED):
        # A run that ended early without a proof says nothing of how long one takes.
        if theirs and (theirs.proven or theirs.seconds >= theirs.limit_seconds):
            more = "" if theirs.proven else "more than "
            yield f"{more}{theirs.seconds:.1f}"
            yield f"{more}{int(theirs.seconds / ours.seconds)} ×" if ours.proven else _NONE
        else:
            yield from (_NONE, _NONE)


def _hurried_row(contest: Contest) -> Iterator[object]:
    yield contest[OURS].case
    for result in map(contest.get, (HURRIED, OURS)):
        is_plan = result is not None and result.valid
        yield from (result.seconds, result.postponed, result.cost) if is_plan else [_NONE] * 3


def _alarms(contest: Contest) -> Iterator[str]:
    for ours in (contest[name] for name in (OURS, HURRIED) if name in contest):
        who = f"{ours.case}, {ours.contender}"
        if not ours.valid:
            yield f"NO VALID PLAN: {who}: {ours.status} {ours.fault}"
            continue
        for plan in (r for r in contest.values() if r.valid and r.served >= ours.served):
            if (ours.bound or 0) > plan.cost * (1 + 1e-6):
                yield f"FALSE BOUND: {who}: {ours.bound}, but {plan.contender} costs {plan.cost}"
            if ours.proven and plan.served > ours.served:
                yield f"FALSE PROOF: {who}: {plan.contender} postpones fewer stops"


def _print_conditions(results: Sequence[Result]) -> None:
    ours = [result for result in results if result.contender == OURS]
    if ours:
        worst = max(ours, key=lambda result: result.seconds / result.limit_seconds)
        overrun = max(100 * (worst.seconds / worst.limit_seconds - 1), 0)
        print(f"\nAT Planner's worst overrun, as a whole command: {overrun:.1f} %", end=" ")
        print(f"({worst.case}: {worst.seconds:.1f} s with a limit of {worst.limit_seconds:g} s).")
    print("\nCores: " + ", ".join(f"{name} {count}" for name, count in CORES.items()) + ".")
    print("Versions: " + ", ".join(f"{name} {version(name)}" for name in _PACKAGES) + ".")
    named = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    gigabytes = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") / 2**30
    processor = named[1] if named else platform.machine()
    print(f"Hardware: {processor}, {os.cpu_count()} cores, {gigabytes:.0f} GB.")


def _show(titles: Sequence[str], rows: Sequence[Sequence[object]], key: str = "") -> None:
    if rows:
        print_table(titles, rows)
        print(f"\n{key}\n" if key else "", end="")


def print_tables(results: Sequence[Result]) -> None:
    by_case: dict[tuple[str, str], Contest] = {}
    for result in results:
        by_case.setdefault((result.group, result.case), {})[result.contender] = result
    groups: dict[str, list[Contest]] = {}
    for (group, _), contest in by_case.items():
        groups.setdefault(group, []).append(contest)
    weeks = [group for group in WEEK_GROUPS if group in groups]
    _show(
        ["Weeks", "Cases", "Proven", "Worst proven gap (%)", "Slowest (s)", "MB"],
        [[group, *_own_row(groups[group])] for group in weeks],
    )
    _show(
        ["Weeks", *CORES, "AT Planner's worst (%)"],
        [[group, *_week_row(groups[group])] for group in weeks],
        "Stops postponed in all / mean cost above the cheapest plan that postpones fewest. "
        "A short plan postpones more than that, and is left out of the mean.",
    )
    _show(
        ["Set", "Cases", *CORES, "Proven", "Mean proven gap (%)", "Worst"],
        [[group, *_public_row(groups[group])] for group in PUBLIC_GROUPS if group in groups],
        "Mean gap to the best known cost (%). A short plan leaves stops unserved, and is left out "
        "of the mean. The last three columns are AT Planner's.",
    )
    solvers = [title for name in PUBLISHED for title in (f"{name} (s)", "Speed-up")]
    _show(
        ["Proof of", "AT Planner (s)", *solvers],
        [list(_proof_row(contest)) for contest in groups.get(route_runs.PROOF_GROUP, [])],
    )
    hurried = f"With {route_runs.HURRIED_SECONDS} s (s)"
    _show(
        ["Week", hurried, "Postponed", "Cost", "With the full time (s)", "Postponed", "Cost"],
        [list(_hurried_row(contest)) for contest in groups.get(route_runs.HURRIED_GROUP, [])],
    )
    _print_conditions(results)
    alarms = [f"**{alarm}**" for contest in by_case.values() for alarm in _alarms(contest)]
    print("", *alarms or ["No plan of any contender contradicts AT Planner's bounds."], sep="\n")
