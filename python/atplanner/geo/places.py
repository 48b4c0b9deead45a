"""The coordinates of rows, and the slips that people make in them."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from atplanner.core import formatting
from atplanner.core.diagnostics import Diagnostic, Diagnostics
from atplanner.core.i18n import _
from atplanner.geo.sphere import Points, apart_km
from atplanner.workbook.tables.table import Row

FAR_KM = 100.0
SWAPPED_KM = 1000.0
"""Any nearer, it may be chance: Cairo's coordinates, swapped, are Alexandria's."""


def points_of(rows: Sequence[Row]) -> Points:
    return np.array([(row["Latitude"], row["Longitude"]) for row in rows], float).reshape(-1, 2)


def check_coordinates(rows: Sequence[Row], diagnostics: Diagnostics) -> None:
    """Reject half, zero and swapped coordinates, and warn of a point far from all the others."""
    for row in rows:
        if row.faults:
            continue
        if (row["Latitude"] is None) != (row["Longitude"] is None):
            blank = "Latitude" if row["Latitude"] is None else "Longitude"
            row.reject(row.quote(blank, _("A place needs both its latitude and its longitude.")))
        elif row["Latitude"] == 0 == row["Longitude"]:
            text = _("The coordinates 0, 0 are in the ocean. Type the real ones, or empty both.")
            row.reject(row.diagnostic("Latitude", text))
    placed = [row for row in rows if not row.faults and row["Latitude"] is not None]
    if len(placed) < 2:
        return
    points = points_of(placed)
    centre = np.median(points, axis=0)
    away = apart_km(points, centre)
    usual = max(FAR_KM, 10 * float(np.median(away)))
    # With half of them swapped, the median is near none. The last one then stands for it.
    from_last = apart_km(points, points[-1])
    mirrored = apart_km(points[:, ::-1], points[-1]) <= FAR_KM
    if away.min() > FAR_KM and np.any(mirrored & (from_last > SWAPPED_KM)):
        centre, away, usual = points[-1], from_last, FAR_KM
    for at in np.flatnonzero(away > usual):
        row, km = placed[at], formatting.number(away[at], 0)
        fits_swapped = abs(points[at, 1]) <= 90 and apart_km(points[at, ::-1], centre) <= usual
        if fits_swapped and away[at] > SWAPPED_KM:
            advice = _("Latitude and longitude look swapped: it is {km} km away. Swap them back.")
            row.reject(row.quote("Latitude", advice.format(km=km)))
        else:
            text = _("This place is {km} km from the others. Check its coordinates.")
            diagnostics.warnings.append(row.diagnostic("Latitude", text.format(km=km)))


def unplaced(row: Row, other: Row | None = None) -> Diagnostic:
    """Say that a row has no position. `other` is a place that its typed distances lack."""
    if other:
        text = _(
            "It has no coordinates, and the distance between it and {other} is not typed. "
            "Type that distance, or its Latitude and Longitude."
        )
        return row.diagnostic("Latitude", text.format(other=other.id))
    return row.diagnostic("Latitude", _("It has no coordinates. Type its Latitude and Longitude."))
