"""Why a stop was postponed, and what would get it served."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

from atplanner.core import formatting
from atplanner.core.i18n import _
from atplanner.routes.model.commitments import Commitments, rest_of
from atplanner.routes.model.judging import driving_violations
from atplanner.routes.model.problem import MIDNIGHT, Plan, Tour, Vehicle, Week
from atplanner.routes.model.timetable import tour_cost
from atplanner.routes.model.verify import TOLERANCE, Rule, Violation
from atplanner.routes.results.violations import in_words

_Dated = list[tuple[Tour, frozenset[int]]]
"""Trips, each with the days on which it could be driven."""


@dataclass(frozen=True)
class _Kind:
    """Vans that differ only in their ID."""

    numbers: list[int]
    free_days: frozenset[int]
    """The days on which one of them has no trip."""
    like: int
    """The first van that differs in no more than its size, its days and its prices."""


def explain_around(week: Week, commitments: Commitments, plan: Plan) -> list[str]:
    """Return the reason for each stop that a plan around these commitments postpones."""
    rest, free = rest_of(week, commitments)
    if not rest.days:
        text = _("No working day is left this week. “Start next week” carries it over.")
        return [text] * len(plan.postponed)
    tours = tuple(tour for tour in plan.tours if tour not in commitments.frozen)
    numbers = {stop: at for at, stop in enumerate(free)}
    # Only the vans and days of these trips are looked at, so their stops need no new numbers.
    found = explain(rest, replace(plan, tours=tours), (numbers[s] for s in plan.postponed))
    for at, stop in enumerate(plan.postponed):
        if stop in commitments.missed:
            day = _(formatting.DAY_NAMES[commitments.missed[stop]])
            has_day = rest.stops[numbers[stop]].open_days().intersection(rest.days)
            why = found[at] if has_day else _("No later day of this week suits it.")
            found[at] = f"{_('Nobody was home on {day}.').format(day=day)} {why}"
    return found


def explain(week: Week, plan: Plan, stops: Iterable[int]) -> list[str]:
    """Return the reason for each of these postponed stops."""
    busy = {(tour.vehicle, tour.day) for tour in plan.tours}
    twins: dict[Vehicle, list[int]] = {}
    for number, vehicle in enumerate(week.vehicles):
        twins.setdefault(replace(vehicle, id=""), []).append(number)

    unbound: dict[str, Any] = {
        "id": "",
        "capacity": 0,
        "days": None,
        "fixed_cost": 0,
        "cost_per_km": 0,
        "cost_per_day": 0,
        "cost_per_hour": 0,
    }
    firsts: dict[Vehicle, int] = {}
    like = [firsts.setdefault(replace(v, **unbound), at) for at, v in enumerate(week.vehicles)]

    def kinds(groups: Iterable[list[int]]) -> dict[int, _Kind]:
        def free(vans: list[int]) -> frozenset[int]:
            return frozenset(day for day in week.days for van in vans if (van, day) not in busy)

        return {vans[0]: _Kind(vans, free(vans), like[vans[0]]) for vans in groups}

    fleet = kinds(twins.values())
    own_vans = ((index, week.stops[index].vehicle) for index in stops)
    return [
        _reason(week, plan, index, fleet if van is None else kinds([[van]]))
        for index, van in own_vans
    ]


def _reason(week: Week, plan: Plan, index: int, kinds: dict[int, _Kind]) -> str:
    """Narrow down the trips that could serve the stop alone. The test that leaves none is why."""
    stop = week.stops[index]
    tours = [
        Tour(0, number, warehouse, (index,))
        for number in kinds
        for warehouse in range(len(week.warehouses))
        if stop.warehouse in (None, warehouse)
        and week.vehicles[number].warehouse in (None, warehouse)
    ]
    if not tours:
        text = _("No van that it may use works from {warehouse}. Change its warehouse or a van's.")
        return text.format(warehouse=week.warehouses[stop.warehouse or 0].id)

    if not any(stop.needs <= week.vehicles[tour.vehicle].equipment for tour in tours):
        return _(
            "No van that it may use has all that it needs: {equipment}. Check the words under "
            "“Equipped with”, on Vehicles."
        ).format(equipment=", ".join(sorted(stop.needs)))
    tours = [tour for tour in tours if stop.needs <= week.vehicles[tour.vehicle].equipment]

    largest = max(week.vehicles[tour.vehicle].capacity for tour in tours)
    if stop.amount > largest + TOLERANCE:
        return _(
            "Too large: the amount is {amount}, but the largest van it may use holds {capacity}. "
            "Split it into two rows, or add a larger van."
        ).format(amount=formatting.number(stop.amount, 4), capacity=formatting.number(largest, 4))
    tours = [t for t in tours if stop.amount <= week.vehicles[t.vehicle].capacity + TOLERANCE]

    dated = [(t, days) for t in tours if (days := _open_days(week, t) & stop.open_days())]
    if not dated:
        offered = set().union(*(_open_days(week, tour) for tour in tours))
        return _(
            "No day suits: it accepts {wanted}, but its warehouse and a large enough van are "
            "available on {offered}. Change the days of the stop, the warehouse or the van."
        ).format(wanted=formatting.days(stop.open_days()), offered=formatting.days(offered))

    if stop.slots:  # its hours differ from day to day
        dated = [(replace(t, day=day), frozenset({day})) for t, days in dated for day in days]

    def likeness(tour: Tour) -> tuple[int, int, int]:
        """The load fits by now, so trips that agree in this break the same rules."""
        return tour.day, tour.warehouse, kinds[tour.vehicle].like

    unlike = {likeness(tour): tour for tour, _days in dated}
    broken = {key: list(driving_violations(week, tour)) for key, tour in unlike.items()}
    possible = [(tour, days) for tour, days in dated if not broken[likeness(tour)]]
    if not possible:
        # A trip that is too long is also late everywhere, so its length is the cause to name.
        causes = (max(found, key=lambda b: b.rule is Rule.TIME_LIMIT) for found in broken.values())
        return _even_alone(
            week, min(causes, key=lambda violation: violation.value - violation.limit)
        )
    return _crowded_out(week, plan, index, possible, kinds)


def _open_days(week: Week, tour: Tour) -> frozenset[int]:
    vehicle, warehouse = week.vehicles[tour.vehicle], week.warehouses[tour.warehouse]
    return vehicle.days.intersection(warehouse.days, week.days)


def _even_alone(week: Week, violation: Violation) -> str:
    if violation.rule not in (Rule.LATE, Rule.SLOT, Rule.TIME_LIMIT, Rule.MIDNIGHT):
        return f"{_('Even a trip for it alone breaks a rule.')} {in_words(week, violation)}"
    warehouse = week.warehouses[violation.tour.warehouse].id
    if not math.isfinite(violation.value):
        text = _("No road leads between it and {warehouse}. Check its position, or type distances.")
        return text.format(warehouse=warehouse)
    if violation.rule is Rule.TIME_LIMIT:
        return _(
            "Too far: a trip from {warehouse} for this stop alone takes {minutes} min, but the "
            "time limit is {limit} min. Raise the van's time limit, or check the stop's "
            "position and service time."
        ).format(
            warehouse=warehouse,
            minutes=math.ceil(violation.value - TOLERANCE),
            limit=formatting.number(violation.limit),
        )
    if violation.value > MIDNIGHT:
        return _("Even a trip for it alone would end after midnight. Make the times earlier.")
    if violation.place in violation.tour.stops:
        text = _(
            "Its time cannot be met: a van can be there at {time} at the earliest, but the latest "
            "time is {limit}. Allow a later time, or start earlier."
        )
    else:
        text = _(
            "Even on a trip for it alone the van is at {warehouse} at {time}, which closes at "
            "{limit}. Make the stop or the start earlier, or the warehouse's hours longer."
        )
    time, limit = (
        formatting.clock(math.ceil(violation.value - TOLERANCE)),
        formatting.clock(violation.limit),
    )
    return text.format(warehouse=warehouse, time=time, limit=limit)


def _crowded_out(
    week: Week, plan: Plan, index: int, possible: _Dated, kinds: dict[int, _Kind]
) -> str:
    idle = [(t, free) for t, days in possible if (free := days & kinds[t.vehicle].free_days)]
    if idle and week.penalty is not None and not week.stops[index].urgent:
        cost = min(tour_cost(week, tour) for tour, _days in idle)
        return _(
            "It costs less to wait: a trip for it alone costs {cost}, and the postponement "
            "penalty is {penalty}. Mark it urgent, or raise the penalty."
        ).format(cost=formatting.money(cost), penalty=formatting.money(week.penalty))
    if idle:
        return _(
            "The search ended before it found a place for it, though a van is free on {days}. "
            "Allow more search time, with the method auto."
        ).format(days=formatting.days({day for _trip, days in idle for day in days}))
    van_days = {(tour.vehicle, day) for tour, days in possible for day in days}
    count = sum(len(kinds[vehicle].numbers) for vehicle, _day in van_days)
    text = _(
        "The fleet is full: every trip that could take it is in use ({count} on {days}). "
        "Add a van or a day, or raise the time limit."
    ).format(count=count, days=formatting.days({day for _vehicle, day in van_days}))
    vans = [week.vehicles[vehicle] for vehicle, _day in van_days]
    if any(van.most_trips > 1 or van.most_stops < math.inf for van in vans):
        text = _(
            "The fleet is full: every van that could take it is out on {days}. Add a van or a day, "
            "or allow a longer day, with more trips or stops."
        ).format(days=formatting.days({day for _vehicle, day in van_days}))
    if not week.stops[index].urgent:
        text += " " + _("Mark it urgent to serve it before others.")
    return text if plan.optimal else f"{text} {_('A longer search may also find room.')}"
