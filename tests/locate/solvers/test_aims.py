import itertools
import math
from dataclasses import replace

import numpy as np
import pytest

from atplanner.locate.model.problem import Impossible, shortfall
from atplanner.locate.model.verify import verify
from atplanner.locate.solvers import aims, held_coverage
from atplanner.locate.solvers.auto import choose_sites
from atplanner.locate.solvers.published import choose_published
from atplanner.solving.budget import Budget
from support.studies import best_by_aim, plain_study, random_study

each_aim = pytest.mark.parametrize("aim", ["coverage", "greatest distance"])


def assert_best(study, solve, expected):
    if math.isinf(expected[1]):
        with pytest.raises(Impossible):
            solve(study, Budget().limited(60))
        return
    siting = solve(study, Budget().limited(60))
    verify(study, siting)
    assert siting.optimal
    assert (shortfall(study, siting), siting.cost) == pytest.approx(expected, abs=1e-5)
    assert (siting.aim_bound, siting.bound) == pytest.approx(expected, abs=1e-5)


def with_aim(seed, aim):
    return replace(random_study(seed), aim=aim, coverage_km=[0, 2, 3, 5][seed % 4])


@each_aim
@pytest.mark.parametrize("seed", range(1000, 1200))
def test_auto_equals_brute_force(seed, aim):
    study = with_aim(seed, aim)
    assert_best(study, choose_sites, best_by_aim(study))


@each_aim
@pytest.mark.parametrize("seed", range(1300, 1360))
def test_the_way_for_large_studies_equals_brute_force(seed, aim, monkeypatch):
    monkeypatch.setattr(aims, "LARGE", 0)
    monkeypatch.setattr(held_coverage, "FIRST_PRICE", [0.01, 0][seed % 2])
    study = with_aim(seed, aim)
    study = replace(study, capacity=np.minimum(study.capacity, 9.0))
    assert_best(study, choose_sites, best_by_aim(study))


@each_aim
@pytest.mark.parametrize("seed", range(1200, 1250))
def test_the_published_model_equals_brute_force(seed, aim):
    study, solver = with_aim(seed, aim), "cbc" if seed % 3 == 0 else "highs"
    assert_best(
        study, lambda one, budget: choose_published(one, solver, budget), best_by_aim(study)
    )


@each_aim
@pytest.mark.parametrize("seed", range(24))
def test_larger_studies_equal_the_best_of_all_subsets(seed, aim):
    rng, count = np.random.default_rng(seed), [2, 3, 4, None][seed % 4]
    km = rng.uniform(0, 20, (11, 30)).round(seed % 3)
    demand, rent = rng.uniform(0.1, 9, 30).round(seed % 2 * 2) + 1, rng.integers(0, 200, 11)
    study = replace(plain_study(km, demand, count, rent), aim=aim, coverage_km=3.0)

    def score(subset):
        nearest = km[subset].min(axis=0)
        missed = demand[nearest > 3].sum() if aim == "coverage" else nearest.max()
        return round(missed, 6), demand @ nearest + rent[subset].sum()

    sizes = [count] if count else range(1, 12)
    subsets = (list(s) for size in sizes for s in itertools.combinations(range(11), size))
    assert_best(study, choose_sites, min(map(score, subsets)))
