"""The week as the solvers see it: vehicle types, pricing subproblems and routes.

A stop is left out of a subproblem only if a lower bound shows that no route there can serve it. So
a further rule in the model never makes these tests wrong.
"""

from __future__ import annotations

import copy
import itertools
import operator
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, reduce
from typing import NamedTuple

import numpy as np

from atplanner.routes.model.extension import Node, Shift, day_mask, days_of, extend
from atplanner.routes.model.problem import MIDNIGHT, SLACK, Vehicle, Week, split
from atplanner.routes.model.timing import Step, endings
from atplanner.routes.solvers.params import TUNED, Params
from atplanner.solving.arrays import Flags, Floats, Ints

FAR = 1e7
"""Minutes of a leg that may not be driven. Finite, so that it can be scaled and rounded."""


def merge_overlapping(size: int, groups: Iterable[Ints]) -> list[Ints]:
    """Merge the groups of stops that overlap, directly or through others."""
    label, seen = np.arange(size), np.zeros(size, dtype=bool)
    for group in filter(len, groups):
        label[np.isin(label, label[group])] = label[group[0]]
        seen[group] = True
    return [np.flatnonzero(label == one) for one in dict.fromkeys(label[seen].tolist())]


class Route(NamedTuple):
    """A tour whose day and vehicle are still to be named. `days` is a mask of those that suit."""

    subproblem: int
    stops: tuple[int, ...]
    km: float
    cost: float
    days: int
    late: int = 0
    reloads: tuple[int, ...] = ()

    @property
    def trips(self) -> list[tuple[int, ...]]:
        return split(self.stops, self.reloads)


@dataclass(frozen=True)
class VehicleType:
    """Vehicles that differ in name and days only."""

    model: Vehicle
    members: tuple[int, ...]
    per_day: tuple[int, ...]


@dataclass(frozen=True, eq=False)
class Subproblem(Shift):
    """One vehicle type at one depot, and for separate routes one direction.

    `stops` are those that it may serve; the arrays below are indexed like them. The missing leg
    of an open route has length 0.
    """

    vehicle_type: int
    warehouse: int
    pickups: bool | None
    stops: Ints
    out_km: Floats
    out_minutes: Floats
    back_km: Floats
    back_minutes: Floats
    least_back_minutes: Floats

    @property
    def key(self) -> tuple[int, int, bool | None]:
        return self.vehicle_type, self.warehouse, self.pickups

    @property
    def longest_minutes(self) -> float:
        return min(self.vehicle.limit_minutes, self.arrive[1] - self.leave[0])

    @property
    def is_plain(self) -> bool:
        """One trip, and no break."""
        return self.most_trips == 1 and self.rest is None

    def only(self, kept: Flags) -> Subproblem:
        arrays = {k: v[kept] for k, v in vars(self).items() if isinstance(v, np.ndarray)}
        return replace(self, **arrays)  # type: ignore[arg-type]

    @cached_property
    def position(self) -> dict[int, int]:
        return {stop: at for at, stop in enumerate(self.stops.tolist())}


class Network:
    def __init__(
        self, week: Week, params: Params = TUNED, vehicle_types: list[VehicleType] | None = None
    ) -> None:
        """A component is given the whole week's vehicle types, so that their subproblems match."""
        self.week, self.params, self.size = week, params, len(week.stops)
        stops = week.stops
        self.choices = [Node.choices(week, stop) for stop in stops]
        self.has_choices = any(len(choices) > 1 for choices in self.choices)
        self.nodes = [Node.loosest(choices) for choices in self.choices]
        self.node_arrays = columns = as_arrays(self.nodes)
        self.service, self.days = columns.service_minutes, columns.days
        self.earliest, self.latest = columns.earliest, columns.latest
        self.amount = columns.delivered + columns.collected
        self.pickup = np.array([stop.pickup for stop in stops], dtype=bool)
        self.urgent = np.array([stop.urgent for stop in stops], dtype=bool)
        self.due = np.array([day_mask(week.due_days(stop)) for stop in stops], dtype=np.uint8)
        self.km, self.minutes = self._legs()
        self.vehicle_types: list[VehicleType] = vehicle_types or _vehicle_types(week)
        directions = (False, True) if week.route_type == "separate" else (None,)
        subproblems = (
            self._subproblem(index, warehouse, pickups)
            for index, vehicle_type in enumerate(self.vehicle_types)
            for warehouse in range(len(week.warehouses))
            for pickups in directions
            if vehicle_type.model.warehouse in (None, warehouse)
        )
        self.subproblems = [sub for sub in subproblems if len(sub.stops)]
        self.has_reloads = any(sub.most_trips > 1 for sub in self.subproblems)
        self.type_of = np.array([sub.vehicle_type for sub in self.subproblems], dtype=int)
        self.reachable = np.zeros(self.size, dtype=bool)
        for sub in self.subproblems:
            self.reachable[sub.stops] = True
        self.most_routes = min(self.size, sum(sum(one.per_day) for one in self.vehicle_types))

    def _legs(self) -> tuple[Floats, Floats]:
        week = self.week
        barred = ~np.isfinite(week.km + week.minutes) | (week.minutes > MIDNIGHT)
        between = barred[: self.size, : self.size]
        between |= np.eye(self.size, dtype=bool) | (self.days[:, None] & self.days == 0)
        if week.route_type == "backhaul":
            between |= self.pickup[:, None] & ~self.pickup
        return np.where(barred, 0.0, week.km), np.where(barred, FAR, week.minutes)

    def _subproblem(self, index: int, warehouse: int, pickups: bool | None) -> Subproblem:
        week, vehicles, depot = self.week, self.vehicle_types[index], self.week.place(warehouse)
        shift = Shift.of(week, vehicles.model, warehouse, pickups)
        days = shift.days & day_mask(day for day in range(7) if vehicles.per_day[day])
        suited = [
            stop.warehouse in (None, warehouse)
            and stop.vehicle in (None, vehicles.members[0])
            and pickups in (None, stop.pickup)
            and stop.needs <= vehicles.model.equipment
            and shift.leave[0] <= shift.leave[1]
            and shift.arrive[0] <= shift.arrive[1]
            for stop in week.stops
        ]
        fits = (self.days & days != 0) & (self.amount <= vehicles.model.capacity + SLACK)
        at = np.flatnonzero(np.array(suited, dtype=bool) & fits)
        out, back = float(pickups is not True), float(pickups is not False)
        out_minutes, back_minutes = out * self.minutes[depot, at], back * self.minutes[at, depot]
        between, service = self.minutes[np.ix_(at, at)], self.service[at]
        least_out = shortest(out_minutes, between.T + service)
        least_back = shortest(back_minutes, between + service)
        start = np.maximum(shift.leave[0] + least_out, self.earliest[at])
        fits = (
            (least_out + service + least_back <= vehicles.model.limit_minutes + SLACK)
            & (start <= self.latest[at] + SLACK)
            & (start + service + least_back <= shift.arrive[1] + SLACK)
        )
        at = at[fits]
        return Subproblem(
            *(vehicles.model, days, shift.leave, shift.arrive, index, warehouse, pickups, at),
            out_km=out * self.km[depot, at],
            out_minutes=out_minutes[fits],
            back_km=back * self.km[at, depot],
            back_minutes=back_minutes[fits],
            least_back_minutes=least_back[fits],
            loading_minutes=shift.loading_minutes,
            most_trips=shift.most_trips,
        )

    def route(
        self, index: int, stops: Sequence[int], reloads: Sequence[int] = (), day: int | None = None
    ) -> Route | None:
        """Return the best route through these stops, on this day or on any. None breaks a rule."""
        found = self.routes(index, stops, reloads)
        return next((route for route in found if day is None or route.days >> day & 1), None)

    def routes(self, index: int, stops: Sequence[int], reloads: Sequence[int] = ()) -> list[Route]:
        """Return a route for each cost that the days give these stops, the best first."""
        sub = self.subproblems[index]
        if not 0 < len(stops) <= sub.vehicle.most_stops or any(
            s not in sub.position for s in stops
        ):
            return []
        if sub.rest is None and not reloads and not self.has_choices:
            route = self._only_route(index, stops)
            return [route] if route else []
        ends = endings(sub, self._steps(sub, stops, reloads))
        found, covered = [], 0
        for best in sorted(ends, key=lambda end: (end.late, end.cost)):
            if best.days & ~covered:
                equal = (e.days for e in ends if e.late <= best.late and e.cost <= best.cost + 1e-9)
                days = reduce(operator.or_, equal)
                figures = best.km, best.cost, days, best.late, tuple(reloads)
                found.append(Route(index, tuple(stops), *figures))
                covered |= days
        return found

    def _steps(self, sub: Subproblem, stops: Sequence[int], cuts: Sequence[int]) -> Iterator[Step]:
        def back(stop: int, choices: list[Node] | None) -> Step:
            at = sub.position[stop]
            return Step(sub.back_km.item(at), sub.back_minutes.item(at), choices)

        for at, stop in enumerate(stops):
            if at in cuts:
                yield back(stops[at - 1], None)
            if at and at not in cuts:
                leg = self.km.item(stops[at - 1], stop), self.minutes.item(stops[at - 1], stop)
            else:
                leg = sub.out_km.item(sub.position[stop]), sub.out_minutes.item(sub.position[stop])
            yield Step(*leg, self.choices[stop])
        yield back(stops[-1], [sub.end])

    def _only_route(self, index: int, stops: Sequence[int]) -> Route | None:
        """Where nothing is to be chosen, one label does. The search asks this very often."""
        sub, km, minutes = self.subproblems[index], self.km.item, self.minutes.item
        first, last = sub.position[stops[0]], sub.position[stops[-1]]
        leg = sub.out_km.item(first), sub.out_minutes.item(first)
        label, fits = extend(sub, sub.start, *leg, self.nodes[stops[0]])
        for before, stop in itertools.pairwise(stops):
            if not fits:
                return None
            label, fits = extend(
                sub, label, km(before, stop), minutes(before, stop), self.nodes[stop]
            )
        label, ends = extend(
            sub, label, sub.back_km.item(last), sub.back_minutes.item(last), sub.end
        )
        return (
            Route(index, tuple(stops), label.km, label.cost, label.days) if fits and ends else None
        )

    def _least(self, sub: Subproblem, direct: Floats, via: Callable[[], Floats]) -> Floats:
        """A van that reloads may also get from stop to stop by way of its warehouse."""
        if sub.most_trips == 1:
            return direct
        is_barred = self.minutes[np.ix_(sub.stops, sub.stops)] >= FAR
        least = np.where(is_barred, via(), np.minimum(direct, via()))
        np.fill_diagonal(least, direct.diagonal())
        return least

    def least_km(self, sub: Subproblem) -> Floats:
        direct = self.km[np.ix_(sub.stops, sub.stops)]
        return self._least(sub, direct, lambda: sub.back_km[:, None] + sub.out_km)

    def least_minutes(self, sub: Subproblem) -> Floats:
        direct, out = self.minutes[np.ix_(sub.stops, sub.stops)], sub.out_minutes
        return self._least(
            sub, direct, lambda: sub.back_minutes[:, None] + sub.loading_minutes + out
        )

    def least_costs(self, sub: Subproblem) -> tuple[Floats, Floats, Floats]:
        """Return the least that a leg and its stop add to a route: out, between stops, and back."""
        cost, at, service = sub.vehicle.running_cost, sub.stops, self.service[sub.stops]
        out, back = cost(sub.out_km, sub.out_minutes + service), cost(sub.back_km, sub.back_minutes)
        direct = cost(self.km[np.ix_(at, at)], self.minutes[np.ix_(at, at)] + service)
        reload = sub.vehicle.fixed_cost + cost(0.0, sub.loading_minutes)
        return out, self._least(sub, direct, lambda: back[:, None] + reload + out), back

    def suited(self, sub: Subproblem, day: int) -> Ints:
        """Return the stops that this subproblem may serve on this day."""
        return sub.stops.compress(self.days[sub.stops] >> day & 1)

    def without(self, barred: Flags) -> Network:
        """Return this network with some stops taken out, which may leave subproblems empty."""
        rest = copy.copy(self)
        rest.subproblems = [sub.only(~barred[sub.stops]) for sub in self.subproblems]
        return rest

    def match_days(self, routes: Sequence[Route]) -> list[int] | None:
        """Return a day for each route with a vehicle to spare, or None if they do not all fit.

        This is bipartite matching by augmenting paths (Kuhn 1955), the emptiest day first.
        """
        matched: dict[tuple[int, int], list[int]] = {}
        day_of = [0] * len(routes)

        def place(index: int, tried: set[int]) -> bool:
            kind = self.subproblems[routes[index].subproblem].vehicle_type
            days = [day for day in days_of(routes[index].days) if day not in tried]
            tried.update(days)
            room = self.vehicle_types[kind].per_day
            for day in sorted(days, key=lambda d: len(matched.get((kind, d), ())) - room[d]):
                taken = matched.setdefault((kind, day), [])
                if len(taken) >= room[day]:
                    moved = next((other for other in taken if place(other, tried)), None)
                    if moved is None:
                        continue
                    taken.remove(moved)
                taken.append(index)
                day_of[index] = day
                return True
            return False

        return day_of if all(place(index, set()) for index in range(len(routes))) else None


def as_arrays(nodes: Sequence[Node]) -> Node:
    table = np.array(nodes, dtype=float).reshape(len(nodes), len(Node._fields))
    columns = Node(*np.ascontiguousarray(table.T))
    return columns._replace(days=columns.days.astype(np.uint8), late=columns.late.astype(np.int16))


def _vehicle_types(week: Week) -> list[VehicleType]:
    pinned = {stop.vehicle for stop in week.stops}
    groups: dict[Vehicle, list[int]] = {}
    for index, vehicle in enumerate(week.vehicles):
        name = str(index) if index in pinned else ""
        groups.setdefault(replace(vehicle, id=name, days=frozenset()), []).append(index)
    return [
        VehicleType(
            model,
            tuple(members),
            tuple(
                sum(day in week.vehicles[member].days for member in members) * (day in week.days)
                for day in range(7)
            ),
        )
        for model, members in groups.items()
    ]


def shortest(direct: Floats, via: Floats) -> Floats:
    """Bellman–Ford. Typed times need not obey the triangle inequality, so a detour may win."""
    best = direct
    while len(best):
        improved = np.minimum(best, (via + best).min(axis=1))
        if np.array_equal(improved, best):
            break
        best = improved
    return best
