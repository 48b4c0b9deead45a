"""What a new plan must respect in a week that is under way."""

from __future__ import annotations

import datetime as dt
from collections import Counter
from dataclasses import replace

from atplanner.core import formatting
from atplanner.core.diagnostics import Diagnostic
from atplanner.core.i18n import _
from atplanner.core.options import Options
from atplanner.records.model import DONE, MISSED
from atplanner.records.week import assume_promised, first_open_day
from atplanner.routes.inputs.reading import RouteInput
from atplanner.routes.model.commitments import Commitments, in_whole, rest_of, within
from atplanner.routes.model.judging import violations
from atplanner.routes.model.problem import Plan, Tour, Week
from atplanner.solving.budget import Budget


def commitments_of(given: RouteInput, options: Options, as_told: bool = False) -> Commitments:
    """Each stop keeps its day on the schedule, or `as_told` the day that it was promised."""
    is_replan = options.from_day is not None
    limits = Commitments(from_day=options.from_day, missed=_missed(given))
    is_under_way = given.records.is_under_way
    if is_under_way and not is_replan:
        limits = _from_now_on(given, limits, options.today)
    limits = replace(limits, frozen=_frozen(given, limits.days(given.week), is_replan))
    if options.allow_moves or not (is_replan or is_under_way or options.keep_days):
        return limits
    records, promised = assume_promised(given.records), {}
    for at, stop in enumerate(given.week.stops):
        booking = records.booking(stop.id)
        told = booking.promise.day if booking.promise else None
        day = told if as_told or booking.day is None else booking.day
        if day is not None and booking.progress != MISSED and day not in booking.missed:
            promised[at] = day
    return replace(limits, promised=promised, before=given.scheduled)


def _missed(given: RouteInput) -> dict[int, int]:
    found = {}
    for at, stop in enumerate(given.week.stops):
        if days := given.records.booking(stop.id).days_missed:
            found[at] = max(days, key=given.week.rank)
    return found


def _from_now_on(given: RouteInput, limits: Commitments, today: dt.date | None) -> Commitments:
    day = first_open_day(given.records, given.week.days, today)
    return replace(limits, from_day=day, is_over=day is None)


def _frozen(given: RouteInput, left: tuple[int, ...], is_replan: bool) -> list[Tour]:
    """A tour stays if it is locked, begun or past. A re-plan keeps of a past one what was done."""
    frozen = []
    for tour in given.scheduled:
        bookings = {at: given.records.booking(given.week.stops[at].id) for at in tour.stops}
        done = tuple(at for at, booking in bookings.items() if booking.progress == DONE)
        is_locked = any(booking.locked for booking in bookings.values())
        is_past = tour.day in given.week.days and tour.day not in left
        if is_past and is_replan and not is_locked:
            frozen += [tour.keeping(done)] if done else []
        elif is_locked or done or is_past:
            frozen.append(tour)
    return frozen


def keepable(week: Week, commitments: Commitments, budget: Budget, seed: int = 0) -> Commitments:
    """Free the stops whose day has no room for them, so that they can get another day.

    A stop that is on a trip gives way only to others that are.
    """
    on_tours = {stop for tour in commitments.before for stop in tour.stops}
    tours, dropped = _try_to_keep(week, commitments, budget.share(0.5), seed)
    if dropped & on_tours and (waiting := frozenset(commitments.promised) - on_tours):
        commitments = replace(commitments, owed=waiting)
        tours, dropped = _try_to_keep(week, commitments, budget, seed)
    return replace(commitments, owed=commitments.owed | dropped, before=tours)


def _try_to_keep(
    week: Week, commitments: Commitments, budget: Budget, seed: int
) -> tuple[list[Tour], set[int]]:
    """Return trips for the promised stops alone, and those that find no place on them."""
    from atplanner.routes.solvers.auto import plan_week

    rest, free = rest_of(week, commitments)
    chosen = [at for at, stop in enumerate(rest.stops) if stop.promised]
    part, stops = replace(rest.only(chosen), penalty=None), [free[at] for at in chosen]
    tours = within(commitments.before, stops)
    if sum(len(tour.stops) for tour in tours) == len(stops) and not any(violations(part, tours)):
        return in_whole(tours, stops), set()
    plan = plan_week(part, budget.quiet(), seed, tours)
    return in_whole(plan.tours, stops), {stops[at] for at in plan.postponed}


def notices(given: RouteInput, commitments: Commitments, plan: Plan) -> list[Diagnostic]:
    """Name each promise that the plan does not keep, and each past day with unmarked stops."""
    week, records, left = given.week, given.records, commitments.days(given.week)
    days = {stop: tour.day for tour in plan.tours for stop in tour.stops}
    text = _("{stop} was given {day}, and that cannot be kept. Call them.")
    texts = [
        text.format(stop=records.label(week.stops[at].id), day=_(formatting.DAY_NAMES[day]))
        for at, day in commitments.promised.items()
        if days.get(at) != day and (day in left or day not in week.days)
    ]
    unmarked = Counter(
        day
        for at, day in days.items()
        if day in week.days and day not in left and not records.booking(week.stops[at].id).progress
    )
    text = _(
        "{day} has passed, but some of its stops are not marked ({count}). Mark them as done, or "
        "choose “Plan the rest of the week” to give them another day."
    )
    texts += [text.format(day=_(formatting.DAY_NAMES[d]), count=n) for d, n in unmarked.items()]
    return [Diagnostic(text, "Schedule") for text in texts]


def overdue(given: RouteInput, commitments: Commitments, plan: Plan) -> list[Diagnostic]:
    """Name each urgent stop that goes later than it should. A promised one keeps its day."""
    rest, free = rest_of(given.week, commitments)
    tours, found = within(plan.tours, free), []
    text = _("{stop} is urgent, but goes on {day}: it has no place on {days}.")
    days = {stop: tour.day for tour in tours for stop in tour.stops}
    for at in rest.late_stops(tours):
        stop, row = rest.stops[at], given.places[free[at]]
        if row["Priority"] == "urgent" and (due := rest.due_days(stop)):
            day, name = _(formatting.DAY_NAMES[days[at]]), given.records.label(stop.id)
            advice = text.format(stop=name, day=day, days=formatting.days(due))
            found.append(row.diagnostic("Priority", advice))
    return found
