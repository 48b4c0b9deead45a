"""The setting “Also on driver sheets”."""

import datetime as dt

import pytest

from atplanner.core.i18n import speaking
from atplanner.core.options import Options
from atplanner.routes.export.files import route_files
from atplanner.routes.planning import plan_routes
from atplanner.workbook.grid import padded
from support.books import WEEK, book


def planned(setting, own, **sheets):
    deliveries = [["ID", "Latitude", "Longitude", *own], ["D1", 41.39, 2.15, *own.values()]]
    chosen = [["Setting", "Value"], ["Week starting", "2027-01-04"]]
    chosen.append(["Also on driver sheets", setting])
    sheets |= {"Deliveries": deliveries, "Route settings": chosen}
    return plan_routes(book(WEEK, **sheets), Options())


def warnings(outcome):
    return [warning["message"] for warning in outcome.as_json()["warnings"]]


def test_titles_match_in_any_case_on_either_sheet_in_the_order_named():
    outcome = planned(
        "gos; CODI D'ACCES, dog, stairs, lift,, Gos",
        {"Codi d’accés": "12A", "Gos": "big", "Dog": "", "Stairs, lift": "none", "Debt": "9"},
        Pickups="ID,Latitude,Longitude,DOG\nP1,41.4,2.15,small",
    )
    assert outcome.given.own_cells == {
        "D1": [("Gos", "big"), ("Codi d’accés", "12A"), ("Stairs, lift", "none")],
        "P1": [("DOG", "small")],
    }
    assert warnings(outcome) == []


@pytest.mark.parametrize(
    ("cell", "text"),
    [
        *((4711.0, "4711"), (0.0, "0"), (2.5, "2.5"), ("0042", "0042")),
        *((padded(42.0, "0042"), "0042"), (True, "yes")),
        *((dt.datetime(2027, 1, 4), "2027-01-04"), (dt.timedelta(hours=9.5), "9:30")),
    ],
)
def test_a_cell_is_shown_as_the_user_knows_it(cell, text):
    assert planned("Key", {"Key": cell}).given.own_cells["D1"] == [("Key", text)]


def test_only_a_number_gets_the_decimal_comma():
    with speaking("es"):
        cells = planned("A, B", {"A": 2.5, "B": "2.5"}).given.own_cells["D1"]
    assert cells == [("A", "2,5"), ("B", "2.5")]


def test_a_slip_gets_a_warning_with_its_cell_and_a_guess():
    (warning,) = warnings(planned("Dor code", {"Door code": "1"}))
    assert warning.startswith("Route settings, cell B3: ") and "“Dor code”" in warning
    assert warning.endswith("Did you mean “Door code”?")


def test_the_columns_past_the_fifth_are_named():
    outcome = planned("A, B, C, D, E, F, G", dict.fromkeys("ABCDEFG", "x"))
    assert [cell.title for cell in outcome.given.own_cells["D1"]] == list("ABCDE")
    (warning,) = warnings(outcome)
    assert "room for 5" in warning and "will not see: F, G." in warning


def test_a_door_code_reaches_no_file_that_is_not_the_driver_s_own():
    files = route_files(planned("Door code", {"Door code": "open sesame"}))
    holders = [name for name in files if b"open sesame" in files[name] and ".pdf" not in name]
    assert "trips.ics" in files and holders == ["driver-Mon-V1.html"]
