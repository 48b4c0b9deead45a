"""The operation that brings a stop into the week."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from atplanner.records.model import Records, StopRecord
from atplanner.report.templates import cell_value
from atplanner.workbook.parsing.values import default_of
from atplanner.workbook.schema import sheets


def add_stop(records: Records, id_: str, pickup: bool, typed: Mapping[str, Any]) -> Records:
    sheet = sheets()["Pickups" if pickup else "Deliveries"]
    given = {name: value for name, value in typed.items() if value not in (None, "")}
    values = {field.name: default_of(field) for field in sheet.fields} | given | {"ID": id_}
    cells: dict[str, Any] = {name: cell_value(sheet[name], given[name]) for name in given}
    return replace(records, stops={**records.stops, id_: StopRecord(id_, pickup, cells, values)})
