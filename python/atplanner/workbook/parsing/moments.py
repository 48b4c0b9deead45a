"""Clock times, days of the week and dates as people type them, in all three languages."""

from __future__ import annotations

import datetime as dt
import re
from collections.abc import Iterable

from atplanner.core.i18n import _
from atplanner.workbook.grid import EPOCH
from atplanner.workbook.names import fold
from atplanner.workbook.parsing.numerals import Unreadable

_DAYS = (
    "monday lunes dilluns dl mo lu l",
    "tuesday martes dimarts dt dm tu ma",
    "wednesday miercoles dimecres dc we mi x weds",
    "thursday jueves dijous dj th ju j",
    "friday viernes divendres dv fr vi v",
    "saturday sabado dissabte ds sa",
    "sunday domingo diumenge dg su do",
)
_MONTHS = (
    *("january enero gener", "february febrero febrer", "march marzo marc", "april abril"),
    *("may mayo maig", "june junio juny", "july julio juliol", "august agosto agost ag"),
    *("september septiembre setembre", "october octubre", "november noviembre novembre"),
    "december diciembre desembre",
)
_GROUPS = {
    range(7): "all|any|daily|every day|everyday|any day|all days|all week|todos|todos los dias"
    "|cualquiera|cualquier dia|cada dia|diario|tots|tots els dies|qualsevol|qualsevol dia|diari",
    range(5): "weekdays|laborables|dias laborables|entre semana|feiners|dies feiners|entre setmana",
    range(5, 7): "weekend|weekends|fin de semana|fines de semana|cap de setmana|caps de setmana",
}
_CLOCK = re.compile(
    r"(\d{1,2})(?: ?[:.,h'] ?(\d\d)(?::(\d\d)(?:\.\d+)?)?|(\d\d))? ?"
    r"(?:h|hs|hrs?|horas?|hores|(?(2)min))?\.? ?"
    r"(?:([ap])\.? ?m\.?)?"
)
_TIME_OF_DAY = re.compile(r"(?:t|,? )\d{1,2}:\d\d.*$")


def _named(word: str, names: Iterable[str]) -> int | None:
    """Find a name by itself, or by its first three letters or more."""
    found = {
        index
        for index, spellings in enumerate(names)
        for name in spellings.split()
        if word == name or (len(word) > 2 and name.startswith(word))
    }
    return found.pop() if len(found) == 1 else None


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
    raise Unreadable(_("Type a time of day, such as 9:30."))


def read_duration(text: str) -> float | None:
    """Return the minutes in `1:30` or `1 h 30 min`, or None for any other form."""
    parts = re.fullmatch(r"(\d+) ?[:h] ?([0-5]?\d)(?::([0-5]\d))? ?(?:m|min|h)?", fold(text))
    return 60 * int(parts[1]) + int(parts[2]) + int(parts[3] or 0) / 60 if parts else None


def _day(word: str) -> int | None:
    is_plural = word.endswith(("days", "ados", "ingos", "abtes", "enges"))
    return _named(word[:-1] if is_plural else word, _DAYS)


def _initials(words: set[str]) -> dict[str, int]:
    """M is Monday in `M W F` and Tuesday in `L M X`. Alone, it could be either."""
    spanish, english = words & set("lxjv"), words & set("wf")
    if bool(spanish) == bool(english):
        return {}
    return {"m": 1, "s": 5, "d": 6} if spanish else {"m": 0, "w": 2, "f": 4}


def read_days(text: str) -> frozenset[int]:
    plain = fold(text)
    for group, names in _GROUPS.items():
        if plain in names.split("|"):
            return frozenset(group)
    plain = re.sub(r"\b(?:to|through|a|al|hasta|fins a|fins)\b|[\u2010-\u2014]|\.{2,}", "-", plain)
    plain = re.sub(r"\b(?:and|or|y|i|o|from|de|del|desde|des|los|els?)\b|[,;/&+.|]", " ", plain)
    initials = _initials(set(re.findall(r"\w+", plain)))
    days: set[int] = set()
    for word in re.sub(r"\s*-\s*", "-", plain).split() or [""]:
        named = [initials.get(part, _day(part)) for part in word.split("-")]
        found = [day for day in named if day is not None]
        if len(found) < len(named):
            raise Unreadable(_("Type days of the week, such as “Mon Wed Fri” or “Mon-Fri”."))
        if len(found) == 2:
            found = [(found[0] + step) % 7 for step in range((found[1] - found[0]) % 7 + 1)]
        days.update(found)
    return frozenset(days)


def _date_parts(text: str) -> list[str]:
    plain = re.sub(r"\b(?:de|del|of)\b|\bd['\u2019]|(?<=\d)(?:st|nd|rd|th)\b", " ", fold(text))
    parts = re.findall(r"\d+|[a-z]+", _TIME_OF_DAY.sub("", plain))
    return parts[1:] if len(parts) == 4 and _named(parts[0], _DAYS) is not None else parts


def day_comes_first(texts: Iterable[str]) -> bool | None:
    """Tell from a whole column whether 01/02/2024 is in February. None if it cannot be told."""
    orders = set()
    for text in texts:
        if parts := re.search(r"(?<![\d:/.-])(\d\d?)[/. -](\d\d?)[/. -]\d\d", text):
            first, second = int(parts[1]), int(parts[2])
            if min(first, second) <= 12 < max(first, second) <= 31:
                orders.add(first > 12)
    return orders.pop() if len(orders) == 1 else None


class AmbiguousDate(Unreadable):
    pass


def read_date(value: str | float, day_first: bool | None = None) -> dt.date:
    if not isinstance(value, str) or re.fullmatch(r"\d{5}(?:\.\d+)?|\d{8}", value):
        serial = float(value)
        if 20_000 < serial < 80_000:
            return (EPOCH + dt.timedelta(serial)).date()
        value = re.sub(r"^(\d{4})(\d\d)(\d\d)$", r"\1-\2-\3", f"{serial:.15g}")
    parts = _date_parts(value)
    months = [part for part in parts if part.isalpha()]
    try:
        first, second, third = parts
        if len(first) == 4 and first.isdigit():
            year, month, day = first, second, third
        elif months:
            year, month, day = third, months[0], second if first == months[0] else first
        else:
            if int(first) != int(second) and max(int(first), int(second)) <= 12:
                if day_first is None:
                    advice = _("Day and month cannot be told apart. Type it as 2027-01-31.")
                    raise AmbiguousDate(advice)
            else:
                day_first = int(first) > 12
            year, month, day = (third, second, first) if day_first else (third, first, second)
        named = _named(month, _MONTHS)
        full_year = int(year) + (2000 if int(year) < 70 else 1900) * (len(year) == 2)
        if 1950 <= full_year <= 2150:
            return dt.date(full_year, int(month) if named is None else named + 1, int(day))
    except AmbiguousDate:
        raise
    except (ValueError, OverflowError):
        pass
    raise Unreadable(_("Type a date, such as 2027-01-31."))
