"""A planned week, in the words and tables that people and programs get."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from atplanner.core import formatting
from atplanner.core.diagnostics import Diagnostic
from atplanner.core.i18n import _, ngettext
from atplanner.core.units import units
from atplanner.records.changes import Change, changes
from atplanner.records.model import CANCELLED, MISSED, Records, Slot, Window
from atplanner.records.week import Place, book
from atplanner.report.outcome import gap_percent
from atplanner.report.styles import AMOUNT, MONEY, TIME
from atplanner.report.tables import Column, ResultTable, Value
from atplanner.routes.inputs.reading import RouteInput
from atplanner.routes.model.commitments import Commitments, rest_of
from atplanner.routes.model.problem import Plan, Week
from atplanner.routes.model.timetable import Trip, trips_of
from atplanner.routes.postprocess.same_address import call_numbers
from atplanner.routes.results.postponed import explain_around
from atplanner.routes.results.windows import window_for
from atplanner.solving.budget import Progress
from atplanner.workbook.tables.table import Row


def cheaper_at_most(cost: float, bound: float, has_urgent: bool = True) -> str:
    text = _("No plan that serves as many stops can be more than {percent} % cheaper.")
    if has_urgent:
        text = _(
            "No plan that serves as many stops, and as many urgent ones, can be more than "
            "{percent} % cheaper."
        )
    return text.format(percent=gap_percent(cost, bound))


def progress_text(progress: Progress) -> str:
    text = _("Best plan so far: cost {cost}. Postponed stops: {count}.")
    text = text.format(cost=formatting.money(progress.cost), count=progress.postponed)
    return text + (f" {cheaper_at_most(progress.cost, progress.bound)}" if progress.bound else "")


@dataclass(frozen=True)
class RouteOutcome:
    given: RouteInput
    plan: Plan
    warnings: list[Diagnostic]
    commitments: Commitments = field(default_factory=Commitments)
    broken: Sequence[Diagnostic] = ()
    """The rules that hand-made trips break."""
    is_promised: bool = False
    """People have been told the plan that this one replaces."""
    is_by_hand: bool = False
    """This is the schedule as it stands."""
    rival: RouteOutcome | None = None
    """The solver's answer to a plan by hand."""
    forgone: float = 0.0
    """What a plan that moves more people's times would save."""

    @property
    def week(self) -> Week:
        return self.given.week

    @cached_property
    def reasons(self) -> dict[str, str]:
        """Why each stop waits, by ID. One that is merely not on the schedule has no reason."""
        given = self.given
        found = {row.id: " ".join(f.message for f in row.faults) for row in given.left_out}
        if not self.is_by_hand:
            ids = (self.week.stops[stop].id for stop in self.plan.postponed)
            why = explain_around(self.week, self.commitments, self.plan)
            return found | dict(zip(ids, why, strict=True))
        for booking in (given.records.booking(self.week.stops[s].id) for s in self.plan.postponed):
            is_same = booking.checksum == given.checksums[booking.id]
            stored = booking.reason if is_same else ""
            found[booking.id] = stored or (self.rival and self.rival.reasons.get(booking.id)) or ""
        return found

    @cached_property
    def postponed(self) -> list[tuple[Row, str]]:
        rows = [*self.given.left_out, *(self.given.places[stop] for stop in self.plan.postponed)]
        return [(row, self._reason(row.id)) for row in rows]

    def _reason(self, id_: str) -> str:
        reason, rival = self.reasons[id_], self.rival
        if self.is_by_hand and self.given.records.booking(id_).progress == MISSED:
            return _("Nobody was home. Choose “Plan the rest of the week” to give it another day.")
        if reason and rival and id_ not in rival.reasons and rival.served > self.served:
            return f"{reason} {_('A new plan may now find room for it.')}"
        return reason or _("It has no day on the sheet Schedule.")

    @cached_property
    def trips(self) -> list[Trip]:
        return trips_of(self.week, self.plan.tours)

    @cached_property
    def places(self) -> dict[str, Place]:
        """Where each planned stop is, in the plan's order."""
        week, found = self.week, {}
        for number, trip in enumerate(self.trips, 1):
            tour = trip.tour
            for stop, start in ((v.place, v.start) for v in trip.visits if v.place in trip.stops):
                slot = Slot(tour.day, round(start), week.vehicles[tour.vehicle].id)
                where = week.warehouses[tour.warehouse].id, tour.stops.index(stop) + 1, number
                found[week.stops[stop].id] = Place(
                    slot, *where, self._window(stop, tour.day, start)
                )
        return found

    def _window(self, at: int, day: int, start: float) -> Window | None:
        """What a client was told stands for as long as it is true."""
        stop, given = self.week.stops[at], self.given
        booking = given.records.booking(stop.id)
        told, window = booking.promise, booking.promised_window
        if not given.records.has_promises and self.is_promised:
            told, window = booking.slot, booking.window
        if told and window and told.day == day and window[0] <= round(start) <= window[1]:
            return window
        return window_for(
            self.week, stop, day, start, given.sheets.settings["Arrival window (min)"]
        )

    def booked(self, records: Records) -> Records:
        """Return the records with this plan on their schedule."""
        judged = self.places if self.rival else () if self.is_by_hand else self.given.checksums
        checksums = {id_: self.given.checksums[id_] for id_ in judged}
        records = self.given.with_promises(records) if self.is_promised else records
        return book(records, self.places, self.reasons, checksums)

    @cached_property
    def changes(self) -> list[Change]:
        before = self.given.with_promises(self.given.records)
        return changes(before, self.booked(before))

    @property
    def served(self) -> int:
        return len(self.week.stops) - len(self.plan.postponed)

    @property
    def km(self) -> float:
        return sum(map(self.week.tour_km, self.plan.tours))

    def left_out_notice(self) -> str:
        count = len(self.given.left_out)
        text = ngettext(
            "{count} row was left out because it cannot be read or placed: {ids}.",
            "{count} rows were left out because they cannot be read or placed: {ids}.",
            count,
        )
        ids = formatting.some(row.id for row in self.given.left_out)
        return text.format(count=count, ids=ids) if count else ""

    def _comparison(self, rival: Plan) -> str:
        rules = (
            _("This hand-made plan breaks rules.")
            if self.broken
            else _("This hand-made plan keeps every rule.")
        )
        text = _("Extra cost over the solver's plan: {cost}. Extra postponed stops: {count}.")
        count = len(self.plan.postponed) - len(rival.postponed)
        cost = formatting.money(round(self.plan.cost - rival.cost, 2) + 0.0)  # never “-0.00”
        return f"{rules} {text.format(cost=cost, count=count)}"

    def verdict(self) -> str:
        if self.is_by_hand:
            return self._comparison((self.rival or self).plan)
        if self.broken:
            return _(
                "A trip that is locked or under way breaks rules. The rest is planned around it."
            )
        if self.forgone >= 0.005:
            text = _(
                "This plan disturbs few people. Changing more of their times would save {cost}."
            )
            return text.format(cost=formatting.money(self.forgone))
        if self.plan.optimal and self.commitments:
            return _("This is the best possible plan around what is done, locked or promised.")
        if self.plan.optimal and self.given.left_out:
            return _("This is the best possible plan for the other rows.")
        if self.plan.optimal:
            return _("This is the best possible plan.")
        text = _("This is the best plan found, but it is not proven the best possible.")
        if self.plan.bound is None:
            return text
        has_urgent = any(stop.urgent for stop in rest_of(self.week, self.commitments)[0].stops)
        text += " " + cheaper_at_most(self.plan.cost, self.plan.bound, has_urgent)
        if self.commitments:
            text += " " + _("That holds for plans that keep what is done, locked or promised.")
        return text

    def day_name(self, day: int) -> str:
        return f"{_(formatting.DAY_NAMES[day])} {self.given.records.date_of(day) or ''}".strip()

    def kind(self, place: int) -> str:
        if place >= len(self.week.stops):
            return _("Warehouse")
        return _("Pick-up") if self.week.stops[place].pickup else _("Delivery")

    def visits(self, trip: Trip) -> ResultTable:
        """Return the article's route table."""
        columns = [
            *(Column(_("Stop"), "0"), Column(_("ID")), Column(_("Type"))),
            *(Column(_("Name")), Column(_("Address"))),
            Column(_("Distance so far ({unit})").format(unit=units().distance), "0.0"),
            Column(_("Driving so far (min)"), "0"),
            *(Column(_("Arrival"), TIME), Column(_("Departure"), TIME)),
            *(Column(_("Picked up"), AMOUNT), Column(_("Delivered"), AMOUNT)),
            *(Column(_("Pick-ups so far"), AMOUNT), Column(_("Deliveries left"), AMOUNT)),
            Column(_("Load"), AMOUNT),
        ]
        rows: list[list[Value]] = []
        visits, numbers = trip.visits, call_numbers(self.week, trip.tour)
        for visit in visits:
            row, is_stop = self.given.places[visit.place], visit.place in trip.stops
            if visit.rest:
                rows.append([None, None, _("Break"), *[None] * 4, *visit.rest, *[None] * 5])
            is_loading = visit is visits[0] and visit.start < visit.departure
            amounts = visit.pickups_so_far, visit.deliveries_left, visit.load
            rows.append(
                [
                    numbers.get(visit.place),
                    *(row.id, self.kind(visit.place), row["Name"], row["Address"]),
                    *(visit.km / units().km, visit.driving_minutes),
                    visit.arrival if is_stop or is_loading or visit is visits[-1] else None,
                    visit.departure if is_stop or visit is visits[0] else None,
                    *(round(amount, 4) or None for amount in (visit.picked_up, visit.delivered)),
                    *(round(amount, 4) for amount in amounts),
                ]
            )
        return ResultTable(columns, rows)

    def trips_table(self) -> ResultTable:
        columns = [
            *(Column(_("Trip"), "0"), Column(_("Day")), Column(_("Vehicle"))),
            *(Column(_("Warehouse")), Column(_("Stops"), "0"), Column(_("Start"), TIME)),
            *(Column(_("End"), TIME), Column(units().distance, "0.0"), Column(_("Cost"), MONEY)),
        ]
        week, rows = self.week, list[list[Value]]()
        for number, trip in enumerate(self.trips, 1):
            tour, figures = trip.tour, (trip.start, trip.end, trip.km / units().km, trip.cost)
            names = week.vehicles[tour.vehicle].id, week.warehouses[tour.warehouse].id
            rows.append([number, self.day_name(tour.day), *names, len(trip.stops), *figures])
        return ResultTable(columns, rows)

    def _route(self, trip: Trip) -> dict[str, Any]:
        week, tour = self.week, trip.tour
        rest = next((visit.rest for visit in trip.visits if visit.rest), None)
        return {
            "day": formatting.DAYS[tour.day],
            "vehicle": week.vehicles[tour.vehicle].id,
            "warehouse": week.warehouses[tour.warehouse].id,
            "stops": [week.stops[stop].id for stop in trip.stops],
            "start": trip.start,
            "times": [visit.start for visit in trip.visits if visit.place in trip.stops],
            "end": trip.end,
            "break": rest and list(rest),
            "km": trip.km,
            "cost": trip.cost,
        }

    def as_json(self) -> dict[str, Any]:
        return {
            "status": "optimal" if self.plan.optimal else "feasible",
            "cost": self.plan.cost,
            "bound": self.plan.bound,
            "km": self.km,
            "routes": [self._route(trip) for trip in self.trips],
            "postponed": [{"id": row.id, "reason": reason} for row, reason in self.postponed],
            "cancelled": [
                row.id
                for row in self.given.sheets.stops
                if self.given.records.booking(row.id).progress == CANCELLED
            ],
            "broken": [diagnostic.as_json() for diagnostic in self.broken],
            "extra_cost": self.plan.cost - self.rival.plan.cost if self.rival else None,
            "located": self.given.geodata.located,
            "warnings": [diagnostic.as_json() for diagnostic in self.warnings],
        }

    def lines(self) -> list[str]:
        totals = _(
            "Cost {cost}. Trips: {trips}, {distance}. Served: {served}. Postponed: {postponed}."
        )
        summary = totals.format(
            cost=formatting.money(self.plan.cost),
            trips=len(self.trips),
            distance=f"{formatting.fixed(self.km / units().km, 1)} {units().distance}",
            served=self.served,
            postponed=len(self.postponed),
        )
        trips = [
            f"{_(formatting.DAYS[trip.tour.day])} {route['vehicle']} {route['warehouse']}: "
            + " → ".join(route["stops"])
            for trip, route in zip(self.trips, map(self._route, self.trips), strict=True)
        ]
        postponed = [f"{row.id}: {reason}" for row, reason in self.postponed]
        lines = [
            self.left_out_notice(),
            self.verdict(),
            summary,
            self.given.source(),
            *trips,
            *postponed,
            *(diagnostic.message for diagnostic in self.broken),
        ]
        return [line for line in lines if line]
