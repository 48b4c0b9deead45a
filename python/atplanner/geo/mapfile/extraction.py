"""Read an .osm.pbf with osmium, and share it out: to the gazetteer, the backdrop and the roads.

It runs in a child process, and writes into its working folder.
"""

from __future__ import annotations

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import osmium
from osmium.filter import KeyFilter, TagFilter

from atplanner.geo import backdrop
from atplanner.geo.backdrop import Layer, Shape
from atplanner.geo.mapfile.addressing import PLACES, Addresses, names_of
from atplanner.geo.mapfile.gazetteer import GazetteerWriter, Point
from atplanner.geo.mapfile.roads_file import RoadWriter
from atplanner.geo.sphere import WORLD, Box, Points, is_inside

_MAIN = ("motorway", "trunk", "primary", "secondary")
_DRAWN = (*_MAIN, "tertiary", "residential", "unclassified", "living_street", "road", "pedestrian")
_TRAVELLED = (*_DRAWN, "service", "track", "footway", "path", "steps", "cycleway")
_KEYS = ("addr:housenumber", "addr:interpolation", "highway", "name", "route", "barrier", "natural")
SMALLEST_LAKE_DEGREES = 0.0008


class Unsorted(Exception):
    """Ways come before their nodes."""


def list_towns(path: Path) -> bool:
    wanted = TagFilter(*(("place", kind) for kind in PLACES[:3]))
    nodes: Any = osmium.FileProcessor(path, osmium.osm.NODE).with_filter(wanted)
    Path("towns.json").write_text(json.dumps([(names_of(n.tags), n.lat, n.lon) for n in nodes]))
    return True


def _line(nodes: Any) -> list[Point]:
    return [(node.lat, node.lon) for node in nodes if node.location.valid()]


def extract(path: Path, sides: Sequence[float]) -> bool:
    """Write all that is kept of this box. Return whether it has roads."""
    south, west, north, east = sides
    sorter = _Sorter(path, (south, west, north, east))
    # A region's node positions take gigabytes, which an old laptop has only on its disk.
    store = "sparse_mem_array" if sorter.box == WORLD else "sparse_file_array,nodes"
    things: Any = osmium.FileProcessor(path).with_locations(store)
    things.with_areas(KeyFilter("boundary", "addr:housenumber", "natural", "amenity", "highway"))
    for thing in things.with_filter(KeyFilter(*_KEYS, "restriction", "addr:housename")):
        if thing.is_node():
            sorter.node(thing)
        elif thing.is_way():
            sorter.way(thing)
        elif thing.is_area():
            sorter.area(thing)
        elif thing.tags.get("type") == "restriction":
            sorter.roads.add_turn(thing)
    return sorter.close()


class _Sorter:
    def __init__(self, path: Path, box: Box) -> None:
        self.box, self.gazetteer, self.roads = box, GazetteerWriter(Path()), RoadWriter()
        self.addresses = Addresses(path, self.gazetteer)
        self.shapes: list[Shape] = []
        self.coast: list[Points] = []
        self.has_lost_way = False

    def _touches(self, points: list[Point]) -> bool:
        return any(is_inside(self.box, *point) for point in (*points[:1], *points[-1:]))

    def node(self, node: Any) -> None:
        if self.has_lost_way:
            raise Unsorted
        if node.location.valid() and is_inside(self.box, node.lat, node.lon):
            self.addresses.add(("n", node.id), node.tags, [(node.lat, node.lon)])
            if "highway" in node.tags or "barrier" in node.tags:
                self.roads.add_node(node)

    def way(self, way: Any) -> None:
        tags, points = way.tags, _line(way.nodes)
        self.has_lost_way |= not points
        if len(points) < 2 or not self._touches(points):
            return
        self.addresses.add(("w", way.id), tags, points)
        kind = tags.get("highway", "").removesuffix("_link")
        is_road = kind in _TRAVELLED or tags.get("route") == "ferry"
        if is_road or "addr:interpolation" in tags:
            refs = [node.ref for node in way.nodes if node.location.valid()]
            if is_road:
                self.roads.add_way(way, refs, points)
            else:
                self.addresses.interpolate(tags, refs, points)
        if kind in _DRAWN:
            layer = Layer.MAIN_STREET if kind in _MAIN else Layer.STREET
            self.shapes.append(Shape(layer, np.array(points), tags.get("name", "")))
        elif tags.get("waterway") in ("river", "canal") and "tunnel" not in tags:
            self.shapes.append(Shape(Layer.RIVER, np.array(points)))
        elif tags.get("natural") == "coastline":
            self.coast.append(np.array(points))

    def area(self, area: Any) -> None:
        tags, level = area.tags, area.tags.get("admin_level", "")
        is_town, is_lake = tags.get("boundary") == "administrative", tags.get("natural") == "water"
        if area.from_way() and not (is_town or is_lake):
            return
        outers = [_line(ring) for ring in area.outer_rings()]
        inners = [_line(ring) for outer in area.outer_rings() for ring in area.inner_rings(outer)]
        if is_town and level.isdecimal():
            self.gazetteer.add_boundary(names_of(tags), int(level), outers + inners)
        elif not outers or not self._touches(outers[0][:: max(1, len(outers[0]) // 2)][:2]):
            return
        elif not is_lake:
            self.addresses.add(("r", area.orig_id()), tags, outers[0])
        elif np.ptp(outers[0], axis=0).max() > SMALLEST_LAKE_DEGREES:
            self.shapes += [Shape(Layer.LAKE, np.array(ring)) for ring in outers]
            self.shapes += [Shape(Layer.LAKE_ISLAND, np.array(ring)) for ring in inners]

    def close(self) -> bool:
        self.gazetteer.close()
        streets = np.array([s.points[0] for s in self.shapes if s.layer >= Layer.STREET])
        if not len(streets) and self.has_lost_way and self.box == WORLD:
            raise Unsorted
        if not len(streets):
            return False
        seas = backdrop.seas(self.coast, np.median(streets, axis=0))
        backdrop.save(Path("backdrop.npz"), [*backdrop.dry(list(seas), streets), *self.shapes])
        self.roads.write(Path("roads.osm.pbf"))
        return True
