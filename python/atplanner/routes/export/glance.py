"""The week at a glance: days across and vans down, under those who must wait."""

from __future__ import annotations

import datetime as dt
import itertools
from collections.abc import Callable, Iterator
from typing import NamedTuple

from atplanner.core import formatting
from atplanner.core.i18n import _, ngettext
from atplanner.geo.addresses.columns import is_doubtful
from atplanner.report.outcome import add_warnings
from atplanner.report.page import SCREEN_MM, Page
from atplanner.report.styles import SERIES
from atplanner.routes.export.pages import doubts_beside_reasons, titled
from atplanner.routes.model.timetable import Trip, Visit
from atplanner.routes.results.outcome import RouteOutcome
from atplanner.workbook.grid import letters
from atplanner.workbook.tables.table import Row

VAN_MM, BLOCKS = 23, 5
MOST_REASONS = 8
"""More of them would push the week off the screen. The others are named without theirs."""


class Line(NamedTuple):
    text: str
    look: str
    id: str = ""


def glance_page(
    outcome: RouteOutcome, today: dt.date, is_done: Callable[[str], str] | None = None
) -> Page:
    """`is_done` gives the formula that greys a client, from the cell that holds their ID."""
    week = outcome.week
    used = {tour.day for tour in outcome.plan.tours}  # a hand-made trip may be on a day off
    days = sorted(used.union(week.days), key=lambda day: (day - week.first_day) % 7)
    # With a single day, the last column only makes room for the sentences.
    count = max(len(days), 2)
    widths = (VAN_MM, *[(SCREEN_MM - VAN_MM) / count] * count)
    page = titled(_("Week"), "week", widths, outcome)
    _add_summary(page, outcome)
    _add_waiting(page, outcome)
    page.gap(2)
    page.write(page.next_row, 0, _("Van"), "Header", align="center")
    for column, day in enumerate(days, 1):
        page.write(page.next_row, column, outcome.day_name(day), "Header", align="center")
    page.next_row += 1
    top = page.next_row
    for vehicle in sorted({tour.vehicle for tour in outcome.plan.tours}):
        _add_van(page, outcome, vehicle, days)
    if is_done and outcome.trips:
        first = f"{letters(_beside(page, 1))}{top + 1}"
        page.highlight((top, 1, page.next_row - 1, len(days)), is_done(first), "Done")
    key = _("Bold is urgent, and grey is done. The bar shows the van at its fullest.")
    page.line(f"▼ {_('Delivery')}   ▲ {_('Pick-up')}   {key}", "Note")
    if not outcome.given.records.week_starting:
        text = _(
            "Planned on {date}. For a date on each day, choose AT Planner > During the week > Set "
            "the week's date."
        )
        page.line(text.format(date=today), "Note")
    add_warnings(page, doubts_beside_reasons(outcome))
    page.fit_one_page()
    return page


def _add_summary(page: Page, outcome: RouteOutcome) -> None:
    served, trips = outcome.served, len(outcome.trips)
    parts = [
        ngettext("{count} stop", "{count} stops", served).format(count=served),
        ngettext("{count} trip", "{count} trips", trips).format(count=trips),
        formatting.distance(outcome.km),
        *[formatting.money(outcome.plan.cost)] * bool(outcome.plan.cost),
        *[_("Everybody has a day.")] * (not outcome.postponed),
    ]
    page.line("  ·  ".join(parts), "Strong" if outcome.postponed or outcome.broken else "Good")
    if outcome.is_by_hand or outcome.broken:
        page.line(outcome.verdict(), "Notice" if outcome.broken else "Text")
    for diagnostic in outcome.broken[:MOST_REASONS]:
        page.line(diagnostic.message, "Short")
    if count := len(doubts_beside_reasons(outcome)):
        text = _("Please read the remarks below the week ({count}).")
        page.line(text.format(count=count), "Doubt")


def _add_waiting(page: Page, outcome: RouteOutcome) -> None:
    waiting = sorted(outcome.postponed, key=lambda pair: pair[0]["Priority"] != "urgent")
    if not waiting:
        return
    text = ngettext("{count} stop must wait", "{count} stops must wait", len(waiting))
    page.line(text.format(count=len(waiting)), "Notice")
    for row, reason in waiting[:MOST_REASONS]:
        who = f"{_who(row)} ({row.id}{_urgency(row)})"
        page.write(page.next_row, 0, who, "Waiting", 2, align="left")
        page.write(page.next_row, 2, reason, "Waiting", len(page.widths) - 2, align="left")
        page.next_row += 1
    if others := [f"{_who(row)} ({row.id})" for row, _reason in waiting[MOST_REASONS:]]:
        text = _("Also waiting, with their reasons on the sheet Plan: {stops}")
        page.line(text.format(stops=formatting.some(others, 60)), "Waiting")


def _urgency(row: Row) -> str:
    return f", {_('urgent')}" if row["Priority"] == "urgent" else ""


def _who(row: Row) -> str:
    return formatting.shorten(row["Name"] or row["Address"] or "", 40) or row.id


def _beside(page: Page, column: int) -> int:
    """Return the hidden column that holds the IDs of a day's clients."""
    return len(page.widths) + column


def _add_van(page: Page, outcome: RouteOutcome, vehicle: int, days: list[int]) -> None:
    trips = [pair for pair in enumerate(outcome.trips) if pair[1].tour.vehicle == vehicle]
    columns = [
        [line for n, trip in trips if trip.tour.day == day for line in _lines(outcome, n, trip)]
        for day in days
    ]
    for at, lines in enumerate(itertools.zip_longest(*columns, fillvalue=Line("", "Idle"))):
        van = outcome.week.vehicles[vehicle].id
        page.write(page.next_row, 0, None if at else van, "Van", align="center")
        for column, line in enumerate(lines, 1):
            page.write(page.next_row, column, line.text, line.look, align="left")
            page.put(page.next_row, _beside(page, column), line.id)
        page.next_row += 1
    page.gap(1.5)


def _lines(outcome: RouteOutcome, number: int, trip: Trip) -> Iterator[Line]:
    """A trip has the colour of its line on the map."""
    week, title = outcome.week, _("Trip {number}").format(number=number + 1)
    if len(week.warehouses) > 1:
        title += f" · {week.warehouses[trip.tour.warehouse].id}"
    yield Line(title, f"Series {number % len(SERIES)}")
    fullness = _fullness(trip, week.vehicles[trip.tour.vehicle].capacity)
    yield Line(f"{formatting.hours(trip.start, trip.end)}  {fullness}", "Facts")
    for visit in trip.visits:
        if visit.rest:
            yield Line(f"{formatting.clock(visit.rest[0])} {_('Break')}", "Facts")
        if visit.place in trip.stops:
            yield _visit(outcome, visit)


def _fullness(trip: Trip, capacity: float) -> str:
    share = max(visit.load for visit in trip.visits) / capacity if capacity else 0.0
    filled = min(BLOCKS, max(round(BLOCKS * share), share > 0))
    return f"{'■' * filled}{'□' * (BLOCKS - filled)}\u00a0{100 * share:.0f}\u00a0%"


def _visit(outcome: RouteOutcome, visit: Visit) -> Line:
    row = outcome.given.places[visit.place]
    arrow = "▲" if outcome.week.stops[visit.place].pickup else "▼"
    text = f"{formatting.clock(visit.start)} {arrow} {_who(row)}"
    look = "Urgent" if row["Priority"] == "urgent" else "Client"
    return Line(text + " ⚠" * is_doubtful(row), look, row.id)
