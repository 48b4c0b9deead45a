"""Put a plan together from its trips, and compare trips by what they cost."""

from __future__ import annotations

import math
from collections.abc import Sequence

from atplanner.routes.model.extension import trip_cost
from atplanner.routes.model.problem import Plan, Trip, Week


def make_plan(
    week: Week, trips: list[Trip], bound: float | None = None, optimal: bool = False
) -> Plan:
    """Return the plan of these trips, in calendar order, with everything else postponed."""
    served = {stop for trip in trips for stop in trip.stops}
    cost = math.fsum(trip_cost(week, trip) for trip in trips)
    if optimal:
        bound = cost
    return Plan(
        trips=tuple(sorted(trips, key=lambda trip: (week.rank(trip.day), trip.vehicle))),
        postponed=tuple(stop for stop in range(len(week.stops)) if stop not in served),
        cost=cost,
        bound=None if bound is None else min(max(bound, 0.0), cost),
        optimal=optimal,
    )


def totals(week: Week, trips: Sequence[Trip]) -> tuple[float, float]:
    """Return the cost and the km."""
    return sum(trip_cost(week, trip) for trip in trips), sum(map(week.trip_km, trips))


def is_no_dearer(week: Week, trips: Sequence[Trip], others: Sequence[Trip]) -> bool:
    """Tell whether these trips can stand in for the others at every level of the objective."""
    pairs = zip(totals(week, trips), totals(week, others), strict=True)
    return all(ours <= theirs + 1e-9 for ours, theirs in pairs)
