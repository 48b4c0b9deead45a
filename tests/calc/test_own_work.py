"""The user's formulas, comments, colours and filters, through commands and through Undo."""

import shutil
from pathlib import Path

import pytest

from buildtools.driver import save
from buildtools.screen import until
from support.desks.desk import values
from support.desks.real_calc import RealCalc
from support.documents import banner, cell, rows, state, table, texts

YELLOW = 0xFFFF00
RELEASED = Path(__file__).parents[3] / "shared" / "cases" / "released" / "format-1.ods"


def looks(document):
    """Return what `state` lacks."""
    found = {}
    for sheet in document.Sheets:
        cells = [sheet[row, 1] for row in range(12)]
        found[sheet.Name, "notes"] = notes_of(sheet)
        found[sheet.Name, "cells"] = [(c.CellBackColor, c.CellStyle, c.IsMerged) for c in cells]
        found[sheet.Name, "shown"] = [sheet.Columns[at].IsVisible for at in range(18)]
        found[sheet.Name, "banner"] = sheet["A2"].ConditionalFormat.Count
        if sheet.Name == "Plan":
            found["heights"] = [sheet.Rows[n].Height // 20 for n in range(12) if sheet[n, 0].String]
    return found


def notes_of(sheet):
    return [(note.Position.Row, note.Position.Column, note.String) for note in sheet.Annotations]


def undoes_and_redoes(screen, document, command):
    before = state(document), looks(document)
    command()
    after = state(document), looks(document)
    screen.wait_for("LibreOffice Calc")
    for keys, expected in (("ctrl+z", before), ("ctrl+y", after)):
        screen.press(keys)
        until(lambda expected=expected: state(document) == expected[0], 10)
        assert {k: v for k, v in looks(document).items() if v != expected[1][k]} == {}, keys
    return before != after


def test_formulas_keep_pointing_at_a_result_that_is_removed_and_made_again(office, screen, small):
    office.run(small, "routes.solve")
    mine = small.Sheets["Start"]["D1"]
    mine.Formula = "=$Plan.A3"
    assert undoes_and_redoes(
        screen, small, lambda: office.run(small, "routes.reset", values(stops=False))
    )
    assert (mine.Formula, small.Sheets.hasByName("Map")) == ("=$Plan.A3", False)
    assert "best possible" not in mine.String
    office.run(small, "routes.plan")
    assert mine.String == "This is the best possible plan."


def test_a_result_is_renewed_in_place_and_undo_brings_back_the_old_one(office, screen, small):
    office.run(small, "routes.solve")
    cell(small, "Deliveries", 2, "Amount").Value = 99
    assert undoes_and_redoes(screen, small, lambda: office.run(small, "routes.solve"))
    assert small.Sheets["Map"].DrawPage.Count == 1


@pytest.mark.parametrize("touch", ["formula", "comment", "hidden"])
def test_what_is_typed_over_a_result_is_kept(office, example, touch):
    office.run(example, "stock.dashboard")
    sheet = example.Sheets["Stock dashboard"]
    if touch == "formula":
        sheet["I11"].Formula = "=H11*2"
    elif touch == "hidden":
        sheet["A200"].String, sheet.Rows[199].IsVisible = "Ask Kim", False
    else:
        sheet.Annotations.insertNew(sheet["I11"].CellAddress, "Ask Kim")
    assert "(yours 1)" in office.run(example, "stock.dashboard")["message"]
    kept = example.Sheets["Stock dashboard (yours 1)"]
    found = {kept["I11"].Formula, kept["I11"].Annotation.String, kept["A200"].String}
    assert found & {"=H11*2", "Ask Kim"}
    renewed = example.Sheets["Stock dashboard"]
    assert (renewed.Charts.Count, renewed.Annotations.Count) == (1, 0)


def test_rows_move_with_their_colours_comments_and_formulas(office, screen, small):
    desk, stops = RealCalc(office, small), small.Sheets["Deliveries"]
    desk.write("Deliveries", 2, Amount=99, Door_code="0222")
    desk.write("Deliveries", 1, Door_code="0111", Label="")
    for line, colour in ((1, 0xFF0000), (2, YELLOW)):
        desk.cell("Deliveries", line, desk.column("Deliveries", "Label")).Formula = f"=B{line + 1}"
        desk.comment("Deliveries", line, 1, f"comment {line}")
        stops[line, 1].CellBackColor = colour
    desk.do("routes.solve")
    assert undoes_and_redoes(screen, small, lambda: desk.do("next_week.start", {}))
    first = desk.table("Deliveries")[0]
    assert (first["Name"], first["Door code"], first["Label"]) == ("Pau", "0222", "Pau")
    assert desk.comments("Deliveries") == {(1, 1): "comment 2"}
    assert [stops[line, 1].CellBackColor for line in (1, 2)] == [YELLOW, stops[9, 1].CellBackColor]
    desk.do("routes.add_stop", values(Name="Eva", Address="Main St 1"))
    second = desk.lines("Deliveries")[2]
    assert (second["Name"], second["Door code"], second["Label"]) == ("Eva", "", "Eva")
    assert list(desk.comments("Archive").values()) == ["comment 1"]


def test_rows_move_under_a_filter_and_out_of_merged_cells(office, small):
    desk, stops = RealCalc(office, small), small.Sheets["Deliveries"]
    desk.write("Deliveries", 1, Days="Tue")
    desk.write("Deliveries", 2, Amount=99)
    desk.do("routes.solve")
    stops["J2:J3"].merge(True)
    small.CurrentController.select(stops["A1:R3"])
    frame = small.CurrentController.Frame
    office.create("frame.DispatchHelper").executeDispatch(
        frame, ".uno:DataFilterAutoFilter", "", 0, ()
    )
    stops.Rows[1].IsVisible = False
    desk.do("next_week.start", {})
    assert [(n, row["Name"], row["Days"]) for n, row in desk.lines("Deliveries").items()] == [
        (1, "Pau", "Tue")
    ]
    assert [stops.Rows[row].IsVisible for row in (1, 2)] == [True, True]
    assert (
        small.getPropertyValue("UnnamedDatabaseRanges")
        .getByTable(stops.RangeAddress.Sheet)
        .AutoFilter
    )


@pytest.mark.parametrize(
    ("command", "sheet"), [("routes.pickups", "Pickups"), ("next_week.start", "Archive")]
)
def test_a_table_that_a_command_creates_has_its_formats(office, small, command, sheet):
    office.run(small, "routes.solve")
    small.Sheets.removeByName("Pickups")
    office.run(small, command, {})
    for header, expected in (("Phone", "@"), ("Latitude", "0.000000")):
        key = cell(small, sheet, 9, header).NumberFormat
        assert small.NumberFormats.getByKey(key).FormatString == expected


def test_a_formula_in_an_id_cell_is_named(office, small):
    small.Sheets["Deliveries"]["A3"].Formula = '=""'
    assert "cell A3" in office.run(small, "routes.solve")["problems"][0]["text"]


def test_format_1_is_migrated_as_one_step_of_undo(office, screen, tmp_path):
    saved = Path(__file__).parents[1] / "formats" / "format-1.ods"
    document = office.open(Path(shutil.copy(saved, tmp_path)))
    sheets = state(document)[0]
    assert undoes_and_redoes(screen, document, lambda: office.run(document, "checking.check"))
    assert (state(document)[0], state(document)[1]["ATPlannerFormat"]) == (sheets, 2)
    assert banner(document, "Plan") == ""


def test_a_column_of_format_1_stays_the_user_s_though_format_2_takes_its_name(office, tmp_path):
    saved = Path(__file__).parents[1] / "formats" / "format-1.ods"
    desk = RealCalc(office, office.open(Path(shutil.copy(saved, tmp_path))))
    desk.change("Schedule", "D1", Arrival="after lunch")
    desk.do("routes.solve")
    save(desk.document, tmp_path / "saved.xlsx")
    desk = RealCalc(office, office.open(tmp_path / "saved.xlsx"))
    desk.do("week.drivers")
    row = desk.by_id("Schedule")["D1"]
    assert (row["Arrival"], row["Arrival (AT Planner)"]) == (
        "after lunch",
        pytest.approx(row["Promised time"]),
    )


@pytest.mark.skipif(not RELEASED.exists(), reason="the shared cases are not at hand")
def test_the_released_workbook_keeps_its_user_s_work_and_its_promises(office, tmp_path):
    document = office.open(Path(shutil.copy(RELEASED, tmp_path)))
    desk, loans = RealCalc(office, document), rows(document, "Loans")
    typed = {name: table(document, name) for name in ("Deliveries", "Vehicles", "Stock")}
    told = {id_: row["Day"][:3] for id_, row in desk.listed("Call list").items()}
    desk.do("routes.solve")
    assert {name: table(document, name) for name in typed} == typed
    promised = {id_: row["Promised day"] for id_, row in desk.by_id("Schedule").items()}
    assert told.items() <= promised.items()
    desk.do("next_week.start", {})
    own = {row[title] for row in typed["Deliveries"] for title in ("Time slots", "Door code")}
    assert own - {""} <= {*texts(document, "Archive"), *texts(document, "Deliveries")}
    assert rows(document, "Loans") == loans
