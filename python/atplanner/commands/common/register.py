"""Write the differences in the loan register to its sheets."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from atplanner.commands.common import steps
from atplanner.commands.context.context import Context
from atplanner.core.diagnostics import InputError
from atplanner.records.lending.rows import SHEETS, RegisterSheets, values_of
from atplanner.records.model import Records
from atplanner.workbook.tables.reader import read_lines
from atplanner.workbook.tables.table import Row, Table


def write_register(
    context: Context, given: RegisterSheets, before: Records, after: Records
) -> None:
    for sheet in SHEETS:
        old, new = getattr(before, sheet.lower()), getattr(after, sheet.lower())
        if old is not new:
            _write(context, given.tables.get(sheet) or steps.ensure_table(context, sheet), old, new)


def _write(context: Context, table: Table, old: Mapping[str, Any], new: Mapping[str, Any]) -> None:
    edit, name, written = context.edit(table.grid), table.sheet.name, dict[int, dict[str, Any]]()
    places = {id_: at for at, id_ in enumerate(table.values[table.sheet.fields[0].name])}
    for id_ in (id_ for id_ in old if old[id_] is not new[id_]):
        row, was = Row(table, places[id_]), values_of(old[id_], name)
        changed = {c: v for c, v in values_of(new[id_], name).items() if v != was[c]}
        if unread := [fault for fault in row.faults if fault.column in changed]:
            raise InputError(*unread)  # what the user typed there must not be written over
        for column, value in changed.items():
            edit.set(table, row.line, column, value)
        written[row.line] = changed
    added = [values_of(record, name) for id_, record in new.items() if id_ not in old]
    written |= enumerate(added, edit.append(table, added))
    again = read_lines(table, list(written))
    for row, values in zip(again.rows, written.values(), strict=True):
        if any(row[c] != v for c, v in values.items() if v and table.sheet[c].type == "date"):
            raise AssertionError(f"{name} does not read back as it was written")
