"""Say in words which rule a trip breaks."""

from __future__ import annotations

import math

from atplanner.core import formatting
from atplanner.core.diagnostics import Diagnostic
from atplanner.core.i18n import _
from atplanner.routes.inputs.reading import RouteInput
from atplanner.routes.model.problem import Week
from atplanner.routes.model.verify import Rule, Violation


def in_words(week: Week, violation: Violation) -> str:
    rule, ids = violation.rule, [stop.id for stop in week.stops] + [w.id for w in week.warehouses]
    write = formatting.clock if rule in (Rule.LATE, Rule.SLOT, Rule.TOO_SOON) else formatting.number
    value = math.ceil(violation.value) if rule in (Rule.LATE, Rule.TIME_LIMIT) else violation.value
    place = "" if violation.place is None else ids[violation.place]
    return _(rule.value).format(place=place, value=write(value), limit=write(violation.limit))


def describe(given: RouteInput, violation: Violation) -> Diagnostic:
    """Point at the hand-made trip on the sheet Schedule."""
    tour, week = violation.tour, given.week
    stop = violation.place if violation.place in tour.stops else (violation.trip or tour.stops)[0]
    where = f"{_(formatting.DAYS[tour.day])}, {week.vehicles[tour.vehicle].id}"
    line = given.lines[given.places[stop or 0].id]
    if violation.trip and tour.reloads and line["Trip"]:
        where += ", " + _("Trip {number}").format(number=line["Trip"])
    return line.diagnostic("Day", f"{where}: {in_words(week, violation)}")
