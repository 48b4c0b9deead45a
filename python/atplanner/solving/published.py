"""Run a PuLP model in HiGHS or CBC, so that it can be stopped and tells what it has proven."""

from __future__ import annotations

import math
import re
import subprocess
import tempfile
import time
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pulp

from atplanner.solving.arrays import Floats
from atplanner.solving.budget import Budget, Progress
from atplanner.solving.children import NO_WINDOW, interrupt, start_interruptible
from atplanner.solving.highs import Program

CBC_GRACE_SECONDS = 3.0


@dataclass(frozen=True)
class Verdict:
    """`found`: the variables hold a solution. `proven`: it is the best, or else none exists."""

    found: bool
    proven: bool
    bound: float


def _cbc() -> Any:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DeprecationWarning)  # PuLP 4 drops the bundled CBC
        return pulp.PULP_CBC_CMD(msg=False)


def cbc_works() -> bool:
    """PuLP bundles CBC for some computers only."""
    try:
        subprocess.run([_cbc().path, "-quit"], check=True, timeout=20, **_silent())
    except (OSError, subprocess.SubprocessError, AttributeError, pulp.PulpSolverError):
        return False
    return True


def solve(
    model: pulp.LpProblem, solver: str, budget: Budget, progress: Callable[[], Progress]
) -> Verdict:
    """Minimise the model, whose objective must have no constant term.

    `progress` describes the solution in the variables. Only HiGHS shows solutions on the way.
    """
    if budget.spent():
        return Verdict(False, False, -math.inf)
    return _in_cbc(model, budget) if solver == "cbc" else _in_highs(model, budget, progress)


def _in_highs(model: pulp.LpProblem, budget: Budget, progress: Callable[[], Progress]) -> Verdict:
    program = Program(mip_feasibility_tolerance=1e-8)
    program.set(mip_rel_gap=0.0, mip_abs_gap=1e-7)
    model.solverModel = program.highs
    pulp.HiGHS(msg=False).buildSolverModel(model)
    variables = model.variables()

    def take(values: Floats) -> None:
        for variable in variables:
            variable.varValue = float(values[variable.index])
        budget.report(progress())

    program.on_improvement(take)
    outcome = program.solve_mip(budget)
    if outcome.values is not None:
        take(outcome.values)
    return Verdict(outcome.values is not None, outcome.proven, outcome.bound)


def _silent(output: Any = subprocess.DEVNULL) -> dict[str, Any]:
    return {
        "stdin": subprocess.DEVNULL,
        "stdout": output,
        "stderr": output,
        "creationflags": NO_WINDOW,
    }


def _in_cbc(model: pulp.LpProblem, budget: Budget) -> Verdict:
    cbc = _cbc()
    with tempfile.TemporaryDirectory(prefix="atplanner-") as name:
        problem, answer, log = (Path(name, file) for file in ("model.mps", "answer", "log"))
        variables, variable_names, row_names, _ = model.writeMPS(str(problem), rename=1)
        seconds = min(budget.remaining(), 1e8)
        # CBC's preprocessing can cut off the optimum of these models and still report a proof.
        options = (
            f"-sec {seconds} -timeMode elapsed -ratio 0 -allow 1e-7 -increment 1e-7 "
            "-integerT 1e-8 -preprocess off -solve -printingOptions all -solution"
        )
        with log.open("w") as output:
            # On Windows CBC cannot open a path with every user's name in it, and its console
            # holds on to the folder that it ran in. So it runs in the one above.
            above = Path(name).parent
            given, wanted = (str(file.relative_to(above)) for file in (problem, answer))
            command = [cbc.path, given, *options.split(), wanted]
            _supervise(start_interruptible(command, cwd=above, **_silent(output)), budget)
        headline = answer.read_text().partition("\n")[0] if answer.exists() else ""
        if "nfeasible" in headline and not budget.spent():
            return Verdict(False, True, math.inf)
        stated = re.search(r"Lower bound:\s+(-?[\d.]+)", log.read_text())
        bound = float(stated[1]) - 1e-3 if stated else -math.inf  # it prints three decimals
        if not headline.startswith(("Optimal", "Stopped")) or "no integer solution" in headline:
            return Verdict(False, False, bound)
        values = cbc.readsol_MPS(str(answer), model, variables, variable_names, row_names)[1]
    model.assignVarsVals(values)
    if not model.valid(1e-4):
        return Verdict(False, False, -math.inf)
    if headline.startswith("Optimal"):
        return Verdict(True, True, pulp.value(model.objective) or 0.0)
    return Verdict(True, False, bound)


def _supervise(process: subprocess.Popen[bytes], budget: Budget) -> None:
    """CBC can overrun its limit. An interrupt makes it write its best answer."""
    try:
        while process.poll() is None and not budget.spent():
            time.sleep(0.01)
        interrupt(process)
        process.wait(CBC_GRACE_SECONDS)
    except subprocess.TimeoutExpired:
        pass
    finally:
        process.kill()
        process.wait()
