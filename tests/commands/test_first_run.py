"""The first run, and the tabs that a volunteer sees from then on."""

import datetime as dt

import pytest

from atplanner.commands import tabs
from atplanner.commands.menu import menu, panel
from atplanner.workbook.schema import sheets
from support.desks.desk import said, serial, values

THURSDAY = dt.date(2027, 1, 7)
PLACE = values(Latitude="41.38, 2.15")


def visible(desk):
    return [name for name in desk.names() if name not in desk.hidden]


@pytest.fixture
def desk(open_desk):
    desk = open_desk("first run")
    desk.today = THURSDAY
    return desk


def test_the_answers_become_the_warehouse_the_van_and_the_week(desk):
    typed = values(
        Address="Carrer Major 1", Capacity="12", Hours_a_day="3,5", Working_days="Mon Wed"
    )
    desk.do("first_run.ask", {}, typed)
    assert visible(desk) == ["Start", "Warehouses", "Vehicles", "Deliveries", "Pickups"]
    assert (desk.active, desk.table("Warehouses")[0]["Address"]) == ("Deliveries", "Carrer Major 1")
    van = desk.table("Vehicles")[0]
    assert (van["Capacity"], van["Time limit (min)"]) == (12, 210)
    stated = {row["Setting"]: row["Value"] for row in desk.table("Route settings")}
    assert stated["Week starting"] == serial(dt.date(2027, 1, 11))
    assert (stated["Working days"], stated["Road time factor"]) == ("Mon Wed", 1.3)


@pytest.mark.parametrize(
    ("work", "shown"),
    [
        ("loans", ["Items", "Borrowers", "Loans", "Stock"]),
        ("stock", ["Stock", "Movements"]),
        ("locate", ["Sites", "Demand"]),
    ],
)
def test_a_charity_without_a_van_gets_no_route_sheets(desk, work, shown):
    desk.do("first_run.ask", {"values": {"routes": False, work: True}})
    assert (visible(desk), "Deliveries" in desk.names()) == (["Start", *shown], False)


def test_it_insists_on_some_work_and_a_place_and_cancelling_makes_nothing(desk):
    reply = desk.run("first_run.ask", values(routes=False), values(routes=True), {})
    assert "Tick at least one." in said(reply)
    assert "Type the address or the coordinates." in said(reply)
    assert (reply["cancelled"], desk.names()) == (True, ["Start"])


def test_asking_again_offers_only_what_is_lacking_and_keeps_what_is_typed(desk):
    desk.do("first_run.ask", {}, PLACE)
    desk.append("Deliveries", Name="Ana")
    reply = desk.do("first_run.ask", values(stock=True))
    assert [entry["name"] for entry in reply["forms"][0]["entries"]] == ["loans", "stock", "locate"]
    assert (desk.table("Deliveries")[0]["Name"], desk.active) == ("Ana", "Stock")


def test_a_routes_user_never_sees_more_than_eight_tabs_nor_loses_the_stops(desk):
    desk.do("first_run.ask", {}, PLACE)
    order = ["Start", "Warehouses", "Vehicles", "Deliveries", "Pickups", "Week", "Plan", "Map"]
    order += ["Schedule", "Call list", "Changes"]
    commands = (
        *("routes.solve", "week.drivers", "week.replan", "week.drivers", "week.what_if"),
        *("routes.distances", "routes.vehicles", "routes.show_map", "routes.plan"),
        *("routes.settings", "week.mark_done", "next_week.start", "routes.solve"),
    )
    for number, command in enumerate(commands):
        if command in ("routes.solve", "week.replan"):
            desk.append("Deliveries", Name=f"Client {number}", Latitude=41.39, Longitude=2.15)
        desk.do(command, {})
        shown = visible(desk)
        assert len(shown) <= 8, (command, shown)
        assert {"Deliveries", "Pickups", desk.active} <= set(shown), command
        assert [name for name in order if name in shown] == [n for n in shown if n in order]
        assert ("Changes" in shown) == ("Changes" in desk.names())
    assert "Archive" in desk.hidden


def test_a_modules_tabs_appear_when_it_is_first_used(open_desk):
    desk = open_desk("example")
    assert visible(desk) == ["Start", "Warehouses", "Vehicles", "Deliveries", "Pickups"]
    desk.do("stock.dashboard")
    assert visible(desk)[5:] == ["Stock", "Movements", "Stock dashboard"]


def test_the_users_own_sheets_and_choices_are_respected(open_desk):
    desk = open_desk("example")
    desk.add_sheet("Mine")
    desk.add_sheet("Mine, hidden")
    desk.hidden |= {"Mine, hidden", "Pickups"}
    desk.do("routes.solve")
    assert ("Mine" in visible(desk), {"Mine, hidden", "Pickups"} <= desk.hidden) == (True, True)
    desk.do("tabs.choose", values(Tidy=False))
    desk.do("routes.solve")
    assert desk.hidden == {"Mine, hidden"}


def test_every_sheet_has_its_place_and_every_button_its_command():
    assert set(sheets()) <= set(tabs.in_order())
    buttons = {command for listed in panel().values() for command in listed}
    assert buttons <= {item.command for item in menu().walk()}


@pytest.mark.parametrize(("day", "monday"), [(4, 4), (5, 4), (6, 11), (10, 11)])
def test_the_week_that_is_offered_is_one_that_can_still_be_planned(open_desk, day, monday):
    desk = open_desk().set_up([("Ana", 1)])
    desk.today = dt.date(2027, 1, day)
    desk.do("week_date.choose", {})
    desk.do("routes.solve")
    assert f"Friday 2027-01-{monday + 4:02}" in desk.text("Week")


def test_add_a_stop_takes_a_donation_but_only_as_a_pick_up(open_desk):
    desk = open_desk()
    wrong = values(Address="Carrer Major 1", Kind="donation")
    assert "only for a pick-up" in said(desk.do("routes.add_stop", wrong, values(Type="Pick-up")))
    assert (desk.table("Deliveries"), desk.table("Pickups")[0]["Kind"]) == ([], "donation")


@pytest.mark.parametrize(
    ("item", "is_doubted"),
    [
        *(
            (item, True)
            for item in ("bed", "2 Beds", "a hoist", "cama articulada", "llit de ferro")
        ),
        *((item, False) for item in ("wheelchair", "bed rail", "mesa de cama", "bedside table")),
    ],
)
def test_a_large_thing_without_its_room_is_not_taken_for_a_wheelchair(desk, item, is_doubted):
    desk.do("first_run.ask", {}, PLACE)
    desk.append("Deliveries", Item=item, Latitude=41.39, Longitude=2.15)
    assert ("the van may be overloaded" in said(desk.do("checking.check"))) == is_doubted


def test_the_same_item_in_other_words_should_take_the_same_room(open_desk):
    desk = open_desk().set_up([("Ana", 3), ("Pau", "")])
    desk.write("Deliveries", 1, Item="a sofa")
    desk.write("Deliveries", 2, Item="Sofas")
    assert "D1 has the same item and says 3" in said(desk.do("checking.check"))


def test_add_a_stop_does_not_ask_which_van_when_there_is_one(open_desk):
    def asked(kind):
        return {
            entry["name"] for entry in open_desk(kind).run("routes.add_stop")["forms"][0]["entries"]
        }

    assert asked("example") - asked("new") == {"Vehicle", "Warehouse", "Family", "Quantity"}


def test_no_answer_is_dropped_where_some_route_sheets_were_made_before(desk):
    desk.do("routes.settings", {})
    desk.do("routes.vehicles")
    reply = desk.do("first_run.ask", {}, values(Address="Carrer Major 1", Working_days="Tue"))
    stated = {row["Setting"]: row["Value"] for row in desk.table("Route settings")}
    assert (stated["Working days"], "the van was not added" in reply["message"]) == ("Tue", True)
