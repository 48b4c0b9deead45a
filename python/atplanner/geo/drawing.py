"""A map with a scale and a legend, drawn with Matplotlib in kilometres east and north."""

from __future__ import annotations

import io
import math
import warnings
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from numpy.typing import ArrayLike

from atplanner import words
from atplanner.geo.sphere import EARTH_KM, Points
from atplanner.i18n import _
from atplanner.report.styles import INK, MUTED

DPI = 150


class MapDrawing:
    def __init__(self, points: Points, size_mm: tuple[float, float], legend_mm: float = 0) -> None:
        """The map frames `points`, and leaves `legend_mm` free on its right."""
        width, height = size_mm
        self.figure = Figure(figsize=(width / 25.4, height / 25.4), dpi=DPI)
        self.canvas = FigureCanvasAgg(self.figure)
        self.axes: Any = self.figure.add_axes((0, 0, 1 - legend_mm / width, 1))
        self.axes.set_axis_off()
        self.centre = (points.min(axis=0) + points.max(axis=0)) / 2
        frame = np.array([width - legend_mm, height])
        extent = np.maximum(np.ptp(self.project(points), axis=0), 0.4)
        self.km_per_mm = float((extent / (frame - min(24, height / 4))).max())
        self.half = frame * self.km_per_mm / 2
        self.axes.set(xlim=(-self.half[0], self.half[0]), ylim=(-self.half[1], self.half[1]))
        corners = self.half * np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])
        self.axes.fill(*corners.T, facecolor="#f7f6f1", edgecolor="#c9cfcc", zorder=0)
        self.handles: list[Line2D] = []
        self._scale()

    def project(self, points: ArrayLike) -> Points:
        offset = np.radians(np.asarray(points) - self.centre) * EARTH_KM
        return np.asarray(offset[..., ::-1] * (math.cos(math.radians(self.centre[0])), 1))

    def text(self, at: ArrayLike, text: str, size: float, colour: str = INK, **look: Any) -> None:
        look = {"ha": "center", "va": "center_baseline", "zorder": 9, **look}
        self.axes.text(*np.asarray(at), text, size=size, color=colour, parse_math=False, **look)

    def lines(self, lines: Sequence[Points], colour: str, width: float, **look: Any) -> None:
        look = {"zorder": 3, "capstyle": "round", "joinstyle": "round", **look}
        collection = LineCollection(lines, colors=colour, linewidths=width, **look)
        self.axes.add_collection(collection, autolim=False)

    def arrows(self, lines: Sequence[Points], colour: str, size_mm: float = 2.6) -> None:
        """Put an arrowhead halfway along each line that is long enough to show one."""
        size, heads = size_mm * self.km_per_mm, []
        for line in lines:
            along = np.append(0, np.hypot(*np.diff(line, axis=0).T).cumsum())
            if along[-1] > 3.5 * size:
                tail, tip = (
                    np.array([np.interp(along[-1] / 2 + step, along, axis) for axis in line.T])
                    for step in (-size / 2, size / 2)
                )
                side = 0.42 * (tip - tail)[::-1] * (1, -1)
                heads.append(np.array([tip, tail + side, tail - side, tip]))
        self.lines(heads, colour, 0.3, facecolors=colour, zorder=4)

    def marks(self, at: Points, marker: str, size: ArrayLike, colour: Any, **look: Any) -> None:
        look = {"edgecolors": "white", "linewidths": 0.7, "zorder": 6, **look}
        self.axes.scatter(*at.T, s=np.square(size), c=colour, marker=marker, **look)

    def spread(self, at: Points, gap_mm: float) -> Points:
        """Nudge markers apart until none hides another."""
        gap, turn = gap_mm * self.km_per_mm, 2.4 * np.arange(len(at))
        moved = at + 1e-3 * gap * np.column_stack([np.cos(turn), np.sin(turn)])
        for _round in range(25 if len(at) <= 250 else 0):
            apart = moved[:, None] - moved
            length = np.maximum(np.hypot(apart[..., 0], apart[..., 1]), 1e-12)
            moved += 0.4 * (apart * (np.maximum(gap - length, 0) / length)[..., None]).sum(axis=1)
        return np.asarray(moved)

    def label(self, at: Points, texts: Sequence[str], size: float, markers: Points) -> None:
        """Write each text on the side of its point that has the most room."""
        taken = list(markers / self.km_per_mm)
        sides = np.array([(1, 0), (-1, 0), (0, 1), (0, -1), (0.8, 0.8), (-0.8, -0.8)])
        for point, text in zip(at / self.km_per_mm, texts, strict=True):
            text = shorten(text, 26)
            half = np.array([0.105 * size * len(text), 0.18 * size])
            spots = point + sides * (half + 3.0)
            room = (np.abs(spots[:, None] - np.array(taken)) - half).max(axis=2).min(axis=1)
            inside = (np.abs(spots) + half < self.half / self.km_per_mm).all(axis=1)
            spot = spots[(np.minimum(room, 4.5) + 100 * inside).argmax()]
            taken += [spot + half * (step, 0) for step in (-0.8, 0, 0.8)]
            self.text(spot * self.km_per_mm, text, size)

    def explain(self, label: str, colour: str = MUTED, marker: str = "", **look: Any) -> None:
        look = {"linestyle": "none" if marker else "-", "linewidth": 2.2, "markersize": 8, **look}
        self.handles.append(Line2D([], [], color=colour, marker=marker, label=label, **look))

    def _scale(self) -> None:
        rough = 0.45 * self.half[0]
        unit = 10 ** math.floor(math.log10(rough))
        km = max(step * unit for step in (1, 2, 5) if step * unit <= rough)
        corner = -self.half + 4 * self.km_per_mm
        bar = corner + np.array([(0, 0), (0, 0), (km, 0), (km, 0)])
        bar[[0, 3], 1] += 1.2 * self.km_per_mm
        self.lines([bar], INK, 1.1, zorder=9)
        label = f"{words.number(km)} km" if km >= 1 else f"{1000 * km:.0f} m"
        self.text(corner + np.array([km / 2, 2.2 * self.km_per_mm]), label, 8)
        self.text(self.half - np.array([6, 4]) * self.km_per_mm, "↑ " + _("N"), 9)

    def png(self) -> bytes:
        if self.handles:
            size = min(8.5, 35 * self.figure.get_figheight() / (0.85 * len(self.handles) + 1))
            legend = self.figure.legend(
                handles=self.handles,
                loc="upper left",
                bbox_to_anchor=(self.axes.get_position().x1, 1),
                frameon=False,
                fontsize=size,
                labelspacing=0.65,
            )
            for text in legend.get_texts():
                text.set_parse_math(False)
        output = io.BytesIO()
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # a letter that the font lacks is drawn as a box
            self.canvas.print_png(output, pil_kwargs={"compress_level": 2})  # type: ignore[no-untyped-call]
        return output.getvalue()


def shorten(text: str, most: int) -> str:
    text = " ".join(text.split())
    return text if len(text) <= most else text[: most - 1] + "…"
