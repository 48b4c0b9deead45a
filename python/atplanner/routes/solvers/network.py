"""The week as the solvers see it: fleets of like vehicles, and lanes that trips run in."""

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


def linked(size: int, groups: Iterable[Ints]) -> list[Ints]:
    """Merge the groups of stops that overlap, directly or through others."""
    label, seen = np.arange(size), np.zeros(size, dtype=bool)
    for group in filter(len, groups):
        label[np.isin(label, label[group])] = label[group[0]]
        seen[group] = True
    return [np.flatnonzero(label == one) for one in dict.fromkeys(label[seen].tolist())]


class Run(NamedTuple):
    """A trip whose day and vehicle are still to be named."""

    lane: int
    stops: tuple[int, ...]
    km: float
    days: int


@dataclass(frozen=True)
class Fleet:
    """Vehicles that differ in name and days only."""

    model: Vehicle
    members: tuple[int, ...]
    per_day: tuple[int, ...]


@dataclass(frozen=True, eq=False)
class Lane:
    """One fleet at one warehouse, and for separate routes one direction.

    `stops` are those that it may serve; the arrays below are indexed like them. The missing leg
    of an open route has length 0.
    """

    fleet: int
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
        return self.fleet, self.warehouse, self.pickups

    def only(self, kept: Flags) -> Lane:
        arrays = {k: v[kept] for k, v in vars(self).items() if isinstance(v, np.ndarray)}
        return replace(self, **arrays)  # type: ignore[arg-type]

    @cached_property
    def position(self) -> dict[int, int]:
        return {stop: at for at, stop in enumerate(self.stops.tolist())}


class Network:
    def __init__(self, week: Week, fleets: list[Fleet] | None = None) -> None:
        """A section of a week is given the fleets of the whole, so that their lanes match."""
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
        self.fleets: list[Fleet] = fleets or _fleets(week)
        directions = (False, True) if week.route_type == "separate" else (None,)
        lanes = (
            self._lane(fleet, warehouse, pickups)
            for fleet in range(len(self.fleets))
            for warehouse in range(len(week.warehouses))
            for pickups in directions
            if self.fleets[fleet].model.warehouse in (None, warehouse)
        )
        self.lanes = [lane for lane in lanes if len(lane.stops)]
        self.fleet_of = np.array([lane.fleet for lane in self.lanes], dtype=int)
        self.reachable = np.zeros(self.size, dtype=bool)
        for lane in self.lanes:
            self.reachable[lane.stops] = True
        self.most_trips = min(self.size, sum(sum(fleet.per_day) for fleet in self.fleets))

    def _legs(self) -> tuple[Floats, Floats]:
        week = self.week
        barred = ~np.isfinite(week.km + week.minutes) | (week.minutes > MIDNIGHT)
        between = barred[: self.size, : self.size]
        between |= np.eye(self.size, dtype=bool) | (self.days[:, None] & self.days == 0)
        if week.route_type == "backhaul":
            between |= self.pickup[:, None] & ~self.pickup
        return np.where(barred, 0.0, week.km), np.where(barred, FAR, week.minutes)

    def _lane(self, fleet: int, warehouse: int, pickups: bool | None) -> Lane:
        week, vehicles = self.week, self.fleets[fleet]
        site, home, model = week.warehouses[warehouse], week.place(warehouse), vehicles.model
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
        out_minutes, back_minutes = out * self.minutes[home, at], back * self.minutes[at, home]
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
        return Lane(
            *(fleet, warehouse, pickups, model, days, leave, arrive, at),
            out_km=out * self.km[home, at],
            out_minutes=out_minutes[fits],
            back_km=back * self.km[at, home],
            back_minutes=back_minutes[fits],
            least_back_minutes=least_back[fits],
        )

    def run(self, lane_index: int, stops: Sequence[int]) -> Run | None:
        """Return the run that visits these stops in this order, or None if it breaks a rule."""
        lane = self.lanes[lane_index]
        if not stops or any(stop not in lane.position for stop in stops):
            return None
        first, last = lane.position[stops[0]], lane.position[stops[-1]]
        (finish, latest_start), duration = lane.leave, 0.0
        km, drive = lane.out_km.item(first), lane.out_minutes.item(first)
        days, peak, collected, previous = lane.days, 0.0, 0.0, None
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
        drive = lane.back_minutes.item(last)
        duration = max(duration + drive, lane.arrive[0] - latest_start)
        if (
            days
            and peak <= lane.vehicle.capacity + SLACK
            and duration <= lane.vehicle.limit_minutes + SLACK
            and finish + drive <= lane.arrive[1] + SLACK
        ):
            return Run(lane_index, tuple(stops), km + lane.back_km.item(last), days)
        return None

    def suited(self, lane: Lane, day: int) -> Ints:
        """Return the stops that this lane may serve on this day."""
        return lane.stops.compress(self.days[lane.stops] >> day & 1)

    def without(self, barred: Flags) -> Network:
        """Return this network with some stops taken from its lanes, which may leave lanes empty."""
        rest = copy.copy(self)
        rest.lanes = [lane.only(~barred[lane.stops]) for lane in self.lanes]
        return rest

    def cost(self, run: Run) -> float:
        vehicle = self.lanes[run.lane].vehicle
        return vehicle.fixed_cost + vehicle.cost_per_km * run.km

    def seat(self, runs: Sequence[Run]) -> list[int] | None:
        """Return a day for each run within its fleet's size, or None if they do not all fit."""
        seated: dict[tuple[int, int], list[int]] = {}
        day_of = [0] * len(runs)

        def place(index: int, tried: set[int]) -> bool:
            fleet = self.lanes[runs[index].lane].fleet
            days = [day for day in days_of(runs[index].days) if day not in tried]
            tried.update(days)
            room = self.fleets[fleet].per_day
            for day in sorted(days, key=lambda d: len(seated.get((fleet, d), ())) - room[d]):
                taken = seated.setdefault((fleet, day), [])
                if len(taken) >= room[day]:
                    moved = next((other for other in taken if place(other, tried)), None)
                    if moved is None:
                        continue
                    taken.remove(moved)
                taken.append(index)
                day_of[index] = day
                return True
            return False

        return day_of if all(place(index, set()) for index in range(len(runs))) else None


def _fleets(week: Week) -> list[Fleet]:
    pinned = {stop.vehicle for stop in week.stops}
    groups: dict[Vehicle, list[int]] = {}
    for index, vehicle in enumerate(week.vehicles):
        name = str(index) if index in pinned else ""
        groups.setdefault(replace(vehicle, id=name, days=frozenset()), []).append(index)
    return [
        Fleet(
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
