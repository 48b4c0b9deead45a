"""Have the compiled bounds ready, if they can be had. The engine works without them.

Compiling takes seconds and cannot be interrupted, so a child does it, and Numba keeps the result on
disk. The set-up of the engine does the same ahead.
"""

from __future__ import annotations

import atexit
import os
import subprocess
import threading
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from atplanner.routes.model.problem import Stop, Vehicle, Warehouse, Week
from atplanner.routes.solvers.exact.labelling import Labelling, Pricing
from atplanner.routes.solvers.exact.master import Master
from atplanner.routes.solvers.network import Network
from atplanner.routes.solvers.objective import make_objective
from atplanner.solving.budget import Budget
from atplanner.solving.children import NO_WINDOW, python_running


@cache
def load() -> bool:
    """Price a tiny week, which compiles or loads each function. Return whether that worked."""
    km = 1 - np.eye(3)
    net = Network(Week((Stop("A"), Stop("B")), (Warehouse("W"),), (Vehicle("V", 2),), km, km))
    relaxation = Master(net, make_objective(net, postponed=1.0), [], 1.0).relax(Budget())
    assert relaxation
    try:
        from atplanner.routes.solvers.bounds.q_routes import q_route_bound
        from atplanner.routes.solvers.exact.ng.kernel import EXACT
        from atplanner.routes.solvers.exact.ng.pricer import Pricer

        q_route_bound(net, Budget())
        pricer, duals = Pricer(net, 0), relaxation.duals
        pricer.price(duals, 0.0, EXACT)
        completions = list(filter(None, [pricer.completion(duals, 0.0)]))
        Labelling(net, 0, 10, Budget()).enumerate_cheap(Pricing(duals, completions, 0.0, 10, False))
    except Exception:  # no Numba, no folder for its cache, a damaged cache, or an odd processor
        return False
    return True


def _is_on_disk(function: Any) -> bool:
    source = Path(function.py_func.__code__.co_filename)
    kept = Path(function.stats.cache_path).glob(f"{source.stem}.{function.__name__}-*.nbi")
    return any(file.stat().st_mtime >= source.stat().st_mtime for file in kept)


@cache
def _compiler() -> subprocess.Popen[bytes] | None:
    """Start the child, unless its work is on disk already or cannot be done."""
    try:
        from atplanner.routes.solvers.bounds.q_kernel import extend_paths
        from atplanner.routes.solvers.exact.ng.kernel import finish

        if _is_on_disk(extend_paths) and _is_on_disk(finish):
            return None
        silent, command = subprocess.DEVNULL, python_running(__name__, "serve")
        child = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=silent, stderr=silent, creationflags=NO_WINDOW
        )
    except Exception:
        return None
    atexit.register(child.communicate)  # which closes its pipe
    return child


def is_ready(budget: Budget, meanwhile: Callable[[], None]) -> bool:
    """Wait for it while the budget lasts."""
    if budget.remaining() < 1 and not load.cache_info().currsize:
        return False
    child = _compiler()
    while child and child.poll() is None:
        if budget.spent():
            return False
        budget.halt.wait(0.05)
        meanwhile()
    return load()


def serve() -> None:
    """The child's side. It ends with its parent, whose death closes the pipe."""
    parent = os.dup(0)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    threading.Thread(target=lambda: os.read(parent, 1) or os._exit(1), daemon=True).start()
    os._exit(not load())
