"""Bidirectional labelling of ng-routes, compiled by Numba.

An ng-route (Baldacci, Mingozzi and Roberti 2011) may return to a stop once it has passed another
that does not count the first among its neighbours. Every real route is one, so the cheapest bounds
them all. Labels grow from both ends to the middle of one resource, and are then joined (Righini and
Salani 2006). Backwards, the clock runs the other way and deliveries are pick-ups, so one function
grows both.

The step here is a relaxation of the model's. What it finds is only ever used as a bound, or is put
through the model first.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from atplanner.solving.jit import compiled, inner

COST, DURATION, FINISH, START, PEAK, COLLECTED, USED = range(7)
"""A label's figures."""
NODE, PARENT, MEMORY, DAYS = range(4)
"""Its whole numbers."""
QUICK, EXACT = range(2)
"""Labels are compared by cost alone, or in all."""
ROWS = 4
"""So many routes are sought for each stop. The very cheapest are all alike."""
NO_ROOM, NO_TIME = -1, -2
TINY = 1e-6


class Side(NamedTuple):
    """One direction. Its tables are by head and tail, and the last of each is the depot."""

    cost: Any
    minutes: Any
    steps: Any
    """Of the resource that orders the labels: at least 1 for an arc, and huge for a barred one."""
    nodes: Any
    """A row of service, earliest, latest, delivered, collected and use for each."""
    days: Any
    limits: Any
    """The duration, the end, the load, and the last opening."""
    tails: Any
    """By stop: where it may be reached from, the fewest steps first, and then -1."""


class Memory(NamedTuple):
    neighbours: Any
    """By stop. The first is the stop itself."""
    bits: Any
    """By stop and other stop: the bit that stands for that neighbour, or 0."""


class Labels(NamedTuple):
    """The first is the depot's."""

    figures: Any
    whole: Any
    spans: Any
    """By step and stop: where its labels begin and end. They are in order of cost."""
    ceilings: Any
    """By step and stop: a dearer label cannot end cheaply enough."""


class Ends(NamedTuple):
    """Labels from the far end, by stop."""

    figures: Any
    whole: Any
    firsts: Any


class Meeting(NamedTuple):
    """For a join. Each stop's ends are in order of the figure that is likeliest to overflow."""

    figure: int
    room: float
    per_minute: float
    used: Any
    cheapest: Any
    """The least cost up to each end, with the least charge."""
    charges: Any
    """By days."""
    best: Any
    pairs: Any


class Spare(NamedTuple):
    """Room to work in: what is compared of each stop's labels so far, and the newest ones."""

    keys: Any
    masks: Any
    counts: Any
    new: Any
    new_whole: Any
    order: Any


@inner
def _remembered(known: int, last: int, stop: int, memory: Memory) -> int:
    """A memory has a bit for each of its stop's neighbours. Return -1 if the stop is in it."""
    kept, at = 1, 0
    while known:
        if known & 1:
            if memory.neighbours[last, at] == stop:
                return -1
            kept |= memory.bits[stop, memory.neighbours[last, at]]
        known, at = known >> 1, at + 1
    return kept


@inner
def _is_beaten(keys: Any, masks: Any, count: int, key: Any, mask: int, care: int) -> bool:
    """`keys` are in order of cost. Of the cheaper ones, the dearest are likeliest to beat it."""
    low, high = 0, count
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if keys[middle, 0] <= key[0] + 1e-10 else (low, middle)
    if care == QUICK:
        return low > 0
    for at in range(low - 1, -1, -1):
        if (
            masks[at] & ~mask == 0
            and keys[at, 1] <= key[1]
            and keys[at, 2] <= key[2]
            and keys[at, 3] <= key[3]
            and keys[at, 4] <= key[4]
            and keys[at, 5] <= key[5]
        ):
            return True
    return False


@inner
def _sort(order: Any, keys: Any, count: int) -> None:
    """Shell's sort by cost, which compiles far sooner than NumPy's."""
    for at in range(count):
        order[at] = at
    gap = count
    while gap > 1:
        gap = max(1, gap * 5 // 11)
        for at in range(gap, count):
            moved, to = order[at], at
            while to >= gap and keys[order[to - gap], 0] > keys[moved, 0]:
                order[to], to = order[to - gap], to - gap
            order[to] = moved


@inner
def _merge(keys: Any, masks: Any, older: int, new_keys: Any, new_masks: Any, newer: int) -> None:
    while newer:
        to = older + newer - 1
        if older and keys[older - 1, 0] > new_keys[newer - 1, 0]:
            older -= 1
            masks[to] = masks[older]
            for figure in range(6):
                keys[to, figure] = keys[older, figure]
        else:
            newer -= 1
            masks[to] = new_masks[newer]
            for figure in range(6):
                keys[to, figure] = new_keys[newer, figure]


@compiled
def grow(side: Side, memory: Memory, labels: Labels, spare: Spare, care: int, work: int) -> int:
    """Make the labels. Return how many, or `NO_ROOM`, or `NO_TIME` once the `work` is done."""
    figures, whole, spans, ceilings = labels
    keys, masks, counts, new, new_whole, order = spare
    size, each, total = len(side.days) - 1, keys.shape[1], 1
    limit, end, capacity, opening = side.limits
    for step in range(1, len(spans)):
        for stop in range(size):
            node, found, known = side.nodes[stop], 0, counts[stop]
            for last in side.tails[stop]:
                before = step - side.steps[stop, last]
                if last < 0 or before < 0:
                    break
                minutes, leg = side.minutes[stop, last], side.cost[stop, last]
                for old in range(spans[before, last, 0], spans[before, last, 1]):
                    cost = figures[old, COST] + leg
                    if cost > ceilings[step, stop]:
                        break
                    reached, key = figures[old, DURATION] + minutes, new[found]
                    key[COST], key[6] = cost, min(figures[old, START], node[2] - reached)
                    key[DURATION] = max(reached, node[1] - figures[old, START]) + node[0]
                    key[DURATION] *= limit < np.inf
                    key[FINISH] = max(figures[old, FINISH] + minutes, node[1]) + node[0]
                    key[START] = -min(key[6], opening - key[DURATION])
                    key[COLLECTED] = figures[old, COLLECTED] + node[4]
                    key[PEAK] = max(figures[old, PEAK] + node[3], key[COLLECTED])
                    days = whole[old, DAYS] & side.days[stop]
                    if key[DURATION] > limit or key[FINISH] > min(end, node[2] + node[0] + TINY):
                        continue
                    if key[PEAK] > capacity or not days:
                        continue
                    mask = _remembered(whole[old, MEMORY], last, stop, memory) << 7 | days ^ 127
                    if mask < 0 or _is_beaten(keys[stop], masks[stop], known, key, mask, care):
                        continue
                    new_whole[found, 0], new_whole[found, 1] = old, mask
                    found, work = found + 1, work - known
                    if found == len(new) or work < 0:
                        return NO_TIME if work < 0 else NO_ROOM
            _sort(order, new, found)
            kept, spans[step, stop, 0] = 0, total
            for at in range(found):
                key, old, mask = new[order[at]], new_whole[order[at], 0], new_whole[order[at], 1]
                if not _is_beaten(keys[size], masks[size], kept, key, mask, care):
                    if known + kept == each:
                        return NO_ROOM
                    for figure in range(6):
                        figures[total, figure] = keys[size, kept, figure] = key[figure]
                    figures[total, START], figures[total, USED] = (
                        key[6],
                        figures[old, USED] + node[5],
                    )
                    whole[total, NODE], whole[total, PARENT] = stop, old
                    whole[total, MEMORY], whole[total, DAYS] = mask >> 7, mask & 127 ^ 127
                    masks[size, kept], kept, total = mask, kept + 1, total + 1
            spans[step, stop, 1], counts[stop] = total, known + kept
            _merge(keys[stop], masks[stop], known, keys[size], masks[size], kept)
    return total


@inner
def _fit(ours: Any, minutes: float, theirs: Any, limit: float, capacity: float) -> bool:
    return bool(
        ours[FINISH] + minutes + theirs[FINISH] <= TINY
        and ours[DURATION] + minutes + theirs[DURATION] <= limit
        and -theirs[START] - ours[START] <= limit
        and ours[PEAK] + theirs[COLLECTED] <= capacity
        and theirs[PEAK] + ours[COLLECTED] <= capacity
    )


@inner
def _first_beyond(values: Any, low: int, high: int, most: float) -> int:
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if values[middle] <= most else (low, middle)
    return low


@compiled
def join(
    side: Side, memory: Memory, ahead: Labels, ends: Ends, meeting: Meeting, work: int
) -> bool:
    """Find the cheapest routes that cross the middle into each stop, or end after it.

    Return whether that was done within the `work`.
    """
    resource, room, per_minute, used, cheapest, charges, best, pairs = meeting
    size, half = len(side.days) - 1, len(ahead.spans) - 1
    limit, _end, capacity, _opening = side.limits
    for stop in range(size + 1):
        first, end = ends.firsts[stop], ends.firsts[stop + 1]
        for at in range(0 if first == end else size if stop == size else side.tails.shape[1]):
            last = at if stop == size else side.tails[stop, at]
            if last < 0:
                break
            leg, minutes, row = (
                side.cost[stop, last],
                side.minutes[stop, last],
                (last * ROWS if stop == size else stop * ROWS + 1 + at % (ROWS - 1)),
            )
            for step in range(
                0 if stop == size else max(0, half + 1 - side.steps[stop, last]), half + 1
            ):
                for one in range(ahead.spans[step, last, 0], ahead.spans[step, last, 1]):
                    ours = ahead.figures[one]
                    so_far = ours[COST] + leg
                    if so_far + cheapest[end - 1] >= best[row]:
                        break
                    other = (
                        _first_beyond(
                            used, first, end, room - ours[resource] - per_minute * minutes
                        )
                        - 1
                    )
                    kept = 0
                    while other >= first and so_far + cheapest[other] < best[row]:
                        theirs, work = ends.figures[other], work - 2
                        cost = (
                            so_far
                            + theirs[COST]
                            + charges[ahead.whole[one, DAYS] & ends.whole[other, DAYS]]
                        )
                        if cost < best[row] and _fit(ours, minutes, theirs, limit, capacity):
                            kept = kept or _remembered(ahead.whole[one, MEMORY], last, stop, memory)
                            if kept < 0:
                                break
                            if kept & ends.whole[other, MEMORY] <= 1:
                                best[row], pairs[row, 0], pairs[row, 1] = cost, one, other
                        other -= 1
            if work < 0:
                return False
    return True


@compiled
def trace(ahead: Any, behind: Any, pairs: Any, paths: Any) -> None:
    """Write the stops of these joined labels."""
    for row in range(len(pairs)):
        label, count = pairs[row, 0], 0
        while label:
            label, count = ahead[label, PARENT], count + 1
        label = pairs[row, 0]
        for at in range(count):
            paths[row, count - 1 - at], label = ahead[label, NODE], ahead[label, PARENT]
        label = pairs[row, 1]
        while label:
            paths[row, count], label, count = behind[label, NODE], behind[label, PARENT], count + 1


@compiled
def complete(side: Side, least: Any) -> None:
    """Fill in by step and stop the least cost of a way there, on which stops may repeat freely."""
    size = len(side.days) - 1
    for step in range(1, len(least)):
        for stop in range(size):
            cheapest = least[step - 1, stop]
            for last in side.tails[stop]:
                before = step - side.steps[stop, last]
                if last < 0 or before < 0:
                    break
                cheapest = min(cheapest, least[before, last] + side.cost[stop, last])
            least[step, stop] = cheapest


@compiled
def finish(
    side: Side, memory: Memory, ours: Any, members: Any, steps: Any, ends: Ends, costs: Any
) -> None:
    """Find how cheaply real labels can end, by one of the `ends`, which are in order of cost.

    `steps` has rows of label, last stop and next stop. `costs` has the most that is of interest
    for each, and gets the cost, or infinity.
    """
    limit, _end, capacity, _opening = side.limits
    for row in range(len(steps)):
        one, last, stop = steps[row, 0], steps[row, 1], steps[row, 2]
        most, leg, visited = costs[row], side.cost[stop, last], 0
        for at in range(memory.neighbours.shape[1]):
            other = memory.neighbours[stop, at]
            if other >= 0:
                visited |= (members[one, other >> 6] >> (other & 63) & 1) << at
        costs[row] = np.inf
        for other in range(ends.firsts[stop], ends.firsts[stop + 1]):
            theirs = ends.figures[other]
            if leg + theirs[COST] > most:
                break
            if not visited & ends.whole[other, MEMORY] and _fit(
                ours[one], side.minutes[stop, last], theirs, limit, capacity
            ):
                costs[row] = leg + theirs[COST]
                break
