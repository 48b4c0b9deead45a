"""Subset-row cuts: of the trips that serve two or more of three given stops, at most one routes."""

from __future__ import annotations

import numpy as np

from atplanner.routes.solvers.columns import NOBODY
from atplanner.routes.solvers.exact.master import NO_CUTS, Relaxation
from atplanner.solving.arrays import Floats, Ints

LEAST_VIOLATION = 0.04
PER_STOP = 5


def served_in_part(relaxation: Relaxation) -> tuple[Ints, Floats, Floats]:
    """Return the stops on fractional trips, which trips hold them, and those trips' shares."""
    partial = relaxation.values < 1 - 1e-6
    paths = relaxation.used.stops[partial]
    stops = np.unique(paths[paths != NOBODY])
    holds = (paths[:, :, None] == stops).any(axis=1).astype(float)
    return stops, holds, relaxation.values[partial]


def violated_cuts(relaxation: Relaxation, most: int) -> Ints:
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
    pair, third = np.nonzero(load > 1 + LEAST_VIOLATION)
    chosen: dict[tuple[int, ...], None] = {}
    uses = np.zeros(len(stops), dtype=int)
    for at in np.argsort(-load[pair, third].round(6), kind="stable")[: 40 * most]:
        triple = sorted((first[pair[at]], second[pair[at]], third[at]))
        if len(chosen) < most and tuple(triple) not in chosen and uses[triple].max() < PER_STOP:
            chosen[tuple(triple)] = None
            uses[triple] += 1
    return np.asarray(stops[np.array(list(chosen), dtype=int).reshape(-1, 3)], dtype=int)
