"""Inputs written in a line or two, and the shared cases where they are at hand."""

import csv
import io
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from atplanner.workbook.grid import Book

ROOT = Path(__file__).parents[2]
SHARED = ROOT.parent / "shared"
needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="the shared cases are not at hand")

WEEK = {
    "Warehouses": "ID,Latitude,Longitude\nW1,41.38,2.15",
    "Vehicles": "ID,Capacity,Fixed cost,Cost per km\nV1,10,50,1",
    "Deliveries": "ID,Latitude,Longitude\nD1,41.39,2.15\nD2,41.40,2.15",
}


def _named(base, sheets):
    merged = base | {name.replace("_", " "): text for name, text in sheets.items()}
    return {name: text for name, text in merged.items() if text is not None}


def book(base=None, **sheets):
    """Each sheet is CSV text, or rows of cells. None removes a sheet of `base`."""
    return Book.of(
        {
            name: list(csv.reader(io.StringIO(text))) if isinstance(text, str) else text
            for name, text in _named(base or {}, sheets).items()
        }
    )


def folder(path, base=None, **sheets):
    path.mkdir(exist_ok=True)
    for name, text in _named(base or {}, sheets).items():
        (path / f"{name}.csv").write_text(text, "utf-8")
    return path


def settings(**values):
    return "Setting,Value\n" + "\n".join(f"{n.replace('_', ' ')},{v}" for n, v in values.items())


def command(*words, **options):
    """Run the command line. Return its exit status, and its output, parsed if it is JSON."""
    done = subprocess.run(
        [sys.executable, "-m", "atplanner", *map(str, words)],
        env={**os.environ, "PYTHONPATH": str(ROOT / "python")},
        capture_output=True,
        encoding="utf-8",
        **options,
    )
    assert "Traceback" not in done.stderr
    return done.returncode, json.loads(
        done.stdout
    ) if "--json" in words else done.stdout + done.stderr


def expected_cases(prefix):
    if not SHARED.is_dir():
        return [pytest.param(None, id="none")]
    with (SHARED / "cases" / "expected.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["case"].startswith(prefix)]
    return [pytest.param(row, id=row["case"]) for row in rows]


def check_plan(job, case, result, scratch):
    (scratch / "plan.json").write_text(json.dumps(result))
    words = [sys.executable, SHARED / "check_plan.py", job, case, scratch / "plan.json"]
    done = subprocess.run(words, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
