"""Check an operation before any change reaches Calc. Shares no logic with the operations."""

from __future__ import annotations

import datetime as dt
import math
from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import replace

from atplanner.records.lending.check import follows_register, register_faults
from atplanner.records.model import Records, StopRecord

_OUT = ("loan", "discard")
_FROM_A_LOAN = (
    *("Name", "Address", "Latitude", "Longitude", "Phone", "Notes"),
    *("Item", "Family", "Quantity", "Warehouse", "Days", "Copied"),
)


def check(
    before: Records,
    after: Records,
    today: dt.date,
    announced: Collection[str] = (),
    erased: Collection[str] = (),
) -> None:
    """Raise if anything is lost: that is our fault, and nothing may be written.

    The user is being told about the stops that are `announced`, and has agreed to lose those
    that are `erased`.
    """
    faults = [
        *_stops(before, after, erased),
        *_bookings(before, after, {*announced, *erased}),
        *_log(before, after),
        *_stock(before, after, today),
        *register_faults(before, after, today),
    ]
    if faults:
        raise AssertionError(f"the change failed its check: {'; '.join(faults[:5])}")


def _stops(before: Records, after: Records, erased: Collection[str]) -> Iterator[str]:
    stops = [*after.stops.values(), *(entry.stop for entry in after.archived if entry.stop)]
    places, found = Counter(stop.id for stop in stops), {stop.id: stop for stop in stops}
    yield from (f"{id_} is in two places" for id_, count in places.items() if count > 1)
    for id_, old in before.stops.items():
        new = found.get(id_)
        if new is None:
            yield from [f"{id_} is lost"] * (id_ not in erased or bool(old.own))
        elif new.own != old.own or new.pickup != old.pickup:
            yield f"the user's cells of {id_} have changed"
        elif _typed(new) != _typed(old):
            yield f"what was typed for {id_} has changed"
    reborn = set(after.stops).difference(before.stops).intersection(before.schedule)
    yield from (f"{id_} inherits a booking" for id_ in sorted(reborn))


def _typed(stop: StopRecord) -> dict[str, object]:
    """Return the cells that no operation may change."""
    free = _FROM_A_LOAN if stop.values.get("Loan") else ()
    return {name: cell for name, cell in stop.cells.items() if name not in ("Priority", *free)}


def _bookings(before: Records, after: Records, told: Collection[str]) -> Iterator[str]:
    found = {entry.booking.id: entry.booking for entry in after.archived} | dict(after.schedule)
    for id_, new in found.items():
        if new.id != id_ or (new.own and id_ not in before.schedule):
            yield f"the booking of {id_} has changed its owner"
    for id_, old in before.schedule.items():
        new = found.get(id_) or replace(old, day=None, promise=None, own=type(old.own)())
        if new.own != old.own:
            yield f"the user's cells beside {id_} have changed"
        if old.is_finished and (new.progress, new.day) != (old.progress, old.day):
            yield from [f"{id_} was finished, and has changed"] * (id_ not in told)
        if old.promise and not old.is_finished and id_ not in told:
            # What the user has moved by hand is announced by the next plan or the next print.
            for was, now in ((old.slot, new.slot), (old.promise, new.promise)):
                unknown = now and old.promise.minutes is None and now._replace(minutes=None)
                if now != was and old.promise not in (now, unknown):
                    yield f"the promise to {id_} has moved unannounced"


def _log(before: Records, after: Records) -> Iterator[str]:
    old, new = before.movements, after.movements
    named = [movement.stop for movement in new[len(old) :]]
    for was, now in zip(old, new, strict=False):
        if was is not now and was != now:
            named.append(now.stop)
            yield from ["a movement has changed"] * (was != replace(now, stop=""))
    yield from ["a movement is lost"] * (len(new) < len(old))
    for id_, count in Counter(filter(None, named)).items():
        was_recorded = id_ in before.schedule and before.schedule[id_].recorded
        if count > 1 or was_recorded or id_ in before.recorded:
            yield f"{id_} is counted twice"


def _stock(before: Records, after: Records, today: dt.date) -> Iterator[str]:
    """Play the new movements again, each against the log as it then was."""
    stock = {id_: family.stock for id_, family in before.families.items()}
    added = [m for m in after.movements[len(before.movements) :] if m.counted]
    first = min((movement.date for movement in added), default=today)
    log = [one for one in (*before.movements, *before.unlogged) if first < one.date <= today]
    for movement in added:
        since = [m for m in log if m.family == movement.family and m.date > movement.date]
        log.append(movement)
        if all(other.kind != "count" for other in since):
            is_count = movement.kind == "count"
            start = movement.quantity if is_count else stock[movement.family]
            moved = since if is_count else [movement]
            change = sum(-m.quantity if m.kind in _OUT else m.quantity for m in moved)
            stock[movement.family] = None if start is None else max(0.0, start + change)
    for id_ in stock.keys() - follows_register(before, after):
        expected = stock[id_]
        found = after.families[id_].stock if id_ in after.families else math.nan
        is_close = None not in (found, expected) and math.isclose(found or 0, expected or 0)
        yield from [f"the stock of {id_} does not add up"] * (found != expected and not is_close)
