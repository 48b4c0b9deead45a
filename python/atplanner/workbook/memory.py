"""What a workbook remembers outside its cells, in its document properties."""

from __future__ import annotations

import datetime as dt
import itertools
import json
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from atplanner.workbook.names import fold

PROPERTY = "ATPlannerMemory"
LETTERS_PER_PROPERTY = 250
"""Excel cuts a longer property short."""
MOST_IDS = 1_000_000
_NUMBERED = re.compile(r"([dpvlb])([1-9]\d{0,8})")


@dataclass
class Memory:
    ids: set[str] = field(default_factory=set)
    """Every ID like `D7` that the workbook has held, folded."""
    tabs: list[str] = field(default_factory=list)
    """The names of all sheets when a command last changed the workbook."""
    renamed: dict[str, str] = field(default_factory=dict)
    """The user's names for our sheets."""
    declined: list[str] = field(default_factory=list)
    """Sheets that look like ours, and that the user has called their own."""
    own: dict[str, list[str]] = field(default_factory=dict)
    """The user's column titles by sheet, and under "" their sheets, as they were in format 1."""
    migrated: dt.date | None = None
    columns: dict[str, dict[str, str]] = field(default_factory=dict)
    """By sheet and squashed title: the column of ours that it is read as, or "" for none."""
    tidy: bool = False
    """Sheets that are not needed are hidden."""
    counts_wheelchairs: bool = False
    """The first run has asked for the van's capacity in wheelchairs."""
    units: dict[str, Any] = field(default_factory=dict)
    """Those of `Units` that do not follow the locale."""

    def note_ids(self, ids: Iterable[str]) -> None:
        self.ids.update(key for key in map(fold, ids) if _NUMBERED.fullmatch(key))

    def as_properties(self) -> dict[str, str]:
        stored = vars(self) | {"ids": _ranges(self.ids), "migrated": str(self.migrated or "")}
        filled = {name: value for name, value in stored.items() if value}
        # A space at the end of a property might be trimmed.
        text = json.dumps(filled, separators=(",", ":"), sort_keys=True).replace(" ", "\\u0020")
        return {
            f"{PROPERTY}{number}": text[start : start + LETTERS_PER_PROPERTY]
            for number, start in enumerate(range(0, len(text), LETTERS_PER_PROPERTY), 1)
        }


def recall(properties: Mapping[str, Any]) -> Memory:
    """A damaged memory is an empty one: the sheets still name the IDs that matter most."""
    names = (f"{PROPERTY}{number}" for number in itertools.count(1))
    text = "".join(str(properties[n]) for n in itertools.takewhile(properties.__contains__, names))
    try:
        stored = json.loads(text)
        ids = (
            f"{letter}{number}"
            for letter, first, last in stored.get("ids", ())
            for number in range(first, last + 1)
        )
        return Memory(
            set(itertools.islice(ids, MOST_IDS)),
            [str(name) for name in stored.get("tabs", ())],
            {sheet: str(name) for sheet, name in stored.get("renamed", {}).items()},
            [str(name) for name in stored.get("declined", ())],
            {sheet: list(map(str, titles)) for sheet, titles in stored.get("own", {}).items()},
            dt.date.fromisoformat(stored["migrated"]) if "migrated" in stored else None,
            {
                sheet: {title: str(name) for title, name in answers.items()}
                for sheet, answers in stored.get("columns", {}).items()
            },
            stored.get("tidy") is True,
            stored.get("counts_wheelchairs") is True,
            dict(stored.get("units", {})),
        )
    except (ValueError, TypeError, AttributeError, RecursionError):
        return Memory()


def _ranges(ids: Iterable[str]) -> list[tuple[str, int, int]]:
    ranges: list[tuple[str, int, int]] = []
    for letter, number in sorted((id_[0], int(id_[1:])) for id_ in ids):
        follows = ranges and ranges[-1][::2] == (letter, number - 1)
        ranges.append((letter, ranges.pop()[1] if follows else number, number))
    return ranges
