"""Prepare a map file once: an address index, street lines and Valhalla's tiles, in the cache."""

from __future__ import annotations

import hashlib
import json
import math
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
from atplanner.geo.addresses.text import name_key, words_of
from atplanner.geo.mapfile import native
from atplanner.geo.mapfile.extraction import WORLD, Box
from atplanner.geo.mapfile.gazetteer import town_key
from atplanner.geo.sphere import Points, apart_km

LARGE_BYTES = 80_000_000
MARGIN_DEGREES = 0.15
FARTHEST_KM = 150
"""From the middle of the places. One slip must not make us prepare a whole country."""
LAYOUT = 1
"""Raise it when what is written here changes."""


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
    config["mjolnir"] |= {"include_bicycle": False, "include_pedestrian": False, "concurrency": 2}
    config["service_limits"]["auto"] |= {
        "max_matrix_location_pairs": 10**8,
        "max_matrix_distance": 1e7,
    }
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
        points = np.vstack([points, *_towns_named(path, home, addresses, options)])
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
    path: Path, home: Path, addresses: Sequence[str], options: Options
) -> Iterator[Points]:
    listing = home / "towns.json"
    if addresses and not listing.exists():
        options.announce(_("Looking for your towns on the map…"), None)
        with tempfile.TemporaryDirectory(prefix="partial-", dir=home) as partial:
            _check(native.in_child("list_towns", path, Path(partial), _ticker(options)))
            Path(partial, listing.name).replace(listing)
    endings = set[str]()
    for words in map(words_of, addresses):
        ends = [at for at, word in enumerate([*words, ","]) if word == ","]
        # A town closes a part of the address, and never is its first word.
        endings.update(name_key(words[start:end]) for end in ends for start in range(1, end))
    for names, *point in json.loads(listing.read_text()) if addresses else ():
        if endings & set(map(town_key, names)):
            yield np.array([point])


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
    low, high = points.min(axis=0) - margin, points.max(axis=0) + margin
    south, west = (math.floor(20 * degrees) / 20 for degrees in low)
    north, east = (math.ceil(20 * degrees) / 20 for degrees in high)
    return south, west, north, east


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
