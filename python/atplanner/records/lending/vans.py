"""Keep the loans and the week's stops in step, so that each fact is typed once.

A stop names its loan, and holds a checksum of each thing that was copied to it. So a correction of
the borrower reaches the stop, and what the user has changed on the stop alone stays.
"""

from __future__ import annotations

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from atplanner.core import formatting
from atplanner.core.i18n import _
from atplanner.records import stock
from atplanner.records.adding import add_stop, retyped
from atplanner.records.lending import counter
from atplanner.records.lending.rules import Register
from atplanner.records.model import CANCELLED, CLEANING, DONE, Loan, Records, StopRecord
from atplanner.records.week import are_unlike, digest
from atplanner.workbook.grid import shown
from atplanner.workbook.names import fold

ENDED = "ended"
"""In place of the checksums, once a stop no longer stands for its loan's need."""
SOON_DAYS = 10
_PLACE = ("Latitude", "Longitude")
_COPIED = (
    *(("Name",), ("Address",), _PLACE, ("Phone",), ("Notes",), ("Priority",)),
    *(("Item",), ("Family",), ("Quantity",), ("Warehouse",), ("Days",)),
)


@dataclass(frozen=True)
class Following:
    """What has changed, by the stops' IDs."""

    lent: list[str] = field(default_factory=list)
    returned: list[str] = field(default_factory=list)
    added: list[str] = field(default_factory=list)
    corrected: list[str] = field(default_factory=list)
    cancelled: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)

    def lines(self, records: Records) -> list[str]:
        groups = (
            (_("Now lent ({count}): {stops}"), self.lent),
            (_("Now returned, and to be cleaned ({count}): {stops}"), self.returned),
            (_("New stops for loans ({count}): {stops}"), self.added),
            (_("Corrected from their loans ({count}): {stops}"), self.corrected),
            (_("Cancelled, as their loans need no van ({count}): {stops}"), self.cancelled),
        )
        return self.doubts + [
            text.format(count=len(ids), stops=formatting.some(map(records.label, ids)))
            for text, ids in groups
            if ids
        ]


def linked(records: Records) -> dict[str, Loan]:
    """Return the loan of each stop that stands for one."""
    named = {i: s.values["Loan"] for i, s in records.stops.items() if s.values.get("Loan")}
    loans = records.loans
    if not all(name in loans for name in named.values()):
        loans = {fold(id_): loan for id_, loan in loans.items()}
        named = {id_: fold(name) for id_, name in named.items()}
    found = {id_: loans[name] for id_, name in named.items() if name in loans}
    return {id_: loan for id_, loan in found.items() if not _is_typed_over(records, id_, loan)}


def _is_typed_over(records: Records, id_: str, loan: Loan) -> bool:
    """Another name at another place is another client, and the borrower still needs a stop."""
    stop, person = records.stops[id_], records.borrowers.get(loan.borrower)
    if person is None or not are_unlike(stop.name, person.name):
        return False
    copied, own = stop.values["Copied"].split()[1:4], _checksums(stop.values)[:3]
    return bool(copied) and copied[0] != own[0] and copied[1:] != own[1:]


def unsettled(records: Records) -> dict[str, Loan]:
    return {
        id_: loan
        for id_, loan in linked(records).items()
        if records.booking(id_).progress == DONE and not records.is_recorded(id_)
    }


def settle(records: Records, today: dt.date, news: Following) -> Records:
    """Let each done stop lend or return its item. What comes in is counted first."""
    due = unsettled(records)
    for id_ in sorted(due, key=lambda id_: not records.stops[id_].pickup):
        loan, is_pickup = records.loans[due[id_].id], records.stops[id_].pickup
        date = stock.date_driven(records, records.booking(id_).day, today)
        if loan.fault:
            news.doubts.append(loan.fault)
            continue
        if is_pickup and loan.lent and not loan.closed:
            records = counter.take_back(records, loan.id, date, today, CLEANING, id_)
            news.returned.append(id_)
        elif not is_pickup and loan.reserved and not (loan.lent or loan.closed):
            records = counter.hand_over(records, loan.id, date, today, id_)
            news.lent.append(id_)
        elif not (loan.returned if is_pickup else loan.lent):
            text = _("{stop} is done, but its loan {loan} did not need it. Correct that loan.")
            news.doubts.append(text.format(stop=records.label(id_), loan=loan.id))
        records = stock.as_recorded(records, id_)
    return records


def _last_day(records: Records, today: dt.date) -> dt.date:
    """Without a date for the week, nobody can tell which days to come are in it."""
    return max(today, records.week_starting + dt.timedelta(6) if records.week_starting else today)


def held_back(records: Records, today: dt.date) -> list[Loan]:
    """Return the pick-ups that might belong to this week, if only it had a date."""
    last, pickups = _last_day(records, today), Register(records, today).pickups()
    return [
        loan
        for loan in (pickups if last == today else ())
        if 0 < ((loan.collect_from or today) - today).days <= SOON_DAYS
    ]


def _wanted(register: Register, loan: Loan, is_pickup: bool) -> dict[str, Any]:
    records, person = register.records, register.borrower(loan)
    item, first, days = records.items.get(loan.tag), records.week_starting, None
    if is_pickup and first and loan.collect_from and 0 < (loan.collect_from - first).days < 7:
        skipped = (loan.collect_from - first).days
        days = frozenset((first.weekday() + day) % 7 for day in range(skipped, 7))
    return {
        "Name": register.who(loan),
        "Address": person.address,
        "Phone": person.phone,
        "Latitude": person.latitude,
        "Longitude": person.longitude,
        "Notes": person.notes,
        "Priority": "normal" if is_pickup else loan.priority or "normal",
        "Item": register.what(replace(loan, quantity=1)),
        "Family": loan.family,
        "Quantity": loan.quantity,
        "Days": days,
        "Warehouse": item.warehouse if item else "",
    }


def _checksums(values: Mapping[str, Any]) -> list[str]:
    return [digest(values[name] for name in names) for names in _COPIED]


def _stamp(wanted: Mapping[str, Any]) -> str:
    return " ".join(["c", *_checksums(wanted)])


def _corrected(stop: StopRecord, wanted: dict[str, Any], news: Following) -> StopRecord:
    """A stop that the user has tied to a loan keeps what it says, until the loan changes."""
    now, own = _checksums(wanted), _checksums(stop.values)
    copied = stop.values["Copied"].split()[1:]
    changes, label = dict[str, Any](), f"{stop.id} {stop.name}".strip()
    for names, new, was, typed in zip(_COPIED, now, copied, own, strict=False):
        if new not in (was, typed):
            changes |= {name: wanted[name] for name in names}
            old = ", ".join(shown(stop.cells[name]) for name in names if name in stop.cells)
            if typed != was and old and names == ("Notes",):
                changes["Notes"] = "; ".join(filter(None, [wanted["Notes"], old]))
            elif typed != was and old and not (names == _PLACE and stop.values["Found for"]):
                text = _("{stop} had “{old}” under {field}, and now follows its loan.")
                news.doubts.append(text.format(stop=label, old=old, field=_(names[0])))
    is_typed = stop.values["Latitude"] is not None and not stop.values["Found for"]
    if is_typed and "Address" in changes and "Latitude" not in changes:
        text = _("{stop} has a new address, but the old coordinates. Correct or empty them.")
        news.doubts.append(text.format(stop=label))
    news.corrected.extend([stop.id] * bool(changes))
    return stop if copied == now else retyped(stop, changes | {"Copied": _stamp(wanted)})


def _with(records: Records, stop: StopRecord) -> Records:
    return replace(records, stops={**records.stops, stop.id: stop})


def release(records: Records, loan: str) -> Records:
    """Let a loan have a new stop, though the user has cancelled its last one."""
    for id_ in (id_ for id_, one in linked(records).items() if one.id == loan):
        if records.booking(id_).progress == CANCELLED:
            records = _with(records, retyped(records.stops[id_], {"Copied": ENDED}))
    return records


def match_stops(
    records: Records, today: dt.date, new_id: counter.NewId, news: Following
) -> Records:
    """Give each loan that needs the van one stop. One that the user has cancelled rests a week."""
    register, last = Register(records, today), _last_day(records, today)
    needs = {(loan.id, False): loan for loan in register.deliveries()}
    needs |= {(x.id, True): x for x in register.pickups() if (x.collect_from or last) <= last}
    for id_, loan in linked(records).items():
        stop, booking = records.stops[id_], records.booking(id_)
        if stop.values["Copied"] == ENDED and id_ not in records.schedule:  # its mark was deleted
            records = records.with_bookings(replace(booking, progress=CANCELLED))
            news.cancelled.append(id_)
            continue
        if booking.is_finished and stop.values["Copied"] == ENDED:
            continue
        is_needed = needs.pop((loan.id, stop.pickup), None) is not None
        if booking.is_finished or loan.fault:
            continue
        if is_needed:
            records = _with(records, _corrected(stop, _wanted(register, loan, stop.pickup), news))
        elif _is_spent(stop, loan, last):
            records = _with(records, retyped(stop, {"Copied": ENDED}))
            records = records.with_bookings(replace(booking, progress=CANCELLED))
            news.cancelled.append(id_)
    for (_loan, is_pickup), loan in needs.items():
        wanted, id_ = _wanted(register, loan, is_pickup), new_id("DP"[is_pickup])
        typed = wanted | {"Loan": loan.id, "Copied": _stamp(wanted)}
        records = add_stop(records, id_, is_pickup, typed)
        news.added.append(id_)
    return records


def _is_spent(stop: StopRecord, loan: Loan, last: dt.date) -> bool:
    """A stop that the user has typed, or copied from another, is never cancelled for them."""
    if stop.pickup:
        is_over = not loan.collect_from or loan.collect_from > last
    else:
        is_over = bool(loan.lent) or not loan.reserved or loan.transport != "van"
    was_ours = stop.values["Copied"].split()[1:2] == _checksums(stop.values)[:1]
    return was_ours and (is_over or bool(loan.closed))
