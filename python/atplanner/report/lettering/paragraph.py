"""A paragraph of shaped text, which ReportLab lays out like one of its own."""

from __future__ import annotations

import itertools
from dataclasses import dataclass, replace
from typing import Any

from reportlab.platypus import Flowable

from atplanner.report.lettering import direction, embedding
from atplanner.report.lettering.fonts import EM
from atplanner.report.lettering.lines import Line, wrap
from atplanner.report.lettering.shaping import Cluster, shape


@dataclass(frozen=True)
class _Look:
    size: float
    link: str
    is_right_to_left: bool
    is_part: bool = False
    """The paragraph runs over a page's end."""


def paragraph(text: str, size: float, bold: bool, link: str) -> Any:
    clusters = shape(text, bold)
    printed = "".join(cluster.text for cluster in clusters)
    return _Paragraph(clusters, _Look(size, link, direction.is_right_to_left(printed)))


class _Paragraph(Flowable):  # type: ignore[misc]
    def __init__(self, clusters: list[Cluster], look: _Look) -> None:
        super().__init__()
        self._clusters, self._look, self._scale = clusters, look, look.size / EM
        self._lines: list[Line] = []
        self.width = self.height = 0.0

    def wrap(self, width: float, _height: float) -> tuple[float, float]:
        if width != self.width or not self._lines:
            self.width, self._lines = width, wrap(self._clusters, width / self._scale)
            self.height = sum(map(self._height, self._lines))
        return self.width, self.height

    def _height(self, line: Line) -> float:
        return (line.above + line.below) * self._scale

    def split(self, width: float, height: float) -> list[Any]:
        if not self._lines:  # a table gives the width with the cell's padding here
            self.wrap(width, height)
        ends = itertools.accumulate(map(self._height, self._lines))
        fitting = sum(end <= height for end in ends)
        if not 0 < fitting < len(self._lines):
            return []
        cut, look = self._lines[fitting].start, replace(self._look, is_part=True)
        return [_Paragraph(self._clusters[:cut], look), _Paragraph(self._clusters[cut:], look)]

    def draw(self) -> None:
        look, top = self._look, self.height
        # A name of one line stays in its column. More lines must start where the reader does.
        is_flush_right = look.is_right_to_left and (look.is_part or len(self._lines) > 1)
        for line in self._lines:
            length, bottom = line.width * self._scale, top - self._height(line)
            x, y = (self.width - length) * is_flush_right, top - line.above * self._scale
            embedding.show(self.canv, line.clusters, x, y, look.size)
            if look.link:
                self.canv.rect(x, y - look.size / 6, length, look.size / 18, stroke=0, fill=1)
                self.canv.linkURL(look.link, (x, bottom, x + length, top), relative=1)
            top = bottom
