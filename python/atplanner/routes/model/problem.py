"""A week to plan, and a plan for it. Clock times are minutes after midnight; Monday is day 0."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

RouteType = Literal["separate", "mixed", "backhaul"]
ALL_DAYS = frozenset(range(7))
MIDNIGHT = 24 * 60.0
SLACK = 1e-7
"""Sums of decimals may overshoot a limit by this much and still fit."""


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


@dataclass(frozen=True)
class Warehouse:
    id: str
    days: frozenset[int] = ALL_DAYS
    opens: float = 0.0
    closes: float = MIDNIGHT


@dataclass(frozen=True)
class Vehicle:
    id: str
    capacity: float
    fixed_cost: float = 0.0
    cost_per_km: float = 0.0
    limit_minutes: float = 150.0
    days: frozenset[int] = ALL_DAYS
    warehouse: int | None = None

    def running_cost(self, km: Any, minutes: Any) -> Any:
        """Return what so much driving and time add to a trip's fixed cost. Both may be arrays.

        Bounds rely on this being linear, and never falling as either grows.
        """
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
        path = self.path(tour.warehouse, tour.stops)
        return math.fsum(self.km[path[:-1], path[1:]])


@dataclass(frozen=True)
class Tour:
    day: int
    vehicle: int
    warehouse: int
    stops: tuple[int, ...]


@dataclass(frozen=True)
class Plan:
    """`bound` is below the cost of every plan that postpones no more, and no more urgent, stops."""

    tours: tuple[Tour, ...]
    postponed: tuple[int, ...]
    cost: float
    bound: float | None = None
    optimal: bool = False
