"""The coordinates of rows, and the slips that people make in them."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from atplanner.core import formatting
from atplanner.core.diagnostics import Diagnostic, Diagnostics
from atplanner.core.i18n import _
from atplanner.core.units import units
from atplanner.geo.sphere import Points, apart_km
from atplanner.solving.arrays import Flags, Floats
from atplanner.workbook.grid import shown
from atplanner.workbook.tables.table import Row

FAR_KM = 100.0
SWAPPED_KM = 1000.0
"""Any nearer, it may be chance: Cairo's coordinates, swapped, are Alexandria's."""


def points_of(rows: Sequence[Row]) -> Points:
    return np.array([(row["Latitude"], row["Longitude"]) for row in rows], float).reshape(-1, 2)


def short_distance(km: float) -> str:
    """Below a km, metres are easier to picture. Miles keep their unit."""
    if km < 1 and not units().miles:
        return f"{1000 * km:.0f} m"
    return formatting.distance(km, 2 if km > 0.05 else 3)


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
    far = away > usual
    swapped = far & (np.abs(points[:, 1]) <= 90) & (away > SWAPPED_KM)
    swapped &= apart_km(points[:, ::-1], centre) <= usual
    sheets = [
        list(dict.fromkeys(placed[at].table.grid.name for at in np.flatnonzero(side)))
        for side in (swapped, ~swapped)
    ]
    unsigned = _lost_minus(points, centre, away)
    for at in np.flatnonzero(far | unsigned):
        row, distance = placed[at], formatting.distance(away[at], 0)
        if swapped[at]:
            row.reject(row.quote("Latitude", _why_swapped(sheets, distance)))
        elif unsigned[at]:
            advice = _("That is {distance} from the others, and among them with the other sign.")
            advice = advice.format(distance=distance)
            advice += " " + _("West of Greenwich, a longitude has a minus.")
            diagnostics.warnings.append(row.quote("Longitude", advice))
        else:
            text = _("This place is {distance} from the others. Check its coordinates.")
            diagnostics.warnings.append(row.diagnostic("Latitude", text.format(distance=distance)))


def _why_swapped(sheets: list[list[str]], distance: str) -> str:
    """When whole sheets disagree, the larger one is no more likely to be right."""
    these, others = sheets
    text = _("Latitude and longitude look swapped: it is {distance} away. Swap them back.")
    if set(these).isdisjoint(others):
        text = _(
            "Latitude and longitude look swapped, either on {these} or on {others}: they are "
            "{distance} apart. Look one place up on a map, and swap the two columns where they are "
            "wrong."
        )
    return text.format(these=", ".join(these), others=", ".join(others), distance=distance)


def _lost_minus(points: Points, centre: Points, away: Floats) -> Flags:
    """Near Greenwich a lost minus moves a place a few km only, so it must stand out."""
    across = points[:, 1] * centre[1] < 0
    if len(points) < 3 or not 0 < across.sum() <= max(1, len(points) // 5):
        return np.zeros(len(points), dtype=bool)
    reach = max(1.0, float(away[~across].max()))
    mirrored = apart_km(points * [1, -1], centre)
    return np.asarray(across & (away > 1.5 * reach) & (mirrored < np.minimum(2 * reach, away / 2)))


def unplaced(row: Row, other: Row | None = None) -> Diagnostic:
    """Say that a row has no position. `other` is a place that its typed distances lack."""
    if other:
        text = _(
            "It has no coordinates, and the distance between it and {other} is not typed. "
            "Type its distances both ways, or its Latitude and Longitude."
        )
        return row.diagnostic("Latitude", text.format(other=other.id))
    text, header = _("It has no coordinates. Type its Latitude and Longitude."), row.table.header
    if not row["Address"] and len(row["Name"].split()) > 5:
        text += " " + _("If this row is only a remark, delete it.")
    for guess in (
        one for one in header.guesses if one.name in ("Latitude", "Longitude", "Address")
    ):
        found = shown(row.table.grid.cell(header.row, guess.column))
        advice = _("The column “{found}” was not read. If it is meant, rename it to “{column}”.")
        text += " " + advice.format(found=found, column=_(guess.name))
    return row.diagnostic("Latitude", text)
