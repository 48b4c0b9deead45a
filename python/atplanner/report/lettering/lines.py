"""Break shaped text into lines (UAX #14), and put each in the order in which it is seen."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from unicode_segmentation_rs import line_break_units

from atplanner.report.lettering import direction
from atplanner.report.lettering.shaping import Cluster

_ABOVE, _BELOW = 1000, 220
"""The room that a line of plain text takes around its baseline."""
_FARTHEST = 2500
"""A heap of marks, or a damaged glyph, must not make a line taller than the page."""


class Line(NamedTuple):
    clusters: list[Cluster]
    """From left to right."""
    start: int
    """How many of the paragraph's clusters come before it."""
    width: int
    above: int
    below: int


def line_of(clusters: Sequence[Cluster], start: int = 0) -> Line:
    """Stacked marks, as in Thai or Tamil, make a line taller."""
    above, below = _ABOVE, _BELOW
    for cluster in clusters:
        for glyph, _x, y in cluster.glyphs:
            if ink := cluster.font.shaper.get_glyph_extents(glyph):
                top = y + ink.y_bearing
                above, below = max(above, top), max(below, -top - ink.height)
    above, below = min(above, _FARTHEST), min(below, _FARTHEST)
    order = direction.left_to_right([cluster.level for cluster in clusters])
    return Line([clusters[at] for at in order], start, _width(clusters), above, below)


def wrap(clusters: Sequence[Cluster], width: float) -> list[Line]:
    """A word that is longer than a line is broken between any two clusters."""
    lines: list[list[Cluster]] = [[]]
    for word in _words(clusters):
        is_too_long = _width(_trimmed(word)) > width
        for piece in [[cluster] for cluster in word] if is_too_long else [word]:
            if lines[-1] and _width(_trimmed(lines[-1] + piece)) > width and _trimmed(piece):
                lines.append([])
            lines[-1] += piece
    starts = itertools.accumulate(map(len, lines), initial=0)
    return [line_of(_trimmed(line), start) for line, start in zip(lines, starts, strict=False)]


def _words(clusters: Sequence[Cluster]) -> Iterator[list[Cluster]]:
    text = "".join(cluster.text for cluster in clusters)
    breaks = set(itertools.accumulate(map(len, line_break_units(text))))
    for number in direction.PHONE.finditer(text):
        breaks -= set(range(number.start() + 1, number.end()))
    word, end = [], 0
    for cluster in clusters:
        word.append(cluster)
        end += len(cluster.text)
        if end in breaks or end == len(text):
            yield word
            word = []


def _trimmed(clusters: list[Cluster]) -> list[Cluster]:
    return clusters[:-1] if clusters and clusters[-1].text == " " else clusters


def _width(clusters: Sequence[Cluster]) -> int:
    return sum(cluster.width for cluster in clusters)
