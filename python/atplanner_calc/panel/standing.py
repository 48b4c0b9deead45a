"""Where a workbook's work stands, and what to do next."""

from __future__ import annotations

import datetime as dt
from dataclasses import dataclass, field
from typing import Any

from atplanner_calc.language import _, ngettext, spellings
from atplanner_calc.sheets import results
from atplanner_calc.sheets.finding import FORMAT, Listing, find_sheet
from atplanner_calc.sheets.marks import marked_rows

SAVE = ".uno:Save"
_MODULES = {"routes": "Warehouses", "loans": "Items", "stock": "Movements", "locate": "Demand"}
"""With a sheet that only that module has."""
_PLACE = ("Address", "Latitude")


@dataclass
class Standing:
    text: str
    step: str
    """The command to run next."""
    modules: list[str] = field(default_factory=list)
    reminders: dict[str, str] = field(default_factory=dict)
    """By the command that settles each."""


def standing_of(document: Any) -> Standing:
    modules = [module for module, sheet in _MODULES.items() if find_sheet(document, sheet)]
    if FORMAT not in results.stored(document) and "routes" not in modules:
        text = _("AT Planner plans a charity's deliveries, and keeps its loans and its stock.")
        return Standing(text, "calc.begin", [], {"calc.example": _("Open example")})
    if "locate" in modules and len(modules) > 1:  # no daily work
        modules.remove("locate")
    if not modules:
        return Standing(_("A few questions make the sheets that you need."), "first_run.ask")
    reminders = {} if document.hasLocation() else {SAVE: _("Save this workbook…")}
    if "routes" not in modules:
        return Standing(*_without_a_week(document, modules[0]), modules, reminders)
    first_day = _first_day(document)
    if first_day is None:
        reminders["week_date.choose"] = _("Set the week's date…")
    return Standing(*_Week(document, first_day).standing(), modules, reminders)


def _without_a_week(document: Any, module: str) -> tuple[str, str]:
    def is_empty(sheet: str, title: str) -> bool:
        return not Listing(find_sheet(document, sheet), title, most_rows=200).column(title)

    if module == "locate":
        if is_empty("Sites", "ID"):
            return _("Type the buildings that you could use."), "locate.sites"
        if is_empty("Demand", "ID"):
            return _("Type the areas that you serve."), "locate.demand"
        return _("The sites and the areas are typed."), "locate.solve"
    if is_empty("Stock", "Family"):
        return _("Type each kind of equipment, and how many you have."), "stock.families"
    return _("Ready for the counter."), "lending.lend" if module == "loans" else "stock.record"


def _first_day(document: Any) -> Any:
    """Return the cell of Week starting as it is typed, or None."""
    settings = Listing(find_sheet(document, "Route settings"), "Setting")
    names, values = settings.column("Setting"), settings.column("Value")
    rows = (row for row, name in names.items() if name in spellings("Week starting"))
    return values.get(next(rows, -1))


def _differing(one: dict[int, Any], other: dict[int, Any]) -> set[int]:
    return {row for row in {*one, *other} if one.get(row) != other.get(row)}


class _Week:
    def __init__(self, document: Any, first_day: Any) -> None:
        self.document, epoch = document, document.NullDate
        today = (dt.date.today() - dt.date(epoch.Year, epoch.Month, epoch.Day)).days
        self.is_ahead = isinstance(first_day, float) and first_day > today
        self.stops = self.doubts = self.faults = 0
        for name in ("Deliveries", "Pickups"):
            listing = Listing(find_sheet(document, name), "ID", "Name", *_PLACE)
            rows = listing.rows_with("ID", "Name", "Item", *_PLACE)
            faulty = marked_rows(listing.sheet) & rows if listing.sheet else set()
            if listing.at("Address") is not None and not find_sheet(document, "Distances"):
                faulty |= rows - listing.rows_with(*_PLACE)
            self.stops += len(rows)
            self.faults += len(faulty - listing.rows_with("To check"))
            self.doubts += len(listing.rows_with("To check"))
        schedule = Listing(find_sheet(document, "Schedule"), "Position")
        self.days, self.told = schedule.column("Day"), schedule.column("Promised day")
        pairs = ("Day", "Promised day"), ("Arrival", "Promised time"), ("Vehicle", "Promised van")
        self.untold = {row for pair in pairs for row in _differing(*map(schedule.column, pair))}
        progress = schedule.column("Progress")
        self.over = {row for row, mark in progress.items() if mark not in spellings("nobody home")}
        self.missed = set(progress) - self.over
        self.waiting = schedule.rows_with("ID") - set(self.days) - self.over

    def standing(self) -> tuple[str, str]:
        warehouses = Listing(find_sheet(self.document, "Warehouses"), "ID")
        plan = self._plan()
        if not (plan or warehouses.rows_with(*_PLACE) or find_sheet(self.document, "Distances")):
            return _("The warehouse has no address yet."), "routes.warehouses"
        if not self.stops:
            return _("No stops yet. Type them on the sheet, or add them here."), "routes.add_stop"
        parts = [ngettext("{count} stop", "{count} stops", self.stops).format(count=self.stops)]
        if count := self.faults + self.doubts:
            parts.append(_("{count} to check").format(count=count))
        is_fresh = plan is not None and not plan.getCellByPosition(0, 1).String
        if is_fresh and self.waiting:
            text = ngettext("{count} must wait", "{count} must wait", len(self.waiting))
            parts.append(text.format(count=len(self.waiting)))
        state, step = self._state(plan is not None, is_fresh)
        return f"{', '.join(parts)}; {state}", step

    def _plan(self) -> Any:
        name = results.sheets(self.document).get("plan")
        is_there = name and "plan" not in results.emptied(self.document)
        return self.document.Sheets.getByName(name) if is_there else None

    def _state(self, has_plan: bool, is_fresh: bool) -> tuple[str, str]:
        again = "week.replan" if self.told or self.over else "routes.solve"
        if not has_plan:
            return _("there is no plan yet."), again
        if not is_fresh or self.missed & set(self.days):
            return _("the plan is out of date."), again
        left = set(self.days) - self.over
        if left and self.untold - self.over:
            mend = "checking.check" if self.faults else "maps.addresses" if self.doubts else ""
            return _("the plan is not printed yet."), mend or "week.drivers"
        if left and self.is_ahead:
            return _("the plan is printed, and the week has not begun."), "routes.glance"
        if left:
            text = ngettext("{count} is still to do.", "{count} are still to do.", len(left))
            return text.format(count=len(left)), "week.mark_done"
        if self.over:
            return _("all trips are done."), "next_week.start"
        return _("no trip is planned."), "checking.check" if self.faults else "week.what_if"
