"""Addresses on an invented map. Its streets run east, and a number is 10 m further on."""

import pytest

from atplanner.core.options import Options
from atplanner.geo.sphere import apart_km

pytest.importorskip("valhalla", reason="map files need Python 3.12")

from atplanner.core.diagnostics import Diagnostics
from atplanner.routes.inputs.reading import read_week
from support.books import book, settings
from support.town import Sketch

STREETS = {
    "Carrer del Doctor Eusebi Fontcalda": range(1, 60),
    "Travessera de les Oliveres": range(1, 60),
    "Passatge de les Oliveres": range(1, 20),
    "Plaça de les Oliveres": range(1, 10),
    "Carrer dels Teixidors": [*range(1, 150, 2), 2, 4, 98, 100],
    "West 9th Street": [12, 14, 16],
    "Mill Lane": ["12a", "12b", "40-44"],
    "Gran Via de les Quatre Comarques": [1020, 1022],
    "Carrer dels Ametllers": [],
}


def at(street, number):
    row = next(n for n, name in enumerate(STREETS) if street in name)
    return 41 + 0.005 * row + 0.0001 * (1 if number % 2 else -1), 2 + 0.00012 * (number % 1000)


@pytest.fixture(scope="module")
def find(tmp_path_factory):
    sketch = Sketch()
    crossings = [sketch.node(41 + 0.005 * row, 2.02) for row in range(len(STREETS))]
    for row, (name, numbers) in enumerate(STREETS.items()):
        road = sketch.way([(41 + 0.005 * row, 2.0), crossings[row]], highway="service", name=name)
        for number in map(str, numbers):
            first = int(number.rstrip("ab").partition("-")[0])
            sketch.node(*at(name, first), addr_street=name, addr_housenumber=number)
    sketch.way(crossings, highway="residential", name="Rambla del Molí")
    sketch.node(41.02, 2.01, place="town", name="Vilanova")
    sketch.node(41.03, 2.015, place="suburb", name="Les Casetes")
    sketch.node(41.012, 2.018, amenity="social_facility", name="Residència Teixidors")
    # The last street has each of the other ways to map a house.
    house = sketch.node(*at(name, 1), addr_housenumber="1")
    members = [("w", road, "street"), ("n", house, "house")]
    sketch.relation(members, type="associatedStreet", name=name)
    ends = [sketch.node(*at(name, n), addr_street=name, addr_housenumber=str(n)) for n in (20, 60)]
    sketch.way(ends, addr_interpolation="even")
    north, east = at(name, 151)
    first = sketch.node(north, east)
    outline = sketch.way([first, (north + 1e-4, east), (north, east + 1e-4), first])
    tags = {"addr_street": name, "addr_housenumber": "151", "building": "yes"}
    sketch.relation([("w", outline, "outer")], type="multipolygon", **tags)
    path = sketch.write(tmp_path_factory.mktemp("map") / "doors.osm.pbf")
    sheets = {"Warehouses": "ID,Latitude,Longitude\nW1,41.0,2.0", "Vehicles": "Capacity\n10"}
    chosen = settings(Addresses_from="map file", Map_file=path)
    week = book(sheets, Deliveries="Address\nMill Lane 12a", Route_settings=chosen)
    return read_week(week, Options(), Diagnostics()).geodata.sources.finder.find


@pytest.mark.parametrize(
    ("address", "street", "number"),
    [
        ("Trav. Oliveres 7", "Travessera", 7),
        ("Ptge. Oliveres, 7", "Passatge", 7),
        ("Pl. de les Oliveres 7", "Plaça", 7),
        ("Pasaje Oliveres 7, 2º B", "Passatge", 7),
        ("C/ Dr. Eusebi Fontcalda 21", "Fontcalda", 21),
        ("Eusebi Fontcalda 21", "Fontcalda", 21),
        ("Teixidors 31-35", "Teixidors", 33),
        ("Mill Lane 42", "Mill", 40),
        ("Flat 2, 12a Mill Lane", "Mill", 12),
        ("Gran Via de les Quatre Comarques, 1022", "Gran Via", 1022),
        ("Residència Sant Roc, Carrer dels Teixidors 11, Vilanova", "Teixidors", 11),
        ("Residència Teixidors, Trav. de les Oliveres 11", "Travessera", 11),
        ("14 W 9th St Apt 3", "9th", 14),
        ("14 West 9 Street", "9th", 14),
        ("Carrer dels Ametllers 1", "Ametllers", 1),
        ("Carrer dels Ametllers 44", "Ametllers", 44),
        ("Carrer dels Ametllers 151", "Ametllers", 151),
    ],
)
def test_a_door_is_found_without_a_doubt(find, address, street, number):
    answer = find(address)
    found = answer.matches[0]
    assert (answer.chosen, answer.doubt, found.precision) == (True, "", "house")
    assert apart_km((found.latitude, found.longitude), at(street, number)) < 0.012


def test_a_missing_number_lies_between_its_neighbours_and_on_its_own_side(find):
    found = find("Carrer dels Teixidors 50").matches[0]
    assert apart_km((found.latitude, found.longitude), at("Teixidors", 50)) < 0.03
    assert found.precision == "street"


@pytest.mark.parametrize(
    ("address", "place"),
    [
        ("Teixidors cantonada Rambla del Molí", (41.02, 2.02)),
        ("Residència Teixidors", (41.012, 2.018)),
        ("Les Casetes, Vilanova", (41.03, 2.015)),
    ],
)
def test_corners_and_names_of_places(find, address, place):
    found = find(address).matches[0]
    assert apart_km((found.latitude, found.longitude), place) < 0.06


@pytest.mark.parametrize(
    "address",
    ["Carrer dels Teixidros 11", "Avinguda dels Teixidors 11", "Mill Lane 900", "Mill Lane"],
)
def test_a_guess_says_so(find, address):
    assert find(address).doubt


@pytest.mark.parametrize("address", ["Carrer dels Fusters 11", "14 W 8th St", "12", ", ,"])
def test_what_is_not_there_is_not_placed(find, address):
    assert not find(address).chosen


def test_a_town_may_be_called_by_the_start_of_its_name_though_another_place_is_too(tmp_path):
    sketch = Sketch()
    sketch.way([(41.0, 2.0), (41.0, 2.02)], highway="residential", name="Mill Lane")
    sketch.node(41.0001, 2.01, addr_street="Mill Lane", addr_housenumber="12")
    sketch.node(41.001, 2.01, place="town", name="Las Dunas de Poniente")
    sketch.node(41.2, 2.2, place="village", name="Las Dunas")
    chosen = settings(Addresses_from="map file", Map_file=sketch.write(tmp_path / "a.osm.pbf"))
    sheets = {"Warehouses": "ID,Latitude,Longitude\nW1,41.0,2.0", "Vehicles": "Capacity\n10"}
    week = book(sheets, Deliveries='Address\n"Mill Lane 12, Las Dunas"', Route_settings=chosen)
    stop = read_week(week, Options(), Diagnostics()).places[0]
    assert (stop["Latitude"], stop["Longitude"]) == pytest.approx((41.0001, 2.01))
