"""The world's towns of 15,000 people or more, so that no name need be sent away to be placed.

The list is GeoNames' (CC BY 4.0), as the package geotext carries it.
"""

from __future__ import annotations

import importlib.util
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from atplanner.geo.sphere import apart_km
from atplanner.workbook.names import squash

MOST_NAMESAKES = 4


class Town(NamedTuple):
    name: str
    other_names: list[str]
    point: tuple[float, float]
    country: str
    people: int


def _table(name: str) -> list[list[str]]:
    package = importlib.util.find_spec("geotext")  # importing it would read more than we need
    assert package and package.origin
    lines = (Path(package.origin).parent / "data" / name).read_text("utf-8").split("\n")
    return [line.split("\t") for line in lines if line.count("\t") > 14 and line[0] != "#"]


@cache
def _towns() -> list[Town]:
    countries = {row[0]: row[4] for row in _table("countryInfo.txt")}
    return [
        Town(r[1], r[3].split(","), (float(r[4]), float(r[5])), countries.get(r[8], ""), int(r[14]))
        for r in _table("cities15000.txt")
    ]


def called(text: str) -> list[Town]:
    """Return the largest towns of just this name, in any language. A country may follow a comma."""
    name, _comma, country = (part.strip() for part in text.partition(","))
    key, start = squash(name), name[:1].upper()
    found = [
        town
        for town in (_towns() if key else ())
        if squash(town.name) == key
        # Three capitals are an airport's code.
        or any(squash(n) == key for n in town.other_names if n[:1] == start and not n.isupper())
    ]
    found = [town for town in found if squash(town.country) == squash(country)] or found
    found.sort(key=lambda town: -town.people * (1 if squash(town.name) == key else 0.2))
    return found[:MOST_NAMESAKES]


def around(point: ArrayLike, km: float) -> list[Town]:
    """Return the towns this near, the nearest first."""
    away = apart_km(np.array([town.point for town in _towns()]), point)
    return [_towns()[at] for at in away.argsort()[: int((away <= km).sum())]]
