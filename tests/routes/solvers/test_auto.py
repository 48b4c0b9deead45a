import threading
from dataclasses import replace

import numpy as np
import pytest

from atplanner.routes.model.judging import verify
from atplanner.routes.model.plan import make_plan
from atplanner.routes.model.problem import Stop, Tour, Vehicle, Warehouse, Week
from atplanner.routes.solvers import components, worker
from atplanner.routes.solvers.auto import plan_week
from atplanner.routes.solvers.compact.published import plan_published
from atplanner.routes.solvers.compact.split import plan_split
from atplanner.routes.solvers.heuristic import search
from atplanner.solving.budget import Budget
from support.weeks import all_plans, best_rank, random_week, rank_of


def a_minute():
    return Budget().limited(60)


def flat_week(stops, vehicles, days=1, **rules):
    """Every leg is 1 km and 10 minutes."""
    km = 1 - np.eye(len(stops) + 1)
    return Week(
        tuple(stops),
        (Warehouse("W"),),
        tuple(vehicles),
        km,
        10 * km,
        days=tuple(range(days)),
        **rules,
    )


def town_week(count, vans, seed=1):
    points = np.random.default_rng(seed).uniform(0, 10, (count + 1, 2))
    km = np.linalg.norm(points[:, None] - points, axis=2)
    stops = tuple(Stop(f"S{n}", n % 2 == 0, 1 + n % 3) for n in range(count))
    fleet = tuple(Vehicle(f"V{n}", 10, 50, 1) for n in range(vans))
    return Week(stops, (Warehouse("W"),), fleet, km, 2.4 * km)


def assert_best(week, plan):
    verify(week, plan)
    assert plan.optimal
    assert rank_of(week, plan) == pytest.approx(best_rank(week), abs=1e-5)


@pytest.mark.parametrize("seed", range(250))
def test_auto_equals_brute_force(seed):
    week = random_week(seed)
    assert_best(week, plan_week(week, a_minute()))


@pytest.mark.parametrize("seed", range(300, 400))
def test_pricing_without_a_list_of_trips_equals_brute_force(seed, monkeypatch):
    monkeypatch.setattr(components, "enumerate_routes", lambda net, budget: None)
    week = random_week(seed)
    assert_best(week, plan_week(week, a_minute()))


@pytest.mark.parametrize("solver", ["highs", "cbc"])
@pytest.mark.parametrize("seed", range(400, 440))
def test_the_published_model_equals_brute_force(seed, solver):
    week = random_week(seed, clocks=False, most_stops=5)
    assert_best(week, plan_published(week, solver, a_minute()))


@pytest.mark.parametrize("seed", range(500, 560))
def test_every_bound_on_the_way_holds_for_all_plans_that_serve_as_many(seed):
    week, heard = random_week(seed), []
    plan = plan_week(week, replace(a_minute(), report=heard.append))
    final = [p.bound for p in heard if p.bound and p.postponed == len(plan.postponed)]
    urgent = {at for at, stop in enumerate(week.stops) if stop.urgent}
    rivals = [
        cost
        for served, (cost, _km) in all_plans(week).items()
        if len(week.stops) - len(served) <= len(plan.postponed)
        and len(urgent - served) <= len(urgent & set(plan.postponed))
    ]
    assert max([plan.bound, *final]) <= min(rivals) + 1e-6


def test_the_split_can_postpone_stops_needlessly_and_is_never_optimal():
    km = 1 - np.eye(6)
    stops = [Stop(f"S{n}", warehouse=int(n == 3), amount=[1, 1, 1, 5][n]) for n in range(4)]
    vans = (Vehicle("large", 5, 10, 1), Vehicle("small", 3, 10, 1))
    week = Week(tuple(stops), (Warehouse("A"), Warehouse("B")), vans, km, km, days=(0,))
    split = plan_split(week, "highs", a_minute())
    assert (split.postponed, split.optimal) == ((3,), False)
    assert plan_published(week, "highs", a_minute()).postponed == ()


def test_a_collected_bed_is_not_delivered_on_the_same_trip():
    stops = [Stop("D1", amount=3), Stop("D2", amount=3), Stop("P1", True, 3)]
    assert len(plan_week(flat_week(stops, [Vehicle("V", 4)]), a_minute()).postponed) == 1


def test_equally_cheap_trips_are_spread_with_the_urgent_one_first():
    stops = [Stop(f"D{n}", amount=4, urgent=n == 2) for n in range(3)]
    week = flat_week(stops, [Vehicle(f"V{n}", 4, 10, 1) for n in range(3)], days=5)
    tours = plan_week(week, a_minute()).tours
    assert len({tour.day for tour in tours}) == 3
    assert (tours[0].day, tours[0].stops) == (0, (2,))


def test_the_same_seed_gives_the_same_proven_plan():
    week = town_week(24, 2)
    first, second = (plan_week(week, a_minute(), seed=7) for _ in range(2))
    assert first.optimal
    assert first == second


def test_a_stopped_search_returns_a_valid_plan_that_serves_everyone():
    halt, week = threading.Event(), town_week(150, 12)
    plan = plan_week(week, Budget(halt=halt, report=lambda progress: halt.set()))
    verify(week, plan)
    assert (plan.postponed, plan.optimal) == ((), False)


def test_a_large_week_is_planned_without_pyvrp(monkeypatch):
    for module in (worker, search, components):
        monkeypatch.setattr(module, "can_search", lambda: False)
    week = town_week(90, 8)
    plan = plan_week(week, Budget().limited(3))
    verify(week, plan)
    assert plan.postponed == ()


@pytest.mark.parametrize(
    ("tours", "rule"),
    [
        ([Tour(0, 0, 0, (0, 1))], "CAPACITY"),
        ([Tour(0, 0, 0, (0,)), Tour(0, 0, 0, (1,))], "VEHICLE_TWICE"),
        ([Tour(0, 0, 0, (0,)), Tour(1, 0, 0, (0,))], "STOP_TWICE"),
        ([Tour(0, 0, 0, (2, 0))], "BACKHAUL"),
        ([Tour(0, 0, 0, (0, 2))], "LATE"),
        ([Tour(1, 0, 0, (2,))], "PLACE_DAY"),
    ],
)
def test_the_verifier_names_the_broken_rule(tours, rule):
    stops = [
        Stop("D1", amount=3),
        Stop("D2", amount=3),
        Stop("P", True, latest=560, days=frozenset({0})),
    ]
    week = flat_week(stops, [Vehicle("V", 4)], days=2, route_type="backhaul")
    with pytest.raises(AssertionError, match=rule):
        verify(week, make_plan(week, tours))
