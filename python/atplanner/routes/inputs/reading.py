"""From the route sheets to a week that the solvers can plan."""

from __future__ import annotations

import datetime as dt
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from atplanner.core.diagnostics import Diagnostics, InputError
from atplanner.core.i18n import _
from atplanner.core.options import Options
from atplanner.geo.geodata import Geodata
from atplanner.records.model import DONE, MISSED, Records
from atplanner.records.reading import doubts, read_schedule, week_records
from atplanner.records.rows import schedule_lines
from atplanner.records.week import assume_promised, checksum
from atplanner.routes.inputs import sizes
from atplanner.routes.inputs.families import NEEDS, SERVICE, inherited
from atplanner.routes.inputs.legs import RouteLegs, measure_legs
from atplanner.routes.inputs.own_columns import OwnCell, own_cells
from atplanner.routes.inputs.schedule import scheduled_tours
from atplanner.routes.inputs.sheets import RouteSheets, read_sheets
from atplanner.routes.inputs.things import Things
from atplanner.routes.model.commitments import within
from atplanner.routes.model.problem import Stop, TimeSlot, Tour, Week
from atplanner.routes.model.timetable import appointments
from atplanner.workbook.grid import Book
from atplanner.workbook.tables.table import Row

MOST_STOPS = 2000
FAR_AHEAD = dt.timedelta(200)
"""Calc may take `28 Dec` for December 2028."""


@dataclass(frozen=True)
class RouteInput:
    sheets: RouteSheets
    week: Week
    places: list[Row]
    """The row behind each place of the week: its stops, then its warehouses."""
    left_out: list[Row]
    legs: RouteLegs
    geodata: Geodata
    records: Records
    lines: dict[str, Row]
    """The rows of the sheet Schedule, by ID."""
    scheduled: list[Tour]
    times: dict[str, int]
    """As the schedule gives them with all its stops, for a sheet that stores none."""
    own_cells: dict[str, list[OwnCell]]
    """What the driver sees of the user's own columns, by ID."""

    def with_promises(self, records: Records) -> Records:
        """Take the schedule for what people were told, where nothing else is stored."""
        records = assume_promised(records)
        return records.with_bookings(
            *(
                replace(one, promise=one.promise._replace(minutes=self.times.get(id_)))
                for id_, one in records.schedule.items()
                if one.promise and one.promise.minutes is None and one.promise.day == one.day
            )
        )

    @cached_property
    def checksums(self) -> dict[str, str]:
        stops = self.records.stops
        found = {row.id: checksum(stops[row.id].values, None) for row in self.left_out}
        for stop in self.week.stops:  # these may come from its family
            taken = {SERVICE: stop.service_minutes, NEEDS: ",".join(sorted(stop.needs))}
            found[stop.id] = checksum({**stops[stop.id].values, **taken}, stop.amount)
        return found

    def source(self) -> str:
        typed = int((self.legs.needed & self.legs.typed).sum())
        return self.geodata.source(typed, int(self.legs.needed.sum()) - typed)


def read_week(
    book: Book, options: Options, diagnostics: Diagnostics, route_type: str = ""
) -> RouteInput:
    sheets = read_sheets(book, diagnostics)
    settings, rows = sheets.settings, sheets.stops
    settings["Route type"] = route_type or settings["Route type"]
    schedule = read_schedule(book, diagnostics)
    _check_sizes(sheets, diagnostics)
    if options.today and (settings["Week starting"] or options.today) > options.today + FAR_AHEAD:
        advice = _("That is a long way ahead. Check the year, and type it as 2027-01-04.")
        diagnostics.warnings.append(settings.quote("Week starting", advice))
    own = own_cells(sheets, diagnostics)
    things, families = Things(sheets, diagnostics), inherited(book, rows, diagnostics)
    warehouses = tuple(map(things.warehouse, sheets.warehouses.rows))
    vehicles = tuple(map(things.vehicle, sheets.vehicles.rows))
    stops = {row: things.stop(row, families.get(row, {})) for row in rows}
    things.compare(stops, vehicles)
    diagnostics.warnings += sizes.doubts(rows, families, book.memory.counts_wheelchairs)

    geodata = Geodata(book, settings, options, diagnostics)
    geodata.place([*rows, *sheets.warehouses.rows])
    legs = measure_legs(sheets.warehouses.rows, stops, sheets.matrices, geodata)
    diagnostics.errors += [*sheets.warehouses.all_faults(), *sheets.vehicles.all_faults()]
    left_out = [row for row in rows if row.faults]
    faults = [fault for row in left_out for fault in row.faults]
    (diagnostics.warnings if len(left_out) < len(rows) else diagnostics.errors).extend(faults)
    diagnostics.stop_on_errors()

    usable = [at for at, row in enumerate(rows) if not row.faults]
    legs = legs.between(np.array([*usable, *range(len(rows), len(rows) + len(warehouses))]))
    first = settings["Week starting"].weekday() if settings["Week starting"] else 0
    week = Week(
        stops=tuple(stops[rows[at]] for at in usable),
        warehouses=warehouses,
        vehicles=vehicles,
        km=legs.km,
        minutes=legs.minutes,
        route_type=settings["Route type"],
        days=tuple(sorted(settings["Working days"], key=lambda day: (day - first) % 7)),
        start=settings["Start time"],
        penalty=settings["Postponement penalty"],
        first_day=first,
        urgent_within=settings["Urgent within (days)"],
    )
    places = [*(rows[at] for at in usable), *sheets.warehouses.rows]
    records = week_records(sheets.stop_tables, schedule, settings["Week starting"])
    week = replace(week, stops=tuple(_as_promised(stop, records) for stop in week.stops))
    lines = schedule_lines(schedule, records.stops)
    tours = scheduled_tours(lines, places[: len(usable)], sheets.vehicles, sheets.warehouses)
    diagnostics.errors += schedule.all_faults() if schedule else []
    diagnostics.stop_on_errors()
    # Crossing out a stop that is marked as done is no contradiction.
    over = {(r.table.sheet.name, r.line + 1) for r in rows if records.booking(r.id).is_finished}
    kept = [w for w in diagnostics.warnings if (w.sheet, w.row) not in over or w.column == "ID"]
    diagnostics.warnings[:] = [*kept, *doubts(records)]
    starts = {places[at].id: one.start for at, one in appointments(week, tours).items()}
    times = {id_: round(start) for id_, start in starts.items() if np.isfinite(start)}
    left_out = [row for row in left_out if not records.booking(row.id).is_finished]
    return _as_marked(
        RouteInput(sheets, week, places, left_out, legs, geodata, records, lines, tours, times, own)
    )


def _as_promised(stop: Stop, records: Records) -> Stop:
    booking = records.booking(stop.id)
    if booking.promise and booking.promised_window and booking.progress != MISSED:
        return replace(
            stop, told=TimeSlot(frozenset({booking.promise.day}), *booking.promised_window)
        )
    return stop


def _as_marked(given: RouteInput) -> RouteInput:
    """Drop the stops that are cancelled, or done outside any trip. A missed one leaves its trip."""
    bookings = [given.records.booking(stop.id) for stop in given.week.stops]
    tours = [
        tour.keeping(at for at in tour.stops if bookings[at].progress != MISSED)
        for tour in given.scheduled
    ]
    kept = [
        at
        for at, one in enumerate(bookings)
        if not one.is_finished or (one.progress == DONE and one.day is not None)
    ]
    given = replace(given, scheduled=within(tours, kept))
    if len(kept) == len(bookings):
        return given
    places = [*kept, *range(len(bookings), len(given.places))]
    return replace(
        given,
        week=given.week.only(kept),
        places=[given.places[at] for at in places],
        legs=given.legs.between(np.array(places)),
    )


def _check_sizes(sheets: RouteSheets, diagnostics: Diagnostics) -> None:
    count, first = len(sheets.stops), sheets.stop_tables[0]
    if count > MOST_STOPS:
        text = _("There are {count} stops, and the limit is {most}. Plan them in parts.")
        raise InputError(first.about(text.format(count=count, most=MOST_STOPS)))
    for empty, table, text in (
        (not count, first, _("There are no deliveries or pick-ups yet. Type one a row.")),
        (not sheets.warehouses.rows, sheets.warehouses, _("Type at least one warehouse.")),
        (not sheets.vehicles.rows, sheets.vehicles, _("Type at least one van and its capacity.")),
    ):
        if empty:
            diagnostics.errors.append(table.below(text))
