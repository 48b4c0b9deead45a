"""Where on a street a number is: at its door, or between its neighbours on the same side."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from atplanner.geo.addresses.text import BIS, Numbers, house_numbers
from atplanner.geo.mapfile.gazetteer import Spot
from atplanner.geo.sphere import Points, apart_km

NEAR_KM = 0.1
"""A driver who is left this near sees the door."""
NEIGHBOURS = 12
KM_PER_NUMBER = 0.005
"""In a town, a plot is about 10 m wide and takes two numbers."""


class Position(NamedTuple):
    spot: Spot
    is_door: bool
    off_km: float
    """How far from the door it may be."""


def _points(spots: Sequence[Spot]) -> Points:
    return np.array([(spot.latitude, spot.longitude) for spot in spots]).reshape(-1, 2)


class Street:
    """One street in one town, without its namesakes."""

    def __init__(self, spots: list[Spot], has_sides: bool = True) -> None:
        """A square is numbered all the way round, and so has no odd and even side."""
        self.has_sides = has_sides
        self.spots, self.points = spots, _points(spots)
        self.doors = [(numbers, spot) for spot in spots for numbers in house_numbers(spot.number)]
        self.numbers = np.array([(low + high) / 2 for (low, high, _letter), _spot in self.doors])
        self.sides = np.array([numbers.low % 2 for numbers, _spot in self.doors])
        self.door_points = _points([spot for _numbers, spot in self.doors])

    def locate(self, wanted: Numbers | None, directions: Points) -> Position:
        """`directions` has a row for each numbered street: where it is, and the way it counts."""
        if wanted is None:
            return self._middle()
        if not self.doors:
            return self._by_neighbours(wanted.low, directions)
        return self._door(wanted) or self._between(wanted.low, (wanted.low + wanted.high) / 2)

    def _middle(self) -> Position:
        km = apart_km(self.points, (self.points.min(axis=0) + self.points.max(axis=0)) / 2)
        at = int(km.argmin())
        return Position(self.spots[at], False, float(apart_km(self.points, self.points[at]).max()))

    def _by_neighbours(self, number: int, directions: Points) -> Position:
        """Parallel streets count the same way. The less they agree, the nearer the middle."""
        middle = self._middle()
        start = self.points[apart_km(self.points, middle.spot[1:3]).argmax()]
        end = self.points[apart_km(self.points, start).argmax()]
        length = float(apart_km(start, end))
        if length < 2 * NEAR_KM:
            return middle
        around = directions[apart_km(directions[:, :2], middle.spot[1:3]).argsort()[:NEIGHBOURS]]
        votes = (around[:, 2:] @ (end - start) / np.hypot(*(end - start))) ** 3
        trust = min(1.0, 2 * abs(votes.sum()) / (np.abs(votes).sum() + 1))
        counted = np.clip(KM_PER_NUMBER * number, 0.8 * NEAR_KM, length - 0.8 * NEAR_KM)
        km = length / 2 + trust * (counted - length / 2)
        way = apart_km(self.points, start if votes.sum() > 0 else end)
        return middle._replace(spot=self.spots[int(np.abs(way - km).argmin())])

    def _door(self, wanted: Numbers) -> Position | None:
        def misfit(at: int) -> tuple[bool, bool, bool, int]:
            low, high, letter = numbers = self.doors[at][0]
            is_same = (low, high) == wanted[:2]
            return (
                letter[:1] != wanted.letter[:1],
                not is_same,
                not numbers.holds(wanted.low),
                high - low,
            )

        found = [
            at
            for at, (numbers, _spot) in enumerate(self.doors)
            if numbers.holds(wanted.low) or wanted.holds(numbers.low)
        ]
        if not found:
            return None
        # Of two doors with one number, the true one has the next numbers around it.
        others = np.delete(np.arange(len(self.doors)), found)
        nearest = others[np.abs(self.numbers[others] - wanted.low).argsort()[:6]]

        def lonely(at: int) -> bool:
            km = apart_km(self.door_points[nearest], self.door_points[at])
            return bool(len(km) and km.min() > 3 * NEAR_KM)

        best = min(found, key=lambda at: (lonely(at), misfit(at)))
        twins = [at for at in found if (lonely(at), misfit(at)) == (lonely(best), misfit(best))]
        spread = float(apart_km(self.door_points[twins], self.door_points[best]).max())
        spot = self.doors[best][1]
        # A “bis” is a building of its own, and the map's B may be only a door of the first.
        if wanted.letter == BIS and self.doors[best][0].letter != BIS:
            return Position(spot, False, 2 * NEAR_KM)
        if wanted.low < wanted.high and self.doors[best][0][:2] != wanted[:2]:
            # A building that takes several numbers lies between their doors.
            latitude, longitude = self.door_points[
                [at for at in found if not lonely(at)] or found
            ].mean(axis=0)
            spot = spot._replace(latitude=latitude, longitude=longitude)
        return Position(spot, True, spread / 2)

    def _between(self, first: int, number: float) -> Position:
        """The two sides may be numbered far out of step, so the other is only a last resort."""
        side = np.flatnonzero((self.sides == first % 2) | (not self.has_sides))
        slack = 0.0 if len(side) else NEAR_KM
        side = side if len(side) else np.arange(len(self.doors))
        side = side[self.numbers[side].argsort()]
        numbers, points = self.numbers[side], self.door_points[side]
        at, near = int(np.searchsorted(numbers, number)), int(np.abs(numbers - number).argmin())
        if 0 < at < len(side):
            share = (number - numbers[at - 1]) / (numbers[at] - numbers[at - 1])
            guess = points[at - 1] + share * (points[at] - points[at - 1])
            off = float(apart_km(points[at - 1], points[at])) * min(share + 0.2, 1.2 - share, 0.5)
        else:
            known = float(apart_km(points[0], points[-1]))
            pace = (known + 10 * KM_PER_NUMBER) / (numbers[-1] - numbers[0] + 10)
            past = pace * abs(number - numbers[near])
            guess, off = self._beyond(points[near], points[-1 - near], past), 2 * past
            slack += NEAR_KM * (len(side) < 3 or past > NEAR_KM / 4)
        # A bend takes the street away from the straight line.
        km = apart_km(self.points, guess)
        guess = guess if km.min() < NEAR_KM / 2 else self.points[int(km.argmin())]
        spot = self.doors[side[near]][1]._replace(latitude=guess[0], longitude=guess[1], number="")
        return Position(spot, False, off + slack)

    def _beyond(self, last: Points, first: Points, km: float) -> Points:
        """Return the street's point that lies so far past its last known door."""
        past = apart_km(self.points, last)
        onward = apart_km(self.points, first) >= apart_km(last, first) + 0.3 * past - 1e-9
        return np.asarray(self.points[int(np.where(onward, np.abs(past - km), np.inf).argmin())])


def apart(spots: list[Spot], km: float = 0.5) -> list[list[Spot]]:
    """Split a name's spots where they leave a gap: a large town has streets that share a name."""
    cells: dict[tuple[int, int], list[Spot]] = {}
    for spot in spots:
        cell = int(spot.latitude * 111 // km), int(spot.longitude * 85 // km)
        cells.setdefault(cell, []).append(spot)
    groups = []
    while cells:
        reached, group = [next(iter(cells))], list[Spot]()
        while reached:
            row, column = cell = reached.pop()
            if cell in cells:
                group += cells.pop(cell)
                reached += [(row + a, column + b) for a in (-1, 0, 1) for b in (-1, 0, 1)]
        groups.append(group)
    return groups
