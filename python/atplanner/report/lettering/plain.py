"""Text that DejaVu Sans prints letter by letter. It needs no other font and no shaping."""

from __future__ import annotations

import importlib.util
import io
import unicodedata
from functools import cache
from pathlib import Path

from PIL import ImageFont

_NO_LETTER = "\uffff"
_LIBRARIES = ("uharfbuzz", "bidi", "unicode_segmentation_rs")


def font_file(bold: bool = False) -> Path:
    """Return DejaVu Sans, which comes with Matplotlib and has the letters of most alphabets."""
    package = importlib.util.find_spec("matplotlib")
    assert package and package.origin
    name = "DejaVuSans-Bold.ttf" if bold else "DejaVuSans.ttf"
    return Path(package.origin).parent / "mpl-data" / "fonts" / "ttf" / name


@cache
def pillow_font(dots: float, bold: bool) -> ImageFont.FreeTypeFont:
    data = io.BytesIO(font_file(bold).read_bytes())
    return ImageFont.truetype(data, dots, layout_engine=ImageFont.Layout.BASIC)


@cache
def is_plain(letter: str, bold: bool = False) -> bool:
    if letter.isascii():
        return True
    is_placed_by_neighbours = unicodedata.category(letter).startswith(("M", "C"))
    is_right_to_left = unicodedata.bidirectional(letter) in ("R", "AL", "AN")
    if is_placed_by_neighbours or is_right_to_left or letter > _NO_LETTER:
        return False
    # Pillow does not tell which letters a font has, but draws the same box for all the others.
    font = pillow_font(24, bold)
    return bytes(font.getmask(letter)) != bytes(font.getmask(_NO_LETTER))


@cache
def can_shape() -> bool:
    """HarfBuzz has no wheel for Windows on ARM."""
    try:
        for name in _LIBRARIES:
            importlib.import_module(name)
    except ImportError:
        return False
    return True


def wants_shaping(text: str, bold: bool = False) -> bool:
    return not (text.isascii() or all(is_plain(letter, bold) for letter in text)) and can_shape()


def is_visible(letter: str) -> bool:
    """Spaces, joiners, direction marks and variation selectors need no glyph."""
    is_blank = unicodedata.category(letter) in ("Cc", "Cf", "Zs", "Zl", "Zp")
    return not is_blank and "VARIATION SELECTOR" not in unicodedata.name(letter, "")
