"""The operations on a week under way: book a plan, make promises, and mark what has happened."""

from __future__ import annotations

import datetime as dt
import difflib
import itertools
import zlib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from atplanner.core.i18n import _
from atplanner.records.model import DONE, MISSED, Booking, Records, Slot, Window
from atplanner.workbook.names import fold
from atplanner.workbook.parsing.values import default_of
from atplanner.workbook.schema import sheets
from atplanner.workbook.tables.table import Row

_PLANNED = ("Quantity", "Priority", "Warehouse", "Vehicle", "Van must have")
"""A plan depends on these, and on the columns that set the model. A name or phone outdates none."""
SAME_NAME = 0.6
"""Names that are less alike than this may be two people's."""


class Place(NamedTuple):
    """Where a plan puts a stop."""

    slot: Slot
    warehouse: str
    position: int
    trip: int | None = None
    window: Window | None = None


def digest(values: Iterable[Any]) -> str:
    """Saving changes a number's last digits."""

    def plain(value: Any) -> Any:
        if isinstance(value, float | int):
            return f"{value:.9g}"
        return sorted(value) if isinstance(value, frozenset) else value or None

    return f"{zlib.crc32(repr([plain(value) for value in values]).encode()):08x}"


def place_checksum(values: Mapping[str, Any] | Row) -> str:
    """The letter keeps it from looking like a number."""
    return "c" + digest([fold(values["Address"]), values["Latitude"], values["Longitude"]])


def checksum(values: Mapping[str, Any], amount: float | None) -> str:
    """`amount` is the van space that the stop takes.

    Defaults are left out, so that a column of a later release outdates no plan.
    """
    fields = (f for f in sheets()["Deliveries"].fields if f.sets or f.name in _PLANNED)
    typed = ((f.name, values[f.name]) for f in fields if values[f.name] != default_of(f))
    return place_checksum(values) + digest([*itertools.chain(*typed), amount])


def are_unlike(old: str, new: str) -> bool:
    """Tell whether two names may be two people's, rather than one that was corrected."""
    first, second = fold(old), fold(new)
    words, others = sorted((set(first.split()), set(second.split())), key=len)
    return not words <= others and difflib.SequenceMatcher(None, first, second).ratio() < SAME_NAME


def is_renamed(records: Records, id_: str) -> bool:
    """Tell whether a stop's row may have been typed over with another client."""
    return are_unlike(records.booking(id_).name, records.name(id_))


def make_urgent(records: Records, ids: Iterable[str]) -> Records:
    stops = dict(records.stops)
    for stop in (stops[id_] for id_ in ids if stops[id_].values["Priority"] != "urgent"):
        cells = {**stop.cells, "Priority": _("urgent")}
        stops[stop.id] = replace(stop, cells=cells, values={**stop.values, "Priority": "urgent"})
    return replace(records, stops=stops)


def book(
    records: Records,
    places: Mapping[str, Place],
    reasons: Mapping[str, str],
    checksums: Mapping[str, str],
) -> Records:
    """Give every stop its place in a plan, or else its reason. Promises stay as they are.

    The schedule takes the order of `places`. A stop without a new checksum keeps its old one.
    """
    schedule = {}
    for id_ in dict.fromkeys([*places, *records.stops]):
        old = records.booking(id_)
        is_in_doubt = old.is_finished and is_renamed(records, id_)
        new = old if is_in_doubt else replace(old, name=records.stops[id_].name)
        if old.progress == MISSED and id_ in checksums:
            new = replace(new, progress=None, locked=False, missed=old.days_missed)
        if id_ in places:
            (day, arrival, vehicle), warehouse, position, trip, window = places[id_]
            new = replace(new, day=day, vehicle=vehicle, warehouse=warehouse, position=position)
            # A trip that has lost a stop gets other times, but what is done has happened.
            is_past = old.progress == DONE and old.arrival is not None
            arrival, window = (old.arrival, old.window) if is_past else (arrival, window)
            new = replace(new, arrival=arrival, trip=trip, window=window, reason="")
        elif not new.progress:  # a marked stop keeps its place, in case the mark is taken off
            new = new.off_the_plan(reason=reasons.get(id_, ""), locked=False)
        schedule[id_] = replace(new, checksum=checksums.get(id_, old.checksum))
    for old in (one for id_, one in records.schedule.items() if id_ not in records.stops):
        if old.progress:
            schedule[old.id] = old
        elif old.own or old.promise or old.recorded:
            reason = _("It is no longer on Deliveries or Pickups.")
            schedule[old.id] = old.off_the_plan(reason=reason, locked=False)
    return replace(records, schedule=schedule)


def promise(records: Records) -> Records:
    """Store what everybody is being told: the schedule as it stands."""

    def told(booking: Booking) -> Booking:
        if booking.progress in (DONE, MISSED):
            return booking if booking.promise else _as_planned(booking)
        if booking.progress or booking.id not in records.stops:
            return replace(booking, promise=None, promised_window=None)
        return _as_planned(booking)

    return records.with_bookings(*map(told, records.schedule.values()))


def _as_planned(booking: Booking) -> Booking:
    window = booking.window if booking.slot else None
    return replace(booking, promise=booking.slot, promised_window=window)


def assume_promised(records: Records) -> Records:
    """A week that has begun without driver sheets: people were told what the schedule says."""
    if records.has_promises:
        return records
    return records.with_bookings(*map(_as_planned, records.schedule.values()))


def waiting(records: Records) -> list[Booking]:
    """Return the bookings that have a day and no mark."""
    bookings = (records.schedule[id_] for id_ in records.schedule if id_ in records.stops)
    return [one for one in bookings if one.day is not None and not one.progress]


def first_open_day(records: Records, days: Sequence[int], today: dt.date | None) -> int | None:
    """Return the first of the working `days` that has not passed, or None if all have.

    A day has passed once half its stops are marked: a single one may have been settled early.
    The calendar counts only while Week starting names the present week.
    """
    first = records.week_starting
    now = (today - first).days if first and today and 0 <= (today - first).days < 7 else None
    passed = -1
    for at, day in enumerate(days):
        bookings = records.schedule.values()
        marked = sum(day in b.days_missed or (b.day, b.progress) == (day, DONE) for b in bookings)
        is_driven = marked >= max(1, sum(one.day == day for one in waiting(records)))
        rank = (day - first.weekday()) % 7 if first else day
        if is_driven if now is None else rank < now or (is_driven and rank == now):
            passed = at
    return days[passed + 1] if passed + 1 < len(days) else None


def mark_day(records: Records, day: int, missed: Iterable[str] = ()) -> Records:
    """Mark a day's stops as done, but for those at which nobody was home."""
    records, missed = assume_promised(records), set(missed)
    due = (booking for booking in waiting(records) if booking.day == day)
    return records.with_bookings(
        *(replace(one, progress=MISSED if one.id in missed else DONE) for one in due)
    )
