"""The trees on arcs and on ng-routes, made to take small weeks, against brute force.

Distances are one-way and break the triangle inequality, and some amounts are zero.
"""

import itertools
import math
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from atplanner.routes.model.judging import verify
from atplanner.routes.model.problem import Stop, Vehicle, Warehouse, Week
from atplanner.routes.solvers import compiled, components
from atplanner.routes.solvers.arcs import separation
from atplanner.routes.solvers.arcs.branch_and_cut import BranchAndCut
from atplanner.routes.solvers.arcs.capacity import capacity_cuts
from atplanner.routes.solvers.auto import plan_week
from atplanner.routes.solvers.columns import Columns, Duals
from atplanner.routes.solvers.components import Component
from atplanner.routes.solvers.exact.branch_and_price import BranchAndPrice
from atplanner.routes.solvers.exact.column_generation import enumerate_routes
from atplanner.routes.solvers.exact.master import NO_CUTS
from atplanner.routes.solvers.fewer_days import settle_fewer_days
from atplanner.routes.solvers.heuristic.insertion import insert_cheapest
from atplanner.routes.solvers.network import Network
from atplanner.routes.solvers.objective import Incumbent
from atplanner.routes.solvers.params import NgParams, Params, PhaseParams, TreeParams
from atplanner.solving.budget import Budget
from support import days
from support.weeks import best_rank, random_week, rank_of

FORCED = Params(PhaseParams(long_route_stops=0), ng=NgParams(first_neighbours=2, steps=30))


def roomy_week(seed, size=9):
    """All can be served, by two or three routes on which load, time or windows may bind."""
    rng = np.random.default_rng(seed)
    hours = [(0, 1440), (0, 1440), (540, 620), (620, 760)][: 2 + 2 * (seed % 2)]
    stops = tuple(
        Stop(
            f"S{n}",
            rng.random() < 0.5,
            rng.choice([0, 0.5, 1, 2, 3]).item(),
            rng.choice([0, 5, 15]).item(),
        )
        for n in range(size)
    )
    stops = tuple(
        replace(s, earliest=a, latest=b) for s in stops for a, b in [rng.choice(hours).tolist()]
    )
    points = rng.uniform(0, 6, (size + 1, 2))
    km = np.linalg.norm(points[:, None] - points, axis=2) * rng.uniform(0.6, 1.6, (size + 1,) * 2)
    van = Vehicle(
        "V",
        rng.choice([4, 6, 30]).item(),
        rng.choice([0, 20]).item(),
        1,
        rng.choice([90, 130, 900]).item(),
    )
    vans = (van, replace(van, id="X", capacity=3, cost_per_km=0.6))[: 1 + (seed % 5 == 0)]
    kind = ["mixed", "backhaul", "separate"][seed % 3]
    return Week(stops, (Warehouse("W"),), vans, km.round(seed % 4), 3 * km, kind, tuple(range(7)))


def first_plan(week):
    best = Incumbent(Network(week, FORCED))
    best.offer(insert_cheapest(best.net, []))
    return best


def least_cost(week):
    """Set partitioning by subsets, over the listed routes. There are vans for every day."""
    best = np.full(2 ** len(week.stops), math.inf)
    best[0], every = 0, np.arange(len(best))
    for route in enumerate_routes(Network(week), Budget()).routes():
        members = sum(1 << stop for stop in route.stops)
        rest = every[every & members == 0]
        best[rest | members] = np.minimum(best[rest | members], best[rest] + route.cost)
    return best[-1]


@pytest.mark.parametrize("seed", range(40))
def test_the_tree_on_arcs_alone_finds_and_proves_the_least_cost(seed):
    week = roomy_week(seed, 8)
    best, least, budget = first_plan(week), least_cost(week), Budget().limited(60)
    tree = BranchAndCut(best)
    while tree.step(budget):
        assert tree.bound <= least + 1e-6
    assert (best.value(best.ranking.money), tree.bound) == pytest.approx((least, least), rel=2e-6)


@pytest.mark.parametrize("seed", range(100, 160))
def test_no_cut_forbids_a_plan(seed):
    """Cuts are sought in flows that mix valid plans with invalid ones."""
    week, rng = roomy_week(seed, 7), np.random.default_rng(seed)
    net, tree = Network(week), BranchAndCut(first_plan(week))

    def flow_of(paths):
        flow = np.zeros((8, 8))
        for path in paths:
            flow[[7, *path], [*path, 7]] = 1
        return flow

    splits = (
        np.split(rng.permutation(7), np.flatnonzero(rng.random(6) < 0.4) + 1) for _ in range(300)
    )
    plans = [[tuple(path.tolist()) for path in paths] for paths in splits]
    layers = range(len(net.subproblems))
    valid = [p for p in plans if all(any(net.route(at, path) for at in layers) for path in p)]
    valid.append([route.stops for route in tree.best.routes])
    cuts = []
    for one, other in itertools.pairwise(plans[:12]):
        flow = 0.8 * flow_of(one) + 0.2 * flow_of(other)
        cuts += capacity_cuts(tree.graph, flow, rng, 50)
        cuts += separation.reachability_cuts(tree.graph, flow)
        cuts += separation.time_cuts(tree.graph, flow)
        cuts += separation.tournament_cuts(tree.graph, flow, tree.shift)
    for arcs in (flow_of(plan).nonzero() for plan in valid):
        assert all(c.lower - 1e-9 <= c.on(0, *arcs).sum() <= c.upper + 1e-9 for c in cuts)


@pytest.mark.parametrize("seed", range(200, 260))
def test_no_real_route_is_cheaper_than_the_cheapest_ng_route(seed, numba):
    from atplanner.routes.solvers.exact.ng.kernel import EXACT
    from atplanner.routes.solvers.exact.ng.pricer import Pricer

    tireless = replace(FORCED, ng=replace(FORCED.ng, work=10**11))
    net, rng = Network(roomy_week(seed, 6), tireless), np.random.default_rng(seed)
    per_days = np.tile(np.where(np.arange(128), 0.0, np.inf), (2, 1))
    per_arc = rng.uniform(-2, 2, (7, 7)) * (1 - np.eye(7))
    prizes = rng.uniform(0, 25, 6), NO_CUTS, np.zeros(0)
    duals = Duals(net, np.zeros(len(net.subproblems)), 0, 1, per_days, *prizes, per_arc=per_arc)
    orders = [order for n in range(1, 7) for order in itertools.permutations(range(6), n)]
    for index in range(len(net.subproblems)):
        real = Columns.of([route for order in orders if (route := net.route(index, order))])
        found = Pricer(net, index).price(duals, 1e6, EXACT)
        assert found.floor <= duals.reduced_cost(real).min(initial=1e6) + 1e-9
        assert found.floor == pytest.approx(duals.reduced_cost(found.columns).min(initial=1e6))


@pytest.mark.parametrize("routes", [30_000, 3], ids=["listing", "branching"])
@pytest.mark.parametrize("seed", range(300, 340))
def test_the_tree_on_ng_routes_proves_the_least_cost(seed, routes, numba, unlisted, monkeypatch):
    monkeypatch.setattr(BranchAndCut, "is_at_legs", lambda tree: tree.explored > 0)
    monkeypatch.setattr(components.Proof, "are_arcs_ahead", lambda proof: False)
    week, bounds = roomy_week(seed), []
    params = replace(FORCED, tree=TreeParams(((routes, 100_000), (400_000, 1_000_000))))
    budget = Budget(report=lambda progress: bounds.append(progress.bound or 0)).limited(60)
    plan, least = plan_week(week, budget, params=params), least_cost(week)
    verify(week, plan)
    assert (plan.optimal, plan.cost) == (True, pytest.approx(least, rel=2e-6))
    assert max(bounds) <= least + 1e-6


@pytest.mark.parametrize("seed", range(700, 780))
def test_weeks_in_which_stops_must_wait_equal_brute_force(seed, numba, unlisted):
    week = random_week(seed)
    plan = plan_week(week, Budget().limited(60), params=FORCED)
    assert (plan.optimal, rank_of(week, plan)) == (True, pytest.approx(best_rank(week), abs=1e-5))


@pytest.mark.parametrize("seed", range(800, 900))
def test_the_bound_on_arcs_holds_under_every_rule_of_the_day(seed):
    week = replace(days.random_days(seed), urgent_within=None, penalty=None)
    served, (_late, least, _km) = max(days.all_plans(week).items(), key=lambda plan: len(plan[0]))
    best = Incumbent(Network(week.only(sorted(served))))
    if served:
        routes = enumerate_routes(best.net, Budget())
        components.Search(best, 0)._choose(routes, Budget().limited(60))
        # With no plan to prune by, the tree must stop at the truth all by itself.
        tree = BranchAndCut(best)
        best.value = lambda level: 1e6
        while tree.explored < 200 and tree.step(Budget()):
            pass
        assert min(tree.abandoned, tree.open[0][0] if tree.open else math.inf) <= least + 1e-6
    else:
        assert best.net.size == 0


def full_days(seed):
    """Nine stops whose minutes about fill two days. Km say nothing of minutes."""
    week, rng = roomy_week(seed), np.random.default_rng(seed)
    stops = tuple(replace(stop, earliest=0, latest=1440) for stop in week.stops)
    limit = sum(stop.service_minutes for stop in stops) / 2 + rng.uniform(18, 34)
    vans = tuple(replace(van, fixed_cost=100, limit_minutes=limit) for van in week.vehicles)
    return replace(week, stops=stops, vehicles=vans, km=rng.uniform(1, 5, week.km.shape))


def test_a_day_fewer_is_found_or_ruled_out_as_brute_force_says(numba, monkeypatch):
    monkeypatch.setattr(components.Proof, "is_day_at_stake", lambda proof: True)
    outcomes, said = Counter(), []
    monkeypatch.setattr(components.Proof, "needs_days", lambda proof, fewest: said.append(fewest))
    for week in map(full_days, range(400, 480)):
        (component, *others), said[:] = components.decompose(Network(week, FORCED), 0), []
        if others or sum(len(route.stops) for route in component.best.routes) < len(week.stops):
            continue
        vans = tuple(replace(van, fixed_cost=1, cost_per_km=0) for van in week.vehicles)
        fewest, before = least_cost(replace(week, vehicles=vans)), len(component.best.routes)
        settle_fewer_days(component, Budget().limited(60), lambda: None)
        assert said == ([before] if fewest == before else [])
        assert (len(component.best.routes) < before) == (fewest < before)
        outcomes[fewest == before] += 1
    assert min(outcomes[True], outcomes[False]) >= 5


def test_a_proof_that_goes_on_from_the_fewest_days_is_true(numba, unlisted, monkeypatch):
    monkeypatch.setattr(BranchAndCut, "is_at_legs", lambda tree: tree.explored > 0)
    needs_days, said = components.Proof.needs_days, []
    monkeypatch.setattr(components.Proof, "needs_days", lambda *a: said.append(needs_days(*a)))
    for week in map(full_days, range(500, 540)):
        if (least := least_cost(week)) < math.inf:
            plan = plan_week(week, Budget().limited(60), params=FORCED)
            assert (plan.optimal, plan.cost) == (True, pytest.approx(least, rel=2e-6))
    assert len(said) >= 3


def test_no_tree_outlives_a_stop(numba, monkeypatch):
    """Each step gets budgets that hear the user's Stop, also in the copy of the week."""
    monkeypatch.setattr(components.Proof, "is_day_at_stake", lambda proof: True)
    monkeypatch.setattr(BranchAndCut, "is_at_legs", lambda tree: tree.explored > 0)
    budget, step, given = Budget().limited(60), BranchAndPrice.step, []
    monkeypatch.setattr(BranchAndPrice, "step", lambda t, *b: given.extend(b) or step(t, *b))
    for week in map(full_days, range(400, 410)):
        for component in components.decompose(Network(week, FORCED), 0):
            settle_fewer_days(component, budget, lambda: None)
    assert {one.halt for one in given if one} == {budget.halt}


def test_without_numba_the_proof_still_comes(unlisted, monkeypatch):
    monkeypatch.setattr(compiled, "is_ready", lambda budget, meanwhile: False)
    week = roomy_week(1)
    plan = plan_week(week, Budget().limited(60), params=FORCED)
    assert (plan.optimal, plan.cost) == (True, pytest.approx(least_cost(week)))


def test_a_real_week_needs_no_second_compiling(numba, unlisted):
    from atplanner.routes.solvers.bounds import q_kernel, q_routes
    from atplanner.routes.solvers.exact.ng import kernel

    for week in map(roomy_week, range(6)):
        plan_week(week, Budget().limited(60), params=FORCED)
        q_routes.q_route_bound(Network(week), Budget())
    functions = kernel.grow, kernel.join, kernel.trace, kernel.complete, kernel.finish
    assert {len(one.signatures) for one in (*functions, q_kernel.extend_paths)} == {1}


def test_a_few_long_routes_among_short_ones_make_the_week_one_of_long_routes():
    """The mean route has 3.3 stops, but the mean stop is on one of 6.6."""
    component = Component(Network(roomy_week(0, 8)), np.arange(8), seed=0)
    route = first_plan(component.net.week).routes[0]
    component.best.routes = [route._replace(stops=(0,) * size) for size in (1, 1, 1, 2, 5, 10)]
    assert component.route_length() == pytest.approx(132 / 20)
