"""Match what people type to what was meant, whatever its case, accents or spaces."""

from __future__ import annotations

import difflib
import re
import unicodedata
from collections.abc import Iterable, Mapping
from functools import cached_property, lru_cache
from typing import Generic, TypeVar

from atplanner.core.i18n import _, translations

T = TypeVar("T")
_INVISIBLE = re.compile("[\0\u200b\u200e\u200f\u2060\ufeff\u00ad]")
_NOT_ASCII = re.compile(r"[^\0-\x7f]")


def tidy(text: str) -> str:
    if "_x000" in text:  # Excel's code for a line break, which some exports leave in
        text = re.sub("_x000[9ADad]_", " ", text)
    plain = text.isascii() and "\0" not in text
    return text.strip() if plain else _INVISIBLE.sub("", text).strip()


def fold(text: str) -> str:
    if text.isascii():
        return " ".join(tidy(text).lower().split())
    letters = unicodedata.normalize("NFKD", tidy(text).casefold())
    return " ".join(_NOT_ASCII.sub(_unless_accent, letters).split())


def _unless_accent(found: re.Match[str]) -> str:
    return "" if unicodedata.combining(found[0]) else found[0]


@lru_cache(maxsize=2048)
def squash(text: str) -> str:
    """Fold a name, and drop its punctuation and spaces too."""
    return re.sub(r"[\W_]+", "", fold(text))


def nearest(text: str, valid: Iterable[str], cutoff: float = 0.5) -> str | None:
    names = {fold(name): name for name in valid}
    close = difflib.get_close_matches(fold(text), names, 1, cutoff)
    return names[close[0]] if close else None


def did_you_mean(text: str, valid: Iterable[str]) -> str:
    guess = nearest(text, valid)
    return " " + _("Did you mean “{guess}”?").format(guess=guess) if guess else ""


class Vocabulary:
    """Our own names in every language. A name's unit, in brackets, may be left out."""

    def __init__(self, aliases: Mapping[str, Iterable[str]]) -> None:
        self.aliases = aliases
        self.english = {squash(name): name for name in aliases}

    @cached_property
    def official(self) -> dict[str, str]:
        return {squash(word): name for name in self.aliases for word in translations(name)}

    @cached_property
    def informal(self) -> dict[str, str]:
        return {
            squash(word): name
            for name, aliases in self.aliases.items()
            for word in (*aliases, *(word.partition("(")[0] for word in translations(name)))
        }

    def exact(self, text: str) -> str | None:
        key = squash(text)
        return self.english.get(key) or (self.official.get(key) if key else None)

    def find(self, text: str) -> str | None:
        return self.exact(text) or self.informal.get(squash(text))

    def resembles(self, text: str) -> str | None:
        """Return the name that this looks like a slip for."""
        known = self.informal | self.official
        key = squash(text.partition("(")[0])
        # A slip is a letter or two. In a long name, a whole word would pass for as little.
        cutoff = 0.82 if len(key) < 12 else 0.87
        return known.get(nearest(key, known, cutoff) or "") if len(key) > 3 else None


class Index(Generic[T]):
    """The user's own IDs. `7` finds `007` too, because spreadsheets turn one into the other."""

    def __init__(self, entries: Iterable[tuple[str, T]], names: Iterable[tuple[str, T]] = ()):
        entries = list(entries)
        self.ids = [name for name, _value in entries]
        self.exact = {fold(name): value for name, value in entries}
        self.loose: dict[str, set[T]] = {}
        for name, value in (*entries, *names):
            self.loose.setdefault(self._loose(name), set()).add(value)

    @staticmethod
    def _loose(text: str) -> str:
        return re.sub(r"^0*(\d+?)(?:[.,]0+)?$", r"\1", fold(text))

    def get(self, text: str) -> T | None:
        if (key := fold(text)) in self.exact:
            return self.exact[key]
        matches = self.loose.get(self._loose(text), set())
        return next(iter(matches)) if len(matches) == 1 else None

    def is_ambiguous(self, text: str) -> bool:
        return self.get(text) is None and self._loose(text) in self.loose
