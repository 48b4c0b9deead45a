"""A false proof is worse than none: every kind of bound, against brute force and known optima."""

import csv
import itertools
import math
import random
from dataclasses import replace

import numpy as np
import pytest

from atplanner import plan_routes
from atplanner.routes.model.problem import ALL_DAYS, Stop, Vehicle, Warehouse, Week
from atplanner.routes.solvers import components
from atplanner.routes.solvers.auto import plan_week
from atplanner.routes.solvers.bounds.held_karp import held_karp_bound
from atplanner.routes.solvers.bounds.radial import radial_bound, radial_charges
from atplanner.routes.solvers.columns import Duals
from atplanner.routes.solvers.exact import branch_and_price, completion
from atplanner.routes.solvers.exact.column_generation import enumerate_cheap, enumerate_routes
from atplanner.routes.solvers.exact.completion import bound_completions
from atplanner.routes.solvers.exact.master import NO_CUTS
from atplanner.routes.solvers.network import Network
from atplanner.routes.solvers.params import Params, TreeParams
from atplanner.solving.budget import Budget
from benchmarks import public_routes
from support.books import needs_shared
from support.weeks import all_plans, best_rank, random_week, rank_of


def least_costs(week):
    """Return by the number of stops postponed the least cost of postponing no more."""
    plans, size = all_plans(week).items(), len(week.stops)
    return [
        min((cost for served, (cost, _) in plans if size - len(served) <= most), default=math.inf)
        for most in range(size + 1)
    ]


def two_section_week(seed):
    """Each warehouse has its own day and stops, and one van is often too few for them."""
    week = random_week(seed, clocks=False, most_stops=7)
    homes = tuple(Warehouse(f"W{day}", frozenset({day})) for day in range(2))
    stops = tuple(
        replace(stop, warehouse=at % 2, vehicle=None, days=ALL_DAYS, urgent=False)
        for at, stop in enumerate(week.stops)
    )
    places = np.ix_(*2 * [[*range(len(stops) + 1), -1]])
    van = replace(week.vehicles[0], days=ALL_DAYS, warehouse=None)
    return replace(
        week,
        stops=stops,
        warehouses=homes,
        vehicles=(van,),
        km=week.km[places],
        minutes=week.minutes[places],
        days=(0, 1),
    )


@pytest.mark.parametrize("seed", range(80))
def test_every_bound_shown_holds_though_a_rival_postpones_other_sections_stops(seed, unlisted):
    week, heard = two_section_week(seed), []
    plan = plan_week(week, Budget(report=heard.append).limited(60))
    least = least_costs(week)
    assert all((one.bound or 0) <= least[one.postponed] + 1e-6 for one in heard)
    assert plan.optimal
    assert rank_of(week, plan) == pytest.approx(best_rank(week), abs=1e-5)


@pytest.mark.parametrize("seed", range(120))
def test_the_rough_bound_holds_for_any_number_postponed(seed):
    week = random_week(seed)
    net = Network(week)
    charges, lost = radial_charges(net), np.count_nonzero(~net.reachable)
    for postponed, least in enumerate(least_costs(week)[lost:]):
        assert radial_bound(charges, postponed) <= least + 1e-6


@pytest.mark.parametrize("seed", range(120))
def test_the_forest_bound_holds_for_the_plans_that_serve_all_in_reach(seed):
    week = random_week(seed)
    net = Network(week)
    least = least_costs(week)[np.count_nonzero(~net.reachable)]
    assert held_karp_bound(net, Budget()) <= least + 1e-6


@pytest.mark.parametrize("seed", range(20))
def test_the_forest_bound_holds_where_the_clock_decides_the_number_of_trips(seed):
    week = tight_week(seed)
    assert 300 < held_karp_bound(Network(week), Budget()) <= cheapest_partition(week) + 1e-6


def test_the_forest_bound_is_exact_for_one_round_of_a_circle():
    turns = np.exp(2j * np.pi * np.arange(13) / 13)
    km, stops = np.abs(turns[:, None] - turns), tuple(Stop(f"D{n}") for n in range(12))
    net = Network(Week(stops, (Warehouse("W"),), (Vehicle("V", 12, 50, 1, 600),), km, km))
    assert held_karp_bound(net, Budget()) == pytest.approx(50 + 26 * math.sin(math.pi / 13))


def test_the_rough_bound_is_exact_for_full_loads_to_one_place():
    km = np.pad(np.zeros((4, 4)), (0, 1), constant_values=3)
    stops = tuple(Stop(f"D{n}", amount=2) for n in range(4))
    net = Network(Week(stops, (Warehouse("W"),), (Vehicle("V", 4, 50, 1),), km, km))
    assert radial_bound(radial_charges(net), 0) == pytest.approx(2 * (50 + 6))


def busy_week(seed):
    """Twelve stops, most with windows, whose trips are bound by load, clock and length at once."""
    rng, numbers = random.Random(seed), np.random.default_rng(seed)
    service = rng.choice([(0, 5, 10), (8, 12.5, 20)])
    amounts = rng.choice([(1, 2, 3), (0, 0.1, 1, 2.5)])
    stops = []
    for n in range(12):
        opens = rng.randint(540, 660)
        window = (opens, opens + rng.randint(0, 60)) if n % 4 else (0, 1440)
        figures = rng.choice(amounts), rng.choice(service), ALL_DAYS, *window
        stops.append(Stop(f"S{n}", rng.random() < 0.5, *figures))
    home = Warehouse("W", closes=rng.choice([690, 720, 1440]))
    van = Vehicle("V", rng.choice([4, 7]), 10, 1, rng.choice([90, 150]))
    km, minutes = numbers.uniform(1, 9, (13, 13)), numbers.uniform(1, 25, (13, 13))
    kind = rng.choice(["separate", "mixed", "backhaul"])
    return Week(tuple(stops), (home,), (van,), km, minutes, kind)


def priced(week, prizes):
    net = Network(week)
    free = np.zeros(len(net.subproblems))
    return net, Duals(net, free, 0.0, 1.0, np.zeros((1, 128)), prizes, NO_CUTS, np.zeros(0))


def priced_week(seed):
    return priced(busy_week(seed), np.random.default_rng(seed).uniform(-2, 14, 12))


def test_pricing_out_of_time_builds_no_table_and_promises_nothing():
    (net, duals), spent = priced_week(0), Budget().limited(0)
    assert bound_completions(net, 0, duals, 64, 6, Budget())
    assert not bound_completions(net, 0, duals, 64, 6, spent)
    assert enumerate_cheap(net, duals, 0, 10**6, 10**6, spent).floor == -math.inf


def assert_pricing_misses_nothing(net, duals):
    every = np.sort(duals.reduced_cost(enumerate_routes(net, Budget())))
    ceiling = every[len(every) // 5] + 1e-9
    enumeration = enumerate_cheap(net, duals, ceiling, 10**6, 10**6, Budget())
    assert enumeration.floor == ceiling
    assert np.sort(duals.reduced_cost(enumeration.columns)) == pytest.approx(
        every[every <= ceiling]
    )


@pytest.mark.parametrize("seed", range(60))
def test_pricing_misses_no_trip_that_the_full_list_has_below_its_ceiling(seed):
    assert_pricing_misses_nothing(*priced_week(seed))


def loaded_week(stops, capacity, km, prizes, kind="mixed"):
    van = Vehicle("V", capacity, 10, 1, 600)
    return priced(Week(tuple(stops), (Warehouse("W"),), (van,), km, km, kind), prizes)


@pytest.mark.parametrize("seed", range(60))
def test_the_table_of_both_loads_alone_misses_no_trip(seed, monkeypatch):
    numbers = np.random.default_rng(seed)
    amounts = [0, 0.1, 0.5, 1 / 3, 1.5][seed % 5], 1, *numbers.integers(1, 4, 7)
    stops = [Stop(f"S{n}", bool(n % 2), amount) for n, amount in enumerate(amounts)]
    km, prizes = numbers.uniform(1, 9, (10, 10)), numbers.uniform(-2, 14, 9)
    monkeypatch.setattr(completion, "_kinds", lambda *arguments: [("loads", (0.0, 0.0))])
    kind = ["mixed", "backhaul"][seed % 2]
    assert_pricing_misses_nothing(*loaded_week(stops, [3, 4, 4.5][seed % 3], km, prizes, kind))


@pytest.mark.parametrize("small", [1, 0.1])
def test_space_for_pickups_is_not_lent_to_deliveries(small):
    """Two beds of 4 fit in a van of 10. Each earns 50, after a drive of 1 km."""
    stops = [*(Stop(f"D{n}", amount=4) for n in range(6)), Stop("P", True, small)]
    net, duals = loaded_week(stops, 10, 1 - np.eye(8), np.array([*[50.0] * 6, 0]))
    (loads,) = bound_completions(net, 0, duals, 400, 6, Budget())
    after_one_bed = loads.budget(np.array([[4.0, 0.0]]), 1)
    assert loads.table[after_one_bed, 0, 1] == pytest.approx(1 - 50 + 1)


def cheapest_partition(week):
    """Held and Karp's shortest tours of all sets of deliveries, then the best split into sets."""
    size, van = len(week.stops), week.vehicles[0]
    paths = {(1 << stop, stop): week.km[size, stop] for stop in range(size)}
    best = [0.0, *[math.inf] * (2**size - 1)]
    for members in range(1, 2**size):
        inside = [stop for stop in range(size) if members >> stop & 1]
        for last, before in itertools.permutations(inside, 2):
            km = paths[members ^ 1 << last, before] + week.km[before, last]
            paths[members, last] = min(km, paths.get((members, last), km))
        km = min(paths[members, last] + week.km[last, size] for last in inside)
        if km + sum(week.stops[stop].service_minutes for stop in inside) <= van.limit_minutes:
            best[members] = van.fixed_cost + km
        part = members
        while part := (part - 1) & members:
            best[members] = min(best[members], best[part] + best[members ^ part])
    return best[-1]


def tight_week(seed):
    """Ten deliveries whose minutes about fill three trips."""
    numbers = np.random.default_rng(seed)
    points = numbers.uniform(0, 12, (11, 2))
    km = np.linalg.norm(points[:, None] - points, axis=2)
    service = numbers.uniform(10, 30, 10)
    stops = tuple(Stop(f"D{n}", service_minutes=minutes) for n, minutes in enumerate(service))
    van = Vehicle("V", 10, 100, 1, service.sum() / 3 + numbers.uniform(17, 23))
    return Week(stops, (Warehouse("W"),), (van,), km, km)


def test_listing_only_the_full_trips_equals_brute_force(unlisted, monkeypatch):
    sizes = (2, 10**5), (10**5, 10**5)
    # Without the wide gap, a dive finds the best plan before any enumeration.
    params = Params(tree=TreeParams(enumerations=sizes, spare_routes=1, diving_gap=1))
    monkeypatch.setattr(branch_and_price.BranchAndPrice, "_route_at_stake", lambda tree, part: True)
    listed, original = [], branch_and_price.BranchAndPrice._enumerate_full_routes

    def spy(*arguments):
        listed.append(original(*arguments))
        return listed[-1]

    monkeypatch.setattr(branch_and_price.BranchAndPrice, "_enumerate_full_routes", spy)
    for week in map(tight_week, range(60)):
        plan = plan_week(week, Budget().limited(60), params=params)
        assert plan.optimal
        assert plan.cost == pytest.approx(cheapest_partition(week))
    assert sum(listed) >= 3


def test_one_trip_too_long_to_price_is_proven_by_the_forest_bound(monkeypatch):
    monkeypatch.setattr(components, "enumerate_routes", lambda net, budget: None)
    turns = 10 * np.exp(2j * np.pi * np.arange(91) / 91)
    km, stops = (
        np.abs(turns[:, None] - turns),
        tuple(Stop(f"D{n}", service_minutes=1) for n in range(90)),
    )
    week = Week(
        stops, (Warehouse("W"),), (Vehicle("V", 90, 50, 1, 1200),), km, km, "mixed", start=0
    )
    plan = plan_week(week, Budget().limited(20))
    assert plan.cost == pytest.approx(50 + 91 * km[0, 1])
    assert plan.optimal


@needs_shared
@pytest.mark.parametrize("name", ["A-n33-k6", "A-n46-k7", "A-n63-k9", "X-n101-k25", "X-n139-k10"])
def test_a_published_optimum_lies_between_the_bound_and_the_cost(name, tmp_path):
    with (public_routes.DATA / "best_known.csv").open() as file:
        entry = next(row for row in csv.DictReader(file) if name in row["file"])
    public_routes.write_problem(tmp_path, entry)
    result = plan_routes(tmp_path, seconds=3)
    assert result["postponed"] == []
    assert 0 < result["bound"] <= float(entry["best_known"]) <= result["cost"]
