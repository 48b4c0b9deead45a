import random
import shutil
import subprocess
from dataclasses import replace
from xml.etree import ElementTree

import pytest

from atplanner.core.options import Options
from atplanner.routes.export.files import route_files
from atplanner.routes.model.commitments import Commitments, plan_around
from atplanner.routes.model.plan import totals
from atplanner.routes.planning import plan_routes
from atplanner.routes.results import lists
from atplanner.routes.solvers.auto import plan_week
from atplanner.routes.what_if import alternatives
from atplanner.solving.budget import Budget
from support.books import WEEK, book, command, folder, settings
from support.weeks import all_plans, random_week, rank, rank_of

STEP_KM = 1.11195 * 1.3
STOPS = "ID,Latitude,Longitude,Amount,Priority" + "".join(
    f"\nD{n},{41.38 + n / 100},2.15,6," for n in (1, 2, 3)
)
SCHEDULE = "ID,Day,Vehicle,Warehouse,Position,Progress,Locked\n"


def outcome(options=None, **sheets):
    return plan_routes(book(WEEK, **sheets), options or Options())


def days(result):
    return {stop: route["day"] for route in result.as_json()["routes"] for stop in route["stops"]}


@pytest.mark.parametrize("seed", range(600, 720))
def test_planning_the_rest_equals_brute_force_under_the_same_locks(seed):
    week, rng = random_week(seed), random.Random(seed)
    tours = plan_week(replace(week, km=week.km.T.copy(), penalty=None), Budget()).tours
    frozen, from_day = [t for t in tours if rng.random() < 0.3], rng.choice(week.days)
    fixed = {stop for tour in frozen for stop in tour.stops}
    promised = {
        s: t.day
        for t in tours
        for s in t.stops
        if s not in fixed and t.day >= from_day and seed % 2
    }
    plan = plan_around(
        week, Commitments(frozen, from_day, promised), lambda rest, _: plan_week(rest, Budget())
    )

    stops = [
        replace(
            s, days=frozenset() if at in fixed else {promised[at]} if at in promised else s.days
        )
        for at, s in enumerate(week.stops)
    ]
    vans = [
        replace(v, days=v.days - {t.day for t in frozen if t.vehicle == at})
        for at, v in enumerate(week.vehicles)
    ]
    open_week = replace(week, stops=stops, vehicles=vans, days=week.days[from_day:])
    cost, km = totals(week, frozen)
    best = min(
        rank(week, served | fixed, c + cost, k + km)
        for served, (c, k) in all_plans(open_week).items()
        if served >= set(promised)
    )
    assert plan.optimal
    assert set(frozen) <= set(plan.tours)
    assert rank_of(week, plan) == pytest.approx(best, abs=1e-5)


def test_a_promised_day_outranks_a_new_urgent_stop_unless_moves_are_allowed():
    sheets = {"Deliveries": STOPS + "urgent", "Route_settings": settings(Working_days=2)}
    sheets["Schedule"] = SCHEDULE + "D1,Mon,V1,W1,1,done\nD2,Tue,V1,W1,1"
    assert days(outcome(Options(from_day=1), **sheets)) == {"D1": "Mon", "D2": "Tue"}
    moved = outcome(Options(from_day=1, allow_moves=True), **sheets)
    assert days(moved) == {"D1": "Mon", "D3": "Tue"}
    assert [(row[0], row[4], row[5]) for row in lists.changes(moved).rows] == [
        ("D2", "postponed", "yes"),
        ("D3", "Tue 09:10, V1", "yes"),
    ]


def test_solving_keeps_a_locked_trip_and_drops_a_cancelled_stop():
    result = outcome(
        Deliveries=STOPS, Schedule=SCHEDULE + "D1,Fri,V1,W1,1,,yes\nD2,Tue,V1,W1,1,cancelled"
    )
    assert (days(result), result.as_json()["cancelled"]) == ({"D1": "Fri", "D3": "Mon"}, ["D2"])


def test_the_check_names_broken_rules_and_the_extra_cost(tmp_path):
    case = folder(tmp_path / "in", WEEK, Schedule=SCHEDULE + "D1,Mon,V1,W1,1\nD2,Sat,V1,W1,1")
    result = command("routes", case, "--check", "--json")[1]
    assert result["extra_cost"] == pytest.approx(50 + 2 * STEP_KM, abs=1e-3)
    assert [(p["row"], p["message"].partition(": ")[2]) for p in result["broken"]] == [
        (3, "Sat, V1: This is not a working day.")
    ]


@pytest.mark.parametrize("first", ["", "2027-03-01", "2027-03-02"])
def test_planning_from_a_day_before_the_first_working_day_plans_them_all(first):
    working = settings(Working_days="Tue Wed Thu", Week_starting=first)
    result = outcome(Options(from_day=0), Deliveries=STOPS, Route_settings=working)
    assert sorted(days(result).values()) == ["Thu", "Tue", "Wed"]
    late = outcome(Options(from_day=4), Deliveries=STOPS, Route_settings=working)
    assert ["No working day is left" in why for _row, why in late.postponed] == [True] * 3


def test_the_published_model_says_that_it_cannot_keep_promises():
    sheets = {"Deliveries": STOPS, "Schedule": SCHEDULE + "D1,Thu,V1,W1,1"}
    result = outcome(Options(from_day=1, method="milp"), **sheets)
    assert days(result)["D1"] == "Thu"
    assert "milp method cannot keep promised days" in result.warnings[0].message


def test_a_locked_trip_that_breaks_a_rule_is_not_optimal():
    result = outcome(Deliveries=STOPS, Schedule=SCHEDULE + "D1,Fri,V1,W1,1,,yes\nD2,Fri,V1,W1,2")
    assert (result.as_json()["status"], result.plan.bound) == ("feasible", None)
    assert "breaks rules" in result.verdict()


def test_the_sentence_on_the_gap_names_the_plans_that_the_bound_is_about():
    """Serving the urgent D3 costs more than serving D1 in its place, which is as many stops."""
    result = outcome(Deliveries=STOPS + "urgent", Route_settings=settings(Working_days=1))
    unproven = replace(result, plan=replace(result.plan, optimal=False))
    assert "as many stops, and as many urgent ones" in unproven.verdict()


def test_the_written_schedule_carries_the_promises_to_the_next_run():
    first = outcome(Options(from_day=0), Deliveries=STOPS, Schedule=SCHEDULE + "D1,Thu,V1,W1,1")
    written = route_files(first)["Schedule.csv"].decode("utf-8-sig")
    later = outcome(Deliveries=STOPS, Schedule=written, Route_settings=settings(Start_time="10:00"))
    assert days(later) == days(first)
    changed = {row[0]: row[3:5] for row in lists.changes(later).rows}
    assert changed["D1"] == ["Thu 09:03, V1", "Thu 10:03, V1"]


def test_each_claim_is_reproduced_by_making_that_change():
    sheets = {"Deliveries": STOPS, "Route_settings": settings(Working_days=2)}
    now = outcome(**sheets)
    claims = {a.claim(now.plan) for a in alternatives(now.week, now.plan, Commitments(), Budget())}
    van = "ID,Capacity,Fixed cost,Cost per km,Days\nV1,10,50,1,\nV2,10,50,1,"
    changes = {
        "One more van like V1 on Monday": {"Vehicles": van + "Mon"},
        "One more van like V1 on Tuesday": {"Vehicles": van + "Tue"},
        "One more trip a day": {
            "Vehicles": "ID,Capacity,Fixed cost,Cost per km,Trips a day\nV1,10,50,1,2"
        },
        "Working on Wednesday too": {"Route_settings": settings(Working_days=3)},
    }
    plans = {text: outcome(**sheets | change).plan for text, change in changes.items()}
    assert claims == {
        f"{text} serves 1 more stop for {plan.cost - now.plan.cost:.2f}."
        for text, plan in plans.items()
        if not plan.postponed
    }
    assert len(claims) == 4


def test_one_home_gets_one_call():
    result = outcome(Pickups="ID,Latitude,Longitude\nP1,41.39,2.15")
    numbers = {row[1]: row[0] for row in result.visits(result.trips[0]).rows}
    assert numbers["D1"] == numbers["P1"] != numbers["D2"]


@pytest.mark.skipif(not shutil.which("zbarimg"), reason="needs zbar-tools and poppler-utils")
def test_the_driver_s_files(tmp_path):
    stops = [
        ["Name", "Latitude", "Longitude", "Amount", "Notes"],
        *([f"<b>{n}&", 41.39, 2.15 + n / 100, 6.0, "word " * 400] for n in (1, 2)),
    ]
    files = route_files(outcome(Deliveries=stops))
    (tmp_path / "drivers.pdf").write_bytes(files["drivers.pdf"])
    subprocess.run(
        ["pdftoppm", "-r", "200", "-gray", "-png", "drivers.pdf", "page"], cwd=tmp_path, check=True
    )
    pages = sorted(tmp_path.glob("page*"))
    codes = subprocess.run(
        ["zbarimg", "-q", "--raw", "--nodbus", *pages], capture_output=True, text=True
    ).stdout
    assert sorted(link.rpartition("=")[2] for link in codes.split()) == [
        "41.390000,2.160000",
        "41.390000,2.170000",
    ]
    assert len(pages) == 2
    assert b"<b>1&" in subprocess.check_output(["pdftotext", "drivers.pdf", "-"], cwd=tmp_path)
    assert [len(route) for route in ElementTree.fromstring(files["routes.gpx"])] == [4, 4]


def test_a_schedule_of_the_user_s_own_is_not_taken_for_ours():
    result = outcome(Schedule="ID,Name,Day\nD1,Kim,when free")
    assert (result.plan.optimal, result.warnings) == (True, [])
