"""Try a fresh installation, and print what it can do. Any failure ends with an error status."""

from __future__ import annotations

import importlib
import importlib.metadata
import json
import platform

from atplanner.core.options import Options
from atplanner.report import paper
from atplanner.routes.export.files import route_files
from atplanner.routes.planning import plan_routes
from atplanner.routes.solvers import compiled
from atplanner.routes.solvers.heuristic.search import can_search
from atplanner.solving.published import cbc_works
from atplanner.workbook.grid import Book

_REPORTED = ("highspy", "pyvrp", "pulp", "numpy", "osmium", "pyvalhalla", "uharfbuzz")


def main() -> None:
    place = ["ID", "Latitude", "Longitude"]
    week = Book.of(
        {
            "Warehouses": [[*place], ["W", 41.0, 2.0]],
            "Deliveries": [[*place], ["D", 41.01, 2.0]],
            "Vehicles": [["Capacity", "Fixed cost"], [1.0, 7.0]],
        }
    )
    compiled.load()  # so that the first long week need not wait for it
    outcome = plan_routes(week, Options())
    if not (outcome.plan.optimal and outcome.plan.cost == 7 and route_files(outcome)):
        raise SystemExit("the test week was planned wrongly")
    # DejaVu Sans has these Hebrew letters, so this tries the shaping without any other font.
    paper.pdf([paper.text("\u05d3\u05df 12")], "", 0)
    installed = {
        package.name.lower(): package.version for package in importlib.metadata.distributions()
    }
    versions = {name: installed[name] for name in _REPORTED if name in installed}
    state = {"pyvrp": can_search(), "cbc": cbc_works(), "maps": "pyvalhalla" in versions}
    for part, module in (
        ("pyvrp", "routes.solvers.heuristic.annealing"),
        ("maps", "geo.mapfile.prepared"),
    ):
        if state[part]:
            importlib.import_module(f"atplanner.{module}")
    print(
        json.dumps(
            {**state, "versions": {"Engine's Python": platform.python_version(), **versions}}
        )
    )
