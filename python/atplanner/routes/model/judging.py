"""Put tours before the verifier, with the very times that drivers and clients are given."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Iterator

from atplanner.routes.model.problem import Plan, Tour, Week
from atplanner.routes.model.timetable import timetable
from atplanner.routes.model.verify import (
    Rule,
    Times,
    Violation,
    clock_faults,
    cost_of,
    loading_faults,
    pairing_faults,
)


def _times(week: Week, tour: Tour) -> Times:
    return [[visit.start for visit in trip.visits] for trip in timetable(week, tour)]


def verify(week: Week, plan: Plan) -> None:
    """Raise if a solver's plan is wrong: that is our fault, and nobody may drive it."""
    served = [stop for tour in plan.tours for stop in tour.stops]
    faults = [violation.rule.name for violation in violations(week, plan.tours)]
    if sorted([*served, *plan.postponed]) != list(range(len(week.stops))):
        faults.append("a stop is lost or doubled")
    cost = sum(cost_of(week, tour, _times(week, tour)) for tour in plan.tours)
    if not math.isclose(plan.cost, cost, abs_tol=1e-6):
        faults.append("the cost is misstated")
    if faults:
        raise AssertionError(f"the plan failed verification: {', '.join(faults)}")


def violations(week: Week, tours: Iterable[Tour]) -> Iterator[Violation]:
    seen: Counter[object] = Counter()
    for tour in tours:
        seen.update([(tour.vehicle, tour.day), *tour.stops])
        if seen[tour.vehicle, tour.day] > 1:
            yield Violation(Rule.VEHICLE_TWICE, tour)
        yield from (Violation(Rule.STOP_TWICE, tour, stop) for stop in tour.stops if seen[stop] > 1)
        yield from pairing_faults(week, tour)
        yield from driving_violations(week, tour)


def driving_violations(week: Week, tour: Tour) -> Iterator[Violation]:
    """Yield what is wrong with the order, the load and the clock."""
    yield from loading_faults(week, tour)
    yield from clock_faults(week, tour, _times(week, tour))
