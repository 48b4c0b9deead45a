"""One line of shaped text as a mask for Pillow, which cannot draw a glyph by its number."""

from __future__ import annotations

import math
from functools import lru_cache

import uharfbuzz as hb
from PIL import Image

from atplanner.report.lettering.fonts import EM
from atplanner.report.lettering.lines import Line, line_of
from atplanner.report.lettering.shaping import shape

MARGIN = 8
"""In dots, for a halo and for strokes that overhang."""
_MIDDLE = 346
"""How far above the baseline Pillow takes the middle of DejaVu Sans to be."""


@lru_cache(maxsize=256)
def _line(text: str, bold: bool) -> Line:
    return line_of(shape(text, bold))


def length(text: str, dots: float, bold: bool) -> float:
    return _line(text, bold).width * dots / EM


def mask(text: str, dots: float, bold: bool) -> Image.Image:
    """The text's middle is the picture's."""
    line, scale = _line(text, bold), dots / EM
    half = math.ceil(max(line.above - _MIDDLE, line.below + _MIDDLE) * scale) + MARGIN
    width, height = math.ceil(line.width * scale) + 2 * MARGIN, 2 * half
    pen, left = hb.RasterDraw(), 0
    pen.extents = hb.RasterExtents(-MARGIN, -half, width, height, width)
    for cluster in line.clusters:
        for glyph, x, y in cluster.glyphs:
            pen.transform = scale, 0, 0, scale, (left + x) * scale, (y - _MIDDLE) * scale
            pen.draw_glyph(cluster.font.shaper, glyph)
        left += cluster.width
    drawn = pen.render()
    if drawn is None:
        return Image.new("L", (width, height))
    return Image.frombytes("L", (width, height), drawn.buffer, "raw", "L", drawn.extents.stride, -1)
