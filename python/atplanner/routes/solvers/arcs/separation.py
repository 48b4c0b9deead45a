"""Cuts on order and time, which every plan keeps and a flow on arcs breaks.

- Reachability (Lysgaard 2006): the way from the depot to a stop passes only stops that may precede
  it, and likewise the way back. They are minimum cuts.
- Time (Gouveia 1995, projected): each passage through a set fits the day, with the least that it
  takes to get there and back.
- Tournaments (Ascheuer, Fischetti and Grötschel 2000): a path that no trip can hold is not driven.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from atplanner.routes.model.extension import Label, Shift, extend
from atplanner.routes.solvers.arcs.graph import Graph
from atplanner.routes.solvers.arcs.rows import VIOLATION, Row
from atplanner.solving.arrays import Flags, Floats


def _marks(size: int, nodes: Sequence[int]) -> Flags:
    marks = np.zeros(size, dtype=bool)
    marks[nodes] = True
    return marks


def reachability_cuts(graph: Graph, flow: Floats, layer: int | None = None) -> Iterator[Row]:
    """In one layer, a stop must be reached by as much as serves it there."""
    served, sides = (
        flow.sum(axis=0)[:-1],
        ((flow, graph.may_precede), (flow.T, graph.may_precede.T)),
    )
    for is_back, (arcs, may) in enumerate(sides):
        into: list[dict[int, float]] = [{} for _ in arcs]
        for tail, head in np.argwhere(arcs > 1e-6).tolist():
            into[head][tail] = arcs.item(tail, head)
        waiting = (~may.all(axis=0) | (layer is not None and not is_back)) & (served > VIOLATION)
        for stop in np.argsort(-served).tolist():
            allowed = [*may[:, stop].tolist(), True] if waiting[stop] else []
            if allowed and (cut := _cut_off(into, allowed, stop, served.item(stop))):
                inside = _marks(len(arcs), cut)
                waiting &= ~(inside[:-1] & (may == may[:, stop, None]).all(axis=0))
                ends = np.array(allowed) & ~inside, inside
                if layer is None:
                    yield Row(ends[is_back], ends[1 - is_back], 1)
                    continue
                weights, everywhere = np.outer(*ends).astype(float), inside | True
                weights[:, stop] -= 1
                yield Row(
                    everywhere,
                    everywhere,
                    0,
                    weights=weights.T if is_back else weights,
                    layer=layer,
                )


def _cut_off(
    into: Sequence[dict[int, float]], allowed: list[bool], stop: int, need: float
) -> list[int]:
    """Return the stop's side of a cut that less than `need` crosses from the depot, if any."""
    depot, total = len(into) - 1, 0.0
    spare = {stop: dict(into[stop])}
    while total < need - VIOLATION:
        towards, queue = {stop: stop}, [stop]
        for head in queue:
            if head not in spare:
                spare[head] = dict(into[head])
            for tail, room in spare[head].items():
                if room > 1e-9 and allowed[tail] and tail not in towards:
                    towards[tail] = head
                    queue.append(tail)
            if depot in towards:
                break
        else:
            return queue
        path, tail = [], depot
        while tail != stop:
            path.append((tail, towards[tail]))
            tail = towards[tail]
        more = min(spare[head][tail] for tail, head in path)
        for tail, head in path:
            spare[head][tail] -= more
            if tail != depot:
                spare[tail][head] = spare[tail].get(head, 0.0) + more
        total += more
    return []


def time_cuts(graph: Graph, flow: Floats) -> Iterator[Row]:
    everywhere, minutes = np.ones(graph.size + 1, dtype=bool), graph.least_minutes
    before, after = np.append(graph.since_start, 0)[:, None], np.append(graph.until_end, 0)
    linked = (flow + flow.T + np.eye(len(flow)))[:-1, :-1] > 0.3
    for _doubling in range(graph.size.bit_length()):
        linked = linked.astype(np.float32) @ linked > 0
    for inside in (np.append(linked[first], False) for first in set(linked.argmax(axis=1))):
        enters, leaves = ~inside[:, None] & inside, inside[:, None] & ~inside
        used = np.where(inside[:, None] | inside, minutes + enters * before + leaves * after, 0)
        weights = np.minimum(used / graph.limit, 2) - enters
        if (weights * flow).sum() > VIOLATION / 2:
            yield Row(everywhere, everywhere, upper=0, weights=weights)


def tournament_cuts(graph: Graph, flow: Floats, shift: Shift) -> Iterator[Row]:
    """`shift` allows all that any van does. Paths are followed while they are nearly whole."""
    net, size, rows = graph.net, graph.size, flow.tolist()
    following = [np.flatnonzero(row[:-1] > 0.3).tolist() for row in flow]
    least_back, into = graph.until_end.tolist(), flow.T.tolist()

    def search(path: list[int], label: Label, slack: float, minutes: float) -> list[int] | None:
        """`slack` is what the path lacks of being whole, and `minutes` is the drive to its end."""
        label, fits = extend(shift, label, 0.0, minutes, net.nodes[path[-1]], least_back[path[-1]])
        if not fits:
            return path
        for stop in (stop for stop in following[path[-1]] if stop not in path):
            missing = slack + 1 - sum(into[stop][before] for before in path)
            leg = net.minutes.item(path[-1], stop)
            if missing < 0.9 and (broken := search([*path, stop], label, missing, leg)):
                return broken
        return None

    def from_stop(first: int) -> list[int] | None:
        return search(
            [first], shift.start, 0.0, graph.since_start.item(first) - net.service.item(first)
        )

    ends = set[int]()
    for first in (stop for stop in range(size) if rows[size][stop] > 0.1 or max(into[stop]) < 0.9):
        if (path := from_stop(first)) and path[-1] not in ends:
            ends.add(path[-1])
            while len(path) > 2 and (shorter := from_stop(path[1])) == path[1:]:
                path = shorter
            inside, weights = _marks(size + 1, path), np.zeros(flow.shape)
            weights[np.ix_(path, path)] = np.triu(np.ones((len(path), len(path))), 1)
            yield Row(inside, inside, upper=len(path) - 2, weights=weights)
