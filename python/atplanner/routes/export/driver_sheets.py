"""A PDF with a sheet for each van's day, in black and white."""

from __future__ import annotations

import io
from collections.abc import Sequence
from typing import Any

from reportlab.lib.units import mm
from reportlab.platypus import Image, KeepInFrame, PageBreak, Spacer, Table

from atplanner.core import formatting
from atplanner.core.i18n import _
from atplanner.core.units import units
from atplanner.records.model import DONE
from atplanner.report.paper import code, pdf
from atplanner.report.paper import text as _text
from atplanner.routes.export.driver_day import (
    MAP_MM,
    Call,
    DriverDay,
    DriverTrip,
    Pause,
    loading_title,
)

MARGIN, CODE_MM = 10 * mm, 19
SMALLEST_SCALE = 0.8
"""Shrinking a day further onto one page would make the QR codes too small to scan."""


def _room() -> tuple[float, float]:
    width, height = units().paper_mm
    return width * mm - 2 * MARGIN, height * mm - 2 * MARGIN


def _loading_list(trip: DriverTrip, in_one_line: bool = False) -> list[Any]:
    items = [formatting.shorten(f"☐ {x.number}. {x.id} {x.load}", 90) for x in trip.loading]
    lines = ["  ·  ".join(items)] if in_one_line else items
    return [_text(loading_title(), bold=True), *map(_text, lines)] if items else []


def _top(day: DriverDay) -> list[Any]:
    left = [
        *(_text(trip.line, 10) for trip in day.trips),
        _text(f"{_('Warehouse')}: {', '.join(day.warehouse)}"),
        _text(day.needs, bold=True),
        _text(day.remark),
        Spacer(0, 2 * mm),
        *_loading_list(day.trips[0]),
    ]
    width, height = (side * mm for side in MAP_MM)
    right = Image(io.BytesIO(day.map_png), width, height) if day.map_png else ""
    look = [("VALIGN", (0, 0), (-1, -1), "TOP"), ("LEFTPADDING", (0, 0), (-1, -1), 0)]
    return [
        _text(f"{day.day_name}  ·  {day.van_name}", 16, True),
        _text(day.printed, 10),
        Spacer(0, 2 * mm),
        Table([[left, right]], [_room()[0] - width, width], style=look, splitInRow=1),
    ]


def _pause(pause: Pause) -> list[Any]:
    title = _text(f"{pause.text} ({pause.trip.line})" if pause.trip else pause.text, 9.5, True)
    loading = _loading_list(pause.trip, in_one_line=True) if pause.trip else []
    return [_text(formatting.clock(pause.start), 10, True), [title, *loading], "", "", ""]


def _call(call: Call) -> list[Any]:
    when = [_text(str(call.number), 13, True), _text(formatting.clock(call.start), 10)]
    who = [
        _text(call.name, 10, True),
        _text(call.address or _("Navigate") * bool(call.link), link=call.link),
        _text(call.doubt and f"⚠ {call.doubt}", 8.5, True),
        _text(call.phone),
        *(_text(window, 8) for window in call.windows),
    ]
    what, done = [], f"☑ {_(DONE)}"
    for stop in call.stops:
        line = f"{stop.kind} {stop.id}: {stop.load}".removesuffix(": ")
        what += [
            _text(f"{line} ({done})" if stop.is_done and not call.is_done else line, bold=True),
            _text(stop.notes, 8.5),
            *(_text(f"{cell.title}: {cell.text}", 8.5) for cell in stop.own_cells),
        ]
    box = _text(done, 12, True) if call.is_done else _text("☐", 16)
    return [when, who, what, code(call.link, CODE_MM) if call.link else "", box]


def _agenda(day: DriverDay, rows: list[list[Any]], printed: str = "") -> Any:
    # A long day runs on to a second page, which must say whose it is.
    whose = f"{_(formatting.DAYS[day.day])}, {formatting.shorten(day.van, 40)}"
    titles = _("Stop"), f"{_('Address')} ({whose})", _("Item"), _("Navigate")
    header = [[_text(title, 8, True)] for title in (*titles, _("Done, and signature"))]
    header[1].append(_text(printed, 8))
    look: list[Any] = [
        ("GRID", (0, 0), (-1, -1), 0.5, "black"),
        ("VALIGN", (0, 0), (-1, -1), "TOP"),
    ]
    for at, entry in enumerate(day.agenda, 1):
        if isinstance(entry, Pause):
            look += [("SPAN", (1, at), (-1, at)), ("BACKGROUND", (0, at), (-1, at), "#e6e6e6")]
    time, qr, signature = (24 if units().twelve_hours else 17) * mm, 24 * mm, 31 * mm
    half = (_room()[0] - time - qr - signature) / 2
    widths = [time, half, half, qr, signature]
    return Table([header, *rows], widths, style=look, repeatRows=1, splitInRow=1)


def _sheet(day: DriverDay) -> list[Any]:
    rows = [_call(entry) if isinstance(entry, Call) else _pause(entry) for entry in day.agenda]
    top, (width, height) = _top(day), _room()
    page, most = [*top, _agenda(day, rows)], height / SMALLEST_SCALE
    if sum(part.wrap(width, most)[1] for part in page) <= most:
        return [KeepInFrame(0, 0, page, mode="shrink")]
    return [*top, _agenda(day, rows, day.printed)]


def driver_sheets(days: Sequence[DriverDay]) -> bytes:
    story = [part for day in days for part in (*_sheet(day), PageBreak())]
    return pdf(story[:-1] or [_text(_("There are no trips."), 12)], _("Driver sheets"), MARGIN)
