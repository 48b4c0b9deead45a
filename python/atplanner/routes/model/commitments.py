"""Plan what is left of a week, around what is done, locked or promised."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from atplanner.routes.model.plan import make_plan, totals
from atplanner.routes.model.problem import Plan, Stop, Tour, Week


@dataclass(frozen=True)
class Commitments:
    frozen: Sequence[Tour] = ()
    from_day: int | None = None
    promised: Mapping[int, int] = field(default_factory=dict)
    """The day that each stop has been told. One whose day is out of reach counts as urgent."""
    owed: frozenset[int] = frozenset()
    """Promised stops for which that day has no room."""
    missed: Mapping[int, int] = field(default_factory=dict)
    """The last day on which nobody was home."""
    before: Sequence[Tour] = ()
    """The tours that the search starts from."""
    is_over: bool = False

    def __bool__(self) -> bool:
        limits = self.frozen, self.promised, self.missed, self.is_over
        return any(limits) or self.from_day is not None

    def days(self, week: Week) -> tuple[int, ...]:
        """Return the working days that are left."""
        if self.is_over or self.from_day is None:
            return () if self.is_over else week.days
        left = tuple(day for day in week.days if week.rank(day) >= week.rank(self.from_day))
        # To a week that runs from Tuesday to Thursday, Monday is the day before.
        is_before = self.from_day < week.first_day <= min(week.days)
        return week.days if is_before else left


def _restricted(week: Week, at: int, commitments: Commitments, days: Sequence[int]) -> Stop:
    stop, day = week.stops[at], commitments.promised.get(at)
    if at in commitments.missed:
        after = week.rank(commitments.missed[at])
        stop = replace(stop, days=frozenset(d for d in stop.days if week.rank(d) > after))
    if day is None:
        return stop
    if day in days and day in stop.open_days() and at not in commitments.owed:
        return replace(stop, days=frozenset({day}), promised=True)
    return replace(stop, urgent=True)


def rest_of(week: Week, commitments: Commitments) -> tuple[Week, list[int]]:
    """Return the week that is still open, and which of the whole week's stops it holds."""
    taken = {stop for tour in commitments.frozen for stop in tour.stops}
    free = [s for s in range(len(week.stops)) if s not in taken]
    days = commitments.days(week)
    stops = tuple(_restricted(week, at, commitments, days) for at in free)
    vehicles = tuple(
        replace(vehicle, days=vehicle.days - {t.day for t in commitments.frozen if t.vehicle == at})
        for at, vehicle in enumerate(week.vehicles)
    )
    return replace(week.only(free), stops=stops, vehicles=vehicles, days=days), free


def within(tours: Iterable[Tour], stops: Sequence[int]) -> list[Tour]:
    """Return what is left of these tours in the week that holds just these stops."""
    number = {old: new for new, old in enumerate(stops)}
    cut = (t.renumbered(number) for t in tours)
    return [tour for tour in cut if tour.stops]


def in_whole(tours: Iterable[Tour], stops: Sequence[int]) -> list[Tour]:
    """The way back from `within`."""
    return [replace(tour, stops=tuple(stops[at] for at in tour.stops)) for tour in tours]


def plan_around(
    week: Week, commitments: Commitments, solve: Callable[[Week, list[Tour]], Plan]
) -> Plan:
    """`solve` gets the open week, and the tours to start from."""
    rest, free = rest_of(week, commitments)
    if free and rest.days:
        plan = solve(rest, within(commitments.before, free))
    else:
        plan = make_plan(rest, [], optimal=True)
    spent = totals(week, commitments.frozen)[0]
    bound = None if plan.bound is None else plan.bound + spent
    return make_plan(week, [*commitments.frozen, *in_whole(plan.tours, free)], bound, plan.optimal)
