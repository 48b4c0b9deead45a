"""What each site can gain within its capacity: one knapsack a site, all solved at once."""

from __future__ import annotations

import numpy as np

from atplanner.solving.arrays import Flags, Floats, Ints


def fractional(gain: Floats, weight: Floats, room: Floats) -> tuple[Floats, Floats, Floats]:
    """Let the last customer be split (Dantzig 1957), which only raises the gain.

    Return by site the gain and the price of a unit of room, and the shares by site and customer.
    """
    sites, customers = gain.shape
    cell = np.flatnonzero(gain > 0)
    site, customer = np.divmod(cell, customers)
    worth, heavy = gain.ravel()[cell], weight[customer]
    order = np.lexsort((-worth / heavy, site))
    cell, site, worth, heavy = cell[order], site[order], worth[order], heavy[order]
    before = heavy.cumsum() - heavy
    before -= before[np.searchsorted(site, site)]
    share = np.clip((room[site] - before) / heavy, 0, 1)
    price, shares = np.zeros(sites), np.zeros(gain.shape)
    left_out = np.flatnonzero(share < 1)[::-1]
    price[site[left_out]] = worth[left_out] / heavy[left_out]  # each site's first is written last
    shares.ravel()[cell] = share
    return np.bincount(site, share * worth, sites), price, shares


def whole(gain: Floats, weight: Ints, room: Ints) -> tuple[Floats, Flags]:
    """Return by site the greatest gain within each room up to the largest, and whom it takes."""
    sites, depth = np.arange(len(gain)), int((gain > 0).sum(axis=1).max(initial=0))
    order = np.argsort(-gain, axis=1)[:, :depth].T
    worth, width = gain[sites, order], int(room.max()) + 1
    heavy = np.minimum(weight[order], width)
    table = np.zeros((len(sites), 2 * width))
    table[:, :width] = -np.inf
    best, shifted = table[:, width:], np.lib.stride_tricks.sliding_window_view(table, width, axis=1)
    takes = np.empty((depth, len(sites), width), dtype=bool)
    for step in range(depth):
        with_it = shifted[sites, width - heavy[step]]
        with_it += worth[step, :, None]
        np.greater(with_it, best, out=takes[step])
        np.maximum(best, with_it, out=best)
    taken, left = np.zeros(gain.shape, dtype=bool), room.copy()
    for step in reversed(range(depth)):
        taken[sites, order[step]] = took = takes[step, sites, left]
        left -= took * heavy[step]
    return best, taken
