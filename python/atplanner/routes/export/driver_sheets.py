"""A PDF with an A4 sheet for each van's day, in black and white."""

from __future__ import annotations

import io
from typing import Any
from urllib.parse import quote

from reportlab.lib.units import mm
from reportlab.platypus import (
    Image,
    KeepInFrame,
    PageBreak,
    Spacer,
    Table,
)

from atplanner.core import formatting
from atplanner.core.i18n import _
from atplanner.geo.addresses.columns import is_doubtful
from atplanner.records.model import DONE
from atplanner.report.paper import code, pdf
from atplanner.report.paper import text as _text
from atplanner.routes.export.map import tour_map
from atplanner.routes.model.timetable import Trip
from atplanner.routes.postprocess.same_address import call_numbers
from atplanner.routes.results.outcome import RouteOutcome
from atplanner.workbook.tables.table import Row

MARGIN, MAP_MM, CODE_MM = 10 * mm, (95.0, 58.0), 19
MOST_ON_ONE_PAGE = 12
"""Calls. Shrinking more of them onto a page would make the QR codes too small to scan."""


def navigation_link(row: Row) -> str:
    """One link a stop, because a phone's browser takes only three waypoints. It holds no name.

    Where our position is a guess, the driver's app gets the address, and may know it better.
    """
    place = (
        quote(row["Address"][:200], safe="")
        if row["Latitude"] is None or is_doubtful(row)
        else f"{row['Latitude']:.6f},{row['Longitude']:.6f}"
    )
    return f"https://www.google.com/maps/dir/?api=1&destination={place}" if place else ""


def _load(row: Row) -> str:
    item = row["Item"] or row["Family"]
    return f"{formatting.number(row['Quantity'])} × {item}" if row["Quantity"] != 1 else item


def _loading_list(outcome: RouteOutcome, trip: Trip) -> list[Any]:
    places, calls = outcome.given.places, call_numbers(outcome.week, trip.tour)
    aboard = [stop for stop in reversed(trip.stops) if not outcome.week.stops[stop].pickup]
    items = [f"☐ {calls[s]}. {places[s].id} {_load(places[s])}".strip() for s in aboard]
    items = [formatting.shorten(item, 90) for item in items]
    lines = items if trip.number == 1 else ["  ·  ".join(items)]
    title = _text(_("Load in this order (the last stop goes in first):"), bold=True)
    return [title, *map(_text, lines)] if aboard else []


def _trip_line(outcome: RouteOutcome, trip: Trip) -> str:
    title = _("Trip {number}").format(number=outcome.trips.index(trip) + 1)
    return f"{title}, {formatting.hours(trip.start, trip.end)}, {formatting.fixed(trip.km, 1)} km"


def _top(outcome: RouteOutcome, trips: list[Trip]) -> list[Any]:
    week, tour = outcome.week, trips[0].tour
    depot = outcome.given.places[week.place(tour.warehouse)]
    van = _("Van {id}").format(id=week.vehicles[tour.vehicle].id)
    named = depot.id, depot["Name"], depot["Address"]
    needs = sorted({word for stop in tour.stops for word in week.stops[stop].needs})
    has_rest = any(visit.rest for trip in trips for visit in trip.visits)
    is_rested_outside = bool(week.vehicles[tour.vehicle].break_minutes) and not has_rest
    left = [
        *(_text(_trip_line(outcome, trip), 10) for trip in trips),
        _text(f"{_('Warehouse')}: {', '.join(filter(None, named))}"),
        *([_text(f"{_('Van must have')}: {', '.join(needs)}", bold=True)] if needs else []),
        *[_text(_("The break falls before or after this day's work."))] * is_rested_outside,
        Spacer(0, 2 * mm),
        *_loading_list(outcome, trips[0]),
    ]
    picture = tour_map(outcome, tour, MAP_MM)
    right = Image(io.BytesIO(picture), *(side * mm for side in MAP_MM)) if picture else ""
    look = [("VALIGN", (0, 0), (-1, -1), "TOP"), ("LEFTPADDING", (0, 0), (-1, -1), 0)]
    heading = _text(f"{outcome.day_name(tour.day)}  ·  {van}", 16, True)
    return [
        heading,
        Spacer(0, 2 * mm),
        Table([[left, right]], [95 * mm] * 2, style=look, splitInRow=1),
    ]


def _reload(outcome: RouteOutcome, trip: Trip) -> list[Any]:
    tour = trip.tour
    text = _("Back at {warehouse}: unload, and load until {time}.").format(
        warehouse=outcome.week.warehouses[tour.warehouse].id,
        time=formatting.clock(trip.visits[0].departure),
    )
    title = _text(f"{text} ({_trip_line(outcome, trip)})", 9.5, True)
    return [title, *_loading_list(outcome, trip)]


def _call(outcome: RouteOutcome, row: Row, number: int, start: float) -> list[Any]:
    link, window = navigation_link(row), outcome.places[row.id].window
    when = [_text(str(number), 13, True), _text(formatting.clock(start), 10)]
    address = _text(row["Address"] or _("Navigate") * bool(link), link=link)
    who = [_text(row["Name"], 10, True), address, _text(row["Phone"])]
    if is_doubtful(row):
        who.insert(2, _text("⚠ " + _("Position not sure: go by the address."), 8.5, True))
    if window:
        who.append(_text(_("Expects you {hours}").format(hours=formatting.hours(*window)), 8))
    is_done = outcome.given.records.booking(row.id).progress == DONE
    box = _text(f"☑ {_(DONE)}", 12, True) if is_done else _text("☐", 16)
    return [when, who, [], code(link, CODE_MM) if link else "", box]


def _stops(outcome: RouteOutcome, trips: list[Trip]) -> Any:
    # A long day runs on to a second page, which must say whose it is.
    tour = trips[0].tour
    whose = f"{_(formatting.DAYS[tour.day])}, {outcome.week.vehicles[tour.vehicle].id}"
    titles = (
        _("Stop"),
        f"{_('Address')} ({whose})",
        _("Item"),
        _("Navigate"),
        _("Done, and signature"),
    )
    rows: list[list[Any]] = [[_text(title, 8, True) for title in titles]]
    look: list[Any] = [
        ("GRID", (0, 0), (-1, -1), 0.5, "black"),
        ("VALIGN", (0, 0), (-1, -1), "TOP"),
    ]
    calls, last, before = call_numbers(outcome.week, tour), 0, list[str]()

    def across(time: float, content: list[Any]) -> None:
        at = len(rows)
        look.extend([("SPAN", (1, at), (-1, at)), ("BACKGROUND", (0, at), (-1, at), "#e6e6e6")])
        rows.append([_text(formatting.clock(time), 10, True), content, "", "", ""])

    for trip, visit in ((one, visit) for one in trips for visit in one.visits):
        if visit.rest:
            text = _("Break until {time}").format(time=formatting.clock(visit.rest[1]))
            across(visit.rest[0], [_text(text, 9.5, True)])
            last = 0
        if visit is trip.visits[0] and trip.number > 1:
            across(visit.start, _reload(outcome, trip))
        if visit.place not in calls:
            continue
        row, number = outcome.given.places[visit.place], calls[visit.place]
        person = [row["Name"], row["Address"], row["Phone"]]
        if number != last or visit.start > visit.arrival + 1:
            rows.append(_call(outcome, row, number, visit.start))
        elif person != before:
            rows[-1][1].append(_text(" ".join(person)))
        last, before = number, person
        what = f"{outcome.kind(visit.place)} {row.id}: {_load(row)}".removesuffix(": ")
        rows[-1][2] += [_text(what, bold=True), _text(row["Notes"], 8.5)]
    widths = [width * mm for width in (17, 59, 59, 24, 31)]
    return Table(rows, widths, style=look, repeatRows=1, splitInRow=1)


def driver_sheets(outcome: RouteOutcome) -> bytes:
    story = []
    for tour in outcome.plan.tours:
        trips = [trip for trip in outcome.trips if trip.tour == tour]
        page = [*_top(outcome, trips), _stops(outcome, trips)]
        rows = max(call_numbers(outcome.week, tour).values()) + len(tour.reloads) / 2
        fits = rows <= MOST_ON_ONE_PAGE
        story += [*([KeepInFrame(0, 0, page, mode="shrink")] if fits else page), PageBreak()]
    return pdf(story[:-1] or [_text(_("There are no trips."), 12)], _("Driver sheets"), MARGIN)
