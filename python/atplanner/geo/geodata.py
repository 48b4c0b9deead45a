"""Where a module's places are and how far apart, from the sources that its settings name."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from atplanner.core import formatting
from atplanner.core.diagnostics import Diagnostic, Diagnostics
from atplanner.core.i18n import _
from atplanner.core.options import Options
from atplanner.geo.addresses import columns
from atplanner.geo.addresses.matches import Answer
from atplanner.geo.addresses.settled import Settled
from atplanner.geo.places import check_coordinates, points_of, short_distance, unplaced
from atplanner.geo.roads.travel import FOOT, VAN
from atplanner.geo.sources import Sources
from atplanner.geo.sphere import Points, apart_km, box_around, great_circle_km
from atplanner.solving.arrays import Floats
from atplanner.workbook.grid import Book
from atplanner.workbook.settings import Settings
from atplanner.workbook.tables.table import Row

if TYPE_CHECKING:
    from atplanner.geo.backdrop import Backdrop

DOUBTFUL_KM, OFF_ROAD_KM, AREA_OFF_ROAD_KM = 0.25, 1.0, 5.0
"""How far from a road a place may be. An area's centre may well lie in a wood."""
SEARCH_DEGREES = 0.7


@dataclass(frozen=True)
class Legs:
    """NaN where a place has no position or there is no road time; infinite where no road leads."""

    km: Floats
    minutes: Floats


def _is_anchor(row: Row) -> bool:
    return row.table.sheet.name in ("Warehouses", "Sites")


class Geodata:
    def __init__(self, book: Book, settings: Settings, options: Options, diagnostics: Diagnostics):
        self.book, self.settings, self.options, self.diagnostics = (
            book,
            settings,
            options,
            diagnostics,
        )
        self.sources = Sources(settings, book.folder, options)
        self.located: list[dict[str, Any]] = []
        self.lost: dict[Row, Diagnostic] = {}
        """Why a row has no usable position. That is a fault only if its distances are not typed."""
        self._off_road: dict[str, dict[Row, float]] = {VAN: {}, FOOT: {}}
        self._anchors: list[Row] = []
        self._shapes: dict[tuple[Row, ...], Points] = {}

    def place(self, rows: Sequence[Row]) -> None:
        """Look up the addresses that have no coordinates, or stale ones."""
        sound = self.sources.rows = [row for row in rows if not row.faults]
        self._anchors = list(filter(_is_anchor, sound))
        looks_up = self.settings["Addresses from"] != "none" and any(
            row["Address"] for row in sound
        )
        source = self.sources.name("Addresses from") if looks_up else None
        is_wanted = (
            r["Latitude"] is None or columns.is_stale(r, source) for r in sound if r["Address"]
        )
        settled = Settled(self.book, sound) if source and any(is_wanted) else None
        for row in sound:
            if columns.is_stale(row, source):
                row.table.values["Latitude"][row.index] = row.table.values["Longitude"][
                    row.index
                ] = None
                advice = _(
                    "It has changed since its coordinates were found. Choose where addresses are "
                    "looked up, or type the coordinates and empty “Found for”."
                )
                self.lost[row] = row.quote("Address", advice)
            elif columns.is_doubtful(row):
                self._doubt(row)
        blank = [
            r for r in sound if r["Address"] and r["Latitude"] is None and r["Longitude"] is None
        ]
        if source and settled:
            with self.sources.failing_plainly("Addresses from"):
                self._look_up(blank, source, settled)
        check_coordinates(rows, self.diagnostics)

    def _look_up(self, rows: list[Row], source: tuple[str, str], settled: Settled) -> None:
        # Warehouses and sites come first, because they say where to look for the rest.
        for done, row in enumerate(sorted(rows, key=lambda row: not _is_anchor(row))):
            self.options.announce(_("Looking up addresses…"), None)
            self.options.advance(done / len(rows))
            address = row["Address"]
            answer = settled.typed(address) or settled.instead_of(self.find(row), address)
            if not answer.chosen:
                offered = formatting.some((f"“{match.label}”" for match in answer.matches), 4)
                advice = (
                    _("Correct it, or choose with “Check addresses”: {candidates}.").format(
                        candidates=offered
                    )
                    if offered
                    else _("Correct it, or type its coordinates.")
                )
                self.lost[row] = row.quote("Address", f"{answer.doubt} {advice}")
                continue
            match = answer.matches[0]
            is_meant = match.precision == "area" and row.table.sheet.name == "Demand"
            columns.record(row, match, "" if is_meant else answer.doubt, source)
            self.lost.pop(row, None)
            position = {"latitude": match.latitude, "longitude": match.longitude}
            self.located.append(
                {"id": row.id, **position, "precision": match.precision, "address": match.label}
            )
            if row["To check"]:
                self._doubt(row)
        order = {row.id: at for at, row in enumerate(rows)}
        self.located.sort(key=lambda entry: order.get(entry["id"], 0))

    def find(self, row: Row) -> Answer:
        """A server is told only the whole degrees around the warehouses or the sites."""
        anchors = points_of([r for r in self._anchors if r["Latitude"] is not None and r != row])
        anchors = anchors[np.isfinite(anchors).all(axis=1)]
        near = box_around(anchors, SEARCH_DEGREES, 1) if len(anchors) else None
        answer = self.sources.finder.find(row["Address"], near)
        if answer.chosen or not len(anchors):
            return answer
        # Of places that fit equally, the one near a warehouse is offered first.
        away = {m: apart_km(anchors, (m.latitude, m.longitude)).min() for m in answer.matches}
        return replace(answer, matches=sorted(answer.matches, key=away.__getitem__))

    def _doubt(self, row: Row) -> None:
        advice = _("It was placed at “{match}”.").format(match=row["Matched address"])
        self.diagnostics.warnings.append(row.quote("Address", f"{advice} {row['To check']}"))

    def is_unplaced(self, row: Row) -> bool:
        return row["Latitude"] is None or row in self.lost

    def why_unplaced(self, row: Row, other: Row | None = None) -> Diagnostic:
        return self.lost.get(row) or unplaced(row, other)

    def legs(self, origins: Sequence[Row], destinations: Sequence[Row], by: str = VAN) -> Legs:
        if self.settings["Distances from"] == "straight line":
            km = great_circle_km(points_of(origins), points_of(destinations))
            return Legs(km * self.settings["Detour factor"], np.full(km.shape, np.nan))
        table = np.full((2, len(origins), len(destinations)), np.nan)
        with self.sources.failing_plainly("Distances from"):
            self._find_roads([*origins, *destinations], by)
            down, across = (
                np.flatnonzero([row in self._off_road[by] for row in side])
                for side in (origins, destinations)
            )
            if len(down) and len(across):
                table[:, down[:, None], across] = self.sources.roads(by).table(
                    self._snapped([origins[at] for at in down.tolist()], by),
                    self._snapped([destinations[at] for at in across.tolist()], by),
                )
        return Legs(table[0], table[1] * self.settings.get("Road time factor", 1))

    def _snapped(self, rows: Sequence[Row], by: str = VAN) -> Points:
        return np.column_stack([points_of(rows), [self._off_road[by][row] for row in rows]])

    def _find_roads(self, rows: list[Row], by: str) -> None:
        known = self._off_road[by]
        rows = [
            r for r in dict.fromkeys(rows) if not (r.faults or self.is_unplaced(r) or r in known)
        ]
        found = self.sources.roads(by).off_road_km(points_of(rows)) if rows else ()
        for row, km in zip(rows, found, strict=True):
            is_area = row.table.sheet.name == "Demand"
            if km > (AREA_OFF_ROAD_KM if is_area else OFF_ROAD_KM):
                self.lost[row] = row.diagnostic("Latitude", self._why_off_road(points_of([row])[0]))
                continue
            known[row] = km
            if km > DOUBTFUL_KM and not is_area:
                text = _("The nearest road is {distance} away. Check its position.")
                self.diagnostics.warnings.append(
                    row.diagnostic("Latitude", text.format(distance=short_distance(km)))
                )

    def _why_off_road(self, point: Points) -> str:
        if self.settings["Distances from"] == "map file" and not self.sources.map.backdrop.covers(
            point
        ):
            if self.sources.map.backdrop.covers(point[::-1]):
                return _(
                    "It is outside the map: latitude and longitude look swapped. Swap them back."
                )
            return _("It is outside the map. Check its coordinates, or choose a larger map.")
        return _("It is far from any road. Check its coordinates, and that they are not swapped.")

    def shape(self, rows: Sequence[Row]) -> list[Points]:
        """Return the line of each leg through these places. A server is not asked for more."""
        from atplanner.geo.roads.valhalla import Valhalla

        legs = list(itertools.pairwise(rows))
        if self.settings["Distances from"] != "map file":
            return [points_of(leg) for leg in legs]
        with self.sources.failing_plainly("Distances from"):
            router = Valhalla(lambda action, request: self.sources.map.ask(action, request), (1, 1))
            for leg in (leg for leg in legs if leg not in self._shapes):
                has_roads = self._off_road[VAN].keys() >= set(leg)
                self._shapes[leg] = (
                    router.shape(self._snapped(leg)) if has_roads else points_of(leg)
                )
        return [self._shapes[leg] for leg in legs]

    def backdrop(self, points: Points) -> Backdrop | None:
        """Without a map file, there is only the small one of the example's city."""
        from atplanner.geo.backdrop import bundled

        if self.sources.uses_map:
            return self.sources.map.backdrop
        return bundled() if bundled().covers(np.median(points, axis=0)) else None

    def source(self, typed: int, computed: int) -> str:
        kind = self.settings["Distances from"]
        if not computed:
            text = _("All distances were typed.")
        elif kind == "straight line":
            text = _("Distances are straight lines times {factor}.").format(
                factor=formatting.number(self.settings["Detour factor"])
            )
        else:
            text = _("Distances are by road, from {source}.")
            if self.settings.get("People travel") == FOOT:
                text = _("People's distances are on foot, from {source}.")
            text = text.format(source=self.sources.name("Distances from")[0])
        parts = [text, _("Typed distances were used where given.") if typed and computed else ""]
        is_osm = kind != "straight line" or self.settings["Addresses from"] != "none"
        return " ".join(
            filter(None, [*parts, _("Map data © OpenStreetMap contributors.") if is_osm else ""])
        )
