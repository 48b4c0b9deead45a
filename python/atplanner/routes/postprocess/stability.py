"""Of plans that cost the same, take the one that is most like what people have been told."""

from __future__ import annotations

import itertools
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from atplanner.routes.model.plan import make_plan
from atplanner.routes.model.problem import Plan, Tour, Week
from atplanner.routes.postprocess.same_address import is_free


def stabilise(week: Week, plan: Plan, before: Sequence[Tour]) -> Plan:
    """Give each trip the van and the direction of the old trip that most of its stops were on."""
    old_tour = {stop: tour for tour in before for stop in tour.stops}
    tours = {(tour.day, tour.vehicle): tour for tour in plan.tours}
    settled = set[tuple[int, int]]()
    for first in sorted(plan.tours, key=lambda tour: -len(tour.stops)):
        tour = next(other for other in tours.values() if other.stops == first.stops)
        shared = Counter(old_tour[s] for s in tour.stops if s in old_tour)
        old = next((one for one, _count in shared.most_common() if one.day == tour.day), None)
        if old is None:
            continue
        tour = tours[tour.day, tour.vehicle] = _in_old_order(week, tour, old)
        if (van_day := (old.day, old.vehicle)) not in settled and tour.vehicle != old.vehicle:
            pair = [tour, *([tours[van_day]] if van_day in tours else [])]
            vans = zip(pair, (old.vehicle, tour.vehicle), strict=False)
            swapped = [replace(one, vehicle=van) for one, van in vans]
            if is_free(week, pair, swapped):
                del tours[tour.day, tour.vehicle]
                tours |= {(one.day, one.vehicle): one for one in swapped}
                tour = swapped[0]
        settled |= {van_day} & {(tour.day, tour.vehicle)}
    return make_plan(week, list(tours.values()), plan.bound, plan.optimal)


def _in_old_order(week: Week, tour: Tour, old: Tour) -> Tour:
    position = {stop: at for at, stop in enumerate(old.stops)}

    def disorder(choice: Tour) -> int:
        known = [position[stop] for stop in choice.stops if stop in position]
        return sum(first > second for first, second in itertools.combinations(known, 2))

    # Stops that are new to the trip keep their places in it.
    in_order = iter(sorted(set(tour.stops) & set(position), key=position.__getitem__))
    sorted_ = tuple(next(in_order) if stop in position else stop for stop in tour.stops)
    others = replace(tour, stops=sorted_), tour.with_trips(t[::-1] for t in tour.trips[::-1])
    return min([tour, *(one for one in others if is_free(week, [tour], [one]))], key=disorder)
