"""Numbers, times, days and lists as they are written in messages."""

from __future__ import annotations

from collections.abc import Iterable

from atplanner.core.i18n import N_, _, language
from atplanner.core.units import units

DAYS = (N_("Mon"), N_("Tue"), N_("Wed"), N_("Thu"), N_("Fri"), N_("Sat"), N_("Sun"))
DAY_NAMES = (
    *(N_("Monday"), N_("Tuesday"), N_("Wednesday"), N_("Thursday")),
    *(N_("Friday"), N_("Saturday"), N_("Sunday")),
)


def fixed(value: float, decimals: int = 2) -> str:
    text = f"{value:.{decimals}f}"
    return text if language() == "en" else text.replace(".", ",")


def number(value: float, decimals: int = 2) -> str:
    """Write a number without trailing zeros."""
    return fixed(value, max(decimals, 1)).rstrip("0").rstrip(".,") if decimals else f"{value:.0f}"


def money(amount: float) -> str:
    """English puts the sign first. Letters, as in CHF, are set apart."""
    sign, figure = units().currency, fixed(amount)
    if not sign or language() != "en":
        return f"{figure}\u00a0{sign}".strip()
    gap = "\u00a0" * sign[-1].isalpha()
    return "-" * figure.startswith("-") + sign + gap + figure.lstrip("-")


def distance(km: float, decimals: int = 1) -> str:
    """Write a distance with its unit, and without trailing zeros."""
    return f"{number(km / units().km, decimals)} {units().distance}"


def clock(minutes: float) -> str:
    """The day's end stays 24:00, because 12:00 am would be read back as its start."""
    hour, minute = divmod(round(minutes), 60)
    if units().twelve_hours and 0 <= hour < 24:
        return f"{hour % 12 or 12}:{minute:02} {'pm' if hour >= 12 else 'am'}"
    return f"{hour:02}:{minute:02}"


def days(numbers: Iterable[int]) -> str:
    return " ".join(_(DAYS[day]) for day in sorted(numbers)) or _("no day")


def some(names: Iterable[str], most: int = 8) -> str:
    listed = list(names)
    if len(listed) <= most:
        return ", ".join(listed)
    return _("{names} and {count} more").format(
        names=", ".join(listed[:most]), count=len(listed) - most
    )


def shorten(text: str, most: int) -> str:
    text = " ".join(text.split())
    return text if len(text) <= most else text[: most - 1] + "…"


def hours(first: float, last: float) -> str:
    return f"{clock(first)}\u2013{clock(last)}"
