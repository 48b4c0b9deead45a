"""Each fault is caused for real, and the workbook is compared before and after."""

import contextlib
import os
import shutil
import signal
from pathlib import Path

import pytest

from buildtools.driver import on_a_screen, save
from buildtools.screen import until
from support.desks.desk import values
from support.documents import banner, cell, rows, state, table, texts


def family(process):
    children = []
    for listing in Path(f"/proc/{process}/task").glob("*/children"):
        with contextlib.suppress(OSError):
            children += map(int, listing.read_text().split())
    return [member for child in children for member in (child, *family(child))]


def running(process, word=b"atplanner."):
    with contextlib.suppress(OSError):
        return word in Path(f"/proc/{process}/cmdline").read_bytes()
    return False


def searching(office):
    """Wait until the engine and its partner on the other core are at work, and return both."""
    until(lambda: any(running(p, b"solvers.worker") for p in family(office.process.pid)))
    return [p for p in family(office.process.pid) if running(p, b"import")]


@pytest.mark.parametrize(
    ("command", "answers"),
    [
        ("routes.solve", []),
        ("routes.reset", [{}]),
        ("routes.distances", []),
        ("routes.add_stop", [values(Address="Main St 1")]),
        ("routes.settings", [values(Route_type="separate")]),
        ("stock.record", [{}]),
        ("stock.dashboard", []),
        ("locate.how_many", [{}]),
    ],
)
def test_each_command_is_one_step_of_undo_and_redo(office, screen, example, command, answers):
    cell(example, "Deliveries", 2, "ID").String = ""
    office.run(example, "routes.solve")
    states = [state(example)]
    cell(example, "Stock", 2, "Current stock").Value = 5
    states.append(state(example))
    assert not office.run(example, command, *answers).get("failed")
    states.append(state(example))
    cell(example, "Stock", 3, "Current stock").Value = 6
    states.append(state(example))
    screen.wait_for("LibreOffice Calc")
    for step, expected in (
        *(("ctrl+z", s) for s in states[-2::-1]),
        *(("ctrl+y", s) for s in states[1:]),
    ):
        screen.press(step)
        assert until(lambda expected=expected: state(example) == expected, 5)


def test_an_engine_crash_changes_nothing(office, large):
    before, outcome = state(large), office.start(large, "routes.solve")
    engines = searching(office)
    os.kill(engines[0], signal.SIGKILL)
    assert "stopped unexpectedly" in outcome.wait()["message"]
    assert state(large) == before
    until(lambda: not any(map(running, engines)))


def test_the_death_of_the_second_search_is_reported(office, large):
    large.Sheets["Route settings"]["B9"].Value = 5
    outcome = office.start(large, "routes.solve")
    os.kill(next(p for p in searching(office) if running(p, b"solvers.worker")), signal.SIGKILL)
    outcome.wait()
    assert any("second search process failed" in text for text in texts(large, "Plan"))


def test_closing_the_document_ends_the_engine(office, large):
    outcome, engines = office.start(large, "routes.solve"), searching(office)
    assert "still working" in office.run(large, "routes.vehicles")["message"]
    large.close(True)
    assert outcome.wait() == {"cancelled": True}
    until(lambda: not any(map(running, engines)))


def test_no_engine_outlives_libreoffice(large, tmp_path):
    save(large, tmp_path / "large.ods")
    with on_a_screen() as (other, _screen):
        other.start(other.open(tmp_path / "large.ods"), "routes.solve")
        engines = searching(other)
        for process in family(other.process.pid):
            if running(process, b"soffice.bin"):
                os.kill(process, signal.SIGKILL)
        assert until(lambda: not any(map(running, engines)))


@pytest.mark.parametrize("locked", ["Deliveries", "Plan", "structure", "file"])
def test_protection_stops_the_whole_command(office, small, locked, tmp_path):
    office.run(small, "routes.solve")
    cell(small, "Deliveries", 2, "ID").String = ""
    if locked == "file":
        save(small, tmp_path / "locked.ods")
        small = office.open(tmp_path / "locked.ods", ReadOnly=True)
    else:
        (small if locked == "structure" else small.Sheets[locked]).protect("")
    before, message = state(small), office.run(small, "routes.solve")["message"]
    assert "Protect" in message or "read-only" in message
    assert state(small) == before


def test_a_failure_halfway_is_rolled_back(office, small):
    """The results are removed first. Then a cell cannot be emptied, because it is in an array."""
    office.run(small, "routes.solve")
    small.Sheets["Pickups"]["Q2:T2"].setArrayFormula('="note"')
    small.Sheets["Pickups"]["D2:E2"].setDataArray(((41.39, 2.16),))
    before = state(small)
    assert office.run(small, "routes.reset", {})["failed"]
    assert state(small) == before


def test_results_go_to_the_document_that_asked_and_a_change_meanwhile_is_marked(
    office, large, blank
):
    large.Sheets["Route settings"]["B9"].Value = 4
    before, outcome = state(blank), office.start(large, "routes.solve")
    searching(office)
    large.Sheets["Deliveries"]["A2:B2"].setDataArray((("Mine", "Typed meanwhile"),))
    assert "changed meanwhile" in outcome.wait()["message"]
    assert state(blank) == before
    assert [row[:2] for row in rows(large, "Deliveries")[1:3]] == [
        ["Mine", "Typed meanwhile"],
        ["D2", "Pau"],
    ]
    assert "Out of date" in banner(large, "Plan") == banner(large, "Map")


@pytest.mark.parametrize(
    ("column", "value"), [("Name", "Anna"), ("Latitude", 41.3901), ("Days", "Mon")]
)
def test_a_later_change_marks_the_result_until_it_is_undone(office, small, column, value):
    office.run(small, "routes.solve")
    changed = cell(small, "Deliveries", 2, column)
    old = changed.getDataArray()
    changed.setDataArray(((value,),))
    assert "Out of date" in banner(small, "Plan")
    changed.setDataArray(old)
    assert banner(small, "Plan") == ""


def test_a_cell_that_is_still_being_edited_counts(office, screen, small):
    small.CurrentController.select(cell(small, "Deliveries", 2, "Amount"))
    screen.wait_for("LibreOffice Calc")
    screen.type("99")
    office.run(small, "routes.solve")
    assert any("the amount is 99" in text for text in texts(small, "Plan"))


def test_the_user_s_own_sheets_columns_notes_and_formulas_survive(office, small):
    small.Sheets.insertNewByName("Plan", 0)
    mine, stops = small.Sheets["Plan"], small.Sheets["Deliveries"]
    mine["A1"].String = "My own plan"
    stops["T1:T2"].setDataArray((("Volunteer",), ("Kim",)))
    stops.Annotations.insertNew(stops["B2"].CellAddress, "Rings twice")
    office.run(small, "routes.solve")
    mine["A2"].Formula = "=$'Plan (AT Planner)'.A3"
    small.Sheets["Map"]["C1"].String = "My remark"
    assert "was kept as “Map (yours 1)”" in office.run(small, "routes.solve")["message"]
    assert texts(small, "Plan") == ["My own plan", "This is the best possible plan."]
    office.run(small, "routes.reset", {})
    assert "My remark" in texts(small, "Map (yours 1)")
    assert [row["Volunteer"] for row in table(small, "Archive")] == ["Kim"]
    comment = cell(small, "Archive", 2, "Name").Annotation.String
    assert (mine["A1"].String, comment) == ("My own plan", "Rings twice")


def test_the_results_in_a_workbook_of_format_1_are_known_as_untouched(office, tmp_path):
    saved = Path(__file__).parents[1] / "formats" / "format-1.ods"
    document = office.open(Path(shutil.copy(saved, tmp_path)))
    for command in ("routes.solve", "locate.solve", "stock.dashboard"):
        assert office.run(document, command) == {}
    assert not any("yours" in name for name in document.Sheets.ElementNames)
    assert document.IsAdjustHeightEnabled


def test_a_number_typed_beside_the_dashboard_s_formulas_is_kept(office, example):
    office.run(example, "stock.dashboard")
    example.Sheets["Stock dashboard"]["D11"].Value = 7
    assert "(yours 1)" in office.run(example, "stock.dashboard")["message"]


@pytest.mark.parametrize("name", ["=1+1", "@x", "<b>", "$a$", "007"])
def test_a_name_stays_text(office, small, name):
    office.run(small, "routes.add_stop", values(Name=name, Latitude="41.41", Longitude="2.15"))
    cell(small, "Deliveries", 4, "ID").String = name
    office.run(small, "routes.solve")
    assert texts(small, "Plan").count(name) == 2
    assert banner(small, "Plan") == ""


def test_check_my_data_jumps_to_the_cell_and_its_mark_goes_once_fixed(office, screen, small):
    amount, capacity = (
        cell(small, "Deliveries", 3, "Amount"),
        cell(small, "Vehicles", 2, "Capacity"),
    )
    amount.Formula, capacity.String = "=1/0", "big"
    office.start(small, "checking.check", None).wait()
    screen.wait_for("Please check")
    assert small.CurrentController.Selection.AbsoluteName == capacity.AbsoluteName
    screen.press("Down")
    until(lambda: small.CurrentController.Selection.AbsoluteName == amount.AbsoluteName)
    assert capacity.ConditionalFormat[0].Formula1 == 'EXACT($B$2;"big")'
    amount.Value, capacity.Value = 1, 10
    assert office.run(small, "checking.check")["message"] == "No problems were found."
    assert capacity.ConditionalFormat.Count == amount.ConditionalFormat.Count == 0


def test_a_sheet_as_people_leave_it(office, small):
    stops = small.Sheets["Deliveries"]
    stops.Rows.insertByIndex(0, 2)
    stops["A1"].String, stops["H4"].String, stops["G5"].Formula = "Week 3", "20 min", "=2*3"
    stops["J4"].String = "tuesday"
    stops["J4:J5"].merge(True)
    stops.Rows[4].IsVisible = False
    stops["A6:Z1048576"].CellBackColor = 0xEEEEEE
    office.run(small, "routes.solve")
    plan = texts(small, "Plan")
    assert any("Tuesday" in text and "2 stops" in text for text in plan)
    assert any("Hidden or filtered rows are included: 5" in text for text in plan)


def test_a_workbook_saved_as_xlsx_and_back(office, example, tmp_path):
    for command in ("routes.solve", "stock.dashboard"):
        office.run(example, command)
    names, expected = example.Sheets.ElementNames, rows(example, "Plan")[5][:5]
    for suffix in (".xlsx", ".ods"):
        save(example, tmp_path / f"week{suffix}")
        example = office.open(tmp_path / f"week{suffix}")
        assert banner(example, "Plan") == banner(example, "Stock dashboard") == ""
    assert office.run(example, "routes.solve") == office.run(example, "stock.dashboard") == {}
    assert (example.Sheets.ElementNames, rows(example, "Plan")[5][:5]) == (
        names,
        pytest.approx(expected),
    )
