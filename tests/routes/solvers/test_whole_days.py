"""Second trips, loading, breaks, slots, equipment, paid hours and urgent days, all at once."""

import pytest

from atplanner.routes.model.judging import verify
from atplanner.routes.postprocess.sharing import share_work
from atplanner.routes.solvers import components
from atplanner.routes.solvers.auto import plan_week
from atplanner.routes.solvers.bounds.held_karp import held_karp_bound
from atplanner.routes.solvers.bounds.radial import radial_bound, radial_charges
from atplanner.routes.solvers.heuristic.search import Search, can_search
from atplanner.routes.solvers.network import Network
from atplanner.routes.solvers.objective import Incumbent
from atplanner.solving.budget import Budget
from support.days import all_plans, is_late, random_days
from support.weeks import rank


def ranked(week, served, late, cost, km):
    urgent, *others = rank(week, served, cost, km)
    return urgent, late, *others


def assert_best(week, plan):
    verify(week, plan)
    days = {stop: tour.day for tour in plan.tours for stop in tour.stops}
    late = sum(is_late(week, week.stops[stop], day) for stop, day in days.items())
    ours = ranked(week, days, late, plan.cost, sum(map(week.tour_km, plan.tours)))
    best = min(ranked(week, served, *figures) for served, figures in all_plans(week).items())
    assert (plan.optimal, ours) == (True, pytest.approx(best, abs=1e-5))


@pytest.mark.parametrize("seed", range(300))
def test_auto_equals_brute_force(seed):
    week = random_days(seed)
    assert_best(week, share_work(week, plan_week(week, Budget().limited(60))))


@pytest.mark.parametrize("seed", range(300, 400))
def test_pricing_without_a_list_of_routes_equals_brute_force(seed, monkeypatch):
    monkeypatch.setattr(components, "enumerate_routes", lambda net, budget: None)
    week = random_days(seed)
    assert_best(week, plan_week(week, Budget().limited(60)))


@pytest.mark.parametrize("seed", range(400, 480))
def test_the_rough_bounds_hold(seed):
    week = random_days(seed)
    served, (_late, cost, _km) = max(all_plans(week).items(), key=lambda plan: len(plan[0]))
    net = Network(week.only(sorted(served)))
    if served:
        bounds = held_karp_bound(net, Budget()), radial_bound(radial_charges(net), 0)
        assert max(bounds) <= cost + 1e-6
    else:
        assert not Network(week).reachable.any() or plan_week(week, Budget()).tours == ()


@pytest.mark.skipif(not can_search(), reason="PyVRP has no build for this computer")
def test_the_search_alone_mostly_serves_all_that_can_be_served():
    missed = 0
    for week in map(random_days, range(500, 540)):
        best = Incumbent(Network(week))
        Search(best, 0).warm_up(Budget().limited(60))
        served = sum(len(route.stops) for route in best.routes)
        missed += week.penalty is None and served < max(map(len, all_plans(week)))
    assert missed <= 8
