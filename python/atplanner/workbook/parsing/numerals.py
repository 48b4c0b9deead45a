"""Numbers and coordinates as people type them. What could mean two things is refused."""

from __future__ import annotations

import re
from collections.abc import Iterable

from atplanner.core.i18n import _
from atplanner.workbook.names import fold


class Unreadable(ValueError):
    """Its text goes on from “Column holds …”, and says what to do."""


_PLAIN = re.compile(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?")
_EITHER = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_WITH_UNIT = re.compile(r"([^\d.,+-]*?) ?([-+]?[\d.,][\d.,' ]*(?:e[-+]?\d+)?) ?(\D*)")
_MONEY = ("€", "$", "£", "eur", "euro", "euros", "usd", "gbp", "chf")
_MINUTES = ("min", "mins", "minute", "minutes", "minuto", "minutos", "minut", "minuts", "m", "'")
_HOURS = ("h", "hr", "hrs", "hour", "hours", "hora", "horas", "hores")
UNITS: dict[str, dict[str, float]] = {
    "money": dict.fromkeys((*_MONEY, *(f"{sign}/km" for sign in _MONEY)), 1),
    "minutes": dict.fromkeys(_MINUTES, 1) | dict.fromkeys(_HOURS, 60),
    "seconds": dict.fromkeys(("s", "sec", "seg", "seconds", "segundos", "segons"), 1)
    | dict.fromkeys(_MINUTES, 60),
    "days": dict.fromkeys(("d", "day", "days", "dia", "dias", "dies"), 1)
    | dict.fromkeys(("week", "weeks", "semana", "semanas", "setmana", "setmanes"), 7),
    "km": {"km": 1, "kms": 1, "m": 0.001},
    "speed": dict.fromkeys(("km/h", "kmh", "kph"), 1),
    "percent": {"%": 1},
    "share": {"%": 0.01},
    "items": dict.fromkeys(("u", "ud", "uds", "unit", "units", "unidades", "unitats", "x"), 1),
}


def _split(text: str) -> tuple[str, str] | None:
    plain = fold(text).replace("\u2212", "-").replace("\u2019", "'")
    parts = _WITH_UNIT.fullmatch(re.sub(r"^-([€$£])", r"\1-", plain))
    # Folding would turn 10² into 102.
    if not parts or (parts[1] and parts[3]) or any(c.isdigit() > c.isdecimal() for c in text):
        return None
    digits = parts[2].rstrip(" '")
    return digits, (parts[1] or parts[2][len(digits) :] + parts[3]).replace(" ", "").rstrip(".")


def decimal_marks(texts: Iterable[str]) -> set[str]:
    """Return the decimal marks that these numbers use beyond doubt."""
    marks = set()
    for text in texts:
        if ("." in text or "," in text) and (parts := _split(text)):
            digits = parts[0]
            if (found := re.findall("[.,]", digits)) and not _EITHER.fullmatch(digits):
                grouped = found.count(found[-1]) > 1
                marks.add(",."[found[-1] == ","] if grouped else found[-1])
    return marks


def read_number(text: str, mark: str = "", units: Iterable[str] = ()) -> float:
    """`mark` is the decimal mark that the sheet is known to use, which settles `1,234`."""
    if _PLAIN.fullmatch(text) and (mark == "." or not _EITHER.fullmatch(text)):
        return float(text)
    known = {"": 1.0} | {unit: size for kind in units for unit, size in UNITS[kind].items()}
    parts = _split(text)
    if parts is None or parts[1] not in known:
        raise Unreadable(_("Type a number, such as 12."))
    digits = parts[0]
    if _EITHER.fullmatch(digits) and not mark:
        advice = _("That could be {large} or {small}. Type it one of those two ways.")
        small = digits.rstrip("0").rstrip(".,") if digits.endswith("0") else digits + "0"
        raise Unreadable(advice.format(large=re.sub("[.,]", "", digits), small=small))
    if not _EITHER.fullmatch(digits):
        mark = next(iter(decimal_marks([digits])), ".")
    whole, _mark, decimals = digits.partition(mark)
    if re.fullmatch(r"[-+]?[1-9]\d{0,2}([.,' ])\d{3}(?:\1\d{3})*", whole):
        whole = re.sub("[.,' ]", "", whole)
    plain = f"{whole}.{decimals}" if decimals else whole
    if not _PLAIN.fullmatch(plain):
        raise Unreadable(_("Type a number, such as 12."))
    return float(plain) * known[parts[1]]


_DECIMAL = r"\d+(?:[.,]\d+)?"
_ANGLE = re.compile(
    rf"([nsewo])? ?([-+])? ?({_DECIMAL})(?: ?[°d:] ?| |(?=[nsewo]?$))"
    rf"(?:({_DECIMAL})(?: ?[':] ?| |(?=[nsewo]?$))(?:({_DECIMAL}) ?\"? ?)?)?([nsewo])?"
)
_SIGNS = str.maketrans("º˚\u2032\u2019\u00b4\u2033\u201d\u2212", "°°'''\"\"-")


def _angle_text(text: str) -> str:
    return fold(text.translate(_SIGNS)).replace("''", '"').strip("()[] ")


def _angle(text: str, axis: str) -> float | None:
    parts = _ANGLE.fullmatch(text.strip())
    if not parts:
        return None
    before, sign, *figures, after = parts.groups()
    side = before or after or ""
    degrees, minutes, seconds = (float((figure or "0").replace(",", ".")) for figure in figures)
    # Only the last figure may have decimals: `41.0 2.15` is a pair.
    *leading, _last = (figure for figure in figures if figure)
    if not all(figure.isdigit() for figure in leading) or max(minutes, seconds) >= 60:
        return None
    if (before and after) or (side and sign) or side not in ("ns" if axis == "latitude" else "ewo"):
        return None
    return (-1 if sign == "-" or side in ("s", "w", "o") else 1) * (
        degrees + minutes / 60 + seconds / 3600
    )


def read_pair(text: str) -> tuple[float, float] | None:
    """Return (latitude, longitude) if both were pasted into one cell."""
    plain = _angle_text(text)
    if len(plain) > 80 or _angle(plain, "latitude") is not None:
        return None
    halves = [(plain[: cut.start()], plain[cut.end() :]) for cut in re.finditer("[,;/] ?| ", plain)]
    readings = {
        (_angle(first, "latitude"), _angle(second, "longitude"))
        for first, second in halves
        if all(re.search("[.,°]", half) for half in (first, second))
    }
    pairs = [(a, b) for a, b in readings if a is not None and b is not None]
    return pairs[0] if len(pairs) == 1 else None


def read_angle(text: str, axis: str) -> float:
    angle = float(text) if _PLAIN.fullmatch(text) else _angle(_angle_text(text), axis)
    if angle is None:
        raise Unreadable(coordinate_advice(axis))
    return angle


def coordinate_advice(axis: str) -> str:
    if axis == "latitude":
        return _("Type a latitude in degrees from -90 to 90, such as 41.3874.")
    return _("Type a longitude in degrees from -180 to 180, such as 2.1686.")
