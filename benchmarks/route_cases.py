"""The weeks and public problems that the routes benchmark runs, group by group."""

from __future__ import annotations

import csv
import sys
from dataclasses import dataclass
from pathlib import Path

from benchmarks import public_routes
from benchmarks.generated_weeks import write_days, write_loads, write_week
from benchmarks.measuring import SHARED

_KINDS = ("separate", "mixed", "backhaul")
_WEEKS = {
    # Group: seconds, the shared cases' ending, and the generated weeks' stops and vans.
    "30": (10, "30", None),
    "40": (10, "40", None),
    "60": (10, "60", (60, 6)),
    "short": (10, "short-fleet", None),
    "windows": (10, "windows", (40, 6)),
    "100": (60, None, (100, 9)),
    "200": (60, "200", None),
    "200-short": (30, None, (200, 6)),
    "200-strict": (60, None, (200, 24)),
    "1000": (30, None, (1000, 70)),
}
_UNSEEN = ("200-strict", "1000")
"""These take `SEEDS`. The others have one week of each kind."""
_DAYS = {"long-24": 10, "long-40": 30, "long-60": 30, "long-120": 30}
_DAYS |= {"reload-30": 30, "reload-60": 30, "crew-50": 20, "loads-150": 30}
"""Seconds. Each has the shared cases of its style and size, and five generated weeks."""
SEEDS = range(201, 206)
"""Tuning is done on seeds below 100."""
WEEK_GROUPS = (*_WEEKS, *_DAYS)
PUBLIC_GROUPS = tuple(public_routes.READERS)
_PUBLIC_SECONDS = 30


@dataclass(frozen=True)
class Case:
    group: str
    name: str
    folder: Path
    stops: int
    seconds: float
    best_known: float | None = None


def cases(group: str, scratch: Path) -> list[Case]:
    """Return a group's cases, smallest first. Those that need a folder get one in `scratch`."""
    make = _weeks if group in _WEEKS else _days if group in _DAYS else _public
    return sorted(make(group, scratch), key=lambda case: case.stops)


def _rows(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def _weeks(group: str, scratch: Path) -> list[Case]:
    seconds, ending, size = _WEEKS[group]
    folders = sorted(SHARED.glob(f"cases/week-*-{ending}")) if ending else []
    for seed in (SEEDS if group in _UNSEEN else range(len(_KINDS))) if size else ():
        kind, is_strict = _KINDS[seed % len(_KINDS)], group in ("windows", "200-strict")
        folders.append(scratch / f"generated-{kind}-{group}-{seed}")
        write_week(folders[-1], kind, *size, seed=seed, strict=is_strict)
    return [Case(group, folder.name, folder, _count_stops(folder), seconds) for folder in folders]


def _days(group: str, scratch: Path) -> list[Case]:
    style, stops = group.split("-")
    folders = sorted(SHARED.glob(f"cases/days/{style}-*-{stops}"))
    for seed in SEEDS:
        kind = _KINDS[1 + seed % 2]
        folders.append(scratch / f"generated-{kind}-{group}-{seed}")
        if style == "loads":
            write_loads(folders[-1], int(stops) + 25 * (seed % 5 - 2), seed)
        else:
            write_days(folders[-1], kind, int(stops), style, seed)
    return [Case(group, one.name, one, _count_stops(one), _DAYS[group]) for one in folders]


def _count_stops(folder: Path) -> int:
    return sum(len(_rows(folder / sheet)) for sheet in ("Deliveries.csv", "Pickups.csv"))


def _public(group: str, scratch: Path) -> list[Case]:
    found = []
    for entry in [*_rows(public_routes.DATA / "best_known.csv"), *public_routes.long_x()]:
        file = public_routes.DATA / entry["file"]
        if file.parent.name == group and not file.exists():
            sys.stderr.write(f"Left out, because it has not been downloaded: {file}\n")
        elif file.parent.name == group:
            folder, best = scratch / file.stem, float(entry["best_known"])
            public_routes.write_problem(folder, entry)
            found.append(
                Case(group, file.stem, folder, int(entry["customers"]), _PUBLIC_SECONDS, best)
            )
    return found
