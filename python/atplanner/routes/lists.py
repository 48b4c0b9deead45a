"""A plan stop by stop: for the sheet Schedule, for the telephone, and against the plan before."""

from __future__ import annotations

from typing import Any

from atplanner import words
from atplanner.i18n import _
from atplanner.report.styles import TIME
from atplanner.report.tables import Column, ResultTable, Value
from atplanner.routes.outcome import RouteOutcome
from atplanner.routes.timetable import Appointment, appointments
from atplanner.workbook.table import Row

NOTICED_MINUTES = 5
_PLACING = ("Day", "Vehicle", "Warehouse", "Position")
_MARKS = ("Progress", "Locked", "Recorded")


def _planned(outcome: RouteOutcome) -> dict[Row, Appointment]:
    found = appointments(outcome.week, outcome.plan.trips)
    return {outcome.given.places[stop]: one for stop, one in found.items()}


def schedule_rows(outcome: RouteOutcome) -> dict[Row, dict[str, Any]]:
    given, week, schedule = outcome.given, outcome.week, outcome.given.schedule
    planned, rows = _planned(outcome), {}
    for stop in dict.fromkeys([*planned, *given.sheets.stops]):
        values: dict[str, Any] = {"ID": stop.id, "Name": stop["Name"]}
        if stop in planned:
            trip = planned[stop].trip
            values |= {
                "Day": frozenset({trip.day}),
                "Vehicle": week.vehicles[trip.vehicle].id,
                "Warehouse": week.warehouses[trip.warehouse].id,
                "Position": [given.places[s] for s in trip.stops].index(stop) + 1,
            }
        elif schedule.mark(stop, "Progress"):
            # It keeps its place, in case the mark is taken off.
            values |= {name: schedule.mark(stop, name) for name in _PLACING}
        marks = {name: schedule.mark(stop, name) for name in _MARKS}
        rows[stop] = values | {name: mark for name, mark in marks.items() if mark != "no"}
    return rows


def _person(row: Row) -> list[Value]:
    return [row.id, row["Name"], row["Phone"]]


def call_list(outcome: RouteOutcome) -> ResultTable:
    columns = [Column(_(name)) for name in ("ID", "Name", "Phone", "Day")]
    rows: list[list[Value]] = [
        [
            *_person(row),
            outcome.day_name(trip.day),
            start,
            outcome.kind(outcome.given.places.index(row)),
            row["Item"],
            outcome.week.vehicles[trip.vehicle].id,
        ]
        for row, (trip, start) in _planned(outcome).items()
        if outcome.given.schedule.mark(row, "Progress") != "done"
    ]
    columns += [Column(_("Arrival"), TIME), *(Column(_(n)) for n in ("Type", "Item", "Vehicle"))]
    return ResultTable(columns, rows)


def _is_slight(old: Appointment, new: Appointment) -> bool:
    return old.trip.day == new.trip.day and abs(old.start - new.start) < NOTICED_MINUTES


def changes(outcome: RouteOutcome) -> ResultTable:
    """Compare with the schedule as it was before any stop was cancelled."""
    given, planned = outcome.given, _planned(outcome)

    def said(one: Appointment | None) -> str:
        if one is None:
            return ""
        van = outcome.week.vehicles[one.trip.vehicle].id
        return f"{_(words.DAYS[one.trip.day])} {words.clock(one.start)}, {van}"

    rows: list[list[Value]] = []
    for row in given.sheets.stops:
        old, new = given.told.get(row), planned.get(row)
        progress = given.schedule.mark(row, "Progress")
        if progress == "cancelled" and old:
            rows.append([*_person(row), said(old), _("cancelled"), _("no")])
        elif progress not in ("done", "cancelled") and said(old) != said(new):
            call = _("no") if old and new and _is_slight(old, new) else _("yes")
            rows.append([*_person(row), said(old), said(new) or _("postponed"), call])
    titles = _("ID"), _("Name"), _("Phone"), _("Before"), _("Now"), _("Call them")
    return ResultTable([Column(title) for title in titles], rows)
