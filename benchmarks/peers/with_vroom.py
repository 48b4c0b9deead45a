"""VROOM at its highest exploration level, on two threads. It often ends before its time is up.

It serves as many stops as it can by design. Skills say which team may serve a stop. It cannot
limit a trip's length with waiting included, so each vehicle-day gets a fixed shift as long as the
limit. That is exact without clock windows, or when the opening hours are no longer than the limit.
Otherwise it is a restriction, eased by spreading the shifts over the useful starting times.
"""

from __future__ import annotations

from datetime import timedelta

import vroom

from benchmarks.peers.model import Found, Model, Team

EXPLORATION, THREADS = 5, 2


def _shift(model: Model, team: Team, member: int) -> vroom.TimeWindow:
    first = max(team.first_start, team.opens - team.limit)
    last_to_open = max(model.windows[stop][0] for stop in team.stops)
    last = max(first, min(last_to_open, team.closes, team.last_end - team.limit))
    start = first + (last - first) * member // max(len(team.members) - 1, 1)
    return vroom.TimeWindow(start, start + team.limit)


def solve(model: Model, seconds: float) -> list[Found]:
    problem, teams = vroom.Input(), model.vehicles()
    for rate in {team.rate for team in model.teams}:
        problem.set_durations_matrix(str(rate), model.durations)
        problem.set_costs_matrix(str(rate), model.costs(rate))
    for vehicle, number in enumerate(teams):
        team, member = model.teams[number], vehicle - teams.index(number)
        problem.add_vehicle(
            vroom.Vehicle(
                vehicle,
                start=team.depot,
                end=team.depot,
                profile=str(team.rate),
                capacity=[team.capacity],
                skills=set(team.stops),
                time_window=_shift(model, team, member) if model.is_timed else None,
                costs=vroom.VehicleCosts(fixed=team.fixed_cost),
            )
        )
    for at, window in enumerate(model.windows):
        problem.add_job(
            vroom.Job(
                at,
                location=at,
                default_service=model.services[at],
                delivery=vroom.Amount([model.deliveries[at]]),
                pickup=vroom.Amount([model.pickups[at]]),
                skills={at},
                time_windows=[vroom.TimeWindow(*window)] if model.has_windows else [],
            )
        )
    steps = problem.solve(EXPLORATION, THREADS, timedelta(seconds=seconds)).routes
    visits = steps[steps["type"] == "job"].groupby("vehicle_id")["location_index"]
    return [(teams[vehicle], stops.tolist()) for vehicle, stops in visits]
