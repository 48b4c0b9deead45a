"""When a search must end, and who hears how it is going."""

from __future__ import annotations

import math
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace


@dataclass(frozen=True)
class Progress:
    """The best answer so far. `bound` is proven, or None."""

    cost: float
    bound: float | None = None
    postponed: int = 0


class Patience:
    """It runs out when neither answer nor bound has gained for as long as the last gain took."""

    def __init__(self, least_seconds: float, clock: Callable[[], float] = time.monotonic) -> None:
        self.least_seconds, self.clock, self.began = least_seconds, clock, clock()
        self.until, self.last = math.inf, Progress(math.inf, None, 10**9)

    def note(self, now: Progress) -> None:
        last = self.last
        is_better = now.postponed != last.postponed or now.cost < 0.9995 * last.cost
        gap, gain = last.cost - (last.bound or 0), (now.bound or 0) - (last.bound or 0)
        if is_better or gain > 0.15 * gap:
            time_ = self.clock()
            self.last, self.until = now, time_ + max(self.least_seconds, time_ - self.began)

    def is_over(self) -> bool:
        return self.clock() > self.until


@dataclass(frozen=True)
class Budget:
    """A deadline on the monotonic clock, which the user may bring forward by setting `halt`."""

    deadline: float = math.inf
    halt: threading.Event = field(default_factory=threading.Event)
    report: Callable[[Progress], None] = lambda progress: None
    patience: Patience | None = None

    def remaining(self) -> float:
        is_over = self.halt.is_set() or (self.patience and self.patience.is_over())
        return 0.0 if is_over else max(0.0, self.deadline - time.monotonic())

    def spent(self) -> bool:
        return self.remaining() <= 0

    def limited(self, seconds: float) -> Budget:
        """Return a budget that ends after `seconds`, or with this one if that is sooner."""
        return replace(self, deadline=min(self.deadline, time.monotonic() + seconds))

    def share(self, fraction: float) -> Budget:
        return self.limited(fraction * self.remaining())

    def impatient(self, least_seconds: float) -> Budget:
        """Return a budget that also ends when what is reported has stalled."""
        patience = Patience(least_seconds)

        def report(progress: Progress) -> None:
            patience.note(progress)
            self.report(progress)

        return replace(self, report=report, patience=patience)

    def quiet(self) -> Budget:
        return replace(self, report=lambda progress: None)
