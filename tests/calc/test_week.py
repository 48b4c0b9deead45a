from pathlib import Path

import pytest

from support.desks.desk import values
from support.documents import banner, cell, rows, table, texts


def schedule(document):
    return {row["ID"]: row for row in table(document, "Schedule")}


def edit(document, stop, **cells):
    line = [row[0] for row in rows(document, "Schedule")].index(stop) + 1
    for header, value in cells.items():
        cell(document, "Schedule", line, header).setDataArray(((value,),))


def monday(document):
    return [
        (r["ID"], r["Vehicle"], r["Position"])
        for r in table(document, "Schedule")
        if r["Day"] == "Mon"
    ]


def test_a_whole_week(office, example):
    office.run(example, "routes.solve")
    assert any("deliveries need 1, but the stock is 0" in text for text in texts(example, "Plan"))
    assert Path(office.run(example, "week.drivers")["open"]).read_bytes().startswith(b"%PDF")
    first, driven, logged = schedule(example), monday(example), len(table(example, "Movements"))

    office.run(example, "week.mark_done", {})
    assert banner(example, "Plan") == ""
    for place in ("41.381, 2.150", "41.420, 2.186"):
        office.run(example, "routes.add_stop", values(Latitude=place, Priority="urgent"))
    cancelled = next(stop for stop, row in first.items() if row["Day"] == "Thu")
    edit(example, cancelled, Progress="cancelled")
    assert office.run(example, "week.replan", {})["forms"][0]["entries"][0]["value"] == "Tuesday"
    second = schedule(example)
    assert monday(example) == driven
    assert sorted(row["ID"] for row in table(example, "Schedule")) == sorted([*first, "D17", "D18"])
    assert all(second[stop]["Day"] == row["Day"] for stop, row in first.items())
    assert {second[stop]["Day"] for stop in ("D17", "D18")} <= {"Tue", "Wed", "Thu", "Fri"}
    assert {"D17", "D18", cancelled} <= set(texts(example, "Changes"))

    moved, waiting = [stop for stop, row in second.items() if row["Day"] == "Wed"][:2]
    edit(example, moved, Day="Sat")
    edit(example, waiting, Day="")
    assert "Out of date" in banner(example, "Plan")
    office.run(example, "week.check_plan")
    assert any("Sat" in text and "not a working day" in text for text in texts(example, "Plan"))
    assert (monday(example), banner(example, "Plan")) == (driven, "")

    for _again in range(2):
        office.run(example, "stock_links.offer", values(Urgent=False))
        assert len(table(example, "Movements")) == logged + len(driven)
    office.run(example, "next_week.start", {})
    left = [row for name in ("Deliveries", "Pickups") for row in table(example, name)]
    assert [(row["ID"], row["Priority"]) for row in left] == [(waiting, "urgent")]
    assert sorted(row["ID"] for row in table(example, "Archive")) == sorted({*second} - {waiting})
    assert (table(example, "Schedule"), example.Sheets.hasByName("Plan")) == ([], False)


def test_a_banner_names_the_command_that_renews_the_plan(office, small):
    def advice(*sheets):
        small.Sheets["Vehicles"]["C2"].Value += 1
        return {banner(small, name).rpartition("Run ")[2] for name in sheets}

    office.run(small, "routes.solve")
    assert advice("Plan", "Map") == {"“Solve the week” again."}
    office.run(small, "week.drivers")
    assert advice("Plan", "Map") == {"“Plan the rest of the week” again."}
    assert advice("Call list") == {"“Driver sheets” again."}
    office.run(small, "routes.solve")
    assert advice("Plan", "Changes") == {"“Plan the rest of the week” again."}


@pytest.mark.parametrize("mark", ["nobody home", "cancelled", "done"])
def test_a_mark_that_changes_the_trips_raises_the_banner(office, small, mark):
    office.run(small, "routes.solve")
    edit(small, "D1", Progress=mark)
    assert bool(banner(small, "Plan")) == (mark != "done")
    edit(small, "D1", Progress="done")
    small.Sheets["Vehicles"]["C2"].Value += 1
    assert "Plan the rest of the week" in banner(small, "Plan")


def test_a_family_s_van_space_raises_the_banner_and_its_stock_does_not(office, example):
    office.run(example, "routes.solve")
    cell(example, "Stock", 2, "Current stock").Value += 1
    assert banner(example, "Plan") == ""
    cell(example, "Stock", 2, "Van space").Value += 1
    assert "Out of date" in banner(example, "Plan")


def test_the_call_list_names_the_van_and_keeps_its_header_in_view(office, small):
    office.run(small, "week.drivers")
    assert [row[7] for row in rows(small, "Call list")[2:5]] == ["Vehicle", "V1", "V1"]
    assert small.CurrentController.SplitRow == 3


def test_pick_ups_of_a_family_to_replace_can_be_made_urgent(office, example):
    office.run(example, "stock_links.offer", {})
    urgent = {row["Family"] for row in table(example, "Pickups") if row["Priority"] == "urgent"}
    assert "CRN" in urgent
    assert "WLK" not in urgent


def test_what_would_it_take(office, small):
    small.Sheets["Deliveries"]["G2:G3"].setDataArray(((6,), (6,)))
    office.run(small, "routes.settings", values(Working_days="Mon"))
    office.run(small, "week.what_if")
    said = texts(small, "Alternatives")
    assert "One more van like V1 on Monday serves 1 more stop for €55.78. (D2)" in said
    assert {"separate", "mixed", "backhaul"} <= set(said)
