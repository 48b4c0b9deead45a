"""A van's whole day, worked by hand. Every leg is 5 km and 20 minutes, and a visit 30 minutes."""

import shutil
import subprocess
from collections import Counter

import pytest

from atplanner.core.diagnostics import InputError
from atplanner.core.options import Options
from atplanner.routes.export.files import route_files
from atplanner.routes.model.commitments import Commitments
from atplanner.routes.planning import plan_routes
from atplanner.routes.results.lists import call_list
from atplanner.routes.what_if import alternatives
from atplanner.solving.budget import Budget
from support.books import SHARED, book, check_plan, command, needs_shared, settings

IDS = ["W1", "D1", "D2", "D3", "D4"]
VAN = "ID,Capacity,Time limit (min),Trips a day"
SCHEDULE = "ID,Day,Vehicle,Position,Trip,Locked,Warehouse\n"


def legs(value):
    return [["ID", *IDS], *([a, *(float(value * (a != b)) for b in IDS)] for a in IDS)]


def stops(count, column="Notes", *cells):
    cells = [*cells, *[""] * count]
    rows = [[f"D{n + 1}", 4.0, 30.0, "bed", cells[n]] for n in range(count)]
    return [["ID", "Amount", "Service time (min)", "Item", column], *rows]


def outcome(options=None, **sheets):
    base = {
        "Route settings": settings(Working_days="Mon"),
        "Warehouses": "ID,Loading time (min)\nW1,10",
        "Vehicles": f"{VAN}\nV1,4,480,3",
        "Deliveries": stops(3),
        "Distances": legs(5),
        "Travel times": legs(20),
    }
    return plan_routes(book(base, **sheets), options or Options())


def clocks(result):
    return [(r["start"], r["times"], r["end"]) for r in result.as_json()["routes"]]


def said(result):
    return " ".join([*(w.message for w in result.warnings), *result.reasons.values()])


def test_three_trips_each_start_with_loading_and_the_day_is_paid_once():
    van = f"{VAN},Fixed cost,Cost per km,Cost per day,Cost per hour\nV1,4,480,3,2,0.5,40,12"
    result = outcome(Vehicles=van)
    assert clocks(result) == [(540, [570], 620), (620, [650], 700), (700, [730], 780)]
    assert (result.plan.optimal, result.plan.cost) == (True, 3 * 2 + 15 + 40 + 4 * 12)
    assert sum(route["cost"] for route in result.as_json()["routes"]) == result.plan.cost


@pytest.mark.parametrize(
    ("van", "served"),
    [
        (f"{VAN}\nV1,4,239,3", 2),
        (f"{VAN}\nV1,4,480,2", 2),
        (f"{VAN},Most stops a day\nV1,9,480,3,1", 1),
    ],
)
def test_the_limits_are_the_day_s(van, served):
    result = outcome(Vehicles=van)
    assert (result.served, "The fleet is full" in said(result)) == (served, True)


def test_separate_routes_keep_one_trip_and_say_so():
    result = outcome(Route_settings=settings(Working_days="Mon", Route_type="separate"))
    assert (result.served, "one trip a day" in said(result)) == (1, True)


def test_the_break_interrupts_neither_a_drive_nor_a_visit():
    """Only the arrival for the second visit, at 10:50, falls within its hours."""
    van = f"{VAN},Break (min),Break from,Break by\nV1,4,480,3,30,10:45,10:55"
    result = outcome(Vehicles=van, Deliveries=stops(3, "Latest", "9:30"))
    assert clocks(result) == [(540, [570], 620), (620, [680], 730), (730, [760], 810)]
    assert [route["break"] for route in result.as_json()["routes"]] == [None, [650, 680], None]


def test_a_van_paid_by_the_hour_starts_late_and_takes_the_slot_that_saves_waiting():
    van = "ID,Capacity,Time limit (min),Cost per hour\nV1,8,480,60"
    slots = stops(2, "Time slots", "9:30-9:45; 15:00-16:00", "Mon 14:00-14:10; Tue")
    result = outcome(Vehicles=van, Deliveries=slots)
    assert (clocks(result), result.plan.cost) == ([(820, [850, 900], 950)], 130)


def test_a_family_gives_its_needs_and_its_time_to_a_stop_that_names_only_the_item():
    stock = "Family,Product,Van space,Van must have,Service time (min)\nB,Bed,4,Tail-lift,45"
    vans = 'ID,Capacity,Fixed cost,Equipped with\nV1,4,1,\nV2,4,9,"tail lift, two people"'
    result = outcome(Stock=stock, Vehicles=vans, Deliveries="ID,Item\nD1,bed")
    assert (result.as_json()["routes"][0]["vehicle"], clocks(result)) == ("V2", [(540, [570], 635)])
    own = "ID,Item,Service time (min),Van must have\nD1,bed,15,none"
    result = outcome(Stock=stock, Vehicles=vans, Deliveries=own)
    assert (result.as_json()["routes"][0]["vehicle"], clocks(result)) == ("V1", [(540, [570], 605)])


@pytest.mark.parametrize(
    ("column", "cell", "reason"),
    [
        ("Van must have", "crane", "has all that it needs: crane"),
        ("Time slots", "Tue; Wed 9:00-11:00", "it accepts Tue Wed"),
        ("Time slots", "Mon 8:00-9:15", "can be there at 09:30"),
        ("Time slots", "ring first", "with ; between choices"),
    ],
)
def test_a_stop_that_waits_gets_its_reason(column, cell, reason):
    result = outcome(Deliveries=stops(2, column, cell))
    assert (result.served, reason in result.reasons["D1"]) == (1, True)


@pytest.mark.parametrize(
    ("sheets", "warning"),
    [
        ({"Vehicles": f"{VAN},Break (min)\nV1,4,480,3,30"}, "Type both Break from and Break by"),
        ({"Vehicles": f"{VAN},Break (min),Break from,Break by\nV1,4,480,3,30,12,1:30"}, "13:30"),
        ({"Vehicles": "ID,Capacity,Trips a day\nV1,12,2", "Deliveries": stops(1)}, "type 420"),
        ({"Deliveries": "ID,Item,Amount\nD1,Bed,4\nD2,bed,"}, "D1 has the same item and says 4"),
        ({"Deliveries": stops(1, "Time slots", "Mon 4-6")}, "16:00\u201318:00"),
    ],
)
def test_a_likely_slip_is_named(sheets, warning):
    result = outcome(**sheets)
    assert (result.plan.postponed, warning in said(result)) == ((), True)


def test_urgent_stops_go_soon_and_one_that_cannot_goes_later_with_a_warning():
    result = outcome(
        Route_settings=settings(Urgent_within=2),
        Vehicles="ID,Capacity\nV1,4",
        Deliveries=stops(4, "Priority", "", *["urgent"] * 3),
    )
    days = {route["stops"][0]: route["day"] for route in result.as_json()["routes"]}
    assert sorted(days[stop] for stop in IDS[2:]) == ["Mon", "Tue", "Wed"]
    assert "goes on Wednesday: it has no place on Mon Tue" in said(result)
    assert (len(result.warnings), result.plan.optimal) == (1, True)


def test_work_is_shared_among_vans_and_days_where_that_is_free():
    vans = f"{VAN},Cost per day\nV1,4,480,3,{{0}}\nV2,4,480,3,{{0}}"
    two_days = {"Route_settings": settings(Working_days=2), "Deliveries": stops(4)}
    free, paid = (outcome(Vehicles=vans.format(price), **two_days).plan for price in (0, 50))
    assert [len(tour.stops) for tour in free.tours] == [1] * 4
    assert Counter(tour.vehicle for tour in paid.tours) == {0: 1, 1: 1}


@pytest.mark.parametrize(
    ("minutes", "told"),
    [(120, "between 13:30 and 15:00"), (30, "between 13:30 and 14:00"), (0, "V1")],
)
def test_a_client_is_told_a_window_within_their_own_hours(minutes, told):
    chosen = settings(Working_days="Mon", Arrival_window=minutes)
    result = outcome(Route_settings=chosen, Deliveries=stops(1, "Time slots", "13:30-15:00"))
    assert call_list(result).rows[0][-1] == told


@pytest.mark.parametrize(
    ("van", "trips", "broken"),
    [
        (f"{VAN}\nV1,4,480,3", "123", None),
        (f"{VAN}\nV1,4,480,3", "1 2", "The load is 8"),
        (f"{VAN}\nV1,4,480,2", "123", "makes 3 trips, but may make 2"),
        (f"{VAN},Most stops a day\nV1,4,480,3,2", "123", "makes 3 stops"),
        (f"{VAN},Break (min),Break from,Break by\nV1,4,250,3,30,9:40,9:50", "123", "break"),
    ],
)
def test_check_plan_judges_a_day_by_hand(van, trips, broken):
    rows = "\n".join(f"D{n},Mon,V1,{n},{trip.strip()}" for n, trip in enumerate(trips, 1))
    first = stops(3, "Latest", "9:30")
    result = outcome(Options(check=True), Vehicles=van, Deliveries=first, Schedule=SCHEDULE + rows)
    assert [broken in one.message for one in result.broken] == [True] * bool(broken)


def test_a_locked_day_keeps_its_reloads():
    rows = "D3,Mon,V1,1,1,yes\nD1,Mon,V1,2,2"
    result = outcome(Route_settings=settings(Working_days=2), Schedule=SCHEDULE + rows)
    found = [(route["day"], route["stops"]) for route in result.as_json()["routes"]]
    assert found == [("Mon", ["D3"]), ("Mon", ["D1"]), ("Tue", ["D2"])]


def test_what_would_it_take_tries_a_second_trip():
    result = outcome(Vehicles="ID,Capacity,Time limit (min)\nV1,4,160", Deliveries=stops(2))
    found = alternatives(result.week, result.plan, Commitments(), Budget().limited(60))
    assert "One more trip a day" in [alternative.change for alternative in found]


@pytest.mark.parametrize(
    "sheets",
    [
        {},
        {"Warehouses": "ID\nW1"},
        {
            "Warehouses": "ID\nW1",
            "Vehicles": "ID,Capacity\nV1,4",
            "Route_settings": settings(Urgent_within=1),
            "Deliveries": stops(2, "Priority", "urgent", "urgent"),
        },
    ],
)
def test_the_published_model_refuses_what_it_cannot_hold(sheets):
    with pytest.raises(InputError, match="milp method cannot hold"):
        outcome(Options(method="milp"), **sheets)


@pytest.mark.skipif(not shutil.which("pdftotext"), reason="needs poppler")
def test_a_driver_gets_one_sheet_with_each_reload_and_the_break():
    van = f"{VAN},Break (min),Break from,Break by\nV1,4,480,3,30,10:45,10:55"
    files = route_files(outcome(Vehicles=van, Deliveries=stops(3, "Latest", "9:30")))
    done = subprocess.run(["pdftotext", "-", "-"], input=files["drivers.pdf"], capture_output=True)
    text = done.stdout.decode()
    counts = [
        text.count(words) for words in ("\f", "Load in this order", "Back at W1", "Break until")
    ]
    assert counts == [1, 3, 2, 1]
    assert files["routes.gpx"].count(b"<rte>") == 3


@needs_shared
@pytest.mark.parametrize(
    ("name", "cost"), [("full-mixed-8", 156.371), ("full-backhaul-10", 141.6124)]
)
def test_the_shared_weeks_with_every_rule(name, cost, tmp_path):
    case = SHARED / "cases" / "days" / name
    result = command("routes", case, "--json", "--seconds", 120)[1]
    check_plan("routes", case, result, tmp_path)
    assert (result["status"], result["cost"]) == ("optimal", pytest.approx(cost, abs=1e-3))
