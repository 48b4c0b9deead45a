"""The one statement of what a tour may do and what it costs: a label, extended stop by stop.

This is a resource extension function (Irnich 2008). Time follows Vidal and others (2013): a label
holds the least duration over all start times, the earliest finish, and the latest start, so that
the best start need not be known yet. The load follows from its peak, because a later delivery is
on board all the way to its stop.

A break is a node without a place, taken before or after a drive. A reload is a node at the
warehouse that empties the van. Where there is a choice, of a time slot or of a place for the break,
each makes a label of its own.

Every figure may be a number or an array. So the same step serves a single route, the timetable,
and a million labels at once. Only `verify` states these rules a second time.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from atplanner.routes.model.problem import ALL_DAYS, MIDNIGHT, SLACK, Stop, Vehicle, Week

Figure = Any
"""A number, or an array with one for each of many labels."""


def day_mask(days: Iterable[int]) -> int:
    return sum(1 << day for day in days)


def days_of(mask: int) -> list[int]:
    return [day for day in range(7) if mask >> day & 1]


class Node(NamedTuple):
    """What a place asks of a tour. The defaults ask nothing."""

    delivered: Figure = 0.0
    collected: Figure = 0.0
    service_minutes: Figure = 0.0
    earliest: Figure = 0.0
    latest: Figure = MIDNIGHT
    days: Figure = day_mask(ALL_DAYS)
    late: Figure = 0
    """1 on the days when an urgent stop is overdue."""

    @classmethod
    def choices(cls, week: Week, stop: Stop) -> list[Node]:
        """Return a node for each way to call at a stop, the earliest first."""
        amounts = (0.0, stop.amount) if stop.pickup else (stop.amount, 0.0)
        due, masks = week.due_days(stop), dict[tuple[float, float, int], int]()
        for days, *hours in stop.windows():
            for late, part in enumerate((days & due, (days - due).intersection(week.days))):
                key = hours[0], hours[1], late
                masks[key] = masks.get(key, 0) | day_mask(part)
        return [
            cls(*amounts, stop.service_minutes, earliest, latest, mask, late)
            for (earliest, latest, late), mask in sorted(masks.items())
            if mask
        ]

    @classmethod
    def loosest(cls, choices: list[Node]) -> Node:
        """Return one node that allows all that any of these does."""
        if len(choices) < 2:
            return choices[0] if choices else cls(days=0)
        days = day_mask({day for node in choices for day in days_of(node.days)})
        return choices[0]._replace(latest=max(n.latest for n in choices), days=days, late=0)


@dataclass(frozen=True, eq=False)
class Shift:
    """A vehicle at a warehouse: the days on which it can go, and when it may leave and be back."""

    vehicle: Vehicle
    days: int
    leave: tuple[float, float]
    arrive: tuple[float, float]
    _: KW_ONLY
    loading_minutes: float = 0.0
    most_trips: int = 1

    @staticmethod
    def of(week: Week, vehicle: Vehicle, warehouse: int, pickups: bool | None) -> Shift:
        """`pickups` is the direction of a separate route, whose open end keeps no hours."""
        site = week.warehouses[warehouse]
        hours = site.opens, min(site.closes, MIDNIGHT)
        leave = (week.start, MIDNIGHT) if pickups else (max(week.start, hours[0]), hours[1])
        arrive = (0.0, MIDNIGHT) if pickups is False else hours
        return Shift(
            *(vehicle, day_mask(site.days), leave, arrive),
            loading_minutes=0.0 if pickups else site.loading_minutes,
            most_trips=week.most_trips(vehicle),
        )

    @cached_property
    def end(self) -> Node:
        """A tour ends with one more step, to this."""
        return Node(earliest=self.arrive[0], latest=self.arrive[1])

    @cached_property
    def rest(self) -> Node | None:
        """The break, unless it fits before every tour, or after."""
        van = self.vehicle
        is_free = van.break_from + van.break_minutes <= self.leave[0]
        if not van.break_minutes or is_free or van.break_by >= self.arrive[1]:
            return None
        return Node(0.0, 0.0, van.break_minutes, van.break_from, van.break_by)

    @cached_property
    def start(self) -> Label:
        """Loaded, and ready to leave."""
        van, loading = self.vehicle, self.loading_minutes
        cost = van.cost_per_day + van.fixed_cost + van.running_cost(0.0, loading)
        return Label(cost, self.days, self.leave[0] + loading, self.leave[1], loading)

    @cached_property
    def starts(self) -> list[Label]:
        """A tour may also start when the break is over."""
        over = self.rest.earliest + self.rest.service_minutes if self.rest else np.inf
        if over > self.leave[1] + SLACK:
            return [self.start]
        return [self.start, self.start._replace(finish=over + self.loading_minutes, rested=True)]


class Label(NamedTuple):
    """A tour so far. The loads are those of its present trip."""

    cost: Figure
    days: Figure
    """As a mask: those that suit every place."""
    finish: Figure
    latest_start: Figure
    duration: Figure = 0.0
    km: Figure = 0.0
    delivered: Figure = 0.0
    collected: Figure = 0.0
    peak: Figure = 0.0
    """The largest load, if nothing more were to be delivered."""
    late: Figure = 0
    trips: Figure = 1
    rested: Figure = False

    def scores(self, shift: Shift, last_opening: float) -> list[Figure]:
        """Return all that depends on the order of the stops, signed so that less is better.

        Of two labels with the same stops and the same last one, one that is no worse in every
        score, and has all the other's days, can go on wherever that can, at no more cost. A
        later start is of use only to save waiting, and nothing waits beyond `last_opening`.
        """
        start = np.minimum(self.latest_start, last_opening - self.duration)
        scores = [self.km, self.cost, self.peak, self.duration, self.finish, -start]
        scores += [self.trips, self.collected] if shift.most_trips > 1 else []
        return [*scores, self.rested ^ True] if shift.rest else scores


def extend(
    shift: Shift, label: Label, km: Figure, minutes: Figure, node: Node, back_minutes: Figure = 0.0
) -> tuple[Label, Figure]:
    """Drive a leg and serve a node. Return the new label, and whether it keeps every rule.

    A bound on the `back_minutes` from that node to the end rules out hopeless labels early.
    """
    most, least = (max, min) if isinstance(km, float) else (np.maximum, np.minimum)
    vehicle, arrival, reached = shift.vehicle, label.finish + minutes, label.duration + minutes
    finish = most(arrival, node.earliest) + node.service_minutes
    duration = most(reached, node.earliest - label.latest_start) + node.service_minutes
    days, collected = label.days & node.days, label.collected + node.collected
    peak = most(label.peak + node.delivered, collected)
    fits = (
        (days != 0)
        & (peak <= vehicle.capacity + SLACK)
        & (arrival <= node.latest + SLACK)
        & (duration + back_minutes <= vehicle.limit_minutes + SLACK)
        & (finish + back_minutes <= shift.arrive[1] + SLACK)
    )
    extended = Label(
        label.cost + vehicle.running_cost(km, duration - label.duration),
        days,
        finish,
        least(label.latest_start, node.latest - reached),
        duration,
        label.km + km,
        label.delivered + node.delivered,
        collected,
        peak,
        label.late + node.late,
        label.trips,
        label.rested,
    )
    return extended, fits


class Pause(NamedTuple):
    """A break on a leg."""

    end: Figure
    is_after_drive: bool


Way = tuple[Label, Figure, Pause | None]


def ways(
    shift: Shift, label: Label, km: Figure, minutes: Figure, node: Node, back_minutes: Figure = 0.0
) -> Iterator[Way]:
    """Yield each way to make a step: without the break, or with it before or after the drive.

    A tour that ends in time has its break afterwards.
    """
    direct, fits = extend(shift, label, km, minutes, node, back_minutes)
    if shift.rest is None or label.rested is True:
        yield direct, fits, None
        return
    yield direct, fits & (label.rested | (direct.finish <= shift.rest.latest + SLACK)), None
    legs = (0.0 * km, 0.0), (km, minutes)
    for is_after_drive in (False, True):
        first, second = legs[is_after_drive], legs[not is_after_drive]
        resting, may = extend(shift, label, first[0], first[1], shift.rest)
        rested = resting._replace(rested=label.rested | True)
        after, fits = extend(shift, rested, second[0], second[1], node, back_minutes)
        yield after, fits & may & (label.rested ^ True), Pause(resting.finish, is_after_drive)


def reloads(shift: Shift, label: Label, km: Figure, minutes: Figure) -> Iterator[Way]:
    """Yield each way to drive back to the warehouse and load the next trip."""
    loading, empty = shift.end._replace(service_minutes=shift.loading_minutes), 0.0 * label.peak
    for back, fits, pause in ways(shift, label, km, minutes, loading):
        cost, trips = back.cost + shift.vehicle.fixed_cost, back.trips + 1
        loaded = back._replace(cost=cost, trips=trips, delivered=empty, collected=empty, peak=empty)
        yield loaded, fits & (trips <= shift.most_trips), pause
