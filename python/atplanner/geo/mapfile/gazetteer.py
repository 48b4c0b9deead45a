"""The names on a map: houses, streets and landmarks in SQLite, and the towns that they lie in."""

from __future__ import annotations

import json
import re
import sqlite3
import weakref
from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from atplanner.geo.addresses.text import name_key, street_name, words_of
from atplanner.geo.sphere import Points, apart_km, is_near

Point = tuple[float, float]
TOWN_LEVELS = (8, 7)
"""The boundaries' levels that stand for a municipality in most countries, the likeliest first."""
NEAR_PLACE_KM = 1.5
_LONG_ENDING = re.compile(r" (?:de|del|upon|on|am|sur) .*")
CELL = 0.0003
"""Degrees. Spots this close are taken to be in the same town."""


class Spot(NamedTuple):
    """A house, or without a number a piece of a street, or a place."""

    name: str
    latitude: float
    longitude: float
    number: str = ""
    city: str = ""
    postcode: str = ""


class Named(NamedTuple):
    """A name of a street or a landmark. Its other names have the same `id`."""

    id: int
    words: tuple[str, ...]
    kind: str
    is_landmark: bool


def town_key(name: str) -> str:
    return name_key(words_of(name.partition("(")[0]))


class GazetteerWriter:
    def __init__(self, folder: Path) -> None:
        self.folder, self.database = folder, sqlite3.connect(folder / "spots.sqlite")
        self.database.execute(f"CREATE TABLE spots (id, {', '.join(Spot._fields)})")
        self.towns: dict[str, list[Any]] = {"places": [], "boundaries": [], "institutions": []}
        self._ids: dict[tuple[str, str, bool], int] = {}
        self._named: dict[tuple[str, bool], Named] = {}
        self._aliases: set[Named] = set()

    def _name(self, text: str, is_landmark: bool) -> Named:
        if (text, is_landmark) not in self._named:
            name = street_name(words_of(text))
            id_ = self._ids.setdefault((name.key, name.kind, is_landmark), len(self._ids))
            self._named[text, is_landmark] = Named(id_, name.words, name.kind, is_landmark)
        return self._named[text, is_landmark]

    def add_spot(self, spot: Spot, aliases: Sequence[str] = (), is_landmark: bool = False) -> None:
        id_ = self._name(spot.name, is_landmark).id
        for name in (street_name(words_of(alias)) for alias in aliases):
            self._aliases.add(Named(id_, name.words, name.kind, is_landmark))
        self.database.execute("INSERT INTO spots VALUES (?, ?, ?, ?, ?, ?, ?)", (id_, *spot))

    def add_institution(self, at: Point, street: str) -> None:
        """It has no house number. `street` may be unknown too."""
        self.towns["institutions"].append((*at, self._name(street, False).id if street else -1))

    def add_place(self, names: list[str], at: Point, is_town: bool) -> None:
        self.towns["places"] += [(names, at, is_town)] if names else []

    def add_boundary(self, names: list[str], level: int, rings: list[list[Point]]) -> None:
        self.towns["boundaries"] += [(names, level, rings)] if names and any(rings) else []

    def _directions(self) -> list[list[float]]:
        """Return the middle of each numbered stretch of street, and the way that it counts."""
        # With MIN or MAX, SQLite gives the other columns of the row that has it.
        query = (
            "SELECT latitude, longitude, {}(CAST(number AS INT)) FROM spots WHERE number != '' "
            "GROUP BY id, round(latitude, 2), round(longitude, 2) HAVING COUNT(*) >= 5"
        )
        lows, highs = (
            np.array(self.database.execute(query.format(end)).fetchall()).reshape(-1, 3)[:, :2]
            for end in ("MIN", "MAX")
        )
        ways = (highs - lows) / (np.hypot(*(highs - lows).T)[:, None] + 1e-12)
        return list(np.hstack([(lows + highs) / 2, ways]).round(5).tolist())

    def close(self) -> None:
        self.database.execute("CREATE INDEX by_id ON spots (id)")
        self.towns["names"] = sorted(
            one for one in {*self._named.values(), *self._aliases} if one.words
        )
        self.database.execute("CREATE INDEX by_postcode ON spots (postcode) WHERE postcode != ''")
        self.towns["directions"] = self._directions()
        self.database.commit()
        self.database.close()
        (self.folder / "towns.json").write_text(json.dumps(self.towns))


class _Boundary:
    def __init__(self, names: list[str], level: int, rings: list[list[Point]]) -> None:
        self.names, self.level = names, level
        self.tails, self.heads = (
            np.vstack([ring[part] for ring in rings if ring])
            for part in (slice(-1), slice(1, None))
        )
        self.box = (*self.tails.min(axis=0).tolist(), *self.tails.max(axis=0).tolist())

    def holds(self, latitude: float, longitude: float) -> bool:
        """A ray from a point inside crosses the outline an odd number of times."""
        if not (self.box[0] <= latitude <= self.box[2] and self.box[1] <= longitude <= self.box[3]):
            return False
        crosses = (self.tails[:, 0] > latitude) != (self.heads[:, 0] > latitude)
        tails, steps = self.tails[crosses], self.heads[crosses] - self.tails[crosses]
        at = tails[:, 1] + steps[:, 1] * (latitude - tails[:, 0]) / steps[:, 0]
        return bool(np.count_nonzero(at > longitude) % 2)


class Gazetteer:
    def __init__(self, folder: Path) -> None:
        self.database = sqlite3.connect(folder / "spots.sqlite", check_same_thread=False)
        weakref.finalize(self, self.database.close)
        towns = json.loads((folder / "towns.json").read_text())
        self.boundaries = [_Boundary(*entry) for entry in towns["boundaries"]]
        self._names = [Named(id_, tuple(words), *rest) for id_, words, *rest in towns["names"]]
        self.place_names: list[list[str]] = [names for names, _at, _is_town in towns["places"]]
        self.points: Points = np.array([at for _names, at, _is_town in towns["places"]]).reshape(
            -1, 2
        )
        self.is_town = np.array([is_town for *_place, is_town in towns["places"]], bool)
        self._whereabouts: dict[tuple[int, int, str], tuple[str, set[str]]] = {}
        self._by_key: dict[str, list[int]] = {}
        for at, names in enumerate(self.place_names):
            for key in set(map(town_key, names)):
                self._by_key.setdefault(key, []).append(at)
        self._institutions = np.array(towns["institutions"]).reshape(-1, 3)
        self.directions: Points = np.array(towns["directions"]).reshape(-1, 4)
        self._coded = lru_cache(maxsize=None)(self._with_postcode)

    def names(self) -> list[Named]:
        return self._names

    def town_keys(self) -> set[str]:
        cities = [[city] for (city,) in self.database.execute("SELECT DISTINCT city FROM spots")]
        named = (*self.place_names, *cities, *(boundary.names for boundary in self.boundaries))
        return {town_key(name) for names in named for name in names} - {""}

    def along(self, named: Named) -> list[Spot]:
        rows = self.database.execute("SELECT * FROM spots WHERE id = ?", [named.id])
        return [Spot(*row[1:]) for row in rows]

    def institutions(self, named: Named, street: Points, km: float) -> tuple[Points, Points]:
        """Return the numberless ones that give this street, and those beside it that give none."""
        points, ids = self._institutions[:, :2], self._institutions[:, 2]
        near = is_near(points, street, 3 * km) & (ids == named.id)
        return points[near], points[is_near(points, street, km) & (ids < 0)]

    def places(self, keys: frozenset[str]) -> list[Spot]:
        found = sorted({at for key in keys for at in self._by_key.get(key, ())})
        return [Spot(self.place_names[at][0], *self.points[at].tolist()) for at in found]

    def town(self, spot: Spot) -> str:
        return self._locate(spot)[0]

    def misfits(self, spot: Spot, keys: frozenset[str]) -> int:
        """Count the towns and districts that a spot is not in, as far as the map can tell."""
        town, around = self._locate(spot)
        return len(keys - around) if town else 0

    def _with_postcode(self, postcode: str) -> Points:
        query = "SELECT latitude, longitude FROM spots WHERE postcode = ? AND postcode != ''"
        return np.array(self.database.execute(query, [postcode]).fetchall()).reshape(-1, 2)

    def postcode_misfit(self, spot: Spot, postcode: str) -> float:
        """From 0 to 1, by how far the nearest house with that postcode is. Few houses have one."""
        if not postcode or postcode == spot.postcode or not len(points := self._coded(postcode)):
            return 0.0
        km = float(apart_km(points, (spot.latitude, spot.longitude)).min())
        return min(1.0, km / (2 * NEAR_PLACE_KM) + 0.5 * bool(spot.postcode))

    def _locate(self, spot: Spot) -> tuple[str, set[str]]:
        cell = round(spot.latitude / CELL), round(spot.longitude / CELL), spot.city
        if cell not in self._whereabouts:
            around = [b for b in self.boundaries if b.holds(spot.latitude, spot.longitude)]
            towns = [b.names for level in TOWN_LEVELS for b in around if b.level == level]
            km = apart_km(self.points, (spot.latitude, spot.longitude))
            nearby = [
                self.place_names[at] for at in np.flatnonzero((km < NEAR_PLACE_KM) & ~self.is_town)
            ]
            if self.is_town.any() and (towns or not spot.city):
                nearest = self.place_names[int(np.where(self.is_town, km, np.inf).argmin())]
                # Inside a municipality, the nearest village counts only if it is not another one.
                is_other = towns and any(nearest[0] in b.names for b in self.boundaries)
                nearby += [] if is_other else [nearest]
                towns = towns or [nearest]
            named = (*towns, *nearby, [spot.city], *(boundary.names for boundary in around))
            keys = {town_key(name) for names in named for name in names}
            # People say Las Palmas for Las Palmas de Gran Canaria, though that names more.
            keys |= {town_key(_LONG_ENDING.sub("", name)) for names in towns for name in names}
            self._whereabouts[cell] = towns[0][0] if towns else spot.city, keys
        return self._whereabouts[cell]
