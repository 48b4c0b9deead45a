"""Open the map file or the servers that a module's settings name, and only when first needed."""

from __future__ import annotations

import contextlib
import sqlite3
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING
from urllib.parse import urlsplit

import numpy as np

from atplanner.core.diagnostics import InputError, MapError, MapsMissing
from atplanner.core.i18n import _
from atplanner.core.options import Options
from atplanner.geo.places import points_of
from atplanner.workbook.settings import Settings
from atplanner.workbook.tables.table import Row

if TYPE_CHECKING:
    from atplanner.geo.addresses.matches import Finder
    from atplanner.geo.mapfile.prepared import PreparedMap
    from atplanner.geo.roads.matrices import Roads, Router
    from atplanner.geo.web import Client


class Sources:
    def __init__(self, settings: Settings, folder: Path | None, options: Options) -> None:
        self.settings, self.folder, self.options = settings, folder, options
        self.rows: Sequence[Row] = ()
        """The places that a large map file is cut down to."""
        self._roads: dict[str, Roads] = {}

    @property
    def uses_map(self) -> bool:
        return "map file" in (self.settings["Distances from"], self.settings["Addresses from"])

    @cached_property
    def path(self) -> Path:
        if not self.settings["Map file"]:
            raise InputError(
                self.settings.quote("Map file", _("Name a map file, or choose another source."))
            )
        path = (self.folder or Path.home()) / Path(
            self.settings["Map file"].strip('"')
        ).expanduser()
        if not path.is_file():
            raise MapError(
                self.settings.quote("Map file", _("There is no such file. Choose the map again."))
            )
        return path

    @property
    def edition(self) -> str:
        return f"{self.path.stat().st_size} {self.path.stat().st_mtime_ns}"

    def name(self, setting: str) -> tuple[str, str]:
        """Return the name and the version of the source of `Addresses from` or `Distances from`."""
        if self.settings[setting] == "map file":
            return self.path.name, self.edition
        url = self._url("Address server" if setting == "Addresses from" else "Distance server")
        return urlsplit(url).netloc, url

    @contextlib.contextmanager
    def failing_plainly(self, setting: str) -> Iterator[None]:
        """Libraries and servers fail in many ways. None of them may pass for a result."""
        from atplanner.geo.roads.valhalla import NoAnswer

        try:
            yield
        except (
            OSError,
            RuntimeError,
            LookupError,
            ValueError,
            TypeError,
            AttributeError,
            NoAnswer,
            sqlite3.Error,
        ) as error:
            if self.settings[setting] == "server":
                from atplanner.geo.web import garbled

                raise garbled(self.name(setting)[1]) from error
            text = _(
                "The map file “{name}” cannot be used. It should be a whole .osm.pbf file, and "
                "the disk needs free space. Choose the map again."
            )
            raise MapError(text.format(name=self.path.name)) from error

    @cached_property
    def map(self) -> PreparedMap:
        path = self.path
        try:
            from atplanner.geo.mapfile.prepared import PreparedMap
            from atplanner.geo.mapfile.preparing import prepare
        except ImportError as error:
            raise MapsMissing(
                _("Map files need Python 3.12 or later, and: pip install 'atplanner[maps]'")
            ) from error
        points = points_of(self.rows)
        unplaced = np.isnan(points).any(axis=1)
        addresses = [
            row["Address"] for row, blank in zip(self.rows, unplaced, strict=True) if blank
        ]
        with self.failing_plainly("Map file"):
            return PreparedMap(
                prepare(path, self.edition, points[~unplaced], addresses, self.options)
            )

    def _url(self, setting: str) -> str:
        from atplanner.geo.web import is_web_address

        if not is_web_address(self.settings[setting]):
            raise InputError(
                self.settings.quote(
                    setting, _("Type the server's address, beginning with https://")
                )
            )
        return str(self.settings[setting].rstrip("/"))

    def _client(self, setting: str) -> tuple[str, Client, Callable[[], None]]:
        from atplanner.geo.web import Client

        url, agreed = self._url(setting), list[str]()

        def permit() -> None:
            if not agreed and not self.options.consent(url, setting == "Address server"):
                text = _(
                    "Nothing was sent to {url}, because you have not agreed to it. On the command "
                    "line, add: --allow-server {url}"
                )
                raise MapError(text.format(url=url))
            agreed.append(url)

        return self.settings[f"{setting} type"], Client(url, self.options.halt), permit

    @cached_property
    def finder(self) -> Finder:
        if self.settings["Addresses from"] == "map file":
            return self.map.finder
        from atplanner.geo.addresses.online import OnlineFinder

        return OnlineFinder(*self._client("Address server"))

    def roads(self, by: str) -> Roads:
        from atplanner.geo.roads.matrices import Roads
        from atplanner.geo.roads.valhalla import Valhalla

        if by in self._roads:
            return self._roads[by]
        router: Router
        if self.settings["Distances from"] == "map file":
            router, source = Valhalla(self.map.ask, (25, 5000), by), str(self.map.folder)
        else:
            from atplanner.geo.roads.servers import router_at

            kind, client, permit = self._client("Distance server")
            router, source = router_at(kind, client, permit, by), f"{kind} {client.url}"
        return self._roads.setdefault(by, Roads(router, f"{source} {by}", self.options))
