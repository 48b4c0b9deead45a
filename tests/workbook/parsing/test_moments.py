import contextlib
import datetime as dt

import pytest
from hypothesis import given
from hypothesis import strategies as st

from atplanner.workbook.parsing.clocks import read_clock, read_duration
from atplanner.workbook.parsing.dates import AmbiguousDate, day_comes_first, read_date
from atplanner.workbook.parsing.days import read_days
from atplanner.workbook.parsing.numerals import Unreadable

WEEKS = [
    "Monday Tuesday Wednesday Thursday Friday Saturday Sunday",
    "lunes martes miércoles jueves viernes sábado domingo",
    "dilluns dimarts dimecres dijous divendres dissabte diumenge",
    "Mon Tue Wed Thu Fri Sat Sun",
    "lun. mar. mié. jue. vie. sáb. dom.",
    "dl. dt. dc. dj. dv. ds. dg.",
]
WORDS = ["1", "12", "31", "2027", "0", ":", ".", "/", "-", " ", "h", "pm", "mar", "dl", "de", "m"]
SCRAPS = st.lists(st.sampled_from(WORDS), max_size=7).map("".join) | st.text(max_size=10)


@pytest.mark.parametrize(
    "typed",
    ["9:30", "09:30:00", "9.30", "9,30", "9h30", "9 h 30 min", "9:30 AM", "9:30 a. m.", "0930"],
)
def test_half_past_nine_is_read_in_each_spelling(typed):
    assert read_clock(typed) == 570


@pytest.mark.parametrize(
    ("typed", "minutes"),
    [
        *[("9", 540), ("9h", 540), ("9 horas", 540), ("2 pm", 840), ("24:00", 1440)],
        *[("12:15 AM", 15), ("12:15 PM", 735), (9.3, 570), (0.375, 540), ("0,375", 540)],
    ],
)
def test_hours_halves_of_the_day_and_fractions_of_a_day_are_times(typed, minutes):
    assert read_clock(typed) == minutes


@pytest.mark.parametrize("typed", ["25:00", "9:60", "13 pm", "9-12", "morning", "20 min", -1.0])
def test_what_is_no_time_of_day_is_refused(typed):
    with pytest.raises(Unreadable, match="Type a time"):
        read_clock(typed)


def test_nine_point_five_could_be_half_past_or_ten_to():
    with pytest.raises(Unreadable, match="two different times"):
        read_clock(9.5)


def test_a_duration_may_be_typed_in_hours_and_minutes():
    assert [read_duration(t) for t in ("1:30", "1 h 30 min", "0:20:00", "90")] == [90, 90, 20, None]


@pytest.mark.parametrize(
    ("typed", "days"),
    [
        *[("Mon-Fri", "01234"), ("monday to FRIDAY", "01234"), ("de lunes a viernes", "01234")],
        *[("de dilluns a divendres", "01234"), ("dl.\u2013dv.", "01234"), ("L-V", "01234")],
        *[("M-F", "01234"), ("M W F", "024"), ("L M X", "012"), ("Mon-Wed-Fri", "024")],
        *[("Tues & Thurs", "13"), ("martes y jueves", "13"), ("dimarts i dijous", "13")],
        *[("Sat-Mon", "560"), ("Mon-Wed, Fri", "0124"), ("Mondays", "0"), ("los sábados", "5")],
        *[("todos los días", "0123456"), ("feiners", "01234"), ("cap de setmana", "56")],
    ],
)
def test_days_are_read_as_lists_and_ranges_in_three_languages(typed, days):
    assert read_days(typed) == set(map(int, days))


@pytest.mark.parametrize("typed", ["M", "M T W", "dim", "not", "Mon-", "3", "Mon am"])
def test_days_that_are_in_doubt_are_refused(typed):
    with pytest.raises(Unreadable, match="Type days"):
        read_days(typed)


@pytest.mark.parametrize(
    "typed",
    [
        *["2027-01-31", "2027/1/31", "31/01/2027", "31.1.27", "1/31/2027", "31-Jan-27", "20270131"],
        *["Sunday, January 31st, 2027", "31 de enero de 2027", "31 de gener del 2027"],
        *["2027-01-31T09:30:00Z", "31/01/2027 9:30", "46418", 46418.4],
    ],
)
def test_a_date_is_read_in_its_usual_spellings(typed):
    assert read_date(typed) == dt.date(2027, 1, 31)


@pytest.mark.parametrize("typed", ["30/02/2027", "31/01", "January 2027", "31/01/0227", 12.0])
def test_an_impossible_or_partial_date_is_refused(typed):
    with pytest.raises(Unreadable, match="Type a date"):
        read_date(typed)


def test_the_order_of_day_and_month_comes_from_the_column_and_is_never_guessed():
    assert day_comes_first(["01/02/2027", "13/02/2027"]) is True
    assert day_comes_first(["01/02/2027", "02/13/2027"]) is False
    assert day_comes_first(["13/02/2027", "02/13/2027"]) is None
    assert [read_date("01/02/2027", order).month for order in (True, False)] == [2, 1]
    with pytest.raises(AmbiguousDate):
        read_date("01/02/2027")


@given(st.times(), st.sampled_from(["%H:%M", "%H.%M", "%Hh%M", "%I:%M %p", "%H%M"]))
def test_a_time_survives_being_written(time, form):
    assert read_clock(time.strftime(form)) == 60 * time.hour + time.minute


@given(st.sets(st.integers(0, 6), min_size=1), st.sampled_from(WEEKS), st.sampled_from(" ,;/"))
def test_days_survive_being_written(days, week, between):
    assert read_days(between.join(week.split()[day] for day in days)) == days


@given(
    st.dates(dt.date(1970, 1, 1), dt.date(2069, 12, 31)),
    st.sampled_from(["%Y-%m-%d", "%d/%m/%Y", "%d.%m.%y", "%m/%d/%Y", "%d %b %Y", "%a %B %d, %Y"]),
)
def test_a_date_survives_being_written(date, form):
    assert read_date(date.strftime(form), form.startswith("%d")) == date


@given(SCRAPS | st.floats())
def test_anything_gives_a_value_in_range_or_advice(typed):
    with contextlib.suppress(Unreadable):
        assert 0 <= read_clock(typed) <= 1440
    with contextlib.suppress(Unreadable):
        assert 1950 <= read_date(typed).year <= 2150
    with contextlib.suppress(Unreadable):
        assert set() < read_days(str(typed)) <= set(range(7))
