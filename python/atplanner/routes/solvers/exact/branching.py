"""How a part of the space of plans is split, so that neither half holds its relaxed solution."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence

import numpy as np

from atplanner.routes.solvers.columns import Columns
from atplanner.routes.solvers.exact.cuts import served_in_part
from atplanner.routes.solvers.exact.master import Relaxation
from atplanner.routes.solvers.network import Network
from atplanner.routes.solvers.objective import Limit, Measure, measure

Sieve = Callable[[Columns], Columns]


def trip_counts(net: Network) -> list[Measure]:
    """Return the numbers of trips to split on: in all first, then in ever finer groups of lanes."""
    keys = [lane.key for lane in net.lanes]
    paid = any(lane.vehicle.fixed_cost for lane in net.lanes)
    fields = [(), (0,), (1, 2), (2,), (0, 2), (0, 1, 2)] if paid else [()]
    labels = ([[key[at] for at in chosen] for key in keys] for chosen in fields)
    groups = {tuple(label == one for label in column): None for column in labels for one in column}
    return [measure(net, trip=group) for group in groups]


def split_count(
    counts: Sequence[Measure], limits: Sequence[Limit], relaxation: Relaxation
) -> list[Limit]:
    """Return the two limits around the first count that is not whole, if there is one."""
    for count in counts:
        amount = relaxation.amount(count)
        below, above = math.floor(amount), math.ceil(amount)
        mine = [limit for limit in limits if limit.measure is count]
        breached = any(not limit.lower <= amount <= limit.upper for limit in mine)
        if min(amount - below, above - amount) > 1e-4 and not breached:
            return [Limit(count, upper=below), Limit(count, lower=above)]
    return []


def split_pair(net: Network, relaxation: Relaxation) -> list[Sieve]:
    """Ryan and Foster's rule: two stops share a trip, or they do not."""
    stops, holds, shares = served_in_part(relaxation)
    together = (holds * shares[:, None]).T @ holds
    doubt = np.minimum(together, np.diag(together) - together)
    if doubt.max(initial=0.0) < 1e-4:
        return []
    apart = net.km[np.ix_(stops, stops)]
    score = doubt * (1 + apart / max(apart.max(), 1e-9))
    a, b = stops[list(np.unravel_index(score.argmax(), score.shape))]
    return [
        lambda trips: trips[trips.holds(a) == trips.holds(b)],
        lambda trips: trips[~(trips.holds(a) & trips.holds(b))],
    ]
