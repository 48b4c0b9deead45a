"""PyVRP's own `solve`, with its default search. It takes every rule of the model.

A team is a vehicle type, whose profile bars the stops that it may not serve. Stops are optional,
with a prize, unless all are known to fit. Only the penalties are set, to suit our fine units.
"""

from __future__ import annotations

import warnings
from dataclasses import dataclass

import numpy as np
import pyvrp
from numpy.typing import NDArray
from pyvrp.exceptions import PenaltyBoundWarning
from pyvrp.stop import MaxRuntime

from benchmarks.peers.model import DEAREST_LEG, NEVER, Found, Model, Team

PRIZE = 10 * DEAREST_LEG
"""Far more than serving one more stop can cost."""


@dataclass
class _Penalties(pyvrp.PenaltyParams):
    """The default start, halfway between the bounds, takes most of a short run to come down."""

    load: float = 1.0
    time: float = 1.0

    def midpoint_penalties(self, data: pyvrp.ProblemData) -> tuple[list[float], float, float]:
        return [self.load], self.time, self.time


def _penalties(model: Model) -> _Penalties:
    """Start from what a stop is worth, per unit of the space and of the time that it takes."""
    leg = model.costs(max(team.rate for team in model.teams))[~model.barred].mean()
    worth = leg + max(team.fixed_cost for team in model.teams) if model.all_fit else PRIZE
    amount = np.mean(model.deliveries) + np.mean(model.pickups)
    time = model.durations[~model.barred].mean() + np.mean(model.services)
    # Any milder, and a short run may never get back to valid plans.
    load, time = 10 * worth / max(amount, 1), 10 * worth / max(time, 1)
    return _Penalties(min_penalty=min(load, time) / 1e4, max_penalty=PRIZE, load=load, time=time)


def _profile(model: Model, team: Team) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    costs, durations = model.costs(team.rate), model.durations * model.is_timed
    others = sorted(set(range(model.size)) - team.stops)
    for matrix, bar in ((costs, 2 * PRIZE), (durations, NEVER)):
        matrix[model.barred] = matrix[:, others] = matrix[others, :] = bar
        np.fill_diagonal(matrix, 0)
    return costs, durations


def _data(model: Model) -> pyvrp.ProblemData:
    clients = [
        pyvrp.Client(
            at,
            delivery=[model.deliveries[at]],
            pickup=[model.pickups[at]],
            service_duration=model.services[at] * model.is_timed,
            prize=0 if model.all_fit else PRIZE,
            required=model.all_fit,
            **({"tw_early": earliest, "tw_late": latest} if model.has_windows else {}),
        )
        for at, (earliest, latest) in enumerate(model.windows)
    ]
    depots, profiles, types = [], {}, []

    def depot(place: int, opens: int) -> int:
        if (place, opens) not in depots:
            depots.append((place, opens))
        return depots.index((place, opens))

    for team in model.teams:
        profiles.setdefault((team.stops, team.rate), team)
        hours = {"tw_early": team.first_start, "start_late": team.closes, "tw_late": team.last_end}
        types.append(
            pyvrp.VehicleType(
                len(team.members),
                [team.capacity],
                start_depot=depot(team.depot, team.first_start),
                end_depot=depot(team.depot, team.opens),
                fixed_cost=team.fixed_cost,
                profile=list(profiles).index((team.stops, team.rate)),
                **(hours if model.has_windows else {}),
                **({"shift_duration": team.limit} if _needs_clock(model) else {}),
            )
        )
    costs, durations = zip(*(_profile(model, team) for team in profiles.values()))
    return pyvrp.ProblemData(
        [pyvrp.Location(0, 0) for _ in model.km],
        clients,
        [pyvrp.Depot(place, tw_early=opens) for place, opens in depots],
        types,
        list(costs),
        list(durations),
    )


def _needs_clock(model: Model) -> bool:
    """It is the time limit that makes a barred leg invalid, and not just dear."""
    return model.is_timed or any(len(team.stops) < model.size for team in model.teams)


def solve(model: Model, seconds: float) -> list[Found]:
    warnings.simplefilter("ignore", PenaltyBoundWarning)
    params = pyvrp.SolveParams(penalty=_penalties(model))
    best = pyvrp.solve(_data(model), MaxRuntime(seconds), collect_stats=False, params=params).best
    return [
        (route.vehicle_type(), [visit.idx for visit in route if visit.is_client()])
        for route in best.routes()
        if route.is_feasible()
    ]
