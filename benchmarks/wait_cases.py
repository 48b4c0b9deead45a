"""Workbooks grown from the example, and one with a long log. The same ones at every run."""

from __future__ import annotations

import csv
import datetime as dt
import random
from pathlib import Path

from benchmarks.measuring import write_csv
from buildtools.environment import ROOT

EXAMPLE = ROOT / "templates" / "example"
SEARCH_SECONDS = 5
SCATTER_DEGREES = 0.01
"""About a kilometre, so that the copies of a place stay in the town."""
_GROWN = {
    "routes": ("Deliveries", "Pickups", "Vehicles"),
    "locate": ("Sites", "Demand"),
    "stock": ("Stock", "Movements"),
}
_SEARCHING = ("Route settings", "Location settings")


def _copy(row: dict[str, str], number: int, rng: random.Random) -> dict[str, str]:
    if not number:
        return row
    key = "ID" if "ID" in row else "Family"
    copy = {**row, key: f"{row[key]}-{number}"}
    for column in (name for name in ("Latitude", "Longitude") if name in row):
        copy[column] = f"{float(row[column]) + rng.uniform(-1, 1) * SCATTER_DEGREES:.5f}"
    return copy


def grown_example(folder: Path, job: str, times: int = 10) -> Path:
    """Write the example with each row of this module's main sheets repeated under new IDs."""
    folder.mkdir()
    rng = random.Random(1)
    for path in sorted(EXAMPLE.glob("*.csv")):
        with path.open(encoding="utf-8") as file:
            rows = list(csv.DictReader(file))
        if path.stem in _GROWN[job]:
            rows = [_copy(row, number, rng) for row in rows for number in range(times)]
        if path.stem in _SEARCHING:
            rows.append({"Setting": "Search time (s)", "Value": str(SEARCH_SECONDS)})
        write_csv(folder / path.name, [list(rows[0]), *(list(row.values()) for row in rows)])
    return folder


def long_log(folder: Path) -> Path:
    """Write 100,000 movements of 50 families."""
    folder.mkdir()
    rng, kinds = random.Random(1), ("loan", "return", "loan", "return", "donation", "discard")
    columns = ("Family", "Current stock", "Lead time (days)", "Time between reviews (days)")
    write_csv(folder / "Stock.csv", [columns, *((f"F{n}", 40, 2 + n % 29, 7) for n in range(50))])
    days = (dt.date(2024, 1, 1) + dt.timedelta(n * 868 // 100_000) for n in range(100_000))
    log = ((day, f"F{rng.randrange(50)}", rng.choice(kinds), 1) for day in days)
    write_csv(folder / "Movements.csv", [("Date", "Family", "Movement", "Quantity"), *log])
    return folder


def long_register(folder: Path) -> Path:
    """Write 20,000 loans of 3,000 items to 12,000 borrowers. The first 2,000 items are out."""
    folder.mkdir()
    rng, today = random.Random(1), dt.date.today()
    columns = ("Family", "Current stock", "Lead time (days)", "Time between reviews (days)")
    write_csv(folder / "Stock.csv", [columns, *((f"F{n}", 50, 7, 7) for n in range(20))])
    write_csv(
        folder / "Stock settings.csv", [("Setting", "Value"), ("Count the loan register", "yes")]
    )
    items = ((f"T{n}", f"F{n % 20}", f"Model {n % 70}", f"S{7 * n}", "ready") for n in range(3000))
    write_csv(folder / "Items.csv", [("Tag", "Family", "Model", "Serial", "Condition"), *items])
    people = (
        (f"B{n}", f"Núria {rng.random():.8f}", f"Carrer de Sants {n}, Barcelona", f"600 {n:06}")
        for n in range(12_000)
    )
    write_csv(folder / "Borrowers.csv", [("ID", "Name", "Address", "Phone"), *people])
    dates = "Requested", "Reserved", "Lent", "Due", "Returned"
    loans = [["ID", "Borrower", "Family", "Tag", "Transport", *dates]]
    for n in range(20_000):
        tag, day = (n - 18_000) % 3000, today - dt.timedelta((20_000 - n) // 12)
        back = day + dt.timedelta(rng.randint(10, 150)) if n < 18_000 else ""
        what = f"L{n + 1}", f"B{rng.randrange(12_000)}", f"F{tag % 20}", f"T{tag}", "counter"
        loans.append([*what, day, day, day, day + dt.timedelta(180), back])
    write_csv(folder / "Loans.csv", loans)
    return folder
