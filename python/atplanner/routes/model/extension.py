"""The one statement of what a trip may do and what it costs: a label, extended stop by stop.

This is a resource extension function (Irnich 2008). Time follows Vidal and others (2013): a label
holds the least duration over all start times, the earliest finish, and the latest start, so that
the best start need not be known yet. The load follows from its peak, because a later delivery is
on board all the way to its stop.

Every figure may be a number or an array. So the same step serves a single route, the timetable,
and a million labels at once. Only `verify` states these rules a second time.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from atplanner.routes.model.problem import ALL_DAYS, MIDNIGHT, SLACK, Stop, Tour, Vehicle, Week

Figure = Any
"""A number, or an array with one for each of many labels."""


def day_mask(days: Iterable[int]) -> int:
    return sum(1 << day for day in days)


def days_of(mask: int) -> list[int]:
    return [day for day in range(7) if mask >> day & 1]


class Node(NamedTuple):
    """What a place asks of a trip. The defaults ask nothing."""

    delivered: Figure = 0.0
    collected: Figure = 0.0
    service_minutes: Figure = 0.0
    earliest: Figure = 0.0
    latest: Figure = MIDNIGHT
    days: Figure = day_mask(ALL_DAYS)

    @classmethod
    def of(cls, stop: Stop) -> Node:
        amounts = (0.0, stop.amount) if stop.pickup else (stop.amount, 0.0)
        return cls(*amounts, stop.service_minutes, stop.earliest, stop.latest, day_mask(stop.days))


@dataclass(frozen=True, eq=False)
class Shift:
    """A vehicle at a warehouse: the days on which it can go, and when it may leave and be back."""

    vehicle: Vehicle
    days: int
    leave: tuple[float, float]
    arrive: tuple[float, float]

    @staticmethod
    def of(week: Week, vehicle: Vehicle, warehouse: int, pickups: bool | None) -> Shift:
        """`pickups` is the direction of a separate route, whose open end keeps no hours."""
        site = week.warehouses[warehouse]
        hours = site.opens, min(site.closes, MIDNIGHT)
        leave = (week.start, MIDNIGHT) if pickups else (max(week.start, hours[0]), hours[1])
        arrive = (0.0, MIDNIGHT) if pickups is False else hours
        return Shift(vehicle, day_mask(site.days), leave, arrive)

    @cached_property
    def end(self) -> Node:
        """A trip ends with one more step, to this."""
        return Node(earliest=self.arrive[0], latest=self.arrive[1])

    @cached_property
    def start(self) -> Label:
        return Label(self.vehicle.fixed_cost, self.days, *self.leave)


class Label(NamedTuple):
    """A trip so far."""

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

    def scores(self) -> list[Figure]:
        """Return all that depends on the order of the stops, signed so that less is better.

        Of two labels with the same stops and the same last one, one that is no worse in every
        score can go on wherever the other can, at no more cost.
        """
        return [self.km, self.cost, self.peak, self.duration, self.finish, -self.latest_start]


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
    )
    return extended, fits


def shift_of(week: Week, tour: Tour) -> Shift:
    pickups = week.stops[tour.stops[0]].pickup if week.route_type == "separate" else None
    return Shift.of(week, week.vehicles[tour.vehicle], tour.warehouse, pickups)


def follow(week: Week, tour: Tour, shift: Shift) -> list[Label]:
    """Return the label at each place of the trip's path, whether or not it keeps the rules."""
    path, label, labels = week.path(tour.warehouse, tour.stops), shift.start, list[Label]()
    for before, place in zip([None, *path], path, strict=False):
        is_stop, leg = place < len(week.stops), (0.0, 0.0)
        if before is not None:
            leg = float(week.km[before, place]), float(week.minutes[before, place])
        if is_stop or before is not None:
            label = extend(
                shift, label, *leg, Node.of(week.stops[place]) if is_stop else shift.end
            )[0]
        labels.append(label)
    return labels


def tour_cost(week: Week, tour: Tour) -> float:
    return float(follow(week, tour, shift_of(week, tour))[-1].cost)
