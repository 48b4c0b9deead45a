"""The operation that brings a stop into the week."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from atplanner.records.model import Records, StopRecord
from atplanner.report.templates import cell_value
from atplanner.workbook.parsing.values import default_of
from atplanner.workbook.schema import sheets


def retyped(stop: StopRecord, typed: Mapping[str, Any]) -> StopRecord:
    """Return the stop with these cells filled in, or emptied."""
    sheet = sheets()["Pickups" if stop.pickup else "Deliveries"]
    given = {name: value for name, value in typed.items() if value not in (None, "")}
    cells: dict[str, Any] = {name: cell for name, cell in stop.cells.items() if name not in typed}
    cells |= {name: cell_value(sheet[name], given[name]) for name in given}
    values = {**stop.values, **{name: default_of(sheet[name]) for name in typed}, **given}
    return replace(stop, cells=cells, values=values)


def add_stop(records: Records, id_: str, pickup: bool, typed: Mapping[str, Any]) -> Records:
    sheet = sheets()["Pickups" if pickup else "Deliveries"]
    values = {field.name: default_of(field) for field in sheet.fields} | {"ID": id_}
    stop = retyped(StopRecord(id_, pickup, {}, values), typed)
    return replace(records, stops={**records.stops, id_: stop})
