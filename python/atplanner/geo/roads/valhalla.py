"""Valhalla's requests and replies, the same for a map file and for a server."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from atplanner.geo.roads.matrices import TooBig
from atplanner.geo.roads.travel import VALHALLA, VAN
from atplanner.geo.sphere import Points, apart_km
from atplanner.solving.arrays import Floats

SEARCH_METRES = 5000
LEEWAY_METRES = 120
"""A better connected road may be this much farther than the nearest. The mainland may not."""
_TOO_MANY, _NO_WAY = (150,), (154, 170, 171, 442)


class NoAnswer(Exception):
    """Its argument is Valhalla's error code."""


def _locations(points: Points) -> list[dict[str, float]]:
    return [
        {
            "lat": lat,
            "lon": lon,
            "search_cutoff": round(1000 * km[0]) + LEEWAY_METRES if km else SEARCH_METRES,
        }
        for lat, lon, *km in points.tolist()
    ]


class Valhalla:
    def __init__(
        self, ask: Callable[[str, dict[str, Any]], Any], block: tuple[int, int], by: str = VAN
    ) -> None:
        self.ask, self.block, self.costing = ask, block, VALHALLA[by]

    def _ask(self, action: str, **request: Any) -> Any:
        """Return None if no road leads there."""
        try:
            return self.ask(action, {**self.costing, "units": "kilometers", **request})
        except NoAnswer as error:
            if error.args[0] in _TOO_MANY:
                raise TooBig from None
            if error.args[0] not in _NO_WAY:
                raise
        return None

    def off_road_km(self, points: Points) -> Floats:
        found = self._ask("locate", locations=_locations(points)) or [{}] * len(points)
        roads = (
            [(e["correlated_lat"], e["correlated_lon"]) for e in one.get("edges") or ()]
            for one in found
        )
        return np.array(
            [
                apart_km(near, at).min() if near else math.inf
                for at, near in zip(points, roads, strict=True)
            ]
        )

    def table(self, origins: Points, destinations: Points) -> Floats:
        sides = {"sources": _locations(origins), "targets": _locations(destinations)}
        reply = self._ask("sources_to_targets", **sides, verbose=False)
        if reply is None:
            return self._in_halves(origins, destinations)
        legs = reply["sources_to_targets"]
        if isinstance(legs, dict):
            both = [legs["distances"], legs["durations"]]
        else:  # older servers answer at length, whatever is asked
            both = [[[leg[key] for leg in row] for row in legs] for key in ("distance", "time")]
        table = np.array(both, float).reshape(2, len(origins), len(destinations))
        # The short form marks a missing way in its durations only, and leaves any distance there.
        return np.asarray(np.where(np.isnan(table).any(axis=0), math.inf, table) / [[[1]], [[60]]])

    def _in_halves(self, origins: Points, destinations: Points) -> Floats:
        """A server may refuse a whole block because of one pair."""
        if len(origins) == len(destinations) == 1:
            return np.full((2, 1, 1), math.inf)
        if len(origins) > len(destinations):
            return np.hstack(
                [self.table(half, destinations) for half in np.array_split(origins, 2)]
            )
        return np.dstack([self.table(origins, half) for half in np.array_split(destinations, 2)])

    def shape(self, ends: Points) -> Points:
        """Return the way between two points, from the first to the last."""
        reply = self._ask("route", locations=_locations(ends), directions_type="none")
        line = _decoded(reply["trip"]["legs"][0]["shape"]) if reply else np.zeros((0, 2))
        return np.vstack([ends[0, :2], line, ends[1, :2]])


def _decoded(polyline: str) -> Points:
    """Each number is a signed step in millionths of a degree, five bits to a letter."""
    steps, value, shift = [], 0, 0
    for bits in (ord(letter) - 63 for letter in polyline):
        value, shift = value | (bits & 31) << shift, shift + 5
        if bits < 32:
            steps.append(~(value >> 1) if value & 1 else value >> 1)
            value = shift = 0
    return np.asarray(np.reshape(steps, (-1, 2)).cumsum(axis=0) / 1e6)
