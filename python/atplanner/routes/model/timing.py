"""The best times for stops in a given order: which slot each gets, and where the break goes.

It is a dynamic programme along the tour, which keeps every label that no other beats. Labels of one
duration whose ranges of start times overlap are one label, so few are left.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from atplanner.routes.model.extension import Label, Node, Shift, Way, reloads, ways

_SAME = 1e-9


class Step(NamedTuple):
    """A leg, and the choices at its end. A reload has none."""

    km: float
    minutes: float
    choices: Sequence[Node] | None


def ways_of(shift: Shift, label: Label, step: Step) -> Iterator[tuple[Node | None, Way]]:
    if step.choices is None:
        yield from ((None, way) for way in reloads(shift, label, step.km, step.minutes))
    for node in step.choices or ():
        if label.days & node.days:
            yield from ((node, way) for way in ways(shift, label, step.km, step.minutes, node))


def endings(shift: Shift, steps: Iterable[Step]) -> list[Label]:
    """Return the labels that can be had after these steps: none if a rule must be broken."""
    labels = shift.starts
    for step in steps:
        labels = [way[0] for one in labels for _node, way in ways_of(shift, one, step) if way[1]]
        if not labels:
            break
        labels = _undominated(labels) if len(labels) > 1 else labels
    return labels


def _undominated(labels: list[Label]) -> list[Label]:
    kept: list[Label] = []
    for label in sorted(labels, key=lambda one: (round(one.duration, 7), one.finish)):
        for at, other in enumerate(kept):
            if other.finish > label.finish + _SAME or other.rested < label.rested:
                continue
            if other.days & label.days == label.days and other.duration <= label.duration + _SAME:
                if other.latest_start >= label.latest_start - _SAME:
                    break
                if _overlap(other, label):
                    kept[at] = other._replace(latest_start=label.latest_start)
                    break
        else:
            kept.append(label)
    return kept


def _overlap(first: Label, second: Label) -> bool:
    is_alike = (first.days, first.rested) == (second.days, second.rested)
    is_as_long = second.duration <= first.duration + _SAME
    return is_alike and is_as_long and second.finish - second.duration <= first.latest_start
