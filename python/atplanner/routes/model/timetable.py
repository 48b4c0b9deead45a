"""A trip as its driver lives it: clock times, distance and load at every place."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from atplanner.routes.model.problem import MIDNIGHT, Trip, Week


@dataclass(frozen=True)
class Visit:
    """One line of a route table. Distance and driving time are totals so far."""

    place: int
    km: float
    driving_minutes: float
    arrival: float
    start: float
    departure: float
    picked_up: float
    delivered: float
    pickups_so_far: float
    deliveries_left: float

    @property
    def load(self) -> float:
        return self.pickups_so_far + self.deliveries_left


class Appointment(NamedTuple):
    trip: Trip
    start: float


def window(week: Week, place: int) -> tuple[float, float]:
    """Return when work at a place may start."""
    if place < len(week.stops):
        return week.stops[place].earliest, week.stops[place].latest
    warehouse = week.warehouses[place - len(week.stops)]
    return warehouse.opens, warehouse.closes


def timetable(week: Week, trip: Trip) -> list[Visit]:
    """Return the visits, leaving at the earliest time that causes the least waiting."""
    path = week.path(trip.warehouse, trip.stops)
    leave = max(week.start, window(week, path[0])[0])
    early = _drive(week, path, leave)
    waited, may_delay = 0.0, MIDNIGHT
    for visit in early:
        waited += visit.start - visit.arrival
        may_delay = min(may_delay, waited + max(0.0, window(week, visit.place)[1] - visit.start))
    delay = min(waited, may_delay)
    return _drive(week, path, leave + delay) if delay > 0 else early


def appointments(week: Week, trips: Iterable[Trip]) -> dict[int, Appointment]:
    visits = ((trip, visit) for trip in trips for visit in timetable(week, trip))
    return {v.place: Appointment(trip, v.start) for trip, v in visits if v.place in trip.stops}


def _drive(week: Week, path: list[int], clock: float) -> list[Visit]:
    stops = {place: week.stops[place] for place in path if place < len(week.stops)}
    left = sum(stop.amount for stop in stops.values() if not stop.pickup)
    km = driving = collected = 0.0
    visits: list[Visit] = []
    for place in path:
        if visits:
            leg = visits[-1].place, place
            km += float(week.km[leg])
            driving += float(week.minutes[leg])
            clock += float(week.minutes[leg])
        arrival, start = clock, max(clock, window(week, place)[0])
        stop = stops.get(place)
        clock = start + (stop.service_minutes if stop else 0.0)
        picked = stop.amount if stop and stop.pickup else 0.0
        dropped = stop.amount if stop and not stop.pickup else 0.0
        collected, left = collected + picked, max(0.0, left - dropped)
        visits.append(
            Visit(place, km, driving, arrival, start, clock, picked, dropped, collected, left)
        )
    return visits
