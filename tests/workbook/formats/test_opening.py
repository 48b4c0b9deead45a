"""Workbooks on disk: the .ods and .xlsx readers, and what cannot be opened at all."""

import datetime as dt
import time

import pytest

from atplanner.core.diagnostics import InputError
from atplanner.workbook.formats.opening import open_book
from atplanner.workbook.grid import CellError, Percent
from atplanner.workbook.schema import FORMAT_VERSION
from support.files import cell, cells_of, ods, rewrite, row, vans, xlsx

TYPED = [1.5, Percent(0.999), dt.datetime(2027, 1, 31), dt.timedelta(minutes=570), True]


def test_ods_cells_keep_their_type(tmp_path):
    kinds = [
        '"currency" office:value="1.5"',
        '"percentage" office:value="0.999"',
        '"date" office:date-value="2027-01-31"',
        '"time" office:time-value="PT09H30M00S"',
        '"boolean" office:boolean-value="true"',
    ]
    cells = (f"<table:table-cell office:value-type={kind}/>" for kind in kinds)
    assert cells_of(ods(tmp_path, row(*cells))) == [TYPED]


def test_xlsx_cells_keep_their_type(tmp_path):
    def as_percent(sheet):
        sheet["B1"].number_format = "0.0%"

    typed = [1.5, 0.999, dt.date(2027, 1, 31), dt.time(9, 30), True]
    assert cells_of(xlsx(tmp_path, typed, change=as_percent)) == [TYPED]


def test_an_ods_formula_gives_its_result_or_its_error(tmp_path):
    cells = cell(10, 'table:formula="of:=2*5"'), cell("#DIV/0!", 'calcext:value-type="error"')
    assert cells_of(ods(tmp_path, row(*cells))) == [[10, CellError("#DIV/0!")]]


def test_an_xlsx_formula_gives_its_result_or_its_error(tmp_path):
    path = rewrite(xlsx(tmp_path, [77, "#REF!"]), b"<v>77</v>", b"<f>2*5</f><v>10</v>")
    assert cells_of(path) == [[10, CellError("#REF!")]]


def test_a_formula_that_was_never_calculated_is_not_taken_for_a_blank(tmp_path):
    _values, [message] = vans(xlsx(tmp_path, ["ID", "Capacity", "Fixed cost"], ["V1", 4, "=2*5"]))
    assert "cell C2 (V1)" in message and "formula without a result" in message


def test_a_comment_is_no_part_of_its_cell(tmp_path):
    note = "<office:annotation><text:p>ask Pau</text:p></office:annotation>"
    noted = f"<table:table-cell>{note}<text:p>V<text:s/>1</text:p></table:table-cell>"
    assert cells_of(ods(tmp_path, row(noted))) == [["V 1"]]


def test_a_merged_ods_cell_holds_for_each_of_its_rows(tmp_path):
    merged = row("V1", cell(10, 'table:number-rows-spanned="2"'))
    path = ods(tmp_path, row("ID", "Capacity"), merged, row("V2", "<table:covered-table-cell/>"))
    assert vans(path)[0]["Capacity"] == [10, 10]


def test_a_merged_xlsx_cell_holds_for_each_of_its_rows(tmp_path):
    rows = ["ID", "Capacity"], ["V1", 10], ["V2"]
    path = xlsx(tmp_path, *rows, change=lambda sheet: sheet.merge_cells("B2:B3"))
    assert vans(path)[0]["Capacity"] == [10, 10]


def test_a_van_that_is_merged_over_two_rows_is_one_van(tmp_path):
    path = xlsx(tmp_path, ["Capacity"], [10], [], [6], change=lambda s: s.merge_cells("A2:A3"))
    assert vans(path)[0]["Capacity"] == [10, 6]


def test_hidden_and_filtered_rows_are_included_and_said_to_be(tmp_path):
    def hide(sheet):
        sheet.row_dimensions[3].hidden = True

    for path in (
        ods(tmp_path, row("Capacity"), row(10), row(6, more='table:visibility="filter"')),
        xlsx(tmp_path, ["Capacity"], [10], [6], change=hide),
    ):
        values, [message] = vans(path)
        assert values["Capacity"] == [10, 6]
        assert "Hidden or filtered rows are included: 3." in message


def test_a_sheet_that_is_formatted_down_to_its_last_row_is_read_at_once(tmp_path):
    blank = '<table:table-cell table:number-columns-repeated="16384"/>'
    rest = row(blank, more='table:number-rows-repeated="1048574"')
    styled = b"".join(b'<row r="%d"><c s="0"/></row>' % n for n in range(3, 1_048_577))
    for path in (
        ods(tmp_path, row("Capacity"), row(10), rest),
        rewrite(xlsx(tmp_path, ["Capacity"], [10]), b"</sheetData>", styled + b"</sheetData>"),
    ):
        start = time.process_time()
        assert cells_of(path) == [["Capacity"], [10]]
        assert time.process_time() - start < 3


def test_one_cell_repeated_over_a_whole_sheet_is_refused_unexpanded(tmp_path):
    full = row(
        cell(1, 'table:number-columns-repeated="16384"'), more='table:number-rows-repeated="99999"'
    )
    with pytest.raises(InputError, match="“Vehicles” is too large"):
        cells_of(ods(tmp_path, full))


@pytest.mark.parametrize("make", [ods, xlsx])
def test_a_workbook_of_a_newer_format_is_refused(tmp_path, make):
    with pytest.raises(InputError, match="newer AT Planner"):
        open_book(make(tmp_path, version=FORMAT_VERSION + 1))


def test_a_damaged_workbook_is_called_so(tmp_path):
    for path in (
        ods(tmp_path, "<table:table-row>"),
        rewrite(xlsx(tmp_path, [77]), b"<v>77</v>", b"<v>77"),
    ):
        with pytest.raises(InputError, match="is damaged"):
            cells_of(path)


def test_a_missing_file_and_a_lone_csv_file_each_get_their_own_advice(tmp_path):
    with pytest.raises(InputError, match="There is no file"):
        open_book(tmp_path / "Vehicles.csv")
    (tmp_path / "Vehicles.csv").write_text("Capacity\n10")
    with pytest.raises(InputError, match="the folder that holds your CSV files"):
        open_book(tmp_path / "Vehicles.csv")
