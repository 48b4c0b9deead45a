"""The dynamic programme of q-paths, compiled by Numba."""

from __future__ import annotations

from typing import Any

import numpy as np

from atplanner.solving.jit import compiled


@compiled
def extend_paths(firsts: Any, tails: Any, legs: Any, uses: Any, cost: Any, before: Any) -> None:
    """Fill in the two cheapest ways to each stop that differ in the stop before it.

    A stop's arcs begin at its entry in `firsts`, and the least use comes first. `cost` and `before`
    are by most use, stop and rank, and hold the ways straight from the depot.
    """
    for used in range(1, len(cost)):
        for stop in range(len(firsts) - 1):
            best, second = cost[used, stop, 0], np.inf
            via, other = -1, -1
            for arc in range(firsts[stop], firsts[stop + 1]):
                left, last = used - uses[arc], tails[arc]
                if left < 0:
                    break
                value = cost[left, last, 0] + legs[arc]
                if value < second:
                    if before[left, last, 0] == stop:
                        value = cost[left, last, 1] + legs[arc]
                    if value < best:
                        best, second, via, other = value, best, last, via
                    elif value < second:
                        second, other = value, last
            cost[used, stop, 0], cost[used, stop, 1] = best, second
            before[used, stop, 0], before[used, stop, 1] = via, other
