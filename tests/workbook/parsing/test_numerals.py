import pytest
from hypothesis import given
from hypothesis import strategies as st

from atplanner.workbook.parsing.coordinates import read_angle, read_pair
from atplanner.workbook.parsing.numerals import (
    UNITS,
    Unreadable,
    read_number,
)

SCRAPS = st.text("0123456789 .,'-+eE€%°\"NSWOmin:;/", max_size=14) | st.text(max_size=8)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        *[("12", 12), ("12.5", 12.5), ("12,5", 12.5), (",5", 0.5), ("0,125", 0.125), ("+3", 3)],
        *[("1,234.5", 1234.5), ("1.234,5", 1234.5), ("1 234,5", 1234.5), ("1'234.5", 1234.5)],
        *[("1\u00a0234", 1234), ("1.234.567", 1234567), ("1,234,567", 1234567)],
        *[("1.5E+03", 1500), ("1,5e3", 1500), ("\u22124", -4), ("1234,567", 1234.567)],
    ],
)
def test_a_number_is_read_with_either_decimal_mark_and_any_grouping(text, value):
    assert read_number(text) == value


@pytest.mark.parametrize(
    ("text", "kind", "value"),
    [
        *[("20 min", "minutes", 20), ("1,5 h", "minutes", 90), ("20'", "minutes", 20)],
        *[("60 €", "money", 60), ("€60", "money", 60), ("0,50 €/km", "money", 0.5)],
        *[("99,9 %", "percent", 99.9), ("50%", "share", 0.5), ("2 semanas", "days", 14)],
        *[("500 m", "km", 0.5), ("25 km/h", "speed", 25), ("3 uds.", "items", 3)],
    ],
)
def test_a_unit_is_converted_to_that_of_the_column(text, kind, value):
    assert read_number(text, units=[kind]) == value


@pytest.mark.parametrize(
    "text", ["1.2.3", "1 2", "3-4", "about 5", "nan", "inf", "1/2", "½", "10²", "5 kg", "5 €", "."]
)
def test_what_is_not_one_number_in_a_fitting_unit_is_refused(text):
    with pytest.raises(Unreadable):
        read_number(text, units=["minutes"])


def test_three_digits_after_a_mark_are_refused_unless_the_sheet_settles_them():
    with pytest.raises(Unreadable, match="could be 1234 or 1,2340"):
        read_number("1,234")
    assert (read_number("1,234", "."), read_number("1,234", ",")) == (1234, 1.234)


@pytest.mark.parametrize(
    ("text", "axis", "degrees"),
    [
        *[("41.5", "latitude", 41.5), ("41,5", "latitude", 41.5), ("4.15E+01", "latitude", 41.5)],
        *[("41°30'36\"N", "latitude", 41.51), ("41º 30\u2032 36\u2033 S", "latitude", -41.51)],
        *[("N 41 30.6", "latitude", 41.51), ("41.5°", "latitude", 41.5)],
        *[("3°45' W", "longitude", -3.75), ("3°45' O", "longitude", -3.75)],
        ("-0°30'", "longitude", -0.5),
    ],
)
def test_an_angle_is_read_as_decimals_or_as_degrees_minutes_and_seconds(text, axis, degrees):
    assert read_angle(text, axis) == pytest.approx(degrees)


@pytest.mark.parametrize("text", ["41°70'", "2°10'E", "-41°N", "41.387.400", "41.0 2.15"])
def test_an_angle_that_contradicts_itself_is_no_latitude(text):
    with pytest.raises(Unreadable, match="Type a latitude"):
        read_angle(text, "latitude")


@pytest.mark.parametrize(
    "text",
    [
        *["41.0, 2.25", "41.0,2.25", "41.0 2.25", "(41.0, 2.25)", "41,0; 2,25", "41,0, 2,25"],
        *["41°0'0\"N 2°15'0\"E", "41.0° N, 2.25° E"],
    ],
)
def test_both_coordinates_may_be_pasted_into_one_cell(text):
    assert read_pair(text) == (41, 2.25)


@pytest.mark.parametrize("text", ["41,38", "41 23 14.5", "41°23'"])
def test_one_latitude_is_not_taken_for_a_pair(text):
    assert read_pair(text) is None


@given(st.integers(0, 10**11), st.sampled_from([".,", ",.", " ,", "'."]))
def test_a_price_survives_any_countrys_spelling(cents, marks):
    text = f"{cents / 100:,.2f} €".translate(str.maketrans(",.", marks))
    assert read_number(text, units=["money"]) == cents / 100


@given(st.integers(0, 89), st.integers(0, 59), st.integers(0, 59), st.sampled_from("NS"))
def test_degrees_minutes_and_seconds_survive_being_written(degrees, minutes, seconds, side):
    angle = (degrees + minutes / 60 + seconds / 3600) * (1 if side == "N" else -1)
    assert read_angle(f"{degrees}°{minutes}'{seconds}\"{side}", "latitude") == pytest.approx(angle)


@given(st.integers(-9000, 9000), st.integers(-18000, 18000), st.sampled_from([",", ", ", " ", ";"]))
def test_a_pasted_pair_survives_being_written(north, east, between):
    assert read_pair(f"{north / 100}{between}{east / 100}") == (north / 100, east / 100)


@given(SCRAPS, st.sampled_from(["", ".", ","]))
def test_any_text_gives_a_number_or_advice(text, mark):
    read_pair(text)
    for read in (lambda: read_number(text, mark, UNITS), lambda: read_angle(text, "longitude")):
        try:
            assert isinstance(read(), float)
        except Unreadable as advice:
            assert "Type" in str(advice)
