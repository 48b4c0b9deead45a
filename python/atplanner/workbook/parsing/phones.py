"""The numbers that can safely be dialled, in a phone cell as people type it.

A number in doubt is left out: the driver still sees the cell, but a wrong link rings a stranger.
"""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator
from typing import NamedTuple

LONGEST_CELL = 300
FEWEST_DIGITS = 7
_LENGTHS = {"1": (11, 11), "33": (11, 11), "34": (11, 11), "44": (11, 12), "351": (12, 12)}
"""The fewest and most digits with these country codes. Most others have 9 to 13."""
_NO_NUMBER = re.compile(
    r"""
    (?<![^\W\d]) (?:x|ext[a-z]*) [.:]?\ ?\d[\d ]*              # an extension
    | \b (?:flat|floor|apt|room|door|code|after|before|piso?|planta|puerta|porta|codi|c[oó]digo)
      [.:]?\ ?\d[\d ]*                                         # another figure, by its name
    | (?<=\d\ ) \#\d{1,5} (?![\d #*])
    | (?<![\d./-]) (?: \d\d?[./-]\d\d?[./-](?:19|20)\d\d       # a date
                     | (?:19|20)\d\d-\d\d?-\d\d?
                     | \d\d?\.[0-5]\d\ ?-\ ?\d\d?\.[0-5]\d     # hours
                   ) (?![./-]?\d)
    | (?<!\d) \d\d?:[0-5]\d (?!\d)
    """,
    re.IGNORECASE | re.VERBOSE,
)
_RUN = re.compile(r"[*#]*(?:\(?\+ ?\d{1,3}\)?[ .-]?|1[ -]?)?(?:\(\d{1,5}\)[ .-]?)?\d[\d ./*#-]*")
_GLUED = re.compile(r"(?<!\d)\d\d?[^\W\d]")
"""In `600 111 222 10h`, nobody can tell where the number ends."""


class Number(NamedTuple):
    typed: str
    dialled: str
    """Digits only, perhaps after a plus."""


def numbers_in(cell: str) -> list[Number]:
    text = _NO_NUMBER.sub(";", "".join(map(_plain, cell))) if len(cell) <= LONGEST_CELL else ""
    found: dict[str, Number] = {}
    for run in _RUN.finditer(text):
        # With a star or a hash it may be a code that diverts the driver's own calls.
        if re.search("[*#]", run[0]) or _GLUED.search(text, run.start(), run.end() + 1):
            continue
        for typed in (one for piece in _pieces(run[0]) for one in _whole_numbers(piece)):
            found.setdefault(_dialled(typed), Number(typed, _dialled(typed)))
    return list(found.values())


def _plain(letter: str) -> str:
    kind = unicodedata.category(letter)
    if kind == "Nd":
        return str(unicodedata.digit(letter))
    if unicodedata.east_asian_width(letter) == "F":
        return unicodedata.normalize("NFKC", letter)
    # A number copied from a phone's contacts brings invisible marks of direction.
    return {"Zs": " ", "Pd": "-", "Cf": ""}.get(kind, letter)


def _digits(text: str) -> str:
    return re.sub(r"\D", "", text)


def _pieces(run: str) -> Iterator[str]:
    """A slash or a spaced dash parts two numbers, unless it only follows an area code."""
    piece, parts = "", re.split(r"(/| - )", run.rstrip(" ./-"))
    for at, part in enumerate(parts):
        piece += part
        rest = _digits("".join(parts[at + 1 :]))
        is_cut_short = len(_digits(piece)) < 9 and len(rest) < FEWEST_DIGITS
        is_whole = len(_digits(part)) >= FEWEST_DIGITS and not is_cut_short
        if is_whole or at == len(parts) - 1:
            yield piece.strip(" ./-")
            piece = ""


def _whole_numbers(piece: str) -> list[str]:
    """Spaces part numbers that have none inside, or two that are equally long."""
    words = piece.split()
    halves = ([" ".join(words[:at]), " ".join(words[at:])] for at in range(1, len(words)))
    even = (pair for pair in halves if len(_digits(pair[0])) == len(_digits(pair[1])))
    ways = [" ".join(words)], words, *even
    return next((way for way in ways if all(map(_is_number, way))), [])


def _dialled(typed: str) -> str:
    if "+" in typed or typed.startswith("00"):
        return "+" + _digits(typed.replace("(0)", "")).removeprefix("00")
    return _digits(typed)


def _is_number(typed: str) -> bool:
    number, groups = _dialled(typed), re.findall(r"\d+", typed.replace("(0)", "0"))
    if not groups or len(groups[-1]) == 1 or re.search(r"\d{7} ", typed):
        return False  # something else follows the number
    if number.startswith("+"):
        known = (lengths for code, lengths in _LENGTHS.items() if number.startswith(code, 1))
        fewest, most = next(known, (9, 13))
        return fewest <= len(number) - 1 <= most and not number.startswith("+0")
    if re.fullmatch(r"[1-9].*\d{4} \d\d", typed):
        return False  # groups do not shrink like that: 555 0101 12
    if len(number) == 11:  # else it is a shorter number, with a floor or an hour beside it
        return number[0] in "01" or typed.startswith("(")
    return len(groups[0]) > 1 and (9 if number[0] == "0" else FEWEST_DIGITS) <= len(number) <= 10
