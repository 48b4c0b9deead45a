"""VROOM on a week with breaks, time slots and equipment, on one clock that runs through the week.

A van's shift is the warehouse's hours, which these weeks make equal to the time limit. VROOM may
break in the middle of a drive, so its break must begin early enough to be put off until that ends.
"""

from __future__ import annotations

import itertools
import math
from datetime import timedelta

import numpy as np
import vroom

from atplanner.routes.model.judging import violations
from atplanner.routes.model.problem import Tour, Week
from benchmarks.peers.model import DEAREST_LEG, Model
from benchmarks.peers.with_vroom import EXPLORATION, THREADS

PARTS, LONG_DRIVE = 600, 30


def _window(day: int, first: float, last: float) -> vroom.TimeWindow:
    return vroom.TimeWindow(*(round(PARTS * (1440 * day + end)) for end in (first, last)))


def _valid(week: Week, tour: Tour) -> Tour:
    """Where even that does not do, the last stops wait."""
    while tour.stops and any(violations(week, [tour])):
        tour = tour.keeping(tour.stops[:-1])
    return tour


def solve(model: Model, seconds: float) -> list[Tour]:
    week, problem = model.week, vroom.Input()
    (site,), depot = week.warehouses, week.place(0)
    words = sorted({word for one in week.stops for word in one.needs})
    minutes = np.where(model.barred, 1440, week.minutes)
    minutes[depot, :depot] += site.loading_minutes
    scale = DEAREST_LEG / max(
        van.cost_per_day + van.cost_per_km * week.km.max() for van in week.vehicles
    )
    for van in week.vehicles:
        problem.set_durations_matrix(van.id, np.ceil(PARTS * minutes).astype(np.int64))
        problem.set_costs_matrix(van.id, model.costs(scale * van.cost_per_km))
    members = list(itertools.product(week.days, range(len(week.vehicles))))
    for number, (day, at) in enumerate(members):
        van = week.vehicles[at]
        rest = [_window(day, van.break_from, van.break_by - LONG_DRIVE)]
        problem.add_vehicle(
            vroom.Vehicle(
                number,
                start=depot,
                end=depot,
                profile=van.id,
                capacity=[round(100 * van.capacity)],
                skills={n for n, word in enumerate(words) if word in van.equipment},
                time_window=_window(day, site.opens, site.closes),
                breaks=[vroom.Break(0, rest, math.ceil(PARTS * van.break_minutes))],
                costs=vroom.VehicleCosts(fixed=round(scale * van.cost_per_day)),
            )
        )
    for at, stop in enumerate(week.stops):
        hours = sorted((d, a, min(b, 1439)) for days, a, b in stop.windows() for d in days)
        amounts = [vroom.Amount([round(100 * stop.amount * side)]) for side in (0, 1)]
        problem.add_job(
            vroom.Job(
                at,
                location=at,
                default_service=math.ceil(PARTS * stop.service_minutes),
                delivery=amounts[not stop.pickup],
                pickup=amounts[stop.pickup],
                skills={words.index(word) for word in stop.needs},
                time_windows=[_window(*window) for window in hours],
            )
        )
    steps = problem.solve(EXPLORATION, THREADS, timedelta(seconds=seconds)).routes
    visits = steps[steps["type"] == "job"].groupby("vehicle_id")["location_index"]
    tours = (_valid(week, Tour(*members[n], 0, tuple(stops.tolist()))) for n, stops in visits)
    return [tour for tour in tours if tour.stops]
