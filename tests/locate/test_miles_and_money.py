"""Site A is 1, 6 and 9 miles from the areas X, Y and Z, site B 5, 2 and 5, and site C 8, 1 and 2.

The demands are 5, 2 and 2, and a mile costs 1. Alone, A costs 35, B 39 and today's C 46.
"""

from dataclasses import replace

import pytest

from atplanner.core import units
from atplanner.core.diagnostics import Diagnostics, NoSolutionError
from atplanner.core.options import Options
from atplanner.locate import questions
from atplanner.locate.answering import solve
from atplanner.locate.export import pages, question_pages
from atplanner.locate.export.files import site_files
from atplanner.locate.reading import read_study
from atplanner.locate.results.comparisons import of_aims, of_counts
from atplanner.report.styles import MONEY
from support.books import book, settings

MILE = 1.609344
MILES = {"A": (1, 6, 9), "B": (5, 2, 5), "C": (8, 1, 2)}


@pytest.fixture(autouse=True)
def american():
    with units.using(units.of_locale("en-US", "$")):
        yield


def street(**changes):
    """It is typed in km, so that only the showing is tested."""
    km = [",".join([id_, *(repr(MILE * n) for n in row)]) for id_, row in MILES.items()]
    sheets = {
        "Sites": "ID,Current\nA,\nB,\nC,yes",
        "Demand": "ID,Demand\nX,5\nY,2\nZ,2",
        "Site distances": "\n".join(["ID,X,Y,Z", *km]),
        "Location settings": settings(Sites_to_open=1),
    }
    with units.using(units.Units()):
        given = read_study(book(sheets), Options(), Diagnostics())
    study = replace(given.study, cost_per_km=1 / MILE, coverage_km=2 * MILE, **changes)
    return replace(given, study=study)


def solved(**changes):
    given = street(**changes)
    return solve(given, given.study, Options(), Diagnostics())


def test_sentences_are_in_miles_and_dollars():
    outcome = solved()
    assert outcome.totals() == "Cost $35.00. Mean distance 3.89 mi, greatest 9.00 mi."
    assert outcome.reach() == "Within 2 mi: 5 of a demand of 9, or 55.6 %."


def test_files_are_in_miles_and_their_headers_say_so():
    files = site_files(solved())
    header, *rows = files["assignments.csv"].decode("utf-8-sig").splitlines()
    assert [line.split(",")[4] for line in (header, *rows)] == ["mi", "1", "6", "9"]
    header, row = files["summary.csv"].decode("utf-8-sig").splitlines()
    summary = dict(zip(header.split(","), map(float, row.split(",")), strict=True))
    assert summary["Mean distance (mi)"] == pytest.approx(35 / 9)
    assert (summary["Greatest distance (mi)"], summary["Within 0.62 mi"]) == (9, 0)


def test_the_json_and_the_kept_result_stay_in_km():
    outcome = solved()
    assert outcome.as_json()["greatest_km"] == pytest.approx(14.484096)
    kept = dict(row[pages.KEEPSAKE_COLUMN :] for row in pages.plan_page(outcome).rows[:9])
    assert kept["Greatest distance (km)"] == pytest.approx(14.484096)
    assert kept["Share within reach"] == "1 km: 0.0 %; 2 km: 55.6 %; 5 km: 55.6 %"


def test_a_move_is_told_in_miles_which_are_not_money():
    move = questions.best_move(street(aim="greatest distance"), 1, Options(), Diagnostics())
    assert move.advice() == (
        "Moving takes the greatest distance from 8.00 mi to 5.00 mi. It saves $7.00."
    )
    page = question_pages.move_page(move)
    at = next(n for n, row in enumerate(page.rows) if row[:1] == ["X"])
    assert page.rows[at - 1][6:9] == ["mi today", "mi after", "Change (mi)"]
    assert page.rows[at][6:9] == pytest.approx([8, 5, -3])
    assert not any(MONEY in style for style, box in page.areas if box[0] == at)


def test_comparisons_are_in_miles_and_today_has_no_proof():
    given = street(aim="greatest distance")
    counts = of_counts(questions.try_counts(given, (1, 2), Options(), Diagnostics()))
    assert counts.advice.endswith("2 is the cheapest that keeps all within 2.00 mi.")
    aims = of_aims(questions.try_aims(given, given.study, Options(), Diagnostics()), "cost")
    assert [row[4] for row in aims.table().rows] == pytest.approx([8, 9, 9, 5])
    assert [row[7] for row in aims.table().rows] == [None, "yes", "yes", "yes"]
    assert "km" not in str(question_pages.aims_page(aims).rows)


def test_claims_are_rounded_outwards_in_miles():
    outcome = solved(aim="greatest distance")
    siting = replace(outcome.siting, optimal=False, aim_bound=4.567 * MILE, bound=28)
    assert "below 4.56 mi." in replace(outcome, siting=siting).verdict()
    with pytest.raises(NoSolutionError, match=r"A, is 1 mi away, and the maximum is 0\.5 mi\."):
        solved(maximum_km=MILE / 2)
