"""A plan stop by stop: for the telephone, and against what was promised."""

from __future__ import annotations

from atplanner import words
from atplanner.i18n import _
from atplanner.records.changes import Change
from atplanner.records.model import DONE, MISSED, Records, Slot
from atplanner.report.styles import TIME
from atplanner.report.tables import Column, ResultTable, Value
from atplanner.routes.outcome import RouteOutcome


def _person(records: Records, id_: str) -> list[Value]:
    phone = records.stops[id_].values["Phone"] if id_ in records.stops else None
    return [id_, records.name(id_), phone]


def call_list(outcome: RouteOutcome) -> ResultTable:
    """Those who have no day are listed too, so that nobody waits in vain."""
    records = outcome.given.records

    def row(id_: str, day: str, minutes: float | None = None, van: str = "") -> list[Value]:
        stop = records.stops[id_]
        kind = _("Pick-up") if stop.pickup else _("Delivery")
        return [*_person(records, id_), day, minutes, kind, stop.values["Item"], van]

    rows = [
        row(id_, outcome.day_name(day), float(minutes or 0), van)
        for id_, ((day, minutes, van), *_rest) in outcome.places.items()
        if records.booking(id_).progress != DONE
    ]
    rows += [row(stop.id, _("postponed")) for stop, _why in outcome.postponed]
    columns = [Column(_(name)) for name in ("ID", "Name", "Phone", "Day")]
    columns += [Column(_("Arrival"), TIME), *(Column(_(n)) for n in ("Type", "Item", "Vehicle"))]
    return ResultTable(columns, rows)


def _said(slot: Slot | None) -> str:
    if slot is None:
        return ""
    time = "" if slot.minutes is None else f" {words.clock(slot.minutes)}"
    return f"{_(words.DAYS[slot.day])}{time}, {slot.vehicle}"


def _before(change: Change) -> str:
    if change.meanwhile is None:
        return _said(change.before)
    lately = _("(the last plan said {day})").format(day=_(words.DAYS[change.meanwhile]))
    return f"{_said(change.before)} {lately}".strip()


def changes(outcome: RouteOutcome) -> ResultTable:
    records, rows = outcome.given.records, []
    for change in outcome.changes:
        now = _said(change.now) or _(change.state or "postponed")
        call = change.needs_call or change.meanwhile is not None or change.state == MISSED
        said = _before(change), now, _("yes") if call else _("no")
        rows.append([*_person(records, change.id), *said])
    titles = _("ID"), _("Name"), _("Phone"), _("Before"), _("Now"), _("Call them")
    return ResultTable([Column(title) for title in titles], rows)
