"""Find an address in a prepared map: the reading, street and door that stretch it the least."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

from atplanner.core.i18n import _
from atplanner.geo.addresses.matches import Answer, Match
from atplanner.geo.addresses.text import LONGEST, NO_NUMBER, name_key, parts_of, words_of
from atplanner.geo.mapfile.gazetteer import Gazetteer, Named, Spot
from atplanner.geo.mapfile.search.houses import NEAR_KM, Position, Street, apart
from atplanner.geo.mapfile.search.names import Likeness, NameIndex
from atplanner.geo.mapfile.search.readings import Reading, Towns, readings
from atplanner.geo.sphere import Box, apart_km, great_circle_km
from atplanner.workbook.names import fold

OTHER_KIND, LANDMARK, NO_DOOR, OTHER_TOWN, OTHER_POSTCODE, SCRAP = 2.0, 0.3, 1.2, 4.0, 0.8, 0.1
"""Costs, on the scale of those in `names` and `readings`."""
WORST, TIE = 7.5, 0.35
"""Beyond the first a match is not used. Within the second, two are as likely."""
MOST_TRIED, MOST_OFFERED = 25, 8
CORNER_KM = 0.06


@dataclass(frozen=True)
class _Candidate:
    cost: float
    reading: Reading
    likeness: Likeness
    street: Street
    position: Position
    misfits: int
    """How many of the towns named it is not in."""

    @property
    def spot(self) -> Spot:
        return self.position.spot

    @property
    def is_other_kind(self) -> bool:
        return _kind_cost(self.reading, self.likeness.named) == OTHER_KIND

    @property
    def is_elsewhere(self) -> bool:
        return 0 < self.misfits == len(self.reading.towns)


def _kind_cost(reading: Reading, named: Named) -> float:
    if named.is_landmark:
        return LANDMARK + OTHER_KIND * (bool(reading.kinds) and named.kind not in reading.kinds)
    if reading.kinds == {"park"} and named.kind != "park":  # a street of its name may be anywhere
        return WORST
    if reading.kinds:
        is_second = reading.name.kind in reading.kinds and named.kind != reading.name.kind
        return 0.5 * is_second if named.kind in reading.kinds else OTHER_KIND if named.kind else 0.2
    return 0 if not named.kind else 0.1 if named.kind == "street" else 0.5


def _km(one: Spot, other: Spot) -> float:
    return float(apart_km((one.latitude, one.longitude), (other.latitude, other.longitude)))


class OfflineFinder:
    def __init__(self, gazetteer: Gazetteer) -> None:
        self.gazetteer = gazetteer
        self.names, self.towns = NameIndex(gazetteer.names()), Towns(gazetteer.town_keys())
        self._streets = lru_cache(maxsize=5000)(self._streets_called)

    def find(self, address: str, near: Box | None = None) -> Answer:
        parts = parts_of(address)
        named = [self.towns.among(tuple(part)) for part in parts]
        areas = self._areas(frozenset().union(*(towns for towns, _others in named)), parts)
        has_number = any(len(word) < 4 and word[0].isdigit() for part in parts for word in part)
        if areas and not has_number and not any(others for _towns, others in named):
            doubt = _("Only the area is known, so its centre is used.")
            return Answer(areas, len(areas) == 1, doubt if len(areas) == 1 else _several())
        has_none = bool(NO_NUMBER.search(fold(address[:LONGEST])))
        candidates = sorted(self._candidates(parts, has_none), key=lambda one: one.cost)
        if not candidates or candidates[0].cost > WORST + OTHER_TOWN * candidates[0].is_elsewhere:
            return Answer(areas, False, _("That street is not on the map."))
        return self._answer(candidates, areas, has_none)

    def _areas(self, towns: frozenset[str], parts: list[list[str]]) -> list[Match]:
        """In “Gràcia, Barcelona” the first name is the place, and the second tells where it is."""
        spots = self.gazetteer.places(towns)
        first = [spot for spot in spots if name_key(words_of(spot.name)) == name_key(parts[0])]
        return [self._match(spot, "area") for spot in first or spots]

    def _streets_called(self, named: Named) -> list[Street]:
        spots, town = self.gazetteer.along(named), self.gazetteer.town
        if named.is_landmark:
            return [Street(group) for group in apart(spots, 0.1)]
        # Mappers often leave the kind out of a door's street.
        namesakes = self.names.by_key[name_key(named.words)]
        kin = {o.id: o for o in namesakes if not o.is_landmark and bool(o.kind) != bool(named.kind)}
        own = set(spots)
        spots += [spot for other in kin.values() for spot in self.gazetteer.along(other)]
        towns = itertools.groupby(sorted(spots, key=town), town)
        groups = (group for _town, in_town in towns for group in apart(list(in_town)))
        return [Street(one, named.kind != "square") for one in groups if not own.isdisjoint(one)]

    def _candidates(self, parts: list[list[str]], has_none: bool) -> Iterator[_Candidate]:
        pairs = [
            (reading.cost + likeness.cost + _kind_cost(reading, likeness.named), reading, likeness)
            for reading in readings(parts, self.towns)
            if reading.cost <= WORST
            for likeness in self.names.like(reading.name)
            if not (likeness.named.is_landmark and reading.number)
            # Part of a name, among words that fit nothing, is no evidence.
            and (likeness.is_sure or not reading.strays)
        ]
        pairs.sort(key=lambda pair: pair[0])
        for cost, reading, likeness in pairs[:MOST_TRIED]:
            for street in self._streets(likeness.named) if cost <= WORST else ():
                position = self._locate(street, likeness.named, reading, has_none)
                misfits = self.gazetteer.misfits(position.spot, reading.towns)
                more = OTHER_TOWN * misfits / max(1, len(reading.towns))
                more += SCRAP * (len(street.spots) < 10 and len(self._streets(likeness.named)) > 1)
                if reading.number and not position.is_door:
                    more += NO_DOOR * (0.5 if position.off_km <= NEAR_KM else 1)
                more += OTHER_POSTCODE * self.gazetteer.postcode_misfit(
                    position.spot, reading.postcode
                )
                yield _Candidate(cost + more, reading, likeness, street, position, misfits)

    def _locate(self, street: Street, named: Named, reading: Reading, has_none: bool) -> Position:
        """An address without a number is mostly an institution's, such as a care home's."""
        position = street.locate(reading.number, self.gazetteer.directions)
        if position.is_door or position.off_km <= NEAR_KM or named.is_landmark:
            return position
        claiming, beside = self.gazetteer.institutions(named, street.points, NEAR_KM)
        points = beside if has_none and not len(claiming) else claiming
        km = apart_km(points, position.spot[1:3])
        if not len(km) or km.min() > position.off_km + NEAR_KM:
            return position
        latitude, longitude = points[km.argmin()]
        return position._replace(
            spot=position.spot._replace(latitude=latitude, longitude=longitude)
        )

    def _answer(self, candidates: list[_Candidate], areas: list[Match], has_none: bool) -> Answer:
        """`has_none` says that the house was said to have no number."""
        best, distinct = candidates[0], list[_Candidate]()
        for one in (one for one in candidates if one.cost <= best.cost + OTHER_TOWN):
            is_new = (one.street != o.street and _km(one.spot, o.spot) > NEAR_KM for o in distinct)
            distinct += [one] if all(is_new) else []
        position = self._corner(best, candidates) or best.position
        matches = [self._found(best, position), *(self._found(o, o.position) for o in distinct[1:])]
        if best.is_elsewhere:
            doubt = _("That street is on the map, but not in that town.")
            return Answer([*matches, *areas][:MOST_OFFERED], False, doubt)
        town = self.gazetteer.town
        rivals = [one for one in distinct[1:] if _km(one.spot, position.spot) > 2 * NEAR_KM]
        abroad = [
            o
            for o in rivals
            if o.likeness.named == best.likeness.named and town(o.spot) != town(best.spot)
        ]
        if any(one.cost <= best.cost + TIE for one in abroad):
            return Answer(matches[:MOST_OFFERED], False, _several())
        # That a door is missing from the map is no proof that it does not exist.
        is_contested = position.is_door and position.off_km > NEAR_KM
        is_contested |= any(one.cost <= best.cost + TIE for one in rivals)
        is_contested |= any(one.cost <= best.cost + NO_DOOR + TIE for one in abroad)
        doubts = [*self._doubts(best), *[_("Other places could be meant too.")] * is_contested]
        is_numberless = best.reading.number is None and position is best.position
        is_meant = not is_numberless or has_none or best.likeness.named.is_landmark
        if not position.is_door and (position.off_km > NEAR_KM or not is_meant):
            text = _("The house number is not on the map, so a point on the street is used.")
            if has_none:
                text = _("The house has no number, so a point on the street is used.")
            doubts.append(text)
        return Answer(matches[:MOST_OFFERED], True, " ".join(doubts))

    def _doubts(self, best: _Candidate) -> Iterator[str]:
        reading = best.reading
        if not best.likeness.is_sure:
            yield _("The street is spelt differently on the map.")
        if best.is_other_kind:
            yield _("The map has another kind of street with that name.")
        is_vouched = reading.towns or (reading.postcode and reading.postcode == best.spot.postcode)
        if reading.strays or best.misfits or (reading.trailing and not is_vouched):
            yield _("Not all of the address fits the map.")

    def _corner(self, best: _Candidate, candidates: list[_Candidate]) -> Position | None:
        """Return where a second street that is named meets the first, if no door was found."""
        for other in (
            candidates if best.position.off_km > NEAR_KM and not best.position.is_door else ()
        ):
            is_street = other.likeness.is_sure and not other.likeness.named.is_landmark
            if (
                is_street
                and other.reading.part != best.reading.part
                and other.street != best.street
            ):
                km = great_circle_km(best.street.points, other.street.points).min(axis=1)
                if km.min() <= CORNER_KM:
                    return Position(best.street.spots[int(km.argmin())], False, CORNER_KM)
        return None

    def _found(self, one: _Candidate, position: Position) -> Match:
        is_building = one.likeness.named.is_landmark and not one.likeness.named.kind
        spot = position.spot if position.is_door else position.spot._replace(number="")
        return self._match(spot, "house" if position.is_door or is_building else "street")

    def _match(self, spot: Spot, precision: str) -> Match:
        name = f"{spot.name} {spot.number}".strip()
        label = ", ".join(dict.fromkeys(filter(None, [name, self.gazetteer.town(spot)])))
        return Match(
            round(float(spot.latitude), 6), round(float(spot.longitude), 6), label, precision
        )


def _several() -> str:
    return _("It could be in several towns.")
