import csv
import datetime as dt

import numpy as np
import pytest

from atplanner.core.options import Options
from atplanner.stock.drift import day_weights, trend
from atplanner.stock.history import Outlook, observed_peaks
from atplanner.stock.planning import review_stock
from atplanner.stock.timeline import timeline
from support.books import SHARED, book, needs_shared, settings
from support.lending import simulate

STOCK = "Family,Current stock,Lead time (days),Time between reviews (days)\nA,5,4,5"
MONDAY = dt.date(2026, 1, 5)


def review(*moves, **more):
    """Each move is (days after Monday, kind, quantity)."""
    log = "".join(f"\n{MONDAY + dt.timedelta(day)},A,{kind},{n}" for day, kind, n in moves)
    sheets = {"Stock": STOCK, "Movements": "Date,Family,Movement,Quantity" + log}
    return review_stock(book(sheets, **more), Options())


def test_a_steady_log_counts_whole_and_a_changed_one_from_its_change():
    steady = np.tile([1.0, 0, 2, 0, 1, 0, 0], 100)
    changed = steady * np.repeat([1, 4], [560, 140])
    late = [day_weights(log, 0 * log)[-140:].sum() for log in (steady, changed)]
    assert late[0] < 0.5 < 0.9 < late[1]


@pytest.mark.parametrize(("requests", "units", "lead"), [(0.15, 1.2, 7), (0.7, 2, 10)])
@pytest.mark.parametrize("days", [35, 400])
def test_steady_demand_keeps_the_promise(requests, units, lead, days):
    rng = np.random.default_rng(days)
    peaks = observed_peaks(np.subtract(*simulate(rng, 100_000, requests, units, 60)), lead)
    logs = (simulate(rng, days, requests, units, 60) for _ in range(300))
    levels = [Outlook(out, back).reorder_point(lead, 0.95) for out, back in logs if out.any()]
    assert (peaks[:, None] > levels).mean() <= 0.05


def test_levels_follow_a_rise_that_the_whole_log_would_hide():
    rng = np.random.default_rng(1)
    rates = np.repeat([0.2, 1.0], [600, 90])
    peaks = observed_peaks(rng.poisson(1.0, 50_000), 10)
    levels = [
        Outlook(rng.poisson(rates) * 1.0, 0 * rates).reorder_point(10, 0.95) for _ in range(40)
    ]
    assert (peaks[:, None] > levels).mean() <= 0.05


@needs_shared
def test_real_spare_parts_keep_the_promise():
    with (SHARED / "data" / "stock" / "carparts.csv").open() as file:
        parts = np.array([row[1:] for row in list(csv.reader(file))[1:] if all(row)], float)
    trials = [(x, t) for x in parts[1::2] for t in range(36, 50) if x[t]]
    levels = np.array([Outlook(x[:t], 0 * x[:t]).reorder_point(1, 0.95) for x, t in trials])
    assert np.mean([x[t] + x[t + 1] for x, t in trials] > levels) <= 0.05
    assert levels.mean() <= 6.5


@pytest.mark.parametrize(("first", "then", "word"), [(1, 7, "risen"), (7, 1, "fallen")])
def test_a_change_is_told_with_its_date_and_both_rates(first, then, word):
    loans = [(7 * week, "loan", first if week < 20 else then) for week in range(30)]
    outcome = review(*loans, (209, "count", 5))
    expected = {"direction": word, "since": "2026-05-25", "before": first / 7, "now": then / 7}
    assert outcome.as_json()["families"][0]["trend"] == expected
    rates = {1: "4.3", 7: "30"}
    told = (
        f"{word} since 2026-05-25: about {rates[then]} lent a month, against {rates[first]} before"
    )
    assert told in "".join(outcome.lines())


def test_weeks_without_any_log_are_no_fall_in_demand():
    days = [MONDAY + dt.timedelta(day) for day in range(0, 281, 2)]
    log = "Date,Family,Movement" + "".join(f"\n{d},{f},loan" for d in days for f in "AB")
    stock = f"{STOCK}\nB,5,4,5"
    kept = review(Stock=stock, Movements=log)
    late = review(Stock=stock, Movements=f"{log}\n{days[-1] + dt.timedelta(70)},A,purchase")
    assert [(f.trend, f.by_history.maximum_stock) for f in late.families] == [
        (None, f.by_history.maximum_stock) for f in kept.families
    ]
    assert "those 10 weeks" in late.warnings[0].text
    alone = review(*((day, "loan", 1) for day in range(0, 281, 2)), (350, "purchase", 1))
    assert alone.families[0].trend.direction == "fallen"


def test_chance_and_one_large_loan_are_no_change():
    rng = np.random.default_rng(5)
    assert sum(trend(simulate(rng, 600, 0.3, 2, 90)[0]) is not None for _ in range(200)) <= 6
    once = np.zeros(400)
    once[[20, 150, 290, 390]] = 1, 1, 1, 20
    assert trend(once) is None


def test_the_stock_is_worked_back_from_today_and_set_right_at_a_count():
    moves = (0, "loan", 2), (1, "return", 1), (8, "count", 9), (14, "loan", 4), (16, "donation", 3)
    outcome = review(*moves, (30, "purchase", 2), Stock_settings=settings(To="2026-01-25"))
    weeks = timeline(outcome.given, outcome.families[0])
    # 5 now, so 3 before the purchase, and 0 before the donation. The count found 9, not 4.
    assert [(week.least, week.last) for week in weeks] == [(8, 9), (4, 4), (0, 3)]
    assert [week.moved for week in weeks] == [[2, 1, 0, 0, 0], [0] * 5, [4, 0, 0, 3, 0]]


def test_a_stock_that_would_have_been_below_0_is_held_there_and_doubted():
    outcome = review((0, "loan", 2), (1, "loan", 1), (8, "donation", 9), (15, "loan", 1))
    weeks = timeline(outcome.given, outcome.families[0])
    assert [(w.last, w.is_doubtful) for w in weeks] == [(0, True), (6, True), (5, False)]


def test_a_long_log_is_shown_by_its_latest_months():
    outcome = review((0, "loan", 1), *((day, "loan", 2) for day in range(100, 1501, 100)))
    months = timeline(outcome.given, outcome.families[0])
    assert (len(months), months[-1].first, months[-1].last) == (36, dt.date(2030, 2, 1), 5)
