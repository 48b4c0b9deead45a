import itertools
import math
from dataclasses import replace

import numpy as np
import pytest

from atplanner.locate.model.problem import Impossible
from atplanner.locate.model.verify import verify
from atplanner.locate.solvers import knapsacks
from atplanner.locate.solvers.auto import choose_sites
from atplanner.locate.solvers.capacitated import CapacitatedTree
from atplanner.locate.solvers.params import Params
from atplanner.locate.solvers.published import choose_published
from atplanner.locate.solvers.regions import Quota, cheapest, nested_regions
from atplanner.locate.solvers.sharing import share_out
from atplanner.solving.budget import Budget
from support.studies import least_cost, plain_study, random_study


def by_the_tree_alone(study, params):
    """Return the sitings that it found and its bound, which is checked at each of them."""
    found, bounds = [], []

    def keep(siting):
        if siting and siting.cost < tree.value:
            verify(study, siting)
            found.append(siting.cost)
            tree.value = siting.cost
            bounds.append(tree.bound)

    tree = CapacitatedTree(study, 0.0, keep, params)
    tree.raise_root(Budget())
    tree.search(Budget())
    return min(found, default=math.inf), [*bounds, tree.bound]


def tight_study(seed, sites=9, areas=14):
    rng = np.random.default_rng(seed)
    places = rng.uniform(0, 20, (sites + areas, 2))
    km = np.linalg.norm(places[:sites, None] - places[sites:], axis=2)
    km = (km if seed % 3 else rng.uniform(0, 20, km.shape)).round(seed % 2 * 2)
    demand = rng.uniform(1, 9, areas).round(seed % 5 == 0)
    room = (demand.sum() * rng.uniform(0.25, 0.42, sites)).round()
    study = plain_study(km, demand, [3, 4, None, None][seed % 4], rng.integers(0, 150, sites), room)
    status = rng.choice(3, sites, p=[0.86, 0.07, 0.07])
    far = 13 if seed % 7 < 2 else math.inf
    return replace(study, must_open=status == 1, may_open=status != 2, maximum_km=far)


@pytest.mark.parametrize("seed", range(40))
def test_the_tree_equals_the_published_model(seed):
    study = tight_study(seed)
    try:
        expected = choose_published(study, "highs", Budget()).cost
    except Impossible:
        expected = math.inf
    params = Params(leaf_links=0, root_rounds=1 + seed % 3, node_steps=10 + seed % 2 * 20)
    cost, bounds = by_the_tree_alone(study, params)
    assert (cost, bounds[-1]) == pytest.approx((expected, expected))
    assert max(bounds) <= expected + 1e-6


@pytest.mark.parametrize("seed", range(500, 640))
def test_studies_with_capacities_equal_brute_force_without_a_first_try_of_highs(seed):
    study = random_study(seed)
    room = np.random.default_rng(seed).integers(4, 14, len(study.capacity))
    study = replace(study, capacity=room * 1.0)
    params = Params(
        quick_variables=-1, leaf_links=0, knapsack_cells=seed % 2 * 10**6, root_rounds=2
    )
    if math.isinf(expected := least_cost(study)):
        with pytest.raises(Impossible):
            choose_sites(study, Budget().limited(60), params=params)
    else:
        siting = choose_sites(study, Budget().limited(60), params=params)
        verify(study, siting)
        assert (siting.optimal, siting.cost) == (True, pytest.approx(expected, abs=1e-5))


@pytest.mark.parametrize("seed", range(20))
def test_the_knapsacks_equal_and_bound_the_best_subset(seed):
    rng = np.random.default_rng(seed)
    gain, weight, room = rng.uniform(-3, 9, (4, 7)), rng.integers(1, 9, 7), rng.integers(0, 20, 4)
    gain[0, seed % 7] = -np.inf
    subsets = np.array(list(itertools.product([False, True], repeat=7)))
    worth = np.where(subsets[:, None], gain, 0).sum(axis=2)
    best = np.where((subsets @ weight)[:, None] <= room, worth, 0).max(axis=0)
    table, taken = knapsacks.whole(gain, weight, room)
    assert table[range(4), room] == pytest.approx(best)
    assert np.where(taken, gain, 0).sum(axis=1) == pytest.approx(best)
    assert (taken @ weight <= room).all()
    split, price, _shares = knapsacks.fractional(gain, weight * 1.0, room * 1.0)
    dual = price * room + np.maximum(gain - price[:, None] * weight, 0).sum(axis=1)
    assert split == pytest.approx(dual)
    assert (split >= best - 1e-9).all()


@pytest.mark.parametrize("seed", range(60))
def test_the_choice_within_quotas_is_the_cheapest_of_all(seed):
    rng = np.random.default_rng(seed)
    regions, worth = nested_regions(rng.random((7, 2)))[0], rng.uniform(-5, 5, 7)
    picked = sorted(regions[rng.integers(4, 13, 3)], key=sum)
    quotas = [Quota(one, *sorted(rng.integers(0, one.sum() + 1, 2))) for one in picked]
    forced = rng.random(7) < 0.15
    allowed = [
        choice
        for choice in map(np.array, itertools.product([False, True], repeat=7))
        if choice[forced].all() and all(q.least <= choice[q.sites].sum() <= q.most for q in quotas)
    ]
    chosen, best = cheapest(worth, forced, quotas), min(allowed, key=worth.dot, default=None)
    assert chosen is best is None or chosen.tolist() == best.tolist()


def test_regions_join_the_nearest_first():
    regions, isolation = nested_regions(np.array([[10.0], [0], [11], [2], [30]]))
    found = {
        tuple(np.flatnonzero(one)): round(far, 2)
        for one, far in zip(regions[5:-1], isolation[5:], strict=False)
    }
    assert found == {(0, 2): 9.5, (1, 3): 9.5, (0, 1, 2, 3): 24.25}


def test_sharing_out_swaps_customers_where_no_single_one_can_move():
    """Only 4 + 2 and 3 + 3 fill the two sites, and all would rather go to the first."""
    cost = np.array([[0.0, 0, 0, 0], [5, 1, 1, 5]])
    weight, room = np.array([4.0, 3, 3, 2]), np.array([6.0, 6])
    assert share_out(cost, weight, room, np.zeros(2), 200, Budget()).tolist() == [0, 1, 1, 0]
