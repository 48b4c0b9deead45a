"""The ways to read an address: which of its words are the street, the number and the town."""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from rapidfuzz import process
from rapidfuzz.distance import OSA

from atplanner.geo.addresses.text import (
    BIS,
    Numbers,
    StreetName,
    house_numbers,
    is_short_for,
    name_key,
    street_name,
)
from atplanner.geo.addresses.words import (
    COUNTRIES,
    INDOORS,
    LEADING_TYPES,
    PARTICLES,
    TITLES,
    TYPE_WORDS,
)

LONGEST_NAME = 10
NO_NUMBER, STRAY_WORD, STRAY_PART, TRAILING_WORD = 3.0, 2.6, 1.0, 0.1
"""What a reading costs for lacking a number, and for each thing that it leaves unexplained."""


@dataclass(frozen=True)
class Reading:
    name: StreetName
    kinds: frozenset[str]
    """What kind of street was typed. A short form may stand for several."""
    number: Numbers | None
    towns: frozenset[str]
    postcode: str
    cost: float
    strays: bool
    """Words beside the street, or another street before it, are unexplained."""
    trailing: bool
    """Words after it are unexplained. They may be a town that the map does not have."""
    part: int


class Towns:
    def __init__(self, keys: set[str]) -> None:
        self.keys, self._listed = keys, sorted(keys)
        self._known: dict[tuple[str, ...], tuple[frozenset[str], int]] = {}

    def _key_of(self, words: Sequence[str]) -> str | None:
        key = name_key(words)
        if key in self.keys or len(words) > 1:
            return key if key in self.keys else None
        if len(key) == 3 and not re.search("[aeiou]", key):  # BCN
            return next((town for town in self._listed if is_short_for(key, town)), None)
        close = process.extractOne(key, self._listed, scorer=OSA.distance, score_cutoff=1)
        return close[0] if close and len(key) >= 5 else None

    def among(self, words: tuple[str, ...]) -> tuple[frozenset[str], int]:
        """Return the towns that these words name, and how many other words matter."""
        if words not in self._known:
            towns, unexplained, at = set(), 0, 0
            while at < len(words):
                for end in range(min(len(words), at + 6), at, -1):
                    if not words[end - 1][0].isdigit() and (key := self._key_of(words[at:end])):
                        towns.add(key)
                        at = end
                        break
                else:
                    unexplained += not _is_filler(words[at])
                    at += 1
            self._known[words] = frozenset(towns), unexplained
        return self._known[words]


def _is_filler(word: str) -> bool:
    is_known = word in PARTICLES or word in INDOORS or word in COUNTRIES
    return is_known or len(word) <= 2 or word[0].isdigit()


def _is_number(word: str) -> bool:
    return bool(re.fullmatch(r"\d+(?: ?- ?\d+)?[a-z]?", word))


def _numbers(parts: list[list[str]], at: int, start: int, end: int) -> Iterator[tuple[int, int]]:
    """Yield where the house's number may stand: right after the street, or right before it."""
    part, following = parts[at], parts[at + 1 : at + 2]
    after = next((n for n in range(end, len(part)) if _is_number(part[n])), None)
    if after is not None and not (
        len(part[after]) == 5 and part[after].isdigit() and part[after][0] != "0"
    ):
        yield at, after
    elif following and _is_number(word := following[0][0]):
        # Four digits or five are a postcode if a town follows, or if no other postcode does.
        later = (w for rest in parts[at + 2 :] for w in rest if re.fullmatch(r"\d{4,5}", w))
        is_long = re.fullmatch(r"\d{4,}", word) and not word.startswith("00")
        if not is_long or (len(following[0]) == 1 and (len(word) == 4 or any(later))):
            yield at + 1, 0
    if start and _is_number(part[start - 1]):
        yield at, start - 1
    elif start == 0 and at == 1 and len(parts[0]) == 1 and _is_number(parts[0][0]):
        yield 0, 0


def _names(span: list[str]) -> Iterator[tuple[StreetName, frozenset[str]]]:
    name = street_name(span)
    short = span[0] if len(span) > 1 and len(span[0]) <= 4 and span[0] not in PARTICLES else ""
    kinds = {kind for word, kind in LEADING_TYPES.items() if short and is_short_for(short, word)}
    if name.kind:
        yield name, frozenset({name.kind, *["passage"] * (short == "pg")})  # for some, a passatge
        if len(span) > 2 and not short:  # the kind may be part of the name: Carrer del Torrent…
            yield street_name(["rue", *span])._replace(kind=""), frozenset()
    else:
        yield name, frozenset()
        if kinds:
            yield street_name(["rue", *span[1:]]), frozenset(kinds)


def readings(parts: list[list[str]], towns: Towns) -> Iterator[Reading]:
    for at, part in enumerate(parts):
        named, others = towns.among(tuple(part))
        for start, end in itertools.combinations(range(len(part) + 1), 2):
            span = part[start:end]
            if len(span) > LONGEST_NAME or (len(span) < 2 and _is_filler(span[0])):
                continue
            if all(map(_is_number, span)) or span[-1] in PARTICLES:
                continue
            for name, kinds in _names(span):
                is_town = at and not kinds and named and not others
                for number in () if is_town else (*_numbers(parts, at, start, end), None):
                    yield _reading(parts, towns, (at, start, end), name, kinds, number)


def _reading(
    parts: list[list[str]],
    towns: Towns,
    span: tuple[int, int, int],
    name: StreetName,
    kinds: frozenset[str],
    place: tuple[int, int] | None,
) -> Reading:
    at, start, end = span
    part, number = parts[at], None
    if place:
        word, after = [*parts[place[0]][place[1] :], ""][:2]
        is_letter = len(after) == 1 and place > (at, start) and after not in "iy"
        number = house_numbers(word.lstrip("0") + after * is_letter or "0")[0]
        number = number._replace(letter=BIS) if after == BIS else number
    # The street's own words run up to its number, or else to the end of its part.
    edge = next((n for n in range(end, len(part)) if part[n][0].isdigit()), len(part))
    beside = [w for n, w in enumerate(part[:edge]) if not start <= n < end and (at, n) != place]
    named, _count = (
        towns.among(tuple(part[end:edge])) if edge == len(part) else (frozenset[str](), 0)
    )
    if named and not _count:
        beside = [w for n, w in enumerate(part[:start]) if (at, n) != place]
    slight = [
        w
        for w in beside
        if w in PARTICLES or w in TITLES or w in INDOORS or (kinds and w in TYPE_WORDS)
    ]
    strays = len(beside) - len(slight)
    cost = STRAY_WORD * strays + 0.3 * len(slight) + NO_NUMBER * (number is None)
    found, trailing, has_rival = set(named if not _count else ()), 0, False
    for index, words in enumerate([*parts[:at], part[edge:], *parts[at + 1 :]]):
        more, unexplained = towns.among(tuple(words))
        is_street = len(words) > 1 and not TYPE_WORDS.isdisjoint((words[0], words[-1]))
        found |= set() if is_street and words[0] in LEADING_TYPES else more
        if index < at and (unexplained or is_street):
            cost += STRAY_PART * (1 + is_street)
            has_rival |= is_street
        elif not is_street:
            trailing += unexplained
    codes = (w for n, words in enumerate(parts) for m, w in enumerate(words) if (n, m) != place)
    postcode = next((word for word in codes if re.fullmatch(r"\d{4,5}", word)), "")
    cost += TRAILING_WORD * trailing
    is_stray = bool(strays or has_rival)
    return Reading(
        name, kinds, number, frozenset(found), postcode, cost, is_stray, trailing > 0, at
    )
