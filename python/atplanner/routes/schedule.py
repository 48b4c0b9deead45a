"""The sheet Schedule: the last plan as the user has marked and edited it."""

from __future__ import annotations

import math
from collections import Counter
from dataclasses import dataclass, field

from atplanner.i18n import _
from atplanner.problems import Findings
from atplanner.routes.problem import Trip
from atplanner.workbook.grid import Book
from atplanner.workbook.names import fold
from atplanner.workbook.table import Row, Table, reject_repeats
from atplanner.workbook.table_reader import locate_table, read_table


@dataclass(frozen=True)
class Schedule:
    table: Table | None = None
    lines: dict[Row, Row] = field(default_factory=dict)
    """Each stop's row here, by its row on Deliveries or Pickups."""

    def mark(self, stop: Row, column: str) -> str | None:
        return self.lines[stop][column] if stop in self.lines else None

    def day(self, stop: Row) -> int | None:
        return min(self.lines[stop]["Day"]) if self.mark(stop, "Day") else None

    def trips(self, stops: list[Row], vehicles: Table, warehouses: Table) -> list[Trip]:
        """`stops` are the week's, in its order. A row that names no valid trip is rejected."""
        vans = vehicles.index()
        homes = warehouses.index()
        groups = dict[tuple[int, int], list[int]]()
        for at, stop in enumerate(stops):
            if (day := self.day(stop)) is not None:
                van = self.lines[stop].look_up("Vehicle", vans, may_be_any=False)
                if not self.mark(stop, "Vehicle"):
                    advice = _("A stop with a day needs a vehicle too.")
                    self.lines[stop].reject(self.lines[stop].quote("Vehicle", advice))
                groups.setdefault((day, van or 0), []).append(at)
        trips = []
        for (day, van), members in groups.items():
            lines = {at: self.lines[stops[at]] for at in members}
            # A stop that was moved here may still name its old trip's warehouse.
            named = Counter(line.look_up("Warehouse", homes) for line in lines.values())
            home = next((home for home, _count in named.most_common() if home is not None), 0)
            order = {
                at: (math.inf if r["Position"] is None else r["Position"], r.line)
                for at, r in lines.items()
            }
            trips.append(Trip(day, van, home, tuple(sorted(members, key=order.__getitem__))))
        return trips


def read_schedule(book: Book, stops: list[Row], findings: Findings) -> Schedule:
    is_ours = locate_table(book, "Schedule")[1] is not None
    table = read_table(book, "Schedule", findings) if is_ours else None
    if table is None:
        return Schedule()
    reject_repeats(table)
    by_id, lines = {fold(stop.id): stop for stop in stops}, {}
    for line in table.rows:
        if line["Day"] and len(line["Day"]) > 1:
            line.reject(line.quote("Day", _("Type one day.")))
        stop = by_id.get(fold(line.id))
        if stop and (not line["Name"] or fold(line["Name"]) == fold(stop["Name"])):
            lines[stop] = line
        elif stop:  # the ID has passed to someone else, or the name was corrected
            advice = _("That ID now has another name. Correct it here, or delete this row.")
            if line["Progress"] or line["Locked"] == "yes":
                line.reject(line.quote("Name", advice))
    return Schedule(table, lines)
