"""The parts of a PDF: text in any script that stays text, and QR codes."""

from __future__ import annotations

import io
from functools import cache
from typing import Any
from xml.sax.saxutils import escape

import numpy as np
import PIL.Image
import segno
from reportlab import rl_config
from reportlab.lib.styles import ParagraphStyle
from reportlab.lib.units import mm
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.platypus import Image, Paragraph, SimpleDocTemplate

from atplanner.core import formatting
from atplanner.core.units import units
from atplanner.report.lettering.missing import missing_letters
from atplanner.report.lettering.plain import font_file, wants_shaping

__all__ = ["code", "missing_letters", "pdf", "text"]

MOST_LETTERS = 1500
_FRAME_PADDING = 6


@cache
def _font(bold: bool) -> str:
    name = "Bold" if bold else "Plain"
    pdfmetrics.registerFont(TTFont(name, str(font_file(bold))))
    return name


def text(words: str, size: float = 9, bold: bool = False, link: str = "") -> Any:
    words = formatting.shorten(words, MOST_LETTERS)
    if wants_shaping(words, bold):
        from atplanner.report.lettering.paragraph import paragraph

        return paragraph(words, size, bold, link)
    style = ParagraphStyle("", fontName=_font(bold), fontSize=size, leading=1.22 * size)
    markup = escape(words)
    return Paragraph(f'<a href="{escape(link)}"><u>{markup}</u></a>' if link else markup, style)


def code(content: str, side_mm: float, error: str = "l") -> Any:
    """Pillow writes the picture much faster than segno does. Phones cannot read Micro QR."""
    dark = np.pad(np.array(segno.make_qr(content, error=error, mask=2).matrix, dtype=bool), 2)
    picture = io.BytesIO()
    PIL.Image.fromarray(~dark.repeat(6, axis=0).repeat(6, axis=1)).convert("L").save(picture, "BMP")
    return Image(io.BytesIO(picture.getvalue()), side_mm * mm, side_mm * mm)


def pdf(story: list[Any], title: str, margin: float) -> bytes:
    rl_config.useA85 = False  # spelling out pictures in ASCII is slow, and makes them larger
    output, sides = io.BytesIO(), ("left", "right", "top", "bottom")
    margins = {f"{side}Margin": margin - _FRAME_PADDING for side in sides}
    size = tuple(side * mm for side in units().paper_mm)
    document = SimpleDocTemplate(
        output, pagesize=size, title=title, author="", invariant=True, **margins
    )
    document.build(story)
    return output.getvalue()
