"""Find an address in a prepared map file."""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from rapidfuzz import process
from rapidfuzz.distance import OSA

from atplanner.core.i18n import _
from atplanner.geo.addresses.matches import Answer, Match
from atplanner.geo.addresses.text import (
    PARTICLES,
    TYPE_OF,
    house_numbers,
    name_key,
    street_key,
    without_floor,
    words_of,
)
from atplanner.geo.mapfile.gazetteer import Gazetteer, Spot
from atplanner.geo.sphere import apart_km

SAME_HOUSE_KM, SAME_STREET_KM = 0.1, 0.3
LONGEST_NAME = 9
MOST_OFFERED = 8


@dataclass(frozen=True)
class _Reading:
    """One way to read an address: which words are its street, and what the others say."""

    keys: tuple[str, ...]
    kind: str
    slips: int
    numbers: tuple[str, ...]
    """The house number, and what to try if that is not on the map."""
    towns: frozenset[str]
    postcode: str
    unexplained: int
    """Letters that are neither street nor town."""


def _slips_allowed(key: str) -> int:
    return (len(key) >= 5) + (len(key) >= 12)


class OfflineFinder:
    def __init__(self, gazetteer: Gazetteer) -> None:
        self.gazetteer = gazetteer
        self.streets, self.towns = gazetteer.street_keys(), gazetteer.town_keys()
        self._street_list, self._town_list = sorted(self.streets), sorted(self.towns)

    def find(self, address: str) -> Answer:
        words = words_of(without_floor(address))[:40]
        readings = sorted(
            self._readings(words), key=lambda r: r.unexplained + 2 * r.slips + 3 * (not r.numbers)
        )
        towns, unexplained = self._towns_in(words)
        areas = [self._match(spot, "area") for spot in self.gazetteer.places(towns)]
        has_number = any(re.match(r"\d{1,3}(?!\d)", word) for word in words)
        if areas and not unexplained and not has_number:
            areas = self._narrowest(areas, words)
            doubt = (
                _("Only the area is known, so its centre is used.")
                if len(areas) == 1
                else _several()
            )
            return Answer(areas, len(areas) == 1, doubt)
        if not readings:
            return Answer(areas, False, _("That street is not on the map."))
        return self._answer(readings[0], areas)

    def _narrowest(self, areas: list[Match], words: list[str]) -> list[Match]:
        """In “Gràcia, Barcelona” the first name is the place, and the second tells where it is."""
        first = name_key(list(itertools.takewhile(lambda word: word != ",", words)))
        named = [
            area for area in areas if name_key(words_of(area.label.partition(",")[0])) == first
        ]
        return named or areas

    def _readings(self, words: list[str]) -> Iterator[_Reading]:
        for start, end in itertools.combinations(range(len(words) + 1), 2):
            span = words[start:end]
            if len(span) > LONGEST_NAME or "," in span or all(word[0].isdigit() for word in span):
                continue
            key, kind = street_key(span)
            keys: tuple[str, ...] = (key,)
            slips = 0
            if key not in self.streets:
                allowed = (
                    0 if span[0][0].isdigit() or span[-1][0].isdigit() else _slips_allowed(key)
                )
                close = process.extract(
                    key, self._street_list, scorer=OSA.distance, score_cutoff=allowed, limit=5
                )
                if not close:
                    continue
                slips = int(close[0][1])
                keys = tuple(name for name, distance, _at in close if distance == slips)
            numbers, rest = _take_number(words[:start], words[end:])
            postcode = next((word for word in rest if re.fullmatch(r"\d{4,5}", word)), "")
            towns, unexplained = self._towns_in(rest)
            yield _Reading(keys, kind, slips, numbers, towns, postcode, unexplained)

    def _towns_in(self, words: list[str]) -> tuple[frozenset[str], int]:
        towns, unexplained, at = set(), 0, 0
        while at < len(words):
            for end in range(min(len(words), at + 6), at, -1):
                key = (
                    ""
                    if "," in words[at:end] or words[end - 1][0].isdigit()
                    else name_key(words[at:end])
                )
                close = key and process.extractOne(
                    key, self._town_list, scorer=OSA.distance, score_cutoff=len(key) >= 5
                )
                if close and (end == at + 1 or key in self.towns):
                    towns.add(close[0])
                    at = end
                    break
            else:
                word = words[at]
                is_filler = (
                    word in PARTICLES
                    or (len(word) <= 2 and word not in TYPE_OF)
                    or word[0].isdigit()
                )
                unexplained += 0 if is_filler else len(word)
                at += 1
        return frozenset(towns), unexplained

    def _answer(self, reading: _Reading, areas: list[Match]) -> Answer:
        spots, doubts = self.gazetteer.along(reading.keys), []
        if reading.slips:
            doubts.append(_("The street is spelt differently on the map."))
        if reading.kind:
            alike = [spot for spot in spots if spot.kind in (reading.kind, "")]
            doubts += [] if alike else [_("The map has another kind of street with that name.")]
            spots = alike or spots
        if reading.towns:
            fit = [len(reading.towns & self.gazetteer.towns_of(spot)) for spot in spots]
            spots = [spot for spot, count in zip(spots, fit, strict=True) if count == max(fit)]
            if not max(fit):
                offered = self._by_town(spots, reading)
                return Answer(
                    [*offered, *areas][:MOST_OFFERED],
                    False,
                    _("That street is on the map, but not in that town."),
                )
            if max(fit) < len(reading.towns):
                doubts.append(_("Not all of the address fits the map."))
        if coded := [
            spot for spot in spots if reading.postcode and spot.postcode == reading.postcode
        ]:
            towns = {self.gazetteer.town(spot) for spot in coded}
            spots = [spot for spot in spots if self.gazetteer.town(spot) in towns]
        if reading.unexplained:
            doubts.append(_("Not all of the address fits the map."))
        return self._choose(self._by_town(spots, reading), list(dict.fromkeys(doubts)))

    @staticmethod
    def _choose(matches: list[Match], doubts: list[str]) -> Answer:
        best = [match for match in matches if match.precision == matches[0].precision]
        if len({match.label.rpartition(", ")[2] for match in best}) > 1:
            return Answer(matches[:MOST_OFFERED], False, _several())
        if len(matches) > 1:
            doubts.append(_("Other places could be meant too."))
        if matches[0].precision == "street":
            doubts.append(
                _("The house number is not on the map, so a point on the street is used.")
            )
        return Answer(matches[:MOST_OFFERED], True, " ".join(doubts))

    def _by_town(self, spots: list[Spot], reading: _Reading) -> list[Match]:
        """Return each house with that number, and then each other street of that name."""
        houses = next(
            filter(
                None, ([s for s in spots if n in house_numbers(s.number)] for n in reading.numbers)
            ),
            list[Spot](),
        )
        kept: list[Spot] = []
        for house in houses:
            kept += [house] if all(_km(house, other) > SAME_HOUSE_KM for other in kept) else []
        groups: dict[tuple[str, str], list[Spot]] = {}
        for spot in spots:
            groups.setdefault((self.gazetteer.town(spot), spot.kind), []).append(spot)
        streets = [
            _nearest_number(group, reading)
            for (town, kind), group in groups.items()
            if not any(
                h.kind == kind
                and (
                    self.gazetteer.town(h) == town or min(_km(h, s) for s in group) < SAME_STREET_KM
                )
                for h in kept
            )
        ]
        return [
            *(self._match(spot, "house") for spot in kept),
            *(self._match(spot, "street") for spot in streets),
        ]

    def _match(self, spot: Spot, precision: str) -> Match:
        name = f"{spot.name} {spot.number}" if precision == "house" else spot.name
        label = ", ".join(dict.fromkeys(filter(None, [name, self.gazetteer.town(spot)])))
        return Match(round(spot.latitude, 6), round(spot.longitude, 6), label, precision)


def _several() -> str:
    return _("It could be in several towns.")


def _km(one: Spot, other: Spot) -> float:
    return float(apart_km((one.latitude, one.longitude), (other.latitude, other.longitude)))


def _take_number(before: list[str], after: list[str]) -> tuple[tuple[str, ...], list[str]]:
    """The number stands right after the street, or else right before it."""
    for side in (after, before[::-1]):
        skipped = side[:1] == [","]
        word, following = [*side[skipped:], "", ""][:2]
        # After a comma, four digits and a name are a postcode and its town.
        if re.match(r"\d{1,4}(?!\d)", word) and not (skipped and re.match(r"\d{4}", word)):
            number = word.replace(" ", "")
            lettered = (
                [number + following]
                if side is after and len(following) == 1 and following.isalpha()
                else []
            )
            rest = [*before, ",", *after]
            rest.remove(word)
            return (*lettered, number, re.split(r"\D", number)[0]), rest
    return (), [*before, ",", *after]


def _nearest_number(spots: list[Spot], reading: _Reading) -> Spot:
    """A neighbour's house is a better guess than the middle of a long street."""
    numbered = [(int(n[0]), spot) for spot in spots if (n := re.match(r"\d+", spot.number))]
    if numbered and reading.numbers:
        return min(numbered, key=lambda pair: abs(pair[0] - int(reading.numbers[-1])))[1]
    points = np.array([(spot.latitude, spot.longitude) for spot in spots])
    return spots[int(apart_km(points, np.median(points, axis=0)).argmin())]
