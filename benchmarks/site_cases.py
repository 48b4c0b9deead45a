"""OR-Library's location problems, and a large generated one, as our own input."""

from __future__ import annotations

import csv
from pathlib import Path
from typing import Any, Iterable

import numpy as np

from benchmarks.measuring import SHARED, write_csv

DATA = SHARED / "data" / "location"


def published(kind: str) -> list[dict[str, str]]:
    with (DATA / "optima.csv").open() as file:
        return [row for row in csv.DictReader(file) if row["set"] == kind]


def _numbers(entry: dict[str, str]) -> Any:
    return np.array((DATA / entry["file"]).read_text().split(), float)


def pmed_distances(entry: dict[str, str]) -> Any:
    """Shortest paths, where the last of a repeated edge counts."""
    numbers = _numbers(entry).astype(int)
    km = np.full((numbers[0],) * 2, np.inf)
    for one, other, length in numbers[3:].reshape(-1, 3):
        km[one - 1, other - 1] = km[other - 1, one - 1] = length
    np.fill_diagonal(km, 0)
    for via in range(len(km)):
        np.minimum(km, km[:, via, None] + km[via], out=km)
    return km


def _write(
    folder: Path, km: Any, demand: Any, count: str, sites: Iterable[tuple[Any, Any]]
) -> None:
    areas = [f"A{number}" for number in range(len(demand))]
    rows = [(f"S{number}", *figures) for number, figures in enumerate(sites)]
    write_csv(folder / "Sites.csv", [("ID", "Fixed cost", "Capacity"), *rows])
    write_csv(folder / "Demand.csv", [("ID", "Demand"), *zip(areas, demand)])
    write_csv(folder / "Location settings.csv", [("Setting", "Value"), ("Sites to open", count)])
    lines = ((row[0], *values) for row, values in zip(rows, km.tolist()))
    write_csv(folder / "Site distances.csv", [("ID", *areas), *lines])


def write_published(folder: Path, entry: dict[str, str]) -> None:
    """The capacitated sets price a whole customer, so their km are divided by its demand."""
    numbers, count = _numbers(entry), int(entry["sites"])
    if entry["set"] == "pmed":
        _write(folder, pmed_distances(entry), [1] * count, entry["p"], [(0, "")] * count)
    elif entry["set"] == "uflp":
        sites, customers = numbers[2 : 2 + 2 * count].reshape(-1, 2), numbers[2 + 2 * count :]
        demand, costs = np.split(customers.reshape(-1, count + 1), [1], axis=1)
        _write(folder, (costs / demand).T, demand.ravel(), "", sites[:, ::-1])
    else:
        places = numbers[5:].reshape(-1, 4)
        km = np.floor(np.linalg.norm(places[:, None, 1:3] - places[:, 1:3], axis=2))
        _write(folder, km / places[:, 3], places[:, 3], entry["p"], [(0, numbers[4])] * count)


def write_generated(folder: Path, sites: int, areas: int, count: object) -> None:
    """Places spread evenly over 30 × 30 km, demand from 1 to 99, and rent from 500 to 1,500."""
    rng = np.random.default_rng(1)
    for name, column, size, least, most in (
        ("Sites", "Fixed cost", sites, 500, 1500),
        ("Demand", "Demand", areas, 1, 100),
    ):
        places = rng.uniform((41.2, 2.0), (41.47, 2.36), (size, 2)).round(5)
        rows = (
            (f"{name[0]}{n}", *place, rng.integers(least, most)) for n, place in enumerate(places)
        )
        write_csv(folder / f"{name}.csv", [("ID", "Latitude", "Longitude", column), *rows])
    write_csv(folder / "Location settings.csv", [("Setting", "Value"), ("Sites to open", count)])


TIGHT = {
    # Sites to open, and a site's capacity as a share of all demand, from and to.
    "20 equal sites, 5 % spare": (20, 1.05 / 20, 1.05 / 20),
    "50 equal sites, 5 % spare": (50, 1.05 / 50, 1.05 / 50),
    "12 unequal sites": (12, 0.05, 0.1),
    "as many as pays, of 1 to 3 % each": ("", 0.01, 0.03),
}


def write_tight(folder: Path, kind: str, seed: int) -> None:
    """200 sites and 600 areas. Odd seeds crowd half of the areas into five towns."""
    rng, (count, least, most) = np.random.default_rng(seed), TIGHT[kind]
    sites, areas = (rng.uniform((41.2, 2.0), (41.47, 2.36), (size, 2)) for size in (200, 600))
    if seed % 2:
        areas[:300] = rng.normal(areas[rng.integers(5, size=300)], 0.015)
    demand, rent = rng.integers(1, 100, 600), rng.integers(1000, 5000, 200)
    room = np.ceil(demand.sum() * rng.uniform(least, most, 200))
    for name, titles, columns in (
        ("Sites", ("Fixed cost", "Capacity"), (*sites.T.round(5), rent, room)),
        ("Demand", ("Demand",), (*areas.T.round(5), demand)),
    ):
        rows = ((f"{name[0]}{n}", *row) for n, row in enumerate(zip(*columns)))
        write_csv(folder / f"{name}.csv", [("ID", "Latitude", "Longitude", *titles), *rows])
    write_csv(folder / "Location settings.csv", [("Setting", "Value"), ("Sites to open", count)])
