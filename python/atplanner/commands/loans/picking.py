"""A line to type or scan into, above the list of what matches it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Generic, TypeVar

from atplanner.commands.context.forms import Entry
from atplanner.core import formatting

T = TypeVar("T")
MOST_LISTED = 60


class Picker(Generic[T]):
    """Only a lone match is chosen unasked: with two Marias, the first may be the wrong one."""

    def __init__(
        self,
        name: str,
        label: str,
        explained: str,
        find: Callable[[str], Sequence[T]],
        describe: Callable[[T], str],
        last: Callable[[str], Sequence[T]] = lambda query: (),
    ) -> None:
        """`last` gives what is offered below the matches, and chosen if it stands alone."""
        self.find, self.describe, self.last = find, describe, last
        self.query = Entry(name, label, explained, live=True, wide=True)
        self.listed = Entry(f"{name} found", "", explained, "list", live=True)
        self.shown: dict[str, T] = {}
        self.asked: str | None = None

    @property
    def entries(self) -> list[Entry]:
        return [self.query, self.listed]

    @property
    def chosen(self) -> T | None:
        return self.shown.get(self.listed.value)

    def refresh(self) -> None:
        query = self.query.value.strip()
        if query == self.asked:
            return
        found, more = self.find(query), self.last(query)
        listed = (*found[:MOST_LISTED], *more)
        was_listed = self.listed.value in self.shown
        self.shown = {formatting.shorten(self.describe(one), 160): one for one in listed}
        self.listed.choices, self.asked = list(self.shown), query
        if was_listed or self.listed.value not in self.shown:
            is_plain = len(found) == 1 or (len(more) == 1 and not found)
            self.listed.value = self.listed.choices[0] if is_plain else ""
