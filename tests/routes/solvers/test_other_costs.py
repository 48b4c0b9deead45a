"""The solvers know a trip's cost from the model alone, so a van that is paid by the hour works."""

import itertools
from dataclasses import replace

import numpy as np
import pytest

from atplanner.routes.model.judging import violations
from atplanner.routes.model.problem import Stop, Tour, Vehicle, Warehouse, Week
from atplanner.routes.model.timetable import timetable
from atplanner.routes.solvers import components
from atplanner.routes.solvers.auto import plan_week
from atplanner.routes.solvers.bounds.held_karp import held_karp_bound
from atplanner.routes.solvers.bounds.radial import radial_bound, radial_charges
from atplanner.routes.solvers.exact.column_generation import enumerate_routes
from atplanner.routes.solvers.network import Network
from atplanner.solving.budget import Budget


def hourly_van(*figures):
    return Vehicle("V", *figures, cost_per_hour=60 * 0.37)


def test_a_longer_order_is_kept_where_it_is_cheaper():
    """One way round is 3 km and 90 minutes, and the other 6 km and 30 minutes."""
    forward = np.roll(np.eye(3), 1, axis=1)
    stops = Stop("A", service_minutes=0), Stop("B", service_minutes=0)
    km, minutes = forward + 2 * forward.T, 30 * forward + 10 * forward.T
    week = Week(stops, (Warehouse("W"),), (hourly_van(2, 0, 1),), km, minutes)
    routes = enumerate_routes(Network(week), Budget()).routes()
    best = min((route for route in routes if len(route.stops) == 2), key=lambda route: route.cost)
    assert (best.stops, best.km, best.cost) == ((1, 0), 6, pytest.approx(6 + 0.37 * 30))


def hourly_week(seed):
    """Whole km, so that a bound which is rounded up to whole costs would be caught."""
    rng = np.random.default_rng(seed)
    opens = rng.choice([0, 0, 560, 600], 6)
    stops = tuple(
        Stop(
            f"S{n}",
            bool(n % 2),
            float(rng.integers(1, 4)),
            5,
            earliest=at,
            latest=at + 45 if at else 1440,
        )
        for n, at in enumerate(opens.tolist())
    )
    km, minutes = (rng.integers(1, most, (7, 7)) * (1 - np.eye(7)) for most in (9, 25))
    week = Week(stops, (Warehouse("W"),), (hourly_van(5, 10, seed % 2),), km, minutes)
    return replace(
        week, route_type=["separate", "mixed", "backhaul"][seed % 3], days=tuple(range(6))
    )


def cheapest_plan(week):
    best = {}
    for order in (o for n in range(1, 7) for o in itertools.permutations(range(6), n)):
        tour, members = Tour(0, 0, 0, order), sum(1 << stop for stop in order)
        if not any(violations(week, [tour])):
            (trip,) = timetable(week, tour)
            cost = 10 + week.vehicles[0].cost_per_km * week.tour_km(tour)
            cost += 0.37 * (trip.end - trip.start)
            best[members] = min(cost, best.get(members, np.inf))
    for whole, part in itertools.product(range(64), repeat=2):
        if part & whole == part and part in best and whole ^ part in best:
            best[whole] = min(best.get(whole, np.inf), best[part] + best[whole ^ part])
    return best[63]


@pytest.mark.parametrize("seed", range(30))
def test_plans_and_bounds_by_the_hour_equal_brute_force(seed, monkeypatch):
    week = hourly_week(seed)
    least, net = cheapest_plan(week), Network(week)
    enumerated = plan_week(week, Budget().limited(60))
    monkeypatch.setattr(components, "enumerate_routes", lambda net, budget: None)
    priced = plan_week(week, Budget().limited(60))
    assert [(plan.optimal, plan.cost) for plan in (enumerated, priced)] == [
        (True, pytest.approx(least))
    ] * 2
    assert max(held_karp_bound(net, Budget()), radial_bound(radial_charges(net), 0)) <= least + 1e-6
