"""From text to glyphs: runs of one direction, script and font, each shaped by HarfBuzz."""

from __future__ import annotations

import itertools
import re
import unicodedata
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

import uharfbuzz as hb

from atplanner.report.lettering import direction, fonts
from atplanner.report.lettering.fonts import Font
from atplanner.report.lettering.plain import is_plain

_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff]")
_JOINERS = "\u200c\u200d"
_HAN, _KANA, _HANGUL = "Hani", {"Hira", "Kana"}, "Hang"


class Cluster(NamedTuple):
    """Letters that are drawn as one, such as a ligature or a syllable. Lengths are in `EM`."""

    text: str
    level: int
    font: Font
    glyphs: tuple[tuple[int, int, int], ...]
    """Each one's number in the font, and its x and y."""
    width: int


@cache
def _script(letter: str) -> str:
    """Return its ISO 15924 code, or nothing for what all scripts share."""
    buffer = hb.Buffer()
    buffer.add_str(letter)
    buffer.guess_segment_properties()
    return str(buffer.script or "")


def _graphemes(text: str) -> list[str]:
    """A letter and its marks must come from one font."""
    found: list[str] = []
    for letter in text:
        if found and (unicodedata.category(letter).startswith("M") or letter in _JOINERS):
            found[-1] += letter
        else:
            found.append(letter)
    return found


def _scripts(graphemes: list[str]) -> list[str]:
    """A shared sign goes with the script before it, unless DejaVu Sans prints it on its own."""
    found: list[str] = []
    for grapheme in graphemes:
        before = found[-1] if found and not is_plain(grapheme[0]) else ""
        found.append(_script(grapheme[0]) or before)
    return found


def _fonts(graphemes: list[str], scripts: list[str], bold: bool, japanese: bool) -> Iterator[Font]:
    """One font for all of a script, if any can do it: Arabic letters join only within a font."""
    groups = [_HAN if script in _KANA else script for script in scripts]
    letters: dict[str, set[str]] = {group: set() for group in groups}
    for grapheme, group in zip(graphemes, groups, strict=True):
        if fonts.find(grapheme):
            letters[group].add(grapheme)
    whole = {
        group: fonts.find(" ".join(sorted(found)), bold, japanese)
        for group, found in letters.items()
        if group not in ("", "Latn")
    }
    for grapheme, group in zip(graphemes, groups, strict=True):
        yield (
            (whole.get(group) if grapheme in letters[group] else None)
            or fonts.find(grapheme, bold, japanese)
            or fonts.find(grapheme[0], bold, japanese)
            or fonts.usual(bold)
        )


def _shape_run(
    text: str, span: range, level: int, script: str, font: Font, language: str
) -> Iterator[Cluster]:
    buffer = hb.Buffer()
    buffer.add_codepoints(list(map(ord, text)), span.start, len(span))
    buffer.direction, buffer.script = "rtl" if level % 2 else "ltr", script or "Zyyy"
    buffer.language = language
    hb.shape(font.shaper, buffer)
    glyphs: dict[int, list[tuple[int, int, int]]] = {}
    widths: dict[int, int] = {}
    for info, place in zip(buffer.glyph_infos, buffer.glyph_positions or (), strict=True):
        x = widths.get(info.cluster, 0)
        glyphs.setdefault(info.cluster, []).append(
            (info.codepoint, x + place.x_offset, place.y_offset)
        )
        widths[info.cluster] = x + place.x_advance
    for start, end in itertools.pairwise([*sorted({span.start, *glyphs}), span.stop]):
        drawn = tuple(glyphs.get(start, ()))
        yield Cluster(text[start:end], level, font, drawn, widths.get(start, 0))


def shape(text: str, bold: bool) -> list[Cluster]:
    """Return the clusters in the order of reading. A letter that no font has becomes a box."""
    text = _UNPRINTABLE.sub(" ", text)
    graphemes, levels = _graphemes(text), direction.levels(text)
    scripts = _scripts(graphemes)
    # Chinese, Japanese and Korean draw some of their shared characters differently.
    language = "ja" if _KANA & set(scripts) else "ko" if _HANGUL in scripts else "zh-Hans"
    chosen = list(_fonts(graphemes, scripts, bold, language == "ja"))
    starts = [0, *itertools.accumulate(map(len, graphemes))]
    clusters: list[Cluster] = []
    for (level, script, font), run in itertools.groupby(
        range(len(graphemes)), lambda at: (levels[starts[at]], scripts[at], chosen[at])
    ):
        places = list(run)
        span = range(starts[places[0]], starts[places[-1] + 1])
        spoken = language if script in (_HAN, _HANGUL, *_KANA) else "und"
        clusters += _shape_run(text, span, level, script, font, spoken)
    return clusters
