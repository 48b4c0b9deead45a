"""The tours on the sheet Schedule: the last plan as the user has edited it."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Mapping, Sequence

from atplanner.core.i18n import _
from atplanner.routes.model.problem import Tour, join
from atplanner.workbook.tables.table import Row, Table


def scheduled_tours(
    lines: Mapping[str, Row], stops: Sequence[Row], vehicles: Table, warehouses: Table
) -> list[Tour]:
    """`stops` are the week's, in its order. A line that names no valid trip is rejected."""
    vans, depots = vehicles.index(), warehouses.index()
    groups = dict[tuple[int, int], dict[int, Row]]()
    for at, stop in enumerate(stops):
        if (line := lines.get(stop.id)) and line["Day"]:
            van = line.look_up("Vehicle", vans, may_be_any=False)
            if not line["Vehicle"]:
                line.reject(line.quote("Vehicle", _("A stop with a day needs a vehicle too.")))
            groups.setdefault((min(line["Day"]), van or 0), {})[at] = line
    # A stop that was moved may still name its old trip, too.
    named_trips = Counter((line["Trip"], key) for key in groups for line in groups[key].values())
    owners, tours = {number: key for (number, key), _count in named_trips.most_common()[::-1]}, []
    for (day, van), members in groups.items():
        # A stop that was moved here may still name its old trip's warehouse.
        named = Counter(line.look_up("Warehouse", depots) for line in members.values())
        depot = next((depot for depot, _count in named.most_common() if depot is not None), 0)
        order = {
            at: (math.inf if line["Position"] is None else line["Position"], line.line)
            for at, line in members.items()
        }
        may_reload = (vehicles.rows[van]["Trips a day"] or 1) > 1
        mine = [n for n, key in owners.items() if n and key == (day, van)] if may_reload else []
        trips, number = dict[int, list[int]](), min(mine, default=1)
        for at in sorted(members, key=order.__getitem__):
            typed = members[at]["Trip"]
            is_own = (
                owners[typed] == (day, van)
                or named_trips[typed, (day, van)] == named_trips[typed, owners[typed]]
            )
            number = typed if typed and is_own and may_reload else number
            trips.setdefault(number, []).append(at)
        tours.append(Tour(day, van, depot, *join(trips[number] for number in sorted(trips))))
    return tours
