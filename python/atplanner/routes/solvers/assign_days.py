"""Give each run a day and a vehicle: urgent stops early, and the trips spread over the week."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from atplanner.routes.model.problem import Trip
from atplanner.routes.solvers.network import Network, Run, days_of
from atplanner.solving.budget import Budget
from atplanner.solving.highs import Program


def name_trips(net: Network, runs: Sequence[Run]) -> list[Trip]:
    """Solve a least-cost flow, in which each further trip on a day costs more than the last."""
    if not runs:
        return []
    week = net.week
    runs = sorted((_oriented(net, run) for run in runs), key=lambda run: min(run.stops))
    options = [
        (index, twin, day)
        for index, run in enumerate(runs)
        for twin in _same_price(net, run)
        for day in days_of(twin.days)
    ]
    run_of = np.array([index for index, _, _ in options])
    fleet_of = np.array([net.lanes[twin.lane].fleet for _, twin, _ in options])
    day_of = np.array([day for _, _, day in options])
    rank = np.array([week.days.index(day) for day in day_of])
    urgent = np.array([net.urgent[list(run.stops)].sum() for run in runs])

    program, count = Program(solver="simplex"), len(runs)
    room = np.array([fleet.per_day for fleet in net.fleets])
    once = program.add_rows(count, 1, 1)
    seats = program.add_rows(room.size, 0, room.ravel()).reshape(room.shape)
    totals = program.add_rows(7, 0, 0)
    each = np.arange(len(options))
    chosen = program.add_columns(
        rank * (urgent[run_of] * 2 * count**2 + 1 / (7 * count)),
        (each, once[run_of], 1),
        (each, seats[fleet_of, day_of], 1),
        (each, totals[day_of], 1),
    )
    steps = np.arange(7 * count)
    program.add_columns(steps % count, (steps, totals[steps // count], -1), upper=1)
    solved = program.solve_lp(Budget())
    if solved is None:
        raise AssertionError("the chosen trips do not fit the fleet")

    trips: list[Trip] = []
    busy: set[tuple[int, int]] = set()
    for option in np.flatnonzero(solved[1][chosen] > 0.5):
        _, run, day = options[option]
        lane = net.lanes[run.lane]
        members = net.fleets[lane.fleet].members
        vehicle = next(v for v in members if day in week.vehicles[v].days and (v, day) not in busy)
        busy.add((vehicle, day))
        trips.append(Trip(day, vehicle, lane.warehouse, run.stops))
    return trips


def _same_price(net: Network, run: Run) -> list[Run]:
    twins = (net.run(lane, run.stops) for lane in range(len(net.lanes)))
    return [
        twin
        for twin in twins
        if twin and _same(twin.km, run.km) and _same(net.cost(twin), net.cost(run))
    ]


def _oriented(net: Network, run: Run) -> Run:
    """Of two directions of equal length, take the one with urgent stops, then deliveries, first."""
    back = net.run(run.lane, run.stops[::-1])
    if back is None or not _same(back.km, run.km):
        return run

    def lateness(choice: Run) -> tuple[int, int, tuple[int, ...]]:
        stops, position = list(choice.stops), np.arange(len(choice.stops))
        return position @ net.urgent[stops], position @ ~net.pickup[stops], choice.stops

    return min(run, back, key=lateness)


def _same(a: float, b: float) -> bool:
    return math.isclose(a, b, rel_tol=1e-12, abs_tol=1e-10)
