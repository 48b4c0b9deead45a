"""The operations that take stops out of the week: start the next one, and reset."""

from __future__ import annotations

import datetime as dt
from dataclasses import dataclass, replace

from atplanner.core import formatting
from atplanner.core.i18n import _
from atplanner.records import week
from atplanner.records.model import CANCELLED, DONE, REMOVED, Archived, Booking, Records


@dataclass(frozen=True)
class Closing:
    """What became of each stop, by ID."""

    done: list[str]
    cancelled: list[str]
    carried: list[str]
    """These have waited, and so become urgent."""
    ahead: list[str]
    """These were typed after the last plan, and stay as they are."""
    removed: list[str]
    """The user has deleted their rows."""

    def lines(self, records: Records) -> list[str]:
        """The exceptions come first, and are named in full."""
        groups = (
            (_("Carried over, as urgent ({count}): {stops}"), self.carried),
            (_("Never planned, and staying ({count}): {stops}"), self.ahead),
            (_("No longer on Deliveries or Pickups ({count}): {stops}"), self.removed),
            (_("Cancelled, to the archive ({count}): {stops}"), self.cancelled),
            (_("Done, to the archive ({count}): {stops}"), self.done),
        )
        return [
            text.format(
                count=len(ids),
                stops=formatting.some(map(records.label, ids), 3 if ids is self.done else 30),
            )
            for text, ids in groups
            if ids
        ]


def count_as_done(records: Records) -> Records:
    """A row that may have been typed over with another client is not taken for done."""
    planned = (one for one in week.waiting(records) if not week.is_renamed(records, one.id))
    return records.with_bookings(*(replace(one, progress=DONE) for one in planned))


def start_next_week(records: Records, today: dt.date) -> tuple[Records, Closing]:
    """Move the finished stops to the archive. The others stay, with nothing of the old plan."""
    marks = {id_: records.booking(id_).progress for id_ in records.stops}
    staying = [id_ for id_ in records.stops if not records.booking(id_).is_finished]
    summary = Closing(
        done=[id_ for id_, mark in marks.items() if mark == DONE],
        cancelled=[id_ for id_, mark in marks.items() if mark == CANCELLED],
        carried=[id_ for id_ in staying if _has_waited(records, id_)],
        ahead=[id_ for id_ in staying if not _has_waited(records, id_)],
        removed=[id_ for id_ in records.schedule if id_ not in records.stops],
    )
    leaving = [id_ for id_ in (*records.stops, *summary.removed) if id_ not in staying]
    kept = (records.booking(id_) for id_ in staying)
    after = replace(
        records,
        stops={id_: records.stops[id_] for id_ in staying},
        # A booking stays only to hold what must stay with its stop.
        schedule={
            old.id: Booking(
                old.id,
                records.name(old.id),
                recorded=old.recorded,
                checksum=old.checksum,
                own=old.own,
            )
            for old in kept
            if old.own or old.recorded
        },
        archived=(*records.archived, *(_archived(records, id_, today) for id_ in leaving)),
        recorded=records.recorded.intersection(staying),
        week_starting=records.week_starting and records.week_starting + dt.timedelta(7),
    )
    return week.make_urgent(after, summary.carried), summary


def _has_waited(records: Records, id_: str) -> bool:
    """Format 1 left no checksums, and gave a booking only to the stops that it had planned."""
    booking, bookings = records.booking(id_), records.schedule.values()
    is_old = id_ in records.schedule and not any(one.checksum for one in bookings)
    was_planned = is_old and any(one.day is not None for one in bookings)
    return bool(booking.checksum or booking.day is not None or booking.progress or was_planned)


def _archived(records: Records, id_: str, today: dt.date) -> Archived:
    booking = records.booking(id_)
    progress = booking.progress if booking.is_finished else REMOVED
    booking = replace(booking, progress=progress, recorded=records.is_recorded(id_))
    return Archived(records.stops.get(id_), booking, records.week_starting or today)


def reset(records: Records, today: dt.date) -> Records:
    """Erase the week. A stop is archived if the user has added to it, or a movement names it."""
    kept = [
        id_
        for id_ in dict.fromkeys([*records.stops, *records.schedule])
        if records.booking(id_).own
        or records.is_recorded(id_)
        or (id_ in records.stops and records.stops[id_].own)
    ]
    archived = (*records.archived, *(_archived(records, id_, today) for id_ in kept))
    return replace(records, stops={}, schedule={}, archived=archived, recorded=frozenset())
