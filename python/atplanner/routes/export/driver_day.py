"""What a driver is told about a day. The PDF, the phone's page and the calendar all render it."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from urllib.parse import quote

from atplanner.core import formatting
from atplanner.core.i18n import _
from atplanner.geo.addresses.columns import is_doubtful, is_ours
from atplanner.records.model import DONE
from atplanner.routes.export.map import tour_map
from atplanner.routes.inputs.own_columns import OwnCell
from atplanner.routes.model.problem import Tour
from atplanner.routes.model.timetable import Trip, Visit
from atplanner.routes.postprocess.same_address import call_numbers
from atplanner.routes.results.outcome import RouteOutcome
from atplanner.workbook.tables.table import Row

MAP_MM = (95.0, 58.0)


@dataclass(frozen=True)
class DriverStop:
    id: str
    number: int
    """Of its call, as on the map."""
    kind: str
    load: str
    window: str
    notes: str
    own_cells: tuple[OwnCell, ...]
    is_done: bool


@dataclass(frozen=True)
class DriverTrip:
    title: str
    start: float
    end: float
    km: float
    stop_count: int
    loading: tuple[DriverStop, ...]
    """The last stop goes in first."""

    @property
    def line(self) -> str:
        hours = formatting.hours(self.start, self.end)
        return f"{self.title}, {hours}, {formatting.distance(self.km)}"


@dataclass(frozen=True)
class Call:
    """One client's stops at one time. Neighbours share a number, but never a call."""

    number: int
    start: float
    name: str
    address: str
    phone: str
    link: str
    doubt: str
    stops: tuple[DriverStop, ...]

    @property
    def is_done(self) -> bool:
        return all(stop.is_done for stop in self.stops)

    @property
    def windows(self) -> list[str]:
        """Where its stops were given different hours, each says whose they are."""
        told = {stop.window for stop in self.stops if stop.window}
        if len(told) < 2:
            return list(told)
        return [f"{stop.window} ({stop.id})" for stop in self.stops if stop.window]


@dataclass(frozen=True)
class Pause:
    """A break, or a reload for `trip`."""

    start: float
    text: str
    trip: DriverTrip | None = None


@dataclass(frozen=True)
class DriverDay:
    day: int
    date: dt.date | None
    day_name: str
    van: str
    printed: str
    """Says when it was printed, if the day has no date of its own."""
    warehouse: tuple[str, ...]
    """Its ID, name and address, as far as it has them."""
    warehouse_link: str
    needs: str
    remark: str
    trips: tuple[DriverTrip, ...]
    agenda: tuple[Call | Pause, ...]
    map_png: bytes | None

    @property
    def van_name(self) -> str:
        return _("Van {id}").format(id=self.van)


def loading_title() -> str:
    return _("Load in this order (the last stop goes in first):")


def navigation_link(row: Row) -> str:
    """One link a stop, because a phone's browser takes only three waypoints. It holds no name.

    Where our position is a guess, the driver's app gets the address, and may know it better.
    """
    place = (
        quote(row["Address"][:200], safe="")
        if row["Latitude"] is None or is_doubtful(row)
        else f"{row['Latitude']:.6f},{row['Longitude']:.6f}"
    )
    return f"https://www.google.com/maps/dir/?api=1&destination={place}" if place else ""


def driver_days(outcome: RouteOutcome, today: dt.date | None = None) -> list[DriverDay]:
    return [_day(outcome, tour, today) for tour in outcome.plan.tours]


def as_reprint(days: Sequence[DriverDay], earlier: int) -> list[DriverDay]:
    """Two prints of one day must be told apart at the van."""
    text = _("Print {number}: it replaces the earlier ones.").format(number=earlier + 1)
    return [
        replace(day, printed=f"{text} {day.printed}".strip()) if earlier else day for day in days
    ]


def _day(outcome: RouteOutcome, tour: Tour, today: dt.date | None) -> DriverDay:
    week, date = outcome.week, outcome.given.records.date_of(tour.day)
    van, warehouse = week.vehicles[tour.vehicle], outcome.given.places[week.place(tour.warehouse)]
    stops = {at: _stop(outcome, at, number) for at, number in call_numbers(week, tour).items()}
    trips = [
        (trip, _trip(outcome, trip, number, stops))
        for number, trip in enumerate(outcome.trips, 1)
        if trip.tour == tour
    ]
    needs = sorted({word for stop in tour.stops for word in week.stops[stop].needs})
    has_rest = any(visit.rest for trip, _told in trips for visit in trip.visits)
    is_rested_outside = bool(van.break_minutes) and not has_rest
    return DriverDay(
        day=tour.day,
        date=date,
        day_name=outcome.day_name(tour.day),
        van=van.id,
        printed=_("Printed on {date}").format(date=today) if today and not date else "",
        warehouse=tuple(filter(None, (warehouse.id, warehouse["Name"], warehouse["Address"]))),
        warehouse_link=navigation_link(warehouse),
        needs=f"{_('Van must have')}: {', '.join(needs)}" if needs else "",
        remark=_("The break falls before or after this day's work.") if is_rested_outside else "",
        trips=tuple(told for _trip, told in trips),
        agenda=tuple(entry for pair in trips for entry in _agenda(outcome, *pair, stops)),
        map_png=tour_map(outcome, tour, MAP_MM),
    )


def _stop(outcome: RouteOutcome, at: int, number: int) -> DriverStop:
    given, row = outcome.given, outcome.given.places[at]
    item, window = row["Item"] or row["Family"], outcome.places[row.id].window
    return DriverStop(
        id=row.id,
        number=number,
        kind=outcome.kind(at),
        load=f"{formatting.number(row['Quantity'])} × {item}" if row["Quantity"] != 1 else item,
        window=_("Expects you {hours}").format(hours=formatting.hours(*window)) if window else "",
        notes=row["Notes"],
        own_cells=tuple(given.own_cells[row.id]),
        is_done=given.records.booking(row.id).progress == DONE,
    )


def _trip(
    outcome: RouteOutcome, trip: Trip, number: int, stops: dict[int, DriverStop]
) -> DriverTrip:
    aboard = (stops[at] for at in reversed(trip.stops) if not outcome.week.stops[at].pickup)
    title = _("Trip {number}").format(number=number)
    return DriverTrip(title, trip.start, trip.end, trip.km, len(trip.stops), tuple(aboard))


def _agenda(
    outcome: RouteOutcome, trip: Trip, told: DriverTrip, stops: dict[int, DriverStop]
) -> list[Call | Pause]:
    agenda: list[Call | Pause] = []
    for visit in trip.visits:
        agenda += _pauses(outcome, trip, told, visit)
        if visit.place not in stops:
            continue
        call, last = _call(outcome, visit, stops[visit.place]), agenda[-1] if agenda else None
        has_waited = visit.start > visit.arrival + 1
        if isinstance(last, Call) and _client(last) == _client(call) and not has_waited:
            agenda[-1] = replace(last, stops=last.stops + call.stops)
        else:
            agenda.append(call)
    return agenda


def _pauses(outcome: RouteOutcome, trip: Trip, told: DriverTrip, visit: Visit) -> Iterator[Pause]:
    if visit.rest:
        first, last = visit.rest
        yield Pause(first, _("Break until {time}").format(time=formatting.clock(last)))
    if visit is trip.visits[0] and trip.number > 1:
        text = _("Back at {warehouse}: unload, and load until {time}.").format(
            warehouse=outcome.week.warehouses[trip.tour.warehouse].id,
            time=formatting.clock(visit.departure),
        )
        yield Pause(visit.start, text, told)


def _call(outcome: RouteOutcome, visit: Visit, stop: DriverStop) -> Call:
    row = outcome.given.places[visit.place]
    return Call(
        number=stop.number,
        start=visit.start,
        name=row["Name"],
        address=row["Address"],
        phone=row["Phone"],
        link=navigation_link(row),
        doubt=_doubt(row),
        stops=(stop,),
    )


def _doubt(row: Row) -> str:
    if is_doubtful(row):
        return _("Position not sure: go by the address.")
    if is_ours(row) and row["Precision"] in ("street", "area"):
        text = _("The map leads only to {place}, not to the door.")
        return text.format(place=row["Matched address"].partition(",")[0])
    return ""


def _client(call: Call) -> tuple[object, ...]:
    return call.number, call.name, call.address, call.phone, call.doubt
