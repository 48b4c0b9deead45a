"""What routes and stock offer each other. The two modules meet only here."""

from __future__ import annotations

import datetime as dt
from collections import Counter
from typing import TYPE_CHECKING

from atplanner import words
from atplanner.commands import steps
from atplanner.commands.forms import Entry, Form
from atplanner.commands.office import Office
from atplanner.commands.stock import add_movements
from atplanner.i18n import _
from atplanner.problems import Findings, Problem
from atplanner.routes.stop_rows import is_pickup
from atplanner.workbook.table import Row, Table

if TYPE_CHECKING:
    from atplanner.routes.reading import RouteInput


def _families(stock: Table | None, stops: list[Row]) -> dict[Row, Row]:
    if stock is None:
        return {}
    index = stock.index()
    found = {
        stop: index.get(stop["Family"]) for stop in stops if stop["Family"] and not stop.faults
    }
    return {
        stop: stock.rows[at]
        for stop, at in found.items()
        if at is not None and not stock.rows[at].faults
    }


def shortages(office: Office, given: RouteInput) -> list[Problem]:
    open_ = [
        s
        for s in given.sheets.stops
        if s.table.sheet.name == "Deliveries"
        and given.schedule.mark(s, "Progress") != "cancelled"
        and given.schedule.mark(s, "Recorded") != "yes"
    ]
    wanted = Counter[Row]()
    for stop, family in _families(steps.find_table(office, "Stock"), open_).items():
        wanted[family] += stop["Quantity"]
    text = _("This week's deliveries need {count}, but the stock is {stock}.")
    return [
        family.problem(
            None,
            text.format(count=words.number(count), stock=words.number(family["Current stock"])),
        )
        for family, count in wanted.items()
        if family["Current stock"] is not None and count > family["Current stock"]
    ]


def _unrecorded(office: Office, given: RouteInput, done: list[Row]) -> dict[Row, Row]:
    fresh = [stop for stop in done if given.schedule.mark(stop, "Recorded") != "yes"]
    return _families(steps.find_table(office, "Stock"), fresh)


def record(office: Office, given: RouteInput, done: list[Row]) -> None:
    movements, today = [], dt.date.today()
    for stop, family in _unrecorded(office, given, done).items():
        day, line = given.schedule.day(stop), given.schedule.lines[stop]
        date = min(today, (None if day is None else given.date(day)) or today)
        kind = stop["Kind"] if is_pickup(stop) else "loan"
        movements.append(
            {"Date": date, "Family": family.id, "Movement": kind, "Quantity": stop["Quantity"]}
        )
        office.edit(line.table.grid).set(line.table, line.line, "Recorded", "yes")
        office.edit(line.table.grid).optional = False
    if movements:
        movements.sort(key=lambda movement: (movement["Date"], movement["Movement"] == "loan"))
        add_movements(office, steps.ensure_table(office, "Stock"), movements)


def offer(office: Office) -> None:
    from atplanner.commands import routes
    from atplanner.stock.planning import review_stock

    given, outcome = routes.read(office, Findings()), review_stock(office.book, office.options)
    short = {family.row for family in outcome.families if family.status == "REPLACE"}
    waiting = [
        s
        for s in given.sheets.stops
        if is_pickup(s) and s["Priority"] != "urgent" and not given.schedule.mark(s, "Progress")
    ]
    needed = [
        stop for stop, family in _families(outcome.given.stock, waiting).items() if family in short
    ]
    done = list(
        _unrecorded(
            office,
            given,
            [s for s in given.sheets.stops if given.schedule.mark(s, "Progress") == "done"],
        )
    )
    offers = {
        "Urgent": (_("Make pick-ups of families to replace urgent"), needed),
        "Record": (_("Record done stops as stock movements"), done),
    }
    entries = [
        Entry(name, f"{text}: {words.some(s.id for s in stops)}", kind="check", value=True)
        for name, (text, stops) in offers.items()
        if stops
    ]
    if not entries:
        office.message = _("No pick-up would help the stock, and no done stop is left to record.")
        return
    office.ask(Form(office.title, "", entries, {"ok": _("Apply")}))
    chosen = {entry.name for entry in entries if entry.value}
    for stop in needed if "Urgent" in chosen else ():
        office.edit(stop.table.grid).set(stop.table, stop.line, "Priority", "urgent")
    record(office, given, done if "Record" in chosen else [])
