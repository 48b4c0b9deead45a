import datetime as dt

import pytest

from support.desks.desk import said, serial, values

THREE = [("Ana", 6), ("Pau", 6), ("Eva", 6)]
FAR = {"Latitude": 41.45, "Longitude": 2.15}


@pytest.fixture
def week(desk):
    """Ana and Pau are planned, and Eva, who lives farthest, must wait."""
    desk.set_up(THREE, days="Mon Tue")
    for line, code in enumerate(("0111", "0222", "0333"), 1):
        desk.write("Deliveries", line, Door_code=code)
    desk.comment("Deliveries", 1, 1, "Deaf")
    desk.comment("Deliveries", 3, 1, "Has a dog")
    desk.append("Pickups", Name="Lola", Kind="donation", Latitude=41.39, Longitude=2.15)
    desk.do("routes.solve")
    return desk


def test_whole_rows_move_and_leave_no_holes(week):
    week.do("next_week.start", {})
    left = week.lines("Deliveries")
    assert {n: (row["ID"], row["Door code"]) for n, row in left.items()} == {1: ("D3", "0333")}
    assert week.comments("Deliveries") == {(1, 1): "Has a dog"}
    assert left[1]["Priority"] == "urgent"


def test_the_archive_gets_all_that_was_typed(week):
    week.do("next_week.start", {})
    archive = week.by_id("Archive")
    assert sorted(archive) == ["D1", "D2", "P1"]
    kept = [archive["D1"][name] for name in ("Door code", "Latitude", "Longitude", "Amount")]
    assert (kept, archive["P1"]["Kind"]) == (["0111", pytest.approx(41.39), 2.15, 6], "donation")
    assert week.comments("Archive") == {(1, week.column("Archive", "Name")): "Deaf"}


def test_the_summary_comes_first(week):
    week.stock_up(BED=("Bed", 5, 6))
    week.change("Deliveries", "D1", Family="BED")
    week.change("Deliveries", "D2", Family="BDE")
    before, reply = week.table("Deliveries"), week.run("next_week.start")
    for expected in (
        "Done, to the archive (3): D1 Ana, D2 Pau, P1 Lola",
        "Not marked, but counted as done (3)",
        "Carried over, as urgent (1): D3 Eva",
        "Recorded as stock movements (1): D1 Ana",
        "Not recorded: D2 Pau. The sheet Stock does not list the family “BDE”",
        "Not recorded: P1 Lola. It has no Family.",
    ):
        assert expected in said(reply)
    assert week.table("Deliveries") == before


def test_the_summary_follows_the_choices(week):
    reply = week.run("next_week.start", {"button": "changed", **values(Planned=False)})
    assert "Carried over, as urgent (4)" in said({"forms": reply["forms"][1:]})


@pytest.mark.parametrize("is_dated", [True, False])
def test_done_stops_are_recorded_by_default_on_their_own_day(desk, is_dated):
    day = desk.today - dt.timedelta(3)
    desk.set_up([("Ana", 1)], days=f"{day:%a}").stock_up(BED=("Bed", 5, 4))
    desk.write("Deliveries", 1, Item="bed", Quantity=2)
    if is_dated:
        desk.do("routes.settings", values(Week_starting=str(day - dt.timedelta(1))))
    desk.do("routes.solve")
    desk.do("next_week.start", {})
    (movement,) = desk.table("Movements")
    assert (movement["Date"], movement["Stop"], desk.stock()) == (serial(day), "D1", {"BED": 3})


def test_a_week_that_is_closed_on_monday_keeps_last_week_s_dates(desk):
    desk.set_up(THREE[:2], days="Mon Fri").stock_up(BED=("Bed", 5, 4))
    for line in (1, 2):
        desk.write("Deliveries", line, Family="BED")
    desk.do("routes.solve")
    desk.today = dt.date(2027, 3, 8)
    desk.do("next_week.start", {})
    dates = [serial(dt.date(2027, 3, day)) for day in (1, 5)]
    assert [row["Date"] for row in desk.table("Movements")] == dates


def test_a_stop_that_was_typed_ahead_stays_as_it_is(week):
    week.append("Deliveries", Name="Next week's", **FAR)
    week.do("next_week.start", {})
    assert [row["Priority"] for row in week.table("Deliveries")] == ["urgent", ""]


def test_cells_beside_the_schedule_stay_with_their_stop(week):
    for id_ in ("D1", "D3"):
        week.change("Schedule", id_, Door_code=f"called {id_}")
    week.do("next_week.start", {})
    assert week.by_id("Archive")["D1"]["Door code (Schedule)"] == "called D1"
    assert [(r["ID"], r["Door code"]) for r in week.table("Schedule")] == [("D3", "called D3")]


def test_a_reset_leaves_no_door_code_for_the_next_client(week):
    week.do("routes.reset", {})
    assert week.table("Deliveries") == week.table("Schedule") == []
    assert [row["Door code"] for row in week.table("Archive")] == ["0111", "0222", "0333"]
