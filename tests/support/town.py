"""Write a small map: a grid of streets 0.002° apart, a second village, and an island.

Rows run east and columns north from (41, 2). Row 1 is one-way, eastwards. Run it as a script to
write the map to the path given.
"""

import contextlib
import itertools
import sys
from pathlib import Path

import osmium
from osmium.osm.mutable import Node, Relation, Way

STEP, SIZE = 0.002, 9
ROWS = [
    "Carrer de Sant Pau",
    "Carrer Major",
    "Avinguda del Paral·lel",
    "Passeig de Gràcia",
    "High Street",
    "Bühelstraße",
    "Carrer de Gràcia",
]
ISLAND = (41.03, 2.004)


def house(row, column):
    """House `column` of a row's street stands just north of that crossing."""
    return 41 + STEP * row + 0.0001, 2 + STEP * column


class Sketch:
    """A map in the making. In a tag's name, `_` stands for `:`, and `__` for `_`."""

    def __init__(self):
        self.ids, self.nodes, self.ways, self.relations = itertools.count(1), [], [], []
        self.parts = [self.nodes, self.ways, self.relations]

    def _add(self, things, kind, tags, **fields):
        tags = {key.replace("_", ":").replace("::", "_"): value for key, value in tags.items()}
        things.append(kind(id=next(self.ids), tags=tags, version=1, **fields))
        return things[-1].id

    def node(self, latitude, longitude, **tags):
        return self._add(self.nodes, Node, tags, location=(longitude, latitude))

    def way(self, members, **tags):
        """A member is a node's ID, or a position."""
        members = [self.node(*one) if isinstance(one, tuple) else one for one in members]
        return self._add(self.ways, Way, tags, nodes=members)

    def relation(self, members, **tags):
        return self._add(self.relations, Relation, tags, members=members)

    def write(self, path):
        # On Windows, osmium cannot open a path with an accent.
        with contextlib.chdir(path.parent), osmium.SimpleWriter(path.name, overwrite=True) as out:
            for thing in itertools.chain(*self.parts):
                out.add(thing)
        return path


def write_town(path):
    sketch = Sketch()
    node, way = sketch.node, sketch.way
    grid = [[node(41 + STEP * r, 2 + STEP * c) for c in range(SIZE)] for r in range(SIZE)]
    for row, members in enumerate(grid):
        name = ROWS[row] if row < len(ROWS) else f"Camí {'AB'[row % 2]}"
        way(members, highway="residential", name=name, oneway="yes" if row == 1 else "no")
        for column in range(1, 5):
            node(*house(row, column), addr_street=name, addr_housenumber=str(column))
    for members in zip(*grid, strict=True):
        way(list(members), highway="residential")
    corners = [
        node(house(0, 7)[0] + a, house(0, 7)[1] + b) for a, b in ((0, 0), (0, 1e-4), (1e-4, 0))
    ]
    way([*corners, corners[0]], building="yes", addr_street=ROWS[0], addr_housenumber="7-9")
    node(41.008, 2.008, place="town", name="Vilanova")
    far = [node(41, 2.05), node(41, 2.06)]
    way([grid[0][-1], far[0]], highway="secondary")
    way(far, highway="residential", name="Carrer Major")
    node(41.0001, 2.055, addr_street="Carrer Major", addr_housenumber="2")
    node(41.001, 2.055, place="village", name="Riudell")
    way([node(*ISLAND), node(ISLAND[0], 2.008)], highway="residential", name="Carrer de l'Illa")
    return sketch.write(path)


if __name__ == "__main__":
    write_town(Path(sys.argv[1]))
