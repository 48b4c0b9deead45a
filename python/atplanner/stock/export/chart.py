"""The dashboard's chart as a picture, for the command line."""

from __future__ import annotations

import math
from collections.abc import Sequence

from atplanner.core import formatting
from atplanner.core.i18n import _
from atplanner.report.canvas import Canvas
from atplanner.report.styles import GREEN, INK, RULE
from atplanner.stock.levels import Family

ZERO = 0.1
"""Where 0 is drawn, because a logarithmic axis has none."""
ROW_MM, LEFT_MM, WIDTH_MM = 6, 55, 135
MOST_DRAWN = 100


def chart_title() -> str:
    return _("Current stock (black dot) and its recommended range (green)")


def stock_chart(families: Sequence[Family]) -> bytes:
    families = families[:MOST_DRAWN]
    top = max(
        max(f.row["Current stock"], f.used.maximum_stock if f.used else 0, 2) for f in families
    )
    decades, bottom = math.ceil(math.log10(top / ZERO)), 14 + ROW_MM * len(families)
    canvas = Canvas((LEFT_MM + WIDTH_MM + 10, bottom + 8))

    def x(amount: float) -> float:
        return LEFT_MM + WIDTH_MM * math.log10(max(amount, ZERO) / ZERO) / decades

    canvas.text((4, 5), chart_title(), 11, anchor="lm", bold=True)
    for amount in (0, *(10**power for power in range(decades))):
        canvas.line([(x(amount), 12), (x(amount), bottom)], RULE, 0.2)
        canvas.text((x(amount), bottom + 3), str(amount), 8)
    for number, family in enumerate(families):
        y, name = 16 + ROW_MM * number, f"{family.row.id} {family.row['Product']}"
        canvas.text((4, y), formatting.shorten(name, 27), 8.5, anchor="lm")
        if family.used:
            low, high = x(family.used.reorder_point), x(family.used.maximum_stock)
            canvas.line([(low - 0.5, y), (high + 0.5, y)], GREEN, 4)
        canvas.mark((x(family.row["Current stock"]), y), "circle", 2.2, INK)
    return canvas.png()
