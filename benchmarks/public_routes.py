"""Public vehicle-routing problems as our own input: one working day, and a cost of 1 per km."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.measuring import SHARED, write_csv
from buildtools.environment import DIST

DATA = SHARED / "data" / "routing"
DOWNLOADS = DIST / "benchmarks"
LONG_X = {
    "X-n120-k6": 13332,
    "X-n143-k7": 15700,
    "X-n162-k11": 14138,
    "X-n167-k10": 20557,
    "X-n190-k8": 16980,
}
"""CVRPLIB's best costs for the X problems under 200 stops whose routes are longest."""
LAST_MINUTE = 24 * 60 - 1
SPARE_VEHICLES = 5
"""For a set that leaves the fleet open, beyond those that the load needs."""


@dataclass(frozen=True)
class _Problem:
    """The arrays have a row for each customer."""

    depots: Any
    places: Any
    amount: Any
    capacity: float
    pickup: Any = False
    route_type: str = "mixed"
    service: Any = 0.0
    limit: float | None = None
    windows: Any = None


def _sections(text: str) -> tuple[dict[str, str], dict[str, Any]]:
    """Return the keys and the tables of a file in TSPLIB's form, less the depot's row."""
    head, *parts = re.split(r"(\w+)_SECTION", text.replace("EOF", ""))
    keys = dict(re.findall(r"(\w+)\s*:\s*(\S+)", head))
    tables = {name: np.array(body.split(), float) for name, body in zip(parts[::2], parts[1::2])}
    for name in tables.keys() - {"DEPOT", "BACKHAUL"}:
        tables[name] = tables[name].reshape(int(keys["DIMENSION"]), -1)[:, 1:]
    tables["DEPOT"] = tables["NODE_COORD"][:1]
    return keys, {name: t if name in ("DEPOT", "BACKHAUL") else t[1:] for name, t in tables.items()}


def _capacitated(text: str) -> _Problem:
    keys, tables = _sections(text)
    amount, back = tables["DEMAND"][:, 0], tables.get("BACKHAUL", [])
    pickup = np.isin(np.arange(len(amount)) + 2, back)
    kind = "backhaul" if len(back) else "mixed"
    capacity = float(keys["CAPACITY"])
    return _Problem(tables["DEPOT"], tables["NODE_COORD"], amount, capacity, pickup, kind)


def _mixed(text: str) -> _Problem:
    keys, tables = _sections(text)
    service, collected, delivered = tables["PICKUP_AND_DELIVERY"][:, 3:].T
    return _Problem(
        *(tables["DEPOT"], tables["NODE_COORD"], collected + delivered, float(keys["CAPACITY"])),
        pickup=collected > 0,
        service=service,
        limit=float(keys["DISTANCE"]) if "DISTANCE" in keys else None,
    )


def _many_depots(text: str) -> _Problem:
    lines = [[float(word) for word in line.split()] for line in text.strip().splitlines()]
    depots = int(lines[0][3])
    rows = np.array([line[1:5] for line in lines[1 + depots :]])
    return _Problem(rows[-depots:, :2], rows[:-depots, :2], rows[:-depots, 3], lines[1][1])


def _timed(text: str) -> _Problem:
    numbers = np.array(re.findall(r"\b\d+\b", text.partition("VEHICLE")[2]), float)
    depot, rows = np.split(numbers[2:].reshape(-1, 7)[:, 1:], [1])
    return _Problem(
        *(depot[:, :2], rows[:, :2], rows[:, 2], numbers[1]),
        service=rows[:, 5],
        limit=depot[0, 4],
        windows=rows[:, 3:5],
    )


READERS = {
    "cvrp_A": _capacitated,
    "cvrp_X": _capacitated,
    "cvrp_X_long": _capacitated,
    "mixed_SalhiNagy": _mixed,
    "vrpb_GJ": _capacitated,
    "mdvrp_Cordeau": _many_depots,
    "vrptw_Solomon": _timed,
}


def long_x() -> list[dict[str, str]]:
    """Return them in the form of `best_known.csv`. They are not among the shared data."""
    return [
        {
            "file": str(DOWNLOADS / "cvrp_X_long" / f"{name}.vrp"),
            "customers": str(int(name[3:6]) - 1),
            "vehicles": "",
            "best_known": str(best),
            "distance_rule": "nearest",
        }
        for name, best in LONG_X.items()
    ]


def _clock(minutes: float) -> str:
    return "{:02}:{:02}".format(*divmod(int(minutes), 60))


def write_problem(folder: Path, entry: dict[str, str]) -> None:
    """A horizon of over a day is shrunk to fit, and its windows widen to whole minutes."""
    file = DATA / entry["file"]
    problem = READERS[file.parent.name](file.read_text())
    count, homes = len(problem.amount), [f"W{n + 1}" for n in range(len(problem.depots))]
    places = np.vstack([problem.places, problem.depots])
    km = np.linalg.norm(places[:, None] - places, axis=2)
    if entry["distance_rule"].startswith("nearest"):
        km = np.floor(km + 0.5)
    pace = min(1.0, LAST_MINUTE / problem.limit) if problem.limit else 0.0
    limit = math.floor(pace * problem.limit + 1e-9) if problem.limit else LAST_MINUTE

    pickup = np.broadcast_to(problem.pickup, count)
    service = np.broadcast_to(pace * problem.service, count)
    names = [f"{'DP'[int(side)]}{n + 1}" for n, side in enumerate(pickup)]
    windows, hours = [("", "")] * count, ("", "")
    if problem.windows is not None:
        windows = [(_clock(a), _clock(math.ceil(b - 1e-9))) for a, b in pace * problem.windows]
        hours = _clock(0), _clock(limit)
    stops = [(names[n], problem.amount[n], service[n], *windows[n]) for n in range(count)]
    columns = ("ID", "Amount", "Service time (min)", "Earliest", "Latest")
    fleet = entry["vehicles"] or math.ceil(problem.amount.sum() / problem.capacity) + SPARE_VEHICLES
    names += homes
    sheets = {
        "Route settings": [
            ("Setting", "Value"),
            ("Route type", problem.route_type),
            ("Working days", 1),
            ("Start time", "00:00"),
        ],
        "Warehouses": [("ID", "Opens", "Closes"), *((home, *hours) for home in homes)],
        "Deliveries": [columns, *(stop for stop, side in zip(stops, pickup) if not side)],
        "Pickups": [columns, *(stop for stop, side in zip(stops, pickup) if side)],
        "Vehicles": [
            ("ID", "Capacity", "Cost per km", "Time limit (min)", "Warehouse"),
            *(
                (f"V{n + 1}", problem.capacity, 1, limit, homes[n % len(homes)])
                for n in range(int(fleet))
            ),
        ],
    }
    for name, matrix in (("Distances", km), ("Travel times", pace * km)):
        sheets[name] = [("ID", *names), *((n, *row) for n, row in zip(names, matrix.tolist()))]
    folder.mkdir(parents=True, exist_ok=True)
    for name, rows in sheets.items():
        write_csv(folder / f"{name}.csv", rows)
