"""Of plans that cost the same, take the one that is most like what people have been told."""

from __future__ import annotations

import itertools
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from atplanner.routes.model.plan import make_plan
from atplanner.routes.model.problem import Plan, Trip, Week
from atplanner.routes.postprocess.same_address import is_free


def stabilise(week: Week, plan: Plan, before: Sequence[Trip]) -> Plan:
    """Give each trip the van and the direction of the old trip that most of its stops were on."""
    old_trip = {stop: trip for trip in before for stop in trip.stops}
    trips = {(trip.day, trip.vehicle): trip for trip in plan.trips}
    settled = set[tuple[int, int]]()
    for first in sorted(plan.trips, key=lambda trip: -len(trip.stops)):
        trip = next(other for other in trips.values() if other.stops == first.stops)
        shared = Counter(old_trip[s] for s in trip.stops if s in old_trip)
        old = next((one for one, _count in shared.most_common() if one.day == trip.day), None)
        if old is None:
            continue
        trip = trips[trip.day, trip.vehicle] = _in_old_order(week, trip, old)
        if (van_day := (old.day, old.vehicle)) not in settled and trip.vehicle != old.vehicle:
            pair = [trip, *([trips[van_day]] if van_day in trips else [])]
            vans = zip(pair, (old.vehicle, trip.vehicle), strict=False)
            swapped = [replace(one, vehicle=van) for one, van in vans]
            if is_free(week, pair, swapped):
                del trips[trip.day, trip.vehicle]
                trips |= {(one.day, one.vehicle): one for one in swapped}
                trip = swapped[0]
        settled |= {van_day} & {(trip.day, trip.vehicle)}
    return make_plan(week, list(trips.values()), plan.bound, plan.optimal)


def _in_old_order(week: Week, trip: Trip, old: Trip) -> Trip:
    position = {stop: at for at, stop in enumerate(old.stops)}

    def disorder(choice: Trip) -> int:
        known = [position[stop] for stop in choice.stops if stop in position]
        return sum(first > second for first, second in itertools.combinations(known, 2))

    # Stops that are new to the trip keep their places in it.
    in_order = iter(sorted(set(trip.stops) & set(position), key=position.__getitem__))
    sorted_ = tuple(next(in_order) if stop in position else stop for stop in trip.stops)
    others = (replace(trip, stops=stops) for stops in (sorted_, trip.stops[::-1]))
    return min([trip, *(one for one in others if is_free(week, [trip], [one]))], key=disorder)
