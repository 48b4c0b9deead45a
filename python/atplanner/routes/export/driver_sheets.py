"""A PDF with an A4 page for each trip, in black and white."""

from __future__ import annotations

import io
from typing import Any
from urllib.parse import quote
from xml.sax.saxutils import escape

import numpy as np
import PIL.Image
import segno
from reportlab import rl_config
from reportlab.lib.pagesizes import A4
from reportlab.lib.styles import ParagraphStyle
from reportlab.lib.units import mm
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.platypus import (
    Image,
    KeepInFrame,
    PageBreak,
    Paragraph,
    SimpleDocTemplate,
    Spacer,
    Table,
)

from atplanner.core import formatting
from atplanner.core.i18n import _
from atplanner.geo.addresses.columns import is_doubtful
from atplanner.records.model import DONE
from atplanner.report.canvas import font_file
from atplanner.routes.export.map import trip_map
from atplanner.routes.model.problem import Tour
from atplanner.routes.model.timetable import timetable
from atplanner.routes.postprocess.same_address import call_numbers
from atplanner.routes.results.outcome import RouteOutcome
from atplanner.workbook.tables.table import Row

MARGIN, MAP_MM, CODE_MM = 10 * mm, (95.0, 58.0), 19
MOST_ON_ONE_PAGE = 12
"""Calls. Shrinking more of them onto a page would make the QR codes too small to scan."""
MOST_LETTERS = 1500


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


def _text(text: str, size: float = 9, bold: bool = False, link: str = "") -> Any:
    style = ParagraphStyle(
        "", fontName="Bold" if bold else "Plain", fontSize=size, leading=1.22 * size
    )
    markup = escape(formatting.shorten(text, MOST_LETTERS))
    return Paragraph(f'<a href="{escape(link)}"><u>{markup}</u></a>' if link else markup, style)


def _code(link: str) -> Any:
    """Pillow writes the picture much faster than segno does."""
    dark = np.pad(np.array(segno.make(link, error="l", mask=2).matrix, dtype=bool), 2)
    picture = io.BytesIO()
    PIL.Image.fromarray(~dark.repeat(6, axis=0).repeat(6, axis=1)).convert("L").save(picture, "BMP")
    return Image(io.BytesIO(picture.getvalue()), CODE_MM * mm, CODE_MM * mm)


def _load(row: Row) -> str:
    item = row["Item"] or row["Family"]
    return f"{formatting.number(row['Quantity'])} × {item}" if row["Quantity"] != 1 else item


def _top(outcome: RouteOutcome, number: int, trip: Tour) -> list[Any]:
    week, places = outcome.week, outcome.given.places
    visits = timetable(week, trip)
    depot = places[week.place(trip.warehouse)]
    calls = call_numbers(week, trip)
    van = _("Van {id}").format(id=week.vehicles[trip.vehicle].id)
    hours = f"{formatting.clock(visits[0].start)}–{formatting.clock(visits[-1].departure)}"
    title = _("Trip {number}").format(number=number)
    named = depot.id, depot["Name"], depot["Address"]
    left = [
        _text(f"{title}, {hours}, {formatting.fixed(visits[-1].km, 1)} km", 10),
        _text(f"{_('Warehouse')}: {', '.join(filter(None, named))}"),
        Spacer(0, 2 * mm),
    ]
    aboard = [stop for stop in reversed(trip.stops) if not week.stops[stop].pickup]
    left += (
        [_text(_("Load in this order (the last stop goes in first):"), bold=True)] if aboard else []
    )
    left += [
        _text(formatting.shorten(f"☐ {calls[s]}. {places[s].id} {_load(places[s])}", 90))
        for s in aboard
    ]
    picture = trip_map(outcome, trip, MAP_MM)
    right = Image(io.BytesIO(picture), *(side * mm for side in MAP_MM)) if picture else ""
    look = [("VALIGN", (0, 0), (-1, -1), "TOP"), ("LEFTPADDING", (0, 0), (-1, -1), 0)]
    heading = _text(f"{outcome.day_name(trip.day)}  ·  {van}", 16, True)
    return [
        heading,
        Spacer(0, 2 * mm),
        Table([[left, right]], [95 * mm] * 2, style=look, splitInRow=1),
    ]


def _stops(outcome: RouteOutcome, trip: Tour) -> Any:
    titles = _("Stop"), _("Address"), _("Item"), _("Navigate"), _("Done, and signature")
    rows: list[list[Any]] = [[_text(title, 8, True) for title in titles]]
    calls, before = call_numbers(outcome.week, trip), list[str]()
    for visit in (visit for visit in timetable(outcome.week, trip) if visit.place in calls):
        row, number = outcome.given.places[visit.place], calls[visit.place]
        person = [row["Name"], row["Address"], row["Phone"]]
        if number == len(rows):
            link = navigation_link(row)
            when = [_text(str(number), 13, True), _text(formatting.clock(visit.start), 10)]
            address = _text(row["Address"] or _("Navigate") * bool(link), link=link)
            who = [_text(row["Name"], 10, True), address, _text(row["Phone"])]
            if is_doubtful(row):
                who.insert(2, _text("⚠ " + _("Position not sure: go by the address."), 8.5, True))
            is_done = outcome.given.records.booking(row.id).progress == DONE
            box = _text(f"☑ {_(DONE)}", 12, True) if is_done else _text("☐", 16)
            rows.append([when, who, [], _code(link) if link else "", box])
        elif person != before:
            rows[-1][1].append(_text(" ".join(person)))
        before = person
        what = f"{outcome.kind(visit.place)} {row.id}: {_load(row)}".removesuffix(": ")
        rows[-1][2] += [_text(what, bold=True), _text(row["Notes"], 8.5)]
    look = [("GRID", (0, 0), (-1, -1), 0.5, "black"), ("VALIGN", (0, 0), (-1, -1), "TOP")]
    return Table(
        rows, [width * mm for width in (17, 59, 59, 24, 31)], style=look, repeatRows=1, splitInRow=1
    )


def driver_sheets(outcome: RouteOutcome) -> bytes:
    rl_config.useA85 = False  # spelling out pictures in ASCII is slow, and makes them larger
    for name, bold in (("Plain", False), ("Bold", True)):
        pdfmetrics.registerFont(TTFont(name, str(font_file(bold))))
    story = []
    for number, trip in enumerate(outcome.plan.tours, 1):
        page = [*_top(outcome, number, trip), _stops(outcome, trip)]
        fits = max(call_numbers(outcome.week, trip).values()) <= MOST_ON_ONE_PAGE
        story += [*([KeepInFrame(0, 0, page, mode="shrink")] if fits else page), PageBreak()]
    output = io.BytesIO()
    margins = {f"{side}Margin": MARGIN - 6 for side in ("left", "right", "top", "bottom")}
    document = SimpleDocTemplate(
        output, pagesize=A4, title=_("Driver sheets"), author="", invariant=True, **margins
    )
    document.build(story[:-1] or [_text(_("There are no trips."), 12)])
    return output.getvalue()
