"""Check a tour and its stated times against the rules, in the user's units.

This is the second statement of the rules and of the cost. It takes nothing from the first, in
`extension`: it reads the clock at each place, and counts the load there.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import Enum
from typing import NamedTuple

from atplanner.core.i18n import N_
from atplanner.routes.model.problem import MIDNIGHT, Tour, Week

TOLERANCE = 5e-7
Times = Sequence[Sequence[float]]
"""For each trip and each place on it: when loading or service starts, or the trip ends."""


class Rule(Enum):
    """Each with what the user is told when it is broken."""

    VEHICLE_TWICE = N_("The van has another trip on this day.")
    STOP_TWICE = N_("{place} is visited twice.")
    WORKING_DAY = N_("This is not a working day.")
    VEHICLE_DAY = N_("The van is not available on this day.")
    PLACE_DAY = N_("This day does not suit {place}.")
    VEHICLE_WAREHOUSE = N_("The van works from another warehouse.")
    STOP_WAREHOUSE = N_("{place} needs another warehouse.")
    STOP_VEHICLE = N_("{place} needs another van.")
    SEPARATE = N_("A separate route cannot hold both deliveries and pick-ups.")
    BACKHAUL = N_("A delivery follows a pick-up, which this route type forbids.")
    CAPACITY = N_("The load is {value} at {place}, but the van holds {limit}.")
    LATE = N_("The van is at {place} at {value}, but the latest time is {limit}.")
    TIME_LIMIT = N_("The van is out for {value} min, but the time limit is {limit} min.")
    MIDNIGHT = N_("The trip ends after midnight.")
    TOO_SOON = N_("The van cannot start at {place} by {value}.")
    SLOT = N_("The van is at {place} at {value}, which is in none of its time slots.")
    EQUIPMENT = N_("The van lacks something that {place} needs.")
    TRIPS = N_("The van makes {value} trips, but may make {limit} a day.")
    STOPS = N_("The van makes {value} stops, but may make {limit} a day.")
    BREAK = N_("The day leaves no room for the driver's break.")


@dataclass(frozen=True)
class Violation:
    """A broken rule, with the place concerned and the figure that exceeds its limit, if any."""

    rule: Rule
    tour: Tour
    place: int | None = None
    value: float = 0.0
    limit: float = 0.0
    trip: tuple[int, ...] = ()
    """Its stops, where the fault is one trip's."""


class _Call(NamedTuple):
    place: int
    drive: float
    start: float
    end: float
    opens: float
    closes: float


def _places(week: Week, tour: Tour, trip: Sequence[int]) -> list[int]:
    depot, is_open = len(week.stops) + tour.warehouse, week.route_type == "separate"
    collects = week.stops[tour.stops[0]].pickup
    return [*[depot] * (not (is_open and collects)), *trip, *[depot] * (collects or not is_open)]


def _calls(week: Week, tour: Tour, times: Times) -> list[_Call]:
    calls, site = [], week.warehouses[tour.warehouse]
    for trip, starts in zip(tour.trips, times, strict=True):
        places = _places(week, tour, trip)
        for at, (place, start) in enumerate(zip(places, starts, strict=True)):
            lasts, opens, closes = 0.0 if at else site.loading_minutes, site.opens, site.closes
            if place < len(week.stops):
                stop = week.stops[place]
                lasts, opens, closes = stop.service_minutes, stop.earliest, stop.latest
            drive = float(week.minutes[places[at - 1], place]) if at else 0.0
            calls.append(_Call(place, drive, start, start + lasts, opens, closes))
    return calls


def cost_of(week: Week, tour: Tour, times: Times) -> float:
    van, calls = week.vehicles[tour.vehicle], _calls(week, tour, times)
    legs = (leg for trip in tour.trips for leg in itertools.pairwise(_places(week, tour, trip)))
    driving = van.fixed_cost * len(times) + van.cost_per_km * math.fsum(week.km[at] for at in legs)
    return driving + van.cost_per_day + van.cost_per_hour * (calls[-1].end - calls[0].start) / 60


def pairing_faults(week: Week, tour: Tour) -> Iterator[Violation]:
    """Yield what is wrong with the day, the van and the warehouse, whatever the order."""
    vehicle = week.vehicles[tour.vehicle]
    if tour.day not in week.days:
        yield Violation(Rule.WORKING_DAY, tour)
    if tour.day not in vehicle.days:
        yield Violation(Rule.VEHICLE_DAY, tour)
    if tour.day not in week.warehouses[tour.warehouse].days:
        yield Violation(Rule.PLACE_DAY, tour, week.place(tour.warehouse))
    if vehicle.warehouse not in (None, tour.warehouse):
        yield Violation(Rule.VEHICLE_WAREHOUSE, tour)
    for place in tour.stops:
        stop = week.stops[place]
        has_no_slot = stop.slots and all(tour.day not in slot.days for slot in stop.slots)
        if tour.day not in stop.days or has_no_slot:
            yield Violation(Rule.PLACE_DAY, tour, place)
        if stop.warehouse not in (None, tour.warehouse):
            yield Violation(Rule.STOP_WAREHOUSE, tour, place)
        if stop.vehicle not in (None, tour.vehicle):
            yield Violation(Rule.STOP_VEHICLE, tour, place)
        if stop.needs - vehicle.equipment:
            yield Violation(Rule.EQUIPMENT, tour, place)


def loading_faults(week: Week, tour: Tour) -> Iterator[Violation]:
    """Yield what is wrong with the trips' number, order and load."""
    van = week.vehicles[tour.vehicle]
    for trip in tour.trips:
        pickups = [week.stops[place].pickup for place in trip]
        if week.route_type == "separate" and len(set(pickups)) > 1:
            yield Violation(Rule.SEPARATE, tour)
        if week.route_type == "backhaul" and pickups != sorted(pickups):
            yield Violation(Rule.BACKHAUL, tour, trip=trip)
        load, loads = sum(week.stops[s].amount for s in trip if not week.stops[s].pickup), []
        for place in _places(week, tour, trip):
            if place < len(week.stops):
                load += week.stops[place].amount * (1 if week.stops[place].pickup else -1)
            loads.append((place, load))
        place, load = max(loads, key=lambda pair: pair[1])
        if load > van.capacity + TOLERANCE:
            yield Violation(Rule.CAPACITY, tour, place, load, van.capacity, trip)
    if len(tour.trips) > (most := 1 if week.route_type == "separate" else van.most_trips):
        yield Violation(Rule.TRIPS, tour, None, len(tour.trips), most)
    if len(tour.stops) > van.most_stops:
        yield Violation(Rule.STOPS, tour, None, len(tour.stops), van.most_stops)


def clock_faults(week: Week, tour: Tour, times: Times) -> Iterator[Violation]:
    van, calls = week.vehicles[tour.vehicle], _calls(week, tour, times)
    missed = list(_missed_hours(week, tour, calls))
    yield from missed
    for rule, value, limit in (
        (Rule.TIME_LIMIT, calls[-1].end - calls[0].start, van.limit_minutes),
        (Rule.MIDNIGHT, calls[-1].end, MIDNIGHT),
    ):
        if not value <= limit + TOLERANCE:
            yield Violation(rule, tour, None, value, limit)
    # A tour that misses its hours even without a break has been given none.
    if van.break_minutes and not missed and calls[-1].end <= MIDNIGHT + TOLERANCE:
        idle = [(-math.inf, calls[0].start), (calls[-1].end, math.inf)]
        for before, call in itertools.pairwise(calls):
            idle += [(before.end, call.start - call.drive), (before.end + call.drive, call.start)]
        if not any(
            max(begins, van.break_from) <= min(ends - van.break_minutes, van.break_by) + TOLERANCE
            for begins, ends in idle
        ):
            yield Violation(Rule.BREAK, tour)


def _missed_hours(week: Week, tour: Tour, calls: Sequence[_Call]) -> Iterator[Violation]:
    free = week.start
    for place, drive, start, end, opens, closes in calls:
        slots = week.stops[place].slots if place < len(week.stops) else ()
        today = [slot for slot in slots if tour.day in slot.days]
        if start < max(free + drive, opens) - TOLERANCE:
            yield Violation(Rule.TOO_SOON, tour, place, start)
        elif not start <= closes + TOLERANCE:
            yield Violation(Rule.LATE, tour, place, start, closes)
        elif today and not any(a - TOLERANCE <= start <= b + TOLERANCE for _days, a, b in today):
            yield Violation(Rule.SLOT, tour, place, start, max(slot.latest for slot in today))
        free = end
