"""Every figure that tunes the `auto` method. None of them decides what is true.

Whatever their values, plans keep the rules and bounds hold. They were set on the benchmarks, with
two cores.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple


class Effort(NamedTuple):
    """Of one try at pricing."""

    labels: int
    """Kept for each number of stops."""
    steps: int
    """Into which a completion table divides its resource."""
    tables: int


@dataclass(frozen=True)
class PricingParams:
    enumeration_labels: int = 250_000
    """Enumerating every route is given up at so many labels of one length."""
    tiny_stops: int = 12
    """Up to this size there cannot be very many more, so four times as many are allowed."""
    efforts: tuple[Effort, ...] = (
        Effort(1_000, 64, 1),
        Effort(8_000, 128, 3),
        Effort(80_000, 400, 6),
        Effort(600_000, 600, 6),
    )
    few_routes: int = 10
    """A round that finds fewer goes on to the next effort."""
    tailing_off: float = 0.05
    """At great effort, pricing ends once it could gain no more than this share of the gap."""
    routes_per_round: int = 3000
    table_cells: int = 24_000_000
    coarse_steps: int = 250
    """Of the completion tables that only back up the first."""
    load_multiplier: float = 0.65
    """As a share of the mean dual for a unit of load. Any gives a bound, and this a tight one."""
    load_rounding: float = 0.5
    """Of a van: the most by which rounding may change all the amounts in a table of both loads."""


@dataclass(frozen=True)
class TreeParams:
    enumerations: tuple[tuple[int, int], ...] = ((30_000, 100_000), (400_000, 1_000_000))
    """(Routes, labels of one length) for each try at enumerating all that is within the gap."""
    enumerable_share: float = 0.6
    """If the first try reaches less of the gap, a tree over ng-routes branches instead."""
    mip_columns: int = 80
    """A node with no more is left to HiGHS."""
    cut_rounds: int = 30
    least_violation: float = 0.04
    cuts_per_stop: int = 5
    diving_gap: float = 0.008
    """Below this relative gap, no dive prices new routes."""
    diving_value: float = 0.8
    """A dive fixes all routes above this value at once."""
    spare_routes: float = 0.15
    """With less than this share of a route to spare, only the full routes are enumerated."""


@dataclass(frozen=True)
class SearchParams:
    hot: float = 0.5
    cold: float = 0.02
    """Temperatures, as shares of the cost of a leg."""
    cooling_steps: int = 24
    growth: tuple[float, float] = (1.25, 3.0)
    slow_route_stops: int = 11
    """Each round is so much longer than the last: below this length of route, and from it on."""
    neighbours: int = 22
    restarted_stops: int = 300
    """A larger week is never begun afresh, nor recombined as a whole."""
    district_stops: int = 60
    pool_routes: int = 120_000
    insertion_tries: int = 120
    """Of the shortest detours, before a route counts as full."""


@dataclass(frozen=True)
class BoundParams:
    weak_gap: float = 0.03
    long_route_stops: int = 8
    """Rough bounds are raised beyond this gap. Held–Karp beats the radial one from this length."""
    ascent_steps: int = 60
    first_step: float = 0.6
    last_step: float = 0.02
    """Of a multiplier, as shares of a typical leg."""
    load_steps: int = 100
    time_steps: int = 400
    fewest_q_steps: int = 60
    """Into which a q-route's resource is divided."""
    most_q_work: int = 300_000_000
    q_work_per_second: int = 40_000_000
    """Steps times arcs: at most, and for each second that the bound may take."""
    near_arcs: int = 20
    q_round: int = 12
    """Every so many steps use all arcs, and not only a stop's nearest."""
    q_step_sizes: tuple[float, float] = (0.5, 0.1)
    minute_price: float = 0.9
    """As a share of the least that a day costs for each minute of it."""
    pull: float = 0.8
    overcharge: float = 1.015
    """Prizes move so far towards so many times their charges, which can only cut them."""


@dataclass(frozen=True)
class NgParams:
    first_neighbours: int = 6
    most_neighbours: int = 16
    longest_cycle: int = 8
    """A longer one is not worth forbidding."""
    steps: int = 100
    """Into which the resource that orders the labels is divided."""
    most_labels: int = 1_500_000
    work: int = 200_000_000
    """Comparisons of labels: about a second."""
    most_columns_per_stop: int = 25
    first_step: float = 0.002
    longest_step: float = 0.3
    """From the best duals so far towards the LP's."""
    overshoot: float = 0.005
    """A step is shortened if its bound is worse than the best by this share."""
    quick_gap: float = 0.3
    precision: float = 0.05
    least_gain: float = 0.05
    """As shares of the gap: pricing turns exact, a solve ends, and tightening ends."""


@dataclass(frozen=True)
class ArcParams:
    nearest_arcs: int = 5
    arcs_per_round: int = 3
    """For each stop: at the start, and in each round of pricing."""
    cuts_per_round: int = 50
    tabu_moves: int = 20
    first_pull: float = 0.8
    pull_step: float = 0.1
    few_cuts: int = 4
    """Cuts are sought so far towards the good plans, and a step less whenever too few are found."""
    idle_solutions: int = 6
    """A cut that has been slack for longer is dropped."""
    root_rounds: int = 8
    node_rounds: int = 2
    least_gain: float = 0.01
    """Cutting ends once so many rounds have closed less than this share of the gap."""
    timed_stops: int = 130
    """Beyond this size, the cuts on time cost more than they give."""
    trials: int = 6
    """Of branches."""


@dataclass(frozen=True)
class PhaseParams:
    """Each phase gets this share of the time that is then left, and passes on what it spares."""

    enumerating: float = 0.25
    counting: float = 0.35
    arcs: float = 0.1
    fewer_days: float = 0.85
    pricing: float = 0.5
    charging: float = 0.3
    bounding: float = 0.06
    searching: float = 0.45
    proving: float = 0.8
    overtime: float = 0.88
    """Of the whole time: an enumeration that has begun may run on until then."""
    closing_seconds_per_stop: float = 0.0004
    """Kept back for giving the routes days, verifying them and writing the result."""
    warm_up_routes: int = 2_000
    """With more routes than this, a search first finds a plan to prune with."""
    priced_route_stops: int = 15
    priced_stops: int = 330
    """Beyond these, pricing takes so long that searching is the better use of the time."""
    long_route_stops: float = 6.5
    """From this length on, the bound comes from arcs and ng-routes."""
    arc_stops: int = 330
    ng_route_stops: int = 16
    ng_long_stops: int = 64
    """Ng-routes are priced up to that length, and at any length up to this size."""
    promising_gap: float = 0.004
    promising_stops: int = 80
    """Within this gap, or up to this size, the proof gets time before the search does."""
    day_gap: float = 0.06
    """From this gap on, a day that is at stake is settled first."""
    owed_gap: float = 0.02
    """Beyond this gap, pricing that was cut short goes on before the search does."""


@dataclass(frozen=True)
class WorkerParams:
    small_week_stops: int = 80
    start_seconds: float = 1.0
    alone_seconds: float = 3.0
    """A small week is mostly proven by then, and its plan then does not depend on timing."""


@dataclass(frozen=True)
class Params:
    phases: PhaseParams = PhaseParams()
    pricing: PricingParams = PricingParams()
    tree: TreeParams = TreeParams()
    search: SearchParams = SearchParams()
    bounds: BoundParams = BoundParams()
    arcs: ArcParams = ArcParams()
    ng: NgParams = NgParams()
    ng_for_days: NgParams = NgParams(first_neighbours=4, steps=400, work=400_000_000)
    """Where a day is at stake, routes are as long as can be, and minutes matter most."""
    worker: WorkerParams = WorkerParams()


TUNED = Params()
