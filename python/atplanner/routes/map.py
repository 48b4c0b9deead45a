"""The map of a week's trips."""

from __future__ import annotations

import numpy as np

from atplanner import words
from atplanner.geo.drawing import MapDrawing, shorten
from atplanner.geo.places import points_of
from atplanner.geo.sphere import Points, apart_km
from atplanner.i18n import _
from atplanner.report.styles import INK, RED, SERIES, WHITE
from atplanner.routes.outcome import RouteOutcome
from atplanner.routes.problem import Trip

SIZE_MM = (240.0, 124.0)
MOST_IN_LEGEND = 24
MOST_NUMBERED = 300


def week_map(outcome: RouteOutcome) -> bytes | None:
    """Return a PNG, or None if no place has coordinates."""
    week, plan, points = outcome.week, outcome.plan, points_of(outcome.given.places)
    shown = _in_view(outcome, points)
    if not shown.any():
        return None
    drawing, count = MapDrawing(points[shown], SIZE_MM, legend_mm=55), len(week.stops)
    size = 12.5 if count <= 60 else 8.5 if count <= MOST_NUMBERED else 4
    at = drawing.project(points)
    at[shown] = drawing.spread(at[shown], 0.37 * size)
    for number, trip in enumerate(plan.trips):
        colour = SERIES[number % len(SERIES)]
        draw_trip(drawing, outcome, trip, at, colour, size)
        if number < MOST_IN_LEGEND:
            name = f"{_(words.DAYS[trip.day])}, {shorten(week.vehicles[trip.vehicle].id, 10)}"
            drawing.explain(_("Trip {number}").format(number=number + 1) + f": {name}", colour)
    if len(plan.trips) > MOST_IN_LEGEND:
        more = _("and {count} more").format(count=len(plan.trips) - MOST_IN_LEGEND)
        drawing.explain(more, WHITE)
    drawing.marks(at[count:][shown[count:]], "^", 17, INK, zorder=8)
    drawing.explain(_("Delivery"), marker="o")
    drawing.explain(_("Pick-up"), marker="s")
    drawing.explain(_("Warehouse"), INK, "^")
    if plan.postponed:
        drawing.marks(at[[stop for stop in plan.postponed if shown[stop]]], "X", size, RED)
        drawing.explain(_("Postponed"), RED, "X")
    if not shown.all():
        drawing.explain(_("Not on the map: {count}").format(count=int((~shown).sum())), WHITE)
    named = [p for p in np.flatnonzero(shown)[::-1] if p >= count or count <= 60]
    drawing.label(at[named], [outcome.given.places[p].id for p in named], 7.5, at[shown])
    return drawing.png()


def _in_view(outcome: RouteOutcome, points: Points) -> np.ndarray:
    """A postponed stop that is far away would squeeze all the trips into one dot."""
    shown = ~np.isnan(points).any(axis=1)
    driven = np.delete(points, [*outcome.plan.postponed, *np.flatnonzero(~shown)], axis=0)
    if outcome.plan.trips and len(driven):
        reach = max(15.0, 3 * float(apart_km(driven, driven.mean(axis=0)).max()))
        shown &= apart_km(points, driven.mean(axis=0)) <= reach
    return np.asarray(shown)


def draw_trip(
    drawing: MapDrawing, outcome: RouteOutcome, trip: Trip, at: Points, colour: str, size: float
) -> None:
    """Draw a trip's legs, and its stops numbered in order. `at` is where each marker goes."""
    week = outcome.week
    path = [p for p in week.path(trip.warehouse, trip.stops) if not np.isnan(at[p]).any()]
    shapes = outcome.given.atlas.shape(points_of([outcome.given.places[p] for p in path]))
    legs = [
        np.vstack([at[start], drawing.project(shape[1:-1]), at[end]])
        for start, end, shape in zip(path, path[1:], shapes, strict=False)
    ]
    drawing.lines(legs, colour, size / 8, alpha=0.85)
    drawing.arrows(legs, colour, size / 4.8)
    stops = [stop for stop in trip.stops if stop in path]
    for marker, pickup in (("o", False), ("s", True)):
        alike = [stop for stop in stops if week.stops[stop].pickup == pickup]
        drawing.marks(at[alike], marker, size * (0.92 if pickup else 1), colour)
    for stop in stops if len(week.stops) <= MOST_NUMBERED else ():
        drawing.text(at[stop], str(trip.stops.index(stop) + 1), 0.6 * size, WHITE, weight="bold")
