"""A trip as its driver lives it: clock times, distance and load at every place."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import NamedTuple

from atplanner.routes.model.extension import Node, follow, shift_of
from atplanner.routes.model.problem import SLACK, Tour, Week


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
    tour: Tour
    start: float


def timetable(week: Week, tour: Tour) -> list[Visit]:
    """Return the visits, leaving at the earliest time that causes the least waiting."""
    shift, path = shift_of(week, tour), week.path(tour.warehouse, tour.stops)
    labels = follow(week, tour, shift)
    if (leave := labels[-1].finish - labels[-1].duration) > shift.leave[0] + SLACK:
        labels = follow(week, tour, replace(shift, leave=(leave, leave)))
    visits: list[Visit] = []
    for place, label in zip(path, labels, strict=True):
        node = Node.of(week.stops[place]) if place < len(week.stops) else Node()
        start, driving = label.finish - node.service_minutes, 0.0
        arrival = start
        if visits:
            minutes = float(week.minutes[visits[-1].place, place])
            arrival, driving = visits[-1].departure + minutes, visits[-1].driving_minutes + minutes
        times = arrival, start, label.finish
        loads = (
            node.collected,
            node.delivered,
            label.collected,
            labels[-1].delivered - label.delivered,
        )
        visits.append(Visit(place, label.km, driving, *times, *loads))
    return visits


def appointments(week: Week, tours: Iterable[Tour]) -> dict[int, Appointment]:
    visits = ((tour, visit) for tour in tours for visit in timetable(week, tour))
    return {v.place: Appointment(tour, v.start) for tour, v in visits if v.place in tour.stops}
