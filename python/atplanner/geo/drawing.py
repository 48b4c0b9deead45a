"""A map with a scale and a legend. Positions are millimetres on the picture."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from atplanner.core import formatting
from atplanner.core.i18n import _
from atplanner.core.units import units
from atplanner.geo import street_labels
from atplanner.geo.backdrop import Backdrop, Layer
from atplanner.geo.places import short_distance
from atplanner.geo.sphere import EARTH_KM, Points
from atplanner.report.canvas import Canvas, text_width
from atplanner.report.styles import INK, MUTED, WHITE

SIZE_MM = (240.0, 98.0)
"""Of a map on a sheet: under a title, it fits a laptop's screen beside the side panel."""
LAND, WATER, STREET_NAME = "#f7f6f1", "#bcd7ea", "#62666b"
"""In black and white, the water is still clearly the darker."""
_LOOKS = {
    **dict.fromkeys((Layer.SEA, Layer.LAKE), (WATER, 0.0)),
    **dict.fromkeys((Layer.ISLAND, Layer.LAKE_ISLAND), (LAND, 0.0)),
    Layer.RIVER: (WATER, 0.5),
    Layer.STREET: ("#d9dbd6", 0.17),
    Layer.MAIN_STREET: ("#dccca3", 0.4),
}
DASHES: tuple[tuple[float, ...], ...] = ((), (3, 1.1), (0.7, 0.7), (3.5, 0.9, 0.8, 0.9), (1.6, 1.6))
"""They tell lines apart in black and white."""


def credit_for(backdrop: Backdrop) -> str:
    return backdrop.credit or _("Map data © OpenStreetMap contributors.")


def scale_km(most_km: float) -> float:
    """Return the longest scale bar that is a round number of the user's unit."""
    most = most_km / units().km
    power = 10.0 ** math.floor(math.log10(most))
    return units().km * max(step * power for step in (1, 2, 5) if step * power <= most)


class MapDrawing(Canvas):
    def __init__(
        self, points: Points, size: tuple[float, float], legend_mm: float = 0, margin_mm: float = 18
    ) -> None:
        """The map frames `points`, and leaves `legend_mm` free on its right."""
        super().__init__(size, LAND)
        self.size, self.frame = size, np.array([size[0] - legend_mm, size[1]])
        self.centre = (points.min(axis=0) + points.max(axis=0)) / 2
        self._km_per_degree = math.radians(EARTH_KM) * np.array(
            [math.cos(math.radians(self.centre[0])), -1]
        )
        extent = np.maximum(np.abs(np.ptp(points, axis=0)[::-1] * self._km_per_degree), 0.4)
        self.km_per_mm = float((extent / (self.frame - min(margin_mm, size[1] / 4))).max())
        self._legend: list[tuple[str, str, str, str]] = []
        self.credit = ""
        self._inked = [np.zeros((0, 2))]
        self._written: list[Points] = []
        self._streets: dict[str, tuple[bool, list[Points]]] = {}

    def project(self, points: ArrayLike) -> Points:
        km = (np.asarray(points) - self.centre)[..., ::-1] * self._km_per_degree
        return np.asarray(self.frame / 2 + km / self.km_per_mm)

    def corners(self) -> tuple[Points, Points]:
        """Return the south-west and the north-east corner."""
        half = np.abs(self.frame / 2 * self.km_per_mm / self._km_per_degree)[::-1]
        return self.centre - half, self.centre + half

    def add_backdrop(self, backdrop: Backdrop | None) -> None:
        if backdrop is None:
            return
        shapes = list(backdrop.within(*self.corners()))
        sizes = np.array([part.stop - part.start for _layer, part, _name in shapes], int)
        at = self.project(
            np.vstack([backdrop.points[:0], *(backdrop.points[s[1]] for s in shapes)])
        )
        parts = [
            slice(end - size, end)
            for end, size in zip(sizes.cumsum().tolist(), sizes.tolist(), strict=True)
        ]
        self.lines(
            at, ((part, *_LOOKS[shape[0]]) for part, shape in zip(parts, shapes, strict=True))
        )
        # Side streets are named only where a block is wide enough to read.
        least = Layer.STREET if self.km_per_mm < 0.02 else Layer.MAIN_STREET
        for part, (layer, _part, name) in zip(parts, shapes, strict=True):
            if name and layer >= least:
                self._streets.setdefault(name, (layer == Layer.MAIN_STREET, []))[1].append(at[part])
        self.credit = credit_for(backdrop)

    def name_streets(self, markers: Points) -> None:
        """This comes after the routes, which the names avoid, and before the markers."""
        foot = np.linspace((0, self.frame[1] - 4), self.frame - (0, 4), 40)  # the scale and credit
        taken = np.vstack([markers, foot, *self._written])
        for at, text, degrees in street_labels.place(
            self._streets, self.frame, taken, np.vstack(self._inked)
        ):
            self.slanted(at, text, street_labels.POINTS, degrees, STREET_NAME, LAND)

    def arrow(self, line: Points, colour: str, size: float) -> None:
        """Put an arrowhead halfway along a line, if it is long enough to show one."""
        along = np.append(0, np.hypot(*np.diff(line, axis=0).T).cumsum())
        steps = np.arange(0, min(along[-1], 500), 1.5)
        self._inked.append(np.column_stack([np.interp(steps, along, axis) for axis in line.T]))
        if along[-1] > 3.2 * size:
            tail, tip = (
                np.array([np.interp(along[-1] / 2 + step, along, axis) for axis in line.T])
                for step in (-size / 2, size / 2)
            )
            side = 0.42 * (tip - tail)[::-1] * (1, -1)
            self.polygon([tip, tail + side, tail - side], colour)

    def spread(self, at: Points, gap: float) -> Points:
        """Nudge markers apart until none hides another."""
        turn = 2.4 * np.arange(len(at))
        moved = at + 1e-3 * gap * np.column_stack([np.cos(turn), np.sin(turn)])
        for _round in range(200 if len(at) <= 250 else 0):
            apart = moved[:, None] - moved
            length = np.maximum(np.hypot(apart[..., 0], apart[..., 1]), 1e-12)
            np.fill_diagonal(length, np.inf)
            if length.min(initial=np.inf) > 0.97 * gap:
                break
            moved += 0.4 * (apart * (np.maximum(gap - length, 0) / length)[..., None]).sum(axis=1)
            moved = np.clip(moved, gap / 2, self.frame - gap / 2)
        return np.asarray(moved)

    def label(self, at: Points, texts: Sequence[str], points: float, markers: Points) -> None:
        """Write each text on the side of its marker that has the most room."""
        taken, inked = list(markers), np.vstack(self._inked)
        sides = np.array([(1, 0), (-1, 0), (0, -1), (0, 1), (0.8, -0.8), (-0.8, 0.8)])
        for centre, text in zip(at, (formatting.shorten(text, 26) for text in texts), strict=True):
            half = np.array([text_width(text, points) / 2, 0.18 * points])
            spots = centre + sides * (half + 3.0)
            room = (np.abs(spots[:, None] - np.array(taken)) - half).max(axis=2).min(axis=1)
            inside = ((spots > half) & (spots + half < self.frame)).all(axis=1)
            crossed = (np.abs(spots[:, None] - inked) < half + 0.7).all(axis=2).sum(axis=1)
            spot = spots[(np.minimum(room, 2.9) + 100 * inside - 0.15 * crossed).argmax()]
            taken += [spot + half * (step, 0) for step in (-0.8, 0, 0.8)]
            self._written += taken[-3:]
            self.text(spot, text, points, halo=LAND)

    def explain(self, label: str, shape: str = "", colour: str = MUTED, rim: str = WHITE) -> None:
        """`shape` is a marker's, or `line` and its place in `DASHES`, or empty for words alone."""
        self._legend.append((label, shape, colour, rim))

    def png(self) -> bytes:
        width, height = self.frame
        self._draw_scale()
        self.text((width - 1.5, height - 2.2), self.credit, 6.5, MUTED, anchor="rm", halo=LAND)
        self.text((width - 6, 4), "↑ " + _("N"), 9, halo=LAND)
        self.polygon([(width, 0), (self.size[0], 0), self.size, (width, height)], WHITE)
        self.polygon(np.array([(0, 0), (1, 0), (1, 1), (0, 1)]) * (self.frame - 0.1), None, MUTED)
        step = min(5.5, (height - 4) / max(len(self._legend), 1))
        for row, (label, shape, colour, rim) in enumerate(self._legend):
            y, points = 4 + row * step, min(8.5, round(2.1 * step, 1))
            if shape.startswith("line"):
                dashes = DASHES[int(shape[4:] or 0)]
                self.dashed([(width + 1.8, y), (width + 10, y)], colour, 0.7, dashes)
            elif shape:
                self.mark((width + 6, y), shape, min(3.0, 0.7 * step), colour, rim)
            while text_width(label, points) > self.size[0] - width - 11.5 and len(label) > 2:
                label = formatting.shorten(label, len(label) - 1)
            self.text((width + 11, y), label, points, anchor="lm")
        return super().png()

    def _draw_scale(self) -> None:
        km = scale_km(0.22 * self.frame[0] * self.km_per_mm)
        end, y = 4 + km / self.km_per_mm, self.frame[1] - 3
        self.line([(4, y - 1.2), (4, y), (end, y), (end, y - 1.2)], INK, 0.35)
        self.text(((4 + end) / 2, y - 2.2), short_distance(km), 8, halo=LAND)
