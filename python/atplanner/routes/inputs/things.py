"""From a row to the model's warehouse, vehicle or stop."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from atplanner.core import formatting
from atplanner.core.diagnostics import Diagnostics
from atplanner.core.i18n import _
from atplanner.records.rows import is_pickup
from atplanner.routes.inputs.families import NEEDS, SERVICE
from atplanner.routes.inputs.sheets import RouteSheets
from atplanner.routes.model.problem import Stop, TimeSlot, Vehicle, Warehouse
from atplanner.workbook.names import fold, squash
from atplanner.workbook.tables.table import Row

NOON = 720
_NOTHING = ("", "no", "none", "nothing", "na", "any", "nada", "ninguno", "res", "cap")


def _declared(row: Row, **defaults: Any) -> dict[str, Any]:
    """Return the model's attributes that this row's cells set. Blanks keep their defaults."""
    fields = (field for field in row.table.sheet.fields if field.sets)
    return defaults | {f.sets: row[f.name] for f in fields if row[f.name] is not None}


def _check_hours(row: Row, opens: str, closes: str) -> None:
    if row[closes] is not None and row[closes] < (row[opens] or 0.0):
        advice = _("That is before {field}, which is {time}. Correct one of the two.")
        time = formatting.clock(row[opens])
        row.reject(row.quote(closes, advice.format(field=row.title(opens), time=time)))


class Things:
    def __init__(self, sheets: RouteSheets, diagnostics: Diagnostics) -> None:
        self.settings, self.warnings = sheets.settings, diagnostics.warnings
        self.depots, self.vans = sheets.warehouses.index(), sheets.vehicles.index()
        self._spellings: dict[str, str] = {}

    def _words(self, text: str) -> frozenset[str]:
        """`Tail-lift` is `tail lift`. The first spelling that is met stands for all."""
        words: Iterable[str] = re.split(r"[,;+&\n]| (?:and|y|i) ", text.lower())
        keyed = ((squash(word) or fold(word).strip("-\u2013"), word.strip()) for word in words)
        return frozenset(self._spellings.setdefault(k, w) for k, w in keyed if k not in _NOTHING)

    def warehouse(self, row: Row) -> Warehouse:
        _check_hours(row, "Opens", "Closes")
        return Warehouse(row.id, **_declared(row))

    def vehicle(self, row: Row) -> Vehicle:
        for column in ("Break from", "Break by"):
            if self._is_night(row[column] or 0):
                row.table.values[column][row.index] += NOON
                self._say_afternoon(row, column, formatting.clock(row[column]))
        _check_hours(row, "Break from", "Break by")
        is_separate = self.settings["Route type"] == "separate"
        van = Vehicle(
            row.id,
            warehouse=row.look_up("Warehouse", self.depots),
            equipment=self._words(row["Equipped with"]),
            **_declared(row, capacity=0.0, limit_minutes=270.0 if is_separate else 150.0),
        )
        if is_separate and van.most_trips > 1:
            advice = _("Separate routes have one trip a day. For more, choose mixed or backhaul.")
            self.warnings.append(row.quote("Trips a day", advice))
        if van.most_trips > 1 and not is_separate and row["Time limit (min)"] is None:
            advice = _(
                "So all the day's trips must fit in 150 min. For a day of 7 hours, type 420."
            )
            self.warnings.append(row.quote("Time limit (min)", advice))
        elif van.limit_minutes <= 12:
            advice = _("That is in minutes. For so many hours, type {minutes}.")
            minutes = formatting.number(60 * van.limit_minutes)
            self.warnings.append(row.quote("Time limit (min)", advice.format(minutes=minutes)))
        if van.break_minutes and None in (row["Break from"], row["Break by"]):
            advice = _("Type both {first} and {last}, or the break may fall outside the day.")
            advice = advice.format(first=row.title("Break from"), last=row.title("Break by"))
            self.warnings.append(row.quote("Break (min)", advice))
        elif not van.break_minutes and row["Break by"] is not None and not row.faults:
            advice = _("Without its length, no break is planned.")
            self.warnings.append(row.quote("Break (min)", advice))
        return van

    def stop(self, row: Row, family: Mapping[str, Any]) -> Stop:
        _check_hours(row, "Earliest", "Latest")
        declared = _declared(row, amount=(row["Quantity"] or 0) * family.get("Van space", 1.0))
        declared["slots"] = tuple(self._slot(row, *slot) for slot in row["Time slots"] or ())
        stop = Stop(
            row.id,
            is_pickup(row),
            warehouse=row.look_up("Warehouse", self.depots),
            vehicle=row.look_up("Vehicle", self.vans),
            urgent=row["Priority"] == "urgent",
            needs=self._words(family.get(NEEDS, row[NEEDS])),
            **declared,
        )
        if stop.slots and not stop.windows() and not row.faults:
            advice = _("None of these is within its days and hours. Empty those, or correct this.")
            row.reject(row.quote("Time slots", advice))
        return replace(stop, service_minutes=family[SERVICE]) if SERVICE in family else stop

    def compare(self, stops: Mapping[Row, Stop], vans: Iterable[Vehicle]) -> None:
        """Name a need that no van meets."""
        offered = frozenset[str]().union(*(van.equipment for van in vans))
        for row, stop in stops.items():
            if lacking := ", ".join(sorted(stop.needs - offered)):
                advice = _("No van is equipped with “{equipment}”.").format(equipment=lacking)
                self.warnings.append(row.diagnostic(NEEDS if row[NEEDS] else "Item", advice))

    def _is_night(self, minutes: float) -> bool:
        return 60 <= minutes <= 7 * 60 and minutes < self.settings["Start time"]

    def _say_afternoon(self, row: Row, column: str, time: str) -> None:
        advice = _("It was read as {time}, in the afternoon. Type it so, to be sure.")
        self.warnings.append(row.quote(column, advice.format(time=time)))

    def _slot(self, row: Row, days: frozenset[int], opens: float, closes: float) -> TimeSlot:
        if self._is_night(closes):
            opens, closes = opens and opens + NOON, closes + NOON
            self._say_afternoon(row, "Time slots", formatting.hours(opens, closes))
        return TimeSlot(days, opens, closes)
