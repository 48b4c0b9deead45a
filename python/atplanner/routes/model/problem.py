"""A week to plan, and a plan for it. Clock times are minutes after midnight; Monday is day 0."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

RouteType = Literal["separate", "mixed", "backhaul"]
ALL_DAYS = frozenset(range(7))
MIDNIGHT = 24 * 60.0
SLACK = 1e-7
"""Sums of decimals may overshoot a limit by this much and still fit."""


class TimeSlot(NamedTuple):
    days: frozenset[int] = ALL_DAYS
    earliest: float = 0.0
    latest: float = MIDNIGHT


@dataclass(frozen=True)
class Stop:
    id: str
    pickup: bool = False
    amount: float = 1.0
    service_minutes: float = 15.0
    days: frozenset[int] = ALL_DAYS
    earliest: float = 0.0
    latest: float = MIDNIGHT
    warehouse: int | None = None
    vehicle: int | None = None
    urgent: bool = False
    promised: bool = False
    """It has been told its day, so it is the very last to be postponed."""
    slots: tuple[TimeSlot, ...] = ()
    needs: frozenset[str] = frozenset()
    told: TimeSlot | None = None
    """The window that it was promised. The timetable keeps it wherever that costs nothing."""

    def windows(self) -> list[TimeSlot]:
        """Return the choices of when its service may start, under all its limits."""
        cut = (
            TimeSlot(days & self.days, max(opens, self.earliest), min(closes, self.latest))
            for days, opens, closes in self.slots or [TimeSlot()]
        )
        return [slot for slot in cut if slot.days and slot.earliest <= slot.latest]

    def open_days(self) -> frozenset[int]:
        return frozenset[int]().union(*(slot.days for slot in self.windows()))


@dataclass(frozen=True)
class Warehouse:
    id: str
    days: frozenset[int] = ALL_DAYS
    opens: float = 0.0
    closes: float = MIDNIGHT
    loading_minutes: float = 0.0


@dataclass(frozen=True)
class Vehicle:
    id: str
    capacity: float
    fixed_cost: float = 0.0
    cost_per_km: float = 0.0
    limit_minutes: float = 150.0
    days: frozenset[int] = ALL_DAYS
    warehouse: int | None = None
    most_trips: int = 1
    most_stops: float = math.inf
    cost_per_day: float = 0.0
    cost_per_hour: float = 0.0
    break_minutes: float = 0.0
    break_from: float = 0.0
    break_by: float = MIDNIGHT
    equipment: frozenset[str] = frozenset()

    def running_cost(self, km: Any, minutes: Any) -> Any:
        """Return what so much driving and time add to the fixed costs. Both may be arrays.

        Bounds rely on this being linear, and never falling as either grows.
        """
        if self.cost_per_hour:
            return self.cost_per_km * km + self.cost_per_hour / 60 * minutes
        return self.cost_per_km * km


@dataclass(frozen=True, eq=False)
class Week:
    """The matrices list the stops first, then the warehouses. `days` is in calendar order."""

    stops: tuple[Stop, ...]
    warehouses: tuple[Warehouse, ...]
    vehicles: tuple[Vehicle, ...]
    km: NDArray[np.float64]
    minutes: NDArray[np.float64]
    route_type: RouteType = "mixed"
    days: tuple[int, ...] = (0, 1, 2, 3, 4)
    start: float = 9 * 60.0
    penalty: float | None = None
    first_day: int = 0
    """The day on which the week starts. It need not be a working day."""
    urgent_within: int | None = None

    def due_days(self, stop: Stop) -> frozenset[int]:
        """Return the days on which serving this stop is soon enough."""
        if not stop.urgent or self.urgent_within is None:
            return ALL_DAYS
        suited = stop.open_days()
        return frozenset([day for day in self.days if day in suited][: self.urgent_within])

    def late_stops(self, tours: Iterable[Tour]) -> list[int]:
        return [s for t in tours for s in t.stops if t.day not in self.due_days(self.stops[s])]

    def most_trips(self, vehicle: Vehicle) -> int:
        return 1 if self.route_type == "separate" else vehicle.most_trips

    def rank(self, day: int) -> int:
        return (day - self.first_day) % 7

    def place(self, warehouse: int) -> int:
        """Return a warehouse's row in the matrices."""
        return len(self.stops) + warehouse

    def only(self, stops: Sequence[int]) -> Week:
        """Return the week that holds just these stops, in this order."""
        places = np.ix_(*2 * [[*stops, *range(len(self.stops), len(self.km))]])
        kept = tuple(self.stops[stop] for stop in stops)
        return replace(self, stops=kept, km=self.km[places], minutes=self.minutes[places])

    def path(self, warehouse: int, stops: tuple[int, ...]) -> list[int]:
        """Return the places that a trip touches. A separate route lacks one end."""
        depot = self.place(warehouse)
        if self.route_type != "separate":
            return [depot, *stops, depot]
        return [*stops, depot] if self.stops[stops[0]].pickup else [depot, *stops]

    def tour_km(self, tour: Tour) -> float:
        paths = (self.path(tour.warehouse, trip) for trip in tour.trips)
        return math.fsum(km for path in paths for km in self.km[path[:-1], path[1:]].tolist())


def split(stops: tuple[int, ...], reloads: tuple[int, ...]) -> list[tuple[int, ...]]:
    return [stops[first:end] for first, end in itertools.pairwise((0, *reloads, len(stops)))]


def join(trips: Iterable[Iterable[int]]) -> tuple[tuple[int, ...], tuple[int, ...]]:
    """The way back from `split`. Empty trips are dropped."""
    kept = list(filter(None, map(tuple, trips)))
    return sum(kept, ()), tuple(itertools.accumulate(map(len, kept[:-1])))


@dataclass(frozen=True)
class Tour:
    """A vehicle's whole day."""

    day: int
    vehicle: int
    warehouse: int
    stops: tuple[int, ...]
    reloads: tuple[int, ...] = ()
    """After so many stops it goes back to the warehouse, for another trip."""

    @property
    def trips(self) -> list[tuple[int, ...]]:
        return split(self.stops, self.reloads)

    def with_trips(self, trips: Iterable[Iterable[int]]) -> Tour:
        return Tour(self.day, self.vehicle, self.warehouse, *join(trips))

    def keeping(self, stops: Iterable[int]) -> Tour:
        return self.renumbered({stop: stop for stop in stops})

    def renumbered(self, numbers: Mapping[int, int]) -> Tour:
        """A stop that gets no number is dropped."""
        return self.with_trips([numbers[s] for s in trip if s in numbers] for trip in self.trips)


@dataclass(frozen=True)
class Plan:
    """`bound` is below the cost of every plan that postpones no more, and no more urgent, stops."""

    tours: tuple[Tour, ...]
    postponed: tuple[int, ...]
    cost: float
    bound: float | None = None
    optimal: bool = False
