"""Check a plan against the rules, in the user's units. Shares no logic with the solvers."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from enum import Enum, auto

from atplanner.routes.model.problem import MIDNIGHT, Plan, Trip, Week
from atplanner.routes.model.timetable import timetable, window

TOLERANCE = 5e-7


class Rule(Enum):
    VEHICLE_TWICE = auto()
    STOP_TWICE = auto()
    WORKING_DAY = auto()
    VEHICLE_DAY = auto()
    PLACE_DAY = auto()
    VEHICLE_WAREHOUSE = auto()
    STOP_WAREHOUSE = auto()
    STOP_VEHICLE = auto()
    SEPARATE = auto()
    BACKHAUL = auto()
    CAPACITY = auto()
    LATE = auto()
    TIME_LIMIT = auto()
    MIDNIGHT = auto()


@dataclass(frozen=True)
class Violation:
    """A broken rule, with the place concerned and the figure that exceeds its limit, if any."""

    rule: Rule
    trip: Trip
    place: int | None = None
    value: float = 0.0
    limit: float = 0.0


def verify(week: Week, plan: Plan) -> None:
    """Raise if a solver's plan is wrong: that is our fault, and nobody may drive it."""
    served = [stop for trip in plan.trips for stop in trip.stops]
    faults = [violation.rule.name for violation in violations(week, plan.trips)]
    if sorted([*served, *plan.postponed]) != list(range(len(week.stops))):
        faults.append("a stop is lost or doubled")
    if not math.isclose(plan.cost, sum(map(week.trip_cost, plan.trips)), abs_tol=1e-6):
        faults.append("the cost is misstated")
    if faults:
        raise AssertionError(f"the plan failed verification: {', '.join(faults)}")


def violations(week: Week, trips: Iterable[Trip]) -> Iterator[Violation]:
    seen: Counter[object] = Counter()
    for trip in trips:
        seen.update([(trip.vehicle, trip.day), *trip.stops])
        if seen[trip.vehicle, trip.day] > 1:
            yield Violation(Rule.VEHICLE_TWICE, trip)
        yield from (Violation(Rule.STOP_TWICE, trip, stop) for stop in trip.stops if seen[stop] > 1)
        yield from _pairing(week, trip)
        yield from driving_violations(week, trip)


def _pairing(week: Week, trip: Trip) -> Iterator[Violation]:
    vehicle = week.vehicles[trip.vehicle]
    if trip.day not in week.days:
        yield Violation(Rule.WORKING_DAY, trip)
    if trip.day not in vehicle.days:
        yield Violation(Rule.VEHICLE_DAY, trip)
    if trip.day not in week.warehouses[trip.warehouse].days:
        yield Violation(Rule.PLACE_DAY, trip, week.place(trip.warehouse))
    if vehicle.warehouse not in (None, trip.warehouse):
        yield Violation(Rule.VEHICLE_WAREHOUSE, trip)
    for place in trip.stops:
        stop = week.stops[place]
        if trip.day not in stop.days:
            yield Violation(Rule.PLACE_DAY, trip, place)
        if stop.warehouse not in (None, trip.warehouse):
            yield Violation(Rule.STOP_WAREHOUSE, trip, place)
        if stop.vehicle not in (None, trip.vehicle):
            yield Violation(Rule.STOP_VEHICLE, trip, place)


def driving_violations(week: Week, trip: Trip) -> Iterator[Violation]:
    """Yield what is wrong with the order, the load and the clock, whatever the day."""
    vehicle, visits = week.vehicles[trip.vehicle], timetable(week, trip)
    pickups = [week.stops[stop].pickup for stop in trip.stops]
    if week.route_type == "separate" and len(set(pickups)) > 1:
        yield Violation(Rule.SEPARATE, trip)
    if week.route_type == "backhaul" and pickups != sorted(pickups):
        yield Violation(Rule.BACKHAUL, trip)
    fullest = max(visits, key=lambda visit: visit.load)
    duration = visits[-1].departure - visits[0].start
    limits = [
        (Rule.CAPACITY, fullest.place, fullest.load, vehicle.capacity),
        *((Rule.LATE, visit.place, visit.start, window(week, visit.place)[1]) for visit in visits),
        (Rule.TIME_LIMIT, None, duration, vehicle.limit_minutes),
        (Rule.MIDNIGHT, None, visits[-1].departure, MIDNIGHT),
    ]
    for rule, place, value, limit in limits:
        if not value <= limit + TOLERANCE:
            yield Violation(rule, trip, place, value, limit)
