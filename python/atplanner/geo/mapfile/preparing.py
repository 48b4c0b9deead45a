"""Prepare a map file once: an address index, street lines and Valhalla's tiles, in the cache."""

from __future__ import annotations

import hashlib
import json
import os
import shutil
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import valhalla

from atplanner.core import user_dirs
from atplanner.core.diagnostics import MapError
from atplanner.core.i18n import _
from atplanner.core.options import Options
from atplanner.geo.addresses.text import name_key, parts_of
from atplanner.geo.backdrop import Backdrop
from atplanner.geo.mapfile import native
from atplanner.geo.mapfile.gazetteer import town_key
from atplanner.geo.sphere import WORLD, Box, Points, apart_km, box_around, is_inside

LARGE_BYTES = 80_000_000
MARGIN_DEGREES = 0.15
FARTHEST_KM = 150
"""From the middle of the places. One slip must not make us prepare a whole country."""
LAYOUT = 2
"""Raise it when what is written here changes."""
_KEEPING_LEFT = (
    *((49.9, -11, 61, 0.4), (50.8, 0.4, 53.5, 1.5), (51.5, 1.5, 53, 1.8)),  # the British Isles
    *((35.7, 14.1, 36.2, 14.7), (34.5, 32.2, 35.8, 34.7)),  # Malta, Cyprus
    *((-35, 11.5, -17.4, 41), (-17.4, 29.7, 4, 41)),  # southern and eastern Africa
    *((5.8, 66.9, 30.4, 92.3), (-11, 95, 18, 102), (-48, 102, 4, 179)),  # India to New Zealand
    (30, 129.6, 45.6, 146),  # Japan
)
"""Roughly. Near a border a mistake only makes some turns dearer."""


def configuration(folder: Path) -> dict[str, Any]:
    config: dict[str, Any] = valhalla.get_config("", folder / "tiles")
    absent = (
        "traffic_extract",
        "admin",
        "landmarks",
        "timezone",
        "transit_dir",
        "transit_feeds_dir",
    )
    config["mjolnir"] = {k: v for k, v in config["mjolnir"].items() if k not in absent}
    config["mjolnir"] |= {"include_bicycle": False, "concurrency": 2, "id_table_size": 1_000_000}
    for costing in ("auto", "pedestrian"):
        limits = {"max_matrix_location_pairs": 10**8, "max_matrix_distance": 1e7}
        config["service_limits"][costing] |= limits
    config["thor"]["source_to_target_algorithm"] = "timedistancematrix"
    config["loki"]["use_connectivity"] = False
    return config


def prepare(
    path: Path, edition: str, points: Points, addresses: Sequence[str], options: Options
) -> Path:
    """Return the folder with a preparation that covers these places."""
    name, version = (
        hashlib.sha256(text.encode()).hexdigest()[:12]
        for text in (str(path.resolve()), f"{edition} {LAYOUT} {valhalla.__version__}")
    )
    home = user_dirs.cache() / "maps" / name / version
    home.mkdir(parents=True, exist_ok=True)
    for older in set(home.parent.iterdir()) - {home}:
        shutil.rmtree(older, ignore_errors=True)
    needed = WORLD
    if path.stat().st_size > LARGE_BYTES:
        points = np.vstack([points, *_towns_named(path, home, points, addresses, options)])
        needed = _box_around(points, MARGIN_DEGREES / 2)
    for ready in home.glob("area_*"):
        south, west, north, east = map(float, ready.name.split("_")[1:])
        if south <= needed[0] and west <= needed[1] and north >= needed[2] and east >= needed[3]:
            return ready
    box = WORLD if needed == WORLD else _box_around(points, MARGIN_DEGREES)
    target = home / "_".join(["area", *map(str, box)])
    for abandoned in (p for p in home.glob("partial-*") if time.time() - p.stat().st_mtime > 86400):
        shutil.rmtree(abandoned, ignore_errors=True)
    with tempfile.TemporaryDirectory(
        prefix="partial-", dir=home, ignore_cleanup_errors=True
    ) as partial:
        _build(path, box, Path(partial), options)
        if not target.exists():  # another window may have been quicker
            Path(partial).rename(target)
    return target


def _towns_named(
    path: Path, home: Path, known: Points, addresses: Sequence[str], options: Options
) -> Iterator[Points]:
    listing = home / "towns.json"
    if addresses and not listing.exists():
        options.announce(_("Looking for your towns on the map…"), None)
        with tempfile.TemporaryDirectory(prefix="partial-", dir=home) as partial:
            _check(native.in_child("list_towns", path, Path(partial), _ticker(options)))
            Path(partial, listing.name).replace(listing)
    towns: dict[str, list[list[float]]] = {}
    for names, *point in json.loads(listing.read_text()) if addresses else ():
        for key in set(map(town_key, names)):
            towns.setdefault(key, []).append(point)
    named = [
        np.array(towns[key]) for address in addresses for key in _towns_in(address) if key in towns
    ]
    sure = np.vstack([known, *(namesakes for namesakes in named if len(namesakes) == 1)])
    for namesakes in named:
        centre = np.median(known if len(known) else sure if len(sure) else namesakes, axis=0)
        yield namesakes[[apart_km(namesakes, centre).argmin()]]


def _towns_in(address: str) -> Iterator[str]:
    """A town is a whole part of the address, or what follows the number. Streets bear them too."""
    parts = parts_of(address)
    for at, words in enumerate(parts):
        after = max((n + 1 for n, word in enumerate(words) if word[0].isdigit()), default=0)
        if at or len(parts) == 1 or after > 1:
            yield name_key(words[after:])


def _box_around(points: Points, margin: float) -> Box:
    if not len(points):
        raise MapError(
            _(
                "This map file is large, and no address names a town on it. Add the town to the "
                "addresses."
            )
        )
    away = apart_km(points, np.median(points, axis=0))
    points = points[away <= max(FARTHEST_KM, away.min())]
    return box_around(points, margin, 0.05)


def _ticker(options: Options) -> Callable[[], None]:
    def tick() -> None:
        if options.halt.is_set():
            raise MapError(_("Stopped. The map was not prepared."))

    return tick


def _check(status: int) -> None:
    """Only a file that cannot be parsed is the map's fault."""
    if status == native.UNREADABLE:
        raise ValueError("the map file is damaged")
    if status == native.NO_ROADS:
        raise MapError(
            _("The map file has no roads around your places. Choose a map of your area.")
        )
    if status == native.UNSORTED:
        text = _(
            "The map file is not sorted, as a provider's is. Download one, or use osmium sort."
        )
        raise MapError(text)
    if status:
        raise MapError(
            _("The roads could not be prepared. Check the free disk space, and try again.")
        )


def _build(path: Path, box: Box, folder: Path, options: Options) -> None:
    options.announce(_("Preparing the map. This is done only once…"), None)
    options.advance(0.1)
    _check(native.in_child("extract", path, folder, _ticker(options), box))
    options.advance(0.6)
    (folder / "tiles").mkdir()
    # The builder is a program of its own, which on Windows can open no path with an accent.
    settings = configuration(folder)
    settings["mjolnir"]["tile_dir"] = "tiles"
    # Valhalla takes traffic to keep left where its table of countries is missing, as ours is, and
    # to keep right if it is told to use none.
    middle = np.median(Backdrop(folder / "backdrop.npz").points, axis=0)
    keeps_left = any(is_inside(box, *middle) for box in _KEEPING_LEFT)
    settings["mjolnir"]["data_processing"]["use_admin_db"] = keeps_left
    (folder / "build.json").write_text(json.dumps(settings))
    # pyvalhalla's own launcher looks on PATH, which need not hold our environment.
    package = Path(valhalla.__file__).parent
    builder = package / "bin" / ("valhalla_build_tiles" + ".exe" * (os.name == "nt"))
    libraries = [str(package.parent / "pyvalhalla.libs"), os.environ.get("PATH", "")]
    command: list[str | Path] = [builder, "-c", "build.json", "roads.osm.pbf"]
    _check(
        bool(native.run(command, folder, _ticker(options), {"PATH": os.pathsep.join(libraries)}))
    )
    for scratch in ("nodes", "roads.osm.pbf", "build.json"):
        (folder / scratch).unlink(missing_ok=True)
