"""A link rings the number that was meant, or there is no link."""

import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from atplanner.workbook.parsing.phones import numbers_in


def dialled(cell):
    return " ".join(number.dialled for number in numbers_in(cell))


@pytest.mark.parametrize(
    ("cell", "number"),
    [
        ("600111222", "600111222"),
        ("93 123 45 67", "931234567"),
        ("555 0101", "5550101"),
        ("06.12.34.56.78", "0612345678"),
        ("07700 900123", "07700900123"),
        ("(555) 010-0199", "5550100199"),
        ("1 (555) 010-0199", "15550100199"),
        ("1-555-010-0199", "15550100199"),
        ("555 - 010 - 0199", "5550100199"),
        ("+1 (555) 010-0199", "+15550100199"),
        ("(+34) 600 111 222", "+34600111222"),
        ("0034 600 111 222", "+34600111222"),
        ("+44 (0)20 7946 0123", "+442079460123"),
        ("+39 06 1234 5678", "+390612345678"),
        ("+376 812 345", "+376812345"),
        ("030/1234567", "0301234567"),
        ("020 - 1234567", "0201234567"),
        ("\u202a+34\u00a0600\u2011111\u2011222\u202c", "+34600111222"),
        ("٠٦١٢٣٤٥٦٧٨", "0612345678"),
        ("Alex 600 111 222.", "600111222"),
        ("Tel.600111222 (9-14h)", "600111222"),
        ("600 111 222 (2)", "600111222"),
        ("600 111 222 10:00-12:00", "600111222"),
        ("600 111 222 9.30-14.00", "600111222"),
        ("555-0101 x12", "5550101"),
        ("555-0101x12", "5550101"),
        ("93 123 45 67 ext. 204", "931234567"),
        ("555 0101 #12", "5550101"),
        ("flat 12, 555 0101", "5550101"),
        ("600111222/23", "600111222"),
    ],
)
def test_one_number_as_people_type_it(cell, number):
    assert dialled(cell) == number


@pytest.mark.parametrize("between", [" ", "  ", "/", " / ", " - ", ", ", ";", "\n", " or ", " o "])
@pytest.mark.parametrize(
    "pair",
    [
        ("600111222", "931234567"),
        ("600 111 222", "93 123 45 67"),
        ("555 0101", "555 0102"),
        ("555-0101", "555-010-0199"),
        ("(555) 010-0199", "(555) 010-0198"),
        ("+34 600 111 222", "+44 7700 900123"),
    ],
)
def test_two_numbers_are_never_joined(pair, between):
    assert dialled(between.join(pair)).split() == [re.sub(r"[^\d+]", "", one) for one in pair]


@pytest.mark.parametrize(
    "cell",
    [
        *("", "ask the neighbour", "112", "code 123456", "2027-01-04", "since 04/01/2027"),
        *("*21*600111222#", "**21*+34600111222#", "*#06#", "#31#600111222", "600 111 222#"),
        *("600 111 222 3", "600 111 222 12", "600 111 222 2º", "after 5 600111222", "6.00111E+08"),
        *("+34 600 111 222 12", "+34 600 111", "+44 07700 900123", "600111222931234567"),
        *("555 0101 12", "flat 12 555 0101", "door code 1234567"),
        *("ext 12 555 0102", "4111 1111 1111 1111 1", "0161 496 O123", "1" * 5000),
    ],
    ids=lambda cell: cell[:30],
)
def test_what_is_in_doubt_gets_no_link(cell):
    assert dialled(cell) == ""


@given(st.text("0123456789" * 3 + "  +()-./*#,;xp%\n٣²\uff0a", max_size=40) | st.text())
def test_a_link_holds_nothing_but_digits(cell):
    assert all(re.fullmatch(r"\+?[0-9]{7,13}", number) for number in dialled(cell).split())
