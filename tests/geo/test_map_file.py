"""The real osmium and Valhalla, on the map of support/town.py. A block is 0.168 × 0.222 km."""

import os
import shutil
import socket

import pytest

from atplanner.core.diagnostics import MapError
from atplanner.core.options import Options
from atplanner.locate.planning import locate_sites
from atplanner.routes.export.driver_day import navigation_link
from atplanner.routes.export.files import route_files
from atplanner.routes.planning import plan_routes
from atplanner.routes.results.lists import call_list
from support.books import book, settings

pytest.importorskip("valhalla", reason="map files need Python 3.12")

from atplanner.geo.mapfile import prepared, preparing
from support.town import ISLAND, house, write_town


@pytest.fixture(scope="module")
def town(tmp_path_factory):
    return write_town(tmp_path_factory.mktemp("map") / "town.osm.pbf")


@pytest.fixture(autouse=True)
def _no_network(monkeypatch):
    monkeypatch.setattr(socket.socket, "connect", lambda *_: pytest.fail("a connection was tried"))


def on_map(path):
    return settings(Addresses_from="map file", Distances_from="map file", Map_file=path)


def plan(path, *stops, header="Address"):
    """The first delivery is always sound, so that a bad second one does not end the week."""
    rows = [
        header.split(","),
        ["Carrer de Sant Pau 2"],
        *([s] if isinstance(s, str) else list(s) for s in stops),
    ]
    sheets = {"Warehouses": "ID,Latitude,Longitude\nW1,41.002,2.002", "Vehicles": "Capacity\n10"}
    return plan_routes(book(sheets, Deliveries=rows, Route_settings=on_map(path)), Options())


@pytest.mark.parametrize(
    ("address", "row", "column"),
    [
        ("c/ sant pau, 3", 0, 3),
        ("C. St. Pau nº 3, 3r 2a, 08001 VILANOVA", 0, 3),
        ("Calle San Pau 9, bajos", 0, 7),
        ("Av. Paral.lel 4, 2º 1ª", 2, 4),
        ("avda paralel 4 atico", None, None),
        ("Pg. de Gracia, 1", 3, 1),
        ("Carrer Gràcia 1", 6, 1),
        ("2 High St, Apt 11, Vilanova", 4, 2),
        ("Flat 3, 2 High Street", 4, 2),
        ("Buehelstr.4", 5, 4),
        ("Major 2, Vilanova", 1, 2),
    ],
)
def test_an_address_as_people_type_it(town, address, row, column):
    result = plan(town, address).as_json()
    found, is_slip = result["located"][1], row is None
    assert (found["latitude"], found["longitude"]) == pytest.approx(
        house(2, 4) if is_slip else house(row, column), abs=1e-4
    )
    assert (found["precision"], len(result["warnings"])) == ("house", is_slip)


def test_a_doubt_reaches_the_driver_and_the_call_list(town):
    outcome = plan(town, "High Street 77")
    sure, doubted = outcome.given.places[:2]
    assert navigation_link(doubted).endswith("destination=High%20Street%2077")
    assert "destination=41.0001" in navigation_link(sure)
    calls, files = call_list(outcome), route_files(outcome)
    assert {row[0]: row[-1] for row in calls.rows} == {"D1": None, "D2": "High Street 77"}
    assert b"D2 (?)" in files["routes.gpx"]


def test_a_position_that_the_user_gave_serves_that_address_again(town):
    stops = ["High Street 77", 41.0081, 2.0123], ["high street, 77"]
    result = plan(town, *stops, header="Address,Latitude,Longitude").as_json()
    assert (result["located"][1]["longitude"], result["warnings"]) == (2.0123, [])


def test_a_street_named_after_a_town_does_not_widen_the_area():
    towns = [list(preparing._towns_in(a)) for a in ("Carrer de Girona 5, Vic", "5 Leeds Road")]
    assert ["vic" in towns[0], "girona" in towns[0], "leeds" in towns[1]] == [True, False, False]


def test_a_missing_number_falls_back_to_the_street_and_says_so(town):
    result = plan(town, "High Street 77").as_json()
    assert result["located"][1]["precision"] == "street"
    assert "house number is not on the map" in result["warnings"][0]["message"]


@pytest.mark.parametrize(
    ("stop", "reason"),
    [
        (["Carrer Major 2"], "several towns"),
        (["High Street 2, Riudell"], "not in that town"),
        (["Nowhere Lane 5, Vilanova"], "not on the map"),
        (["", *ISLAND], "No road leads"),
        (["", 41.025, 2.05], "far from any road"),
        (["", 41.3, 2.3], "outside the map"),
        (["", 2.004, 41.004], "swapped"),
    ],
)
def test_a_place_that_cannot_be_used_is_named_and_the_rest_is_planned(town, stop, reason):
    result = plan(town, stop, header="Address,Latitude,Longitude").as_json()
    assert [route["stops"] for route in result["routes"]] == [["D1"]]
    assert reason in result["postponed"][0]["reason"]
    assert result["warnings"][0]["row"] == 3


def test_a_one_way_street_makes_the_way_back_longer(town):
    outcome = plan(town, ["", 41.002, 2.006], header="Address,Latitude,Longitude")
    assert outcome.week.km[2, 1] == pytest.approx(2 * 0.168, abs=0.01)
    assert outcome.week.km[1, 2] == pytest.approx(2 * 0.168 + 2 * 0.222, abs=0.01)
    way_back = outcome.given.geodata.shape(outcome.given.places[1:])[0]
    assert abs(way_back[:, 0] - 41.002).max() == pytest.approx(0.002, abs=1e-5)
    assert "by road, from town.osm.pbf" in outcome.given.source()
    assert route_files(outcome)["map.png"]


def test_typed_coordinates_stay_and_stale_ones_are_found_again(town):
    stops = (
        ["High Street 1", 41.01, 2.01],
        ["High Street 2", 41.01, 2.01, "high street 2"],
        ["High Street 3", 41.01, 2.01, "High Street 2"],
    )
    located = plan(town, *stops, header="Address,Latitude,Longitude,Found for").as_json()["located"]
    assert [entry["id"] for entry in located] == ["D1", "D4"]


def test_an_unchanged_week_asks_nothing_and_a_changed_file_is_prepared_again(
    town, tmp_path, monkeypatch
):
    copy, builds, build = shutil.copy(town, tmp_path), [], preparing._build
    monkeypatch.setattr(preparing, "_build", lambda *given: builds.append(build(*given)))
    plan(copy, "High Street 1")
    with monkeypatch.context() as patch:
        patch.setattr(prepared.PreparedMap, "ask", lambda *_: pytest.fail("it was asked again"))
        plan(copy, "High Street 1")
    os.utime(copy, (1, 1))
    plan(copy, "High Street 1")
    assert len(builds) == 2


def test_a_large_file_is_cut_down_to_the_towns_named(town, tmp_path, monkeypatch):
    monkeypatch.setattr(preparing, "LARGE_BYTES", 0)
    monkeypatch.setattr(preparing, "MARGIN_DEGREES", 0.001)
    sheets = {
        "Sites": "ID,Address\nS,High Street 1 Vilanova",
        "Demand": "ID,Address,Demand\nA,Vilanova,1",
    }
    outcome = locate_sites(
        book(sheets, Location_settings=on_map(shutil.copy(town, tmp_path))), Options()
    )
    assert (outcome.mean_km, outcome.warnings) == (pytest.approx(3 * 0.168, abs=0.02), [])
    assert (
        not outcome.given.geodata.sources.map.finder.find("Carrer Major 2, Riudell")
        .matches[0]
        .label.endswith("Riudell")
    )


@pytest.mark.parametrize("content", [None, b"not a map"])
def test_a_map_that_fails_never_turns_into_straight_lines(tmp_path, content):
    if content:
        (tmp_path / "bad.osm.pbf").write_bytes(content)
    with pytest.raises(MapError, match=r"bad\.osm\.pbf|no such file"):
        plan(tmp_path / "bad.osm.pbf")


@pytest.mark.parametrize("large_bytes", [0, 10**9], ids=["large", "small"])
def test_accents_in_every_path_do_no_harm(town, tmp_path, monkeypatch, large_bytes):
    monkeypatch.setattr(preparing, "LARGE_BYTES", large_bytes)
    monkeypatch.setenv("ATPLANNER_HOME", str(tmp_path / "Núria Łucja"))
    outcome = plan(shutil.copy(town, tmp_path / "plànol ñ.osm.pbf"), "High Street 1, Vilanova")
    assert (len(outcome.plan.tours), outcome.warnings) == (1, [])
    assert not list(tmp_path.rglob("nodes"))
