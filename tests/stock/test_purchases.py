import itertools

import numpy as np
import pytest

from atplanner.core import units
from atplanner.core.options import Options
from atplanner.solving.budget import Budget
from atplanner.stock.history import Peak
from atplanner.stock.knapsack import pack
from atplanner.stock.planning import review_stock
from atplanner.stock.purchases import best_purchase
from support.books import book, command, folder, settings

HEADER = (
    "Family,Current stock,Lead time (days),Time between reviews (days),Mean daily demand,"
    "Standard deviation,Price,On order,Storage limit"
)
SURE = {"Stock": f"{HEADER}\nBED,1,1,1,2,0,60,,\nWLK,0,1,1,1,0,50,,\nCRT,9,1,1,1,0,5,,"}
"""Without any deviation, exactly 3 beds and 2 walkers will be missing."""


def review(budget, **sheets):
    return review_stock(book(SURE, Stock_settings=settings(Budget=budget), **sheets), Options())


def test_the_case_worked_by_hand():
    purchase = review(170).as_json()["purchase"]
    assert [purchase[key] for key in ("shortage_before", "shortage", "bound")] == pytest.approx(
        [5, 2, 2]
    )
    assert purchase["status"] == "optimal"
    assert purchase["cost"] in (160, 170)
    assert [(one["family"], one["needed"]) for one in purchase["families"]] == [
        ("BED", 3),
        ("WLK", 2),
    ]


def test_money_that_is_not_needed_is_not_spent():
    outcome = review(5000)
    assert (outcome.purchase.cost, outcome.purchase.shortage) == (280, pytest.approx(0))
    assert "The budget pays for all that is needed." in outcome.lines()


def test_a_cost_is_told_with_its_currency():
    with units.using(units.of_locale("en-US", "$")):
        assert "  BED: buy 3 for $180.00, which leaves a risk of 0.0 %" in review(5000).lines()


def test_a_family_without_levels_is_not_said_to_need_nothing():
    log = "Date,Family,Movement\n2026-03-02,A,loan"
    outcome = review(90, Stock=f"{HEADER}\nA,0,1,1,,,60,,", Movements=log)
    assert "too few movements" in outcome.lines()[-1]


def test_what_is_on_order_counts_as_stock():
    stock = f"{HEADER}\nA,1,1,1,2,0,60,,\nB,1,1,1,2,0,60,1,"
    families = review("", Stock=stock).as_json()["families"]
    assert [(f["status"], f["order"]) for f in families] == [("REPLACE", 3), ("OK", 2)]
    assert review("", Stock=stock).as_json()["purchase"] is None


def test_nothing_is_bought_without_room_or_without_a_price():
    outcome = review(900, Stock=f"{HEADER}\nA,1,1,1,2,0,60,1,3\nB,0,1,1,2,0,,,\nC,0,1,1,1,0,0,,")
    assert {w.family.row.id: w.buy for w in outcome.purchase.wants} == {"A": 1, "B": 0, "C": 2}
    assert [(w.row, w.column) for w in outcome.warnings if "Price" in w.text] == [(3, "Price")]


def test_the_shortage_is_the_mean_excess_over_the_stock():
    peak = Peak(np.array([0.5, 0.3, 0.2]), unit=2)
    expected = [0.3 * 2 + 0.2 * 4, 0.3 * 1 + 0.2 * 3, 0.2 * 2, 0.2 * 0.5, 0]
    assert peak.shortage(np.array([0, 1, 2, 3.5, 9])) == pytest.approx(expected)
    assert [peak.risk(stock) for stock in (0, 1.5, 2, 4)] == pytest.approx([0.5, 0.5, 0.2, 0])


@pytest.mark.parametrize("seed", range(60))
def test_the_purchase_equals_the_best_of_all_purchases(seed):
    rng = np.random.default_rng(seed)
    prices = rng.uniform(5, 400, 4).round(seed % 3)
    stock = "".join(
        f"\nF{n},{rng.integers(0, 5) / 2},{rng.integers(1, 9)},7,,,{price},{n % 2},"
        for n, price in enumerate(prices)
    )
    days = np.datetime64("2026-01-01") + rng.integers(0, 200, 90)
    log = "".join(
        f"\n{day},F{rng.integers(4)},{rng.choice(['loan'] * 2 + ['return'])}" for day in days
    )
    money = round(rng.uniform(0, 5) * prices.sum() / 2)
    outcome = review(money, Stock=HEADER + stock, Movements="Date,Family,Movement" + log)
    wants, purchase = outcome.purchase.wants, outcome.purchase

    def short(want, more):
        excess = np.arange(len(want.peak.chances)) - want.family.position - more
        return want.peak.chances @ np.maximum(excess, 0)

    choices = [[(n * w.price, short(w, n)) for n in range(w.wanted + 1)] for w in wants]
    totals = np.array(list(itertools.product(*choices))).sum(axis=1)
    least = totals[totals[:, 0] <= money + 1e-7, 1].min()
    assert purchase.optimal
    assert purchase.cost <= money + 1e-7
    assert (purchase.shortage, purchase.bound) == pytest.approx((least, least), abs=1e-5)
    hurried = best_purchase(wants, money, Budget().limited(0))
    assert hurried.bound - 1e-9 <= least <= hurried.shortage + 1e-9
    assert not hurried.optimal or hurried.shortage == pytest.approx(least, abs=1e-5)


def test_the_best_item_for_its_price_is_left_when_it_blocks_two_others():
    lots = np.array([7.0, 5]), np.array([6.0, 5]), np.array([1.0, 2])
    taken, bound = pack(*lots, 10, Budget())
    assert (taken.tolist(), bound) == ([0, 2], pytest.approx(10))


def test_cents_add_up():
    assert pack(np.ones(1), np.array([0.1]), np.array([9.0]), 0.3, Budget())[0].tolist() == [3]


def test_the_command_writes_the_purchase_and_the_wish_list(tmp_path):
    folder(tmp_path / "in", SURE, Stock_settings=settings(Budget=100))
    assert command("stock", tmp_path / "in", "--out", tmp_path)[0] == 0
    assert "WLK,,2,2,50,100,1,0" in (tmp_path / "purchase.csv").read_text("utf-8-sig")
    assert (tmp_path / "wish-list.csv").read_text("utf-8-sig").split("\n")[1:] == [
        "BED,3,60,180",
        "",
    ]
