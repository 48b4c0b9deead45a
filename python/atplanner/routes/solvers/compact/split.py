"""The article's shortcut: share the vehicles out among the warehouses, and solve each alone."""

from __future__ import annotations

from dataclasses import replace

from atplanner.routes.model.plan import make_plan
from atplanner.routes.model.problem import Plan, Tour, Week
from atplanner.routes.solvers.compact.published import plan_published
from atplanner.routes.solvers.network import Network
from atplanner.solving.budget import Budget


def plan_split(week: Week, solver: str, budget: Budget) -> Plan | None:
    """Return a plan that is never proven: the split can postpone stops needlessly."""
    stops_of = _share_stops(week)
    days_of = _share_vehicles(week, stops_of)
    tours: list[Tour] = []
    for done, (warehouse, stops) in enumerate(stops_of.items()):
        part = replace(
            week.only(stops),
            stops=tuple(replace(week.stops[stop], warehouse=warehouse) for stop in stops),
            vehicles=tuple(
                replace(vehicle, days=frozenset(days_of[warehouse][index]))
                for index, vehicle in enumerate(week.vehicles)
            ),
        )
        plan = plan_published(part, solver, budget.quiet().share(1 / (len(stops_of) - done)))
        if plan is None:
            return None
        tours += [replace(t, stops=tuple(stops[at] for at in t.stops)) for t in plan.tours]
    return make_plan(week, tours)


def _share_stops(week: Week) -> dict[int, list[int]]:
    """A stop that any warehouse may serve goes to the nearest one that can."""
    subproblems, stops_of = Network(week).subproblems, dict[int, list[int]]()
    for stop in range(len(week.stops)):
        able = sorted({sub.warehouse for sub in subproblems if stop in sub.position})
        if able:
            nearest = min(able, key=lambda warehouse: week.km[week.place(warehouse), stop])
            stops_of.setdefault(nearest, []).append(stop)
    return stops_of


def _share_vehicles(week: Week, stops_of: dict[int, list[int]]) -> dict[int, list[set[int]]]:
    """Each day's vehicles go to the warehouses open that day, in proportion to their stops."""
    days_of: dict[int, list[set[int]]] = {w: [set() for _ in week.vehicles] for w in stops_of}
    given = dict.fromkeys(stops_of, 0)
    for day in week.days:
        for index, vehicle in enumerate(week.vehicles):
            able = [
                warehouse
                for warehouse in stops_of
                if day in week.warehouses[warehouse].days & vehicle.days
                and vehicle.warehouse in (None, warehouse)
            ]
            pinned = [w for w in able if any(week.stops[s].vehicle == index for s in stops_of[w])]
            if able:
                taker = max(pinned or able, key=lambda w: len(stops_of[w]) / (given[w] + 0.5))
                days_of[taker][index].add(day)
                given[taker] += 1
    return days_of
