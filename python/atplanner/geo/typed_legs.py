"""Typed distances always win, so say when they cannot be what was meant."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from atplanner.core import formatting
from atplanner.core.diagnostics import Diagnostic
from atplanner.core.i18n import _
from atplanner.geo.places import points_of
from atplanner.geo.sphere import apart_km
from atplanner.solving.arrays import Flags, Floats
from atplanner.workbook.matrix import Matrix
from atplanner.workbook.tables.table import Row

LEGS_SAMPLED = 2000
SHORTEST_KM = 0.2
"""Over less, a street's shape and rounding say more than the straight line."""


def _median_ratio(above: Floats, below: Floats) -> float:
    known = np.isfinite(above) & np.isfinite(below) & (above > 0) & (below > SHORTEST_KM)
    return float(np.median(above[known] / below[known])) if known.any() else np.nan


def _sample(typed: Floats) -> tuple[np.ndarray, ...]:
    places = np.flatnonzero(typed > 0)
    return np.unravel_index(places[:: max(1, len(places) // LEGS_SAMPLED)], typed.shape)


def doubt_km(
    matrix: Matrix, km: Floats, down: Sequence[Row], across: Sequence[Row]
) -> Iterator[Diagnostic]:
    starts, ends = _sample(km)
    straight = apart_km(points_of(down)[starts], points_of(across)[ends])
    ratio = _median_ratio(km[starts, ends], straight)
    if ratio > 50:
        text = _("These are about {ratio} times the straight line. If they are metres, type km.")
        yield matrix.about(text.format(ratio=formatting.number(float(f"{ratio:.2g}"), 0)))
    elif ratio < 0.9 and len(starts) > 2:
        text = _("These are shorter than the straight line. If they are miles, type km.")
        yield matrix.about(text)


def doubt_minutes(matrix: Matrix, minutes: Floats, km: Floats) -> Iterator[Diagnostic]:
    legs = _sample(minutes)
    speed = 60 / _median_ratio(minutes[legs], km[legs])
    if speed < 2.5 or speed > 250:
        text = _("These times mean about {speed} km/h. If they are seconds or hours, type minutes.")
        yield matrix.about(text.format(speed=formatting.number(speed, 1)))


def doubt_half(matrix: Matrix, values: Floats, needed: Flags) -> Iterator[Diagnostic]:
    """A road atlas gives each pair once. Here the way back would be computed instead."""
    zeros = (values == 0) & (values.T > 0)
    typed = ~np.isnan(values) & ~zeros
    np.fill_diagonal(typed, False)
    one_way = typed & ~typed.T
    lacking = one_way & needed.T
    is_wide = min(one_way.any(axis=0).sum(), one_way.any(axis=1).sum()) >= 2
    places = int((typed.any(axis=0) | typed.any(axis=1)).sum())
    if is_wide and lacking.any() and one_way.sum() >= 0.8 * places * (places - 1) / 2:
        text = _(
            "Only half is filled in, and the way back is not taken to be the same. Copy the table, "
            "and paste it over itself with Paste Special, Transpose and Skip empty cells."
        )
        first = _("Its zeros count as typed: empty them first.")
        yield matrix.about(f"{text} {first}" if zeros.any() else text)
