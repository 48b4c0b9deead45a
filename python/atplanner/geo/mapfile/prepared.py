"""A prepared map, and what can be asked of it."""

from __future__ import annotations

from functools import cached_property
from pathlib import Path
from typing import Any

import valhalla

from atplanner.geo.backdrop import Backdrop
from atplanner.geo.mapfile.gazetteer import Gazetteer
from atplanner.geo.mapfile.native import open_paths_as_utf8
from atplanner.geo.mapfile.preparing import configuration
from atplanner.geo.mapfile.search.finder import OfflineFinder
from atplanner.geo.roads.valhalla import NoAnswer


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
    def backdrop(self) -> Backdrop:
        return Backdrop(self.folder / "backdrop.npz")
