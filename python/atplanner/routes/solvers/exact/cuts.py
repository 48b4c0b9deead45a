"""Subset-row cuts (Jepsen and others 2008), on triples of stops.

Of the routes that serve two or more of three stops at most one can run, since two would share a
stop. They are separated by trying every pair that is often together with every third stop.
"""

from __future__ import annotations

import numpy as np

from atplanner.routes.solvers.columns import NOBODY
from atplanner.routes.solvers.exact.master import NO_CUTS, Relaxation
from atplanner.routes.solvers.params import TreeParams
from atplanner.solving.arrays import Floats, Ints


def served_in_part(relaxation: Relaxation) -> tuple[Ints, Floats, Floats]:
    """Return the stops on fractional routes, which routes hold them, and those routes' values."""
    partial = relaxation.values < 1 - 1e-6
    paths = relaxation.used.stops[partial]
    stops = np.unique(paths[paths != NOBODY])
    holds = (paths[:, :, None] == stops).any(axis=1).astype(float)
    return stops, holds, relaxation.values[partial]


def violated_cuts(relaxation: Relaxation, most: int, params: TreeParams) -> Ints:
    """Return the most violated triples, spread over the stops."""
    stops, holds, values = served_in_part(relaxation)
    weighted = holds * values[:, None]
    together = weighted.T @ holds
    # A violated triple has a pair that is together over a third of the time.
    first, second = np.nonzero(np.triu(together, 1) > 1 / 3)
    if not len(first):
        return NO_CUTS
    all_three = (holds[:, first] * holds[:, second]).T @ weighted
    load = together[first, second, None] + together[first] + together[second] - 2 * all_three
    pairs = np.arange(len(first))
    load[pairs, first] = load[pairs, second] = 0
    pair, third = np.nonzero(load > 1 + params.least_violation)
    chosen: dict[tuple[int, ...], None] = {}
    uses = np.zeros(len(stops), dtype=int)
    for at in np.argsort(-load[pair, third].round(6), kind="stable")[: 40 * most]:
        triple = sorted((first[pair[at]], second[pair[at]], third[at]))
        if (
            len(chosen) < most
            and tuple(triple) not in chosen
            and uses[triple].max() < params.cuts_per_stop
        ):
            chosen[tuple(triple)] = None
            uses[triple] += 1
    return np.asarray(stops[np.array(list(chosen), dtype=int).reshape(-1, 3)], dtype=int)
