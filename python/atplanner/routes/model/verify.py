"""Check a plan against the rules, in the user's units.

This is the second statement of the rules and of the cost. It takes nothing from the first, in
`extension`: it drives each trip by the clock, and counts the load at each place.
"""

from __future__ import annotations

import itertools
import math
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from enum import Enum
from typing import NamedTuple

from atplanner.core.i18n import N_
from atplanner.routes.model.problem import MIDNIGHT, Plan, Tour, Week

TOLERANCE = 5e-7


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
    TIME_LIMIT = N_("The trip takes {value} min, but the time limit is {limit} min.")
    MIDNIGHT = N_("The trip ends after midnight.")


@dataclass(frozen=True)
class Violation:
    """A broken rule, with the place concerned and the figure that exceeds its limit, if any."""

    rule: Rule
    tour: Tour
    place: int | None = None
    value: float = 0.0
    limit: float = 0.0


class Call(NamedTuple):
    place: int
    waited: float
    start: float
    latest: float
    end: float


def verify(week: Week, plan: Plan) -> None:
    """Raise if a solver's plan is wrong: that is our fault, and nobody may drive it."""
    served = [stop for tour in plan.tours for stop in tour.stops]
    faults = [violation.rule.name for violation in violations(week, plan.tours)]
    if sorted([*served, *plan.postponed]) != list(range(len(week.stops))):
        faults.append("a stop is lost or doubled")
    if not math.isclose(plan.cost, sum(_cost(week, tour) for tour in plan.tours), abs_tol=1e-6):
        faults.append("the cost is misstated")
    if faults:
        raise AssertionError(f"the plan failed verification: {', '.join(faults)}")


def _places(week: Week, tour: Tour) -> list[int]:
    depot, is_open = len(week.stops) + tour.warehouse, week.route_type == "separate"
    collects = week.stops[tour.stops[0]].pickup
    return [
        *[depot] * (not (is_open and collects)),
        *tour.stops,
        *[depot] * (collects or not is_open),
    ]


def _cost(week: Week, tour: Tour) -> float:
    vehicle = week.vehicles[tour.vehicle]
    km = math.fsum(week.km[leg] for leg in itertools.pairwise(_places(week, tour)))
    return vehicle.fixed_cost + vehicle.cost_per_km * km


def _drive(week: Week, places: list[int], clock: float) -> list[Call]:
    calls: list[Call] = []
    for place in places:
        clock += float(week.minutes[calls[-1].place, place]) if calls else 0.0
        if place < len(week.stops):
            stop = week.stops[place]
            opens, closes, service = stop.earliest, stop.latest, stop.service_minutes
        else:
            site = week.warehouses[place - len(week.stops)]
            opens, closes, service = site.opens, site.closes, 0.0
        start = max(clock, opens)
        calls.append(Call(place, max(0.0, opens - clock), start, closes, start + service))
        clock = start + service
    return calls


def calls_of(week: Week, tour: Tour) -> list[Call]:
    """Drive at once, and then again as much later as saves waiting and makes nobody late."""
    places = _places(week, tour)
    early = _drive(week, places, week.start)
    waited, may_delay = 0.0, math.inf
    for call in early:
        waited += call.waited
        may_delay = min(may_delay, waited + max(0.0, call.latest - call.start))
    delay = min(waited, may_delay)
    return _drive(week, places, week.start + delay) if delay > 0 else early


def violations(week: Week, tours: Iterable[Tour]) -> Iterator[Violation]:
    seen: Counter[object] = Counter()
    for tour in tours:
        seen.update([(tour.vehicle, tour.day), *tour.stops])
        if seen[tour.vehicle, tour.day] > 1:
            yield Violation(Rule.VEHICLE_TWICE, tour)
        yield from (Violation(Rule.STOP_TWICE, tour, stop) for stop in tour.stops if seen[stop] > 1)
        yield from _pairing(week, tour)
        yield from driving_violations(week, tour)


def _pairing(week: Week, tour: Tour) -> Iterator[Violation]:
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
        if tour.day not in stop.days:
            yield Violation(Rule.PLACE_DAY, tour, place)
        if stop.warehouse not in (None, tour.warehouse):
            yield Violation(Rule.STOP_WAREHOUSE, tour, place)
        if stop.vehicle not in (None, tour.vehicle):
            yield Violation(Rule.STOP_VEHICLE, tour, place)


def driving_violations(week: Week, tour: Tour) -> Iterator[Violation]:
    """Yield what is wrong with the order, the load and the clock, whatever the day."""
    vehicle, calls = week.vehicles[tour.vehicle], calls_of(week, tour)
    stops = {place: week.stops[place] for place in tour.stops}
    pickups = [week.stops[place].pickup for place in tour.stops]
    if week.route_type == "separate" and len(set(pickups)) > 1:
        yield Violation(Rule.SEPARATE, tour)
    if week.route_type == "backhaul" and pickups != sorted(pickups):
        yield Violation(Rule.BACKHAUL, tour)
    load, loads = sum(stop.amount for stop in stops.values() if not stop.pickup), []
    for call in calls:
        if stop := stops.get(call.place):
            load += stop.amount if stop.pickup else -stop.amount
        loads.append((call.place, load))
    limits: list[tuple[Rule, int | None, float, float]] = [
        (Rule.CAPACITY, *max(loads, key=lambda pair: pair[1]), vehicle.capacity),
        *((Rule.LATE, call.place, call.start, call.latest) for call in calls),
        (Rule.TIME_LIMIT, None, calls[-1].end - calls[0].start, vehicle.limit_minutes),
        (Rule.MIDNIGHT, None, calls[-1].end, MIDNIGHT),
    ]
    for rule, place, value, limit in limits:
        if not value <= limit + TOLERANCE:
            yield Violation(rule, tour, place, value, limit)
