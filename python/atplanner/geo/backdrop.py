"""What lies under a map's markers: sea, lakes, rivers and streets, as lines with a kind each."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from enum import IntEnum
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from atplanner.core import resources
from atplanner.geo.sphere import Points
from atplanner.solving.arrays import Flags

MOST_DRAWN = 25_000


class Layer(IntEnum):
    """In the order of drawing. The first four are areas."""

    SEA = 0
    ISLAND = 1
    LAKE = 2
    LAKE_ISLAND = 3
    RIVER = 4
    STREET = 5
    MAIN_STREET = 6


class Shape(NamedTuple):
    layer: Layer
    points: Points
    name: str = ""


def save(path: Path, shapes: Sequence[Shape], credit: str = "") -> None:
    """Positions are kept as steps of about a metre, which pack well."""
    shapes = sorted(shapes, key=lambda shape: shape.layer)
    whole = np.rint(np.vstack([np.zeros((1, 2)), *(shape.points for shape in shapes)]) * 1e5)
    np.savez_compressed(
        path,
        steps=np.diff(whole, axis=0).T.astype(np.int32),
        counts=np.array([len(shape.points) for shape in shapes], np.int32),
        layers=np.array([shape.layer for shape in shapes], np.int8),
        texts=np.frombuffer("\0".join([credit, *(s.name for s in shapes)]).encode(), np.uint8),
    )


class Backdrop:
    def __init__(self, path: Path) -> None:
        with np.load(path) as arrays:
            self.points: Points = arrays["steps"].T.cumsum(axis=0) / 1e5
            self.ends, self.layers = arrays["counts"].cumsum(), arrays["layers"]
            self.credit, *self.names = arrays["texts"].tobytes().decode().split("\0")
        self.starts = np.append(0, self.ends[:-1])
        self.lows, self.highs = (
            side.reduceat(self.points, self.starts) if len(self.ends) else self.points
            for side in (np.minimum, np.maximum)
        )

    def covers(self, point: ArrayLike) -> bool:
        streets = self.layers >= Layer.STREET
        if not streets.any():
            return False
        low, high = self.lows[streets].min(axis=0), self.highs[streets].max(axis=0)
        return bool((low <= point).all() and (high >= point).all())

    def within(self, low: Points, high: Points) -> Iterator[tuple[Layer, slice, str]]:
        """Yield what a box shows, with its part of `points`. A wide view has only main streets."""
        seen = ((self.highs >= low) & (self.lows <= high)).all(axis=1)
        seen &= (self.layers != Layer.STREET) | (seen.sum() <= MOST_DRAWN)
        starts, ends, layers = (a[seen].tolist() for a in (self.starts, self.ends, self.layers))
        for at, start, end, layer in zip(np.flatnonzero(seen), starts, ends, layers, strict=True):
            yield Layer(layer), slice(start, end), self.names[at]


def _joined(pieces: Sequence[Points]) -> list[Points]:
    following = {tuple(piece[0]): piece for piece in pieces}
    ends = {tuple(piece[-1]) for piece in pieces}
    lines = []
    for start in sorted(following, key=ends.__contains__):  # open lines from their first piece
        chain = []
        while (piece := following.pop(start, None)) is not None:
            chain.append(piece)
            start = tuple(piece[-1])
        lines += [np.vstack(chain)] if chain else []
    return lines


def seas(coast: Sequence[Points], centre: Points) -> Iterator[Shape]:
    """Turn pieces of coastline, which have the water on their right, into areas.

    A map cuts the coast off. Each loose end is led straight out from the map's centre to a far
    circle, and the water lies clockwise from there to the next loose beginning.
    """
    lines = _joined(coast)
    islands = [line for line in lines if (line[0] == line[-1]).all()]
    loose = [line for line in lines if (line[0] != line[-1]).any()]
    radius = 0.5 + 2 * max((float(np.abs(line - centre).max()) for line in lines), default=0)

    def bearing(point: Points) -> float:
        north, east = point - centre
        return math.atan2(east, north)

    def arc(first: float, turn: float) -> Points:
        angles = first + np.linspace(0, turn, 24)
        return np.asarray(centre + radius * np.column_stack([np.cos(angles), np.sin(angles)]))

    if islands and not loose:
        yield Shape(Layer.SEA, arc(0, math.tau))
    waiting = set(range(len(loose)))
    while waiting:
        at, outline = min(waiting), list[Points]()
        while at in waiting:
            waiting.remove(at)
            leaving = bearing(loose[at][-1])
            turns = [(bearing(line[0]) - leaving) % math.tau for line in loose]
            outline += [loose[at], arc(leaving, min(turns))]
            at = int(np.argmin(turns))
        yield Shape(Layer.SEA, np.vstack(outline))
    yield from (Shape(Layer.ISLAND, island) for island in islands)


def encloses(outline: Points, points: Points) -> Flags:
    """A ray from a point inside crosses the outline an odd number of times."""
    tails, heads = outline, np.roll(outline, -1, axis=0)
    inside = []
    for latitude, longitude in points:
        crosses = (tails[:, 0] > latitude) != (heads[:, 0] > latitude)
        start, step = tails[crosses], heads[crosses] - tails[crosses]
        at = start[:, 1] + step[:, 1] * (latitude - start[:, 0]) / step[:, 0]
        inside.append(np.count_nonzero(at > longitude) % 2 == 1)
    return np.array(inside, bool)


def dry(shapes: list[Shape], streets: Points) -> list[Shape]:
    """A coastline with gaps would flood the town. Then it is better to show no sea."""
    sample = streets[:: max(1, len(streets) // 100)]
    wet = np.zeros(len(sample), bool)
    for shape in sorted(shapes, key=lambda shape: shape.layer):
        wet[encloses(shape.points, sample)] = shape.layer == Layer.SEA
    return shapes if wet.mean() < 0.1 else []


@cache
def bundled() -> Backdrop:
    return Backdrop(resources.folder("templates") / "barcelona.npz")
