"""Plan what is left of a week, around the trips that are done or locked."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from atplanner.routes.problem import Plan, Trip, Week, make_plan


@dataclass(frozen=True)
class Commitments:
    frozen: Sequence[Trip] = ()
    from_day: int | None = None
    promised: Mapping[int, int] = field(default_factory=dict)
    """The day that each stop has been told."""


def days_left(week: Week, from_day: int | None) -> tuple[int, ...]:
    first = week.days[0]
    return tuple(
        d for d in week.days if from_day is None or (d - first) % 7 >= (from_day - first) % 7
    )


def rest_of(week: Week, commitments: Commitments) -> tuple[Week, list[int]]:
    """Return the week that is still open, and which of the whole week's stops it holds."""
    taken = {stop for trip in commitments.frozen for stop in trip.stops}
    free = [s for s in range(len(week.stops)) if s not in taken]
    days = days_left(week, commitments.from_day)
    stops = []
    for at in free:
        stop, day = week.stops[at], commitments.promised.get(at)
        is_kept = day is not None and day in days and day in stop.days
        stops.append(replace(stop, days=frozenset({day or 0}), promised=True) if is_kept else stop)
    vehicles = tuple(
        replace(vehicle, days=vehicle.days - {t.day for t in commitments.frozen if t.vehicle == at})
        for at, vehicle in enumerate(week.vehicles)
    )
    return replace(week.only(free), stops=tuple(stops), vehicles=vehicles, days=days), free


def plan_around(week: Week, commitments: Commitments, solve: Callable[[Week], Plan]) -> Plan:
    rest, free = rest_of(week, commitments)
    plan = solve(rest) if free and rest.days else make_plan(rest, [], optimal=True)
    trips = [replace(trip, stops=tuple(free[at] for at in trip.stops)) for trip in plan.trips]
    spent = sum(map(week.trip_cost, commitments.frozen))
    bound = None if plan.bound is None else plan.bound + spent
    return make_plan(week, [*commitments.frozen, *trips], bound, plan.optimal)
