"""How many items to own: against hand-worked values, and against a simulated queue."""

import datetime as dt
from statistics import fmean

import numpy as np
import pytest

from atplanner.loans.pool import Demand, demand_of
from atplanner.records.model import Family, Loan
from benchmarks.loans import advised_pools
from benchmarks.simulated_registers import Kind, LongRun

TODAY, BED = dt.date(2027, 1, 15), Family("BED")


def ago(days):
    return TODAY - dt.timedelta(days)


def loans(count, lent, returned=None):
    dates = {"lent": ago(lent), "returned": returned and ago(returned)}
    return [Loan(f"L{number}", "B1", "BED", **dates) for number in range(count)]


@pytest.mark.parametrize(
    ("load", "items", "share"),
    # C = t / (t + sum of a^k / k! for k < c), with t = a^c / c! * c / (c - a)
    [(0.5, 1, 1 / 2), (1, 2, 1 / 3), (2, 3, 4 / 9), (2, 4, 4 / 23), (2, 5, 4 / 67), (2, 2, 1)],
)
def test_with_a_known_load_the_share_that_waits_is_erlangs_c(load, items, share):
    assert Demand(load, 0, 1).waiting(items) == pytest.approx(share)


def test_the_pool_is_the_least_that_keeps_the_promise():
    assert [Demand(2, 0, 1).pool(served) for served in (0.5, 0.8, 0.9)] == [3, 4, 5]
    assert Demand(20, 0.2, 1).pool(0.9) > Demand(20, 0, 1).pool(0.9)


@pytest.mark.parametrize(("load", "items", "pool"), [(2, 4, 4), (20, 27, 28)])
def test_only_a_small_pool_is_spared_an_item_for_a_near_miss(load, items, pool):
    demand = Demand(load, 0, 1)
    assert demand.pool(1 - demand.waiting(items) / 1.1) == pool


@pytest.mark.parametrize(
    ("days", "returned", "out", "is_enough"),
    [(90, 5, 5, True), (89, 5, 5, False), (90, 5, 4, False), (90, 4, 6, False)],
)
def test_there_is_no_pool_without_enough_history(days, returned, out, is_enough):
    history = loans(returned, 60, 30) + loans(out, 60)
    assert (demand_of(BED, history, ago(days), TODAY) is not None) == is_enough


def test_loans_that_are_still_out_lengthen_the_mean():
    demand = demand_of(BED, loans(10, 90, 60) + loans(5, 80), ago(100), TODAY)
    assert demand.load == pytest.approx(15 / 100 * (10 * 30 + 5 * 80) / 10)


def test_the_pools_of_simulated_registers_keep_the_promise_with_few_items_to_spare():
    kind, rng = Kind(50, "lognormal", 90, 3), np.random.default_rng(7)
    truth, pools = LongRun(kind, rng, 40_000), advised_pools(kind, rng, 20)
    assert fmean(map(truth.served, pools)) >= 0.88
    assert fmean(pools) <= 1.15 * truth.least_pool(0.9)
