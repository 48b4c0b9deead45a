"""Rounded capacity cuts (Laporte and Nobert 1983).

A set of stops is entered at least as often as its deliveries, its pick-ups, its minutes or its
stops need, and twice if two of them clash. Sets are grown greedily from every stop, and then
improved by a short tabu search (Augerat and others 1998).
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from atplanner.routes.solvers.arcs.graph import Graph
from atplanner.routes.solvers.arcs.rows import VIOLATION, Row
from atplanner.routes.solvers.columns import Columns
from atplanner.solving.arrays import Flags, Floats


class Sets(NamedTuple):
    inside: Flags
    """By set and stop."""
    entries: Floats
    violation: Floats


def entering(inside: Flags, lower: float) -> Row:
    """Of the two forms, take the one with fewer arcs. Each stop is entered once."""
    heads = np.append(inside, False)
    if inside.sum() < 0.6 * len(inside):
        return Row(heads, heads, upper=inside.sum() - lower)
    return Row(~heads, heads, lower)


def typical_flow(routes: Columns, size: int, trips: int) -> Floats:
    """Return how often these routes drive each arc, scaled to call once at every stop."""
    flow, calls = np.full((size + 1, size + 1), 1e-9), np.append(np.ones(size), trips)
    np.add.at(flow, routes.legs(), 1)
    np.fill_diagonal(flow, 0)
    for _scaling in range(50):
        flow *= (calls / flow.sum(axis=1))[:, None]
        flow *= calls / flow.sum(axis=0)
    return np.asarray(flow * (flow > 1e-4))


def capacity_cuts(graph: Graph, flow: Floats, rng: np.random.Generator, most: int) -> list[Row]:
    size, between, needs = graph.size, flow[:-1, :-1] + flow[:-1, :-1].T, _needs(graph)
    pickup, graphs = graph.net.pickup, [between]
    if graph.net.week.route_type == "backhaul" and 0 < pickup.sum() < size:
        graphs.append(between - 9 * (pickup[:, None] != pickup))
    grown = (
        _grown(between, links + 1e-3 * rng.random(links.shape) * (links > 0), needs, graph.clashes)
        for links in graphs
    )
    sets = _deepest(Sets(*map(np.concatenate, zip(*grown, strict=True))), most)
    sets = _deepest(_improved(sets, between, needs, graph.net.params.arcs.tabu_moves), most)
    return [
        entering(inside, entries)
        for inside, entries, violation in zip(*sets, strict=True)
        if violation > VIOLATION
    ]


def _needs(graph: Graph) -> Floats:
    """Return each stop's share of a trip, for whatever one trip cannot hold all of."""
    # A stop takes its service and a drive to it, and each trip a drive back.
    minutes = graph.least_minutes[:, :-1].min(axis=0)
    room = graph.limit - graph.least_minutes[:-1, -1].min()
    shares = [
        *graph.loads / graph.capacity,
        minutes / max(room, 1e-9),
        np.ones(graph.size) / graph.most_stops,
    ]
    return np.array([share for share in shares if share.sum() > 1] or [np.zeros(graph.size)])


def _deepest(sets: Sets, most: int) -> Sets:
    """Keep the most violated for their size, but not many that are alike."""
    score = sets.violation / sets.inside.sum(axis=1) ** 0.25
    covered, kept = np.zeros(sets.inside.shape[1]), dict[bytes, int]()
    for at in np.argsort(-score, kind="stable").tolist():
        inside = sets.inside[at]
        if len(kept) < most and inside.tobytes() not in kept and covered[inside].min() < 3:
            kept[inside.tobytes()] = at
            covered += inside
    chosen = list(kept.values())
    return Sets(sets.inside[chosen], sets.entries[chosen], sets.violation[chosen])


def _grown(between: Floats, links: Floats, needs: Floats, clashes: Flags) -> Sets:
    """Grow a set from each stop, by the stop that is most tied to it.

    Return for each the most violated of its small, its middling and its large sets.
    """
    size, seeds = len(between), np.arange(len(between))
    ties, pull, entered, need = np.zeros((size, size)), np.eye(size), np.zeros(size), 0.0 * needs
    order, required, violation = np.zeros((3, size, size))
    barred, least, has_clashes = np.zeros((size, size), bool), np.ones(size), clashes.any()
    for step in range(size):
        added = pull.argmax(axis=1)
        entered += 1 - ties[seeds, added]
        need = need + needs[:, added]
        ties += between[added]
        pull += links[added]
        pull[seeds, added], order[seeds, added] = -np.inf, step
        if has_clashes:
            least = np.maximum(least, 1 + barred[seeds, added])
            barred |= clashes[added]
        required[step] = np.maximum(np.ceil(need.max(axis=0) - 1e-9), least)
        violation[step] = required[step] - entered
    bands = ((0, size // 8), (size // 8, size // 2), (size // 2, size))
    scores = violation - 1e-6 * seeds[:, None]
    steps = np.concatenate(
        [low + scores[low:top].argmax(axis=0) for low, top in bands if top > low]
    )
    each = np.resize(seeds, len(steps))
    return Sets(order[each] <= steps[:, None], required[steps, each], violation[steps, each])


def _improved(sets: Sets, between: Floats, needs: Floats, moves: int) -> Sets:
    """Let stops join and leave each set, none of them twice within a few moves."""
    inside, each = sets.inside.copy(), np.arange(len(sets.inside))
    best = Sets(inside.copy(), sets.entries.copy(), sets.violation.copy())
    rests_until = np.zeros(inside.shape)
    ties, need = inside @ between, needs @ inside.T
    entered = inside.sum(axis=1) - (ties * inside).sum(axis=1) / 2
    for move in range(1, moves + 1):
        sign = 1 - 2.0 * inside
        after = entered[:, None] + sign * (1 - ties)
        required = np.ceil((need[:, :, None] + sign * needs[:, None]).max(axis=0) - 1e-9)
        # The empty set needs no entry, so it is never violated.
        violation = np.where(rests_until < move, required - after, -np.inf)
        stop = violation.argmax(axis=1)
        turn, entered, gain = sign[each, stop], after[each, stop], violation[each, stop]
        ties += turn[:, None] * between[stop]
        need += turn * needs[:, stop]
        inside[each, stop], rests_until[each, stop] = turn > 0, move + 5
        wins = gain > np.maximum(best.violation, VIOLATION) + 1e-6
        best.inside[wins], best.violation[wins] = inside[wins], gain[wins]
        best.entries[wins] = required[each, stop][wins]
    return best
