"""The names on a map: houses and streets in SQLite, and the towns that they lie in."""

from __future__ import annotations

import json
import sqlite3
import weakref
from collections.abc import Iterable
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from atplanner.geo.addresses.text import name_key, street_key, words_of
from atplanner.geo.sphere import Points, apart_km

Point = tuple[float, float]
TOWN_LEVELS = (8, 7)
"""The boundaries' levels that stand for a municipality in most countries, the likeliest first."""
NEAR_PLACE_KM = 1.5


class Spot(NamedTuple):
    """A house, or without a number a piece of a street, or a place."""

    name: str
    latitude: float
    longitude: float
    number: str = ""
    city: str = ""
    postcode: str = ""
    kind: str = ""


@lru_cache(maxsize=100_000)
def _street_key(name: str) -> tuple[str, str]:
    return street_key([word for word in words_of(name) if word != ","])


def town_key(name: str) -> str:
    return name_key(words_of(name.partition("(")[0]))


class GazetteerWriter:
    def __init__(self, folder: Path) -> None:
        self.folder, self.database = folder, sqlite3.connect(folder / "spots.sqlite")
        self.database.execute(f"CREATE TABLE spots (key, {', '.join(Spot._fields)})")
        self.towns: dict[str, list[Any]] = {"places": [], "boundaries": []}

    def add_spot(self, street: str, at: Point, *details: str) -> None:
        key, kind = _street_key(street)
        spot = Spot(street, *at, *details)._replace(kind=kind)
        self.database.execute("INSERT INTO spots VALUES (?, ?, ?, ?, ?, ?, ?, ?)", (key, *spot))

    def add_place(self, names: list[str], at: Point, is_town: bool) -> None:
        self.towns["places"] += [(names, at, is_town)] if names else []

    def add_boundary(self, names: list[str], level: int, rings: list[list[Point]]) -> None:
        self.towns["boundaries"] += [(names, level, rings)] if names and any(rings) else []

    def close(self) -> None:
        self.database.execute("CREATE INDEX by_key ON spots (key)")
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
        self.names: list[list[str]] = [names for names, _at, _is_town in towns["places"]]
        self.points: Points = np.array([at for _names, at, _is_town in towns["places"]]).reshape(
            -1, 2
        )
        self.is_town = np.array([is_town for *_place, is_town in towns["places"]], bool)
        self._whereabouts: dict[Spot, tuple[str, set[str]]] = {}

    def street_keys(self) -> set[str]:
        return {key for (key,) in self.database.execute("SELECT DISTINCT key FROM spots")}

    def town_keys(self) -> set[str]:
        cities = [[city] for (city,) in self.database.execute("SELECT DISTINCT city FROM spots")]
        named = (*self.names, *cities, *(boundary.names for boundary in self.boundaries))
        return {town_key(name) for names in named for name in names} - {""}

    def along(self, keys: Iterable[str]) -> list[Spot]:
        query = "SELECT * FROM spots WHERE key = ?"
        return [Spot(*row[1:]) for key in keys for row in self.database.execute(query, [key])]

    def places(self, keys: frozenset[str]) -> list[Spot]:
        named = zip(self.names, self.points.tolist(), strict=True)
        return [Spot(names[0], *at) for names, at in named if keys & set(map(town_key, names))]

    def town(self, spot: Spot) -> str:
        return self._locate(spot)[0]

    def towns_of(self, spot: Spot) -> set[str]:
        """Return the keys of all that people may call its town, district or country."""
        return self._locate(spot)[1]

    def _locate(self, spot: Spot) -> tuple[str, set[str]]:
        if spot not in self._whereabouts:
            around = [b for b in self.boundaries if b.holds(spot.latitude, spot.longitude)]
            towns = [b.names for level in TOWN_LEVELS for b in around if b.level == level]
            km = apart_km(self.points, (spot.latitude, spot.longitude))
            nearby = [self.names[at] for at in np.flatnonzero((km < NEAR_PLACE_KM) & ~self.is_town)]
            if self.is_town.any() and (towns or not spot.city):
                nearest = self.names[int(np.where(self.is_town, km, np.inf).argmin())]
                # Inside a municipality, the nearest village counts only if it is not another one.
                is_other = towns and any(nearest[0] in b.names for b in self.boundaries)
                nearby += [] if is_other else [nearest]
                towns = towns or [nearest]
            named = (*towns, *nearby, [spot.city], *(boundary.names for boundary in around))
            keys = {town_key(name) for names in named for name in names}
            self._whereabouts[spot] = towns[0][0] if towns else spot.city, keys
        return self._whereabouts[spot]
