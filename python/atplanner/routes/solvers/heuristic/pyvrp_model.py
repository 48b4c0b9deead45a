"""A subinstance in PyVRP's terms (Wouda, Lan and Kool 2024), which are whole numbers.

A rule that is missing here costs search time only: each route that PyVRP finds must still pass the
model's extension step.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyvrp
from numpy.typing import ArrayLike

from atplanner.routes.model.problem import MIDNIGHT
from atplanner.routes.solvers.heuristic.fleet_allocation import Subinstance
from atplanner.routes.solvers.network import FAR, Network
from atplanner.solving.arrays import Ints

TICKS = 1000
"""Per minute. Durations round up and deadlines down, so routes stay feasible in real numbers."""
LEG_COST = 20_000
"""What a typical short leg costs in PyVRP's whole numbers."""


def _up(values: ArrayLike, scale: float) -> Any:
    return np.ceil(np.asarray(values) * scale - 1e-7).astype(np.int64)


def _down(values: ArrayLike, scale: float) -> Any:
    return np.floor(np.asarray(values) * scale + 1e-7).astype(np.int64)


def _window(opens: float, closes: float) -> dict[str, Any]:
    early = int(_up(opens, TICKS))
    return {"tw_early": early, "tw_late": max(early, int(_down(closes, TICKS)))}


@dataclass(frozen=True)
class Translation:
    data: pyvrp.ProblemData
    trip_cost: float
    """Of a typical trip, in PyVRP's units."""


def translate(net: Network, subinstance: Subinstance) -> Translation:
    """Each depot becomes a start and an end of its own, which makes open routes ordinary."""
    at, count = subinstance.stops, len(subinstance.stops)
    subproblems = [net.subproblems[allocation.subproblem] for allocation in subinstance.allocations]
    bases = list({(sub.warehouse, sub.pickups): sub for sub in subproblems}.values())
    places = np.array([*at, *(net.week.place(sub.warehouse) for sub in bases for _ in "se")])
    km, minutes = net.km[np.ix_(places, places)], net.minutes[np.ix_(places, places)]
    depots = []
    for number, sub in enumerate(bases):
        start, end = count + 2 * number, count + 2 * number + 1
        for matrix in (km, minutes):
            matrix[start] *= sub.pickups is not True
            matrix[:, end] *= sub.pickups is not False
        depots += [pyvrp.Depot(start), pyvrp.Depot(end, **_window(*sub.arrive))]
    km[count:, count:] = minutes[count:, count:] = 0
    np.fill_diagonal(minutes, 0)

    near = np.sort(np.where(km > 0, km, np.inf)[:count], axis=1)[:, :6]
    leg_km = float(near[np.isfinite(near)].mean()) if np.isfinite(near).any() else 1.0
    radius = max(float(km[:count, count:].mean()), leg_km)
    dearest = max(
        sub.vehicle.fixed_cost + 4 * radius * sub.vehicle.cost_per_km for sub in subproblems
    )
    # Free kilometres get a small price, so that they break ties.
    rates = [sub.vehicle.cost_per_km or (dearest or 1.0) / (100 * radius) for sub in subproblems]
    dearest = max(dearest, 4 * radius * max(rates))
    scale = min(LEG_COST / (leg_km * max(rates)), 1e10 / dearest)
    trip_cost = scale * dearest
    load_scale = 10.0 ** math.floor(6 - math.log10(max(1e-6, net.amount[at].max())))

    profiles: dict[tuple[float, bytes], int] = {}
    costs: list[Ints] = []
    durations, types = [], []
    for allocation, sub, rate in zip(subinstance.allocations, subproblems, rates, strict=True):
        allowed = np.isin(places, allocation.stops) | (places >= net.size)
        if (key := (rate, allowed.tobytes())) not in profiles:
            profiles[key] = len(costs)
            barred = (minutes >= FAR) | ~allowed
            np.fill_diagonal(barred, False)
            costs.append(np.rint(np.where(barred, trip_cost, scale * rate * km)).astype(np.int64))
            durations.append(_up(np.where(barred, MIDNIGHT + 1, minutes), TICKS))
        first_depot = 2 * [(h.warehouse, h.pickups) for h in bases].index(
            (sub.warehouse, sub.pickups)
        )
        hours = _window(sub.leave[0], sub.arrive[1])
        last_start = int(_down(sub.leave[1], TICKS))
        types.append(
            pyvrp.VehicleType(
                num_available=allocation.count,
                capacity=[int(_down(min(sub.vehicle.capacity, net.amount.sum()), load_scale))],
                start_depot=first_depot,
                end_depot=first_depot + 1,
                fixed_cost=round(scale * sub.vehicle.fixed_cost),
                shift_duration=int(_down(min(sub.vehicle.limit_minutes, MIDNIGHT), TICKS)),
                start_late=min(max(last_start, hours["tw_early"]), hours["tw_late"]),
                profile=profiles[key],
                **hours,
            )
        )

    penalty = net.week.penalty
    prize = 2 * trip_cost if penalty is None else min(scale * penalty, 50 * trip_cost)
    clients = []
    for number, index in enumerate(at.tolist()):
        stop, amount = net.week.stops[index], int(_up(net.amount[index], load_scale))
        clients.append(
            pyvrp.Client(
                number,
                delivery=[0 if stop.pickup else amount],
                pickup=[amount if stop.pickup else 0],
                service_duration=int(_up(stop.service_minutes, TICKS)),
                prize=0
                if subinstance.required
                else round(8 * max(prize, trip_cost) if stop.urgent or stop.promised else prize),
                required=subinstance.required,
                **_window(stop.earliest, stop.latest),
            )
        )
    locations = [pyvrp.Location(0, 0) for _ in places]
    data = pyvrp.ProblemData(locations, clients, depots, types, costs, durations)
    return Translation(data, trip_cost)
