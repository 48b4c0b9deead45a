"""Road tables from an OSRM or a Valhalla server. Only coordinates are sent."""

from __future__ import annotations

import math
import re
from collections.abc import Callable
from typing import Any

import numpy as np

from atplanner.geo import web
from atplanner.geo.roads.matrices import Router, TooBig
from atplanner.geo.roads.travel import OSRM
from atplanner.geo.roads.valhalla import NoAnswer, Valhalla
from atplanner.geo.sphere import Points, apart_km
from atplanner.solving.arrays import Floats

BLOCK = 50, 50
"""Within the default limits of both: 100 places for OSRM, and 2,500 pairs for Valhalla."""


def router_at(kind: str, client: web.Client, permit: Callable[[], None], by: str) -> Router:
    """`permit` raises unless the user agrees to use this server."""

    def ask(action: str, request: dict[str, Any]) -> Any:
        permit()
        try:
            return client.json(f"{client.url}/{action}", request, {"X-Client-Id": "AT-Planner"})
        except web.Refused as error:
            if code := re.search(r'"error_code":\s*(\d+)', error.body):
                raise NoAnswer(int(code[1])) from None
            raise

    return Valhalla(ask, BLOCK, by) if kind == "valhalla" else _Osrm(client, permit, OSRM[by])


class _Osrm:
    def __init__(self, client: web.Client, permit: Callable[[], None], profile: str) -> None:
        self.client, self.permit, self.block = client, permit, BLOCK
        self.table_url = f"{client.url}/table/v1/{profile}"

    def _ask(self, origins: Points, destinations: Points) -> Any:
        self.permit()
        places = ";".join(f"{lon:.6f},{lat:.6f}" for lat, lon, *_km in (*origins, *destinations))
        numbers = [str(number) for number in range(len(origins) + len(destinations))]
        down, across = ";".join(numbers[: len(origins)]), ";".join(numbers[len(origins) :])
        sides = f"sources={down}&destinations={across}"
        try:
            return self.client.json(
                f"{self.table_url}/{places}?{sides}&annotations=distance,duration"
            )
        except web.Refused as error:
            if "TooBig" in error.body or error.status == 414:
                raise TooBig from None
            raise

    def off_road_km(self, points: Points) -> Floats:
        """OSRM snaps from any distance, and still answers Ok."""
        snapped = [
            place["location"][::-1] for place in self._ask(points[:1], points)["destinations"]
        ]
        return apart_km(np.reshape(snapped, points.shape), points)

    def table(self, origins: Points, destinations: Points) -> Floats:
        reply = self._ask(origins, destinations)
        table = np.array([reply["distances"], reply["durations"]], float)
        table = table.reshape(2, len(origins), len(destinations)) / [[[1000]], [[60]]]
        return np.asarray(np.maximum(np.nan_to_num(table, nan=math.inf), 0))
