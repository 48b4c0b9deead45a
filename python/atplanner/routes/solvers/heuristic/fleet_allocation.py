"""Deal the shared fleet out among the lanes, for a search that cannot share vehicles itself."""

from __future__ import annotations

import random
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from atplanner.routes.solvers.network import Network, Run, days_of, linked
from atplanner.solving.arrays import Ints


@dataclass(frozen=True, eq=False)
class Seats:
    """So many trips in one lane, on days that suit the same stops."""

    lane: int
    stops: Ints
    count: int


@dataclass(frozen=True, eq=False)
class Piece:
    """Stops and seats that have nothing to do with the rest, and the runs now in those seats."""

    stops: Ints
    seats: list[Seats]
    runs: list[tuple[int, Run]]
    required: bool
    """Whether every stop must be served, as a plan has shown that it can be."""

    def emptied(self) -> Piece:
        return replace(self, runs=[])

    def less_one_trip(self) -> Piece:
        """Take away the idle vehicles, and that of the trip with the fewest stops."""
        kept = sorted(self.runs, key=lambda seated: len(seated[1].stops))[1:]
        counts = Counter(at for at, _ in kept)
        seats = [replace(self.seats[at], count=count) for at, count in counts.items()]
        runs = [(list(counts).index(at), run) for at, run in kept]
        return replace(self, seats=seats, runs=runs)


def deal(net: Network, runs: Sequence[Run], chance: random.Random) -> list[Piece]:
    """Each run keeps its seat. Idle vehicles go where stops are many and spare seats few."""
    suited = {
        (index, day): net.suited(lane, day)
        for index, lane in enumerate(net.lanes)
        for day in days_of(lane.days)
    }
    kind = {key: (key[0], stops.tobytes()) for key, stops in suited.items() if len(stops)}
    days = net.seat(runs) or []
    held = [kind[run.lane, day] for run, day in zip(runs, days, strict=True)]
    taken = Counter((net.lanes[r.lane].fleet, day) for r, day in zip(runs, days, strict=True))
    need = np.full(net.size, 20.0)
    need[[stop for run in runs for stop in run.stops]] = 1
    weight = {kind[key]: need[suited[key]].sum() * chance.uniform(0.5, 1) for key in kind}
    spare: Counter[tuple[int, bytes]] = Counter()
    for fleet, vehicles in enumerate(net.fleets):
        for day in net.week.days:
            rivals = [kind[key] for key in kind if key[1] == day and net.fleet_of[key[0]] == fleet]
            for _ in range(vehicles.per_day[day] - taken[fleet, day]):
                # Empty routes beyond a few only slow the search down.
                rivals = [rival for rival in rivals if spare[rival] < 2 + weight[rival] / 10]
                if rivals:
                    spare[max(rivals, key=lambda rival: weight[rival] / (1 + spare[rival]))] += 1

    stops_of = {kind[key]: suited[key] for key in kind}
    counts = Counter(held) + spare
    pieces = []
    for stops in linked(net.size, (stops_of[key] for key in counts)):
        keys = [key for key in counts if stops_of[key][0] in stops]
        seats = [Seats(key[0], stops_of[key], counts[key]) for key in keys]
        mine = [(keys.index(key), run) for key, run in zip(held, runs, strict=True) if key in keys]
        served = sum(len(run.stops) for _, run in mine)
        pieces.append(Piece(stops, seats, mine, served == len(stops) and net.week.penalty is None))
    return pieces
