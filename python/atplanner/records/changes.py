"""Who must hear of a new plan: it is compared with what they were promised."""

from __future__ import annotations

from dataclasses import dataclass

from atplanner.records.model import CANCELLED, DONE, MISSED, REMOVED, Records, Slot

NOTICED_MINUTES = 5


@dataclass(frozen=True)
class Change:
    id: str
    before: Slot | None
    now: Slot | None
    state: str | None = None
    """Set if the stop is cancelled or removed, or waits for a plan after nobody was home."""
    meanwhile: int | None = None
    """A day that the last plan gave it, and that was never promised."""

    @property
    def needs_call(self) -> bool:
        before, now = self.before, self.now
        if before is None or now is None:
            return self.state != CANCELLED and before != now
        is_shifted = abs((before.minutes or 0) - (now.minutes or 0)) >= NOTICED_MINUTES
        return before.day != now.day or (before.minutes is not None and is_shifted)


def _same(promise: Slot | None, slot: Slot | None) -> bool:
    if promise and slot and promise.minutes is None:
        return promise == slot._replace(minutes=None)
    return promise == slot


def changes(before: Records, after: Records) -> list[Change]:
    found = []
    for id_ in dict.fromkeys([*after.stops, *after.schedule]):
        old, new = before.schedule.get(id_), after.booking(id_)
        promise, day = (old.promise, old.day) if old else (None, None)
        if new.progress == DONE:
            continue
        if new.progress in (CANCELLED, MISSED) or id_ not in after.stops:
            found += [Change(id_, promise, None, new.progress or REMOVED)] if promise else []
            continue
        was_told = day is None or (promise and promise.day == day) or day == new.day
        if not _same(promise, new.slot) or not was_told:
            found.append(Change(id_, promise, new.slot, meanwhile=None if was_told else day))
    return found
