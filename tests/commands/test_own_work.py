"""tests/calc/test_own_work.py has what needs formulas, formats or Undo."""

from pathlib import Path

import pytest

from support.desks.desk import said, values

THREE = [("Ana", 6), ("Pau", 6), ("Eva", 6)]


def test_a_comment_on_the_schedule_stays_with_its_patient(desk):
    desk.set_up(THREE).do("routes.solve")
    desk.comment("Schedule", desk.line_of("Schedule", "D3"), 1, "Eva is deaf")
    was = desk.line_of("Schedule", "D3")
    desk.change("Deliveries", "D3", Days="Mon" if was > 1 else "Fri")
    desk.do("routes.solve")
    assert desk.line_of("Schedule", "D3") != was
    assert desk.comments("Schedule") == {(desk.line_of("Schedule", "D3"), 1): "Eva is deaf"}


def test_no_print_overwrites_another(open_desk):
    north, south = (open_desk("new", name).set_up([(name, 1)]) for name in ("north", "south"))
    first = Path(north.do("week.drivers")["open"])
    content = first.read_bytes()
    assert Path(north.do("week.drivers")["open"]) == first
    north.change("Deliveries", "D1", Phone="0612")
    paths = [first, *(Path(desk.do("week.drivers")["open"]) for desk in (south, north))]
    assert (len(set(paths)), first.read_bytes()) == (3, content)


@pytest.mark.parametrize("command", ["routes.solve", "locate.solve", "stock.dashboard"])
def test_a_spreadsheet_that_is_not_ours_gets_sheets_only_if_the_user_agrees(open_desk, command):
    desk = open_desk("blank")
    desk.put("Sheet1", 0, 0, "Accounts")
    assert "not an AT Planner workbook" in said(desk.run(command))
    assert desk.names() == ["Sheet1"]
    desk.do(command, {"button": "add"})
    assert len(desk.names()) > 1


def test_the_result_that_is_kept_is_the_one_on_screen(open_desk):
    desk = open_desk("example")
    desk.do("locate.solve")
    desk.do("locate.keep", {})
    desk.do("locate.move", {})
    desk.do("locate.keep", {})
    after = next(row for row in desk.rows("Should we move") if row[0] == "After the move")
    best, moved = (row["Cost"] for row in desk.table("Kept results"))
    assert moved == after[2] != best
    desk.do("locate.how_many", values(From="3", To="3"))
    assert "holds several results" in said(desk.run("locate.keep", {}))


@pytest.mark.parametrize(
    ("command", "answers", "sheet", "result"),
    [
        ("week.what_if", [], "Deliveries", "Alternatives"),
        ("routes.distances", [], "Deliveries", "Distances in use"),
        ("next_week.start", [{}], "Deliveries", "Deliveries"),
        ("locate.distances", [], "Sites", "Site distances in use"),
        ("locate.move", [{}], "Sites", "Should we move"),
        ("locate.how_many", [values(From="3", To="3")], "Sites", "How many sites"),
    ],
)
def test_no_command_throws_its_warnings_away(open_desk, command, answers, sheet, result):
    desk = open_desk("example")
    desk.put(sheet, 0, desk.column(sheet, "Address"), "Adrress")
    reply = desk.do(command, *answers)
    assert "The column “Adrress” was not read" in said(reply) + desk.text(result)
