"""The extension step alone: by hand, against the verifier, and against brute force."""

import itertools
import random
from dataclasses import replace

import numpy as np
import pytest

from atplanner.routes.model.extension import Label, Node, Shift, extend
from atplanner.routes.model.judging import driving_violations, verify
from atplanner.routes.model.plan import make_plan
from atplanner.routes.model.problem import Stop, Tour, Vehicle, Warehouse, Week
from atplanner.routes.model.timetable import timetable, tour_cost
from atplanner.routes.solvers.network import Network
from support.weeks import random_week, tour_km

SHIFT = Shift(Vehicle("V", 5, 50, 2, limit_minutes=100), 0b11, (540, 1440), (0, 1440))


def after(*nodes):
    """Every leg is 3 km and 10 minutes."""
    label, fits = SHIFT.start, True
    for node in nodes:
        label, step_fits = extend(SHIFT, label, 3.0, 10.0, node)
        fits &= step_fits
    return label, fits


def test_a_later_start_saves_the_waiting():
    label, fits = after(Node(service_minutes=5), Node(earliest=600, service_minutes=5))
    assert (label.duration, label.finish, label.cost, label.km, fits) == (30, 605, 62, 6, True)


def test_waiting_counts_where_an_earlier_stop_forbids_a_later_start():
    label, _fits = after(Node(latest=560, service_minutes=5), Node(earliest=600, service_minutes=5))
    assert (label.latest_start, label.duration) == (550, 55)


def test_a_delivery_is_on_board_while_earlier_stops_are_collected():
    assert after(Node(delivered=3), Node(collected=3))[1]
    assert not after(Node(collected=3), Node(delivered=3))[1]


@pytest.mark.parametrize(
    "node",
    [
        Node(latest=549),
        Node(service_minutes=91),
        Node(days=0b100),
        Node(earliest=1439, service_minutes=2),
    ],
)
def test_each_rule_can_refuse_a_step(node):
    assert not after(node)[1]


def test_many_labels_at_once_get_what_each_gets_alone():
    rng = np.random.default_rng(0)
    loads, clocks = rng.uniform(0, 3, (3, 50)), np.sort(rng.uniform(540, 640, (2, 50)), axis=0)
    nodes = Node(*loads, *clocks, rng.integers(0, 4, 50), rng.integers(0, 2, 50))
    first = after(Node(collected=3, latest=580))[0]
    together, fits = extend(SHIFT, Label(*(np.full(50, f) for f in first)), *loads[:2], nodes)
    for at in range(50):
        leg, node = loads[:2, at].tolist(), Node(*(array[at] for array in nodes))
        assert extend(SHIFT, first, *leg, node) == (tuple(a[at] for a in together), fits[at])
    assert 0 < fits.sum() < 50


def random_tours(seed):
    week, rng = random_week(seed), random.Random(seed)
    for size in (1, 2, 2, 3, 3, 4):
        stops = tuple(rng.sample(range(len(week.stops)), min(size, len(week.stops))))
        yield (
            week,
            Tour(0, rng.randrange(len(week.vehicles)), rng.randrange(len(week.warehouses)), stops),
        )


@pytest.mark.parametrize("seed", range(150))
def test_the_verifier_passes_a_timetable_exactly_if_brute_force_can_drive_it(seed):
    for week, tour in random_tours(seed):
        stops = tuple(
            replace(s, days=Stop("").days, vehicle=None, warehouse=None) for s in week.stops
        )
        vans = tuple(replace(van, warehouse=None) for van in week.vehicles)
        week = replace(week, stops=stops, vehicles=vans)
        km = tour_km(week, tour.vehicle, tour.warehouse, tour.stops)
        assert any(driving_violations(week, tour)) == (km is None)
        assert timetable(week, tour)[0].start >= week.start


@pytest.mark.parametrize("seed", range(60))
def test_a_route_exists_exactly_if_brute_force_can_drive_it(seed):
    week = random_week(seed, most_stops=4)
    week = replace(week, stops=tuple(replace(stop, days=Stop("").days) for stop in week.stops))
    net = Network(week)
    for index, sub in enumerate(net.subproblems):
        van = net.vehicle_types[sub.vehicle_type].members[0]
        for order in (o for n in (1, 2, 3) for o in itertools.permutations(sub.stops.tolist(), n)):
            route, km = net.route(index, order), tour_km(week, van, sub.warehouse, order)
            price = km and sub.vehicle.fixed_cost + sub.vehicle.cost_per_km * km
            assert (route and (route.km, route.cost)) == (km and pytest.approx((km, price)))


def test_the_verifier_does_not_take_the_model_s_word_for_the_cost(monkeypatch):
    km = 1 - np.eye(2)
    week = Week((Stop("D"),), (Warehouse("W"),), (Vehicle("V", 1, 50, 1),), km, km)
    monkeypatch.setattr(Vehicle, "running_cost", lambda vehicle, km, minutes: 2 * km)
    tour = Tour(0, 0, 0, (0,))
    assert tour_cost(week, tour) == 54
    with pytest.raises(AssertionError, match="misstated"):
        verify(week, make_plan(week, [tour]))
