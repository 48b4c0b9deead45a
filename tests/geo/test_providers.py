"""Finding and fetching a map, from a provider on loopback."""

import hashlib

import numpy as np
import pytest

from atplanner.core import user_dirs
from atplanner.core.diagnostics import MapError
from atplanner.core.options import Options
from atplanner.geo.providers.downloads import download
from atplanner.geo.providers.extracts import Extract, find_extracts
from support.server import serving

REGIONS = [  # ID, name, parent, and a box: south, west, north, east
    ("europe", "Europe", None, (34, -11, 70, 47)),
    ("spain", "Spain", "europe", (36, -9.5, 44, 3.5)),
    ("cataluna", "Cataluña", "spain", (40.5, 0.2, 42.9, 3.4)),
    ("aragon", "Aragón", "spain", (39.8, -2.2, 42.9, 0.19)),
    ("andalucia", "Andalucía", "spain", (36, -7.5, 38.7, -1.6)),
    ("malta", "Malta", "europe", (35.7, 14.1, 36.2, 14.7)),
    ("uganda", "Uganda", None, (-1.5, 29.5, 4.3, 35)),
    ("oberbayern", "Oberbayern", "europe", (47.4, 10.7, 49.1, 13.1)),
    ("slaskie", "Województwo śląskie<br />(Silesian Voivodeship)", "europe", (49.4, 18, 51, 20)),
    ("georgia", "Georgia", "europe", (41, 40, 43.6, 46.7)),
    ("us/georgia", "us/georgia", None, (30.3, -85.6, 35, -80.8)),
]
CITIES = {"Muenchen": (47.9, 11.2, 48.4, 11.9), "Zuerich": (47.2, 8.3, 47.6, 8.8)}
CONTENT = bytes(range(256)) * 4


@pytest.fixture(autouse=True)
def _own_home(monkeypatch, tmp_path):
    monkeypatch.setenv("ATPLANNER_HOME", str(tmp_path))


def ring(south, west, north, east):
    return [[west, south], [east, south], [east, north], [west, north], [west, south]]


@pytest.fixture
def search():
    def feature(id_, name, parent, box):
        entry = {"id": id_, "name": name, "urls": {"pbf": f"{server.url}/r/{id_}.osm.pbf"}}
        entry |= {"parent": parent} if parent else {}
        entry |= {"iso3166-1:alpha2": ["ES"]} if id_ == "spain" else {}
        return {"properties": entry, "geometry": {"type": "Polygon", "coordinates": [ring(*box)]}}

    def answer(path, _body):
        city, _dot, ending = path.removeprefix("/c/").partition(".")
        if path == "/index":
            return {"features": [feature(*region) for region in REGIONS]}
        if city in CITIES and ending == "poly":
            return "".join(f"{x} {y}\n" for x, y in ring(*CITIES[city])).encode()
        return b"123" if city in CITIES else b"12345" if path[:3] == "/r/" else (404, b"")

    def find(name, places=None):
        providers = [server.url + "/c/{name}.osm.pbf", server.url + "/index"]
        find.server = server
        return find_extracts(name, providers, Options(), places)

    with serving(answer) as server:
        yield find


@pytest.mark.parametrize(
    ("typed", "first"),
    [
        ("Tarragona", ("Cataluña", "Spain", 5)),
        ("catalunya", ("Cataluña", "Spain", 5)),
        ("Málaga", ("Andalucía", "Spain", 5)),
        ("Granada", ("Andalucía", "Spain", 5)),
        ("München", ("Muenchen", "Germany", 3)),
        ("Munich", ("Muenchen", "Germany", 3)),
        ("Zürich", ("Zuerich", "Switzerland", 3)),
        ("Katowice", ("Województwo śląskie", "Europe", 5)),
    ],
)
def test_the_smallest_map_that_holds_the_town_comes_first(search, typed, first):
    found = search(typed)
    assert (found[0].name, found[0].country, found[0].size) == first
    assert not {"Aragón", "Malta", "Uganda"} & {one.name for one in found}


def test_namesakes_are_told_apart_and_nonsense_finds_nothing(search):
    assert {one.country for one in search("Georgia")} == {"Europe", "United States"}
    assert search("Tarragonia") == []


def test_the_user_s_places_choose_the_map_and_are_not_sent(search):
    (found,) = search("", np.array([(41.6488, -0.8891), (41.6511, -0.8712)]))
    assert found.name == "Aragón"
    assert "41.6" not in str(search.server.requests)


def provider(checksum, editions=('"a"', '"a"')):
    """The first answer breaks off after 300 bytes."""

    def answer(path, _body):
        if not path.endswith(".pbf"):
            return f"{checksum}  x.osm.pbf\n".encode() if path.endswith(".md5") else (404, b"")
        asked = answer.server.headers[-1]
        if len(answer.server.requests) == 1:
            return 200, CONTENT[:300], {"Content-Length": len(CONTENT), "ETag": editions[0]}
        if asked["If-Range"] != editions[1]:
            return 200, CONTENT, {"ETag": editions[1]}
        start = int(asked["Range"][6:-1])
        span = f"bytes {start}-{len(CONTENT) - 1}/{len(CONTENT)}"
        return 206, CONTENT[start:], {"ETag": editions[1], "Content-Range": span}

    return answer


def fetch_twice(answer):
    with serving(answer) as answer.server:
        extract = Extract("", f"{answer.server.url}/x.osm.pbf")
        with pytest.raises(MapError, match="go on where it stopped"):
            download(extract, Options())
        return download(extract, Options())


@pytest.mark.parametrize("second", ['"a"', '"b"'], ids=["the same edition", "a newer one"])
def test_a_broken_download_goes_on(second):
    answer = provider(hashlib.md5(CONTENT).hexdigest(), ('"a"', second))
    path = fetch_twice(answer)
    assert (path.read_bytes(), list(path.parent.iterdir())) == (CONTENT, [path])
    assert answer.server.headers[1]["Range"] == "bytes=299-"


def test_a_damaged_download_is_not_kept():
    with pytest.raises(MapError, match="damaged"):
        fetch_twice(provider("0" * 32))
    assert list(user_dirs.data().iterdir()) == []
