"""The map of a week's trips."""

from __future__ import annotations

import numpy as np

from atplanner.core import formatting
from atplanner.core.i18n import _
from atplanner.geo.drawing import SIZE_MM, MapDrawing
from atplanner.geo.places import points_of
from atplanner.geo.sphere import Points, apart_km
from atplanner.report.styles import INK, RED, SERIES, WHITE
from atplanner.routes.model.problem import Trip
from atplanner.routes.postprocess.same_address import call_numbers
from atplanner.routes.results.outcome import RouteOutcome

MOST_IN_LEGEND = 24
MOST_LABELLED, MOST_NUMBERED = 60, 300


def week_map(outcome: RouteOutcome) -> bytes | None:
    """Return a PNG, or None if no place has coordinates."""
    week, plan, points = outcome.week, outcome.plan, points_of(outcome.given.places)
    shown = _in_view(outcome, points)
    if not shown.any():
        return None
    drawing, count = MapDrawing(points[shown], SIZE_MM, legend_mm=55), len(week.stops)
    size = 4.2 if count <= MOST_LABELLED else 3.0 if count <= MOST_NUMBERED else 1.4
    outcome.given.geodata.add_streets(drawing)
    at = drawing.project(points)
    at[shown] = drawing.spread(at[shown], 1.08 * size)
    for draw in (draw_legs, draw_stops):
        for number, trip in enumerate(plan.trips):
            draw(drawing, outcome, trip, at, SERIES[number % len(SERIES)], size)
    for stop in (stop for stop in plan.postponed if shown[stop]):
        drawing.mark(at[stop], "cross", size, RED)
    for depot in at[count:][shown[count:]]:
        drawing.mark(depot, "triangle", 5.5, INK)
    named = [p for p in np.flatnonzero(shown)[::-1] if p >= count or count <= MOST_LABELLED]
    drawing.label(at[named], [outcome.given.places[p].id for p in named], 7.5, at[shown])
    _explain(drawing, outcome, missing=int((~shown).sum()) + len(outcome.given.left_out))
    return drawing.png()


def trip_map(outcome: RouteOutcome, trip: Trip, size_mm: tuple[float, float]) -> bytes | None:
    """Return one trip in black, or None if its places have no coordinates."""
    points, depot = points_of(outcome.given.places), outcome.week.place(trip.warehouse)
    shown = [place for place in (depot, *trip.stops) if not np.isnan(points[place]).any()]
    if not shown:
        return None
    drawing = MapDrawing(points[shown], size_mm)
    outcome.given.geodata.add_streets(drawing)
    at = drawing.project(points)
    at[shown] = drawing.spread(at[shown], 4.6)
    for draw in (draw_legs, draw_stops):
        draw(drawing, outcome, trip, at, INK, 4.2)
    if depot in shown:
        drawing.mark(at[depot], "triangle", 5, INK)
    return drawing.png()


def _explain(drawing: MapDrawing, outcome: RouteOutcome, missing: int) -> None:
    trips = outcome.plan.trips
    for number, trip in enumerate(trips[:MOST_IN_LEGEND]):
        title = _("Trip {number}").format(number=number + 1)
        detail = f"{_(formatting.DAYS[trip.day])}, {outcome.week.vehicles[trip.vehicle].id}"
        drawing.explain(f"{title}: {detail}", "line", SERIES[number % len(SERIES)])
    if len(trips) > MOST_IN_LEGEND:
        drawing.explain(_("and {count} more").format(count=len(trips) - MOST_IN_LEGEND))
    drawing.explain(_("Delivery"), "circle")
    drawing.explain(_("Pick-up"), "square")
    drawing.explain(_("Warehouse"), "triangle", INK)
    if outcome.plan.postponed:
        drawing.explain(_("Postponed"), "cross", RED)
    if missing:
        drawing.explain(_("Not on the map: {count}").format(count=missing))


def _in_view(outcome: RouteOutcome, points: Points) -> np.ndarray:
    """A postponed stop that is far away would squeeze all the trips into one dot."""
    shown = ~np.isnan(points).any(axis=1)
    driven = np.delete(points, [*outcome.plan.postponed, *np.flatnonzero(~shown)], axis=0)
    if outcome.plan.trips and len(driven):
        reach = max(15.0, 3 * float(apart_km(driven, driven.mean(axis=0)).max()))
        shown &= apart_km(points, driven.mean(axis=0)) <= reach
    return np.asarray(shown)


def draw_legs(
    drawing: MapDrawing, outcome: RouteOutcome, trip: Trip, at: Points, colour: str, size: float
) -> None:
    """`at` is where each place's marker goes, and `size` is a marker's width."""
    path = [p for p in outcome.week.path(trip.warehouse, trip.stops) if not np.isnan(at[p]).any()]
    shapes = outcome.given.geodata.shape([outcome.given.places[p] for p in path])
    for start, end, shape in zip(path, path[1:], shapes, strict=False):
        leg = np.vstack([at[start], drawing.project(shape[1:-1]), at[end]])
        drawing.line(leg, colour, max(size / 8, 0.25))
        drawing.arrow(leg, colour, 0.62 * size)


def draw_stops(
    drawing: MapDrawing, outcome: RouteOutcome, trip: Trip, at: Points, colour: str, size: float
) -> None:
    for stop, number in call_numbers(outcome.week, trip).items():
        if not np.isnan(at[stop]).any():
            shape = "square" if outcome.week.stops[stop].pickup else "circle"
            drawing.mark(at[stop], shape, size, colour)
            if size > 2:
                drawing.text(at[stop], str(number), 1.7 * size, WHITE, bold=True)
