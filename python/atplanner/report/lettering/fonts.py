"""Choose a font that has the letters. Others are opened only when DejaVu Sans lacks one."""

from __future__ import annotations

import unicodedata
from collections.abc import Iterator
from functools import cache
from pathlib import Path

import uharfbuzz as hb

from atplanner.report.lettering import installed
from atplanner.report.lettering.plain import font_file, is_visible

EM = 1000
"""Every font is scaled to this many units of its size."""
_REGULAR, _SEMIBOLD, _BOLD = 400, 600, 700
_THICKENING = 0.025
_MOST_FACES = 64
"""In one file. A damaged collection may claim millions."""


class Font:
    """One face at one weight. Where there is no bold, its strokes are thickened."""

    def __init__(self, face: hb.Face, bold: bool) -> None:
        self.shaper, wanted = hb.Font(face), _BOLD if bold else _REGULAR
        self.shaper.scale = EM, EM
        self.shaper.set_variations({"wght": wanted})
        weight, width, slant = map(
            self.shaper.get_style_value,
            (hb.StyleTag.WEIGHT, hb.StyleTag.WIDTH, hb.StyleTag.SLANT_ANGLE),
        )
        self.misfit: tuple[bool, float, float] = bool(slant), abs(width - 100), abs(weight - wanted)
        if bold and weight < _SEMIBOLD:
            self.shaper.synthetic_bold = _THICKENING

    def has(self, letters: str) -> bool:
        composed = unicodedata.normalize("NFC", letters)  # HarfBuzz composes them too
        return all(self._draws(letter) for letter in composed if is_visible(letter))

    def _draws(self, letter: str) -> bool:
        """A damaged font, or one of coloured pictures, lists letters that have no outline."""
        glyph = self.shaper.get_nominal_glyph(ord(letter))
        if not glyph:
            return False
        strokes: list[None] = []
        pen = hb.DrawFuncs()
        pen.set_close_path_func(lambda _data: strokes.append(None))
        self.shaper.draw_glyph(glyph, pen)
        return bool(strokes)


@cache
def _faces(path: Path) -> list[hb.Face]:
    try:
        # Mapping a file spares memory, but on Windows it may fail for a path with accents.
        is_mapped = str(path).isascii()
        blob = hb.Blob.from_file_path(path) if is_mapped else hb.Blob(path.read_bytes())
        count = min(hb.Face(blob).count, _MOST_FACES)
        return [hb.Face(blob, index) for index in range(count)]
    except (OSError, MemoryError, hb.HarfBuzzError):
        return []


@cache
def _fonts(path: Path, bold: bool) -> list[Font]:
    return [Font(face, bold) for face in _faces(path)]


def usual(bold: bool) -> Font:
    return _fonts(font_file(bold), bold)[0]


@cache
def _installed(japanese: bool) -> list[list[Path]]:
    return list(installed.by_preference(installed.font_files(), japanese))


def _families(japanese: bool) -> Iterator[list[Path]]:
    yield [font_file(False), font_file(True)]
    yield from _installed(japanese)


@cache
def find(letters: str, bold: bool = False, japanese: bool = False) -> Font | None:
    """Return the best font that has all these letters."""
    for family in _families(japanese):
        if able := [font for path in family for font in _fonts(path, bold) if font.has(letters)]:
            return min(able, key=lambda font: font.misfit)
    return None
