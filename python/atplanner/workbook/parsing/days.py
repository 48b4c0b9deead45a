"""Days of the week as people type them, in all three languages."""

from __future__ import annotations

import re
from collections.abc import Iterable

from atplanner.core.i18n import _
from atplanner.workbook.names import fold
from atplanner.workbook.parsing.numerals import Unreadable

WEEK = frozenset(range(7))
_DAYS = (
    "monday lunes dilluns dl mo lu l",
    "tuesday martes dimarts dt dm tu ma",
    "wednesday miercoles dimecres dc we mi x weds",
    "thursday jueves dijous dj th ju j",
    "friday viernes divendres dv fr vi v",
    "saturday sabado dissabte ds sa",
    "sunday domingo diumenge dg su do",
)
_GROUPS = {
    "mon-fri": "week ?days?|working days?|work ?days|(?:dias? |dies )?laborables?|entre set?mana"
    "|(?:dies |dia )?feiners?",
    "sat-sun": "week-?ends?|fin(?:es)? de semana|findes?|caps? de setmana",
}
_EVERY_DAY = (
    r"daily|(?:every|any) ?day|all(?: days| week)?|any(?: ?time)?|whenever|flexible"
    r"|todos(?: los dias)?|toda la semana|cualquiera|cualquier dia|cada dia|diario"
    r"|tots(?: els dies)?|tota la setmana|qualsevol(?: dia)?|diari"
)
_FILLER = (
    r"\b(?:and|or|nor|y|i|o|de|del|los|els?|on|the|this|este|aquest|only|just|either|both|every"
    r"|cada|solo|solamente|unicamente|nomes|sols|unicament|please|pls|por favor|si us plau|sisplau"
    r"|prefer\w*|ideally|best|mejor|millor|if possible|ok|"
    r"(?:must|has to|needs to) be|(?:ha de|tiene que|debe) ser|always|si?empre"
    r"|dias?|dies|days?|available"
    r"|disponible|puede|pot|can(?: do)?|home|at|any(?: ?time)?|all|cualquier|qualsevol|tod[oa]s?"
    r"|tots?)\b|[,;/&+.|!():]"
)
_EXCEPT = (
    r"\b(?:except(?:ing| for|o|e)?|excluding|excl|but(?: not)?|apart from|other than|not|no|never"
    r"|avoid|can['\u2019]?t(?: do)?|cannot(?: do)?|neither|ni"
    r"|menos|salvo|nunca|evitar|menys|tret|llevat|mai|pero no)\b"
)
_OPEN_ENDED = {
    r"(?:after|despues del?|despres del?) (.+)": (True, True),
    r"(?:from|a partir del?|desde|des del?) (.+?)(?: on(?:wards?)?)?": (True, False),
    r"(.+?) (?:onwards?|or later|en adelante|en endavant)": (True, False),
    r"(?:before|antes del?|abans del?) (.+)": (False, True),
    r"(?:by|until|till|up to|hasta|fins(?: al?)?) (.+)": (False, False),
}
"""Whether the days run on from the named one, and whether that one is left out."""


def named(word: str, names: Iterable[str]) -> int | None:
    """Find a name by itself, or by its first three letters or more."""
    found = {
        index
        for index, spellings in enumerate(names)
        for name in spellings.split()
        if word == name or (len(word) > 2 and name.startswith(word))
    }
    return found.pop() if len(found) == 1 else None


def day_named(word: str) -> int | None:
    is_plural = word.endswith(("days", "ados", "ingos", "abtes", "enges"))
    return named(word[:-1] if is_plural else word, _DAYS)


def _initials(words: set[str]) -> dict[str, int]:
    """M is Monday in `M W F` and Tuesday in `L M X`. Alone, it could be either."""
    spanish, english = words & set("lxjv"), words & set("wf")
    if bool(spanish) == bool(english):
        return {}
    return {"m": 1, "s": 5, "d": 6} if spanish else {"m": 0, "w": 2, "f": 4}


def _listed(plain: str) -> set[int] | None:
    """Return the days of a list of days and ranges, or None if a word is no day."""
    if re.fullmatch(rf"\W*(?:{_EVERY_DAY})\W*", plain):
        return set(WEEK)
    for days, names in _GROUPS.items():
        plain = re.sub(rf"\b(?:{names})\b", days, plain)
    plain = re.sub(r"\b(?:between|entre) (.+?) (?:and|y|i) ", r"\1-", plain)
    ranging = r"\b(?:to|through|thru|until|till|a|al|hasta|fins al?|fins)\b|[\u2010-\u2014]|\.{2,}"
    plain = re.sub(
        rf"{_FILLER}|\b(?:from|desde|des)\b|['\u2019]s\b", " ", re.sub(ranging, "-", plain)
    )
    initials = _initials(set(re.findall(r"\w+", plain)))
    days_named: set[int] = set()
    for word in re.sub(r"\s*-\s*", "-", plain).split():
        parts = [initials.get(part, day_named(part)) for part in word.split("-")]
        found = [day for day in parts if day is not None]
        if len(found) < len(parts):
            return None
        if len(found) == 2:
            found = [(found[0] + step) % 7 for step in range((found[1] - found[0]) % 7 + 1)]
        days_named.update(found)
    return days_named


def _stated(plain: str, first: int) -> set[int] | None:
    for form, (runs_on, is_strict) in _OPEN_ENDED.items():
        found = re.fullmatch(form, plain.strip(" .,"))
        if found and len(days := _listed(found[1]) or ()) == 1:
            rank = (min(days) - first) % 7
            ranks = range(rank + is_strict, 7) if runs_on else range(rank + 1 - is_strict)
            return {(first + step) % 7 for step in ranks}
    return _listed(plain)


def read_days(text: str, first: int = 0) -> frozenset[int]:
    """`first` is the day that the week begins with, which `from Wed` needs."""
    plain = re.sub(r"\b(?:not before|no antes del?|no abans del?)\b", "from", fold(text))
    plain = re.sub(r"\b(?:not after|no later than)\b", "by", plain)
    wanted, *refused = (_stated(part, first) for part in re.split(_EXCEPT, plain))
    if (
        wanted and refused == [set()] and not re.search("[,;]", plain)
    ):  # “lunes no”, but not “Mon yes, Tue no”
        wanted, refused = set(), [wanted]
    if wanted is not None and all(refused) and (wanted or refused):
        days = frozenset(wanted or WEEK).difference(*filter(None, refused))
        # In “not Mon, Tue only” the second day is no exception.
        is_mixed = not wanted and re.search(r"[,;].*\b(?:only|ok|solo|nomes|best|prefer)", plain)
        if days and not is_mixed:
            return days
    raise Unreadable(_("Type days of the week, such as “Mon Wed Fri” or “Mon-Fri”."))
