"""The week's vehicle-days, grouped into kinds that a solver need not tell apart."""

from __future__ import annotations

from dataclasses import dataclass, replace

from atplanner.routes.model.problem import Week


@dataclass(frozen=True)
class Kind:
    capacity: float
    fixed_cost: float
    cost_per_km: float
    limit_minutes: float
    warehouses: tuple[int, ...]
    stops: frozenset[int]
    """The stops that its day, its vehicle and its warehouses allow."""


def kinds_of(week: Week) -> dict[Kind, list[tuple[int, int]]]:
    """Return each kind with its (day, vehicle) pairs."""
    kinds: dict[Kind, list[tuple[int, int]]] = {}
    for day in week.days:
        for number, van in enumerate(week.vehicles):
            warehouses = tuple(
                at
                for at, warehouse in enumerate(week.warehouses)
                if day in warehouse.days and van.warehouse in (None, at)
            )
            stops = frozenset(
                at
                for at, stop in enumerate(week.stops)
                if day in stop.days
                and stop.vehicle in (None, number)
                and stop.warehouse in (None, *warehouses)
            )
            if day in van.days and warehouses and stops:
                terms = (
                    van.capacity,
                    van.fixed_cost + van.cost_per_day,
                    van.cost_per_km,
                    van.limit_minutes,
                )
                kinds.setdefault(Kind(*terms, warehouses, stops), []).append((day, number))
    return kinds


def tied_to_nearest(week: Week) -> Week:
    """Return the week with each free stop given to its nearest warehouse."""
    stops = list(week.stops)
    for at, stop in enumerate(stops):
        if stop.warehouse is None:
            stops[at] = replace(stop, warehouse=int(week.km[len(stops) :, at].argmin()))
    return replace(week, stops=tuple(stops))
