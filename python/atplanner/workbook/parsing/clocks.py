"""Times of day, and the hours that a phrase such as `after 2pm` or `de 10 a 12` allows."""

from __future__ import annotations

import re
from typing import NamedTuple

from atplanner.core.i18n import _
from atplanner.workbook.names import fold
from atplanner.workbook.parsing.numerals import Unreadable

NOON = 720
_CLOCK = re.compile(
    r"(\d{1,2})(?: ?[:.,h'] ?(\d\d)(?::(\d\d)(?:\.\d+)?)?|(\d\d))? ?"
    r"(?:h|hs|hrs?|horas?|hores|(?(2)min))?\.? ?"
    r"(?:([ap])\.? ?m\.?)?"
)
_MORNING = r"mornings?|mananas?|matins?|mati"
_AFTERNOON = r"afternoons?|evenings?|tardes?|tarda|noche|vespre|nit|mediodia|migdia"
_IN_THE = r"(?:(?:in the|de la|por las?|a la|per la|de|del|al|pel|els|las|les) )?"
_PARTS_OF_DAY = {
    rf"{_MORNING}|a\.?m\.?|before lunch|antes de comer|abans de dinar": (None, 12),
    r"afternoons?|p\.?m\.?": (12, None),
    r"after lunch": (14, None),
    r"tardes?|tarda|despues de comer|despres de dinar": (15, None),
    r"evenings?|vespre": (17, None),
}
_SAME_AS = {
    r"\bhalf past (\d\d?)\b|\b(\d\d?) (?:y media|i mitja)": r"\1\2:30",
    r"\b(?:a )?quarter past (\d\d?)\b|\b(\d\d?) (?:y cuarto|i quart)": r"\1\2:15",
    rf"(?<=[\dh]) {_IN_THE}(?:{_MORNING})\b": "am",
    rf"(?<=[\dh]) {_IN_THE}(?:{_AFTERNOON})\b": "pm",
    r"\b(?:12 ?)?(?:noon|midday|mediodia|migdia)\b": "12pm",
    r"\b(?:not before|no earlier than|no (?:antes|abans) del?)\b": ">",
    r"\b(?:not after|no later than|no (?:despues|despres|mas tarde|mes tard) del?|up to)\b": "<",
    r"\b(?:after|from|a partir del?|desde|des del?|despues del?|despres del?)\b|>=|≥": ">",
    r"\b(?:before|by|until|till?|hasta|antes del?|abans del?|fins(?: al?)?)\b|<=|≤": "<",
    r"(?:\b(?:onwards?|or later|or after|en adelante|en endavant)|\+)$": ">",
    r"\b(?:or earlier|at the latest|latest|como muy tarde|com a molt tard)$": "<",
    r"[\u2010-\u2015]|\.{2,}|(?<=\d)/(?=\d\d?[:.h])": "-",
    r"^(?:at|a|al|around|about|sobre|hacia|cap a|de|between|entre|@|any ?time)(?!\w)": " ",
    r"\b(?:las?|les|el)\b|o'? ?clock|(?<=\d)-?ish|[()]": " ",
}
"""Applied in this order, they leave clock times, `>` for from, `<` for until, and `-`."""


class Clock(NamedTuple):
    minutes: float
    is_sure: bool
    """It says am or pm, or is written as on a 24-hour clock."""


class Hours(NamedTuple):
    """A bare time is `at`: whether it is the first or the last depends on its column."""

    first: Clock | None = None
    last: Clock | None = None
    at: Clock | None = None


def _no_time() -> Unreadable:
    return Unreadable(_("Type a time of day, such as 9:30."))


def read_clock(value: str | float) -> float:
    """Return minutes after midnight. A number below 1 is a fraction of a day, as in Calc."""
    if not isinstance(value, str):
        if 0 <= value < 1:
            return round(value * 86400) / 60
        if value < 24 and round(value % 1, 6) in (0.25, 0.5):
            advice = _("That could be two different times. Type it with a colon, such as 9:30.")
            raise Unreadable(advice)
        value = f"{value:.2f}" if value % 1 and round(value, 2) == value else f"{value:.15g}"
    elif re.fullmatch(r"0[.,]\d{3,}|\d{1,2}[.,]\d", value):
        return read_clock(float(value.replace(",", ".")))
    parts = _CLOCK.fullmatch(fold(value))
    if parts:
        hours, minutes, seconds = int(parts[1]), int(parts[2] or parts[4] or 0), int(parts[3] or 0)
        valid = max(minutes, seconds) < 60 and (not parts[5] or 1 <= hours <= 12)
        hours = hours % 12 + 12 * (parts[5] == "p") if parts[5] else hours
        if valid and (total := 60 * hours + minutes + seconds / 60) <= 24 * 60:
            return total
    raise _no_time()


def _clock(text: str) -> Clock:
    text = text.strip()
    minutes = read_clock(text)
    return Clock(minutes, minutes >= 780 or bool(re.match(r"0\d|.*[ap]\.? ?m\.?$", text)))


def _span(first: Clock, last: Clock) -> Hours:
    """One end tells the other's half of the day: `10-2`, `2-4pm`."""
    if not last.is_sure and last.minutes < first.minutes < last.minutes + NOON:
        last = Clock(last.minutes + NOON, True)
    elif not first.is_sure and last.is_sure and first.minutes + NOON < last.minutes <= 21 * 60:
        first = Clock(first.minutes + NOON, True) if first.minutes < 360 else first
    if last.minutes < first.minutes:
        raise _no_time()
    return Hours(first, last)


def read_hours(text: str) -> Hours:
    plain = fold(text).replace("\u2019", "'")
    if _CLOCK.fullmatch(plain) or re.fullmatch(r"[\d.,]+", plain):
        return Hours(at=_clock(plain))
    plain = re.sub(r"\b(?:only|just|please|solo|nomes|por favor|prefer\w*)\b|!", " ", plain)
    plain = " ".join(plain.split()).strip(" ,")
    for names, ends in _PARTS_OF_DAY.items():
        if re.fullmatch(rf"{_IN_THE}(?:{names})\.?", plain):
            return Hours(*(Clock(60.0 * hour, True) if hour else None for hour in ends))
    for form, meaning in _SAME_AS.items():
        plain = " ".join(re.sub(form, meaning, plain).split())
    time = r"(\d[^<>-]*?)"
    if span := re.fullmatch(
        rf">? ?{time},? ?(?:-|(?:and |y |i )?<| (?:to|and|al?|y|i) ) ?{time}", plain
    ):
        return _span(_clock(span[1]), _clock(span[2]))
    signs = set(plain) & set("<>")
    if len(signs) > 1:
        raise _no_time()
    clock = _clock(plain.strip("<> "))
    return Hours(clock) if ">" in signs else Hours(last=clock) if signs else Hours(at=clock)


def read_duration(text: str) -> float | None:
    """Return the minutes in `1:30` or `1 h 30 min`, or None for any other form."""
    parts = re.fullmatch(r"(\d+) ?[:h] ?([0-5]?\d)(?::([0-5]\d))? ?(?:m|min|h)?", fold(text))
    return 60 * int(parts[1]) + int(parts[2]) + int(parts[3] or 0) / 60 if parts else None
