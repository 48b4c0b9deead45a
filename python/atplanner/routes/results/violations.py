"""Say in words which rule a hand-made trip breaks."""

from __future__ import annotations

import math

from atplanner.core import formatting
from atplanner.core.diagnostics import Diagnostic
from atplanner.core.i18n import N_, _
from atplanner.routes.inputs.reading import RouteInput
from atplanner.routes.model.verify import Rule, Violation

_TEXTS = {
    Rule.VEHICLE_TWICE: N_("The van has another trip on this day."),
    Rule.STOP_TWICE: N_("{place} is visited twice."),
    Rule.WORKING_DAY: N_("This is not a working day."),
    Rule.VEHICLE_DAY: N_("The van is not available on this day."),
    Rule.PLACE_DAY: N_("This day does not suit {place}."),
    Rule.VEHICLE_WAREHOUSE: N_("The van works from another warehouse."),
    Rule.STOP_WAREHOUSE: N_("{place} needs another warehouse."),
    Rule.STOP_VEHICLE: N_("{place} needs another van."),
    Rule.SEPARATE: N_("A separate route cannot hold both deliveries and pick-ups."),
    Rule.BACKHAUL: N_("A delivery follows a pick-up, which this route type forbids."),
    Rule.CAPACITY: N_("The load is {value} at {place}, but the van holds {limit}."),
    Rule.LATE: N_("The van is at {place} at {value}, but the latest time is {limit}."),
    Rule.TIME_LIMIT: N_("The trip takes {value} min, but the time limit is {limit} min."),
    Rule.MIDNIGHT: N_("The trip ends after midnight."),
}


def describe(given: RouteInput, violation: Violation) -> Diagnostic:
    trip, write = (
        violation.trip,
        formatting.clock if violation.rule is Rule.LATE else formatting.number,
    )
    value = math.ceil(violation.value) if violation.rule is not Rule.CAPACITY else violation.value
    place = "" if violation.place is None else given.places[violation.place].id
    text = _(_TEXTS[violation.rule]).format(
        place=place, value=write(value), limit=write(violation.limit)
    )
    stop = violation.place if violation.place in trip.stops else trip.stops[0]
    line = given.lines[given.places[stop or 0].id]
    return line.diagnostic(
        "Day", f"{_(formatting.DAYS[trip.day])}, {given.week.vehicles[trip.vehicle].id}: {text}"
    )
