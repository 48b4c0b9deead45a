"""Addresses as their publishers typed them, on the maps in data/geo: how well, and how fast."""

from __future__ import annotations

import csv
import os
import resource
import tempfile
import time
from typing import Any

from atplanner.core.diagnostics import Diagnostics
from atplanner.core.options import Options
from atplanner.geo.sphere import apart_km
from atplanner.routes.inputs.reading import read_week
from atplanner.workbook.grid import Book
from benchmarks.measuring import SHARED, print_table

GEO = SHARED / "data" / "geo"
LISTS = {
    "barcelona-schools": "barcelona-doors.osm.pbf",
    "barcelona-facilities": "barcelona-doors.osm.pbf",
    "laspalmas-schools": "laspalmas.osm.pbf",
    "hard": None,
}
RIGHT_KM, WRONG_KM = 0.1, 0.3


def _read(name: str, rows: list[dict[str, str]], roads: bool = False) -> tuple[Any, Diagnostics]:
    known = [float(rows[0]["latitude"]), float(rows[0]["longitude"])]
    settings = [["Setting", "Value"], ["Addresses from", "map file"], ["Map file", str(GEO / name)]]
    stops = [*([row["address"]] for row in rows), ["", *known]]
    sheets = {
        "Route settings": [*settings, *[["Distances from", "map file"]] * roads],
        "Warehouses": [["ID", "Latitude", "Longitude"], ["W1", *known]],
        "Vehicles": [["Capacity"], [10.0]],
        "Deliveries": [["Address", "Latitude", "Longitude"], *stops],
    }
    diagnostics = Diagnostics()
    return read_week(Book.of(sheets), Options(), diagnostics), diagnostics


def _misses(name: str, rows: list[dict[str, str]]) -> list[tuple[float | None, bool]]:
    """Return how far off each address is placed, if at all, and whether it is warned of."""
    given, diagnostics = _read(name, rows)
    warned = {w.row for w in diagnostics.warnings if w.column in ("Address", "Latitude")}
    found = []
    for row, stop in zip(rows, given.sheets.stops, strict=False):
        true, ours = (row["latitude"], row["longitude"]), (stop["Latitude"], stop["Longitude"])
        km = None if None in ours else float(apart_km(list(map(float, true)), ours))
        found.append((km, stop.line + 1 in warned))
    return found


def _listed(name: str) -> list[dict[str, str]]:
    with (GEO / "addresses" / f"{name}.csv").open(encoding="utf-8", newline="") as file:
        return [{"map": LISTS[name], **row} for row in csv.DictReader(file)]


def _seconds(name: str, rows: list[dict[str, str]]) -> float:
    began = time.monotonic()
    _read(name, rows, roads=True)
    return time.monotonic() - began


def main() -> None:
    speeds = []
    for name in ("laspalmas-schools", "barcelona-schools"):
        rows = _listed(name)[:200]
        seconds = [_seconds(rows[0]["map"], part) for part in (rows[:1], rows, rows)]
        megabytes = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss // 1024
        speeds.append([rows[0]["map"], seconds[0], megabytes, len(rows), *seconds[1:]])
    table = []
    for name in LISTS:
        rows = _listed(name)
        maps = dict.fromkeys(row["map"] for row in rows)
        found = [one for m in maps for one in _misses(m, [r for r in rows if r["map"] == m])]
        right = [warned for km, warned in found if km is not None and km <= RIGHT_KM]
        silent = sum(km is not None and km > WRONG_KM and not warned for km, warned in found)
        shares = [len(right) / len(rows), sum(right) / len(right), silent / len(rows)]
        shares.append(sum(km is None for km, _warned in found) / len(rows))
        table.append([name, len(rows), *(f"{100 * share:.1f} %" for share in shares)])
    titles = ["Within 100 m", "Of those, warned", "Over 300 m off, unwarned", "Not placed"]
    print_table(["List", "Addresses", *titles], table)
    titles = ["Preparing (s)", "Peak (MB)", "Addresses", "With their matrix (s)", "Again (s)"]
    print_table(["Map", *titles], speeds)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        os.environ["ATPLANNER_HOME"] = home
        main()
