"""Who must hear of a new plan: it is compared with what they were promised."""

from __future__ import annotations

from dataclasses import dataclass

from atplanner.records.model import CANCELLED, DONE, MISSED, REMOVED, Records, Slot, Window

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
    windows: tuple[Window | None, Window | None] = (None, None)
    """Before and now."""

    @property
    def needs_call(self) -> bool:
        before, now = self.before, self.now
        if before is None or now is None:
            return self.state != CANCELLED and before != now
        is_timed = before.minutes is not None
        is_shifted = is_noticed(before.minutes or 0, self.windows[0], now.minutes or 0)
        return before.day != now.day or (is_timed and is_shifted)


def is_noticed(told: float, window: Window | None, now: float) -> bool:
    """Tell whether a client must hear of another time on the same day."""
    return (
        not window[0] <= round(now) <= window[1] if window else abs(told - now) >= NOTICED_MINUTES
    )


def _same(promise: Slot | None, slot: Slot | None) -> bool:
    if promise and slot and promise.minutes is None:
        return promise == slot._replace(minutes=None)
    return promise == slot


def changes(before: Records, after: Records) -> list[Change]:
    found = []
    for id_ in dict.fromkeys([*after.stops, *after.schedule]):
        old, new = before.schedule.get(id_), after.booking(id_)
        promise, day = (old.promise, old.day) if old else (None, None)
        windows = old.promised_window if old else None, new.window
        if new.progress == DONE:
            continue
        if new.progress in (CANCELLED, MISSED) or id_ not in after.stops:
            found += (
                [Change(id_, promise, None, new.progress or REMOVED, None, windows)]
                if promise
                else []
            )
            continue
        was_told = day is None or (promise and promise.day == day) or day == new.day
        if not _same(promise, new.slot) or not was_told:
            found.append(Change(id_, promise, new.slot, None, None if was_told else day, windows))
    return found
