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


@dataclass(frozen=True)
class Budget:
    """A deadline on the monotonic clock, which the user may bring forward by setting `halt`."""

    deadline: float = math.inf
    halt: threading.Event = field(default_factory=threading.Event)
    report: Callable[[Progress], None] = lambda progress: None

    def remaining(self) -> float:
        return 0.0 if self.halt.is_set() else max(0.0, self.deadline - time.monotonic())

    def spent(self) -> bool:
        return self.remaining() <= 0

    def limited(self, seconds: float) -> Budget:
        """Return a budget that ends after `seconds`, or with this one if that is sooner."""
        return replace(self, deadline=min(self.deadline, time.monotonic() + seconds))

    def share(self, fraction: float) -> Budget:
        return self.limited(fraction * self.remaining())

    def quiet(self) -> Budget:
        return replace(self, report=lambda progress: None)
