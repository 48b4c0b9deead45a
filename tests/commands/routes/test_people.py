"""Ordinary edits drop nobody, and give nobody what was another's."""

from pathlib import Path

import pytest

from support.desks.desk import said, values

THREE = [("Ana Puig", 6), ("Pau Vila", 6), ("Eva Sol", 6)]
"""Each fills the van, so they go on three days."""
FAR = {"Latitude": 41.45, "Longitude": 2.15}


def driven(reply):
    return Path(reply["open"]).with_name("routes.gpx").read_text("utf-8")


@pytest.mark.parametrize("mark", ["", "done"])
def test_a_corrected_name_stays_on_the_driver_sheets(desk, mark):
    desk.set_up(THREE).do("routes.solve")
    desk.change("Schedule", "D2", Progress=mark)
    desk.change("Deliveries", "D2", Name="Pau Vilà Roca")
    assert "D2" in driven(desk.do("week.drivers"))
    assert desk.by_id("Schedule")["D2"]["Name"] == "Pau Vilà Roca"
    assert ("Pau Vilà Roca" in desk.text("Call list")) == (not mark)


def test_a_stop_added_after_solving_is_named_and_fitted_in(desk):
    desk.set_up(THREE).do("routes.solve")
    days = desk.days()
    desk.append("Deliveries", Name="Newcomer", **FAR)
    refused = desk.run("week.drivers")
    assert refused.get("cancelled")
    assert "On no trip: D4 Newcomer" in said(refused)
    assert "D4" in driven(desk.do("week.drivers", {"button": "fit"}))
    assert days.items() < desk.days().items()


def test_printing_a_stale_plan_as_it_is_names_who_is_left_off(desk):
    desk.set_up(THREE).do("routes.solve")
    desk.append("Deliveries", Name="Newcomer", **FAR)
    assert (
        "On no driver sheet: D4 Newcomer" in desk.do("week.drivers", {"button": "print"})["message"]
    )
    assert desk.listed("Call list")["D4"]["Day"] == "postponed"
    assert "D4 Newcomer" in said(desk.run("week.drivers"))


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (FAR, "Changed since it was planned: D2 Pau Vila"),
        ({"Amount": 5}, "Changed since it was planned: D2 Pau Vila"),
        ({"Latitude": "north"}, "Cannot be planned: D2 Pau Vila"),
        ({"ID": "X2"}, "D2 Pau Vila was given a day, but is no longer on"),
    ],
)
def test_a_stop_that_has_changed_is_named_before_printing(desk, cells, expected):
    desk.set_up(THREE).do("routes.solve")
    desk.change("Deliveries", "D2", **cells)
    assert expected in said(desk.run("week.drivers"))


def test_a_new_client_does_not_inherit_a_mark(desk):
    desk.set_up(THREE).do("routes.solve")
    desk.change("Schedule", "D3", Progress="cancelled", Name="")
    desk.delete_row("Deliveries", 3)
    desk.append("Deliveries", Name="Newcomer", **FAR)
    desk.do("routes.solve")
    assert desk.table("Deliveries")[-1]["ID"] == "D4"
    assert desk.days()["D4"]


def test_a_new_client_does_not_inherit_typed_distances(desk):
    desk.set_up(THREE[:1]).do("routes.distances")
    desk.change("Distances", "D1", W1=1)
    desk.change("Distances", "W1", D1=1)
    desk.delete_row("Deliveries", 1)
    desk.append("Deliveries", Name="Far away", Latitude=41.48, Longitude=2.15)
    desk.do("routes.solve")
    assert "28.9 km" in desk.text("Plan")  # 2 × 11.12 × 1.3


def test_an_id_is_never_given_out_twice_though_no_sheet_names_it(desk):
    for expected in ("D1", "D2"):
        desk.do("routes.add_stop", values(Address="Main St 1"))
        assert desk.table("Deliveries")[0]["ID"] == expected
        desk.delete_row("Deliveries", 1)


def test_a_copy_pasted_above_its_original_gets_the_new_id(desk):
    desk.set_up(THREE).do("routes.solve")
    desk.append("Deliveries", ID="D2", Name="Copy", **FAR)
    desk.sort("Deliveries", [4, 1, 2, 3])
    desk.do("routes.solve")
    assert [row["ID"] for row in desk.table("Deliveries")] == ["D4", "D1", "D2", "D3"]


@pytest.mark.parametrize("mark", ["", "done"])
def test_a_client_typed_over_another_gets_nothing_of_theirs(desk, mark):
    desk.set_up(THREE).do("week.drivers")
    desk.change("Schedule", "D1", Progress=mark)
    desk.change("Deliveries", "D1", Name="Bob Webb", **FAR)
    assert "D1 was Ana Puig, and is now Bob Webb" in said(desk.do("routes.solve", {}))
    schedule, changes = desk.by_id("Schedule"), desk.listed("Changes")
    assert [schedule["D4"][name] for name in ("Name", "Progress", "Promised day")] == [
        "Bob Webb",
        "",
        "",
    ]
    assert changes["D4"]["Call them"] == "yes"
    assert mark or (changes["D1"]["Name"], changes["D1"]["Now"]) == ("Ana Puig", "removed")


def test_a_name_and_a_place_can_both_be_corrected(desk):
    desk.set_up(THREE).do("week.drivers")
    desk.change("Deliveries", "D1", Name="Bob Webb", **FAR)
    desk.do("routes.solve", {"button": "same"})
    assert desk.by_id("Schedule")["D1"]["Name"] == "Bob Webb"
    assert "forms" not in desk.do("routes.solve")


def test_a_done_row_with_quite_another_name_is_questioned(desk):
    desk.set_up(THREE).do("routes.solve")
    desk.change("Schedule", "D1", Progress="done")
    desk.change("Deliveries", "D1", Name="Bob Webb")
    for command in ("week.drivers", "next_week.start"):
        assert "for Ana Puig, but its row now names Bob Webb" in said(desk.run(command))


@pytest.mark.parametrize("name", ["Collections", "To fetch"])
def test_a_renamed_tab_is_asked_about_once(desk, name):
    desk.set_up(THREE).append("Pickups", Name="Lola", **FAR)
    desk.rename("Pickups", "Week 3 " + name)
    assert f"“Week 3 {name}” looks like it" in said(desk.do("routes.solve", {"button": "yes"}))
    assert "forms" not in desk.do("routes.solve")
    assert desk.days()["P1"]


def test_a_tab_that_the_user_calls_their_own_is_left_alone(desk):
    desk.set_up(THREE).append("Pickups", Name="Lola", **FAR)
    desk.rename("Pickups", "Last year")
    assert "forms" in desk.do("routes.solve", {"button": "no"})
    assert "forms" not in desk.do("routes.solve")
    assert desk.table("Last year")[0]["ID"] == ""


def test_a_stop_with_nobody_home_is_planned_again_on_a_later_day(desk):
    desk.set_up([("Ana", 1), ("Pau", 1)]).do("week.drivers")
    assert "D2 Pau must be" in desk.do("week.mark_done", values(Nobody_home="pau"))["message"]
    assert "Nobody was home, and has no new day: D2" in said(desk.run("week.drivers"))
    desk.do("routes.solve")
    first, second = (desk.by_id("Schedule")[id_] for id_ in ("D1", "D2"))
    assert (first["Day"], first["Progress"]) == ("Mon", "done")
    assert (second["Day"], second["Progress"], second["Missed on"]) == ("Tue", "", "Mon")
    assert desk.listed("Changes")["D2"]["Call them"] == "yes"


def test_nobody_home_on_the_last_day_is_carried_over(desk):
    desk.set_up([("Ana", 1)], days="Mon").do("week.drivers")
    desk.change("Schedule", "D1", Progress="nobody home")
    desk.do("routes.solve")
    assert "No working day is left" in desk.text("Plan")
    desk.do("next_week.start", {})
    assert desk.by_id("Deliveries")["D1"]["Priority"] == "urgent"


def test_nobody_home_takes_only_that_day_s_stops(desk):
    desk.set_up(THREE).do("routes.solve")
    other = next(id_ for id_, day in desk.days().items() if day != "Mon")
    assert "Choose one of" in said(desk.run("week.mark_done", values(Nobody_home=other)))
