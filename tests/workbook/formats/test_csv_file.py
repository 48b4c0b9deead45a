import pytest

from atplanner.core.diagnostics import InputError
from atplanner.workbook.formats.csv_file import read_csv

TEXT = "ID,Name\nD1,Plaça d’Osca\n"
ROWS = [["ID", "Name"], ["D1", "Plaça d’Osca"]]


def rows(text):
    return read_csv("Deliveries", text.encode()).rows


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"])
@pytest.mark.parametrize("delimiter", ",;\t")
def test_unicode_is_read_with_any_delimiter_and_without_remark(encoding, delimiter):
    grid = read_csv("Deliveries", TEXT.replace(",", delimiter).encode(encoding))
    assert (grid.rows, grid.remark) == (ROWS, "")


def test_a_windows_code_page_is_read_and_the_guess_is_stated():
    grid = read_csv("Deliveries", TEXT.encode("cp1252"))
    assert grid.rows == ROWS
    assert "Windows-1252" in grid.remark


def test_one_row_in_a_code_page_leaves_the_other_accents_whole():
    grid = read_csv("Deliveries", TEXT.encode() + "D2,Gràcia".encode("cp1252"))
    assert grid.rows == [*ROWS, ["D2", "Gràcia"]]


@pytest.mark.parametrize("ending", ["\r\n", "\r"])
def test_any_line_ending_will_do(ending):
    assert rows(TEXT.replace("\n", ending)) == ROWS


def test_decimal_commas_are_not_taken_for_the_delimiter():
    assert rows("ID;Cost, net;Km\nV1;0,5;1,5")[1] == ["V1", "0,5", "1,5"]


def test_a_stated_delimiter_is_obeyed():
    assert rows("sep=;\na,b,c;d") == [["a,b,c", "d"]]


def test_a_code_fence_is_no_data_and_keeps_the_row_numbers():
    assert rows(f"```csv\n{TEXT}```\n") == [[], *ROWS]


def test_a_quoted_value_may_hold_delimiters_quotes_and_line_breaks():
    assert rows('ID,Notes,A\nD1,"2nd, ""B""\nring",1')[1] == ["D1", '2nd, "B"\nring', "1"]


def test_inches_need_no_closing_quote():
    assert rows('ID,Item\nD1,18" chair\nD2,bed')[1:] == [["D1", '18" chair'], ["D2", "bed"]]


@pytest.mark.parametrize("rest", ["D2,Pau\n", 'D2,"Pau"\nD3,Eva\n', 'D2,"Pau, 3rd"\n'])
def test_an_open_quote_does_not_swallow_the_rows_below(rest):
    with pytest.raises(InputError, match="row 2: A quotation mark in this row is never closed"):
        rows('ID,Name\nD1,"Ana\n' + rest)
