"""Fill a road matrix block by block, asking only for what is not remembered."""

from __future__ import annotations

from typing import Protocol

import numpy as np

from atplanner.core.diagnostics import MapError
from atplanner.core.i18n import _
from atplanner.core.options import Options
from atplanner.geo.memory import Memory
from atplanner.geo.sphere import Points
from atplanner.solving.arrays import Flags, Floats, Ints


class TooBig(Exception):
    """The server wants smaller blocks."""


class Router(Protocol):
    block: tuple[int, int]
    """The most origins and destinations in one request."""

    def off_road_km(self, points: Points) -> Floats:
        """Return how far each point is from a road: infinite if none is near."""

    def table(self, origins: Points, destinations: Points) -> Floats:
        """Return km and minutes by origin and destination: infinite where no road leads.

        A point's third number is its distance from the road.
        """


def _ids(points: Points) -> Floats:
    """One number for each position, to a metre or so."""
    whole = np.rint((points[:, :2] + (90, 180)) * 1e5)
    return np.asarray(whole[:, 0] * 1e8 + whole[:, 1])


class Roads:
    def __init__(self, router: Router, source: str, options: Options) -> None:
        self.router, self.memory, self.options = router, Memory(source), options

    def off_road_km(self, points: Points) -> Floats:
        questions = [f"road near {id_}" for id_ in _ids(points)]
        km = np.array([self.memory.get(question) for question in questions], float)
        while (unknown := np.flatnonzero(np.isnan(km))[: self.router.block[1]]).size:
            self.options.announce(_("Measuring road distances…"), None)
            try:
                km[unknown] = self.router.off_road_km(points[unknown])
            except TooBig:
                self._shrink()
            else:
                self.memory.put({questions[at]: km[at] for at in unknown})
        return km

    def table(self, origins: Points, destinations: Points) -> Floats:
        (starts, first, row), (ends, last, column) = (
            np.unique(_ids(side), return_index=True, return_inverse=True)
            for side in (origins, destinations)
        )
        origins, destinations = origins[first], destinations[last]
        result = np.full((2, len(starts), len(ends)), np.nan)
        known = [
            np.frombuffer(self.memory.get(f"from {id_}") or b"").reshape(3, -1) for id_ in starts
        ]
        for at, legs in enumerate(known):
            _both, here, there = np.intersect1d(ends, legs[0], return_indices=True)
            result[:, at, here] = legs[1:, there]
        wanted = np.isnan(result[0]).sum()
        while (missing := np.isnan(result[0])).any():
            if self.options.halt.is_set():
                raise MapError(_("Stopped. What was fetched so far is kept."))
            self.options.announce(_("Measuring road distances…"), None)
            self.options.advance(1 - missing.sum() / wanted)
            down, across = self._next_block(missing)
            try:
                block = self.router.table(origins[down], destinations[across])
            except TooBig:
                self._shrink()
                continue
            result[:, down[:, None], across] = block
            for at, legs in zip(down, block.transpose(1, 0, 2), strict=True):
                known[at] = np.hstack([known[at], np.vstack([ends[across], legs])])
            self.memory.put({f"from {starts[at]}": known[at].tobytes() for at in down})
        return np.asarray(result[:, row[:, None], column])

    def _next_block(self, missing: Flags) -> tuple[Ints, Ints]:
        """Origins that lack the same destinations go together, so a new stop costs two requests."""
        alike = (missing == missing[missing.sum(axis=1).argmax()]).all(axis=1)
        down = np.flatnonzero(alike)[: self.router.block[0]]
        return down, np.flatnonzero(missing[down[0]])[: self.router.block[1]]

    def _shrink(self) -> None:
        if max(self.router.block) == 1:
            raise MapError(_("The server refuses even the smallest request. Check its type."))
        self.router.block = max(1, self.router.block[0] // 2), max(1, self.router.block[1] // 2)
