"""Each command of the engine, on the example and without LibreOffice."""

import pytest

from atplanner.commands.menu import menu
from support.desks.desk import said, values

COMMANDS = sorted(
    {
        item.command
        for item in menu().walk()
        if item.command.partition(".")[0] not in ("", "calc", "setup")
    }
)
NEED_MORE = {
    "importing.movements": "Choose a file",
    "maps.choose": "Only names of towns are sent",
    "locate.keep": "no result to keep",
}


@pytest.mark.parametrize("command", COMMANDS)
def test_a_command_shows_or_changes_something(open_desk, command):
    desk = open_desk("example")
    if command in ("week.mark_done", "week.check_plan"):
        desk.do("routes.solve")
    desk.active = "Start"
    reply = desk.run(command, {})
    if command in NEED_MORE:
        assert NEED_MORE[command] in said(reply)
    else:
        assert not reply.get("failed"), said(reply)
        assert reply or desk.active != "Start"


def test_a_settings_dialog_complains_and_then_writes_what_changed(desk):
    reply = desk.do("routes.settings", values(Start_time="late"), values(Start_time="8h30"))
    assert reply["forms"][1]["error"].startswith("Start time holds “late”")
    settings = {row["Setting"]: row["Value"] for row in desk.table("Route settings")}
    assert (settings["Start time"], settings["Route type"]) == (pytest.approx(8.5 / 24), "mixed")


def test_renaming_a_service_keeps_its_figures(desk):
    desk.do("locate.settings", values(Services="loans, repairs"))
    desk.append("Demand", **{"ID": "A", "Demand: repairs": 7})
    desk.do("locate.settings", values(Services="loans, mending"))
    assert desk.table("Demand")[0]["Demand: mending"] == 7


def test_an_import_adds_nothing_twice_and_leaves_the_stock(desk, tmp_path):
    path = tmp_path / "loans.csv"
    path.write_text("Member,Item Name,Checked Out,Checked In\nAnn,Bed #2,2026-02-01,2026-04-03\n")
    desk.stock_up(BED=("Beds", 10, 4))
    for _again in range(2):
        desk.do("importing.movements", values(File=str(path)), {})
        log = [(row["Movement"], row["In current stock"]) for row in desk.table("Movements")]
        assert (log, desk.stock()) == ([("loan", "no"), ("return", "no")], {"BED": 10})
