"""A week in the terms that all the peers share: integers, round trips and one depot a vehicle.

A separate route is a round trip whose missing leg is 0. Legs that the route type forbids are
barred, so deliveries and pick-ups still share the fleet. A vehicle-day with a choice of warehouses
starts from an extra depot, which is as far from each stop as that stop's own warehouse.

Two restrictions keep plans valid where this is not exact. With such a choice, free stops go to
their nearest warehouse, and only the hours common to the warehouses are used. On separate routes,
a free stop must suit the hours of every warehouse. Urgency and a postponement penalty are left
out, as no case has them.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Iterable, List, Tuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from atplanner.routes.model.problem import MIDNIGHT, Tour, Week
from benchmarks.peers.fleet import Kind, kinds_of, tied_to_nearest

Found = Tuple[int, List[int]]
"""A team's number, and the stops of one of its trips."""

PARTS = 10_000
"""Of a minute, and of a unit of van space."""
DEAREST_LEG = 1_000_000
"""With the fixed cost. Any finer, and 1,000 stops would overflow VROOM's 32-bit costs."""
NEVER = int(MIDNIGHT) * PARTS + 1


def _up(values: ArrayLike) -> NDArray[np.int64]:
    """Round up, but not for the noise in a decimal such as 0.1."""
    return np.ceil(np.multiply(values, PARTS) - 1e-5).astype(np.int64)


def _down(values: ArrayLike) -> NDArray[np.int64]:
    return -_up(np.negative(values))


@dataclass(frozen=True)
class Team:
    """Vehicle-days that are alike. Times count from the week's start time."""

    members: list[tuple[int, int]]
    stops: frozenset[int]
    depot: int
    capacity: int
    fixed_cost: int
    rate: float
    limit: int
    opens: int
    closes: int
    first_start: int
    last_end: int


@dataclass(frozen=True)
class Model:
    """The matrices list the stops first, then the depots."""

    week: Week
    teams: list[Team]
    km: NDArray[np.float64]
    barred: NDArray[np.bool_]
    durations: NDArray[np.int64]
    """A barred leg takes longer than the day."""
    deliveries: list[int]
    pickups: list[int]
    services: list[int]
    windows: list[tuple[int, int]]
    has_windows: bool
    is_timed: bool
    """If not, no trip can break a rule of time, and a solver is faster without a clock."""
    all_fit: bool

    @property
    def size(self) -> int:
        return len(self.week.stops)

    def costs(self, rate: float) -> NDArray[np.int64]:
        """A barred leg costs as much as the dearest, so that it attracts no greedy choice."""
        return np.rint(rate * np.where(self.barred, self.km.max(), self.km)).astype(np.int64)

    def vehicles(self) -> list[int]:
        """Return the team of each vehicle-day."""
        return [at for at, team in enumerate(self.teams) for _ in team.members]

    def trips(self, tours: Iterable[Found]) -> list[Tour]:
        unused, trips = [iter(team.members) for team in self.teams], []
        for team, stops in tours:
            if stops:
                warehouse = self.teams[team].depot - self.size
                if warehouse == len(self.week.warehouses):
                    warehouse = self.week.stops[stops[0]].warehouse
                trips.append(Tour(*next(unused[team]), warehouse, tuple(stops)))
        return trips


def make_model(week: Week, all_fit: bool) -> Model:
    has_choice = any(len(kind.warehouses) > 1 for kind in kinds_of(week))
    week = tied_to_nearest(week) if has_choice else week
    km, minutes = (_legs(week, matrix, has_choice) for matrix in (week.km, week.minutes))
    barred = _barred(week, len(km)) | ~np.isfinite(km + minutes)
    km, minutes = np.where(barred, 0, km), np.where(barred, 0, minutes)
    scale = DEAREST_LEG / max(
        van.fixed_cost + van.cost_per_day + van.cost_per_km * km.max() for van in week.vehicles
    )
    teams = [_team(week, kind, members, scale) for kind, members in kinds_of(week).items()]
    services = [stop.service_minutes for stop in week.stops]
    has_windows = any(s.earliest > week.start or s.latest < MIDNIGHT for s in week.stops) or any(
        w.opens > week.start or w.closes < MIDNIGHT for w in week.warehouses
    )
    longest = PARTS * (sum(services) + minutes.max(axis=1).sum())
    return Model(
        week=week,
        teams=teams,
        km=km,
        barred=barred,
        durations=np.where(barred, NEVER, _up(minutes)),
        deliveries=_up([0 if stop.pickup else stop.amount for stop in week.stops]).tolist(),
        pickups=_up([stop.amount if stop.pickup else 0 for stop in week.stops]).tolist(),
        services=_up(services).tolist(),
        windows=[_window(week, at) for at in range(len(week.stops))],
        has_windows=has_windows,
        is_timed=bool(has_windows or barred.any() or any(longest > t.limit for t in teams)),
        all_fit=all_fit,
    )


def _legs(week: Week, matrix: NDArray[np.float64], has_choice: bool) -> NDArray[np.float64]:
    size, legs = len(week.stops), np.pad(matrix, (0, int(has_choice)))
    if has_choice:
        for at, stop in enumerate(week.stops):
            home = week.place(stop.warehouse)
            legs[-1, at], legs[at, -1] = matrix[home, at], matrix[at, home]
    if week.route_type == "separate":
        for at, stop in enumerate(week.stops):
            (legs[size:, at] if stop.pickup else legs[at, size:]).fill(0)
    legs[size:, size:] = 0
    return legs


def _barred(week: Week, places: int) -> NDArray[np.bool_]:
    pickup = np.array([stop.pickup for stop in week.stops])
    home = np.array([-1 if stop.warehouse is None else stop.warehouse for stop in week.stops])
    barred = (home[:, None] != home) & (home[:, None] >= 0) & (home >= 0)
    if week.route_type != "mixed":
        barred |= pickup[:, None] & ~pickup
    if week.route_type == "separate":
        barred |= ~pickup[:, None] & pickup
    return np.pad(barred, (0, places - len(barred)))


def _window(week: Week, at: int) -> tuple[int, int]:
    """A separate route has its warehouse at one end only, so the stops carry the hours."""
    stop = week.stops[at]
    earliest, latest = max(stop.earliest, week.start), stop.latest
    for number, warehouse in enumerate(week.warehouses):
        if week.route_type == "separate" and stop.warehouse in (None, number):
            home = week.place(number)
            if stop.pickup and warehouse.closes < MIDNIGHT:
                way_home = stop.service_minutes + week.minutes[at, home]
                latest = min(latest, warehouse.closes - way_home)
            elif not stop.pickup and warehouse.opens > week.start:
                earliest = max(earliest, warehouse.opens + week.minutes[home, at])
    if earliest > latest:
        return NEVER, NEVER
    return int(_up(earliest - week.start)), int(_down(latest - week.start))


def _team(week: Week, kind: Kind, members: list[tuple[int, int]], scale: float) -> Team:
    warehouses = [week.warehouses[at] for at in kind.warehouses]
    opens = int(_up(max(week.start, *(warehouse.opens for warehouse in warehouses)) - week.start))
    closes = int(_down(min(warehouse.closes for warehouse in warehouses) - week.start))
    midnight = int(_down(MIDNIGHT - week.start))
    first_start, last_end = (0, midnight) if week.route_type == "separate" else (opens, closes)
    return Team(
        members=members,
        stops=kind.stops,
        depot=week.place(kind.warehouses[0] if len(warehouses) == 1 else len(week.warehouses)),
        capacity=int(_down(kind.capacity)),
        fixed_cost=round(scale * kind.fixed_cost),
        rate=scale * kind.cost_per_km,
        limit=min(int(_down(kind.limit_minutes)), last_end - first_start),
        opens=opens,
        closes=closes,
        first_start=first_start,
        last_end=last_end,
    )
