"""Workbooks as other programs write them, and what their cells show."""

import datetime as dt
import re
import zipfile

import pytest
from openpyxl.styles import Font

from atplanner.core.diagnostics import InputError
from atplanner.workbook.formats import ods_file, xml_stream
from atplanner.workbook.formats.opening import open_book
from atplanner.workbook.formats.xml_stream import UNCALCULATED
from support.files import cell, cells_of, ods, rewrite, row, vans, xlsx

MAIN = b"http://schemas.openxmlformats.org/spreadsheetml/2006/main"
LINKS = b"http://schemas.openxmlformats.org/officeDocument/2006/relationships"


def formatted(folder, value, code):
    def change(sheet):
        sheet["A1"].number_format = code

    return cells_of(xlsx(folder, [value], change=change))[0][0]


def test_the_strict_format_is_read_with_its_written_out_dates(tmp_path):
    path = xlsx(tmp_path, ["V1", 77, 78])
    rewrite(path, MAIN, b"http://purl.oclc.org/ooxml/spreadsheetml/main")
    rewrite(path, LINKS, b"http://purl.oclc.org/ooxml/officeDocument/relationships")
    rewrite(path, b't="n"><v>77<', b't="d"><v>2027-01-07<')
    rewrite(path, b't="n"><v>78<', b't="d"><v>14:29:59.9999<')
    assert cells_of(path) == [["V1", dt.datetime(2027, 1, 7), dt.timedelta(hours=14.5)]]


def test_elements_may_have_a_prefix_and_cells_no_address(tmp_path):
    def change(sheet):
        sheet.row_dimensions[3].hidden = True

    path = xlsx(tmp_path, ["Capacity", "Fixed cost"], [10, 1], [6, "=2*5"], change=change)
    with zipfile.ZipFile(path) as archive:
        xml = archive.read("xl/worksheets/sheet1.xml")
    prefixed = re.sub(rb"<(/?)(?=\w)", rb"<\1x:", xml).replace(b"xmlns=", b"xmlns:x=")
    values, said = vans(rewrite(path, xml, re.sub(rb' r="\w+"', b"", prefixed)))
    assert values["Capacity"] == [10, 6]
    assert "formula without a result" in said[0] and "Hidden" in said[1]


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (b"<fill><patternFill /></fill>", b"<fill/>"),
        (b'<color theme="1" />', b'<color rgb="red" />'),
        (b'<family val="2" />', b'<family val="99" />'),
        (b'fontId="0"', b'fontId="7"'),
    ],
)
def test_odd_styles_do_no_harm(tmp_path, old, new):
    assert cells_of(rewrite(xlsx(tmp_path, ["V1", 10]), old, new)) == [["V1", 10]]


@pytest.mark.parametrize("code", ["h:mm", "[h]:mm", "hh:mm:ss", "h:mm AM/PM"])
def test_midnight_at_the_end_of_a_day_is_24_hours(tmp_path, code):
    assert formatted(tmp_path, 1, code) == dt.timedelta(1)


@pytest.mark.parametrize("code", ['0 "days"', "[Red]0.0", "0.00E+00", r"0\ \h", "#,##0 [$€-C0A]"])
def test_letters_in_a_number_format_make_no_date(tmp_path, code):
    assert formatted(tmp_path, 12, code) == 12


@pytest.mark.parametrize(
    "xml", [b"<f>2*5</f>", b"<f>2*5</f><v/>", b'<f t="shared" si="0"/>', b"<f>2*5</f><v>0</v>"]
)
@pytest.mark.parametrize("kind", [b"n", b"str"])
def test_a_formula_that_was_saved_without_its_value_is_no_blank(tmp_path, xml, kind):
    path = rewrite(xlsx(tmp_path, [77]), b't="n"><v>77</v>', b't="%s">%s' % (kind, xml))
    gives_empty_text = kind == b"str" and xml.endswith(b"<v/>")
    assert cells_of(path) == ([] if gives_empty_text else [[UNCALCULATED]])


def test_an_ods_formula_without_its_value_is_no_blank(tmp_path):
    formula = '<table:table-cell table:formula="of:=A1"'
    cells = f"{formula}/>", f"{formula}><text:p/></table:table-cell>", 1
    assert cells_of(ods(tmp_path, row(*cells))) == [[UNCALCULATED, None, 1]]


@pytest.mark.parametrize(
    ("code", "text"),
    [
        *[("0000000000", "0612345678"), ("0#########", "0612345678"), ('"0"0', "0612345678")],
        *[(r"00\ 00\ 00\ 00\ 00", "06 12 34 56 78"), ('"+33 "0', "+33 612345678")],
    ],
)
def test_a_number_keeps_the_zeros_that_its_format_shows(tmp_path, code, text):
    assert formatted(tmp_path, 612345678, code).text == text


def test_an_ods_number_keeps_its_zeros(tmp_path):
    phone = cell(612345678).replace(">612", ">0612")
    assert cells_of(ods(tmp_path, row(phone)))[0][0].text == "0612345678"


def test_crossed_out_cells_are_noticed(tmp_path):
    def strike(sheet):
        sheet["A3"].font = Font(strike=True)

    style = '<style:style style:name="x"><a style:text-line-through-style="solid"/></style:style>'
    part = '<table:table-cell><text:p><text:span text:style-name="x">6</text:span></text:p>'
    for make in (
        lambda: xlsx(tmp_path, ["Capacity"], [10], [6], change=strike),
        lambda: ods(
            tmp_path, row("Capacity"), row(10), row(cell(6, 'table:style-name="x"')), before=style
        ),
        lambda: ods(
            tmp_path, row("Capacity"), row(10), row(f"{part}</table:table-cell>"), before=style
        ),
    ):
        [said] = vans(make())[1]
        assert "cell A3" in said and "crossed out" in said


def test_a_sheet_that_is_not_needed_is_not_parsed(tmp_path):
    broken = '<table:table table:name="Movements"><unclosed></table:table>'
    book = open_book(ods(tmp_path, row("Capacity"), row(10), before=broken))
    assert book.grid("Vehicles").rows == [["Capacity"], [10]]
    with pytest.raises(InputError, match="is damaged"):
        book.grid("Movements")


@pytest.mark.parametrize("size", [61, 97, 256])
def test_ods_sheets_are_found_wherever_the_pieces_are_cut(tmp_path, monkeypatch, size):
    monkeypatch.setattr(xml_stream, "PIECE_BYTES", size)
    monkeypatch.setattr(ods_file, "KEPT_BYTES", 300)
    others = [f'<table:table table:name="É&amp;{n}">{row(n) * n}</table:table>' for n in range(9)]
    book = open_book(ods(tmp_path, row(10), after="".join(others)))
    assert [book.grid(f"É&{n}").rows for n in range(9)] == [[[n]] * n for n in range(9)]
