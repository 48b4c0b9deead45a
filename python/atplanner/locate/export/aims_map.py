"""One picture with a small map for each of several choices of sites, all at the same scale."""

from __future__ import annotations

import io
from collections.abc import Mapping

import numpy as np
from PIL import Image

from atplanner.core.i18n import _
from atplanner.geo.backdrop import Backdrop
from atplanner.geo.drawing import MapDrawing, credit_for
from atplanner.geo.places import points_of
from atplanner.geo.sphere import Points
from atplanner.locate.model.problem import SLACK
from atplanner.locate.results.distances import within
from atplanner.locate.results.outcome import LocateOutcome
from atplanner.report.canvas import Canvas, text_width
from atplanner.report.styles import INK, MUTED, RED, SERIES, WHITE, lighter

WIDTH_MM, MAP_MM, STRIP_MM, CREDIT_MM = 244.0, 47.0, 5.5, 3.0
SIZE_MM = (WIDTH_MM, MAP_MM + 2 * STRIP_MM + CREDIT_MM)
_NEAR, _FAR = (SERIES[0], WHITE), (WHITE, SERIES[1])
"""Filled and hollow, so that they differ in black and white too."""


def aims_map(answers: Mapping[str, LocateOutcome]) -> bytes | None:
    """Return a PNG, or None if no place has coordinates."""
    first = next(iter(answers.values()))
    places = points_of([*first.given.sites, *first.given.areas])
    if not (known := ~np.isnan(places).any(axis=1)).any():
        return None
    backdrop, width = first.given.geodata.backdrop(places[known]), WIDTH_MM / len(answers)
    frame = Canvas(SIZE_MM)
    for at, title in enumerate(answers):
        points = min(10.0, round(10 * (width - 4) / text_width(title, 10, bold=True), 1))
        frame.text(((at + 0.5) * width, STRIP_MM / 2), title, points, bold=True)
    _explain(frame, first)
    if backdrop:
        corner = WIDTH_MM - 1.5, SIZE_MM[1] - CREDIT_MM / 2
        frame.text(corner, credit_for(backdrop), 6.5, MUTED, anchor="rm")
    whole, output = Image.open(io.BytesIO(frame.png())), io.BytesIO()
    dots = whole.width / WIDTH_MM
    for at, outcome in enumerate(answers.values()):
        part = Image.open(io.BytesIO(_panel(outcome, places, backdrop, width - 1.5)))
        whole.paste(part, (round(at * width * dots), round(STRIP_MM * dots)))
    whole.save(output, "PNG", compress_level=2)
    return output.getvalue()


def _panel(
    outcome: LocateOutcome, places: Points, backdrop: Backdrop | None, width: float
) -> bytes:
    study, known = outcome.study, ~np.isnan(places).any(axis=1)
    drawing = MapDrawing(places[known], (width, MAP_MM), margin_mm=6)
    drawing.add_backdrop(backdrop)
    drawing.credit = ""  # it is wider than one map, so it stands under them all
    at, areas = drawing.project(places), len(outcome.given.sites) + study.area
    # An area with several services is shown by its farthest one.
    needs = {int(areas[need]): need for need in np.argsort(outcome.km, kind="stable")}
    shown = {area: need for area, need in needs.items() if known[area]}
    for area, need in shown.items():
        if known[site := outcome.siting.site[need]]:
            drawing.line(at[[site, area]], lighter(MUTED), 0.15)
    for area, need in shown.items():
        look = _NEAR if outcome.km[need] <= study.coverage_km + SLACK else _FAR
        drawing.mark(at[area], "circle", min(1.2, 16 / np.sqrt(len(shown))), *look)
    opened = [site for site in outcome.opened if known[site]]
    at[opened] = drawing.spread(at[opened], 3.0)
    for site in opened:
        shape, size = ("square", 2.2) if site < study.points else ("triangle", 3.0)
        drawing.mark(at[site], shape, size, INK)
    if known[worst := areas[outcome.km.argmax()]]:
        drawing.mark(at[worst], "cross", 3.2, RED)
        drawing.label(at[[worst]], [outcome.worst_off.id], 8, at[known])
    return drawing.png()


def _explain(frame: Canvas, outcome: LocateOutcome) -> None:
    x, y = 4.0, MAP_MM + 1.5 * STRIP_MM
    entries = [(_("Service point"), "square", INK, WHITE)]
    entries += [(_("Warehouse"), "triangle", INK, WHITE)] * outcome.study.two_levels
    entries += [(within(outcome.study.coverage_km), "circle", *_NEAR)]
    far = _("Farther, for some service") if len(outcome.given.services) > 1 else _("Farther")
    entries += [(far, "circle", *_FAR), (_("Worst off"), "cross", RED, WHITE)]
    for text, shape, colour, rim in entries:
        frame.mark((x, y), shape, 2.6, colour, rim)
        frame.text((x + 3, y), text, 9, anchor="lm")
        x += text_width(text, 9) + 10
