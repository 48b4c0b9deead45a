"""What people were told is stored, kept, and compared with."""

import datetime as dt

import pytest

from support.desks.desk import clock, values

WINDOW = "Arrival window (min)"
THREE = [("Ana", 6), ("Pau", 6), ("Eva", 6)]
NEAR = {"Latitude": 41.381, "Longitude": 2.15}


@pytest.mark.parametrize("begin", [("week.drivers",), ("week.mark_done", {})])
def test_solving_keeps_the_days_once_the_week_is_under_way(open_desk, begin):
    desk = open_desk("example")
    desk.do("routes.solve")
    desk.do(*begin)
    days = desk.days()
    for north in (41.381, 41.42):
        desk.append("Deliveries", Latitude=north, Longitude=2.186, Priority="urgent")
    desk.do("routes.solve")
    assert days.items() < desk.days().items()
    assert {"D17", "D18"} <= set(desk.listed("Changes"))


def test_solving_an_unchanged_week_again_changes_no_time_and_no_van(open_desk):
    desk = open_desk("example")
    desk.do("week.drivers")
    told = desk.table("Schedule")
    desk.do("routes.solve")
    assert desk.table("Schedule") == told
    assert "Nothing has changed." in desk.text("Changes")


def test_a_new_stop_goes_where_it_changes_nobody_s_time(desk):
    """Its cheapest place is between Ana and Pau, on the side of their triangle."""
    desk.set_up([("Ana", 1), ("Pau", 1)]).do("routes.settings", {"values": {WINDOW: "0"}})
    desk.write("Deliveries", 1, Latitude=41.42, Longitude=2.12)
    desk.write("Deliveries", 2, Latitude=41.42, Longitude=2.18)
    desk.do("week.drivers")
    desk.append("Deliveries", Name="Newcomer", Latitude=41.42, Longitude=2.15)
    desk.do("routes.solve")
    assert (list(desk.listed("Changes")), desk.by_id("Schedule")["D3"]["Position"]) == (["D3"], 3)
    # On a plane: 2.50 + 4.45 km instead of 5.10, times 1.3.
    assert "Changing more of their times would save 2.4" in desk.text("Plan")


@pytest.mark.parametrize(
    ("start", "call", "window"),
    [("10:30", "no", "09:00 and 11:00"), ("11:00", "yes", "11:00 and 13:00")],
)
def test_only_a_time_outside_the_promised_window_needs_a_call(desk, start, call, window):
    desk.set_up([("Ana", 1)]).do("week.drivers")
    assert desk.listed("Call list")["D1"]["Tell them"] == "between 09:00 and 11:00"
    desk.do("routes.settings", values(Start_time=start))
    desk.do("week.replan", {})
    change = desk.listed("Changes")["D1"]
    assert (change["Call them"], change["Tell them"]) == (call, f"between {window}")


def test_promises_give_way_only_when_the_user_releases_them(desk):
    desk.set_up(THREE, days="Mon Tue Wed").do("week.drivers")
    desk.append("Deliveries", Name="Urgent", Amount=6, Priority="urgent", **NEAR)
    assert "Urgent, but without a day: D4" in desk.do("routes.solve")["message"]
    assert [id_ for id_, day in desk.days().items() if not day] == ["D4"]
    desk.do("week.replan", values(Moves=True))
    assert [id_ for id_, day in desk.days().items() if not day] == ["D3"]  # the dearest to reach
    assert desk.listed("Changes")["D3"]["Now"] == "postponed"
    desk.do("routes.solve")
    assert [id_ for id_, day in desk.days().items() if not day] == ["D3"]


def test_a_promise_that_has_no_room_any_more_gets_another_day_and_a_warning(desk):
    desk.set_up([("Ana", 4), ("Pau", 4)]).do("week.drivers")
    desk.change("Deliveries", "D2", Amount=8)
    desk.do("routes.solve")
    assert sorted(desk.days().values()) == ["Mon", "Tue"]
    assert desk.text("Plan").count("was given Monday, and that cannot be kept") == 1


def test_before_is_what_was_told_and_not_what_the_data_gives_now(desk):
    desk.set_up([("Ana", 1)]).do("week.drivers")
    told = clock(desk.listed("Call list")["D1"]["Arrival"])
    desk.do("routes.settings", values(Start_time="11:00"))
    desk.do("week.replan", {})
    change = desk.listed("Changes")["D1"]
    assert (told, change["Before"], change["Now"]) == ("09:03", "Mon 09:03, V1", "Mon 11:03, V1")
    assert change["Call them"] == "yes"


def test_a_stop_moved_by_hand_is_announced_when_it_is_printed(desk):
    desk.set_up([("Ana", 1)]).do("week.drivers")
    desk.change("Schedule", "D1", Day="Thu")
    assert "says whom to call" in desk.do("week.drivers")["message"]
    assert desk.listed("Changes")["D1"]["Before"] == "Mon 09:03, V1"
    assert desk.by_id("Schedule")["D1"]["Promised day"] == "Thu"


def test_calls_that_may_still_be_due_outlast_printing_and_solving(desk):
    desk.set_up([("Ana", 1)]).do("week.drivers")
    desk.change("Schedule", "D1", Day="Thu")
    for command in ("week.drivers", "routes.solve", "routes.solve"):
        desk.do(command)
    assert "Mon 09:03, V1\nThu 09:03, V1\nyes" in desk.text("Changes")
    assert desk.listed("Call list")["D1"]["Day"] == "Thursday"


def test_checking_the_plan_keeps_the_changes_and_the_reasons(desk):
    desk.set_up(THREE, days="Mon Tue Wed").do("week.drivers")
    desk.do("week.replan", values(Day="Tuesday"))
    changes = desk.listed("Changes")
    desk.do("week.check_plan")
    assert changes and desk.listed("Changes") == changes
    assert "The fleet is full" in desk.text("Plan")


def test_solving_puts_nobody_on_a_day_that_has_passed(desk):
    wednesday = dt.date(2027, 3, 3)
    desk.set_up([("Ana", 1)]).do("routes.settings", values(Week_starting="2027-03-01"))
    desk.do("week.drivers")
    desk.today = wednesday
    desk.append("Deliveries", Name="Newcomer", **NEAR)
    desk.do("routes.solve")
    assert desk.days() == {"D1": "Mon", "D2": "Wed"}
    assert "Monday has passed, but some of its stops are not marked (1)" in desk.text("Plan")


def test_one_stop_settled_early_does_not_end_the_week(desk):
    desk.set_up([("Ana", 1), ("Pau", 1), ("Eva", 1)])
    for line in (1, 2, 3):
        desk.write("Deliveries", line, Days="Fri")
    desk.do("week.drivers")
    desk.change("Schedule", "D1", Progress="done")
    desk.append("Deliveries", Name="Newcomer", Days="Tue", **NEAR)
    desk.do("routes.solve")
    assert desk.days()["D4"] == "Tue"


def test_searching_longer_starts_from_the_plan_in_hand(desk):
    desk.set_up(THREE).do("routes.solve")
    desk.change("Schedule", "D1", Day="Fri")
    desk.do("routes.search_longer")
    assert "the best possible plan" in desk.text("Plan")
    assert sorted(desk.days()) == ["D1", "D2", "D3"] and all(desk.days().values())
