"""The maps of a plan: the week, each day, and each van's day for its driver."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from atplanner.core import formatting
from atplanner.core.i18n import _
from atplanner.geo.addresses.columns import is_doubtful
from atplanner.geo.drawing import DASHES, LAND, SIZE_MM, MapDrawing
from atplanner.geo.places import points_of
from atplanner.geo.sphere import Points, apart_km
from atplanner.report.styles import INK, RED, SERIES, WHITE
from atplanner.routes.model.problem import Tour
from atplanner.routes.model.timetable import Trip
from atplanner.routes.postprocess.same_address import call_numbers
from atplanner.routes.results.outcome import RouteOutcome

MOST_IN_LEGEND = 16
MOST_ON_ONE_MAP, MOST_LABELLED, MOST_NUMBERED = 12, 25, 250
"""Stops."""
LEGEND_MM = 50


class _Line(NamedTuple):
    trip: Trip
    colour: str
    dashes: int = 0


def has_day_maps(outcome: RouteOutcome) -> bool:
    trips = outcome.plan.tours
    return len({t.day for t in trips}) > 1 and sum(len(t.stops) for t in trips) > MOST_ON_ONE_MAP


def week_map(outcome: RouteOutcome) -> bytes | None:
    """Return a PNG, or None if no place has coordinates. Beside day maps, it is an overview."""
    plan, shown = outcome.plan, _in_view(outcome, points_of(outcome.given.places))
    if not shown.any():
        return None
    places, days = np.flatnonzero(shown).tolist(), list(dict.fromkeys(t.day for t in plan.tours))
    if has_day_maps(outcome):
        lines = [
            _Line(trip, SERIES[at], at % len(DASHES))
            for trip in outcome.trips
            for at in [days.index(trip.tour.day)]
        ]
        drawing = _draw(outcome, places, lines, SIZE_MM, LEGEND_MM, is_overview=True)
        for line in {line.trip.tour.day: line for line in lines}.values():
            drawing.explain(outcome.day_name(line.trip.tour.day), f"line{line.dashes}", line.colour)
    else:
        lines = _lines(outcome, days)
        drawing = _draw(outcome, places, lines, SIZE_MM, LEGEND_MM)
        _explain_trips(drawing, outcome, lines)
    _explain_marks(drawing, outcome, places)
    if missing := int((~shown).sum()) + len(outcome.given.left_out):
        drawing.explain(_("Not on the map: {count}").format(count=missing))
    return drawing.png()


def day_maps(outcome: RouteOutcome) -> dict[int, bytes]:
    maps = {}
    for day in dict.fromkeys(trip.day for trip in outcome.plan.tours if has_day_maps(outcome)):
        lines = _lines(outcome, [day])
        if places := _places_of(outcome, [line.trip for line in lines]):
            drawing = _draw(outcome, places, lines, SIZE_MM, LEGEND_MM)
            _explain_trips(drawing, outcome, lines)
            _explain_marks(drawing, outcome, places)
            maps[day] = drawing.png()
    return maps


def tour_map(outcome: RouteOutcome, tour: Tour, size_mm: tuple[float, float]) -> bytes | None:
    """Return one van's day in black, or None if its places have no coordinates."""
    trips = [trip for trip in outcome.trips if trip.tour == tour]
    lines = [_Line(trip, INK, at % len(DASHES)) for at, trip in enumerate(trips)]
    places = _places_of(outcome, trips)
    return _draw(outcome, places, lines, size_mm, 0).png() if places else None


def _lines(outcome: RouteOutcome, days: Sequence[int]) -> list[_Line]:
    """A trip has the colour that it has on the plan."""
    numbered = [(n, trip) for n, trip in enumerate(outcome.trips) if trip.tour.day in days]
    return [
        _Line(trip, SERIES[number % len(SERIES)], at % len(DASHES))
        for at, (number, trip) in enumerate(numbered)
    ]


def _places_of(outcome: RouteOutcome, trips: Sequence[Trip]) -> list[int]:
    places = (p for trip in trips for p in (outcome.week.place(trip.tour.warehouse), *trip.stops))
    return [p for p in dict.fromkeys(places) if outcome.given.places[p]["Latitude"] is not None]


def _in_view(outcome: RouteOutcome, points: Points) -> np.ndarray:
    """A postponed stop that is far away would squeeze all the trips into one dot."""
    shown = ~np.isnan(points).any(axis=1)
    driven = np.delete(points, [*outcome.plan.postponed, *np.flatnonzero(~shown)], axis=0)
    if outcome.plan.tours and len(driven):
        reach = max(15.0, 3 * float(apart_km(driven, driven.mean(axis=0)).max()))
        shown &= apart_km(points, driven.mean(axis=0)) <= reach
    return np.asarray(shown)


def _draw(
    outcome: RouteOutcome,
    places: list[int],
    lines: Sequence[_Line],
    size_mm: tuple[float, float],
    legend_mm: float,
    is_overview: bool = False,
) -> MapDrawing:
    week, rows, geodata = outcome.week, outcome.given.places, outcome.given.geodata
    points, shown = points_of(rows), set(places)
    paths = [[v.place for v in t.visits if v.place in shown] for t, *_look in lines]
    ways = [geodata.shape([rows[p] for p in path]) for path in paths]
    # The frame holds the roads too, which may swing far out.
    drawing = MapDrawing(
        np.vstack([points[places], *(leg for way in ways for leg in way)]), size_mm, legend_mm
    )
    drawing.add_backdrop(geodata.backdrop(points[places]))
    is_numbered = not is_overview and len(places) <= MOST_NUMBERED
    size = (
        (4.2 if len(places) <= 80 else 3.2) if is_numbered else 2.2 if len(places) <= 250 else 1.3
    )
    true = drawing.project(points)
    at = true.copy()
    if is_numbered:
        at[places] = drawing.spread(true[places], 1.25 * size)
    for line, path, way in zip(lines, paths, ways, strict=True):
        for start, end, shape in zip(path, path[1:], way, strict=False):
            leg = np.vstack([at[start], drawing.project(shape[1:-1]), at[end]])
            drawing.dashed(leg, line.colour, 0.5 if is_numbered else 0.3, DASHES[line.dashes])
            drawing.arrow(leg, line.colour, 2.6 if is_numbered else 1.6)
    depots = [p for p in places if p >= len(week.stops)]
    if legend_mm:
        is_labelled = is_numbered and len(places) <= MOST_LABELLED
        named = [*depots, *(p for p in places if p not in depots and is_labelled)]
        drawing.label(at[named], [rows[p].id for p in named], 7.5, at[places])
    drawing.name_streets(at[places])
    for line in lines:
        for stop, number in call_numbers(week, line.trip.tour).items():
            if stop in shown and stop in line.trip.stops:
                drawing.mark(
                    at[stop], "square" if week.stops[stop].pickup else "circle", size, line.colour
                )
                if is_numbered:
                    drawing.text(at[stop], str(number), 1.7 * size, WHITE, bold=True)
                if is_numbered and is_doubtful(rows[stop]):
                    drawing.text(
                        at[stop] + (0.75 * size, -0.6 * size), "?", 10, bold=True, halo=LAND
                    )
    for stop in shown.intersection(outcome.plan.postponed):
        drawing.mark(at[stop], "cross", max(size, 2.5), RED)
    for depot in depots:
        drawing.mark(at[depot], "triangle", 5.2, INK)
    return drawing


def _explain_trips(drawing: MapDrawing, outcome: RouteOutcome, lines: Sequence[_Line]) -> None:
    for trip, colour, dashes in lines[:MOST_IN_LEGEND]:
        title = _("Trip {number}").format(number=outcome.trips.index(trip) + 1)
        tour = trip.tour
        detail = f"{_(formatting.DAYS[tour.day])}, {outcome.week.vehicles[tour.vehicle].id}"
        drawing.explain(f"{title}: {detail}", f"line{dashes}", colour)
    if len(lines) > MOST_IN_LEGEND:
        drawing.explain(_("and {count} more").format(count=len(lines) - MOST_IN_LEGEND))


def _explain_marks(drawing: MapDrawing, outcome: RouteOutcome, places: list[int]) -> None:
    drawing.explain(_("Delivery"), "circle")
    drawing.explain(_("Pick-up"), "square")
    drawing.explain(_("Warehouse"), "triangle", INK)
    if not set(places).isdisjoint(outcome.plan.postponed):
        drawing.explain(_("Postponed"), "cross", RED)
    if any(is_doubtful(outcome.given.places[place]) for place in places):
        drawing.explain("? " + _("Position not sure"))
