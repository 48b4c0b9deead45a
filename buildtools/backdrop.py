"""Derive the example's backdrop of Barcelona from the city's open data (CC BY 4.0).

    python -m buildtools.backdrop DOORS.osm.pbf DISTRICTS.geojson

The streets are drawn through their doors. The sea is what lies south-east of the districts.
"""

from __future__ import annotations

import json
import sys
from pathlib import Path
from typing import Any, Iterator

import numpy as np
import osmium

from atplanner.geo.addresses.text import house_numbers
from atplanner.geo.backdrop import Layer, Shape, save
from atplanner.geo.sphere import Points, apart_km
from buildtools.environment import ROOT

CREDIT = "Ajuntament de Barcelona, simplified (CC BY 4.0)"
WATERSIDE = [(41.265, 2.02), (41.29, 2.13), (41.318, 2.135), (41.37, 2.16), (41.419, 2.226)]
BEYOND = [(41.4185, 2.2325), (41.448, 2.252), (41.48, 2.32), (41.55, 2.5), (41.1, 2.6), (41.1, 1.9)]
"""The sea is first drawn wide of the coast, and then the districts are laid over it."""


def simplified(line: Points, tolerance: float) -> Points:
    """Douglas and Peucker's method."""
    way, offsets = line[-1] - line[0], line - line[0]
    across = np.abs(way[0] * offsets[:, 1] - way[1] * offsets[:, 0])
    away = across / np.hypot(*way) if way.any() else np.hypot(*offsets.T)
    at = int(away.argmax())
    if away[at] <= tolerance:
        return line[[0, -1]]
    return np.vstack([simplified(line[: at + 1], tolerance)[:-1], simplified(line[at:], tolerance)])


def _street(name: str, doors: Points) -> Iterator[Shape]:
    """`doors` are rows of number, latitude and longitude. The fuller side gives the course."""
    side = max((doors[doors[:, 0] % 2 == odd] for odd in (0, 1)), key=len)
    side = side[side[:, 0].argsort(), 1:]
    if len(side) < 3:
        return
    padded = np.pad(side, ((1, 1), (0, 0)), "edge")
    line = np.median([padded[:-2], padded[1:-1], padded[2:]], axis=0)
    length = float(apart_km(line[0], line[-1]))
    is_main = length > (3.4 if name.startswith("Carrer ") else 1.2) and "Carretera" not in name
    gaps = np.flatnonzero(apart_km(line[1:], line[:-1]) > (0.9 if is_main else 0.3)) + 1
    for piece in np.split(line, gaps):
        if apart_km(piece[0], piece[-1]) > 0.07:
            layer = Layer.MAIN_STREET if is_main else Layer.STREET
            yield Shape(
                layer,
                simplified(piece, 0.00035 if is_main else 0.0002),
                name if length > 0.5 else "",
            )


def shapes(doors: Path, districts: Path) -> Iterator[Shape]:
    yield Shape(Layer.SEA, np.array([*WATERSIDE, *BEYOND]))
    for feature in json.loads(districts.read_text("utf-8"))["features"]:
        geometry = feature["geometry"]
        for polygon in (
            geometry["coordinates"] if "Multi" in geometry["type"] else [geometry["coordinates"]]
        ):
            outline = simplified(np.array(polygon[0])[:, 1::-1], 0.00005)
            yield from [Shape(Layer.ISLAND, outline)] * (len(outline) > 3)
    streets: dict[str, list[tuple[float, float, float]]] = {}
    nodes: Any = osmium.FileProcessor(doors, osmium.osm.NODE)
    for node in nodes:
        numbers = house_numbers(node.tags.get("addr:housenumber", ""))
        if numbers and not numbers[0].letter and "addr:street" in node.tags:
            streets.setdefault(node.tags["addr:street"], []).append(
                (numbers[0].low, node.lat, node.lon)
            )
    for name, listed in streets.items():
        yield from _street(name, np.array(listed))


if __name__ == "__main__":
    save(ROOT / "templates" / "barcelona.npz", list(shapes(*map(Path, sys.argv[1:]))), CREDIT)
