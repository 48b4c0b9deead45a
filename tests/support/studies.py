"""Small random location studies, and their least cost by brute force."""

import itertools
import math
import random
from dataclasses import replace

import numpy as np

from atplanner.locate.model.problem import Study


def random_study(seed):
    rng, numbers = random.Random(seed), np.random.default_rng(seed)
    points, hubs = rng.randint(2, 4), rng.choice([0, 0, 2, 3])
    sites, services = points + hubs, rng.randint(1, 2)
    demand = numbers.integers(
        0, 6, (rng.randint(2, 5 - services - bool(hubs) + (services == 2)), services)
    )
    demand[0, 0] = 3
    status = numbers.choice(3, sites, p=[0.8, 0.1, 0.1])
    limited = numbers.random(sites) < rng.choice([0, 0.7])
    kept = tuple(rng.sample(range(sites), 2))
    return Study(
        km=numbers.uniform(0, 10, (points, len(demand))).round(rng.choice([0, 3])),
        supply_km=numbers.uniform(0, 10, (hubs, points)).round(1),
        demand=demand * 1.0,
        fixed_cost=numbers.integers(0, 30, sites) * rng.choice([0.0, 1.0, 1.0]),
        capacity=np.where(limited, numbers.integers(3, 12, sites), np.inf),
        offers=numbers.random((sites, services)) < 0.88,
        must_open=status == 1,
        may_open=status != 2,
        counts=(rng.choice([None, 1, 2, 2, 3]), rng.choice([None, 1, 2]) if hubs else None),
        one_site=rng.random() < 0.4,
        cost_per_km=rng.choice([0, 1, 1, 1, 2.5]),
        supply_factor=rng.choice([0, 0.3, 1]),
        maximum_km=rng.choice([math.inf, math.inf, 7]),
        keep=(kept, rng.choice([0, 0, 0, 1])),
    )


def _rent(study, used):
    """Return the least fixed cost of a set of open sites that includes those used."""
    sites, best = range(len(study.fixed_cost)), math.inf
    needed = used | set(np.flatnonzero(study.must_open))
    spare = [site for site in sites if site not in needed and study.may_open[site]]
    for more in (
        more for size in range(len(spare) + 1) for more in itertools.combinations(spare, size)
    ):
        opened = needed | set(more)
        points = sum(site < len(study.km) for site in opened)
        counted = zip(study.counts, (points, len(opened) - points), strict=True)
        if (
            all(wanted in (None, count) for wanted, count in counted)
            and len(opened & set(study.keep[0])) >= study.keep[1]
        ):
            best = min(best, sum(study.fixed_cost[site] for site in opened))
    return best


def best_by_aim(study):
    """Return the least shortfall at the aim, and the least cost with it."""
    if study.aim == "greatest distance":
        radii = sorted({km for km in study.km.ravel() if km <= study.maximum_km})
        costs = ((km, least_cost(replace(study, maximum_km=km))) for km in radii)
        return next((pair for pair in costs if pair[1] < math.inf), (math.inf, math.inf))
    # Demand is whole, and no small study costs a million.
    both = least_cost(study, uncovered_price=1e6)
    return divmod(both, 1e6) if both < math.inf else (math.inf, math.inf)


def least_cost(study, uncovered_price=0):
    """Try every way to meet every need. Infinite if none keeps the rules."""
    points, needs = len(study.km), np.argwhere(study.demand > 0).tolist()
    hubs = [(points + hub,) for hub in range(len(study.supply_km))] or [()]
    ways = [
        [
            chain
            for chain in ((point, *hub) for point in range(points) for hub in hubs)
            if all(study.may_open[site] and study.offers[site, service] for site in chain)
            and study.km[chain[0], area] <= study.maximum_km
        ]
        for area, service in needs
    ]
    # Only the loads, the sites used and the latest area's site matter for what follows.
    states = {((0,) * len(study.capacity), None): 0.0}
    for (area, service), choices in zip(needs, ways, strict=True):
        amount, later = study.demand[area, service], {}
        for ((load, last), cost), chain in itertools.product(states.items(), choices):
            load = tuple(held + amount * (site in chain) for site, held in enumerate(load))
            splits = study.one_site and last and last[0] == area and last[1] != chain[0]
            if not splits and all(load[site] <= study.capacity[site] for site in chain):
                km = study.km[chain[0], area]
                km += sum(
                    study.supply_factor * study.supply_km[h - points, chain[0]] for h in chain[1:]
                )
                is_far = study.km[chain[0], area] > study.coverage_km
                price = study.cost_per_km * km + uncovered_price * is_far
                key = load, (area, chain[0])
                later[key] = min(later.get(key, math.inf), cost + amount * price)
        states = later
    travel = {}
    for (load, _last), cost in states.items():
        used = frozenset(np.flatnonzero(load).tolist())
        travel[used] = min(cost, travel.get(used, math.inf))
    return min((cost + _rent(study, set(used)) for used, cost in travel.items()), default=math.inf)


def plain_study(km, demand, count, fixed_cost=0.0, capacity=math.inf):
    """One level and one service."""
    each = np.ones(len(km))
    return Study(
        *(km, np.zeros((0, len(km))), np.reshape(demand, (-1, 1)).astype(float)),
        *(each * fixed_cost, each * capacity, each[:, None] > 0, each < 0, each > 0, (count, None)),
    )
