"""A prepared map, and what can be asked of it."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import valhalla

from atplanner.geo.mapfile.finder import OfflineFinder
from atplanner.geo.mapfile.gazetteer import Gazetteer
from atplanner.geo.mapfile.native import open_paths_as_utf8
from atplanner.geo.mapfile.preparing import configuration
from atplanner.geo.roads.valhalla import NoAnswer
from atplanner.geo.sphere import Points

MOST_DRAWN = 25_000


class PreparedMap:
    def __init__(self, folder: Path) -> None:
        self.folder = folder

    @cached_property
    def finder(self) -> OfflineFinder:
        return OfflineFinder(Gazetteer(self.folder))

    @cached_property
    def _actor(self) -> Any:
        open_paths_as_utf8()
        actor = valhalla.Actor(configuration(self.folder))
        Path(actor._temp_file_path).unlink()  # pyvalhalla leaves its copy of the settings behind
        return actor

    def ask(self, action: str, request: dict[str, Any]) -> Any:
        try:
            return getattr(self._actor, action.replace("sources_to_targets", "matrix"))(request)
        except RuntimeError as error:
            raise NoAnswer(getattr(error, "code", 0)) from error

    @cached_property
    def _streets(self) -> dict[str, Any]:
        with np.load(self.folder / "streets.npz") as arrays:
            return dict(arrays)

    def covers(self, point: Points) -> bool:
        points = self._streets["points"]
        return bool(
            len(points)
            and (points.min(axis=0) <= point).all()
            and (point <= points.max(axis=0)).all()
        )

    def streets(self, low: Points, high: Points) -> Iterator[tuple[Points, bool]]:
        """Yield the lines in a box, main roads last. In a very wide view there are only those."""
        points, ends, is_main = (self._streets[name] for name in ("points", "ends", "is_main"))
        starts, inside = np.append(0, ends[:-1]), ((low <= points) & (points <= high)).all(axis=1)
        seen = np.add.reduceat(inside, starts) > 0 if len(ends) else is_main
        seen &= is_main | (seen.sum() <= MOST_DRAWN)
        for line in sorted(np.flatnonzero(seen), key=is_main.__getitem__):
            yield points[starts[line] : ends[line]], bool(is_main[line])
