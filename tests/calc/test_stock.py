import datetime as dt
import json
import os
import random
import subprocess

import pytest

from buildtools.driver import save
from buildtools.environment import SOURCE_PATH
from buildtools.screen import until
from support.desks.desk import values
from support.documents import banner, cell, rows, state, table, texts, used

KEYS = {0: "status", 1: "family", 6: "reorder_point", 7: "maximum_stock", 3: "order"}
KEYS.update({12: "importance", 8: "class", 11: "longest_review_days"})
MARCH_2 = 46083
BOARD, HEADER = "Stock dashboard", 9
ROOM_MM = (250, 115)


def families(document):
    listed = rows(document, BOARD)[HEADER:]
    return [row for row in listed if row[0] in ("OK", "REPLACE", "NO DATA")]


def shown(document):
    """The levels are the formula's, which stand further right where the history's are in use."""
    is_moved = rows(document, BOARD)[HEADER][13] == "Formula reorder point"
    found = families(document)
    for row in (row for row in found if is_moved and row[13] != ""):
        row[6:8] = row[13:15]
    return [
        [None if row[at] in ("", "none", "NO DATA") else row[at] for at in KEYS] for row in found
    ]


def by_the_engine(document, tmp_path):
    save(document, tmp_path / "stock.ods")
    words = [
        os.environ["ATPLANNER_PYTHON"],
        "-m",
        "atplanner",
        "stock",
        tmp_path / "stock.ods",
        "--json",
    ]
    output = subprocess.run(words, env={"PYTHONPATH": SOURCE_PATH}, capture_output=True, check=True)
    return json.loads(output.stdout)["families"]


def assert_like_the_engine(document, tmp_path):
    expected = by_the_engine(document, tmp_path)
    assert shown(document) == [pytest.approx([f[key] for key in KEYS.values()]) for f in expected]
    assert document.Sheets[BOARD].queryFormulaCells(4).Count == 0  # no error values


def append(document, name, *added):
    first = used(document.Sheets[name]).Rows.Count
    cells = document.Sheets[name].getCellRangeByPosition(
        0, first, len(added[0]) - 1, first + len(added) - 1
    )
    cells.setDataArray(added)


def unread(document):
    return document.Sheets[BOARD]["B8"].Value


@pytest.fixture
def board(office):
    """Family A of tests/stock/test_levels.py, with nothing in the log yet."""
    document = office.open()
    for step in ("families", "movements"):
        office.run(document, f"stock.{step}")
    append(document, "Stock", ("A", "Beds", 10, 4, 5, "", 15))
    office.run(
        document, "stock.settings", {"values": {"Service level (%)": "95", "Method": "formula"}}
    )
    assert office.run(document, "stock.dashboard") == {}
    return document


def test_an_empty_log_fills_up_to_the_case_worked_by_hand(board, tmp_path):
    assert_like_the_engine(board, tmp_path)
    moves = (
        (0, "loan", 8),
        (2, "Return", ""),
        (2, "donation", 2),
        (4, "loan", "5"),
        (5, "discard", 1),
    )
    append(board, "Movements", *((MARCH_2 + day, " a", kind, count) for day, kind, count in moves))
    assert (shown(board)[0][0], shown(board)[0][4]) == (None, None)
    assert "too short for an order" in board.Sheets[BOARD]["A9"].String
    assert_like_the_engine(board, tmp_path)
    append(board, "Movements", (MARCH_2 + 20, "A", "loan", 8))
    assert shown(board) == [["REPLACE", "A", 13, 22, 12, 0.5, "A", 1]]
    append(board, "Stock", ("B*", "New family", 0, 3, 7))
    assert_like_the_engine(board, tmp_path)
    append(
        board,
        "Movements",
        (MARCH_2, "Z", "loan", 1),
        ("soon", "A", "loan", 1),
        (MARCH_2, "A", "lost", 1),
        (MARCH_2, "A", "loan", -1),
    )
    assert unread(board) == 4
    assert_like_the_engine(board, tmp_path)


def test_the_example_follows_every_kind_of_edit(office, example, tmp_path):
    office.run(example, "stock.settings", values(Method="formula"))
    office.run(example, "stock.dashboard")
    assert_like_the_engine(example, tmp_path)
    assert example.Sheets[BOARD]["A9"].String == ""
    assert example.Sheets[BOARD]["B7"].String == str(dt.date.today())
    cell(example, "Stock", 2, "Current stock").Value = 3
    cell(example, "Stock", 3, "Lead time (days)").Value = 2.5
    cell(example, "Stock", 4, "Time between reviews (days)").Value = 60
    example.Sheets["Stock settings"]["B2"].Value = 97.5
    example.Sheets["Stock settings"]["B4"].Value = 45600
    example.Sheets["Movements"].Rows.removeByIndex(900, 40)
    example.Sheets["Movements"].Rows.insertByIndex(1, 1)
    example.Sheets["Movements"]["A2:D2"].setDataArray(((46350, "CRN", "loan", 9),))
    assert_like_the_engine(example, tmp_path)
    assert "out of date" in example.Sheets[BOARD]["A9"].String
    chart = example.Sheets[BOARD].Charts[0].EmbeddedObject
    dots = chart.FirstDiagram.CoordinateSystems[0].ChartTypes[1].DataSeries[0].DataSequences[0]
    assert until(lambda: dots.Values.Data[:4] == (3, 3, 6, 0.1), 10)
    office.run(example, "stock.settings", values(Method="history"))
    office.run(example, "stock.dashboard")
    assert_like_the_engine(example, tmp_path)


@pytest.mark.parametrize("method", ["history", "formula"])
def test_the_plainly_named_levels_are_those_in_use(office, example, tmp_path, method):
    office.run(example, "stock.dashboard")
    office.run(example, "stock.settings", values(Method=method))
    other = "Formula" if method == "history" else "History"
    titles = ["Reorder point", "Maximum stock", f"{other} reorder point", f"{other} maximum stock"]
    keys = ["reorder_point", "maximum_stock", "history_reorder_point", "history_maximum_stock"]
    keys = keys[2:] + keys[:2] if method == "history" else keys
    places = [rows(example, BOARD)[HEADER].index(title) for title in titles]
    assert places == [6, 7, 13, 14]
    assert [[row[at] for at in places] for row in families(example)] == [
        [family[key] for key in keys] for family in by_the_engine(example, tmp_path)
    ]


@pytest.mark.parametrize("more", [0, 60])
def test_the_chart_and_the_first_orders_are_on_the_first_screen(office, example, more):
    for n in range(more):
        append(example, "Stock", (f"F{n}", f"Family {n}", n, 5, 7))
    office.run(example, "stock.dashboard")
    sheet = example.Sheets[BOARD]
    for part in (sheet.DrawPage[0], sheet["A1:H13"]):
        assert part.Position.X + part.Size.Width <= 100 * ROOM_MM[0]
        assert part.Position.Y + part.Size.Height <= 100 * ROOM_MM[1]
    assert len(sheet.Charts[0].EmbeddedObject.Data.Data) == 8 + more + 1


def test_a_new_family_gets_a_row_and_the_chart_says_when_it_is_full(office, example):
    office.run(example, "stock.dashboard")
    sheet = example.Sheets[BOARD]
    assert {sheet[f"{column}19"].CellBackColor for column in "ACGN"} == {0xFFFFFF}
    for id_, is_full in (("N1", False), ("N2", True)):
        append(example, "Stock", (id_, "New", 1, 5, 7))
        assert families(example)[-1][1] == id_
        assert ("The chart lacks new families." in sheet["A9"].String) == is_full


def test_a_long_log_is_added_up_and_its_old_rows_are_watched(office, board, tmp_path):
    rng, kinds = random.Random(1), ("loan", "return", "loan", "donation", "discard", "count")
    append(
        board,
        "Stock",
        (7, "Numbered", 5, 10, 7, "", "", 0.5, 1),
        ("T", "Typed", 5, 10, 7, "", "", 0.5, 1),
    )
    log = [
        (
            MARCH_2 - rng.randrange(300),
            rng.choice(["A", 7, "beds"]),
            rng.choice(kinds),
            rng.randint(1, 3),
        )
        for _ in range(5000)
    ]
    append(board, "Movements", ("never", "A", "loan", 1), *log)
    office.run(board, "stock.dashboard")
    append(board, "Movements", (MARCH_2 - 5, "A", "loan", 30))
    board.Sheets["Stock settings"]["B4"].Value = MARCH_2 - 200
    assert_like_the_engine(board, tmp_path)
    assert (unread(board), banner(board, BOARD)) == (1, "")
    board.Sheets["Movements"]["D9"].Value = 50
    assert "old movements have changed" in banner(board, BOARD)


def test_recording_adjusts_the_stock_and_a_count_sets_it(office, board):
    office.run(
        board, "stock.record", {**values(Quantity="3"), "button": "more"}, values(Movement="return")
    )
    assert cell(board, "Stock", 2, "Current stock").Value == 8
    assert cell(board, "Movements", 2, "Date").String == str(dt.date.today())
    outcome = office.run(
        board, "stock.record", values(Quantity="9"), values(Movement="count", Quantity="20")
    )
    assert "The stock is only 8" in outcome["forms"][1]["error"]
    assert [row["Movement"] for row in table(board, "Movements")] == ["loan", "return", "count"]
    assert families(board)[0][4] == 20


def test_a_typed_row_gets_a_hint_until_it_is_marked(office, board):
    office.run(board, "stock.record", {})
    assert board.Sheets[BOARD]["D1"].String == ""
    append(board, "Movements", (cell(board, "Movements", 2, "Date").Value, "A", "loan", 1))
    assert "do not change Current stock" in board.Sheets[BOARD]["D1"].String
    cell(board, "Movements", 3, "In current stock").String = "yes"
    assert board.Sheets[BOARD]["D1"].String == ""


def test_a_formula_in_the_stock_is_never_overwritten(office, board):
    cell(board, "Stock", 2, "Current stock").Formula = "=4+6"
    before = state(board)
    assert "holds a formula" in office.run(board, "stock.record", {})["message"]
    assert state(board) == before


def test_an_import_asks_for_the_date_order_and_adds_nothing_twice(office, board, tmp_path):
    path = tmp_path / "loans.csv"
    path.write_text(
        "Member,Item Name,Checked Out,Checked In\nAnn Lee,Bed #2,01/02/2026,03/04/2026\n"
    )
    for _ in range(2):
        office.run(
            board, "importing.movements", values(File=str(path)), {}, values(Order="day first")
        )
        assert [(row["Date"], row["Movement"]) for row in table(board, "Movements")] == [
            (46054, "loan"),
            (46115, "return"),
        ]
    assert not any(
        "Ann" in text for name in board.Sheets.ElementNames for text in texts(board, name)
    )
    assert cell(board, "Stock", 2, "Current stock").Value == 10


def test_the_formulas_follow_weeks_signs_and_words(board, office, tmp_path):
    stock = board.Sheets["Stock"]
    stock["D1:D2"].setDataArray((("Lead time (weeks)",), (2,)))
    kinds = [("Lent", -2), ("Returned", "1 pc"), ("Lent", -3)] * 10
    append(board, "Movements", *((MARCH_2 + n, "A", *kind) for n, kind in enumerate(kinds)))
    assert office.run(board, "stock.dashboard") == {}
    append(board, "Movements", (MARCH_2 + 31, "A", "Lent", -4))
    assert (unread(board), families(board)[0][9]) == (0, 14)
    assert_like_the_engine(board, tmp_path)


def test_the_dashboard_follows_what_is_on_order(office, example, tmp_path):
    office.run(example, "stock.dashboard")
    assert shown(example)[3][0] == "REPLACE"
    cell(example, "Stock", 5, "On order").Value = 30
    assert shown(example)[3][:5:4] == ["OK", 0]
    assert_like_the_engine(example, tmp_path)


def test_a_budget_a_wish_list_and_a_family_over_time(office, example):
    office.run(example, "buying.budget", values(Budget="2000"))
    assert "No other purchase within this budget avoids more shortage." in texts(
        example, "Purchase"
    )
    office.run(example, "buying.wishes", {})
    assert "Electric wheelchairs" in texts(example, "Wish list")
    office.run(example, "stock.over_time", values(Family="BED  Articulated beds"))
    drawn = example.Sheets["Stock over time"].Charts[0].EmbeddedObject.Data.Data
    lent = [
        m["Quantity"]
        for m in table(example, "Movements")
        if (m["Family"], m["Movement"]) == ("BED", "loan")
    ]
    assert sum(month[0] for month in drawn) == sum(count or 1 for count in lent)
    assert {banner(example, name) for name in ("Purchase", "Wish list", "Stock over time")} == {""}
    cell(example, "Stock", 2, "Price").Value = 1
    assert "Out of date" in banner(example, "Purchase")


def test_later_commands_leave_the_red_rows_whole(office, example):
    def coloured():
        formats = example.Sheets[BOARD].ConditionalFormats.getConditionalFormats()
        return [one.Range.RangeAddressesAsString for one in formats]

    office.run(example, "stock.dashboard")
    first = coloured()
    for command in ("stock.dashboard", "checking.check"):
        office.run(example, command)
        assert coloured() == first
