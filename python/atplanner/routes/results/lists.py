"""A plan stop by stop: for the telephone, and against what was promised."""

from __future__ import annotations

from collections.abc import Sequence

from atplanner.core import formatting
from atplanner.core.i18n import _, translations
from atplanner.geo.addresses.columns import is_doubtful
from atplanner.records.changes import Change
from atplanner.records.model import DONE, MISSED, REMOVED, Records, Slot, Window
from atplanner.report.styles import TIME
from atplanner.report.tables import Column, ResultTable, Value
from atplanner.routes.results.outcome import RouteOutcome


def _person(records: Records, id_: str) -> list[Value]:
    phone = records.stops[id_].values["Phone"] if id_ in records.stops else None
    return [id_, records.name(id_), phone]


def _between(window: Window | None) -> str:
    first, last = map(formatting.clock, window) if window else ("", "")
    return (
        first if first == last else _("between {first} and {last}").format(first=first, last=last)
    )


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
    if windows := {id_: place.window for id_, place in outcome.places.items() if place.window}:
        columns.append(Column(_("Tell them")))
        rows = [[*cells, _between(windows.get(str(cells[0])))] for cells in rows]
    doubted = {row.id: row["Address"] for row in outcome.given.places if is_doubtful(row)}
    if any(id_ in doubted for id_, *_rest in rows):
        columns.append(Column(_("Ask where this is")))
        rows = [[*cells, doubted.get(str(cells[0]))] for cells in rows]
    return ResultTable(columns, rows)


def _said(slot: Slot | None) -> str:
    if slot is None:
        return ""
    time = "" if slot.minutes is None else f" {formatting.clock(slot.minutes)}"
    return f"{_(formatting.DAYS[slot.day])}{time}, {slot.vehicle}"


def _before(change: Change) -> str:
    if change.meanwhile is None:
        return _said(change.before)
    lately = _("(the last plan said {day})").format(day=_(formatting.DAYS[change.meanwhile]))
    return f"{_said(change.before)} {lately}".strip()


def is_still_true(outcome: RouteOutcome, row: Sequence[str]) -> bool:
    """Tell whether a row that `changes` gave earlier calls for a call, and names today's plan."""
    records, (id_, _name, _phone, _before, now, call, _window) = outcome.given.records, row
    if call not in translations("yes") or (
        id_ in records.stops and records.booking(id_).is_finished
    ):
        return False
    place = outcome.places.get(id_)
    return (
        now == _said(place.slot)
        if place
        else now in translations(REMOVED) + translations("postponed")
    )


def changes(outcome: RouteOutcome) -> ResultTable:
    records, rows = outcome.given.records, []
    for change in outcome.changes:
        now = _said(change.now) or _(change.state or "postponed")
        call = change.needs_call or change.meanwhile is not None or change.state == MISSED
        said = _before(change), now, _("yes") if call else _("no")
        tell = _between(change.now and change.windows[1])
        if change.now and (not change.before or change.before.day != change.now.day):
            tell = f"{_(formatting.DAY_NAMES[change.now.day])} {tell}".strip()
        rows.append([*_person(records, change.id), *said, tell])
    titles = _("ID"), _("Name"), _("Phone"), _("Before"), _("Now"), _("Call them"), _("Tell them")
    return ResultTable([Column(title) for title in titles], rows)
