"""Small random weeks, and their best plans by brute force from the contract's rules alone."""

import itertools
import random

import numpy as np

from atplanner.routes.model.problem import ALL_DAYS, Stop, Vehicle, Warehouse, Week


def random_week(seed, clocks=True, most_stops=6):
    """Distances are asymmetric and break the triangle inequality, as typed ones may."""
    rng = random.Random(seed)

    def sometimes(value, otherwise=None, share=0.25):
        return value if rng.random() < share else otherwise

    def days():
        return sometimes(frozenset(rng.sample(range(3), rng.randint(1, 2))), ALL_DAYS)

    def window(width):
        opens = rng.randint(520, 640)
        return sometimes((opens, opens + rng.randint(0, width)), (0, 1440), 0.4 * clocks)

    homes, vans = rng.randint(1, 2), rng.randint(1, 2)
    stops = tuple(
        Stop(
            f"S{n}",
            rng.random() < 0.5,
            rng.choice([0, 0.1, 1, 1, 2, 3, 4]),
            rng.choice([0, 5, 15, 20]),
            days(),
            *window(70),
            warehouse=sometimes(rng.randrange(homes)),
            vehicle=sometimes(rng.randrange(vans), share=0.12),
            urgent=rng.random() < 0.25,
        )
        for n in range(rng.randint(2, most_stops))
    )
    vehicles = tuple(
        Vehicle(
            f"V{n}",
            rng.choice([3, 4, 6]),
            rng.choice([0, 20, 35]),
            rng.choice([0, 0.5, 1.25]),
            rng.choice([60, 90, 150]),
            days(),
            sometimes(rng.randrange(homes), share=0.15),
        )
        for n in range(vans)
    )
    size, numbers = len(stops) + homes, np.random.default_rng(seed)
    km, minutes = numbers.uniform(1, 12, (size, size)), numbers.integers(2, 35, (size, size)) * 1.0
    km = km.round(0) if seed % 3 == 0 else km  # whole numbers give ties
    for matrix in (km, minutes):
        np.fill_diagonal(matrix, 0)
    return Week(
        stops,
        tuple(Warehouse(f"W{n}", days(), *window(220)) for n in range(homes)),
        vehicles,
        km,
        minutes,
        rng.choice(["separate", "mixed", "backhaul"]),
        tuple(range(rng.randint(1, 3))),
        penalty=sometimes(rng.choice([0, 8, 25])),
    )


def _on_time(week, path, limit):
    count = len(week.stops)
    spots = [week.stops[p] if p < count else week.warehouses[p - count] for p in path]
    windows = [
        (s.earliest, s.latest) if isinstance(s, Stop) else (s.opens, s.closes) for s in spots
    ]
    service = [getattr(spot, "service_minutes", 0) for spot in spots]
    drives = [0, *(week.minutes[a, b] for a, b in itertools.pairwise(path))]
    offsets = np.cumsum(drives) + np.cumsum([0, *service[:-1]])
    edges = (edge - offset for both, offset in zip(windows, offsets, strict=True) for edge in both)
    for start in {week.start, *(edge for edge in edges if edge >= week.start)}:
        clock = start
        for (opens, closes), drive, minutes in zip(windows, drives, service, strict=True):
            clock = max(clock + drive, opens)
            if clock > closes:
                break
            clock += minutes
        else:
            if clock - start <= limit and clock <= 1440:
                return True
    return False


def tour_km(week, van, home, order):
    """Return the length of this trip, or None if it breaks a rule that is not about days."""
    vehicle, stops = week.vehicles[van], [week.stops[at] for at in order]
    kinds = [stop.pickup for stop in stops]
    path = [len(week.stops) + home, *order, len(week.stops) + home]
    if week.route_type == "separate":
        path = path[1:] if kinds[0] else path[:-1]
    changes = [stop.amount if stop.pickup else -stop.amount for stop in stops]
    loads = itertools.accumulate(changes, initial=sum(s.amount for s in stops if not s.pickup))
    allowed = (
        {"separate": len(set(kinds)) == 1, "backhaul": kinds == sorted(kinds), "mixed": True}[
            week.route_type
        ]
        and all(thing.warehouse in (None, home) for thing in (vehicle, *stops))
        and all(stop.vehicle in (None, van) for stop in stops)
        and max(loads) <= vehicle.capacity + 1e-9
        and _on_time(week, path, vehicle.limit_minutes)
    )
    return sum(week.km[a, b] for a, b in itertools.pairwise(path)) if allowed else None


def all_plans(week):
    """Return the least (cost, km) of serving exactly each set of stops that can be served."""
    everyone = range(len(week.stops))
    orders = [o for n in everyone for o in itertools.permutations(everyone, n + 1)]
    best = {frozenset(): (0.0, 0.0)}
    for van, vehicle in enumerate(week.vehicles):
        shortest = {}
        for home, order in itertools.product(range(len(week.warehouses)), orders):
            if (km := tour_km(week, van, home, order)) is not None:
                key = home, frozenset(order)
                shortest[key] = min(km, shortest.get(key, km))
        for day in set(week.days) & vehicle.days:
            for (served, (cost, total)), ((home, stops), km) in itertools.product(
                list(best.items()), shortest.items()
            ):
                places = [week.warehouses[home], *(week.stops[at] for at in stops)]
                if not served & stops and all(day in place.days for place in places):
                    more = (
                        round(cost + vehicle.fixed_cost + vehicle.cost_per_km * km, 9),
                        total + km,
                    )
                    best[served | stops] = min(more, best.get(served | stops, more))
    return best


def rank(week, served, cost, km):
    waiting = [stop for at, stop in enumerate(week.stops) if at not in served]
    urgent = sum(stop.urgent for stop in waiting)
    km = km if any(vehicle.cost_per_km == 0 for vehicle in week.vehicles) else 0
    if week.penalty is None:
        return urgent, len(waiting), round(cost, 7), km
    return urgent, 0, round(cost + week.penalty * (len(waiting) - urgent), 7), km


def best_rank(week):
    return min(rank(week, served, *figures) for served, figures in all_plans(week).items())


def rank_of(week, plan):
    served = {stop for trip in plan.tours for stop in trip.stops}
    return rank(week, served, plan.cost, sum(map(week.tour_km, plan.tours)))
