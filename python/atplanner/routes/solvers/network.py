"""The week as the solvers see it: vehicle types of like vehicles, and subproblems that trips run in."""

from __future__ import annotations

import copy
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from atplanner.routes.model.problem import MIDNIGHT, SLACK, Vehicle, Week
from atplanner.solving.arrays import Flags, Floats, Ints

FAR = 1e7
"""Minutes of a leg that may not be driven. Finite, so that it can be scaled and rounded."""


def day_mask(days: Iterable[int]) -> int:
    return sum(1 << day for day in days)


def days_of(mask: int) -> list[int]:
    return [day for day in range(7) if mask >> day & 1]


def merge_overlapping(size: int, groups: Iterable[Ints]) -> list[Ints]:
    """Merge the groups of stops that overlap, directly or through others."""
    label, seen = np.arange(size), np.zeros(size, dtype=bool)
    for group in filter(len, groups):
        label[np.isin(label, label[group])] = label[group[0]]
        seen[group] = True
    return [np.flatnonzero(label == one) for one in dict.fromkeys(label[seen].tolist())]


class Route(NamedTuple):
    """A trip whose day and vehicle are still to be named."""

    subproblem: int
    stops: tuple[int, ...]
    km: float
    days: int


@dataclass(frozen=True)
class VehicleType:
    """Vehicles that differ in name and days only."""

    model: Vehicle
    members: tuple[int, ...]
    per_day: tuple[int, ...]


@dataclass(frozen=True, eq=False)
class Subproblem:
    """One fleet at one warehouse, and for separate routes one direction.

    `stops` are those that it may serve; the arrays below are indexed like them. The missing leg
    of an open route has length 0.
    """

    vehicle_type: int
    warehouse: int
    pickups: bool | None
    vehicle: Vehicle
    days: int
    leave: tuple[float, float]
    arrive: tuple[float, float]
    stops: Ints
    out_km: Floats
    out_minutes: Floats
    back_km: Floats
    back_minutes: Floats
    least_back_minutes: Floats

    @property
    def key(self) -> tuple[int, int, bool | None]:
        return self.vehicle_type, self.warehouse, self.pickups

    def only(self, kept: Flags) -> Subproblem:
        arrays = {k: v[kept] for k, v in vars(self).items() if isinstance(v, np.ndarray)}
        return replace(self, **arrays)  # type: ignore[arg-type]

    @cached_property
    def position(self) -> dict[int, int]:
        return {stop: at for at, stop in enumerate(self.stops.tolist())}


class Network:
    def __init__(self, week: Week, vehicle_types: list[VehicleType] | None = None) -> None:
        """A component of a week is given the vehicle types of the whole, so that their subproblems match."""
        self.week, self.size = week, len(week.stops)
        stops = week.stops
        self.pickup = np.array([stop.pickup for stop in stops], dtype=bool)
        self.urgent = np.array([stop.urgent for stop in stops], dtype=bool)
        self.amount = np.array([stop.amount for stop in stops], dtype=float)
        self.service = np.array([stop.service_minutes for stop in stops], dtype=float)
        self.earliest = np.array([stop.earliest for stop in stops], dtype=float)
        self.latest = np.array([stop.latest for stop in stops], dtype=float)
        self.days = np.array([day_mask(stop.days) for stop in stops], dtype=np.uint8)
        self.km, self.minutes = self._legs()
        self.vehicle_types: list[VehicleType] = vehicle_types or _vehicle_types(week)
        directions = (False, True) if week.route_type == "separate" else (None,)
        subproblems = (
            self._subproblem(vehicle_type, warehouse, pickups)
            for vehicle_type in range(len(self.vehicle_types))
            for warehouse in range(len(week.warehouses))
            for pickups in directions
            if self.vehicle_types[vehicle_type].model.warehouse in (None, warehouse)
        )
        self.subproblems = [sub for sub in subproblems if len(sub.stops)]
        self.type_of = np.array([sub.vehicle_type for sub in self.subproblems], dtype=int)
        self.reachable = np.zeros(self.size, dtype=bool)
        for sub in self.subproblems:
            self.reachable[sub.stops] = True
        self.most_routes = min(
            self.size, sum(sum(vehicle_type.per_day) for vehicle_type in self.vehicle_types)
        )

    def _legs(self) -> tuple[Floats, Floats]:
        week = self.week
        barred = ~np.isfinite(week.km + week.minutes) | (week.minutes > MIDNIGHT)
        between = barred[: self.size, : self.size]
        between |= np.eye(self.size, dtype=bool) | (self.days[:, None] & self.days == 0)
        if week.route_type == "backhaul":
            between |= self.pickup[:, None] & ~self.pickup
        return np.where(barred, 0.0, week.km), np.where(barred, FAR, week.minutes)

    def _subproblem(self, vehicle_type: int, warehouse: int, pickups: bool | None) -> Subproblem:
        week, vehicles = self.week, self.vehicle_types[vehicle_type]
        site, depot, model = week.warehouses[warehouse], week.place(warehouse), vehicles.model
        days = day_mask(day for day in site.days if vehicles.per_day[day])
        hours = (site.opens, min(site.closes, MIDNIGHT))
        leave = (week.start, MIDNIGHT) if pickups else (max(week.start, hours[0]), hours[1])
        arrive = (0.0, MIDNIGHT) if pickups is False else hours
        suited = [
            stop.warehouse in (None, warehouse)
            and stop.vehicle in (None, vehicles.members[0])
            and pickups in (None, stop.pickup)
            and stop.amount <= model.capacity + SLACK
            and stop.earliest <= stop.latest
            and leave[0] <= leave[1]
            and arrive[0] <= arrive[1]
            for stop in week.stops
        ]
        at = np.flatnonzero(np.array(suited, dtype=bool) & (self.days & days != 0))
        out, back = float(pickups is not True), float(pickups is not False)
        out_minutes, back_minutes = out * self.minutes[depot, at], back * self.minutes[at, depot]
        between, service = self.minutes[np.ix_(at, at)], self.service[at]
        least_out = shortest(out_minutes, between.T + service)
        least_back = shortest(back_minutes, between + service)
        start = np.maximum(leave[0] + least_out, self.earliest[at])
        fits = (
            (least_out + service + least_back <= model.limit_minutes + SLACK)
            & (start <= self.latest[at] + SLACK)
            & (start + service + least_back <= arrive[1] + SLACK)
        )
        at = at[fits]
        return Subproblem(
            *(vehicle_type, warehouse, pickups, model, days, leave, arrive, at),
            out_km=out * self.km[depot, at],
            out_minutes=out_minutes[fits],
            back_km=back * self.km[at, depot],
            back_minutes=back_minutes[fits],
            least_back_minutes=least_back[fits],
        )

    def route(self, subproblem_index: int, stops: Sequence[int]) -> Route | None:
        """Return the run that visits these stops in this order, or None if it breaks a rule."""
        sub = self.subproblems[subproblem_index]
        if not stops or any(stop not in sub.position for stop in stops):
            return None
        first, last = sub.position[stops[0]], sub.position[stops[-1]]
        (finish, latest_start), duration = sub.leave, 0.0
        km, drive = sub.out_km.item(first), sub.out_minutes.item(first)
        days, peak, collected, previous = sub.days, 0.0, 0.0, None
        for index in stops:
            stop = self.week.stops[index]
            if previous is not None:
                km += self.km.item(previous, index)
                drive = self.minutes.item(previous, index)
            if finish + drive > stop.latest + SLACK:
                return None
            reached = duration + drive
            duration = max(reached, stop.earliest - latest_start) + stop.service_minutes
            latest_start = min(latest_start, stop.latest - reached)
            finish = max(finish + drive, stop.earliest) + stop.service_minutes
            collected += stop.amount * stop.pickup
            peak = max(peak, collected) if stop.pickup else peak + stop.amount
            days &= self.days.item(index)
            previous = index
        drive = sub.back_minutes.item(last)
        duration = max(duration + drive, sub.arrive[0] - latest_start)
        if (
            days
            and peak <= sub.vehicle.capacity + SLACK
            and duration <= sub.vehicle.limit_minutes + SLACK
            and finish + drive <= sub.arrive[1] + SLACK
        ):
            return Route(subproblem_index, tuple(stops), km + sub.back_km.item(last), days)
        return None

    def suited(self, sub: Subproblem, day: int) -> Ints:
        """Return the stops that this subproblem may serve on this day."""
        return sub.stops.compress(self.days[sub.stops] >> day & 1)

    def without(self, barred: Flags) -> Network:
        """Return this network with some stops taken from its subproblems, which may leave subproblems empty."""
        rest = copy.copy(self)
        rest.subproblems = [sub.only(~barred[sub.stops]) for sub in self.subproblems]
        return rest

    def cost(self, route: Route) -> float:
        vehicle = self.subproblems[route.subproblem].vehicle
        return vehicle.fixed_cost + vehicle.cost_per_km * route.km

    def match_days(self, routes: Sequence[Route]) -> list[int] | None:
        """Return a day for each run within its fleet's size, or None if they do not all fit."""
        seated: dict[tuple[int, int], list[int]] = {}
        day_of = [0] * len(routes)

        def place(index: int, tried: set[int]) -> bool:
            vehicle_type = self.subproblems[routes[index].subproblem].vehicle_type
            days = [day for day in days_of(routes[index].days) if day not in tried]
            tried.update(days)
            room = self.vehicle_types[vehicle_type].per_day
            for day in sorted(days, key=lambda d: len(seated.get((vehicle_type, d), ())) - room[d]):
                taken = seated.setdefault((vehicle_type, day), [])
                if len(taken) >= room[day]:
                    moved = next((other for other in taken if place(other, tried)), None)
                    if moved is None:
                        continue
                    taken.remove(moved)
                taken.append(index)
                day_of[index] = day
                return True
            return False

        return day_of if all(place(index, set()) for index in range(len(routes))) else None


def _vehicle_types(week: Week) -> list[VehicleType]:
    pinned = {stop.vehicle for stop in week.stops}
    groups: dict[Vehicle, list[int]] = {}
    for index, vehicle in enumerate(week.vehicles):
        name = str(index) if index in pinned else ""
        groups.setdefault(replace(vehicle, id=name, days=frozenset()), []).append(index)
    return [
        VehicleType(
            model,
            tuple(members),
            tuple(
                sum(day in week.vehicles[member].days for member in members) * (day in week.days)
                for day in range(7)
            ),
        )
        for model, members in groups.items()
    ]


def shortest(direct: Floats, via: Floats) -> Floats:
    """Typed times need not obey the triangle inequality: a detour may be the quickest way."""
    best = direct
    while len(best):
        improved = np.minimum(best, (via + best).min(axis=1))
        if np.array_equal(improved, best):
            break
        best = improved
    return best
