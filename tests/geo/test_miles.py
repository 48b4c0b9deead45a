import pytest

from atplanner.core import units
from atplanner.core.diagnostics import Diagnostics
from atplanner.geo.drawing import scale_km
from atplanner.geo.places import check_coordinates, short_distance
from atplanner.workbook.tables.reader import read_table
from support.books import book


@pytest.mark.parametrize(
    ("locale", "most_km", "km", "label"),
    [
        ("ca-ES", 7, 5, "5 km"),
        ("ca-ES", 0.4, 0.2, "200 m"),
        ("en-US", 7, 3.218688, "2 mi"),
        ("en-US", 0.4, 0.3218688, "0.2 mi"),
        ("en-US", 0.01, 0.00804672, "0.005 mi"),
    ],
)
def test_the_scale_bar_is_round_in_the_user_s_unit(locale, most_km, km, label):
    with units.using(units.of_locale(locale)):
        assert (scale_km(most_km), short_distance(km)) == (pytest.approx(km), label)


def test_a_far_place_is_told_in_miles():
    # Two degrees of latitude, at 69.1 miles each.
    text, diagnostics = "Latitude,Longitude\n43.39,2.16" + "\n41.39,2.16" * 3, Diagnostics()
    table = read_table(book(Deliveries=text), "Deliveries", diagnostics)
    with units.using(units.of_locale("en-US")):
        check_coordinates(table.rows, diagnostics)
    assert [warning.text for warning in diagnostics.warnings] == [
        "This place is 138 mi from the others. Check its coordinates."
    ]
