"""Find people and things by parts of their names, phones, tags and serial numbers."""

from __future__ import annotations

import difflib
import re
from collections.abc import Callable, Iterable
from functools import cached_property
from typing import Generic, TypeVar

from atplanner.records.lending.rules import Register
from atplanner.records.model import RETIRED, Item
from atplanner.workbook.names import fold, squash

T = TypeVar("T")
LONGEST_QUERY = 200
_NUMBER = re.compile(r"[\d\s+()./-]+")


def is_number(text: str) -> bool:
    return bool(_NUMBER.fullmatch(text))


class Search(Generic[T]):
    def __init__(
        self, things: Iterable[T], code: Callable[[T], str], text: Callable[[T], str]
    ) -> None:
        """A thing whose `code` is typed in full is the only match, as a scanner expects."""
        self.things, self.code, self.text = list(things), code, text

    @cached_property
    def _keys(self) -> list[tuple[str, str]]:
        """Made at the first key stroke, so that the dialog does not wait for them."""
        return [(fold(self.code(one)), fold(self.text(one))) for one in self.things]

    def find(self, query: str) -> list[T]:
        whole = fold(query[:LONGEST_QUERY])
        if not whole:
            return self.things
        pairs = list(zip(self.things, self._keys, strict=True))
        if exact := [one for one, (code, _text) in pairs if code == whole]:
            return exact
        words = [re.sub(r"\D", "", whole) or whole] if is_number(whole) else whole.split()
        for word in words:  # an initial is a name's, and not the B of B12
            is_code = len(word) > 1
            pairs = [p for p in pairs if word in p[1][1] or (is_code and word in p[1][0])]
        # “ana” means Ana before Susana.
        starts = [f" {word}" for word in words]
        pairs.sort(key=lambda pair: -sum(start in f" {pair[1][1]}" for start in starts))
        return [one for one, _key in pairs]

    def resembling(self, query: str) -> list[T]:
        """Return the few whose first words are nearly these, as after a slip of the pen."""
        whole, named = fold(query[:LONGEST_QUERY]), dict[str, list[T]]()
        for one, (_code, text) in zip(self.things, self._keys, strict=True):
            named.setdefault(text[: len(whole)], []).append(one)
        close = difflib.get_close_matches(whole, named, 3, 0.84) if len(whole) > 5 else []
        return [one for text in close for one in named[text]][:5]


def digits(phone: str) -> str:
    return re.sub(r"\D", "", phone)


def recalled(register: Register, model: str, serials: str) -> list[Item]:
    """Return the items that may be meant. One that lacks what was asked for could be any.

    `serials` has commas between serial numbers or their parts, and `to` within a range.
    """
    words = [squash(word) for word in model.split()]
    wanted = [re.split(r" (?:to|a|al|-) |\.\.+", part) for part in re.split("[,;\n]", serials)]
    wanted = [list(map(squash, ends)) for ends in wanted if squash("".join(ends))]

    def has_serial(item: Item) -> bool:
        own = squash(item.serial)
        return any(
            (len(ends[0]), ends[0]) <= (len(own), own) <= (len(ends[-1]), ends[-1])
            if len(ends) > 1
            else ends[0] in own
            for ends in wanted
        )

    def is_meant(item: Item) -> bool:
        named = squash(f"{item.model} {register.family(item.family).name}")
        is_model = all(word in named for word in words)
        if words and wanted:
            return (is_model and not item.serial) or (
                has_serial(item) and (is_model or not item.model)
            )
        return has_serial(item) if wanted else is_model

    items = register.records.items.values()
    found = (
        x for x in items if (x.condition != RETIRED or x.id in register.holders) and is_meant(x)
    )
    return sorted(found, key=lambda item: item.id not in register.holders)
