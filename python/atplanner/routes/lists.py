"""A plan stop by stop: for the sheet Schedule, for the telephone, and against the plan before."""

from __future__ import annotations

from typing import Any

from atplanner import words
from atplanner.i18n import _
from atplanner.report.styles import TIME
from atplanner.report.tables import Column, ResultTable, Value
from atplanner.routes.outcome import RouteOutcome
from atplanner.routes.problem import Trip
from atplanner.routes.reading import RouteInput
from atplanner.routes.timetable import timetable
from atplanner.workbook.table import Row

NOTICED_MINUTES = 5
Appointments = dict[Row, tuple[Trip, float]]


def appointments(given: RouteInput, trips: tuple[Trip, ...] | list[Trip]) -> Appointments:
    visits = ((trip, visit) for trip in trips for visit in timetable(given.week, trip))
    return {given.places[v.place]: (trip, v.start) for trip, v in visits if v.place in trip.stops}


def schedule_rows(outcome: RouteOutcome) -> dict[Row, dict[str, Any]]:
    given, week = outcome.given, outcome.week
    planned, rows = appointments(given, outcome.plan.trips), {}
    for stop in dict.fromkeys([*planned, *given.sheets.stops]):
        values: dict[str, Any] = {"ID": stop.id, "Name": stop["Name"]}
        if stop in planned:
            trip = planned[stop][0]
            values |= {
                "Day": frozenset({trip.day}),
                "Position": [given.places[s] for s in trip.stops].index(stop) + 1,
            }
            values |= {
                "Vehicle": week.vehicles[trip.vehicle].id,
                "Warehouse": week.warehouses[trip.warehouse].id,
            }
        elif given.schedule.mark(
            stop, "Progress"
        ):  # it keeps its place, in case the mark is taken off
            values |= {
                name: given.schedule.mark(stop, name)
                for name in ("Day", "Vehicle", "Warehouse", "Position")
            }
        marks = {
            name: given.schedule.mark(stop, name) for name in ("Progress", "Locked", "Recorded")
        }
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
        for row, (trip, start) in appointments(outcome.given, outcome.plan.trips).items()
        if outcome.given.schedule.mark(row, "Progress") != "done"
    ]
    columns += [Column(_("Arrival"), TIME), *(Column(_(n)) for n in ("Type", "Item", "Vehicle"))]
    return ResultTable(columns, rows)


def changes(outcome: RouteOutcome) -> ResultTable:
    """Compare with the schedule as it was before any stop was cancelled."""
    given = outcome.given
    before, after = given.told, appointments(given, outcome.plan.trips)

    def said(day: int, van: int, start: float) -> str:
        return f"{_(words.DAYS[day])} {words.clock(start)}, {outcome.week.vehicles[van].id}"

    rows: list[list[Value]] = []
    for row in given.sheets.stops:
        old, new = (
            before.get(row),
            (after[row][0].day, after[row][0].vehicle, after[row][1]) if row in after else None,
        )
        if given.schedule.mark(row, "Progress") == "done":
            continue
        texts = [said(*one) if one else "" for one in (old, new)]
        if given.schedule.mark(row, "Progress") == "cancelled":
            rows += [[*_person(row), texts[0], _("cancelled"), _("no")]] if old else []
        elif texts[0] != texts[1]:
            is_slight = old and new and old[0] == new[0] and abs(old[2] - new[2]) < NOTICED_MINUTES
            rows.append(
                [
                    *_person(row),
                    texts[0],
                    texts[1] or _("postponed"),
                    _("no") if is_slight else _("yes"),
                ]
            )
    titles = _("ID"), _("Name"), _("Phone"), _("Before"), _("Now"), _("Call them")
    return ResultTable([Column(title) for title in titles], rows)
