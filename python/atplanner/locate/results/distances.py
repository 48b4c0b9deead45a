"""Distances as the results show them, in the user's unit."""

from __future__ import annotations

import math

from atplanner.core import formatting
from atplanner.core.i18n import _
from atplanner.core.units import units
from atplanner.report.tables import Column


def in_unit(km: float) -> float:
    return float(km) / units().km


def distance_column(title: str) -> Column:
    """The title names the `{unit}`."""
    return Column(title.format(unit=units().distance), "0.00")


def within(km: float) -> str:
    return _("Within {distance}").format(distance=formatting.distance(km, 2))


def measured(km: float) -> str:
    """Keep both decimals, as the tables do."""
    return f"{formatting.fixed(in_unit(km))} {units().distance}"


def rounded_up(km: float) -> str:
    return formatting.distance(math.ceil(_hundredths(km)) / 100 * units().km, 2)


def rounded_down(km: float) -> str:
    return formatting.distance(math.floor(_hundredths(km)) / 100 * units().km, 2)


def _hundredths(km: float) -> float:
    """Miles that were typed come back from km a hair off."""
    return round(100 * in_unit(km), 9)
