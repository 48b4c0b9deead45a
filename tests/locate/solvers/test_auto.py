import functools
import itertools
import math
import threading
from dataclasses import replace

import numpy as np
import pytest

from atplanner.locate.model.problem import Impossible
from atplanner.locate.model.verify import verify
from atplanner.locate.solvers import uncapacitated
from atplanner.locate.solvers.auto import choose_sites
from atplanner.locate.solvers.params import Params
from atplanner.locate.solvers.published import choose_published
from atplanner.solving.budget import Budget
from support.studies import least_cost, plain_study, random_study


def assert_best(study, solve):
    expected = least_cost(study)
    if math.isinf(expected):
        with pytest.raises(Impossible):
            solve(study, Budget().limited(60))
    else:
        siting = solve(study, Budget().limited(60))
        verify(study, siting)
        assert (siting.optimal, siting.cost) == (True, pytest.approx(expected, abs=1e-5))


@pytest.mark.parametrize("seed", range(300))
def test_auto_equals_brute_force(seed):
    assert_best(random_study(seed), choose_sites)


@pytest.mark.parametrize("seed", range(300, 380))
def test_the_way_for_large_studies_equals_brute_force(seed):
    params = Params(quick_variables=-1, warehouse_sets=1)
    assert_best(random_study(seed), functools.partial(choose_sites, params=params))


@pytest.mark.parametrize("solver", ["highs", "cbc"])
@pytest.mark.parametrize("seed", range(400, 460))
def test_the_published_model_equals_brute_force(seed, solver):
    assert_best(random_study(seed), lambda study, budget: choose_published(study, solver, budget))


@pytest.mark.parametrize("nodes_before_highs", [1, math.inf])
@pytest.mark.parametrize("seed", range(30))
def test_branching_finds_the_best_of_all_subsets(seed, nodes_before_highs, monkeypatch):
    """Distances without geometry leave the relaxation a gap, so that the tree must branch."""
    params = Params(nodes_before_highs=nodes_before_highs)
    monkeypatch.setattr(uncapacitated, "improve", lambda problem, chosen, budget: chosen)
    numbers, count = np.random.default_rng(seed), [3, 4, None][seed % 3]
    km, rent = numbers.uniform(10, 60, (13, 40)).round(seed % 2 * 3), numbers.integers(50, 70, 13)
    sizes = [count] if count else range(1, 14)
    subsets = (list(s) for size in sizes for s in itertools.combinations(range(13), size))
    expected = min(km[subset].min(axis=0).sum() + rent[subset].sum() for subset in subsets)
    siting = choose_sites(plain_study(km, np.ones(40), count, rent), Budget(), params=params)
    assert (siting.optimal, siting.cost) == (True, pytest.approx(expected))


def test_a_stopped_search_returns_a_valid_siting_without_a_proof():
    halt, km = threading.Event(), np.random.default_rng(1).uniform(1, 50, (150, 150))
    study = plain_study(km, np.ones(150), 8)
    siting = choose_sites(study, Budget(halt=halt, report=lambda progress: halt.set()))
    verify(study, siting)
    assert not siting.optimal
    assert siting.bound < siting.cost


def test_the_verifier_refuses_an_overloaded_site():
    study = plain_study(np.array([[1.0, 1.0], [5.0, 5.0]]), [2, 2], None)
    with pytest.raises(AssertionError, match="capacity"):
        verify(replace(study, capacity=np.array([3.0, 3.0])), choose_sites(study, Budget()))
