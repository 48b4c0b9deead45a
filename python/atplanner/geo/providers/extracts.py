"""Find the smallest map that holds a town or the user's places. A similar name never counts."""

from __future__ import annotations

import html
import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any
from urllib.parse import quote

import numpy as np

from atplanner.core.diagnostics import MapError
from atplanner.core.options import Options
from atplanner.geo import web
from atplanner.geo.backdrop import encloses
from atplanner.geo.providers import towns
from atplanner.geo.sphere import Points, apart_km
from atplanner.workbook.names import squash

PROVIDERS = (
    "https://download.bbbike.org/osm/bbbike/{name}/{name}.osm.pbf",
    "https://download.geofabrik.de/index-v1.json",
)
"""A pattern with `{name}`, as for BBBike's cities, or else an index like Geofabrik's."""
MOST_OFFERED, MOST_SPELLINGS = 6, 4
CITY_KM, FARTHEST_KM = 30, 150
_SPELLED_OUT = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "ø": "oe", "ß": "ss"})


@dataclass(frozen=True)
class Extract:
    name: str
    url: str
    size: int = 0
    """In bytes, or 0 if the provider does not tell."""
    country: str = ""
    rank: int = 0
    """0 if it holds the user's places or the likeliest town of that name."""


def find_extracts(
    region: str, providers: list[str], options: Options, places: Points | None = None
) -> list[Extract]:
    """Fail only if nothing is found and some provider could not be asked. No place is sent."""
    named = towns.called(region)
    targets = [np.array([town.point]) for town in named]
    if places is not None and len(places):
        centre = np.median(places, axis=0)
        own = places[apart_km(places, centre) <= FARTHEST_KM]
        here = [at for at, town in enumerate(named) if apart_km(town.point, centre) <= FARTHEST_KM]
        if len(own) and (here or not region):
            named, targets = [named[at] for at in here[:1]], [own]
    found, failures = list[Extract](), list[MapError]()
    for provider in providers:
        client = web.Client(provider, options.halt, personal=False)
        try:
            if "{name}" in provider:
                found += _cities(client, provider, region, named, targets)
            else:
                found += [
                    _sized(client, one) for one in _regions(client, provider, region, targets)
                ]
        except MapError as error:
            failures.append(error)
    if failures and not found:
        raise failures[0]
    found.sort(key=lambda one: (one.rank, one.size or np.inf))
    return list({one.url: one for one in reversed(found)}.values())[::-1][:MOST_OFFERED]


def _sized(client: web.Client, extract: Extract) -> Extract:
    with client.open(extract.url, method="HEAD") as response:
        length = response.headers.get("Content-Length", "")
    return replace(extract, size=int(length) if length.isdecimal() else 0)


def _file_names(name: str) -> list[str]:
    """München is filed as Muenchen, and Málaga would be as Malaga."""
    forms = (unicodedata.normalize("NFKD", n.title()) for n in (name.translate(_SPELLED_OUT), name))
    return ["".join(c for c in form if c.isascii() and c.isalnum()) for form in forms]


def _spellings(town: towns.Town) -> list[str]:
    local = [name for name in town.other_names if name != name.translate(_SPELLED_OUT)]
    local = [name for name in local if _file_names(name)[0] in town.other_names]
    return [file for name in (town.name, *local) for file in _file_names(name)]


def _cities(
    client: web.Client, pattern: str, region: str, named: list[towns.Town], targets: list[Points]
) -> Iterator[Extract]:
    """Try the name itself, then the largest city nearby, if its outline shows that it serves."""
    own = [*_file_names(region.partition(",")[0]), *(_spellings(named[0]) if named else ())]
    near = towns.around(np.median(targets[0], axis=0), CITY_KM) if targets else []
    city = _spellings(max(near, key=lambda town: town.people)) if near else []
    for name in list(
        dict.fromkeys(filter(None, [*own[: MOST_SPELLINGS + 2], *city[:MOST_SPELLINGS]]))
    ):
        url = pattern.replace("{name}", quote(name))
        try:
            extract = _sized(client, Extract(name, url))
        except web.Refused as error:
            if error.status != 404:
                raise
            continue
        outline = _outline(client, url)
        if outline is None:
            yield from [extract] * (name in own)
            continue
        nearest = towns.around(outline.mean(axis=0), FARTHEST_KM)[:1]
        extract = replace(extract, country="".join(town.country for town in nearest))
        holding = [at for at, target in enumerate(targets) if encloses(outline, target).all()]
        if holding or (name in own and not targets):
            yield replace(extract, rank=min(holding, default=0))


def _outline(client: web.Client, url: str) -> Points | None:
    """An Osmosis polygon beside the map has a longitude and a latitude a line."""
    try:
        text = client.read(re.sub(r"(?:\.osm)?\.pbf$", "", url) + ".poly").decode(errors="replace")
        rows = [line.split() for line in text.splitlines()]
        points = np.array([row[::-1] for row in rows if len(row) == 2], float)
    except (MapError, ValueError):
        return None
    return points if len(points) > 2 else None


def _names(entry: dict[str, Any]) -> list[str]:
    """`Województwo śląskie<br />(Silesian Voivodeship)` has two, and `us/georgia` one."""
    parts = re.split(r"<[^>]*>|[()]", html.unescape(str(entry["name"])))
    names = [part.strip() for part in parts if part.strip()]
    return [
        name.rpartition("/")[2].replace("-", " ").title() if name.islower() else name
        for name in names
    ]


def _rings(feature: dict[str, Any]) -> list[Points]:
    shape = feature.get("geometry") or {"type": "MultiPolygon", "coordinates": []}
    polygons = [shape["coordinates"]] if shape["type"] == "Polygon" else shape["coordinates"]
    return [np.array(ring, float)[:, 1::-1] for polygon in polygons for ring in polygon]


def _holds(rings: list[Points], points: Points) -> bool:
    near = [
        r for r in rings if (r.min(0) <= points.max(0)).all() and (points.min(0) <= r.max(0)).all()
    ]
    return bool(near) and bool(np.logical_xor.reduce([encloses(r, points) for r in near]).all())


def _area(rings: list[Points]) -> float:
    return sum(abs(float(r[:, 0] @ (np.roll(r[:, 1], 1) - np.roll(r[:, 1], -1)))) for r in rings)


def _regions(client: web.Client, index: str, region: str, targets: list[Points]) -> list[Extract]:
    try:
        features = [f for f in client.json(index)["features"] if "pbf" in f["properties"]["urls"]]
        by_id = {f["properties"].get("id"): f["properties"] for f in features}

        def offered(entry: dict[str, Any], rank: int) -> Extract:
            above = [entry]
            while len(above) < 6 and (parent := by_id.get(above[-1].get("parent", 0))):
                above.append(parent)
            # A country is told by its continent, and a state by its code.
            country = next((e for e in above[1:] if "iso3166-1:alpha2" in e), above[-1])
            where = "" if country is entry else _names(country)[0]
            where = "United States" if str(entry.get("id")).startswith("us/") else where
            return Extract(_names(entry)[0], str(entry["urls"]["pbf"]), 0, where, rank)

        shapes, found = [(_rings(f), f["properties"]) for f in features], []
        for rank, target in enumerate(targets):
            holding = [(_area(rings), entry) for rings, entry in shapes if _holds(rings, target)]
            found += [offered(min(holding, key=lambda one: one[0])[1], rank)] if holding else []
        key = _same(region.partition(",")[0])
        called = (
            e for _rings, e in shapes if key and key in map(_same, [*_names(e), str(e.get("id"))])
        )
        return [*found, *(offered(entry, 0) for entry in called)][:MOST_OFFERED]
    except (LookupError, TypeError, ValueError, AttributeError):
        raise web.garbled(index) from None


def _same(name: str) -> str:
    """Catalunya is Cataluña."""
    return squash(name).replace("ny", "n")
