"""Addresses and roads from liechtenstein.osm.pbf: how well, and how fast."""

from __future__ import annotations

import os
import random
import tempfile
import time
from collections import defaultdict
from typing import Any

import osmium

from atplanner.core.diagnostics import Diagnostics
from atplanner.core.options import Options
from atplanner.geo.mapfile.prepared import PreparedMap
from atplanner.geo.sphere import apart_km
from atplanner.routes.inputs.reading import read_week
from atplanner.workbook.grid import Book
from atplanner.workbook.names import fold
from benchmarks.measuring import SHARED, print_table

MAP = SHARED / "data" / "geo" / "liechtenstein.osm.pbf"


def unambiguous_houses() -> list[tuple[dict[str, str], Any]]:
    """Return the houses whose street and number no other place on the map has."""
    houses = defaultdict(list)
    things = osmium.FileProcessor(MAP).with_locations()
    for thing in things.with_filter(osmium.filter.KeyFilter("addr:housenumber")):
        if "addr:street" in thing.tags and not thing.is_relation():
            tags, at = dict(thing.tags), thing if thing.is_node() else thing.nodes[0]
            houses[fold(tags["addr:street"]), tags["addr:housenumber"]].append(
                (tags, (at.lat, at.lon))
            )
    return [
        same[0]
        for same in houses.values()
        if all(apart_km(at, same[0][1]) < 0.1 for _tags, at in same)
    ]


def retyped(tags: dict[str, str], rng: random.Random) -> str:
    street, number = tags["addr:street"], tags["addr:housenumber"]
    if rng.random() < 0.25 and len(street) > 6:
        at = rng.randrange(1, len(street) - 2)
        slip = rng.choice(["", street[at] * 2, street[at + 1] + street[at]])
        street = street[:at] + slip + street[at + 1 + (len(set(slip)) == 2) :]
    if rng.random() < 0.4:
        street = street.replace("strasse", rng.choice(["str.", "str", "straße", " Strasse"]))
    text = rng.choice([f"{street} {number}", f"{street}, {number}", f"{number} {street}"])
    text += rng.choice(["", "", ", Apt 11", ", 3r 2a", ", 2. Stock"])
    if "addr:city" in tags and rng.random() < 0.7:
        text += f", {tags.get('addr:postcode', '')} {tags['addr:city']}"
    return rng.choice([str, str.lower, str.upper, fold])(text)


def _read(addresses: list[str]) -> tuple[float, Any, Diagnostics]:
    settings = [
        ["Setting", "Value"],
        ["Addresses from", "map file"],
        ["Distances from", "map file"],
    ]
    sheets = {
        "Route settings": [*settings, ["Map file", str(MAP)]],
        "Warehouses": [["ID", "Latitude", "Longitude"], ["W1", 47.1675, 9.5083]],
        "Vehicles": [["Capacity"], [10.0]],
        "Deliveries": [["Address"], *([address] for address in addresses)],
    }
    began, diagnostics = time.monotonic(), Diagnostics()
    given = read_week(Book.of(sheets), Options(), diagnostics)
    return time.monotonic() - began, given, diagnostics


def main() -> None:
    rng = random.Random(1)
    houses = rng.sample(unambiguous_houses(), 200)
    addresses = [retyped(tags, rng) for tags, _at in houses]
    preparing, asked, ask = _read(["Vaduz"])[0], [], PreparedMap.ask
    seconds, given, diagnostics = _read(addresses)
    PreparedMap.ask = lambda *request: asked.append(request) or ask(*request)
    again = _read(addresses)[0]
    warned, near, silent = {problem.row for problem in diagnostics.warnings}, 0, 0
    for row, (_tags, at) in zip(given.sheets.stops, houses):
        is_near = (
            row["Latitude"] is not None and apart_km((row["Latitude"], row["Longitude"]), at) <= 0.1
        )
        near, silent = near + is_near, silent + (not is_near and row.line + 1 not in warned)
        if not is_near:
            print("Missed:", row["Address"], "→", row["Matched address"] or row.faults[0].text)
    print_table(
        ["Addresses", "Within 100 m", "With a warning", "Wrong without one"],
        [[200, near, len(warned), silent]],
    )
    titles = ["Preparing (s)", "200 addresses and their matrix (s)", "Again (s)", "Asked again"]
    print_table(titles, [[preparing, seconds, again, len(asked)]])


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        os.environ["ATPLANNER_HOME"] = home
        main()
