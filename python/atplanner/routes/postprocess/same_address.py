"""One home, one visit: bring a delivery and a pick-up at the same place together."""

from __future__ import annotations

import itertools
from collections.abc import Iterator

import numpy as np

from atplanner.routes.model.judging import violations
from atplanner.routes.model.plan import is_no_dearer, make_plan
from atplanner.routes.model.problem import Plan, Tour, Week

SAME_ADDRESS_KM = 0.005
MOST_PAIRS = 1000


def same_address(week: Week, one: int, other: int) -> bool:
    return bool(np.fmin(week.km[one, other], week.km[other, one]) <= SAME_ADDRESS_KM)


def call_numbers(week: Week, tour: Tour) -> dict[int, int]:
    """Number a day's stops. Those made in one call share their number."""
    numbers = {tour.stops[0]: 1}
    for at, (before, stop) in enumerate(itertools.pairwise(tour.stops), 1):
        numbers[stop] = numbers[before] + (
            at in tour.reloads or not same_address(week, before, stop)
        )
    return numbers


def _calls(week: Week, tours: list[Tour]) -> int:
    return sum(max(call_numbers(week, tour).values()) for tour in tours)


def _moves(tours: list[Tour], delivery: int, pickup: int) -> Iterator[list[Tour]]:
    for moved, beside, offset in ((pickup, delivery, 1), (delivery, pickup, 0)):
        changed = []
        for tour in tours:
            trips = [[stop for stop in trip if stop != moved] for trip in tour.trips]
            for trip in (trip for trip in trips if beside in trip):
                trip.insert(trip.index(beside) + offset, moved)
            changed += [tour.with_trips(trips)] if any(trips) else []
        yield changed


def join_visits(week: Week, plan: Plan) -> Plan:
    """Make each such move that breaks no rule and adds neither cost nor km, so a proof holds."""
    if week.route_type == "separate":
        return plan
    tour_of = {stop: tour for tour in plan.tours for stop in tour.stops}
    deliveries, pickups = (
        [s for s in tour_of if week.stops[s].pickup == kind] for kind in (False, True)
    )
    pairs = np.argwhere(week.km[np.ix_(deliveries, pickups)] <= SAME_ADDRESS_KM)[:MOST_PAIRS]
    for delivery, pickup in ((deliveries[first], pickups[second]) for first, second in pairs):
        old = list(dict.fromkeys((tour_of[delivery], tour_of[pickup])))
        for new in _moves(old, delivery, pickup):
            if _calls(week, new) < _calls(week, old) and is_free(week, old, new):
                tour_of |= {stop: tour for tour in new for stop in tour.stops}
                break
    return make_plan(week, list(dict.fromkeys(tour_of.values())), plan.bound, plan.optimal)


def is_free(week: Week, old: list[Tour], new: list[Tour]) -> bool:
    return is_no_dearer(week, new, old) and not any(violations(week, new))
