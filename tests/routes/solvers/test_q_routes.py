"""The bound of q-routes against brute force, by load and by time.

Distances are one-way and break the triangle inequality, and some amounts and times are zero.
"""

from dataclasses import replace

import numpy as np
import pytest

from atplanner.routes.model.problem import Stop, Vehicle, Warehouse, Week
from atplanner.routes.solvers import components
from atplanner.routes.solvers.auto import plan_week
from atplanner.routes.solvers.bounds.radial import radial_bound, radial_charges
from atplanner.routes.solvers.network import Network
from atplanner.routes.solvers.params import BoundParams, Params, PhaseParams
from atplanner.solving.budget import Budget
from support import days, weeks

pytestmark = pytest.mark.usefixtures("numba")


def bound_of(week, monkeypatch=None, by_time=None, steps=400):
    from atplanner.routes.solvers.bounds import q_charges, q_routes

    if monkeypatch:
        monkeypatch.setattr(q_charges.Group, "is_time_scarcer", lambda group: by_time)
    params = BoundParams(time_steps=steps, load_steps=steps // 4, near_arcs=2, q_round=6)
    return q_routes.q_route_bound(Network(week, Params(bounds=params)), Budget())


def fullest(week, plans):
    """Return the week without the stops that must wait, and its least cost."""
    served = max(plans, key=len)
    return week.only(sorted(served)), plans[served]


@pytest.mark.parametrize("by_time", [False, True], ids=["load", "time"])
@pytest.mark.parametrize("seed", range(60))
def test_it_holds_however_coarse_the_steps(seed, by_time, monkeypatch):
    week = weeks.random_week(seed)
    week, (least, _km) = fullest(week, weeks.all_plans(week))
    assert bound_of(week, monkeypatch, by_time, [8, 40, 200][seed % 3]) <= least + 1e-6


@pytest.mark.parametrize("by_time", [False, True], ids=["load", "time"])
@pytest.mark.parametrize("seed", range(40))
def test_it_holds_under_every_rule_of_the_day(seed, by_time, monkeypatch):
    week = replace(days.random_days(seed), urgent_within=None)
    week, (_late, least, _km) = fullest(week, days.all_plans(week))
    assert bound_of(week, monkeypatch, by_time, 100) <= least + 1e-6


def villages(van):
    """Four villages 10 km out, with two deliveries each that are 4 km apart."""
    village = np.array([0, 0, 1, 1, 2, 2, 3, 3, 4])
    km = np.where(village[:, None] == village, 4.0, 20.0) * (1 - np.eye(9))
    km[-1, :-1] = km[:-1, -1] = 10
    stops = tuple(Stop(f"D{n}", service_minutes=20) for n in range(8))
    return Week(stops, (Warehouse("W"),), (van,), km, km)


@pytest.mark.parametrize("van", [Vehicle("V", 2, 50, 1), Vehicle("V", 9, 50, 1, 64)])
def test_it_counts_the_drive_between_stops_which_the_radial_bound_cannot(van):
    week, least = villages(van), 4 * (50 + 10 + 4 + 10)
    assert radial_bound(radial_charges(Network(week)), 0) < 0.95 * least
    assert 0.99 * least < bound_of(week) <= least + 1e-6


@pytest.mark.parametrize("van_days", [4, 3])
def test_a_week_too_large_to_price_gets_it_unless_stops_must_wait(van_days, unlisted, monkeypatch):
    monkeypatch.setattr(components.Component, "_in_reach", lambda component, budget: False)
    monkeypatch.setattr(components.Search, "round", lambda search, budget, *rest: budget.halt.set())
    week = replace(villages(Vehicle("V", 2, 50, 1)), days=tuple(range(van_days)))
    plan = plan_week(week, Budget().limited(60), params=Params(PhaseParams(promising_stops=0)))
    assert plan.cost == van_days * 74
    assert plan.bound == pytest.approx(4 * 74 if van_days == 4 else 3 * 70, rel=1e-3)
