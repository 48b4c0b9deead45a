"""Miles, the currency, the paper and the clock: what is typed, and what is shown."""

import pytest

from atplanner.core import formatting
from atplanner.core.i18n import LANGUAGES, speaking
from atplanner.core.options import Options
from atplanner.core.units import Units, of_locale, using
from atplanner.report.templates import title_in, unit_of
from atplanner.routes.planning import plan_routes
from atplanner.workbook.parsing.slots import read_slots
from atplanner.workbook.parsing.values import Habits, read_value
from atplanner.workbook.schema import sheets
from atplanner.workbook.tables.headers import resolve
from support.books import WEEK, book, command, folder
from support.desks.desk import said, values

AMERICAN = Units(True, "$", True, True, asks_miles=True)


@pytest.mark.parametrize(
    ("code", "expected"),
    [
        ("en-US", (True, True, True)),
        ("en_GB.UTF-8", (True, False, False)),
        ("en-CA", (False, True, True)),
        ("fr-CA", (False, True, False)),
        ("ca-ES-valencia", (False, False, False)),
        ("en", (False, False, False)),
        ("", (False, False, False)),
    ],
)
def test_a_locale_gives_miles_letter_and_twelve_hours(code, expected):
    found = of_locale(code)
    assert (found.miles, found.letter, found.twelve_hours) == expected


@pytest.fixture
def american(open_desk):
    """One client 0.01° to the north: 2 × 1.11195 × 1.3 km is 1.7964 miles."""
    desk = open_desk("first run")
    desk.locale, desk.currency = "en-US", "$"
    desk.do("first_run.ask", {}, values(Latitude="41.38, 2.15", Cost_per_km="10"))
    desk.append("Deliveries", Name="Ana", Latitude=41.39, Longitude=2.15, Earliest="2 pm")
    return desk


def test_what_is_typed_per_mile_costs_per_mile(american):
    american.do("routes.solve")
    assert american.table("Vehicles")[0]["Cost per mile"] == 10
    assert "1.8 mi  ·  $17.96" in american.text("Week")
    assert "2:00 pm ▼ Ana" in american.text("Week")
    assert {"Cost ($)", "mi", "Distance so far (mi)"} <= set(american.text("Plan").split("\n"))


def test_a_promise_in_twelve_hours_is_read_back(american):
    american.do("week.drivers")
    assert american.table("Schedule")[0]["Promised window"] == "2:00 pm–4:00 pm"
    american.do("week.replan", {})
    assert "Nothing has changed." in american.text("Changes")


def test_a_dialog_asks_in_the_unit_of_its_sheet(american):
    reply = american.do("routes.settings", {"values": {"Average speed (km/h)": "20"}})
    speed = next(e for e in reply["forms"][0]["entries"] if e["name"].startswith("Average"))
    assert (speed["label"], speed["value"]) == ("Average speed (mph)", "15.5")
    stated = {row["Setting"]: row["Value"] for row in american.table("Route settings")}
    assert stated["Average speed (mph)"] == 20


def test_other_units_change_what_is_shown_but_not_what_was_typed(american):
    chosen = {"values": {"miles": "kilometres", "twelve_hours": "14:30", "currency": "CHF"}}
    assert "at most 6" in said(american.do("units.choose", values(currency="x" * 7), chosen))
    american.do("routes.solve")
    assert "2.9 km  ·  CHF\u00a017.96" in american.text("Week")
    assert "14:00 ▼ Ana" in american.text("Week")


def test_a_workbook_keeps_its_units_on_another_computer(american):
    american.locale, american.currency = "es-ES", "€"
    american.do("routes.solve")
    assert "1.8 mi  ·  $17.96" in american.text("Week")


def test_distances_are_typed_in_the_unit_that_they_are_shown_in(american):
    american.do("routes.distances")
    assert american.rows("Distances in use")[3][:3] == ["mi", "D1", "W1"]
    assert american.rows("Distances")[0] == ["ID (mi)", "D1", "W1"]
    american.put("Distances", 1, 2, 3)
    american.put("Distances", 2, 1, "4")
    american.do("routes.solve")
    assert "7 mi  ·  $70.00" in american.text("Week")


def test_a_script_s_km_stay_km_in_any_locale(open_desk):
    desk = open_desk()
    desk.locale = "en-US"
    desk.set_up([("Ana", 1)]).do("routes.distances")
    assert (desk.rows("Distances")[0][0], desk.rows("Distances in use")[3][0]) == ("ID", "km")
    desk.do("locate.settings", {"values": {"Maximum distance (km)": "5"}})
    stated = {row["Setting"]: row["Value"] for row in desk.table("Location settings")}
    assert stated["Maximum distance (km)"] == 5


def test_a_matrix_without_a_unit_stays_in_km():
    given = book(WEEK, Deliveries="ID\nD1", Distances="ID,W1,D1\nW1,,3\nD1,4,")
    with using(AMERICAN):
        assert plan_routes(given, Options()).as_json()["km"] == 7


def test_resetting_the_fleet_empties_the_price_per_mile(american):
    american.do("routes.reset", values(fleet=True))
    assert american.table("Vehicles") == []


@pytest.mark.parametrize("language", LANGUAGES)
def test_every_title_in_miles_is_read_as_miles(language):
    with using(AMERICAN), speaking(language):
        pairs = [(s, f) for s in sheets().values() for f in s.fields if s.kind != "matrix"]
        found = [(s, f, title_in(f, unit_of(f))) for s, f in pairs if unit_of(f) != 1]
        assert len(found) == 8
        for sheet, field, title in found:
            assert resolve(sheet, title) == (field.name, pytest.approx(unit_of(field))), title


def test_every_minute_is_read_back_from_the_twelve_hour_clock():
    field = sheets()["Deliveries"]["Latest"]
    with using(AMERICAN):
        for minutes in range(1, 1441):
            assert read_value(formatting.clock(minutes), field, Habits()) == minutes
            first = max(minutes - 120, 0)
            (slot,) = read_slots(formatting.hours(first, minutes))
            assert (slot[1], slot[2]) == (first, minutes)


def test_the_json_stays_in_km_and_the_tables_name_their_unit(tmp_path):
    week, flags = folder(tmp_path / "in", WEEK), ("--locale", "en-US", "--currency", "$")
    plain = command("routes", week, "--json")[1]
    assert command("routes", week, "--json", "--out", tmp_path / "out", *flags)[1] == plain
    header, trip = (tmp_path / "out" / "trips.csv").read_text("utf-8-sig").splitlines()
    assert header.endswith("Start,End,mi,Cost ($)")
    assert (trip.split(",")[5], float(trip.split(",")[7])) == (
        "9:00 am",
        pytest.approx(3.5928, 1e-4),
    )
