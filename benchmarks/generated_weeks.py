"""Seeded weeks of any size, spread over Barcelona like its public buildings."""

from __future__ import annotations

import csv
import random
from pathlib import Path

from benchmarks.measuring import SHARED, write_csv

_DAYS = {"W1": ("Mon", "Wed", "Fri"), "W2": ("Tue", "Thu")}
_AMOUNTS = (1, 1, 2, 2, 3, 4)
_WINDOWS = (("10:00", "11:15"), ("11:00", "12:00"))
_STOP_COLUMNS = (
    *("ID", "Latitude", "Longitude", "Warehouse", "Amount", "Service time (min)"),
    *("Earliest", "Latest", "Days"),
)


def write_week(
    folder: Path, kind: str, stops: int, vans: int, seed: int, strict: bool = False
) -> None:
    """A `strict` week has windows, days, opening hours, free warehouses and unequal vans."""
    rng = random.Random(1000 * stops + seed)
    with (SHARED / "data" / "barcelona" / "facilities.csv").open(encoding="utf-8") as file:
        buildings = [(float(row["lat"]), float(row["lon"])) for row in csv.DictReader(file)]

    def place() -> list[float]:
        return [round(degrees + rng.gauss(0, 0.002), 6) for degrees in rng.choice(buildings)]

    def stop(name: str) -> list[object]:
        warehouse, amount = "W1" if rng.random() < 0.6 else "W2", rng.choice(_AMOUNTS)
        service = 5 * amount + rng.choice((5, 10))
        window = rng.choice(_WINDOWS) if strict and rng.random() < 0.5 else ("", "")
        days = rng.choice(_DAYS[warehouse]) if strict and rng.random() < 0.25 else ""
        if strict and rng.random() < 0.3:
            warehouse = ""
        return [name, *place(), warehouse, amount, service, *window, days]

    hours = ("10:00", "12:30") if strict else ("", "")
    sheets = {
        "Route settings": [
            ("Setting", "Value"),
            ("Route type", kind),
            ("Average speed (km/h)", 20),
        ],
        "Warehouses": [
            ("ID", "Latitude", "Longitude", "Days", "Opens", "Closes"),
            *((name, *place(), " ".join(days), *hours) for name, days in _DAYS.items()),
        ],
        "Deliveries": [_STOP_COLUMNS, *(stop(f"D{n + 1}") for n in range(stops // 2))],
        "Pickups": [_STOP_COLUMNS, *(stop(f"P{n + 1}") for n in range(stops - stops // 2))],
        "Vehicles": [
            ("ID", "Capacity", "Fixed cost", "Cost per km"),
            *(
                (f"V{n + 1}", *((6, 40) if strict and n % 2 else (10, 60)), 0.5)
                for n in range(vans)
            ),
        ],
    }
    folder.mkdir(parents=True, exist_ok=True)
    for name, rows in sheets.items():
        write_csv(folder / f"{name}.csv", rows)
