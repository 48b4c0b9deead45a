"""Name the stops that would count as small things, though they look like large ones."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Mapping
from typing import Any

from atplanner.core import formatting
from atplanner.core.diagnostics import Diagnostic
from atplanner.core.i18n import _
from atplanner.workbook.names import fold
from atplanner.workbook.tables.table import Row

_FILLER = {"a", "an", "the", "one", "1", "un", "una", "el", "la"}
_LARGE = {"bed", "crane", "hoist", "scooter", "cama", "grua", "llit"}
_PARTS = {"rail", "table", "lever", "pan", "sling", "guard", "para", "de", "per"}
"""A bed rail, or a mesa de cama, is no bed."""


def _words(row: Row) -> tuple[str, ...]:
    found = re.findall(r"\w+", fold(row["Item"]))
    return tuple(word.removesuffix("s") for word in found if word not in _FILLER)


def _is_large(words: tuple[str, ...]) -> bool:
    at = next((at for at, word in enumerate(words) if word in _LARGE), None)
    if at is None:
        return False
    before, after = words[at - 1 : at] if at else (), words[at + 1 : at + 2]
    return _PARTS.isdisjoint((*before, *(word for word in after if word not in ("de", "per"))))


def doubts(
    rows: Collection[Row], families: Mapping[Row, Any], counts_wheelchairs: bool
) -> Iterator[Diagnostic]:
    """Without knowing the van's unit, only a like stop tells that a thing is large."""
    sized = {_words(r): r for r in rows if _words(r) and (r["Amount"] or 0) > (r["Quantity"] or 1)}
    for row in rows:
        if row["Amount"] is not None or "Van space" in families.get(row, ()):
            continue
        if like := sized.get(_words(row)):
            advice = _(
                "So each item counts as 1, though {other} has the same item and says {amount}."
            )
            amount = formatting.number(like["Amount"])
            yield row.quote("Amount", advice.format(other=like.id, amount=amount))
        elif counts_wheelchairs and _is_large(_words(row)):
            advice = _(
                "So “{item}” counts as one wheelchair, and the van may be overloaded. Type the "
                "room that it takes, such as 4."
            )
            yield row.quote("Amount", advice.format(item=formatting.shorten(row["Item"], 30)))
