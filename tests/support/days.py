"""Small weeks with every rule of a van's day, and their best plans from the contract's rules alone.

All times are whole minutes, so the brute force simply tries every minute as the day's start.
"""

import itertools
import random
from dataclasses import replace

import numpy as np

from atplanner.routes.model.problem import Stop, TimeSlot, Warehouse
from support.weeks import random_week

STARTS = np.arange(540.0, 900.0)


def random_days(seed, most_stops=6):
    week, rng = random_week(seed, most_stops=most_stops), random.Random(-seed)
    is_tight = seed % 4 == 0

    def slot():
        opens = rng.randrange(530, 720)
        days = frozenset(rng.sample(range(3), rng.randint(1, 3)))
        return rng.choice([TimeSlot(days), *2 * [TimeSlot(days, opens, opens + rng.randrange(50))]])

    def words(share):
        return frozenset(word for word in ("lift", "crew") if rng.random() < share)

    def vehicle(van):
        rest = rng.randrange(580, 660)
        return replace(
            van,
            capacity=rng.choice([3, 3, 4, 5]),
            limit_minutes=rng.choice([90, 180, 240, 300]),
            most_trips=rng.choice([1, 2, 3, 3]),
            most_stops=rng.choice([2, 3, np.inf, np.inf, np.inf]),
            cost_per_day=rng.choice([0, 30, 55]),
            cost_per_hour=rng.choice([0, 12, 25]),
            break_minutes=rng.choice([0, 15, 15, 40]),
            break_from=rest,
            break_by=rest + rng.choice([0, 10, 45]),
            equipment=words(0.85),
        )

    def stop(one):
        slots = tuple(slot() for _ in range(rng.choice([0, 0, 1, 2, 3])))
        one = (
            one if is_tight else Stop(one.id, one.pickup, 0, one.service_minutes, urgent=one.urgent)
        )
        return replace(one, slots=slots, needs=words(0.12), amount=rng.choice([0, 0.1, 1, 2, 3, 3]))

    def warehouse(site):
        site = site if is_tight or rng.random() < 0.3 else Warehouse(site.id)
        return replace(site, loading_minutes=rng.choice([0, 10]))

    return replace(
        week,
        stops=tuple(map(stop, week.stops)),
        vehicles=tuple(map(vehicle, week.vehicles)),
        warehouses=tuple(map(warehouse, week.warehouses)),
        route_type=rng.choice(["separate", *2 * ["mixed", "backhaul"]]),
        penalty=week.penalty and 4 * week.penalty,
        urgent_within=rng.choice([None, 1, 1, 2]),
    )


def hours(stop, day):
    choices = [(a, b) for days, a, b in stop.slots if day in days] if stop.slots else [(0, 1440)]
    choices = [(max(a, stop.earliest), min(b, stop.latest)) for a, b in choices]
    return [(a, b) for a, b in choices if a <= b and day in stop.days]


def is_late(week, stop, day):
    suited = [other for other in week.days if hours(stop, other)]
    return bool(stop.urgent and week.urgent_within and day not in suited[: week.urgent_within])


def _wait(clock, windows):
    return np.min([np.where(clock <= b, np.maximum(clock, a), np.inf) for a, b in windows], axis=0)


def _then(clocks, van, drive, windows, lasts):
    """`clocks` has the earliest end so far for each start: before the break, and after it."""
    tired, rested = clocks

    def rest(clock):
        return _wait(clock, [(van.break_from, van.break_by)]) + van.break_minutes

    rested = np.min([rested + drive, rest(tired) + drive, rest(tired + drive)], axis=0)
    return _wait(tired + drive, windows) + lasts, _wait(rested, windows) + lasts


def _begin(van, windows, lasts):
    end = np.where(_wait(STARTS, windows) == STARTS, STARTS + lasts, np.inf)
    has_rested = not van.break_minutes or van.break_from + van.break_minutes <= STARTS
    return end, np.where(has_rested, end, np.inf)


def _shortest(clocks, van):
    tired, rested = clocks
    end = np.minimum(np.where(tired <= van.break_by, tired, np.inf), rested)
    return np.where(end <= 1440, end - STARTS, np.inf).min()


def _may_share(week, van, trip):
    stops = [week.stops[at] for at in trip]
    kinds, changes = [s.pickup for s in stops], [s.amount * (2 * s.pickup - 1) for s in stops]
    loads = itertools.accumulate(changes, initial=sum(s.amount for s in stops if not s.pickup))
    orderly = {"separate": len(set(kinds)) == 1, "backhaul": kinds == sorted(kinds), "mixed": True}
    return orderly[week.route_type] and max(loads) <= van.capacity + 1e-9


def working_days(week, number, home, day):
    """Yield (stops, cost, km) for each way that this van can spend this day."""
    van, site, depot = week.vehicles[number], week.warehouses[home], len(week.stops) + home
    is_open, opening = week.route_type == "separate", [(site.opens, site.closes)]
    free = {
        at
        for at, stop in enumerate(week.stops)
        if hours(stop, day)
        and stop.needs <= van.equipment
        and stop.warehouse in (None, home)
        and stop.vehicle in (None, number)
    }

    def go_on(clocks, done, trip, trips, km):
        last = trip[-1] if trip else depot
        if trip:
            ends, whole = clocks, km
            if not is_open or week.stops[last].pickup:
                ends = _then(clocks, van, week.minutes[last, depot], opening, 0)
                whole += week.km[last, depot]
            if (minutes := _shortest(ends, van)) <= van.limit_minutes:
                cost = van.cost_per_day + trips * van.fixed_cost + van.cost_per_km * whole
                yield done, cost + van.cost_per_hour * minutes / 60, whole
            if trips < van.most_trips and not is_open:
                loaded = _then(ends, van, 0, opening, site.loading_minutes)
                yield from go_on(loaded, done, (), trips + 1, whole)
        for at in free - done if len(done) < van.most_stops else ():
            stop = week.stops[at]
            visit = hours(stop, day), stop.service_minutes
            if is_open and stop.pickup and not trip:
                after, more = _begin(van, *visit), 0
            else:
                after, more = _then(clocks, van, week.minutes[last, at], *visit), week.km[last, at]
            if _may_share(week, van, (*trip, at)) and (after - STARTS).min() <= van.limit_minutes:
                yield from go_on(after, done | {at}, (*trip, at), trips, km + more)

    if day in van.days and day in site.days and van.warehouse in (None, home):
        yield from go_on(_begin(van, opening, site.loading_minutes), frozenset(), (), 1, 0.0)


def all_plans(week):
    """Return the least (overdue stops, cost, km) of serving exactly each set of stops."""
    best = {frozenset(): (0, 0.0, 0.0)}
    for number, day in itertools.product(range(len(week.vehicles)), week.days):
        cheapest = {}
        for home in range(len(week.warehouses)):
            for stops, cost, km in working_days(week, number, home, day):
                figures = (
                    sum(is_late(week, week.stops[at], day) for at in stops),
                    round(cost, 9),
                    km,
                )
                cheapest[stops] = min(figures, cheapest.get(stops, figures))
        for (served, so_far), (stops, more) in itertools.product(
            list(best.items()), cheapest.items()
        ):
            if not served & stops:
                total = tuple(round(a + b, 9) for a, b in zip(so_far, more, strict=True))
                best[served | stops] = min(total, best.get(served | stops, total))
    return best
