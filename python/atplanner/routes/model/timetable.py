"""A tour as its driver lives it: its trips, with clock times, distance and load at every place."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from atplanner.routes.model.extension import Label, Node, Pause, Shift, day_mask, extend
from atplanner.routes.model.problem import ALL_DAYS, SLACK, Tour, Week
from atplanner.routes.model.timing import Step, endings, ways_of


@dataclass(frozen=True)
class Visit:
    """One line of a route table. Distance and driving time are the trip's totals so far."""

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
    rest: tuple[float, float] | None = None
    """The driver's break, if it comes between the line before and this one."""

    @property
    def load(self) -> float:
        return self.pickups_so_far + self.deliveries_left


@dataclass(frozen=True)
class Trip:
    tour: Tour
    number: int
    """Within its tour, from 1."""
    stops: tuple[int, ...]
    visits: tuple[Visit, ...]
    cost: float
    """The first has the price of the day. Each has the hours since the one before."""

    @property
    def km(self) -> float:
        return self.visits[-1].km

    @property
    def start(self) -> float:
        return self.visits[0].start

    @property
    def end(self) -> float:
        return self.visits[-1].departure


class Appointment(NamedTuple):
    trip: Trip
    start: float


class _Timed(NamedTuple):
    label: Label
    pause: Pause | None = None


def _shift(week: Week, tour: Tour) -> Shift:
    """Times depend neither on the load nor on the limits, so a tour that breaks those has them."""
    pickups = week.stops[tour.stops[0]].pickup if week.route_type == "separate" else None
    van = replace(week.vehicles[tour.vehicle], capacity=math.inf, limit_minutes=math.inf)
    shift = Shift.of(week, van, tour.warehouse, pickups)
    return replace(shift, days=day_mask(ALL_DAYS), most_trips=len(tour.trips))


def _steps(week: Week, tour: Tour, shift: Shift) -> list[Step]:
    """Return a step to each stop and to the end of each trip. An open end's leg is nothing."""
    steps, depot = [], week.place(tour.warehouse)
    for trip in tour.trips:
        path = week.path(tour.warehouse, trip)
        for before, place in zip((depot, *trip), (*trip, depot), strict=True):
            is_driven = path[0] == depot if before == depot else place != depot or path[-1] == depot
            leg = (float(m[before, place]) if is_driven else 0.0 for m in (week.km, week.minutes))
            choices = None if place == depot else _today(week, place, tour.day)
            steps.append(Step(next(leg), next(leg), choices))
    return [*steps[:-1], steps[-1]._replace(choices=[shift.end])]


def _today(week: Week, place: int, day: int) -> list[Node]:
    stop = week.stops[place]
    hours = sorted((slot.earliest, slot.latest) for slot in stop.windows() if day in slot.days)
    return [
        Node(0.0, 0.0, stop.service_minutes, *window)
        for window in hours or [(stop.earliest, stop.latest)]
    ]


def _at_once(shift: Shift, steps: Sequence[Step]) -> list[_Timed] | None:
    """With its start fixed, the sooner is the better, before the break and after it."""
    courses = {label.rested: [_Timed(label)] for label in shift.starts}
    for step in steps:
        longer: dict[bool, list[_Timed]] = {}
        for course in courses.values():
            for _node, (label, fits, pause) in ways_of(shift, course[-1].label, step):
                rival = longer.get(label.rested)
                if fits and (rival is None or label.finish < rival[-1].label.finish - SLACK):
                    longer[label.rested] = [*course, _Timed(label, pause)]
        courses = dict(sorted(longer.items()))
    return min(courses.values(), key=lambda course: round(course[-1].label.finish, 6), default=None)


def _regardless(shift: Shift, steps: Sequence[Step]) -> list[_Timed]:
    """Drive a tour that misses its hours. Each stop gets the first slot that is not yet over."""
    course = [_Timed(shift.start)]
    for km, minutes, choices in steps:
        label = course[-1].label
        choices = choices or [shift.end._replace(service_minutes=shift.loading_minutes)]
        node = next((n for n in choices if label.finish + minutes <= n.latest + SLACK), choices[-1])
        course.append(_Timed(extend(shift, label, km, minutes, node)[0]))
    return course


def _course(shift: Shift, steps: Sequence[Step]) -> list[_Timed]:
    """Leave at the earliest time that makes the day shortest."""

    def leaving_for(end: Label) -> Shift:
        leave = end.finish - end.duration
        leave = leave if leave > shift.leave[0] + SLACK else shift.leave[0]
        return replace(shift, leave=(leave, leave))

    if ends := endings(shift, steps):
        best = min(ends, key=lambda end: (round(end.duration, 7), end.finish))
        if course := _at_once(leaving_for(best), steps):
            return course
    if shift.rest:
        return _course(replace(shift, vehicle=replace(shift.vehicle, break_minutes=0.0)), steps)
    return _regardless(leaving_for(_regardless(shift, steps)[-1].label), steps)


def _as_told(week: Week, tour: Tour, shift: Shift, steps: list[Step]) -> list[Step] | None:
    """Return the steps within the promised windows, if the longer day is allowed and is free."""
    van, places = week.vehicles[tour.vehicle], [p for trip in tour.trips for p in (*trip, None)]
    told = [None if place is None else week.stops[place].told for place in places]
    if not any(told):
        return None
    narrowed = list(steps)
    for at, slot in ((at, slot) for at, slot in enumerate(told) if slot and tour.day in slot.days):
        hours = (
            (n, max(n.earliest, slot.earliest), min(n.latest, slot.latest))
            for n in steps[at].choices or ()
        )
        choices = [node._replace(earliest=a, latest=b) for node, a, b in hours if a <= b]
        narrowed[at] = steps[at]._replace(choices=choices or steps[at].choices)
    shortest, kept = (
        min((end.duration for end in endings(shift, one)), default=math.inf)
        for one in (steps, narrowed)
    )
    is_free = not van.cost_per_hour or kept <= shortest + 1e-9
    return narrowed if is_free and kept <= van.limit_minutes + SLACK else None


def timetable(week: Week, tour: Tour) -> list[Trip]:
    shift, van = _shift(week, tour), week.vehicles[tour.vehicle]
    steps = _steps(week, tour, shift)
    steps = _as_told(week, tour, shift, steps) or steps
    course, trips, first = _course(shift, steps), list[Trip](), 0
    for number, stops in enumerate(tour.trips, 1):
        end = first + len(stops) + 1
        visits = _visits(week, tour, stops, shift, steps[first:end], course[first : end + 1])
        minutes = visits[-1].departure - (trips[-1].end if trips else visits[0].start)
        cost = van.fixed_cost + van.running_cost(visits[-1].km, minutes)
        trips.append(Trip(tour, number, stops, visits, cost + (0 if trips else van.cost_per_day)))
        first = end
    return trips


def _visits(
    week: Week,
    tour: Tour,
    stops: tuple[int, ...],
    shift: Shift,
    steps: Sequence[Step],
    course: Sequence[_Timed],
) -> tuple[Visit, ...]:
    """`course` begins with the loading. A break on arrival at a reload is the next trip's."""

    def hours(pause: Pause | None) -> tuple[float, float] | None:
        return pause and (pause.end - shift.vehicle.break_minutes, pause.end)

    depot, (loaded, pause) = week.place(tour.warehouse), course[0]
    km = driving = collected = 0.0
    left = sum(week.stops[stop].amount for stop in stops if not week.stops[stop].pickup)
    start = loaded.finish - shift.loading_minutes
    rest = hours(pause) if pause and pause.is_after_drive else None
    visits = [Visit(depot, 0.0, 0.0, start, start, loaded.finish, 0.0, 0.0, 0.0, left, rest)]
    for place, step, (label, pause) in zip((*stops, depot), steps, course[1:], strict=True):
        km, driving = km + step.km, driving + step.minutes
        is_rested = pause and not pause.is_after_drive
        arrival = (pause.end if pause and is_rested else visits[-1].departure) + step.minutes
        moved, times = (0.0, 0.0), (arrival, label.finish, label.finish)
        if place != depot:
            stop = week.stops[place]
            moved = (stop.amount, 0.0) if stop.pickup else (0.0, stop.amount)
            times = arrival, label.finish - stop.service_minutes, label.finish
        elif step.choices is None:
            times, pause = (arrival, arrival, arrival), pause if is_rested else None
        collected, left = collected + moved[0], max(0.0, left - moved[1])
        visits.append(Visit(place, km, driving, *times, *moved, collected, left, hours(pause)))
    path = week.path(tour.warehouse, stops)
    if path[0] != depot:
        visits[:2] = [replace(visits[1], arrival=visits[1].start)]
    return tuple(visits if path[-1] == depot else visits[:-1])


def tour_cost(week: Week, tour: Tour) -> float:
    van = week.vehicles[tour.vehicle]
    if van.running_cost(0.0, 1.0):
        return math.fsum(trip.cost for trip in timetable(week, tour))
    fixed = van.cost_per_day + van.fixed_cost * len(tour.trips)
    return float(fixed + van.running_cost(week.tour_km(tour), 0.0))


def trips_of(week: Week, tours: Iterable[Tour]) -> list[Trip]:
    return [trip for tour in tours for trip in timetable(week, tour)]


def appointments(week: Week, tours: Iterable[Tour]) -> dict[int, Appointment]:
    visits = ((trip, visit) for trip in trips_of(week, tours) for visit in trip.visits)
    return {v.place: Appointment(trip, v.start) for trip, v in visits if v.place in trip.stops}
