"""Write the roads alone, as a van or a walker may use them, for Valhalla to build its graph from.

Nodes are numbered afresh. The libraries keep tables by ID, which today's IDs make gigabytes long.
"""

from __future__ import annotations

import json
import re
from array import array
from pathlib import Path
from typing import Any

import numpy as np
import osmium
from osmium.osm.mutable import Node, Relation, Way

_WHO = ("access", "vehicle", "motor_vehicle", "motorcar", "goods")
"""From the general to the particular. A van is all of these."""
_UNUSED = re.compile(r"(?:\w+_)?name|source|wiki|note|fixme|addr|parking|lit$|check_date|tiger")
_CALLERS = ("delivery", "destination", "customers")


def for_a_van(tags: dict[str, str]) -> dict[str, str]:
    """A street that is open to deliveries, or only at some hours, serves its own doors alone.

    The hours of a trip are not known yet when its legs are measured.
    """
    timed = [tags.pop(f"{who}:conditional", "") for who in _WHO]
    rules = [
        rule.partition("@")
        for text in timed
        for rule in re.findall(r"\w+ ?@ ?(?:\(.*?\)|[^;]*)", text)
    ]
    hourly = {
        value.strip()
        for value, _at, when in rules
        if re.search(r"\d:\d|deliver|Mo|Tu|We|Th|Fr", when)
    }
    stated = next((tags[who] for who in reversed(_WHO) if who in tags), "")
    is_closed = stated in ("no", "private") or (not stated and tags.get("highway") == "pedestrian")
    opens = "delivery" in stated or (is_closed and hourly & {"yes", "permissive", *_CALLERS})
    if opens or (not is_closed and hourly & {"no", *_CALLERS}):
        tags |= {"motor_vehicle": "destination", "motorcar": "destination"}
        tags |= {"access": "yes"} if tags.get("access") in ("no", "private", "delivery") else {}
    return tags


class RoadWriter:
    def __init__(self) -> None:
        self.refs, self.positions, self.ends = array("q"), array("d"), array("q", [0])
        self.ways: dict[int, str] = {}
        self.nodes: dict[int, str] = {}
        self.turns: list[tuple[list[tuple[str, int, str]], dict[str, str]]] = []

    def add_node(self, node: Any) -> None:
        self.nodes[node.id] = json.dumps(dict(node.tags))

    def add_way(self, way: Any, refs: list[int], points: list[tuple[float, float]]) -> None:
        tags = {key: value for key, value in way.tags if not _UNUSED.match(key)}
        # Valhalla finds turns dearer where the name changes.
        self.ways[way.id] = json.dumps(for_a_van(tags) | {"name": way.tags.get("name", "")})
        self.refs.extend(refs)
        self.positions.extend(degrees for point in points for degrees in point)
        self.ends.append(len(self.refs))

    def add_turn(self, relation: Any) -> None:
        members = [(member.type, member.ref, member.role) for member in relation.members]
        if all(ref in self.ways for kind, ref, _role in members if kind == "w"):
            self.turns.append((members, dict(relation.tags)))

    def write(self, path: Path) -> None:
        ids, first, index = np.unique(self.refs, return_index=True, return_inverse=True)
        positions = np.reshape(self.positions, (-1, 2))
        way_ids = {old: new for new, old in enumerate(self.ways, 1)}

        def renumbered(kind: str, ref: int, role: str) -> tuple[str, int, str]:
            return kind, way_ids[ref] if kind == "w" else int(np.searchsorted(ids, ref)) + 1, role

        with osmium.SimpleWriter(str(path)) as writer:
            for new, (old, at) in enumerate(zip(ids, first, strict=True), 1):
                tags = json.loads(self.nodes[old]) if old in self.nodes else None
                writer.add_node(Node(id=new, location=tuple(positions[at, ::-1]), tags=tags))
            for new, text in enumerate(self.ways.values(), 1):
                nodes = (index[self.ends[new - 1] : self.ends[new]] + 1).tolist()
                tags = {key: value for key, value in json.loads(text).items() if value}
                writer.add_way(Way(id=new, nodes=nodes, tags=tags))
            for new, (members, tags) in enumerate(self.turns, 1):
                members = [renumbered(*member) for member in members if member[0] != "r"]
                writer.add_relation(Relation(id=new, members=members, tags=tags))
