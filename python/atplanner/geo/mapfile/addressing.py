"""The ways in which OpenStreetMap says where a house, a street or a landmark is."""

from __future__ import annotations

import itertools
import math
from pathlib import Path
from typing import Any

import numpy as np
import osmium
from osmium.filter import KeyFilter, TagFilter

from atplanner.geo.addresses.text import house_numbers
from atplanner.geo.mapfile.gazetteer import GazetteerWriter, Point, Spot

PLACES = ("city", "town", "village", "hamlet", "suburb", "quarter", "neighbourhood", "borough")
LANDMARKS = ("amenity", "building", "healthcare", "social_facility", "leisure", "tourism", "place")
STEP_DEGREES = 0.0004
"""A street gets a spot about every 40 m."""
MOST_INTERPOLATED = 200
_INSTITUTIONS = (
    *("social_facility", "nursing_home", "hospital", "clinic", "community_centre"),
    *("school", "college", "kindergarten"),
)
_NAMES = ("name", "alt_name", "official_name", "short_name", "loc_name", "old_name")


def names_of(tags: Any) -> list[str]:
    listed = (tags.get(key, "") for key in (*_NAMES, "name:ca", "name:es", "name:en"))
    return list(dict.fromkeys(name for text in listed for name in text.split(";") if name))


def _along(points: list[Point], shares: Any) -> list[Point]:
    line = np.array(points)
    way = np.append(0, np.hypot(*np.diff(line, axis=0).T).cumsum())
    return list(
        zip(*(np.interp(shares * way[-1], way, axis).tolist() for axis in line.T), strict=True)
    )


class Addresses:
    def __init__(self, path: Path, writer: GazetteerWriter) -> None:
        self.writer = writer
        self.streets: dict[tuple[str, int], str] = {}
        """Of the houses that a relation ties to their street."""
        self.ends: dict[int, Spot | None] = {}
        """The nodes between which numbers are to be filled in."""
        relations: Any = osmium.FileProcessor(path, osmium.osm.RELATION)
        for street in relations.with_filter(TagFilter(("type", "associatedStreet"))):
            houses = ((m.type, m.ref) for m in street.members if m.role != "street")
            self.streets |= dict.fromkeys(houses, street.tags.get("name", ""))
        ways: Any = osmium.FileProcessor(path, osmium.osm.WAY)
        for way in ways.with_filter(KeyFilter("addr:interpolation")):
            self.ends |= dict.fromkeys(node.ref for node in way.nodes)

    def add(self, key: tuple[str, int], tags: Any, points: list[Point]) -> None:
        """`key` is the object's type and ID."""
        latitudes, longitudes = zip(*points, strict=True)
        centre = (min(latitudes) + max(latitudes)) / 2, (min(longitudes) + max(longitudes)) / 2
        street = tags.get("addr:street") or self.streets.get(key) or tags.get("addr:place")
        details = [tags.get(f"addr:{part}", "") for part in ("housenumber", "city", "postcode")]
        if house_numbers(details[0]):
            house = Spot(street or "", *centre, *details)
            self.ends |= {key[1]: house} if key[0] == "n" and key[1] in self.ends else {}
            if street:
                self.writer.add_spot(house)
        if tags.get("amenity") in _INSTITUTIONS and not house_numbers(details[0]):
            self.writer.add_institution(centre, street or "")
        names = names_of(tags) if "name" in tags else tags.get("addr:housename", "").split(";")
        if not names or not names[0]:
            return
        if tags.get("place") in PLACES:
            if key[0] == "n":
                self.writer.add_place(names, centre, tags["place"] in PLACES[:3])
        elif ("highway" in tags and key[0] != "n") or tags.get("place") == "square":
            length = sum(map(math.dist, points, points[1:]))
            count = min(200, 2 + int(length / STEP_DEGREES))
            for at, point in enumerate(
                _along(points, np.linspace(0, 1, count)) if length else points
            ):
                self.writer.add_spot(Spot(names[0], *point), () if at else names[1:])
        elif "name" not in tags or any(kind in tags for kind in LANDMARKS):
            self.writer.add_spot(Spot(names[0], *centre, "", *details[1:]), names[1:], True)

    def interpolate(self, tags: Any, refs: list[int], points: list[Point]) -> None:
        """Fill in the numbers between each two houses on a line that asks for it."""
        known = [
            (at, house, numbers[0].low)
            for at, ref in enumerate(refs)
            if (house := self.ends.get(ref)) and (numbers := house_numbers(house.number))
        ]
        rule = tags["addr:interpolation"]
        step = {"odd": 2, "even": 2, "all": 1}.get(rule) or (int(rule) if rule.isdecimal() else 0)
        for (start, house, first), (end, _house, last) in itertools.pairwise(known):
            street = house.name or tags.get("addr:street")
            if street and step and 0 < abs(last - first) <= MOST_INTERPOLATED:
                filled = np.arange(first, last, step if last > first else -step)[1:]
                places = _along(points[start : end + 1], (filled - first) / (last - first))
                for number, point in zip(filled, places, strict=True):
                    self.writer.add_spot(Spot(street, *point, str(number), *house[4:]))
