"""Days and hours across a row's cells. The week starts on Monday 4 January 2027."""

import datetime as dt

import pytest

from support.books import settings
from support.typed import row, week


def window(**cells):
    values, said = row(**cells)
    hours = (values[name] and values[name] / 60 for name in ("Earliest", "Latest"))
    return (values["Days"] and set(values["Days"]), *hours), said


@pytest.mark.parametrize(
    ("cells", "meant"),
    [
        ({"Earliest": "10-12"}, (None, 10, 12)),
        ({"Latest": "de 15 a 17"}, (None, 15, 17)),
        ({"Earliest": "before noon"}, (None, None, 12)),
        ({"Latest": "after 3pm"}, (None, 15, None)),
        ({"Earliest": "9-13", "Latest": "12:00"}, (None, 9, 12)),
        ({"Days": "Tue am"}, ({1}, None, 12)),
        ({"Days": "jueves por la tarde"}, ({3}, 15, None)),
        ({"Days": "Mon or Wed, 10am-12"}, ({0, 2}, 10, 12)),
        ({"Days": "Doesn't matter", "Earliest": "cualquier hora", "Latest": "n/a"}, (None,) * 3),
        ({"Days": "indiferent", "Earliest": "All day", "Latest": "any time is fine"}, (None,) * 3),
    ],
)
def test_days_and_hours_reach_their_own_columns_without_a_word(cells, meant):
    assert window(**cells) == (meant, [])


@pytest.mark.parametrize(
    "typed",
    [
        *["07/01/2027", "1/7/2027", "7/1", "7 Jan", "Thu 7th", "Thursday 7 January", "Jan 7"],
        *["jueves 7 de enero", "dijous, 7 de gener de 2027", "el día 7", "Thu 07/01", "7.1.27"],
        *[dt.datetime(2027, 1, 7), 46394.0],
    ],
)
def test_a_date_under_days_is_its_day_of_this_week(typed):
    assert window(Days=typed) == (({3}, None, None), [])


@pytest.mark.parametrize(
    ("typed", "days"),
    [("5 or 7 Jan", {1, 3}), ("5-7 Jan", {1, 2, 3}), ("2027-01-08, 2027-01-11", {4})],
)
def test_several_dates_give_those_of_this_week(typed, days):
    assert window(Days=typed) == ((days, None, None), [])


def test_a_stop_of_a_later_week_waits_and_one_of_an_earlier_week_is_not_dropped():
    text = "ID,Latitude,Longitude,Days\nD1,41.39,2.15,14 Jan\nD2,41.4,2.15,2026-12-31"
    given, said = week(Deliveries=text, Route_settings=settings(Week_starting="2027-01-04"))
    assert [row.id for row in given.left_out] == ["D1"]
    assert [stop.id for stop in given.week.stops] == ["D2"]
    assert "before this week" in said[0] and "after this week" in said[1]


def test_without_a_week_a_whole_date_is_doubted_and_half_a_date_refused():
    meant, [said] = window(Days="2027-01-07", first=None)
    assert meant[0] == {3} and "Set “Week starting”" in said
    assert "a whole date" in window(Days="7 Jan", first=None)[1][0]


@pytest.mark.parametrize("typed", ["Wed 7 Jan 2027", "3", "2-4", "Thu 10"])
def test_a_date_that_contradicts_itself_or_may_be_none_is_a_fault(typed):
    meant, [said] = window(Days=typed)
    assert meant == (None, None, None) and f"Days holds “{typed}”" in said


@pytest.mark.parametrize(
    "typed",
    [
        *[dt.datetime(2027, 1, 7, 10), dt.timedelta(46394, 36000), "Thu 10:00", "7/1/2027 10:00"],
        *["jueves a las 10", "2027-01-07T10:00", "10am Thursday", "Thu 10"],
    ],
)
def test_a_day_in_a_time_cell_is_kept_and_said_to_be(typed):
    meant, [said] = window(Earliest=typed)
    assert meant == ({3}, 10, None) and "on Thu only" in said


def test_a_day_in_a_time_cell_must_be_among_the_days():
    assert "none of the days under Days" in window(Days="Mon", Latest="Thu 12:00")[1][0]


@pytest.mark.parametrize(
    ("cells", "hours"),
    [
        ({"Earliest": "3"}, (15, None)),
        ({"Earliest": dt.timedelta(minutes=90)}, (13.5, None)),
        ({"Earliest": "11:00", "Latest": "1.30"}, (11, 13.5)),
        ({"Latest": "antes de las 5"}, (None, 17)),
        ({"Earliest": "2-4"}, (14, 16)),
    ],
)
def test_a_bare_small_hour_is_the_afternoons_with_a_warning(cells, hours):
    meant, said = window(**cells)
    assert meant[1:] == hours and said and all("in the afternoon" in text for text in said)


def test_the_night_stays_the_night_where_it_is_spelled_out_or_worked():
    meant, [said] = window(Earliest="3 am")
    assert meant[1] == 3 and "type 15:00" in said
    assert window(Earliest="5:00", Latest="10:00") == ((None, 5, 10), [])
    text = "ID,Latitude,Longitude,Earliest\nD1,41.39,2.15,3:00"
    given, said = week(Deliveries=text, Route_settings=settings(Start_time="0:00"))
    assert (given.week.stops[0].earliest, said) == (180, [])


def test_opening_hours_may_be_one_range():
    values, said = row("Warehouses", Opens="9-5", Days="L-V")
    assert (values["Opens"], values["Closes"], said) == (540, 1020, [])


def test_as_soon_as_possible_is_planned_and_pointed_to_the_priority():
    meant, [said] = window(Days="ASAP")
    assert meant == (None, None, None) and "priority urgent" in said
    assert window(Days="ASAP", Priority="urgent")[1] == []


def test_a_range_that_calc_made_a_date_of_is_explained():
    assert "Calc makes one of 9-12" in window(Earliest=dt.datetime(2026, 12, 9))[1][0]


@pytest.mark.parametrize(("days", "hours"), [(9.3, 9.5), (11, 11), (3, 15), (1, 13), (1430, 14.5)])
def test_a_number_in_a_cell_with_a_time_format_is_read_as_it_was_typed(days, hours):
    assert window(Earliest=dt.timedelta(days))[0][1] == hours
