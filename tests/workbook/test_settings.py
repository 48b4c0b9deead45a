import pytest

from atplanner.core.diagnostics import Diagnostics
from atplanner.workbook.formats.opening import open_book
from atplanner.workbook.grid import Percent
from atplanner.workbook.settings import read_settings
from support.books import book, folder


def read(content, name="Route settings"):
    diagnostics = Diagnostics()
    return read_settings(book(**{name: content}), name, diagnostics), diagnostics


@pytest.mark.parametrize(
    "text",
    [
        "Setting,Value\nAverage speed (km/h),20",
        "Week 3\n\nValue,Setting\n20 km/h, AVERAGE SPEED ",
        "Average speed,20",
    ],
)
def test_a_setting_is_found_however_the_sheet_is_laid_out(text):
    settings, diagnostics = read(text)
    assert (settings["Average speed (km/h)"], diagnostics.errors) == (20, [])


@pytest.mark.parametrize("cell", [99.5, "99,5 %", Percent(0.995), 0.995, "99,500"])
def test_a_service_level_is_a_percentage_however_it_is_typed(cell):
    settings, _findings = read([["Service level (%)", cell]], "Stock settings")
    assert settings["Service level (%)"] == pytest.approx(99.5)


@pytest.mark.parametrize("cell", [3.0, "3", "3.0", "3 días", "Mon-Wed"])
def test_working_days_are_a_count_or_a_list(cell):
    assert read([["Working days", cell]])[0]["Working days"] == {0, 1, 2}


@pytest.mark.parametrize(
    ("rows", "told"),
    [
        ("Rout type,mixed", "A2: Setting holds “Rout type”. Did you mean “Route type”?"),
        ("Route type,seperate", "Did you mean “separate”?"),
        ("Week starting,01/02/2027", "B2: Week starting holds “01/02/2027”. Day and month"),
        ("Start time,9:00\nStart time,10:00", "Row 2 sets that too."),
    ],
)
def test_a_setting_in_doubt_is_an_error_that_names_its_cell(rows, told):
    [error] = read(f"Setting,Value\n{rows}")[1].errors
    assert told in error.message


def test_a_row_of_the_users_own_is_only_a_warning():
    diagnostics = read("Setting,Value\nAuthor,Eva")[1]
    assert (len(diagnostics.errors), len(diagnostics.warnings)) == (0, 1)


def test_an_unquoted_decimal_comma_does_not_lose_its_decimals(tmp_path):
    diagnostics = Diagnostics()
    path = folder(tmp_path, Route_settings="Setting,Value\nDetour factor,1,4")
    read_settings(open_book(path), "Route settings", diagnostics)
    assert "Put quotation marks" in diagnostics.errors[0].message
