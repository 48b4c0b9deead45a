import datetime as dt

import pytest

from atplanner.core.diagnostics import Diagnostics, InputError
from atplanner.core.i18n import _, speaking
from atplanner.workbook.formats.opening import open_book
from atplanner.workbook.grid import CellError
from atplanner.workbook.tables.reader import read_table
from atplanner.workbook.tables.table import reject_repeats
from support.books import book, folder


def read(content, name="Vehicles", source=None):
    diagnostics = Diagnostics()
    table = read_table(source or book(**{name: content}), name, diagnostics)
    faults = table.all_faults() if table else []
    messages = [p.message for p in (*diagnostics.errors, *faults, *diagnostics.warnings)]
    return table and table.values, messages


def read_file(path, text):
    return read(None, source=open_book(folder(path, Vehicles=text)))


@pytest.mark.parametrize(
    "text",
    [
        "Our vans\n\nID,Capacity\nV1,10\nV2,6",
        "ID,Capacity\n\nV1,10\n , \nV2,6\n,",
        "Colour,Capacity,,ID\nred,10,,V1\nblue,6,,V2",
        " id ,CAPÁCITY\u00a0\n V1 , 10\nV2\0,6\u200b",
        "ID,Capacity\nV1,10\nID,Capacity\nV2,6",
        "ID,Capacity,Fixed cost\n-,(units),€\nV1,10,1\nV2,6,1",
    ],
    ids=["title", "empty rows", "other columns", "stray marks", "second header", "row of units"],
)
def test_an_untidy_table_reads_like_a_clean_one(text):
    values, messages = read(text)
    assert (values["ID"], values["Capacity"], messages) == (["V1", "V2"], [10, 6], [])


@pytest.mark.parametrize("language", ["es", "ca"])
def test_sheets_headers_and_choices_may_be_in_another_language_and_case(language):
    with speaking(language):
        sheet, text = _("Pickups"), f"{_('Amount')},{_('Kind')}\n2,{_('donation')}"
    values, _messages = read(None, "Pickups", book(**{f" {sheet.upper()}": text.upper()}))
    assert (values["Amount"], values["Kind"]) == ([2], ["donation"])


@pytest.mark.parametrize(
    "last", ["Total,16.5", "TOTAL:,99", "Total vans,16.5", ",16.5", ',"16,5"', "Suma total,16.5"]
)
def test_a_row_of_totals_is_left_out_and_said_to_be(last):
    values, messages = read(f"ID,Capacity\nV1,10.5\nV2,6\n{last}")
    assert values["Capacity"] == [10.5, 6]
    assert messages == ["Vehicles, row 4: Rows of totals are left out: 4."]


def test_a_stop_without_id_is_no_total_even_if_its_amount_is_the_sum():
    text = "ID,Latitude,Longitude,Amount\nD1,41.1,2.1,1\nD2,41.2,2.1,1\n,41.3,2.1,2"
    assert read(text, "Deliveries")[0]["Amount"] == [1, 1, 2]


def test_an_id_that_became_a_number_is_still_found():
    table = read_table(book(Warehouses=[["ID"], ["007"], [12.0]]), "Warehouses", Diagnostics())
    assert table.values["ID"] == ["007", "12"]
    assert [table.index().get(typed) for typed in ("7", "12.0", "70")] == [0, 1, None]


def test_other_numbers_of_the_sheet_settle_a_thousands_separator():
    text = "Capacity,Fixed cost,Cost per km\n10,1.200,"
    assert read(text + '"0,5"')[0]["Fixed cost"] == [1200]
    assert read(text + "0.5")[0]["Fixed cost"] == [1.2]
    assert "could be 1200 or 1.2" in read(text + "1")[1][0]


def test_other_dates_of_the_column_settle_day_and_month():
    text = "Date,Family,Movement\n01/02/2027,BED,loan\n13/02/2027,BED,loan"
    assert read(text, "Movements")[0]["Date"][0] == dt.date(2027, 2, 1)


def test_a_time_cell_is_a_time_of_day_or_a_duration_as_its_column_needs():
    rows = [["Earliest", "Service time (min)"], [dt.timedelta(hours=9), dt.timedelta(minutes=20)]]
    values, _messages = read(rows, "Deliveries")
    assert (values["Earliest"], values["Service time (min)"]) == ([540], [20])


@pytest.mark.parametrize("text", ['Latitude,Longitude\n"41.5, 2.25",', "Coordinates\n41.5 2.25"])
def test_a_pasted_pair_fills_both_coordinates(text):
    values, _messages = read(text, "Deliveries")
    assert (values["Latitude"], values["Longitude"]) == ([41.5], [2.25])


@pytest.mark.parametrize(
    ("column", "cell", "told"),
    [
        ("Amount", -2.0, "“-2”. Type 0 or more."),
        ("Amount", CellError("#REF!"), "“#REF!”. That is a formula without a result."),
        ("Amount", "#¡DIV/0!", "“#¡DIV/0!”. That is a formula without a result."),
        ("Priority", "urgnet", "“urgnet”. Choose one of: normal, urgent. Did you mean “urgent”?"),
        ("Latitude", 413874.0, "“413874”. Type a latitude"),
        ("Days", "none", "“none”. Type days"),
        ("Service time (min)", "none", "“none”. Type a number"),
        ("Quantity", "n/a", "“n/a”. Type a number"),
    ],
)
def test_a_bad_cell_is_named_and_quoted(column, cell, told):
    _values, [message] = read([["ID", column], ["D1", cell]], "Deliveries")
    assert message.startswith(f"Deliveries, cell B2 (D1): {column} holds {told}")


def test_none_is_a_blank_where_the_default_is_none():
    values, messages = read("ID,Capacity,Fixed cost\nS1,none,-", "Sites")
    assert (values["Capacity"], values["Fixed cost"], messages) == ([None], [0], [])


def test_true_does_not_pass_for_the_one_above_it():
    _values, [message] = read([["Capacity"], [1.0], [True]])
    assert "cell A3: Capacity holds “True”" in message


def test_all_bad_cells_are_listed_at_once():
    assert len(read("ID,Capacity,Days\nV1,big,Moonday\nV2,,Mon")[1]) == 3


def test_a_repeated_id_names_both_rows():
    table = read_table(book(Warehouses="ID\nW1\nw1"), "Warehouses", Diagnostics())
    reject_repeats(table)
    [fault] = table.all_faults()
    assert "cell A3 (w1): ID holds “w1”. Row 2 has that too." in fault.message


def test_a_misspelt_or_repeated_column_is_pointed_out():
    assert "rename it to “Capacity”" in read("ID,Capacty\nV1,10")[1][0]
    assert "two columns “Capacity”" in read("Capacity,capacity\n6,10")[1][0]


def test_a_misspelt_sheet_is_pointed_out():
    assert "rename it to “Vehicles”" in read(None, source=book(Vehicels="Capacity\n1"))[1][0]


def test_two_sheets_of_one_meaning_are_refused():
    with pytest.raises(InputError, match="mean the same"):
        read(None, source=book(Vehicles="Capacity\n1", VEHICLES="Capacity\n2"))


@pytest.mark.parametrize("row", ["V2,10,0,5,90", "V2,10,0,5,"])
def test_an_unquoted_decimal_comma_does_not_shift_its_row(tmp_path, row):
    text = f"ID,Capacity,Cost per km,Time limit (min)\nV1,10,1,90\n{row}"
    _values, [message] = read_file(tmp_path, text)
    assert "row 3 (V2): This row has more values than there are columns." in message


def test_a_delimiter_at_the_end_of_every_row_is_harmless(tmp_path):
    values, messages = read_file(tmp_path, "ID,Capacity,Fixed cost\nV1,10,5,\nV2,6,5,")
    assert (values["Capacity"], messages) == ([10, 6], [])
