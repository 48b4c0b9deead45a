"""Straight-line geometry on the globe. A point is (latitude, longitude), or NaN if unknown."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike, NDArray

EARTH_KM = 6371.0088
Points = NDArray[np.float64]


def apart_km(a: ArrayLike, b: ArrayLike) -> NDArray[np.float64]:
    """Return great-circle distances, broadcasting over all but the last axis."""
    one, other = np.radians(a), np.radians(b)
    half = np.sin((other - one) / 2) ** 2
    chord = half[..., 0] + np.cos(one[..., 0]) * np.cos(other[..., 0]) * half[..., 1]
    return np.asarray(2 * EARTH_KM * np.arcsin(np.sqrt(np.minimum(chord, 1))))


def great_circle_km(origins: Points, destinations: Points) -> NDArray[np.float64]:
    km = np.empty((len(origins), len(destinations)))
    for first in range(0, len(origins), 200):
        km[first : first + 200] = apart_km(origins[first : first + 200, None], destinations)
    return km
