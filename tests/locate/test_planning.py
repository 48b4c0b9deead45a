"""On one street, sites A, B and C are at km 0, 4 and 10, and areas X, Y and Z at 1, 5 and 10."""

import pytest

import atplanner
from atplanner.core.diagnostics import Diagnostics, InputError, NoSolutionError
from atplanner.core.options import Options
from atplanner.locate import questions
from atplanner.locate.export import question_pages
from atplanner.locate.planning import locate_sites
from atplanner.locate.reading import read_study
from support.books import (
    SHARED,
    book,
    check_plan,
    command,
    expected_cases,
    folder,
    needs_shared,
    settings,
)

STREET = {
    "Sites": "ID,Fixed cost,Current\nA,10,yes\nB,10,yes\nC,10,",
    "Demand": "ID,Demand\nX,1\nY,2\nZ,5",
    "Site distances": "ID,X,Y,Z\nA,1,5,10\nB,3,1,6\nC,9,5,0",
}


def locate(**sheets):
    return locate_sites(book(STREET, **sheets), Options()).as_json()


def given(**sheets):
    return read_study(book(STREET, **sheets), Options(), Diagnostics())


@needs_shared
@pytest.mark.parametrize("expected", expected_cases("sites"))
def test_shared_case(expected, tmp_path):
    case = SHARED / "cases" / expected["case"]
    result = atplanner.locate_sites(case, seconds=120)
    check_plan("locate", case, result, tmp_path)
    assert (result["status"], result["cost"]) == (
        "optimal",
        pytest.approx(float(expected["cost"]), abs=1e-3),
    )


def test_as_many_sites_open_as_pays():
    result = locate()
    assert (result["open"], result["costs"]) == (
        ["B", "C"],
        {"fixed": 20, "access": 5, "supply": 0},
    )
    assert (result["mean_km"], result["greatest_km"]) == (5 / 8, 3)
    assert [entry["share"] for entry in result["within"]] == [7 / 8, 7 / 8, 1]
    assert result["assignments"][0] == {
        "area": "X",
        "service": "",
        "site": "B",
        "warehouse": None,
        "km": 3,
    }


def test_supply_is_paid_for_each_unit_of_demand():
    result = locate(
        Sites="ID,Fixed cost,Level\nA,10,\nB,10,\nC,10,\nK,7,warehouse",
        Supply_distances="ID,A,B,C\nK,0,4,10",
        Location_settings=settings(Levels=2, Supply_factor=0.5),
    )
    assert result["costs"] == {"fixed": 27, "access": 5, "supply": 0.5 * (3 * 4 + 5 * 10)}


def test_warehouses_are_left_out_of_one_level_with_a_warning():
    result = locate(
        Sites=STREET["Sites"].replace("Current", "Level").replace("yes", "") + "\nK,x,warehouse"
    )
    assert [(w["sheet"], w["row"]) for w in result["warnings"]] == [("Sites", 5)]


@pytest.mark.parametrize(
    ("sheets", "reason"),
    [
        (
            {"Location_settings": "Setting,Value\nMaximum distance (km),0.5"},
            "X is out of reach: the nearest site that can serve it, A, is 1 km away",
        ),
        (
            {"Sites": "ID,Offers: repairs\nA,no\nB,no\nC,no", "Demand": "ID,Demand: Repairs\nX,1"},
            "offers “Repairs”",
        ),
        (
            {
                "Sites": "ID,Status\nA,open\nB,open\nC,",
                "Location_settings": settings(Sites_to_open=1),
            },
            r"2 service points have the status open \(A, B\), but only 1",
        ),
        ({"Location_settings": settings(Sites_to_open=4)}, "there are only 3"),
        (
            {"Sites": "ID,Capacity\nA,1\nB,1\nC,5"},
            "demand is 8 in all, but the service points that can open hold 7",
        ),
        (
            {"Sites": "ID,Capacity\nA,4\nB,4\nC,4"},
            "demand of 5 must go to one site, but the largest that can serve it holds 4",
        ),
        ({"Sites": "ID,Capacity\nA,6\nB,1\nC,1"}, "cannot be shared out"),
        (
            {"Location_settings": "Setting,Value\nMaximum distance (km),1\nSites to open,2"},
            "2 service points cannot serve every area .* but 3 can",
        ),
    ],
)
def test_an_impossible_study_says_why(sheets, reason):
    with pytest.raises(NoSolutionError, match=reason):
        locate(**sheets)


def test_every_place_that_cannot_be_placed_is_listed():
    with pytest.raises(InputError) as caught:
        locate(Site_distances="ID,X,Y,Z\nA,1,5,10\nB,3,1,6\nC,9,5,")
    assert [(e["sheet"], e["row"]) for e in caught.value.errors] == [("Sites", 4), ("Demand", 4)]


def test_each_count_gets_its_own_best_answer():
    answers = questions.try_counts(given(), range(1, 5), Options(), Diagnostics())
    assert [answers[count].siting.cost for count in (1, 2, 3)] == [29, 25, 33]
    assert "there are only 3" in answers[4]
    assert (
        question_pages.counts_page(answers).rows[2][0]
        == "Of the numbers tried, 2 costs least: 25.00."
    )


def test_a_move_tells_what_closes_what_is_saved_and_who_loses():
    move = questions.best_move(given(), 1, Options(), Diagnostics())
    assert (move.closes, move.opens, move.saving) == ([0], [2], 53 - 25)
    assert move.change_km.tolist() == [2, 0, -6]


def test_no_more_sites_move_than_allowed():
    sheets = {"Sites": "ID,Current\nA,yes\nB,yes\nC,\nD,", "Demand": "ID,Demand\nX,1\nY,2"}
    study = given(**sheets, Site_distances="ID,X,Y\nA,5,6\nB,6,5\nC,0,9\nD,9,0")
    assert [questions.best_move(study, k, Options(), Diagnostics()).saving for k in (1, 2)] == [
        10,
        15,
    ]


def test_the_command_writes_tables_and_exits_with_3_if_impossible(tmp_path):
    assert command("locate", folder(tmp_path / "in", STREET), "--out", tmp_path / "out")[0] == 0
    assert "X,,,1,3,B," in (tmp_path / "out" / "assignments.csv").read_text("utf-8-sig")
    folder(tmp_path / "in", Location_settings=settings(Sites_to_open=9))
    assert command("locate", tmp_path / "in", "--json")[0] == 3
