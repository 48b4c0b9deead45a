"""Choose where the streets' names go: along straight stretches that nothing else covers."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from atplanner.geo.sphere import Points
from atplanner.report.canvas import text_width

POINTS = 6.5
MOST_TRIED, SQUARE_MM_PER_NAME = 50, 900
_SHORT = {
    **dict.fromkeys(("Carrer", "Calle"), "C."),
    **dict.fromkeys(("Avinguda", "Avenida"), "Av."),
    "Passeig": "Pg.",
    "Travessera": "Trav.",
    "Carretera": "Ctra.",
    "Street": "St",
}


class Label(NamedTuple):
    at: Points
    text: str
    degrees: float


def _every_mm(lines: Sequence[Points], frame: Points) -> tuple[Points, Points]:
    """Return points along these lines inside the frame, and the way that each runs."""
    starts = np.vstack([line[:-1] for line in lines])
    steps = np.vstack([line[1:] for line in lines]) - starts
    lengths = np.maximum(np.hypot(*steps.T), 1e-9)
    counts = np.minimum(np.ceil(lengths), 400).astype(int)
    owner = np.repeat(np.arange(len(counts)), counts)
    share = (np.arange(len(owner)) - np.repeat(counts.cumsum() - counts, counts)) / counts[owner]
    points = starts[owner] + share[:, None] * steps[owner]
    inside = ((points > 3) & (points < frame - (3, 6))).all(axis=1)
    return points[inside], (steps / lengths[:, None])[owner][inside]


def place(
    streets: Mapping[str, tuple[bool, list[Points]]], frame: Points, markers: Points, routes: Points
) -> Iterator[Label]:
    """`streets` tells by name whether each is a main one, and gives its lines in mm."""

    def weight(name: str) -> tuple[bool, float]:
        is_main, lines = streets[name]
        return is_main, sum(math.dist(line[0], line[-1]) for line in lines)

    taken, room = markers, int(frame.prod() / SQUARE_MM_PER_NAME)
    for name in sorted(streets, key=weight, reverse=True)[:MOST_TRIED]:
        text = " ".join(_SHORT.get(word, word) for word in name.split())
        half, (points, ways) = text_width(text, POINTS) / 2, _every_mm(streets[name][1], frame)
        best: tuple[int, Label, Points] | None = None
        for at in (
            range(0, len(points), max(3, len(points) // 12)) if len(points) > 1.5 * half else ()
        ):
            way = ways[at] * (1 if ways[at, 0] >= 0 else -1)
            axis = points[at] + np.linspace(-half, half, 9)[:, None] * way
            if _apart(axis, points).max() < 1.6 and _apart(axis, taken).min() > 3.8:
                crossed = int((_apart(axis, routes) < 1.6).sum())
                if best is None or crossed < best[0]:
                    best = (
                        crossed,
                        Label(points[at], text, -math.degrees(math.atan2(*way[::-1]))),
                        axis,
                    )
        if best and best[0] <= 2 and room:
            taken, room = np.vstack([taken, best[2]]), room - 1
            yield best[1]


def _apart(points: Points, others: Points) -> Points:
    near = others[
        (np.abs(others - points.mean(axis=0)) < np.ptp(points, axis=0) / 2 + 5).all(axis=1)
    ]
    return np.asarray(np.hypot(*(points[:, None] - near).T).min(axis=0, initial=5.0))
