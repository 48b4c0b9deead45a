"""The week's distances and times: typed where they are, computed elsewhere."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from atplanner.core.i18n import _
from atplanner.geo import typed_legs
from atplanner.geo.geodata import Geodata
from atplanner.routes.model.problem import Stop
from atplanner.solving.arrays import Flags
from atplanner.workbook.matrix import Matrix
from atplanner.workbook.tables.table import Row


@dataclass(frozen=True)
class RouteLegs:
    km: NDArray[np.float64]
    minutes: NDArray[np.float64]
    typed: Flags
    needed: Flags
    """The legs that some trip could drive."""

    def between(self, places: NDArray[np.int64]) -> RouteLegs:
        cells = np.ix_(places, places)
        return RouteLegs(self.km[cells], self.minutes[cells], self.typed[cells], self.needed[cells])


def measure_legs(
    warehouses: Sequence[Row],
    stops: dict[Row, Stop],
    matrices: Sequence[Matrix | None],
    geodata: Geodata,
) -> RouteLegs:
    """Measure all legs, and reject the rows whose legs cannot be had."""
    rows, settings = [*stops, *warehouses], geodata.settings
    ids = [row.id for row in rows]
    km, minutes = (
        matrix.values(ids, ids, geodata.diagnostics) if matrix else np.full((len(ids),) * 2, np.nan)
        for matrix in matrices
    )
    typed = ~np.isnan(km)
    needed = _needed(list(stops.values()), len(warehouses), settings["Route type"])
    computed, warnings = geodata.legs(rows, rows), geodata.diagnostics.warnings
    for matrix, values in zip(matrices, (km, minutes), strict=True):
        warnings += typed_legs.doubt_half(matrix, values, needed) if matrix else ()
    warnings += typed_legs.doubt_km(matrices[0], km, rows, rows) if matrices[0] else ()
    km = np.where(typed, km, computed.km)
    warnings += typed_legs.doubt_minutes(matrices[1], minutes, km) if matrices[1] else ()
    minutes = np.where(np.isnan(minutes) & np.isfinite(computed.minutes), computed.minutes, minutes)
    minutes = np.where(np.isnan(minutes), 60 * km / settings["Average speed (km/h)"], minutes)
    np.fill_diagonal(km, 0)
    np.fill_diagonal(minutes, 0)
    _reject_unplaced(geodata, rows, len(stops), needed & np.isnan(km), typed & needed)
    _reject_cut_off(rows, len(stops), needed, np.isinf(km))
    return RouteLegs(km, minutes, typed, needed)


def _needed(stops: list[Stop], warehouses: int, route_type: str) -> Flags:
    count = len(stops)
    depot = np.array([-1 if s.warehouse is None else s.warehouse for s in stops], dtype=int)
    depot = np.append(depot, np.arange(warehouses))
    needed = (depot[:, None] == depot) | (depot[:, None] < 0) | (depot < 0)
    np.fill_diagonal(needed, False)
    pickup = np.array([stop.pickup for stop in stops], dtype=bool)
    if route_type != "mixed":
        needed[:count, :count] &= ~(pickup[:, None] & ~pickup)
    if route_type == "separate":
        needed[:count, :count] &= ~(~pickup[:, None] & pickup)
        needed[count:, :count] &= ~pickup
        needed[:count, count:] &= pickup[:, None]
    return np.asarray(needed)


def _reject_unplaced(
    geodata: Geodata, rows: list[Row], stops: int, missing: Flags, typed: Flags
) -> None:
    """Blame as few rows as possible: those that miss the most legs, and stops before warehouses."""
    missing, has_typed = missing | missing.T, typed.any(axis=0) | typed.any(axis=1)
    blank = np.array([geodata.is_unplaced(row) for row in rows], dtype=bool)
    for at in np.flatnonzero(blank & ~has_typed):
        if not rows[at].faults and (missing[at].any() or at >= stops or not typed.any()):
            rows[at].reject(geodata.why_unplaced(rows[at]))
    sound = np.array([not row.faults for row in rows], dtype=bool)
    missing &= sound & sound[:, None]
    lacking = missing.sum(axis=1)
    while (suspects := np.flatnonzero(blank & (lacking > 0))).size:
        worst = max(suspects, key=lambda at: (at < stops, lacking[at]))
        rows[worst].reject(geodata.why_unplaced(rows[worst], rows[int(missing[worst].argmax())]))
        lacking -= missing[worst]
        lacking[worst] = 0
        missing[worst] = missing[:, worst] = False


def _reject_cut_off(rows: list[Row], stops: int, needed: Flags, no_road: Flags) -> None:
    depots = (needed | needed.T)[:stops, stops:]
    blocked = ((needed & no_road) | (needed & no_road).T)[:stops, stops:]
    for at in np.flatnonzero(blocked.any(axis=1) & (blocked == depots).all(axis=1)):
        text = _("No road leads between it and {warehouse}. Check its position, or type distances.")
        warehouse = rows[stops + int(blocked[at].argmax())].id
        rows[at].reject(rows[at].diagnostic("Latitude", text.format(warehouse=warehouse)))
