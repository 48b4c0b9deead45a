"""W1, D1 and D2 lie on one meridian: 1.11, 2.22 and 1.11 km apart."""

import pytest

from support.books import settings
from support.typed import study, week


def matrix(near, far):
    return f"ID,W1,D1,D2\nW1,0,{near},{far}\nD1,{near},0,{near}\nD2,{far},{near},0"


@pytest.mark.parametrize(
    ("sheet", "typed", "told"),
    [
        ("Distances", matrix(1445, 2890), "about 1300 times the straight line"),
        ("Distances", matrix(0.8, 1.6), "If they are miles"),
        ("Travel times", matrix(240, 480), "about 0.4 km/h"),
        ("Travel times", matrix(0.06, 0.12), "seconds or hours"),
        ("Distances", "ID,W1,D1,D2\nW1,0,2,3\nD1,,0,2\nD2,,,0", "Only half is filled in"),
        ("Distances", "ID,W1,D1,D2\nW1,0,2,3\nD1,0,0,2\nD2,0,0,0", "Its zeros count"),
        ("Travel times", "ID,W1,D1\nD1,5\nD2,9,5", "Only half is filled in"),
    ],
)
def test_a_matrix_that_cannot_be_meant_is_used_and_doubted(sheet, typed, told):
    given, [said] = week(**{sheet: typed})
    assert given and said.startswith(sheet) and told in said


@pytest.mark.parametrize("typed", [matrix(1.2, 9), "ID,D1\nW1,30", "ID,D1,D2\nW1,2,3"])
def test_detours_and_single_legs_raise_nothing(typed):
    assert week(Distances=typed, Travel_times=matrix(4, 9))[1] == []


def test_one_way_trips_need_no_way_back():
    typed = "ID,W1,D1,P1\nW1,,2\nD1\nP1,3,2"
    stops = {"Deliveries": "ID\nD1", "Pickups": "ID\nP1"}
    assert week(Distances=typed, Route_settings=settings(Route_type="separate"), **stops)[1] == []


def test_site_distances_in_metres_are_doubted():
    assert "If they are metres" in study(Site_distances="ID,A1,A2\nS1,1400,4100")[1][0]
