"""Where it costs nothing, share the work evenly among the vans and the days.

It is a descent on the sum of the squares of each van's and each day's minutes. Its moves give a
tour to another van, swap two vans' tours, or give a trip a day and a van of its own.
"""

from __future__ import annotations

import itertools
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import cache

from atplanner.routes.model.plan import make_plan
from atplanner.routes.model.problem import Plan, Tour, Week
from atplanner.routes.postprocess.same_address import is_free

MOST_TRIES = 600
"""Of moves that are timed and priced."""
_Move = tuple[list[Tour], list[Tour]]


def share_work(week: Week, plan: Plan) -> Plan:
    @cache
    def work(warehouse: int, trip: tuple[int, ...]) -> float:
        path = week.path(warehouse, trip)
        service = sum(week.stops[stop].service_minutes for stop in trip)
        return service + float(week.minutes[path[:-1], path[1:]].sum())

    def shift(old: list[Tour], new: list[Tour]) -> Counter[tuple[str, int]]:
        change = Counter[tuple[str, int]]()
        for sign, tour in (*((-1, t) for t in old), *((1, t) for t in new)):
            minutes = sign * round(sum(work(tour.warehouse, trip) for trip in tour.trips))
            change.update({("van", tour.vehicle): minutes, ("day", tour.day): minutes})
        return change

    def gain(move: _Move) -> int:
        return -sum(more * (2 * load[key] + more) for key, more in shift(*move).items())

    tours = {(tour.day, tour.vehicle): tour for tour in plan.tours}
    load, tries, has_moved = shift([], list(plan.tours)), MOST_TRIES, True
    while has_moved and tries > 0:
        has_moved = False
        for key in list(tours):
            moves = _moves(week, tours, tours[key], load) if key in tours and tries > 0 else ()
            for old, new in sorted((m for m in moves if gain(m) > 0), key=gain, reverse=True)[:8]:
                tries -= 1
                if is_free(week, old, new):
                    load.update(shift(old, new))
                    tours = {at: tour for at, tour in tours.items() if tour not in old}
                    tours |= {(tour.day, tour.vehicle): tour for tour in new}
                    has_moved = True
                    break
    return make_plan(week, list(tours.values()), plan.bound, plan.optimal)


def _moves(
    week: Week, tours: dict[tuple[int, int], Tour], tour: Tour, load: Counter[tuple[str, int]]
) -> Iterator[_Move]:
    """Only the least busy vans are worth trying."""
    vans = sorted(range(len(week.vehicles)), key=lambda van: load["van", van])[:6]
    for van in (van for van in vans if tour.day in week.vehicles[van].days):
        if (other := tours.get((tour.day, van))) is None:
            yield [tour], [replace(tour, vehicle=van)]
        elif other is not tour:
            yield [tour, other], [replace(tour, vehicle=van), replace(other, vehicle=tour.vehicle)]
    for trip, day, van in itertools.product(tour.trips if tour.reloads else (), week.days, vans):
        is_later = week.rank(day) > week.rank(tour.day)
        is_open = (day, van) not in tours and day in week.vehicles[van].days
        if is_open and not (is_later and any(week.stops[stop].urgent for stop in trip)):
            rest = tour.with_trips(other for other in tour.trips if other != trip)
            yield [tour], [rest, Tour(day, van, tour.warehouse, trip)]
