"""Which of the map's streets and landmarks some words may name, and how great a stretch that is."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import NamedTuple

from rapidfuzz import process
from rapidfuzz.distance import OSA

from atplanner.geo.addresses.text import StreetName, is_short_for, name_key, sound_key
from atplanner.geo.addresses.words import TITLES
from atplanner.geo.mapfile.gazetteer import Named

SLIP, SOUND, LEFT_OUT, SLIGHT = 1.5, 2.2, 0.7, 0.2
"""The cost of a wrong letter, of another language, of a missing word, and of a title or a dot."""
MOST_COMPARED = 400


class Likeness(NamedTuple):
    named: Named
    cost: float
    is_sure: bool


def slips_allowed(word: str) -> int:
    return 0 if any(map(str.isdigit, word)) else (len(word) >= 5) + (len(word) >= 12)


class NameIndex:
    def __init__(self, names: Iterable[Named]) -> None:
        self.by_key, self.by_sound, self.by_word, self.by_kind = (
            defaultdict[str, list[Named]](list) for _ in range(4)
        )
        for named in names:
            self.by_key[name_key(named.words)].append(named)
            self.by_kind[named.kind].append(named)
            for word in set(named.words):
                self.by_word[word].append(named)
        self.keys, self.words = sorted(self.by_key), sorted(self.by_word)
        self.like = lru_cache(maxsize=20_000)(self._like)

    def _like(self, typed: StreetName) -> list[Likeness]:
        best: dict[Named, Likeness] = {}
        for found in (*self._whole(typed), *self._word_by_word(typed.words)):
            best[found.named] = min(found, best.get(found.named, found), key=lambda one: one.cost)
        return sorted(best.values(), key=lambda one: one.cost)

    def _whole(self, typed: StreetName) -> Iterator[Likeness]:
        key = typed.key
        if key in self.by_key:
            yield from (Likeness(named, 0, True) for named in self.by_key[key])
            return
        for other, slips, _at in _close(key, self.keys):
            yield from (Likeness(named, SLIP * slips, False) for named in self.by_key[other])
        if not self.by_sound:
            for named in (named for group in self.by_key.values() for named in group):
                self.by_sound[sound_key(named.words)].append(named)
        sound = sound_key(typed.words)
        for named in self.by_sound.get(sound, ()) if len(sound) > 2 and len(key) > 5 else ():
            apart = OSA.normalized_distance(key, name_key(named.words))
            if apart <= 0.5 and not named.is_landmark:
                yield Likeness(named, SOUND + apart, False)

    def _word_by_word(self, typed: tuple[str, ...]) -> Iterator[Likeness]:
        """An everyday name leaves words out, and shortens others."""
        if typed == ("granvia",):  # a town has one or two, and nobody says the rest
            yield from (Likeness(named, LEFT_OUT, False) for named in self.by_kind["granvia"])
        groups = (
            self.by_word.get(word)
            or [
                named for other, *_rest in _close(word, self.words) for named in self.by_word[other]
            ]
            for word in typed
            if len(word) > 3 and word not in TITLES
        )
        for named in min(filter(None, groups), key=len, default=[])[:MOST_COMPARED]:
            if aligned := _aligned(typed, named):
                yield aligned


def _close(text: str, among: list[str]) -> list[tuple[str, int, int]]:
    allowed = slips_allowed(text)
    return (
        process.extract(text, among, scorer=OSA.distance, score_cutoff=allowed) if allowed else []
    )


def _cost(typed: str, word: str) -> float | None:
    if typed == word:
        return 0
    if len(typed) <= 4 and typed.isalpha() and is_short_for(typed, word):
        return SLIGHT if len(typed) == 1 or len(word) > len(typed) + 2 else SLIP
    if word.startswith(typed) and len(word) > len(typed) + 2 and len(typed) <= 6:
        return SLIP / 2
    slips = OSA.distance(typed, word, score_cutoff=2)
    return SLIP * slips if slips <= slips_allowed(typed) else None


def _aligned(typed: tuple[str, ...], named: Named) -> Likeness | None:
    """Each typed word must be one of the name's, in their order. A title may be added."""
    rest, cost, whole, is_sure = list(named.words), 0.0, 0, True
    left_out: list[str] = []
    for word in typed:
        costs = ((at, _cost(word, other)) for at, other in enumerate(rest))
        at, step = next(((at, step) for at, step in costs if step is not None), (-1, None))
        if step is None and word not in TITLES:
            return None
        left_out += rest[: max(at, 0)]
        del rest[: at + 1]
        cost += 2 * SLIGHT if step is None else step
        whole, is_sure = whole + (step == 0), is_sure and (step or 0) < SLIP
    left_out += rest
    missing = [word for word in left_out if word not in TITLES and (word[1:] or word.isdigit())]
    if not whole and (missing or len(typed) == 1):
        return None
    cost += LEFT_OUT * len(missing) + 2 * SLIGHT * (len(left_out) - len(missing))
    return Likeness(named, cost, is_sure and (not missing or whole >= max(2, len(missing))))
