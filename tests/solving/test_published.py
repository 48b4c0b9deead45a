import random
import threading

import pulp
import pytest

from atplanner.solving import published
from atplanner.solving.budget import Budget, Progress


@pytest.mark.skipif(not published.cbc_works(), reason="PuLP has no CBC for this computer")
def test_stop_keeps_the_best_that_cbc_has_found(monkeypatch):
    """A market split (Cornuéjols and Dawande): any choice is feasible, and a proof takes hours."""
    rng, model = random.Random(1), pulp.LpProblem()
    taken = [model.add_variable(f"x{n}", cat="Binary") for n in range(60)]
    short = [model.add_variable(f"s{n}", 0) for n in range(7)]
    model += pulp.lpSum(short)
    for slack in short:
        weights = [rng.randrange(100) for _ in taken]
        model += pulp.lpDot(weights, taken) + slack == sum(weights) // 2
    monkeypatch.setattr(published, "CBC_GRACE_SECONDS", 30)
    budget = Budget()
    threading.Timer(5, budget.halt.set).start()
    verdict = published.solve(model, "cbc", budget, lambda: Progress(0))
    assert (verdict.found, verdict.proven, model.valid(1e-4)) == (True, False, True)
