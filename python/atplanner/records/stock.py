"""The operations on the stock: record a movement, and let done stops count exactly once."""

from __future__ import annotations

import datetime as dt
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field, replace

from atplanner.core import formatting
from atplanner.core.i18n import _
from atplanner.records.model import DONE, Family, Movement, Records, StopRecord
from atplanner.records.week import first_open_day
from atplanner.workbook.names import Index

ON_THE_SHELF = {"loan": -1, "return": 1, "discard": -1, "donation": 1, "purchase": 1}
RECENT_DAYS = 30
"""A typed movement that is older than this is history, which the current stock allows for."""


def stock_after(records: Records, movement: Movement, today: dt.date) -> float | None:
    """Return the family's stock once this is recorded, or None if that cannot be known.

    A count is what stood on the shelf that day. So it includes all earlier movements, even those
    that are recorded after it, and none of the later ones.
    """
    stock = records.families[movement.family].stock
    later = [
        other
        for other in (*records.movements, *records.unlogged)
        if movement.date < other.date <= today and other.family == movement.family
    ]
    if any(other.kind == "count" for other in later):
        return stock
    if movement.kind == "count":
        return movement.quantity + sum(ON_THE_SHELF[m.kind] * m.quantity for m in later)
    return None if stock is None else stock + ON_THE_SHELF[movement.kind] * movement.quantity


def record(records: Records, movement: Movement, today: dt.date) -> Records:
    """Append to the log, and let the current stock follow. It never falls below 0.

    A purchase is no longer on order, or else it would count twice.
    """
    if movement.kind == "purchase":
        family = records.families[movement.family]
        family = replace(family, on_order=max(0, family.on_order - movement.quantity))
        records = replace(records, families={**records.families, family.id: family})
    records = records.with_stock(movement.family, stock_after(records, movement, today))
    records = replace(records, movements=(*records.movements, replace(movement, counted=True)))
    return as_recorded(records, movement.stop) if movement.stop else records


def as_recorded(records: Records, id_: str) -> Records:
    records = records.with_bookings(replace(records.booking(id_), recorded=True))
    return replace(records, recorded=records.recorded | {id_})


def add_history(records: Records, families: Iterable[str], log: Iterable[Movement]) -> Records:
    """Add imported movements and their new families. The current stock stays as it is."""
    return replace(
        records,
        families={**{id_: Family(id_) for id_ in families}, **records.families},
        movements=(*records.movements, *(replace(movement, counted=False) for movement in log)),
    )


def typed_since(today: dt.date, migrated: dt.date | None) -> dt.date:
    """Format 1 did not mark the rows that it recorded, so they cannot be told from typed ones."""
    recent = today - dt.timedelta(RECENT_DAYS)
    return max(recent, migrated + dt.timedelta(1)) if migrated else recent


def typed_hint() -> str:
    return _(
        "Rows that you type on Movements do not change Current stock. Correct it yourself, and "
        "then choose yes in their column “In current stock”."
    )


def family_index(records: Records) -> Index[str]:
    families = records.families.values()
    return Index(((f.id, f.id) for f in families), ((f.product, f.id) for f in families))


def family_of(stop: StopRecord, index: Index[str]) -> str | None:
    name = stop.values["Family"] or stop.values["Item"]
    return index.get(name) if name else None


def movement_of(records: Records, id_: str, index: Index[str], date: dt.date) -> Movement | str:
    """Return the movement that a stop stands for, or else why there is none."""
    stop = records.stops.get(id_)
    if stop is None:
        return _("It is no longer on Deliveries or Pickups.")
    for column in ("Family", "Quantity", "Kind"):
        if column in stop.faults:
            return stop.faults[column]
    family = family_of(stop, index)
    if family is None and stop.values["Family"]:
        text = _("The sheet Stock does not list the family “{family}” exactly once.")
        return text.format(family=stop.values["Family"])
    if family is None:
        return _("It has no Family.")
    kind = stop.values["Kind"] if stop.pickup else "loan"
    return Movement(date, family, kind, stop.values["Quantity"], id_)


def date_driven(records: Records, day: int | None, today: dt.date) -> dt.date:
    """Without a date for the week, its last day that was driven is the latest such weekday."""
    if day is None or records.week_starting:
        return min(today, (None if day is None else records.date_of(day)) or today)
    following = first_open_day(records, range(7), None)
    last = 6 if following is None else following - 1
    return today - dt.timedelta((today.weekday() - last) % 7 + last - day if day <= last else 0)


@dataclass(frozen=True)
class Recording:
    """What became of the done stops of the week."""

    recorded: list[str] = field(default_factory=list)
    linked: list[str] = field(default_factory=list)
    """Their movement was in the log already."""
    skipped: dict[str, str] = field(default_factory=dict)
    """With the reason."""
    overdrawn: list[str] = field(default_factory=list)
    """The families that lent more than their stock."""

    def lines(self, records: Records) -> list[str]:
        lines = [
            text.format(count=len(ids), stops=formatting.some(map(records.label, ids), 3))
            for text, ids in (
                (_("Recorded as stock movements ({count}): {stops}"), self.recorded),
                (_("Recorded already, and not again ({count}): {stops}"), self.linked),
            )
            if ids
        ]
        text = _("Not recorded: {stop}. {reason}")
        lines += [text.format(stop=records.label(i), reason=why) for i, why in self.skipped.items()]
        text = _("More of {family} was lent than its stock, which is now 0. Record a count.")
        return lines + [text.format(family=family) for family in self.overdrawn]


def _due(records: Records, today: dt.date) -> dict[str, Movement | str]:
    index = family_index(records)
    dates = {day: date_driven(records, day, today) for day in (None, *range(7))}
    return {
        id_: movement_of(records, id_, index, dates[booking.day])
        for id_, booking in records.schedule.items()
        if booking.progress == DONE and not records.is_recorded(id_)
    }


def twins(records: Records, today: dt.date, migrated: dt.date | None = None) -> dict[str, int]:
    """Return the done stops that the user may have recorded by hand, with that movement's index.

    Such a movement has changed the stock, names no stop, and is dated from the eve of the trip on.
    """
    due = {id_: m for id_, m in _due(records, today).items() if isinstance(m, Movement)}
    first = min((movement.date for movement in due.values()), default=today) - dt.timedelta(1)
    free = {
        at: one
        for at, one in enumerate(records.movements)
        if first <= one.date <= today and not (one.stop or one.key or one.loan)
        if one.counted or (one.counted is None and migrated and one.date <= migrated)
    }
    found = {}
    # The latest stop has the fewest movements to choose from.
    for id_, wanted in sorted(due.items(), key=lambda item: item[1].date, reverse=True):
        fitting = [
            at
            for at, one in free.items()
            if (one.family, one.kind, one.quantity) == (wanted.family, wanted.kind, wanted.quantity)
            and (wanted.date - one.date).days <= 1
        ]
        if fitting:
            found[id_] = min(fitting, key=lambda at: abs(free[at].date - wanted.date))
            del free[found[id_]]
    return {id_: found[id_] for id_ in due if id_ in found}


def record_stops(
    records: Records, today: dt.date, same: Collection[tuple[str, int]] = ()
) -> tuple[Records, Recording]:
    """Record every done stop that is not recorded yet. `same` holds those of its `twins`."""
    done = (id_ for id_, booking in records.schedule.items() if booking.progress == DONE)
    summary, log = (
        Recording(linked=list(filter(records.is_recorded, done))),
        list(records.movements),
    )
    for id_, at in same:
        log[at] = replace(log[at], stop=id_)
        records = as_recorded(records, id_)
        summary.linked.append(id_)
    due = _due(records, today)
    summary.skipped.update({id_: why for id_, why in due.items() if isinstance(why, str)})
    movements = _in_order([one for one in due.values() if isinstance(one, Movement)])
    # Only later counts bear on these, and the whole log may be very long.
    first = min((movement.date for movement in movements), default=today)
    counts = tuple(one for one in log if one.kind == "count" and one.date > first)
    records = replace(records, movements=counts)
    for movement in movements:
        after = stock_after(records, movement, today)
        if after is None:
            summary.skipped[movement.stop] = _("Its family's current stock cannot be read.")
            continue
        if after < 0 and movement.family not in summary.overdrawn:
            summary.overdrawn.append(movement.family)
        records = record(records, movement, today)
        summary.recorded.append(movement.stop)
    return replace(records, movements=(*log, *records.movements[len(counts) :])), summary


def _in_order(movements: Sequence[Movement]) -> list[Movement]:
    """What comes in is counted first, so that the stock does not touch 0 on paper only."""
    return sorted(movements, key=lambda movement: (movement.kind == "loan", movement.date))
