"""From the route sheets to a week that the solvers can plan."""

from __future__ import annotations

import datetime as dt
from dataclasses import dataclass, replace

import numpy as np

from atplanner import words
from atplanner.geo.atlas import Atlas
from atplanner.i18n import _
from atplanner.options import Options
from atplanner.problems import Findings, InputError, Problem
from atplanner.routes.legs import RouteLegs, measure_legs
from atplanner.routes.problem import ALL_DAYS, MIDNIGHT, Stop, Trip, Vehicle, Warehouse, Week
from atplanner.routes.schedule import Schedule, read_schedule
from atplanner.routes.sheets import RouteSheets, read_sheets
from atplanner.routes.stop_rows import is_pickup
from atplanner.routes.timetable import Appointment, appointments
from atplanner.workbook.grid import Book
from atplanner.workbook.names import Index, did_you_mean
from atplanner.workbook.settings import Settings
from atplanner.workbook.table import Row
from atplanner.workbook.table_reader import read_table

MOST_STOPS = 2000


@dataclass(frozen=True)
class RouteInput:
    sheets: RouteSheets
    week: Week
    places: list[Row]
    """The row behind each place of the week: its stops, then its warehouses."""
    left_out: list[Row]
    legs: RouteLegs
    atlas: Atlas
    schedule: Schedule
    scheduled: list[Trip]
    told: dict[Row, Appointment]
    """As the schedule had them, before any stop was cancelled."""

    def date(self, day: int) -> dt.date | None:
        first: dt.date | None = self.sheets.settings["Week starting"]
        return first and first + dt.timedelta((day - first.weekday()) % 7)

    def source(self) -> str:
        typed = int((self.legs.needed & self.legs.typed).sum())
        return self.atlas.source(typed, int(self.legs.needed.sum()) - typed)


def read_week(book: Book, options: Options, findings: Findings, route_type: str = "") -> RouteInput:
    sheets = read_sheets(book, findings)
    settings, rows = sheets.settings, sheets.stops
    settings["Route type"] = route_type or settings["Route type"]
    schedule = read_schedule(book, rows, findings)
    _check_sizes(sheets, findings)
    warehouses = tuple(_warehouse(row) for row in sheets.warehouses.rows)
    homes, vans = sheets.warehouses.index(), sheets.vehicles.index()
    vehicles = tuple(_vehicle(row, homes, settings) for row in sheets.vehicles.rows)
    space = _van_space(book, rows, findings)
    stops = {row: _stop(row, homes, vans, space.get(row, 1.0)) for row in rows}

    atlas = Atlas(book, settings, options, findings)
    atlas.place([*rows, *sheets.warehouses.rows])
    legs = measure_legs(sheets.warehouses.rows, stops, sheets.matrices, atlas)
    findings.errors += [*sheets.warehouses.all_faults(), *sheets.vehicles.all_faults()]
    left_out = [row for row in rows if row.faults]
    faults = [fault for row in left_out for fault in row.faults]
    (findings.warnings if len(left_out) < len(rows) else findings.errors).extend(faults)
    findings.stop_on_errors()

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
    )
    places = [*(rows[at] for at in usable), *sheets.warehouses.rows]
    trips = schedule.trips(places[: len(usable)], sheets.vehicles, sheets.warehouses)
    findings.errors += schedule.table.all_faults() if schedule.table else []
    findings.stop_on_errors()
    told = {
        places[at]: one for at, one in appointments(week, trips).items() if np.isfinite(one.start)
    }
    left_out = [row for row in left_out if not schedule.mark(row, "Progress")]
    return _without_finished(
        RouteInput(sheets, week, places, left_out, legs, atlas, schedule, trips, told)
    )


def _without_finished(given: RouteInput) -> RouteInput:
    """Drop the stops that are cancelled, or were done outside any trip."""
    count = len(given.week.stops)
    on_trips = {stop for trip in given.scheduled for stop in trip.stops}
    marks = (given.schedule.mark(row, "Progress") for row in given.places[:count])
    kept = [
        at for at, mark in enumerate(marks) if not mark or (mark != "cancelled" and at in on_trips)
    ]
    if len(kept) == count:
        return given
    number = {old: new for new, old in enumerate(kept)}
    places = [*kept, *range(count, len(given.places))]
    trips = [
        replace(t, stops=tuple(number[s] for s in t.stops if s in number)) for t in given.scheduled
    ]
    return replace(
        given,
        week=given.week.only(kept),
        places=[given.places[at] for at in places],
        legs=given.legs.between(np.array(places)),
        scheduled=[trip for trip in trips if trip.stops],
    )


def _check_sizes(sheets: RouteSheets, findings: Findings) -> None:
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
            findings.errors.append(table.below(text))


def _hours(row: Row, opens: str, closes: str) -> tuple[float, float]:
    start, end = row[opens] or 0.0, MIDNIGHT if row[closes] is None else row[closes]
    if end < start:
        advice = _("That is before {field}, which is {time}. Correct one of the two.")
        row.reject(row.quote(closes, advice.format(field=_(opens), time=words.clock(start))))
    return start, end


def _warehouse(row: Row) -> Warehouse:
    return Warehouse(row.id, row["Days"] or ALL_DAYS, *_hours(row, "Opens", "Closes"))


def _vehicle(row: Row, homes: Index[int], settings: Settings) -> Vehicle:
    limit = row["Time limit (min)"] or (270.0 if settings["Route type"] == "separate" else 150.0)
    costs = row["Fixed cost"], row["Cost per km"]
    days = row["Days"] or ALL_DAYS
    return Vehicle(row.id, row["Capacity"], *costs, limit, days, row.look_up("Warehouse", homes))


def _stop(row: Row, homes: Index[int], vans: Index[int], space: float) -> Stop:
    return Stop(
        row.id,
        is_pickup(row),
        (row["Quantity"] or 0) * space if row["Amount"] is None else row["Amount"],
        row["Service time (min)"],
        row["Days"] or ALL_DAYS,
        *_hours(row, "Earliest", "Latest"),
        warehouse=row.look_up("Warehouse", homes),
        vehicle=row.look_up("Vehicle", vans),
        urgent=row["Priority"] == "urgent",
    )


def _van_space(book: Book, rows: list[Row], findings: Findings) -> dict[Row, float]:
    """Return the space of one item, for the stops that give a family in place of an amount."""
    asking = [row for row in rows if row["Family"] and row["Amount"] is None]
    stock = read_table(book, "Stock", Findings(), required=False, whole=False) if asking else None
    if stock is None:
        return {}
    families, space = stock.index(), {}
    for row in asking:
        at = families.get(row["Family"])
        if at is None:
            advice = _("That family is not on the Stock sheet, so each item counts as 1.")
            advice += did_you_mean(row["Family"], families.ids)
            findings.warnings.append(row.quote("Family", advice))
            continue
        faults: list[Problem] = [f for f in stock.rows[at].faults if f.column == "Van space"]
        for fault in faults:
            row.reject(row.problem("Family", fault.message))
        if stock.rows[at]["Van space"] is not None:
            space[row] = stock.rows[at]["Van space"]
    return space
