"""Latitudes and longitudes: in degrees, as a pasted pair, or inside a link to a map."""

from __future__ import annotations

import re

from atplanner.core.i18n import _
from atplanner.workbook.names import fold
from atplanner.workbook.parsing.numerals import PLAIN, Unreadable

LONGEST_LINK = 2000
_FIGURE = r"[-+]?\d{1,3}\.\d+"
_IN_LINKS = (
    # A marker comes before the middle of the view, which may be streets away.
    rf"!3d(?P<north>{_FIGURE})!4d(?P<east>{_FIGURE})",
    rf"mlat=(?P<north>{_FIGURE})&mlon=(?P<east>{_FIGURE})",
    r"(?:\b(?:q|query|destination|daddr|coordinate|to)=(?:loc:|ll\.)?|/(?:place|search|dir/)/)"
    rf" ?(?P<north>{_FIGURE})[, ]+(?P<east>{_FIGURE})",
    rf"(?:\b(?:s?ll|cp|center|latlng)=|/@|^geo:)(?P<north>{_FIGURE})[,~ ]+(?P<east>{_FIGURE})",
    rf"map=[\d.]+/(?P<north>{_FIGURE})/(?P<east>{_FIGURE})",
    rf"\blat(?:itude)? ?[=:] ?(?P<north>{_FIGURE})[&,; ]+"
    rf"(?:lng|lon[a-z]*) ?[=:] ?(?P<east>{_FIGURE})",
    rf"^point ?\((?P<east>{_FIGURE}) (?P<north>{_FIGURE})\)",
)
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


def is_link(text: str) -> bool:
    return bool(
        re.match(r"(?i)\s*(?:https?://|geo:|www\.|maps\.|goo\.gl/|google\.|osm\.org/)", text)
    )


def _in_link(text: str) -> tuple[float, float] | None:
    from urllib.parse import unquote_plus

    plain = unquote_plus(text).strip().lower()
    found = next(filter(None, (re.search(form, plain) for form in _IN_LINKS)), None)
    return (float(found["north"]), float(found["east"])) if found else None


def read_pair(text: str) -> tuple[float, float] | None:
    """Return (latitude, longitude) if both were pasted into one cell. No link is followed."""
    if PLAIN.fullmatch(text[:80]) or len(text) > LONGEST_LINK:
        return None
    if re.search("(?i)[a-z]{3}", text):
        return _in_link(text)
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
    if is_link(text):
        raise Unreadable(
            _(
                "That link holds no coordinates. Open it, right-click the place, and copy the two "
                "numbers that appear."
            )
        )
    angle = float(text) if PLAIN.fullmatch(text) else _angle(_angle_text(text), axis)
    if angle is None:
        raise Unreadable(coordinate_advice(axis))
    return angle


def coordinate_advice(axis: str) -> str:
    if axis == "latitude":
        return _("Type a latitude in degrees from -90 to 90, such as 41.3874.")
    return _("Type a longitude in degrees from -180 to 180, such as 2.1686.")
