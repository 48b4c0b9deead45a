"""Plan a case folder with one peer, and print the plan as `atplanner routes --json` would."""

from __future__ import annotations

import argparse
import importlib
import json
from pathlib import Path
from typing import Any

from atplanner.core.process import guarded_output, use_one_blas_thread

DAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")


def _plan(peer: str, folder: Path, seconds: float, all_fit: bool) -> dict[str, Any]:
    from atplanner.core.diagnostics import Diagnostics
    from atplanner.core.options import Options
    from atplanner.routes.inputs.reading import read_week
    from atplanner.routes.model.plan import make_plan
    from atplanner.routes.model.timetable import trips_of
    from atplanner.workbook.formats.opening import open_book
    from benchmarks.peers.model import make_model

    week = read_week(open_book(folder), Options(), Diagnostics()).week
    model = make_model(week, all_fit)
    has_days = any(van.most_trips > 1 or van.break_minutes for van in week.vehicles)
    module = importlib.import_module(f"benchmarks.peers.{'days' if has_days else 'with'}_{peer}")
    found = module.solve(model, seconds)
    plan = make_plan(week, found if has_days else model.trips(found))
    routes = [
        {
            "day": DAYS[trip.tour.day],
            "vehicle": week.vehicles[trip.tour.vehicle].id,
            "warehouse": week.warehouses[trip.tour.warehouse].id,
            "stops": [week.stops[stop].id for stop in trip.stops],
            "start": trip.start,
            "times": [visit.start for visit in trip.visits if visit.place in trip.stops],
            "end": trip.end,
        }
        for trip in trips_of(week, plan.tours)
    ]
    postponed = [{"id": week.stops[stop].id, "reason": ""} for stop in plan.postponed]
    return {"status": "feasible", "cost": plan.cost, "routes": routes, "postponed": postponed}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("peer", choices=["pyvrp", "vroom", "ortools"])
    parser.add_argument("folder", type=Path)
    parser.add_argument("seconds", type=float)
    parser.add_argument("--all-fit", action="store_true", help="no stop need be postponed")
    arguments = parser.parse_args()
    use_one_blas_thread()  # before NumPy is first imported
    with guarded_output() as output:
        print(json.dumps(_plan(**vars(arguments))), file=output)


if __name__ == "__main__":
    main()
