"""Columns and sheets under other names."""

import datetime as dt

import pytest

from atplanner.core.diagnostics import Diagnostics
from atplanner.workbook.formats.opening import open_book
from atplanner.workbook.settings import read_settings
from support.books import WEEK, book, folder, settings
from support.typed import row, study, table, week

SERVICE, LEAD = "Service time (min)", "Lead time (days)"


@pytest.mark.parametrize(
    ("title", "typed"),
    [
        *[
            ("Service time (minutes)", 30.0),
            ("Service time in mins", 30.0),
            ("Duración (min)", 30.0),
        ],
        *[
            ("service_time_min", 30.0),
            ("Tiempo de servicio (minutos)", 30.0),
            ("Service mins", 30.0),
        ],
        *[
            ("Temps de servei [h]", 0.5),
            ("Service time (sec)", 1800.0),
            ("Service_x000D_\ntime", 30.0),
        ],
        *[("Service time (hours)", "30 min"), ("Service time (h)", dt.timedelta(minutes=30))],
    ],
)
def test_a_titles_unit_is_converted_unless_the_cell_has_its_own(title, typed):
    values, said = row(**{title: typed})
    assert (values[SERVICE], said) == (pytest.approx(30), [])


@pytest.mark.parametrize(
    ("title", "days"),
    [("Lead time (wks)", 14), ("Plazo de reposición (meses)", 60), ("Termini en setmanes", 14)],
)
def test_a_required_column_may_have_another_unit(title, days):
    values, said = table(f"Family,Current stock,{title},Time between reviews\nBED,1,2,7", "Stock")
    assert (values[LEAD], said) == ([days], [])


def test_our_own_column_wins_over_one_in_another_unit():
    values, _said = table(f"ID,{SERVICE},Service time (h)\nD1,20,1\nD2,,1\nD3,,")
    assert values[SERVICE] == [20, 60, 15]


def test_an_unknown_unit_is_not_to_be_renamed_away():
    _values, [said] = table(
        "Family,Current stock,Lead time (moons),Time between reviews\nB,1,2,7", "Stock"
    )
    assert "convert it to “Lead time (days)”" in said


def test_miles_are_converted_in_settings_and_prices():
    source = book(Route_settings="Setting,Value\nAverage speed (mph),10\nSearch time (min),2")
    read = read_settings(source, "Route settings", Diagnostics())
    assert (read["Average speed (km/h)"], read["Search time (s)"]) == (16.09344, 120)
    values, _said = row("Vehicles", Capacity=1.0, **{"Cost per mile": 1.609344})
    assert values["Cost per km"] == pytest.approx(1)


@pytest.mark.parametrize(
    ("title", "typed"),
    [
        *[
            (t, "41.500, 2.250")
            for t in ("Lat, Lng", "GPS", "Ubicación", "Coords", "Latitud/Longitud")
        ],
        *[("Lon/Lat", "2.250, 41.500"), ("Map", "https://maps.google.com/?q=41.500,2.250")],
        ("Address", "https://maps.google.com/?q=41.5,2.25"),
    ],
)
def test_coordinates_in_one_column_are_known_by_what_they_are(title, typed):
    values, said = row(**{title: typed})
    assert (values["Latitude"], values["Longitude"], said) == (41.5, 2.25, [])


@pytest.mark.parametrize(
    ("text", "address"),
    [
        ("Address,City\n5 Mill Lane,Leeds", "5 Mill Lane, Leeds"),
        ("Calle,Nº,CP,Población\nMayor,5,08221,Terrassa", "Mayor 5, 08221 Terrassa"),
        ("Municipi,Adreça\nReus,Carrer de Reus 5", "Carrer de Reus 5, Reus"),
        ("House no,Street,Postcode\n5,Mill Lane,LS1 4AB", "5 Mill Lane, LS1 4AB"),
        ("Address 1,Address 2,Town\n5 Mill Lane,Horsforth,Leeds", "5 Mill Lane, Horsforth, Leeds"),
        ('Address,Town\n"5 Mill Lane, Leeds",Leeds', "5 Mill Lane, Leeds"),
        ("No.,Address\n1,5 Mill Lane", "5 Mill Lane"),
        ("Dirección,Población\nMayor 5,12000", "Mayor 5"),
    ],
)
def test_an_address_is_joined_from_its_columns(text, address):
    values, said = table(text)
    assert (values["Address"], said) == ([address], [])


@pytest.mark.parametrize(
    ("title", "typed", "meant"),
    [
        *[
            ("Día de entrega", "jueves", "Days"),
            ("Quan", "dl, dc", "Days"),
            ("At home", "Tue", "Days"),
        ],
        *[("Collection date", "07/01/2027", "Days"), ("Preferred time", "2-4pm", "Earliest")],
        *[
            ("Deliver by", "12:00", "Latest"),
            ("Urgent?", "yes", "Priority"),
            ("Need", "High", "Priority"),
        ],
        *[("Unidades", "3", "Quantity"), ("Duration", "45", SERVICE), ("Van", "V2", "Vehicle")],
        *[("Home address", "5 Mill Lane", "Address"), ("Y", "41.52", "Latitude")],
    ],
)
def test_a_column_that_looks_meant_is_named_and_not_read(title, typed, meant):
    values, [said] = row(**{title: typed})
    assert f"“{title}” was not read" in said and f"to “{meant}”" in said
    assert values == row(Name="")[0]


@pytest.mark.parametrize(
    ("title", "typed"),
    [
        *[("Date of birth", "07/01/1940"), ("Door code", "1230"), ("Floor", "3"), ("Lift", "yes")],
        *[
            ("Referred by", "Dr Sun"),
            ("Email address", "a@b.example"),
            ("Called at", "x"),
            ("Age", "88"),
        ],
        *[
            ("Referral date", "2026-12-01"),
            ("Deposit", "20"),
            ("Sex", "M"),
            ("Number of steps", "12"),
            ("Time of call", "10:30"),
            ("Invoice", "2026/114"),
        ],
    ],
)
def test_the_users_own_columns_raise_nothing(title, typed):
    assert row(**{title: typed})[1] == []


@pytest.mark.parametrize("title", ["Offers repairs", "Ofrece - repairs", "Repairs offered?"])
def test_a_service_needs_no_colon(title):
    sites = f"ID,Latitude,Longitude,{title}\nS1,41.4,2.15,no\nS2,41.5,2.15,yes"
    areas = "ID,Latitude,Longitude,Demand for loans,Demanda (repairs)\nA1,41.4,2.15,1,2"
    given, said = study(Sites=sites, Demand=areas)
    assert (given.services, said) == (["loans", "repairs"], [])
    assert given.study.offers.tolist() == [[True, False], [True, True]]


def test_a_column_called_after_a_service_is_named():
    sites = "ID,Latitude,Longitude,Repairs?\nS1,41.4,2.15,no"
    areas = "ID,Latitude,Longitude,Demand: repairs,Demand loans\nA1,41.4,2.15,1,2"
    first, second = study(Sites=sites, Demand=areas)[1]
    assert "rename it to “Demand: loans”" in first and "rename it to “Offers: repairs”" in second


PICKUP = "ID,Latitude,Longitude\nP1,41.41,2.15"


@pytest.mark.parametrize("name", ["Week 3 - Pickups", "Pick-ups (2)", "Rutas.xlsx - Recogidas"])
def test_a_download_is_read_under_its_file_name(tmp_path, name):
    given, said = week(open_book(folder(tmp_path, WEEK | {name: PICKUP})))
    assert ([stop.id for stop in given.week.stops], said) == (["D1", "D2", "P1"], [])


@pytest.mark.parametrize("name", ["Pickups January", "Copy of Pickups", "recollides 2027-01-04"])
def test_a_sheet_whose_name_speaks_of_a_missing_one_is_named(tmp_path, name):
    given, [said] = week(open_book(folder(tmp_path, WEEK | {name: PICKUP})))
    assert len(given.week.stops) == 2 and f"“{name}” was not read" in said and "“Pickups”" in said


def test_a_second_download_is_named_but_an_old_week_is_not(tmp_path):
    sheets = WEEK | {"Deliveries (1)": PICKUP, "Deliveries of May": PICKUP}
    [said] = week(open_book(folder(tmp_path, sheets)))[1]
    assert "“Deliveries (1)” was not read" in said


def test_a_misnamed_matrix_or_settings_sheet_is_named(tmp_path):
    sheets = WEEK | {"Distances 2027": "ID,W1\nD1,3", "Route settings v2": settings(Working_days=2)}
    said = " ".join(week(open_book(folder(tmp_path, sheets)))[1])
    assert "“Distances 2027” was not read" in said and "“Route settings v2” was not read" in said


@pytest.mark.parametrize("title", ["Costs (fixed)", "Km cost", "Cpcty"])
def test_an_inflected_or_shortened_title_is_named(title):
    said = table(f"ID,{title}" + ",Capacity" * (title != "Cpcty") + "\nV1,5,5", "Vehicles")[1]
    assert f"“{title}” was not read" in said[0]


def test_each_axis_may_have_a_longer_title_and_a_doubtful_one_is_named_with_the_fault():
    values, said = table("ID,Y (latitud),X (longitud)\nD1,41.5,2.25")
    assert (values["Latitude"], values["Longitude"], said) == ([41.5], [2.25], [])
    assert "“Y” was not read" in week(Deliveries="ID,Y,X\nD1,41.5,2.25")[1][0]
