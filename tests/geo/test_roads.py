"""The real Valhalla on a square of 0.168 × 0.222 km. Its south side is the short way."""

import numpy as np
import pytest

from atplanner.core.diagnostics import MapError
from atplanner.core.options import Options
from atplanner.locate.planning import locate_sites
from atplanner.routes.planning import plan_routes
from support.books import book, settings

pytest.importorskip("valhalla", reason="map files need Python 3.12")

from atplanner.geo.mapfile.roads_file import for_a_van
from support.town import Sketch

STRAIGHT, ROUND = 0.168 + 2 * 0.084, 0.168 + 2 * 0.222 + 2 * 0.084


def square(**south):
    sketch = Sketch()
    west, east = sketch.node(41, 2), sketch.node(41, 2.002)
    sketch.way([(41, 1.998), west], highway="residential")
    sketch.way([east, (41, 2.004)], highway="residential")
    sketch.way([west, (41.002, 2), (41.002, 2.002), east], highway="residential")
    sketch.way([west, east], **{"highway": "residential", **south})
    return sketch


def km_across(sketch, folder, to=2.003, **more):
    sheets = {
        "Sites": "ID,Latitude,Longitude\nS,41,1.999",
        "Demand": f"ID,Latitude,Longitude,Demand\nA,41,{to},1",
    }
    path = sketch.write(folder / "square.osm.pbf")
    chosen = settings(Distances_from="map file", Map_file=path, **more)
    return locate_sites(book(sheets, Location_settings=chosen), Options()).mean_km


@pytest.mark.parametrize(
    ("south", "km"),
    [({}, STRAIGHT), ({"maxwidth": "1.8"}, ROUND), ({"maxheight": "2.1"}, ROUND)],
)
def test_a_van_does_not_fit_where_a_car_would(tmp_path, south, km):
    assert km_across(square(**south), tmp_path) == pytest.approx(km, abs=0.01)


def test_a_street_open_to_deliveries_serves_its_own_doors_but_is_no_short_cut(tmp_path):
    hours = {"highway": "pedestrian", "motor__vehicle_conditional": "delivery @ (08:00-11:00)"}
    assert km_across(square(**hours), tmp_path) == pytest.approx(ROUND, abs=0.01)
    assert km_across(square(**hours), tmp_path, to=2.001) == pytest.approx(0.168, abs=0.01)


@pytest.mark.parametrize(
    ("tags", "access"),
    [
        ({"motor_vehicle": "no", "goods:conditional": "yes @ (Mo-Fr 07:00-11:00)"}, "destination"),
        ({"motor_vehicle:conditional": "no @ (Sa-Su 10:00-20:00)"}, "destination"),
        ({"motor_vehicle": "no"}, "no"),
        ({"motor_vehicle:conditional": "no @ (weight>7.5)"}, None),
    ],
)
def test_hours_of_access(tags, access):
    assert for_a_van({"highway": "residential", **tags}).get("motor_vehicle") == access


def test_people_on_foot_take_the_footpath(tmp_path):
    sketch = square(highway="footway")
    found = [km_across(sketch, tmp_path, People_travel=by) for by in ("by road", "on foot")]
    assert found == pytest.approx([ROUND, STRAIGHT], abs=0.01)


@pytest.mark.parametrize(("latitude", "longitude", "keeps_right"), [(41, 2, True), (52, -1, False)])
def test_a_turn_across_the_traffic_takes_longer(tmp_path, latitude, longitude, keeps_right):
    sketch = Sketch()
    middle = sketch.node(latitude, longitude)
    for north, east, name in ((0.004, 0, "Up Street"), (0, 0.004, "Cross Street")):
        ends = [(latitude + s * north, longitude + s * east) for s in (-1, 1)]
        sketch.way([ends[0], middle, ends[1]], highway="secondary", name=name)
    chosen = settings(Distances_from="map file", Map_file=sketch.write(tmp_path / "x.osm.pbf"))
    sheets = {
        "Warehouses": f"ID,Latitude,Longitude\nW1,{latitude - 0.002},{longitude}",
        "Vehicles": "Capacity\n9",
        "Deliveries": "Latitude,Longitude"
        + "".join(f"\n{latitude},{longitude + east}" for east in (-0.002, 0.002)),
    }
    left, right = plan_routes(book(sheets, Route_settings=chosen), Options()).week.minutes[2, :2]
    assert np.sign(left - right) == (1 if keeps_right else -1)


def test_an_unsorted_file_is_named_as_such(tmp_path):
    sketch = square()
    sketch.parts.reverse()
    with pytest.raises(MapError, match="not sorted"):
        km_across(sketch, tmp_path)
