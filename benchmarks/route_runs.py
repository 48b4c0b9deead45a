"""Run one contender on one case, have the outside checker judge its plan, and keep the result."""

from __future__ import annotations

import json
import runpy
import sys
from dataclasses import asdict, dataclass
from typing import Any

from benchmarks.measuring import SHARED, Measured, atplanner, measure
from benchmarks.route_cases import Case
from buildtools.environment import DIST

RESULTS = DIST / "benchmarks" / "routes.jsonl"
OURS, HURRIED = "AT Planner", "AT Planner, 3 s"
PEERS = {"PyVRP": "pyvrp", "VROOM": "vroom", "OR-Tools": "ortools"}
PUBLISHED = {"Model in CBC": "cbc", "Model in HiGHS": "highs"}
CORES = {OURS: 2, "PyVRP": 1, "VROOM": 2, "OR-Tools": 1, **dict.fromkeys(PUBLISHED, 1)}
PROOF_GROUP, PROOF_SECONDS = "30", 60
"""Here the published model gets longer, to show how long its proof takes."""
HURRIED_GROUP, HURRIED_SECONDS = "1000", 3
ONLY_PEER = {"reload": "PyVRP", "crew": "VROOM"}
"""The one that knows the rules of such weeks."""
NOT_APPLICABLE = "not applicable"
_FAILURES = {None: "stopped", 3: "no plan"}


@dataclass(frozen=True)
class Result:
    group: str
    case: str
    stops: int
    best_known: float | None
    contender: str
    limit_seconds: float
    seconds: float
    megabytes: float
    status: str
    """The plan's own `optimal` or `feasible`, or else why there is no valid plan."""
    valid: bool = False
    cost: float | None = None
    postponed: int | None = None
    bound: float | None = None
    fault: str = ""

    @property
    def served(self) -> int:
        return self.stops - self.postponed if self.valid else 0

    @property
    def proven(self) -> bool:
        return self.status == "optimal"


def run(contender: str, case: Case) -> Result:
    limit = HURRIED_SECONDS if contender == HURRIED else case.seconds
    if contender in PUBLISHED and case.group == PROOF_GROUP:
        limit = PROOF_SECONDS
    if contender not in (OURS, ONLY_PEER.get(case.group.partition("-")[0], contender)):
        known = case.group, case.name, case.stops, case.best_known
        return Result(*known, contender, limit, 0, 0, NOT_APPLICABLE)
    measured = _start(contender, case, limit)
    spent = limit, measured.seconds, round(measured.megabytes)
    verdict = _judge(contender, case, measured)
    return Result(case.group, case.name, case.stops, case.best_known, contender, *spent, **verdict)


def _start(contender: str, case: Case, seconds: float) -> Measured:
    cap = 2 * seconds + 20
    if contender in PEERS:
        words = [PEERS[contender], case.folder, seconds, *["--all-fit"] * bool(case.best_known)]
        return measure(sys.executable, "-m", "benchmarks.peers", *words, cap=cap)
    words = ["--method", "milp", "--solver", PUBLISHED[contender]] if contender in PUBLISHED else []
    return atplanner("routes", case.folder, "--seconds", seconds, *words, cap=cap)


def _judge(contender: str, case: Case, measured: Measured) -> dict[str, Any]:
    if contender in PUBLISHED and measured.exit_status == 2:
        return {"status": NOT_APPLICABLE}
    if measured.exit_status != 0:
        return {"status": _FAILURES.get(measured.exit_status, "crashed")}
    check, plan = runpy.run_path(str(SHARED / "check_plan.py"))["check_routes"], measured.result
    try:
        faults, cost, postponed = check(case.folder, plan)
        claims = {"status": plan["status"], "bound": plan.get("bound")}
    except (LookupError, TypeError, ValueError) as error:  # the checker trusts a plan's form
        faults = [repr(error)]
    if faults:
        return {"status": "invalid", "fault": faults[0]}
    return {"valid": True, "cost": cost, "postponed": postponed, **claims}


def save(result: Result) -> None:
    RESULTS.parent.mkdir(parents=True, exist_ok=True)
    with RESULTS.open("a", encoding="utf-8") as file:
        file.write(json.dumps(asdict(result)) + "\n")


def load() -> list[Result]:
    """Return the last result saved for each case and contender."""
    lines = RESULTS.read_text(encoding="utf-8").splitlines() if RESULTS.exists() else []
    results = (Result(**json.loads(line)) for line in lines)
    return list({(r.group, r.case, r.contender): r for r in results}.values())
