"""The dashboard's native chart, which follows the formulas."""

from __future__ import annotations

import textwrap
from typing import Any

from atplanner.core.i18n import _
from atplanner.report.styles import GREEN, INK
from atplanner.stock.export.chart import ZERO, chart_title
from atplanner.stock.export.live_levels import LiveLevels

SPARE_SLOTS = 1
"""A chart cannot grow by itself, and each empty slot takes room from the others."""
AXIS_MM, TITLE_MM = 17, 8
LETTER_MM, CAPITAL_MM, LINE_MM = 1.55, 2.1, 3.4
MOST_LINES, LONGEST_ID = 3, 10
SMALLEST_DOT_MM, LARGEST_DOT_MM = 1.0, 2.8


def _slots(live: LiveLevels) -> int:
    return len(live.stock.rows) + SPARE_SLOTS


def left_out(live: LiveLevels) -> str:
    """Return the formula that counts the families for which the chart has no slot."""
    ids, count = live.id.all, live.line.count
    return f'SUMPRODUCT(1*(INDEX({ids};{_slots(live) + 1}):INDEX({ids};{count})<>""))'


def describe_chart(live: LiveLevels, size: tuple[float, float]) -> dict[str, Any]:
    """A range is an invisible bar with a green one on top. It is never too thin to see."""
    slot_mm, header = (size[0] - AXIS_MM) / _slots(live), live.line.top - 1
    label, label_mm, upright = _labels(live, int(slot_mm / LETTER_MM))
    low = live.column(f"MAX({ZERO};0.96*{live.used_reorder})", live.used_reorder)
    high = live.column(f"MAX({1.25 * ZERO};1.04*{live.used_maximum})-{low}", low, live.used_maximum)
    dots = live.column(f"MAX({ZERO};{live.current})", live.current)
    titles = _("Reorder point"), _("Maximum stock"), _("Current stock")
    for strip, title in zip((low, high, dots), titles, strict=True):
        live.sheet.page.put(header, strip.column, title)
    dot_mm = min(max(0.6 * slot_mm, SMALLEST_DOT_MM), LARGEST_DOT_MM)
    return {
        "size": size,
        "title": chart_title(),
        "plot": (AXIS_MM, TITLE_MM, size[0] - AXIS_MM - 1, size[1] - TITLE_MM - label_mm - 3),
        "rows": (header, header + _slots(live)),
        "categories": live.column(label).column,
        "upright": upright,
        "series": [
            {"column": low.column, "colour": "", "kind": "bar"},
            {"column": high.column, "colour": GREEN, "kind": "bar"},
            {"column": dots.column, "colour": INK, "kind": "dots", "dot_mm": dot_mm},
        ],
        "axes": ["", _("Items (logarithmic)")],
        "legend": False,
        "logarithmic_from": ZERO,
        "format": '[<1]"0";0',
    }


def _labels(live: LiveLevels, letters: int) -> tuple[str, float, bool]:
    """Return the labels' formula and height, and whether they stand upright.

    Where the names do not fit side by side, the IDs take their place.
    """
    families, width = live.outcome.families, max(letters, 1)
    names = [textwrap.wrap(family.name, width, break_long_words=False) for family in families]
    lines = max(2, *map(len, names))
    if lines <= MOST_LINES and all(len(line) <= letters for name in names for line in name):
        return f'IF({live.product}="";{live.id};{live.product})', lines * LINE_MM, False
    longest = min(max(len(family.row.id) for family in families), LONGEST_ID)
    ends = f'LEFT({live.id};{LONGEST_ID - 5})&"…"&RIGHT({live.id};4)'  # IDs often differ last
    cut = f"IF(LEN({live.id})>{LONGEST_ID};{ends};{live.id})"
    upright = longest * CAPITAL_MM > letters * LETTER_MM
    return cut, longest * CAPITAL_MM if upright else LINE_MM, upright
