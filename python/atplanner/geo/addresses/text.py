"""Split an address or a street's name into words, each in one spelling."""

from __future__ import annotations

import itertools
import re
from collections.abc import Sequence
from typing import NamedTuple

from atplanner.geo.addresses.words import (
    COMPASS,
    LEADING_TYPES,
    PARTICLES,
    SAME_WORD,
    TRAILING_TYPES,
    TRANSLATED,
)
from atplanner.workbook.names import fold

LONGEST, MOST_WORDS, WIDEST_RANGE = 500, 40, 120
_SOUNDS = (
    *((r"c(?=[ei])|z|c(?=a\b)", "s"), ("qu|k", "c"), ("v", "b"), ("ny", "n"), ("h", "")),
    *((r"(?<=o)n\b", ""), (r"\b[aeiou]", "A"), ("[aeiouy ]", ""), (r"(.)\1", r"\1")),
)
_LABELLED = re.compile(
    r"\b(?:apt|apto|apartment|flat|unit|suite|floor|pis|piso|planta|porta|puerta|pta|esc|escala|"
    r"escalera|local|top|whg|wohnung|bloc|bloque|portal)\b\.? ?(?:\d+ ?[a-z]?|[a-z])\b(?![/'])"
    r"|\b\d+(?:st|nd|rd|th|\.)? ?(?:floor|stock|og|etage)\b"
    r"|\b(?:baixos|bajos?|bxs|entresol|entresuelo|entlo|atic|atico|pral|izq|izda|dcha|ground "
    r"floor)\b(?: ?\d[ao]?\b)?(?! de)"
)
_ORDINAL = re.compile(
    r"(?<=[\d,] )\d{1,2}(?:r|er|n|on|t|rt|art|e|o|a|°)\b(?: ?-? ?(?:\d(?:a|ra|na)?|[a-f])\b)?"
    r"(?:\.? (?:planta|piso?)\b)?(?= *(?:[,.]|$| \w))"
)
_NUMBER_SIGN = re.compile(r"\b(?:n\.?[o°]|num|nr|numero)\b\.? ?(?=\d)|#")
NO_NUMBER = re.compile(r"\bs ?/ ?no?\b|\bsn\b|\bs\.n\b")
_BREAK = re.compile(
    r"[;()]| [-/&] |(?<=\d)\.(?= [a-z])|(?<=\d)/(?=[a-z]{2}|c\b)"
    r"|\b(?:esq(?:uina)?|cantonada|xamfra|corner(?: of| with)?)\b\.?(?: con| amb| a\b)?"
)


def words_of(text: str) -> list[str]:
    """Split a text into words and commas. A house number such as `12a` or `3-7` is one word."""
    plain = re.sub(r"(?<=l)[·.](?=l)", "", fold(text.replace("ß", "ss")))
    plain = re.sub(r"str\b\.?", "strasse ", re.sub(r"(?<=[a-z]{3})(?=\d)", " ", plain))
    plain = re.sub(r"\b(?:gran via|g\. ?v(?:ia)?)\b", "granvia", plain)
    return re.findall(r"\d+(?:st|nd|rd|th)\b|\d+(?: ?- ?\d+)?(?:[a-z]\b)?|[^\W\d_]+|,", plain)


def without_floor(address: str) -> str:
    """Drop what only matters inside the building."""
    plain = _NUMBER_SIGN.sub(" ", fold(address[:LONGEST].replace("\n", ",").replace("ß", "ss")))
    plain = re.sub(r",(?=\S)", ", ", NO_NUMBER.sub(",", plain))
    stripped = _LABELLED.sub(" ", plain)
    plain = stripped if re.search(r"[a-z]{3}", stripped) else plain
    # In “Carrer Major, 3a” and “12a High Street” the first number is the house's.
    house = re.search(r"\d+", plain)
    end = house.end() if house else 0
    return _ORDINAL.sub(lambda floor: floor[0] if floor.start() < end else " ", plain)


def parts_of(address: str) -> list[list[str]]:
    """Return the words between commas. A bracket, a dash or a corner parts them too."""
    plain = re.sub(r"(?<=\d) - (?=\d+\b(?![°oa]))", "-", without_floor(address))
    words = words_of(_BREAK.sub(",", plain))[:MOST_WORDS]
    groups = itertools.groupby(words, lambda word: word == ",")
    return [list(group) for is_comma, group in groups if not is_comma]


class StreetName(NamedTuple):
    words: tuple[str, ...]
    """Without its kind and its particles."""
    kind: str

    @property
    def key(self) -> str:
        return name_key(self.words)


def street_name(words: Sequence[str]) -> StreetName:
    words, kind = [word for word in words if word != ","], ""
    while len(words) > 2 and words[0] in PARTICLES:
        del words[0]
    # In “7th Ave S” the kind stands before the last word.
    last = -1 - (len(words) > 2 and (words[-1] in COMPASS or words[-1] in COMPASS.values()))
    if (
        len(words) > 1
        and words[last] in TRAILING_TYPES
        and words[0] not in ("c", "calle", "carrer")
    ):
        kind = TRAILING_TYPES[words.pop(last)]
        words = [COMPASS.get(w, w) if len(words) > 1 else w for w in words]
    elif len(words) > 1 and words[0] in LEADING_TYPES:
        kind = LEADING_TYPES[words.pop(0)]
    kept = [word for word in words if word not in PARTICLES] or words
    plain = (re.sub(r"(?<=\d)(?:st|nd|rd|th)$", "", word) for word in kept)
    return StreetName(tuple(SAME_WORD.get(word, word) for word in plain), kind)


def name_key(words: Sequence[str]) -> str:
    """`ue` stands for `ü` on keyboards that lack it."""
    joined = "".join(SAME_WORD.get(word, word) for word in words if word != ",")
    return re.sub(r"(?<=[aou])e", "", joined)


def sound_key(words: Sequence[str]) -> str:
    """Return the consonants that a name keeps from Spanish to Catalan: Cerdeña, Sardenya."""
    plain = " ".join(TRANSLATED.get(word, word) for word in words)
    for letters, sound in _SOUNDS:
        plain = re.sub(letters, sound, plain)
    return plain


def is_short_for(short: str, word: str) -> bool:
    """Tell whether these letters can be had from a word by leaving some out, but not the first."""
    letters = iter(word)
    return short[:1] == word[:1] and len(short) < len(word) and all(c in letters for c in short)


BIS = "bis"
"""After a number, it names another building. A letter may be only a flat."""


class Numbers(NamedTuple):
    """A house's number, or a range of them on one side of the street."""

    low: int
    high: int
    letter: str = ""

    def holds(self, number: int) -> bool:
        is_one_side = (self.high - self.low) % 2 == 0
        return self.low <= number <= self.high and not (is_one_side and (number - self.low) % 2)


def house_numbers(text: str) -> list[Numbers]:
    """Read `12a`, `3-7`, `7-3` or `2;4`."""
    found = []
    for part in re.split("[;,]", fold(text[:100])):
        if span := re.match(r"\D{0,3}?(\d{1,5}) ?(bis|[a-z]?)\w*(?: ?[-/] ?(\d{1,5}))?", part):
            low, high = sorted((int(span[1]), int(span[3] or span[1])))
            ends = [(low, high)] if high - low <= WIDEST_RANGE else [(low, low), (high, high)]
            found += [Numbers(*pair, span[2]) for pair in ends]
    return found
