"""A picture drawn in millimetres with Pillow: importing Matplotlib takes longer than a solve."""

from __future__ import annotations

import io
from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import ArrayLike
from PIL import Image, ImageDraw, ImageFilter, ImageFont

from atplanner.report.lettering.plain import pillow_font, wants_shaping
from atplanner.report.styles import INK, WHITE

OVERSAMPLING = 2
DOTS_PER_MM = 6 * OVERSAMPLING
POINT_MM = 25.4 / 72
_HALO_DOTS = 3
_CROSS = np.array([(0, 0.38), (0.6, 0.98), (0.98, 0.6)])
_TURN = np.array([(0, -1), (1, 0)])
_OUTLINES = {
    "square": 0.9 * np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)]),
    "triangle": np.array([(0, -1.1), (1.05, 0.8), (-1.05, 0.8)]),
    "cross": np.vstack([_CROSS @ np.linalg.matrix_power(_TURN, n) for n in range(4)]),
}


def _font(points: float, bold: bool) -> ImageFont.FreeTypeFont:
    return pillow_font(points * POINT_MM * DOTS_PER_MM, bold)


def text_width(text: str, points: float, bold: bool = False) -> float:
    font = _font(points, bold)
    if wants_shaping(text, bold):
        from atplanner.report.lettering import raster

        return raster.length(text, font.size, bold) / DOTS_PER_MM
    return font.getlength(text) / DOTS_PER_MM


def _mask(text: str, points: float, bold: bool, rim: int) -> Image.Image:
    """Return the text in the middle of a picture, thickened by `rim` dots."""
    font = _font(points, bold)
    if wants_shaping(text, bold):
        from atplanner.report.lettering import raster

        mask = raster.mask(text, font.size, bold)
        return mask.filter(ImageFilter.MaxFilter(2 * rim + 1)) if rim else mask
    size = round(font.getlength(text)) + 8, round(1.5 * font.size) + 8
    mask = Image.new("L", size)
    ImageDraw.Draw(mask).text((size[0] / 2, size[1] / 2), text, 255, font, "mm", stroke_width=rim)
    return mask


def _dots(millimetres: ArrayLike) -> list[float]:
    # Pillow's coordinates overflow far outside the picture.
    return list(np.clip(np.ravel(millimetres) * DOTS_PER_MM, -1e6, 1e6).tolist())


class Canvas:
    """x runs to the right and y down. What is drawn later lies on top."""

    def __init__(self, size: tuple[float, float], back: str = WHITE) -> None:
        width, height = (round(side * DOTS_PER_MM) for side in size)
        self.image = Image.new("RGB", (width, height), back)
        self._pen = ImageDraw.Draw(self.image)

    def line(self, points: ArrayLike, colour: str, width: float) -> None:
        dots = max(1, round(width * DOTS_PER_MM))
        self._pen.line(_dots(points), colour, dots, "curve" if dots > 4 else None)

    def dashed(self, points: ArrayLike, colour: str, width: float, dashes: Sequence[float]) -> None:
        """`dashes` are the lengths of stroke and gap in turn. None make a whole line."""
        line = np.asarray(points)
        along = np.append(0, np.hypot(*np.diff(line, axis=0).T).cumsum())
        if not dashes or along[-1] > 2000:
            return self.line(line, colour, width)
        cuts = np.append(0, np.tile(dashes, 1 + int(along[-1] / sum(dashes))).cumsum())
        for start, end in zip(cuts[::2], np.minimum(cuts[1::2], along[-1]), strict=False):
            if start < end:
                steps = [start, *along[(start < along) & (along < end)], end]
                self.line(
                    np.column_stack([np.interp(steps, along, a) for a in line.T]), colour, width
                )
        return None

    def lines(self, points: ArrayLike, parts: Iterable[tuple[slice, str, float]]) -> None:
        """Draw thousands of thin lines, each a part of `points`. A width of 0 fills an area."""
        dots = _dots(points)
        for part, colour, width in parts:
            path = dots[2 * part.start : 2 * part.stop]
            if width:
                self._pen.line(path, colour, max(1, round(width * DOTS_PER_MM)))
            else:
                self._pen.polygon(path, colour)

    def slanted(
        self, at: ArrayLike, text: str, points: float, degrees: float, colour: str, halo: str
    ) -> None:
        """Write a text around this point, turned anticlockwise."""
        for fill, rim in ((halo, _HALO_DOTS), (colour, 0)):
            mask = _mask(text, points, False, rim)
            self._stamp(at, mask.rotate(degrees, Image.Resampling.BILINEAR, expand=True), fill)

    def _stamp(self, middle: ArrayLike, mask: Image.Image, colour: str) -> None:
        x, y = (round(a - side / 2) for a, side in zip(_dots(middle), mask.size, strict=True))
        self.image.paste(colour, (x, y), mask)

    def polygon(self, points: ArrayLike, colour: str | None, outline: str | None = None) -> None:
        self._pen.polygon(_dots(points), colour, outline)

    def mark(self, at: ArrayLike, shape: str, size: float, colour: str, rim: str = WHITE) -> None:
        """`shape` is circle, square, triangle or cross, and `size` its width."""
        for radius, fill in ((size / 2 + 0.25, rim), (size / 2, colour)):
            if shape == "circle":
                self._pen.ellipse(_dots(np.add(at, [[-radius], [radius]])), fill)
            else:
                self.polygon(np.add(at, radius * _OUTLINES[shape]), fill)

    def text(
        self,
        at: ArrayLike,
        text: str,
        points: float,
        colour: str = INK,
        *,
        anchor: str = "mm",
        bold: bool = False,
        halo: str = "",
    ) -> None:
        """`anchor` is l, m or r for the side of the text that is at this point, and then m."""
        if wants_shaping(text, bold):
            shift = (1 - "lmr".index(anchor[0])) * text_width(text, points, bold) / 2
            for fill, rim in ((halo, _HALO_DOTS), (colour, 0)):
                if fill:
                    self._stamp(np.add(at, (shift, 0)), _mask(text, points, bold, rim), fill)
            return
        x, y = _dots(at)
        font, rim = _font(points, bold), _HALO_DOTS if halo else 0
        self._pen.text(
            (x, y), text, colour, font, anchor, stroke_width=rim, stroke_fill=halo or None
        )

    def png(self) -> bytes:
        output = io.BytesIO()
        self.image.reduce(OVERSAMPLING).save(output, "PNG", compress_level=2)
        return output.getvalue()
