import pytest

from atplanner.core.diagnostics import Diagnostics
from atplanner.geo.places import check_coordinates
from atplanner.workbook.tables.reader import read_table
from support.books import book
from support.typed import week

TOWN = ["41.38,2.15", "41.39,2.16", "41.40,2.17"]


def check(*points):
    diagnostics, text = Diagnostics(), "\n".join(["Latitude,Longitude", *points])
    table = read_table(book(Deliveries=text), "Deliveries", diagnostics)
    check_coordinates(table.rows, diagnostics)
    return {p.row: p.text for p in table.all_faults()}, {
        p.row: p.text for p in diagnostics.warnings
    }


@pytest.mark.parametrize(
    ("point", "told"),
    [("2.15,41.38", "look swapped"), ("0,0", "in the ocean"), ("41.38,", "needs both")],
)
def test_swapped_zero_and_half_coordinates_are_rejected_as_such(point, told):
    faults, warnings = check(point, *TOWN)
    assert (list(faults), warnings) == ([2], {})
    assert told in faults[2]


@pytest.mark.parametrize("count", [1, 2])
def test_a_swap_is_noticed_when_half_of_the_places_have_it(count):
    faults, _warnings = check(*["2.15,41.38"] * count, *TOWN[:count])
    assert list(faults) == [2, 3][:count]


def test_a_far_point_is_kept_with_a_warning():
    # Two degrees of latitude, at 111.2 km each.
    assert check("43.39,2.16", *TOWN, TOWN[1]) == (
        {},
        {2: "This place is 222 km from the others. Check its coordinates."},
    )


def test_alexandria_is_not_rejected_as_cairo_swapped():
    faults, warnings = check("31.20,29.92", "30.04,31.24", "30.05,31.23", "30.06,31.25")
    assert (faults, list(warnings)) == ({}, [2])


def test_places_all_over_a_country_are_not_far_from_each_other():
    assert check("41.38,2.15", "40.42,-3.70", "37.39,-5.99", "43.26,-2.93") == ({}, {})


def test_when_whole_sheets_disagree_both_are_named():
    given, [said] = week(Deliveries="Latitude,Longitude\n2.15,41.39\n2.16,41.40\n2.17,41.41")
    assert given is None and "either on Warehouses or on Deliveries" in said


LONDON = ["51.50,-0.12", "51.51,-0.10", "51.49,-0.14", "51.52,-0.13"]


def test_a_minus_that_is_lost_near_greenwich_is_noticed():
    faults, warnings = check("51.50,0.11", *LONDON)
    assert (faults, list(warnings)) == ({}, [2]) and "has a minus" in warnings[2]


def test_a_town_that_lies_across_the_meridian_raises_nothing():
    assert check("51.48,0.02", "51.50,-0.03", *LONDON) == ({}, {})


def test_coordinates_that_were_found_for_the_street_alone_outlast_a_column_of_towns():
    text = "Address,Town,Latitude,Longitude,Found for\nMajor 5,Reus,41.39,2.15,Major 5"
    given, said = week(Deliveries=text)
    assert (len(given.week.stops), said) == (1, [])
