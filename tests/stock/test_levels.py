"""The hand-worked case: over 21 days, family A's net demand is 8, −1, 5, 1 and 8, and else 0.

Its mean is 1 and its variance (155 − 21) / 20. At 95 %, z is 1.64485, so z·s is 4.25760. Over 4
days that gives 4 + 8.515, and over 9 days 9 + 12.773.
"""

import csv
import itertools

import numpy as np
import pytest

import atplanner
from atplanner.core.diagnostics import InputError
from atplanner.core.options import Options
from atplanner.stock import formula
from atplanner.stock.history import DailyDemand, observed_peaks
from atplanner.stock.planning import review_stock
from support.books import SHARED, book, command, folder, needs_shared, settings

HEADER = "Family,Current stock,Lead time (days),Time between reviews (days)"
BY_HAND = {
    "Stock": f"{HEADER},Storage limit\nA,10,4,5,15\nB,0,4,5,",
    "Movements": "Date,Family,Movement,Quantity\n2026-03-02,A,loan,8\n2026-03-04,A,return,\n"
    "2026-03-04,A,donation,2\n2026-03-06,A,loan,5\n2026-03-07,A,discard,1\n2026-03-22,A,loan,8",
    "Stock settings": "Setting,Value\nService level (%),95",
}


def review(**sheets):
    return review_stock(book(BY_HAND, **sheets), Options()).as_json()


def test_the_case_worked_by_hand():
    first, unused = review()["families"]
    assert (first["mean"], first["sd"]) == (1, pytest.approx(6.7**0.5))
    assert (first["reorder_point"], first["maximum_stock"], first["order"]) == (13, 22, 12)
    assert (first["status"], first["importance"], first["class"]) == ("REPLACE", 0.5, "A")
    # 5 days need 5 + 9.52 items, and 6 days 6 + 10.43, which is over the limit of 15.
    assert first["longest_review_days"] == 1
    assert (
        unused["status"],
        unused["maximum_stock"],
        unused["history_maximum_stock"],
        unused["class"],
    ) == ("OK", 0, 0, "C")


@needs_shared
def test_the_shared_history():
    result = atplanner.review_stock(SHARED / "cases" / "stock-history")
    with (SHARED / "cases" / "stock-history-expected.csv").open() as file:
        for family, expected in zip(result["families"], csv.DictReader(file), strict=True):
            for key, text in expected.items():
                assert family[key] == (
                    text if isinstance(family[key], str) else pytest.approx(float(text), abs=1e-6)
                )


def test_the_method_decides_status_and_order_but_not_the_formula_s_levels():
    first = review(Stock_settings=BY_HAND["Stock settings"] + "\nMethod,history")["families"][0]
    assert (first["reorder_point"], first["order"]) == (13, first["history_maximum_stock"] - 10)


def test_days_without_movements_count_and_movements_outside_the_period_do_not():
    first = review(Stock_settings=settings(From="2026-03-03", To="2026-03-12"))["families"][0]
    assert first["mean"] == pytest.approx(0.5)


def test_typed_figures_stand_in_for_a_log_and_levels_never_fall_below_0():
    stock = f"{HEADER},Mean daily demand,Standard deviation\nA,1,4,5,1,1.8708\nB,1,1,99,-1,1"
    result = review(Stock=stock, Movements=None)
    levels = [
        (f["reorder_point"], f["maximum_stock"], f["history_reorder_point"])
        for f in result["families"]
    ]
    assert levels == [(11, 19, None), (1, 1, None)]
    assert len(result["warnings"]) == 2


def test_a_single_day_gives_no_deviation():
    result = review(Movements="Date,Family,Movement\n2026-03-02,A,loan")
    assert [result["families"][0][key] for key in ("mean", "sd", "reorder_point", "status")] == [
        1,
        None,
        None,
        None,
    ]
    assert result["warnings"]


@pytest.mark.parametrize(("last", "has_order"), [("03", False), ("21", False), ("22", True)])
def test_a_log_of_less_than_21_days_gives_no_order(last, has_order):
    result = review(
        Movements=f"Date,Family,Movement,Quantity\n2026-03-02,A,loan,9\n2026-03-{last},A,loan,1"
    )
    first = result["families"][0]
    assert (first["order"] is not None, first["status"] is not None) == (has_order, has_order)
    assert any("21 days" in warning["message"] for warning in result["warnings"]) != has_order


def test_typed_figures_are_used_until_the_log_is_long_enough():
    stock = f"{HEADER},Mean daily demand,Standard deviation\nA,10,4,5,1,1.8708"
    log = "Date,Family,Movement,Quantity\n2026-03-02,A,loan,9\n2026-03-03,A,loan,1"
    assert review(Stock=stock, Movements=log)["families"][0]["order"] == 19 - 10


def test_a_count_is_no_demand():
    counted = review(Movements=BY_HAND["Movements"] + "\n2026-03-05,A,count,40")
    assert counted == review()


def test_each_bad_movement_is_named_and_not_counted():
    bad = "\n2026-03-03,Z,loan,1\n2026-03-03,A,lost,1"
    bad += "\nsoon,A,loan,1\n2026-03-03,A,loan,-1\n2026-03-03,any,loan,1"
    result = review(Movements=BY_HAND["Movements"] + bad)
    named = [(w["row"], w["column"]) for w in result["warnings"]]
    assert named == [(8, "Family"), (9, "Movement"), (10, "Date"), (11, "Quantity"), (12, "Family")]
    assert result["families"] == review()["families"]


def test_a_mistyped_year_is_pointed_out():
    (warning,) = review(Movements=BY_HAND["Movements"] + "\n2016-03-03,A,loan,1")["warnings"]
    assert (warning["row"], warning["column"]) == (8, "Date")


@pytest.mark.parametrize(
    "sheets",
    [
        {"Movements": None},
        {"Stock": f"{HEADER}\nA,,4,5"},
        {"Stock_settings": settings(Service_level=100)},
    ],
)
def test_unusable_input_is_an_error(sheets):
    with pytest.raises(InputError):
        review(**sheets)


def test_importance_is_scaled_among_families_with_loans_and_donations():
    assert formula.importances([2, 4, 10, 5, 0], [2, 2, 2, 0, 3]) == [0, 0.25, 1, 1, 0]


@pytest.mark.parametrize("service_level", [0.9, 0.95, 0.999])
@pytest.mark.parametrize("days", range(6))
def test_history_levels_equal_those_from_listing_every_sequence_of_days(days, service_level):
    chances = {-2: 0.1, -1: 0.2, 0: 0.45, 1: 0.18, 2: 0.06, 3: 0.01}
    demand = DailyDemand(np.array(list(chances.values())), zero=2, unit=1)

    def least_enough(sequences):
        weights = np.array([np.prod([chances[day] for day in sequence]) for sequence in sequences])
        peaks = np.array([max(itertools.accumulate(sequence, initial=0)) for sequence in sequences])
        return next(
            k for k in range(99) if weights[peaks <= k].sum() >= service_level * weights.sum()
        )

    assert demand.peak(days).enough(service_level) == least_enough(
        list(itertools.product(chances, repeat=days))
    )
    after_a_loan = list(itertools.product([1, 2, 3], *[chances] * days))
    assert demand.reorder_point(days, service_level) == least_enough(after_a_loan)


def test_the_back_test_sees_the_peak_inside_the_lead_time():
    assert observed_peaks(np.array([1.0, 3, -4, 2, 0, -1, 5]), 2).tolist() == [4, 3, 2]


def test_bursts_break_the_formula_s_promise():
    days = np.datetime64("2025-01-01") + np.arange(0, 400, 20).astype("timedelta64[D]")
    log = "".join(f"\n{day},A,loan,8\n{day + np.timedelta64(1, 'D')},A,return,8" for day in days)
    first = review(Movements="Date,Family,Movement,Quantity" + log, Stock=f"{HEADER}\nA,9,1,5")[
        "families"
    ][0]
    assert first["back_test"] == {
        "trials": 20,
        "formula_run_outs": 20,
        "history_run_outs": 0,
        "formula_promise": "broken",
    }


def test_the_command_writes_the_table_and_the_chart(tmp_path):
    assert command("stock", folder(tmp_path / "in", BY_HAND), "--out", tmp_path)[0] == 0
    assert "REPLACE,A,,10,4,5,13,22,12,0.5,A" in (tmp_path / "stock-status.csv").read_text(
        "utf-8-sig"
    )
    assert (tmp_path / "stock.png").read_bytes().startswith(b"\x89PNG")
