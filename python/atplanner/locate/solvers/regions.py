"""Nested regions of sites, and the cheapest choice with limits on how many open in each.

Neighbouring sites stand in for each other, so deciding on one hardly moves a bound. Deciding how
many open in a region does.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from atplanner.solving.arrays import Flags, Floats


@dataclass(frozen=True, eq=False)
class Quota:
    sites: Flags
    least: int
    most: int


def nested_regions(km: Floats) -> tuple[Flags, Floats]:
    """Cluster the rows by average linkage. Return the regions, and how far apart each lies."""
    count, squares = len(km), (km**2).sum(axis=1)
    apart = np.sqrt(np.maximum(squares[:, None] + squares - 2 * km @ km.T, 0))
    apart = np.minimum(apart, apart.T)  # rounding could make the chain below run in a circle
    np.fill_diagonal(apart, np.inf)
    members, isolation = np.eye(2 * count - 1, count, dtype=bool), np.zeros(2 * count - 1)
    region, chain = np.arange(count), [0]
    for new in range(count, 2 * count - 1):
        # Follow nearest neighbours until two are each other's.
        while len(chain) < 2 or apart[chain[-1]].min() < apart[chain[-1], chain[-2]]:
            chain.append(int(apart[chain[-1]].argmin()))
        one, other = chain[-2:]
        chain = chain[:-2] or [one]
        parts = region[[one, other]]
        isolation[parts], members[new] = apart[one, other], members[parts].any(axis=0)
        sizes = members[parts].sum(axis=1)
        apart[one] = apart[:, one] = sizes @ apart[[one, other]] / sizes.sum()
        apart[other] = apart[:, other] = np.inf
        region[one] = new
    isolation[-1] = 2 * isolation.max()
    return members, isolation + 1e-9


def cheapest(worth: Floats, forced: Flags, quotas: Sequence[Quota]) -> Flags | None:
    """`quotas` are nested or apart, the smallest first. Return None if they cannot all be met."""
    rank = np.where(forced, -np.inf, worth)
    for quota in quotas:
        sites = np.flatnonzero(quota.sites)
        sites = sites[rank[sites].argsort()]
        if quota.least > min(quota.most, len(sites)):
            return None
        if quota.least and rank[sites[quota.least - 1]] == np.inf:
            return None
        if quota.most < len(sites) and rank[sites[quota.most]] == -np.inf:
            return None
        rank[sites[: quota.least]], rank[sites[quota.most :]] = -np.inf, np.inf
    return rank < 0
