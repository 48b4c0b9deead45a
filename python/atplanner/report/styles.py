"""The looks of cells. Each sets both its colours, so that a dark theme cannot hide its text."""

from __future__ import annotations

from functools import cache
from typing import Any

from atplanner.core.units import units

INK, MUTED, BRAND, WHITE, RULE = "#1d2b2a", "#55625f", "#14635a", "#ffffff", "#d3dad7"
FILLED, GREEN, AMBER, RED = "#e8f5e4", "#2e8b57", "#fff1c9", "#b3261e"
TYPED_TAB, RESULT_TAB = "#f2c14e", BRAND
SERIES = (
    *("#1f63b4", "#d1491b", "#21813a", "#8a3fb5", "#b07a00", "#0e8a94"),
    *("#c2277d", "#6b4a2b", "#4a4fd0", "#667a12", "#a31f2e", "#4b5a66"),
)
TIME, DATE, MONEY, AMOUNT, TEXT = "HH:MM", "YYYY-MM-DD", "#,##0.00", "General", "@"

_LOOKS: dict[str, dict[str, Any]] = {
    "Paper": {},
    "Title": {"size": 17, "bold": True, "colour": BRAND},
    "Heading": {"size": 13, "bold": True, "colour": BRAND},
    "Text": {},
    "Strong": {"bold": True},
    "Note": {"colour": MUTED},
    "Good": {"size": 12, "bold": True, "back": "#d9efd3", "colour": "#14491f"},
    "Notice": {"size": 11, "bold": True, "back": AMBER, "colour": "#5c4300"},
    "Alarm": {"bold": True, "back": RED, "colour": WHITE},
    "Fine": {"bold": True, "back": "#d9efd3", "colour": "#14491f"},
    "Doubt": {"back": AMBER, "colour": "#5c4300"},
    "Fault": {"back": "#fbd9d5", "colour": "#7a1610", "wrap": False},
    "Short": {"back": "#fbd9d5", "colour": "#7a1610"},
    "Figure": {"size": 15, "bold": True, "back": FILLED},
    "Caption": {"colour": MUTED, "back": FILLED},
    "Header": {"bold": True, "back": BRAND, "colour": WHITE, "border": True},
    "Subheader": {"bold": True, "back": "#d5e5e1", "border": True},
    "Input": {"border": True, "wrap": False},
    "Filled": {"back": FILLED, "border": True, "wrap": False},
    "Label": {"back": "#f1f4f3", "border": True},
    "Unused": {"back": "#f1f4f3", "colour": "#667370", "border": True},
    "Cell": {"back": FILLED, "border": True},
    "Total": {"bold": True, "back": "#d5e5e1", "border": True},
    "Waiting": {"size": 9, "back": "#fff8e4", "border": True},
    "Van": {"bold": True, "back": "#d5e5e1"},
    "Facts": {"size": 9, "back": "#e6ebe9"},
    "Client": {"size": 9, "back": FILLED, "border": True},
    "Urgent": {"size": 9, "bold": True, "back": FILLED, "border": True},
    "Done": {"size": 9, "back": "#dfe3e2", "colour": "#5c6866", "border": True},
    "Idle": {"size": 9, "back": "#f1f4f3"},
    **{
        f"Series {number}": {"bold": True, "size": 11, "back": colour, "colour": WHITE}
        for number, colour in enumerate(SERIES)
    },
}


def local_format(format_: str) -> str:
    return "H:MM AM/PM" if format_ == TIME and units().twelve_hours else format_


def style(look: str, format_: str = "", align: str = "") -> dict[str, Any]:
    """Return a named cell style, shared by all callers. No `align` is text left, numbers right."""
    return _style(look, local_format(format_), align)


@cache
def _style(look: str, format_: str, align: str) -> dict[str, Any]:
    plain = {"size": 10, "bold": False, "colour": INK, "back": WHITE, "wrap": look != "Paper"}
    name = " ".join(part for part in ("AT", look, format_, align) if part)
    border = RULE if _LOOKS[look].get("border") else ""
    return (
        plain | _LOOKS[look] | {"name": name, "format": format_, "align": align, "border": border}
    )


def lighter(colour: str) -> str:
    return "#" + bytes((part + 255) // 2 for part in bytes.fromhex(colour[1:])).hex()
