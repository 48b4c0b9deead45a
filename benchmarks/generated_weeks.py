"""Seeded weeks of any size, spread over Barcelona like its public buildings."""

from __future__ import annotations

import csv
import random
from pathlib import Path
from typing import Any, Callable

from benchmarks.measuring import SHARED, write_csv

_DAYS = {"W1": ("Mon", "Wed", "Fri"), "W2": ("Tue", "Thu")}
_AMOUNTS = (1, 1, 2, 2, 3, 4)
_WINDOWS = (("10:00", "11:15"), ("11:00", "12:00"))
_STOP_COLUMNS = (
    *("ID", "Latitude", "Longitude", "Warehouse", "Amount", "Service time (min)"),
    *("Earliest", "Latest", "Days"),
)


def _placing(rng: random.Random) -> Callable[[], list[float]]:
    with (SHARED / "data" / "barcelona" / "facilities.csv").open(encoding="utf-8") as file:
        buildings = [(float(row["lat"]), float(row["lon"])) for row in csv.DictReader(file)]
    return lambda: [round(degrees + rng.gauss(0, 0.002), 6) for degrees in rng.choice(buildings)]


def _write(folder: Path, sheets: dict[str, list[Any]]) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for name, rows in sheets.items():
        write_csv(folder / f"{name}.csv", rows)


def write_week(
    folder: Path, kind: str, stops: int, vans: int, seed: int, strict: bool = False
) -> None:
    """A `strict` week has windows, days, opening hours, free warehouses and unequal vans."""
    rng = random.Random(1000 * stops + seed)
    place = _placing(rng)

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
    _write(folder, sheets)


def write_days(folder: Path, kind: str, stops: int, style: str, seed: int) -> None:
    """Full days from one warehouse. A `long` van is large, and a `reload` van small.

    In a `crew` week, drivers have a break, clients a choice of times, and beds need a tail lift.
    """
    rng, is_crew = random.Random(1000 * stops + seed), style == "crew"
    place, days = _placing(rng), ("Mon", "Tue", "Wed", "Thu", "Fri")

    def stop(name: str) -> list[object]:
        amount, service = rng.choice((0.1, 0.5, 1, 1, 2, 4)), rng.choice((5, 10, 15, 15, 30))
        half = rng.choice(("09:00-13:00", "13:00-17:00", "", ""))
        if not is_crew:
            return [name, *place(), amount, service, *(half or "-").split("-"), "", ""]
        one, other = rng.sample(days, 2)
        slots = (
            "10:00-12:00; 15:00-17:00",
            f"{one} 10:00-13:00; {other} 13:00-16:00",
            f"{one}; {other}",
        )
        return [
            name,
            *place(),
            amount,
            service,
            "",
            "",
            half and rng.choice(slots),
            "lift" * (amount > 2),
        ]

    def van(n: int) -> list[object]:
        if is_crew:
            fitted = (20, 70, 0.5, "lift") if n % 2 == 0 else (10, 45, 0.3, "")
            return [f"V{n + 1}", *fitted, 480, 1, 30, "12:30", "13:30"]
        capacity, trips = (6, 3) if style == "reload" else (20, 1)
        return [f"V{n + 1}", capacity, 60, 0.5, "", 420, trips, "", "", ""]

    columns = "ID", "Latitude", "Longitude", "Amount", "Service time (min)", "Earliest", "Latest"
    columns += "Time slots", "Van must have"
    fleet = "ID", "Capacity", "Cost per day", "Cost per km", "Equipped with", "Time limit (min)"
    fleet += "Trips a day", "Break (min)", "Break from", "Break by"
    hours = ("09:00", "17:00") if is_crew else ("", "")
    sheets = {
        "Route settings": [
            ("Setting", "Value"),
            ("Route type", kind),
            ("Average speed (km/h)", 20),
        ],
        "Warehouses": [
            ("ID", "Latitude", "Longitude", "Opens", "Closes", "Loading time (min)"),
            ("W1", *place(), *hours, 15 * (style != "long")),
        ],
        "Deliveries": [columns, *(stop(f"D{n + 1}") for n in range(stops // 2))],
        "Pickups": [columns, *(stop(f"P{n + 1}") for n in range(stops - stops // 2))],
        "Vehicles": [fleet, *map(van, range(1 + is_crew + stops // 70))],
    }
    _write(folder, sheets)


def write_loads(folder: Path, stops: int, seed: int) -> None:
    """Deliveries that fill a van in 15 to 25 stops. Only the km cost, and time is no object."""
    rng = random.Random(1000 * stops + seed)
    place, capacity = _placing(rng), round(5.5 * rng.uniform(15, 25))
    columns = "ID", "Latitude", "Longitude", "Amount", "Service time (min)"
    sheets = {
        "Route settings": [("Setting", "Value"), ("Route type", "mixed")],
        "Warehouses": [columns[:3], ("W1", *place())],
        "Deliveries": [
            columns,
            *((f"D{n + 1}", *place(), rng.randint(1, 10), 0) for n in range(stops)),
        ],
        "Pickups": [columns],
        "Vehicles": [
            ("ID", "Capacity", "Cost per km", "Time limit (min)"),
            *((f"V{n + 1}", capacity, 1, 840) for n in range(4)),
        ],
    }
    _write(folder, sheets)
