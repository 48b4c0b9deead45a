"""Fit new stops into the trips that people were told, so that few of them need a call."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator, Mapping, Sequence

from atplanner.records.changes import is_noticed
from atplanner.records.model import Window
from atplanner.routes.model.judging import violations
from atplanner.routes.model.plan import is_no_dearer, make_plan, totals
from atplanner.routes.model.problem import Plan, Tour, Week
from atplanner.routes.model.timetable import appointments

MOST_NEW_STOPS = 40
NEAREST_TOURS = 12
Told = Mapping[str, Window | None]
"""By ID."""


def fit_in(week: Week, best: Plan, before: Sequence[Tour], told: Told) -> Plan:
    """Return a plan for the same stops with fewer calls and no more trips, or else `best`."""
    served, tours = {stop for tour in best.tours for stop in tour.stops}, list(before)
    known = {stop for tour in before for stop in tour.stops}
    if not known <= served or len(served - known) > MOST_NEW_STOPS or any(violations(week, tours)):
        return best
    for stop in sorted(
        served - known, key=lambda s: (not week.stops[s].urgent, -week.stops[s].amount)
    ):
        found = _insert(week, tours, stop, told) or _open(week, tours, stop)
        if found is None:
            return best
        tours = [t for t in tours if (t.day, t.vehicle) != (found.day, found.vehicle)] + [found]
    if len(tours) > max(len(best.tours), len(before)):
        return best
    if len(week.late_stops(tours)) > len(week.late_stops(best.tours)):
        return best
    if _calls(week, before, tours, told) >= _calls(week, before, best.tours, told):
        return best
    return make_plan(
        week, tours, best.bound, best.optimal and is_no_dearer(week, tours, best.tours)
    )


def _calls(week: Week, before: Sequence[Tour], after: Sequence[Tour], told: Told) -> int:
    now = appointments(week, after)
    return sum(
        now[stop].trip.tour.day != trip.tour.day
        or is_noticed(start, told.get(week.stops[stop].id), now[stop].start)
        for stop, (trip, start) in appointments(week, before).items()
    )


def _haste(week: Week, stop: int, tour: Tour) -> int:
    return week.rank(tour.day) * week.stops[stop].urgent


def _insert(week: Week, tours: Sequence[Tour], stop: int, told: Told) -> Tour | None:
    def longer() -> Iterator[tuple[Tour, Tour]]:
        suited = [tour for tour in tours if tour.day in week.stops[stop].open_days()]
        suited.sort(key=lambda tour: week.km[list(tour.stops), stop].min())
        for tour in suited[:NEAREST_TOURS]:
            trips = tour.trips
            for n, trip in enumerate(trips):
                for at in range(len(trip) + 1):
                    new = (*trip[:at], stop, *trip[at:])
                    yield tour, tour.with_trips([*trips[:n], new, *trips[n + 1 :]])
            if len(trips) < week.most_trips(week.vehicles[tour.vehicle]):
                for n in range(len(trips) + 1):
                    yield tour, tour.with_trips([*trips[:n], (stop,), *trips[n:]])

    def harm(pair: tuple[Tour, Tour]) -> tuple[int, int, float, float]:
        old, new = pair
        (cost, km), (old_cost, old_km) = totals(week, [new]), totals(week, [old])
        return (
            _haste(week, stop, new),
            _calls(week, [old], [new], told),
            cost - old_cost,
            km - old_km,
        )

    allowed = [pair for pair in longer() if _is_allowed(week, pair[1])]
    return min(allowed, key=harm)[1] if allowed else None


def _open(week: Week, tours: Sequence[Tour], stop: int) -> Tour | None:
    busy = {(tour.day, tour.vehicle) for tour in tours}
    van_days = itertools.product(week.days, range(len(week.vehicles)), range(len(week.warehouses)))
    alone = (Tour(*van_day, (stop,)) for van_day in van_days if van_day[:2] not in busy)
    return min(
        (tour for tour in alone if _is_allowed(week, tour)),
        key=lambda tour: (_haste(week, stop, tour), *totals(week, [tour])),
        default=None,
    )


def _is_allowed(week: Week, tour: Tour) -> bool:
    return math.isfinite(week.tour_km(tour)) and not any(violations(week, [tour]))
