"""Put shaped text into a PDF as Type 3 fonts, with one character for each cluster.

ReportLab embeds only TrueType outlines, and only by letter. A Type 3 font takes any outline, and
its map to Unicode keeps the text searchable.
"""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from typing import Any

import uharfbuzz as hb
from reportlab.pdfbase.pdfdoc import PDFArray, PDFDictionary, PDFName, PDFStream, PDFZCompress

from atplanner.report.lettering.fonts import EM
from atplanner.report.lettering.shaping import Cluster

_CODES = 255
"""For the clusters of one font. The last code is for an m."""
_M_WIDTH = 600
"""Poppler guesses a Type 3 font's size from its m, and tears up lines whose sizes differ."""
_ENTRIES = 100
"""The most that one block of a map to Unicode may hold."""


def show(canvas: Any, clusters: Sequence[Cluster], x: float, y: float, size: float) -> None:
    fonts = canvas._doc.delayedFonts  # ReportLab asks each of these to add itself at the end
    ours = next((font for font in fonts if isinstance(font, _Fonts)), None)
    if ours is None:
        fonts.append(ours := _Fonts())
    places = (divmod(ours.number(cluster), _CODES) for cluster in clusters)
    runs = (
        f"/Shaped{font} {size:g} Tf <{bytes(code for _font, code in run).hex()}> Tj"
        for font, run in itertools.groupby(places, lambda place: place[0])
    )
    canvas.addLiteral(f"q BT {x:.2f} {y:.2f} Td {' '.join(runs)} ET Q")


class _Fonts:
    def __init__(self) -> None:
        self._numbers: dict[Cluster, int] = {}

    def number(self, cluster: Cluster) -> int:
        return self._numbers.setdefault(cluster, len(self._numbers))

    def addObjects(self, document: Any) -> None:
        clusters, listed = list(self._numbers), document.idToObject["BasicFonts"].dict
        for number, at in enumerate(range(0, len(clusters), _CODES)):
            font = _font(document, clusters[at : at + _CODES])
            listed[f"Shaped{number}"] = document.Reference(font)


def _font(document: Any, clusters: list[Cluster]) -> Any:
    def stream(content: str) -> Any:
        return document.Reference(PDFStream(content=content, filters=[PDFZCompress]))

    drawings = {f"c{code}": stream(_drawing(cluster)) for code, cluster in enumerate(clusters)}
    drawings["m"] = stream(f"{_M_WIDTH} 0 d0")
    entries = {
        "Type": PDFName("Font"),
        "Subtype": PDFName("Type3"),
        "FontBBox": PDFArray([0, 0, 0, 0]),  # which tells the reader to work it out
        "FontMatrix": PDFArray([1 / EM, 0, 0, 1 / EM, 0, 0]),
        "FirstChar": 0,
        "LastChar": len(clusters),
        "Widths": PDFArray([*(cluster.width for cluster in clusters), _M_WIDTH]),
        "Encoding": PDFDictionary({"Differences": PDFArray([0, *map(PDFName, drawings)])}),
        "CharProcs": PDFDictionary(drawings),
        "Resources": PDFDictionary({}),
        "ToUnicode": stream(_to_unicode(clusters)),
    }
    return PDFDictionary(entries)


def _drawing(cluster: Cluster) -> str:
    """Each glyph is filled on its own, so that overlapping ones cannot cancel out."""
    steps = [f"{cluster.width} 0 d0"]
    for glyph, x, y in cluster.glyphs:
        if outline := _outline(cluster.font.shaper, glyph):
            steps += [f"q 1 0 0 1 {x} {y} cm", *outline, "f Q"]
    return "\n".join(steps)


def _outline(shaper: hb.Font, glyph: int) -> list[str]:
    """HarfBuzz turns TrueType's quadratic curves into the cubic ones that a PDF needs."""
    steps: list[str] = []

    def step(operator: str) -> Any:
        return lambda *given: steps.append("".join(f"{n:.1f} " for n in given[:-1]) + operator)

    pen = hb.DrawFuncs()
    pen.set_move_to_func(step("m"))
    pen.set_line_to_func(step("l"))
    pen.set_cubic_to_func(step("c"))
    pen.set_close_path_func(step("h"))
    shaper.draw_glyph(glyph, pen)
    return steps


def _to_unicode(clusters: list[Cluster]) -> str:
    """Readers turn a right-to-left line round letter by letter, also inside a ligature."""
    texts = (cluster.text[:: -1 if cluster.level % 2 else 1] for cluster in clusters)
    pairs = [f"<{code:02x}> <{text.encode('utf-16-be').hex()}>" for code, text in enumerate(texts)]
    lines = [
        "/CIDInit /ProcSet findresource begin 12 dict begin begincmap",
        "/CIDSystemInfo << /Registry (Adobe) /Ordering (UCS) /Supplement 0 >> def",
        "/CMapName /Adobe-Identity-UCS def /CMapType 2 def",
        "1 begincodespacerange <00> <ff> endcodespacerange",
    ]
    for block in (pairs[at : at + _ENTRIES] for at in range(0, len(pairs), _ENTRIES)):
        lines += [f"{len(block)} beginbfchar", *block, "endbfchar"]
    return "\n".join([*lines, "endcmap CMapName currentdict /CMap defineresource pop end end"])
