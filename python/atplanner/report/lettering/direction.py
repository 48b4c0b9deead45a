"""Which way text runs, by the Unicode bidirectional algorithm (UAX #9). Odd levels run leftward."""

from __future__ import annotations

import itertools
import re
import unicodedata
from collections.abc import Sequence

from bidi import get_base_level, get_display

PHONE = re.compile(r"\+?(?:\(\d+\) ?)?\d(?:[ ./-]?(?:\(\d+\) ?)?\d){6,}")
_LEVEL = re.compile(r"Level\(\s*(\d+)")


def is_right_to_left(text: str) -> bool:
    return bool(get_base_level(text))


def levels(text: str) -> list[int]:
    """Return each character's embedding level.

    A phone number counts as a Latin word. After an Arabic name, 020 7946 0958 would otherwise
    be printed as 0958 7946 020.
    """
    if not any(unicodedata.bidirectional(letter) in ("R", "AL", "AN") for letter in text):
        return [0] * len(text)
    base = "R" if is_right_to_left(text) else "L"
    text = PHONE.sub(lambda number: "a" * len(number[0]), text)
    # python-bidi gives the levels only in this report, one for each byte of UTF-8.
    report = str(get_display(text, base_dir=base, debug=True)).rpartition("levels:")[2]
    of_bytes = _LEVEL.findall(report)
    ends = itertools.accumulate(len(letter.encode()) for letter in text)
    return [int(of_bytes[end - 1]) for end in ends]


def left_to_right(line: Sequence[int]) -> list[int]:
    """Return the places in a line of these levels, in the order in which they stand (rule L2)."""
    order = list(range(len(line)))
    for level in range(max(line, default=0), 0, -1):
        is_turned = [one >= level for one in line]
        runs = itertools.groupby(order, is_turned.__getitem__)
        order = [at for turned, run in runs for at in list(run)[:: -1 if turned else 1]]
    return order
