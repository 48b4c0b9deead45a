"""Fit new stops into the trips that people were told, so that few of them need a call."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from atplanner.records.changes import NOTICED_MINUTES
from atplanner.routes.model.plan import is_no_dearer, make_plan, totals
from atplanner.routes.model.problem import Plan, Trip, Week
from atplanner.routes.model.timetable import appointments
from atplanner.routes.model.verify import violations

MOST_NEW_STOPS = 40
NEAREST_TRIPS = 12


def fit_in(week: Week, best: Plan, before: Sequence[Trip]) -> Plan:
    """Return a plan for the same stops with fewer calls and no more trips, or else `best`."""
    served, trips = {stop for trip in best.trips for stop in trip.stops}, list(before)
    known = {stop for trip in before for stop in trip.stops}
    if not known <= served or len(served - known) > MOST_NEW_STOPS or any(violations(week, trips)):
        return best
    for stop in sorted(
        served - known, key=lambda s: (not week.stops[s].urgent, -week.stops[s].amount)
    ):
        found = _insert(week, trips, stop) or _open(week, trips, stop)
        if found is None:
            return best
        trips = [t for t in trips if (t.day, t.vehicle) != (found.day, found.vehicle)] + [found]
    if len(trips) > max(len(best.trips), len(before)):
        return best
    if _calls(week, before, trips) >= _calls(week, before, best.trips):
        return best
    return make_plan(
        week, trips, best.bound, best.optimal and is_no_dearer(week, trips, best.trips)
    )


def _calls(week: Week, before: Sequence[Trip], after: Sequence[Trip]) -> int:
    now = appointments(week, after)
    return sum(
        now[stop].trip.day != trip.day or abs(now[stop].start - start) >= NOTICED_MINUTES
        for stop, (trip, start) in appointments(week, before).items()
    )


def _haste(week: Week, stop: int, trip: Trip) -> int:
    return week.rank(trip.day) * week.stops[stop].urgent


def _insert(week: Week, trips: Sequence[Trip], stop: int) -> Trip | None:
    def longer() -> Iterator[tuple[Trip, Trip]]:
        suited = [trip for trip in trips if trip.day in week.stops[stop].days]
        suited.sort(key=lambda trip: week.km[list(trip.stops), stop].min())
        for trip in suited[:NEAREST_TRIPS]:
            for at in range(len(trip.stops) + 1):
                yield trip, replace(trip, stops=(*trip.stops[:at], stop, *trip.stops[at:]))

    def harm(pair: tuple[Trip, Trip]) -> tuple[int, int, float, float]:
        old, new = pair
        (cost, km), (old_cost, old_km) = totals(week, [new]), totals(week, [old])
        return _haste(week, stop, new), _calls(week, [old], [new]), cost - old_cost, km - old_km

    allowed = [pair for pair in longer() if _is_allowed(week, pair[1])]
    return min(allowed, key=harm)[1] if allowed else None


def _open(week: Week, trips: Sequence[Trip], stop: int) -> Trip | None:
    busy = {(trip.day, trip.vehicle) for trip in trips}
    van_days = itertools.product(week.days, range(len(week.vehicles)), range(len(week.warehouses)))
    alone = (Trip(*van_day, (stop,)) for van_day in van_days if van_day[:2] not in busy)
    return min(
        (trip for trip in alone if _is_allowed(week, trip)),
        key=lambda trip: (_haste(week, stop, trip), *totals(week, [trip])),
        default=None,
    )


def _is_allowed(week: Week, trip: Trip) -> bool:
    return math.isfinite(week.trip_km(trip)) and not any(violations(week, [trip]))
