"""The window that a client is told: round hours about the planned time, within their own."""

from __future__ import annotations

import math

from atplanner.records.model import Window
from atplanner.routes.model.problem import MIDNIGHT, Stop, Week


def window_for(week: Week, stop: Stop, day: int, start: float, minutes: float) -> Window | None:
    if not minutes or not 0 <= start <= MIDNIGHT:
        return None
    step = next(step for step in (60, 30, 15, 5, 1) if 2 * step <= max(minutes, 2))
    at = round(start)
    suited = [(a, b) for days, a, b in stop.windows() if day in days and a - 1 < at < b + 1]
    opens, closes = max(suited, key=lambda hours: hours[1] - hours[0], default=(0, MIDNIGHT))
    opens = max(opens, week.start)
    rounded = step * math.floor((at - minutes / 2) / step + 0.5)
    first = max(opens, min(rounded, closes - minutes))
    return min(at, round(first)), max(at, round(min(first + minutes, closes)))
