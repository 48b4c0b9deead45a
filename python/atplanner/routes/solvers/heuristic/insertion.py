"""A quick first plan, by cheapest insertion. It also tops up a plan that has room to spare."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

import numpy as np

from atplanner.routes.solvers.network import FAR, Network, Run, days_of
from atplanner.solving.arrays import Flags

TRIES = 120


def top_up(net: Network, runs: Sequence[Run]) -> list[Run]:
    """Return these runs with postponed stops inserted, and new runs for vehicles left idle."""
    runs, days = list(runs), net.seat(runs) or []
    waiting = net.reachable.copy()
    waiting[[stop for run in runs for stop in run.stops]] = False
    taken = Counter((net.lanes[r.lane].fleet, day) for r, day in zip(runs, days, strict=True))
    options = np.zeros(net.size, dtype=int)
    for lane in net.lanes:
        options[lane.stops] += np.bitwise_count(net.days[lane.stops] & lane.days)
    for wanted in (net.urgent, np.ones(net.size, dtype=bool)):
        runs = [_fill(net, r, day, waiting, wanted) for r, day in zip(runs, days, strict=True)]
        for seed in np.argsort(options, kind="stable").tolist():
            if not (waiting[seed] and wanted[seed]):
                continue
            opened = _open(net, seed, taken, waiting)
            if opened:
                waiting[seed] = False
                runs.append(_fill(net, *opened, waiting, wanted))
                days.append(opened[1])
                taken[net.lanes[opened[0].lane].fleet, opened[1]] += 1
    penalty = net.week.penalty
    return [
        run
        for run in runs
        if penalty is None
        or net.urgent[list(run.stops)].any()
        or net.cost(run) <= penalty * len(run.stops)
    ]


def _open(
    net: Network, seed: int, taken: Counter[tuple[int, int]], waiting: Flags
) -> tuple[Run, int] | None:
    """Start a trip for one stop: in a roomy, cheap vehicle, on a day that suits many others."""
    choices = []
    for index, lane in enumerate(net.lanes):
        room = net.fleets[lane.fleet].per_day
        free = [day for day in days_of(lane.days) if taken[lane.fleet, day] < room[day]]
        run = net.run(index, [seed]) if free else None
        if run is None:
            continue
        company = net.days[lane.stops[waiting[lane.stops]]]
        price = net.cost(run) / max(lane.vehicle.capacity, 1e-9)
        choices += [
            ((price, run.km, -np.count_nonzero(company >> day & 1), day), run, day)
            for day in free
            if run.days >> day & 1
        ]
    return min(choices)[1:] if choices else None


def _fill(net: Network, run: Run, day: int, waiting: Flags, wanted: Flags) -> Run:
    lane = net.lanes[run.lane]
    suits = wanted[lane.stops] & (net.days[lane.stops] >> day & 1).astype(bool)
    while True:
        path = list(run.stops)
        sides = net.pickup[path]
        aboard = np.array([net.amount[path][~sides].sum(), net.amount[path][sides].sum()])
        space = lane.vehicle.capacity - aboard[net.pickup[lane.stops].astype(int)]
        local = np.flatnonzero(
            suits & waiting[lane.stops] & (net.amount[lane.stops] <= space + 1e-9)
        )
        stops = lane.stops[local]
        there = np.vstack([lane.out_minutes[local], net.minutes[np.ix_(path, stops)]])
        onward = np.vstack([net.minutes[np.ix_(stops, path)].T, lane.back_minutes[local]])
        ends = lane.position[path[0]], lane.position[path[-1]]
        legs = net.minutes[path[:-1], path[1:]]
        legs = np.array([lane.out_minutes[ends[0]], *legs, lane.back_minutes[ends[1]]])
        detour = there + onward - legs[:, None]
        spare = lane.vehicle.limit_minutes - legs.sum() - net.service[path].sum()
        detour[detour + net.service[stops] > spare + 1e-9] = FAR
        for cell in np.argsort(detour, axis=None, kind="stable")[:TRIES].tolist():
            at, which = divmod(cell, len(stops))
            if detour[at, which] >= FAR:
                return run
            longer = net.run(run.lane, [*path[:at], int(stops[which]), *path[at:]])
            if longer:
                run, waiting[stops[which]] = longer, False
                break
        else:
            return run
