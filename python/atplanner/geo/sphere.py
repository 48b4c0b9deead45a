"""Straight-line geometry on the globe. A point is (latitude, longitude), or NaN if unknown."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike, NDArray

Box = tuple[float, float, float, float]
"""South, west, north and east."""
WORLD = (-90.0, -180.0, 90.0, 180.0)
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


def is_inside(box: Box, latitude: float, longitude: float) -> bool:
    return box[0] <= latitude <= box[2] and box[1] <= longitude <= box[3]


def box_around(points: Points, margin: float, step: float) -> Box:
    """The sides lie on multiples of `step` degrees, so that a new place seldom moves them."""
    low = np.floor((points.min(axis=0) - margin) / step) * step
    high = np.ceil((points.max(axis=0) + margin) / step) * step
    south, west, north, east = (
        np.clip([*low, *high], WORLD[:2] * 2, WORLD[2:] * 2).round(6).tolist()
    )
    return south, west, north, east


def is_near(points: Points, others: Points, km: float) -> NDArray[np.bool_]:
    """Tell for each point whether any of the others is within this distance."""
    margin = km / 20  # degrees, enough up to the 80th parallel
    near = ((points > others.min(axis=0) - margin) & (points < others.max(axis=0) + margin)).all(1)
    near[near] = great_circle_km(points[near], others).min(axis=1) <= km
    return np.asarray(near)
