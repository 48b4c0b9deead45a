"""Write a small map: a grid of streets 0.002° apart, a second village, and an island.

Rows run east and columns north from (41, 2). Row 1 is one-way, eastwards. Run it as a script to
write the map to the path given.
"""

import contextlib
import itertools
import sys
from pathlib import Path

import osmium
from osmium.osm.mutable import Node, Way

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


def write_town(path):
    ids, nodes, ways = itertools.count(1), [], []

    def node(latitude, longitude, **tags):
        tags = {key.replace("_", ":"): value for key, value in tags.items()}
        nodes.append(Node(id=next(ids), location=(longitude, latitude), tags=tags, version=1))
        return nodes[-1].id

    def way(members, **tags):
        tags = {key.replace("_", ":"): value for key, value in tags.items()}
        ways.append(Way(id=next(ids), nodes=members, tags=tags, version=1))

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
    # On Windows, osmium cannot open a path with an accent.
    with contextlib.chdir(path.parent), osmium.SimpleWriter(path.name, overwrite=True) as writer:
        for thing in nodes:
            writer.add_node(thing)
        for thing in ways:
            writer.add_way(thing)
    return path


if __name__ == "__main__":
    write_town(Path(sys.argv[1]))
