"""The trips as an iCalendar file. Calendars sync to others' servers, so it names no client."""

from __future__ import annotations

import datetime as dt
import re
import uuid
from collections import Counter
from collections.abc import Sequence
from typing import Any

from atplanner.core import formatting
from atplanner.core.i18n import _
from atplanner.routes.export.driver_day import DriverDay, DriverTrip
from atplanner.workbook.names import fold

_NAMESPACE = uuid.UUID("6f0c1d52-8a0e-4b57-9a3b-2d7e5c41f9a6")


def trip_calendar(days: Sequence[DriverDay], revision: int = 0) -> bytes | None:
    """Return None if no trip has a date. A higher `revision` replaces what was imported before."""
    dated = [(day.date, day, trip) for day in days if day.date for trip in day.trips]
    if not dated:
        return None
    from icalendar import Calendar, Event

    calendar, counts = Calendar(), Counter[str]()
    calendar.add("prodid", "-//AT Planner//Trips//EN")
    calendar.add("version", "2.0")
    for date, day, trip in dated:
        # Not by the trip's number on the plan, which changes whenever an earlier day does.
        whose = f"{date} {fold(_plain(day.van))}"
        counts[whose] += 1
        event = Event()
        event.add("uid", str(uuid.uuid5(_NAMESPACE, f"{whose} {counts[whose]}")))
        event.add("sequence", revision)
        for name, value in _properties(date, day, trip).items():
            event.add(name, value)
        calendar.add_component(event)
    return bytes(calendar.to_ical())


def _properties(date: dt.date, day: DriverDay, trip: DriverTrip) -> dict[str, Any]:
    """Times have no zone, so they show as on the sheet wherever the calendar is set to be."""
    midnight, start = dt.datetime.combine(date, dt.time()), round(trip.start)
    return {
        "dtstamp": midnight.replace(tzinfo=dt.UTC),  # not now: the same plan gives the same bytes
        "dtstart": midnight + dt.timedelta(minutes=start),
        "dtend": midnight + dt.timedelta(minutes=max(round(trip.end), start + 1)),
        "summary": _plain(f"{day.van_name} · {trip.title}"),
        "location": _plain(", ".join(day.warehouse)),
        "description": f"{_('Stops')}: {trip.stop_count}, {formatting.distance(trip.km)}",
    }


def _plain(text: str) -> str:
    return re.sub(r"[\x00-\x1f\x7f\ud800-\udfff]", " ", text)
