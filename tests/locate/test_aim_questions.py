"""On one street, sites A, B and C are at km 1, 5 and 8, and areas X, Y and Z at 0, 7 and 10.

Their demands are 5, 2 and 2. Alone, A costs 35 and covers 5 within 1 km, but leaves Z 9 km away. B
costs 39 and leaves nobody beyond 5 km. C costs 46, and covers 4 within 2 km.
"""

import csv
import threading
from dataclasses import replace

import pytest

import atplanner
from atplanner.core.options import Options
from atplanner.locate.planning import locate_sites
from support.books import SHARED, book, check_plan, command, folder, needs_shared, settings

STREET = {
    "Sites": "ID,Current\nA,\nB,\nC,yes",
    "Demand": "ID,Demand\nX,5\nY,2\nZ,2",
    "Site distances": "ID,X,Y,Z\nA,1,6,9\nB,5,2,5\nC,8,1,2",
    "Location settings": settings(Sites_to_open=1),
}
CASES = ("coverage", "greatest", "coverage-two-levels", "greatest-per-service")


def ask(sheets=None, **options):
    return locate_sites(book(STREET, **sheets or {}), Options(**options))


@needs_shared
@pytest.mark.parametrize("method", ["auto", "milp"])
@pytest.mark.parametrize("name", CASES)
def test_shared_case(name, method, tmp_path):
    with (SHARED / "cases" / "aims" / "expected.csv").open() as file:
        (expected,) = (row for row in csv.DictReader(file) if row["case"] == name)
    case = SHARED / "cases" / "aims" / name
    result = atplanner.locate_sites(case, seconds=200, method=method)
    check_plan("locate", case, result, tmp_path)
    keys = [key for key in ("cost", "covered", "greatest_km") if expected[key]]
    assert result["status"] == "optimal"
    assert [result[k] for k in keys] == pytest.approx([float(expected[k]) for k in keys], abs=1e-3)


def test_the_aim_comes_before_the_cost():
    wanted = settings(Sites_to_open=1, Aim="greatest distance")
    result = ask({"Location_settings": wanted}).as_json()
    assert [result[key] for key in ("open", "cost", "greatest_km", "aim_bound")] == [
        ["B"],
        39,
        5,
        5,
    ]
    wanted = "Setting,Value\nSites to open,1\nAim,coverage\nCoverage distance (km),5"
    assert ask({"Location_settings": wanted}).as_json()["covered"] == 9


def test_the_number_of_sites_that_would_do_does_not_depend_on_the_aim():
    """A and C keep everyone within 2 km. Only with B too is nobody beyond 1 km."""
    wanted = "Setting,Value\nSites to open,1\nAim,greatest distance\nMaximum distance (km),2"
    km = "ID,X,Y,Z\nA,1,6,9\nB,5,5,1\nC,8,1,2"
    with pytest.raises(atplanner.NoSolutionError, match="but 2 can"):
        ask({"Location_settings": wanted, "Site_distances": km})


@pytest.mark.parametrize("aim", ["coverage", "greatest distance"])
def test_a_search_that_is_stopped_at_once_still_has_an_answer(aim):
    halt = threading.Event()
    halt.set()
    result = ask(aim=aim, halt=halt).as_json()
    assert (result["status"], len(result["open"])) == ("feasible", 1)


def test_the_aims_stand_beside_today_s_sites():
    aims = ask(compare_aims=True).as_json()["aims"]
    assert [(x["aim"], x["open"], x["cost"], x["covered"], x["worst_off"]) for x in aims] == [
        ("today", ["C"], 46, 4, "X"),
        ("cost", ["A"], 35, 5, "Z"),
        ("coverage", ["A"], 35, 5, "Z"),
        ("greatest distance", ["B"], 39, 2, "X"),
    ]


def test_the_aims_are_compared_without_today_s_sites_too():
    today, *aims = ask({"Sites": "ID\nA\nB\nC"}, compare_aims=True).as_json()["aims"]
    assert (today["status"], len(aims)) == (None, 3)
    assert "column Current" in today["reason"]


def test_how_many_follows_the_aim():
    sites = {"Sites": "ID,Fixed cost\nA,50\nB,50\nC,50"}
    assert ask(sites, counts=(1, 4)).as_json()["open"] == ["A"]
    answer = ask(sites, counts=(1, 4), aim="coverage")
    assert [x.get("covered") for x in answer.as_json()["counts"]] == [5, 9, 9, None]
    assert answer.lines()[0] == "Of the numbers tried, 2 is the cheapest that covers most: 100.0 %."


def test_a_move_follows_the_aim_even_if_it_costs_more():
    answer = ask({"Sites": "ID,Current\nA,yes\nB,\nC,"}, moves=1, aim="greatest distance")
    move = answer.as_json()["move"]
    assert (move["closes"], move["opens"], move["saving"]) == (["A"], ["B"], -4)
    assert answer.lines()[0] == (
        "Moving takes the greatest distance from 9.00 km to 5.00 km. It costs 4.00 more."
    )
    stay = ask({"Sites": "ID,Current\nA,\nB,yes\nC,"}, moves=1, aim="greatest distance")
    assert stay.lines()[0].startswith("Stay")


@pytest.mark.parametrize(
    ("aim", "bound", "claim"),
    [
        ("coverage", 1, "None can cover more than 88.9 % of the demand."),
        ("coverage", 4, "None is better at the aim. None that is as good can be more than 20 %"),
        ("greatest distance", 4.567, "None can bring the greatest distance below 4.56 km."),
    ],
)
def test_without_a_proof_the_claim_is_about_what_is_still_open(aim, bound, claim):
    outcome = ask(aim=aim)
    siting = replace(outcome.siting, optimal=False, aim_bound=bound, bound=28)
    assert claim in replace(outcome, siting=siting).verdict()


def test_the_questions_are_on_the_command_line(tmp_path):
    source = folder(tmp_path / "in", STREET)
    assert command("locate", source, "--moves", 1, "--json")[1]["move"]["opens"] == ["A"]
    assert command("locate", source, "--how-many", "1-2", "--out", tmp_path)[0] == 0
    assert "2,2,11," in (tmp_path / "comparison.csv").read_text("utf-8-sig")
    assert "Least greatest distance: Cost 39.00" in command("locate", source, "--compare-aims")[1]
    assert command("locate", source, "--how-many", "7-8")[0] == 3
    assert atplanner.locate_sites(source, aim="greatest distance")["open"] == ["B"]


@pytest.mark.parametrize(
    "words",
    [
        ("--how-many", "0-3"),
        ("--how-many", "1-31"),
        ("--moves", 0),
        ("--moves", 1, "--compare-aims"),
    ],
)
def test_a_question_that_cannot_be_asked_is_refused(words, tmp_path):
    assert command("locate", folder(tmp_path, STREET), *words)[0] == 2
