"""Read an .osm.pbf with osmium: its houses, streets, places and boundaries, and its roads.

It runs in a child process, and writes into its working folder.
"""

from __future__ import annotations

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import osmium
from osmium.filter import EntityFilter, KeyFilter, TagFilter

from atplanner.geo.mapfile.gazetteer import GazetteerWriter

Box = tuple[float, float, float, float]
"""South, west, north and east."""
WORLD = (-90.0, -180.0, 90.0, 180.0)
_MAIN = ("motorway", "trunk", "primary", "secondary")
_DRIVEN = (
    *_MAIN,
    "tertiary",
    "residential",
    "unclassified",
    "living_street",
    "service",
    "road",
    "track",
    "pedestrian",
)
_PLACES = ("city", "town", "village", "hamlet", "suburb", "quarter", "neighbourhood", "borough")


def _inside(box: Box, latitude: float, longitude: float) -> bool:
    return box[0] <= latitude <= box[2] and box[1] <= longitude <= box[3]


def _names(tags: Any) -> list[str]:
    keys = ("name", "alt_name", "official_name", "name:ca", "name:es", "name:en")
    return list(
        dict.fromkeys(name for key in keys for name in tags.get(key, "").split(";") if name)
    )


def _line(nodes: Any) -> list[tuple[float, float]]:
    return [(node.lat, node.lon) for node in nodes if node.location.valid()]


def list_towns(path: Path) -> bool:
    wanted = TagFilter(*(("place", kind) for kind in _PLACES[:3]))
    nodes: Any = osmium.FileProcessor(path, osmium.osm.NODE).with_filter(wanted)
    Path("towns.json").write_text(json.dumps([(_names(n.tags), n.lat, n.lon) for n in nodes]))
    return True


def extract(path: Path, box: Sequence[float]) -> bool:
    """Write all that is kept of this box. Return whether it has roads."""
    south, west, north, east = box
    if roads := _index_box(path, (south, west, north, east), Path()):
        _write_roads(path, roads, Path("roads.osm.pbf"))
    return bool(roads)


def _index_box(path: Path, box: Box, folder: Path) -> set[int]:
    """Write the gazetteer and the street lines of this box. Return the IDs of its roads."""
    # A region's node positions take gigabytes, which an old laptop has only on its disk.
    store = "flex_mem" if box == WORLD else f"sparse_file_array,{folder / 'nodes'}"
    objects: Any = osmium.FileProcessor(path).with_locations(store)
    objects.with_areas(TagFilter(("boundary", "administrative")))
    objects.with_filter(KeyFilter("addr:housenumber", "highway", "place", "boundary", "route"))
    objects.with_filter(EntityFilter(osmium.osm.NODE | osmium.osm.WAY | osmium.osm.AREA))
    writer, roads, lines, is_main = GazetteerWriter(folder), set(), [], []
    for thing in objects:
        tags = thing.tags
        if thing.is_area():
            if tags.get("boundary") == "administrative" and tags.get("admin_level", "").isdigit():
                outers = list(thing.outer_rings())
                rings = [*outers, *(ring for outer in outers for ring in thing.inner_rings(outer))]
                writer.add_boundary(
                    _names(tags), int(tags["admin_level"]), [_line(r) for r in rings]
                )
            continue
        points = [(thing.lat, thing.lon)] if thing.is_node() else _line(thing.nodes)
        if not points or not (_inside(box, *points[0]) or _inside(box, *points[-1])):
            continue
        _index(writer, tags, points)
        kind = tags.get("highway", "").removesuffix("_link")
        if len(points) > 1 and (kind in _DRIVEN or tags.get("route") == "ferry"):
            roads.add(thing.id)
            if kind not in ("track", "service", ""):
                lines.append(np.array(points, np.float32))
                is_main.append(kind in _MAIN)
    writer.close()
    ends = np.cumsum([len(line) for line in lines], dtype=int)
    np.savez(
        folder / "streets.npz",
        points=np.vstack([np.zeros((0, 2), np.float32), *lines]),
        ends=ends,
        is_main=np.array(is_main, bool),
    )
    return roads


def _index(writer: GazetteerWriter, tags: Any, points: list[tuple[float, float]]) -> None:
    street = tags.get("addr:street") or tags.get("addr:place")
    if street and "addr:housenumber" in tags:
        latitudes, longitudes = zip(*points, strict=True)
        centre = (min(latitudes) + max(latitudes)) / 2, (min(longitudes) + max(longitudes)) / 2
        details = (tags.get(f"addr:{key}", "") for key in ("housenumber", "city", "postcode"))
        writer.add_spot(street, centre, *details)
    elif "highway" in tags and len(points) > 1:
        for name in _names(tags):
            writer.add_spot(name, points[len(points) // 2])
    if tags.get("place") in _PLACES and len(points) == 1:
        writer.add_place(_names(tags), points[0], tags["place"] in _PLACES[:3])


def _write_roads(path: Path, roads: set[int], target: Path) -> None:
    """Copy these ways with their nodes and turn restrictions."""
    things: Any = osmium.FileProcessor(path, osmium.osm.WAY | osmium.osm.RELATION)
    ways, turns = osmium.filter.IdFilter(roads), TagFilter(("type", "restriction"))
    ways.enable_for(osmium.osm.WAY)
    turns.enable_for(osmium.osm.RELATION)
    things.with_filter(ways).with_filter(turns)
    with osmium.BackReferenceWriter(str(target), str(path), remove_tags=False) as writer:
        for thing in things:
            if thing.is_way() or all(m.ref in roads for m in thing.members if m.type == "w"):
                writer.add(thing)
