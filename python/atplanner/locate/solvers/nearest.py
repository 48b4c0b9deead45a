"""Without capacities, the open sites decide everything: each need takes its shortest way."""

from __future__ import annotations

import numpy as np

from atplanner.locate.model.problem import Siting, Study, make_siting
from atplanner.solving.arrays import Flags, Floats, Ints


def unit_km(study: Study, opened: Flags, points: Ints) -> Floats:
    """By these service points and by group: demand × km, through the best open warehouse."""
    km = study.access_km[points]
    if study.two_levels:
        feed = study.feed_km[opened[study.points :]].min(axis=0, initial=np.inf)
        km = km + feed[points][:, study.service]
    return study.by_group(km * study.amount)


def assign(study: Study, opened: Flags, site: Ints | None = None) -> Siting | None:
    """Return None if some need cannot be met. `site` settles the service points."""
    if site is None:
        points = np.flatnonzero(opened[: study.points])
        km = unit_km(study, opened, points)
        if not np.isfinite(km.min(axis=0, initial=np.inf)).all():
            return None
        site = points[km.argmin(axis=0)][study.group]
    if not study.two_levels:
        return make_siting(study, opened, site)
    hubs = np.flatnonzero(opened[study.points :])
    feed = study.feed_km[hubs][:, site, study.service]
    # Where supply is free, the nearest warehouse is still the sensible one.
    km = np.where(np.isfinite(feed), study.supply_km[hubs][:, site], np.inf)
    return make_siting(study, opened, site, study.points + hubs[km.argmin(axis=0)])
