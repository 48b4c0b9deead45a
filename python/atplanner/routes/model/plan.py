"""Put a plan together from its tours, and compare tours by what they cost."""

from __future__ import annotations

import math
from collections.abc import Sequence

from atplanner.routes.model.problem import Plan, Tour, Week
from atplanner.routes.model.timetable import tour_cost


def make_plan(
    week: Week, tours: list[Tour], bound: float | None = None, optimal: bool = False
) -> Plan:
    """Return the plan of these tours, in calendar order, with everything else postponed."""
    served = {stop for tour in tours for stop in tour.stops}
    cost = math.fsum(tour_cost(week, tour) for tour in tours)
    if optimal:
        bound = cost
    return Plan(
        tours=tuple(sorted(tours, key=lambda tour: (week.rank(tour.day), tour.vehicle))),
        postponed=tuple(stop for stop in range(len(week.stops)) if stop not in served),
        cost=cost,
        bound=None if bound is None else min(max(bound, 0.0), cost),
        optimal=optimal,
    )


def totals(week: Week, tours: Sequence[Tour]) -> tuple[float, float]:
    """Return the cost and the km."""
    return sum(tour_cost(week, tour) for tour in tours), sum(map(week.tour_km, tours))


def is_no_dearer(week: Week, tours: Sequence[Tour], others: Sequence[Tour]) -> bool:
    """Tell whether these tours can stand in for the others at every level of the objective."""
    pairs = zip(totals(week, tours), totals(week, others), strict=True)
    is_as_soon = len(week.late_stops(tours)) <= len(week.late_stops(others))
    return is_as_soon and all(ours <= theirs + 1e-9 for ours, theirs in pairs)
