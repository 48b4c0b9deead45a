"""PyVRP's own `solve` on a week with reloads: one warehouse, and vans and days that are alike."""

from __future__ import annotations

import warnings

import pyvrp
from pyvrp.exceptions import PenaltyBoundWarning
from pyvrp.stop import MaxRuntime

from atplanner.routes.model.problem import Tour, join
from benchmarks.peers.model import PARTS, Model
from benchmarks.peers.with_pyvrp import _data, _penalties


def solve(model: Model, seconds: float) -> list[Tour]:
    warnings.simplefilter("ignore", PenaltyBoundWarning)
    (team,), van, data = model.teams, model.week.vehicles[0], _data(model)
    loading = round(PARTS * model.week.warehouses[0].loading_minutes)
    # The end is a depot of its own, because a depot's service is loading.
    depots = [pyvrp.Depot(team.depot, service_duration=loading), pyvrp.Depot(team.depot)]
    vans = data.vehicle_type(0).replace(
        start_depot=0, end_depot=1, reload_depots=[0], max_reloads=van.most_trips - 1
    )
    assert not van.fixed_cost, "a reload would have to pay it"
    data = data.replace(depots=depots, vehicle_types=[vans])
    params = pyvrp.SolveParams(penalty=_penalties(model))
    best = pyvrp.solve(data, MaxRuntime(seconds), collect_stats=False, params=params).best
    tours = []
    for member, route in zip(team.members, filter(pyvrp.Route.is_feasible, best.routes())):
        trips: dict[int, list[int]] = {}
        for visit in (visit for visit in route if visit.is_client()):
            trips.setdefault(visit.trip, []).append(visit.idx)
        tours.append(Tour(*member, 0, *join(trips.values())))
    return tours
