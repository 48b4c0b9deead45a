"""The records of the open workbook, and the one writer that turns new records into edits."""

from __future__ import annotations

import contextlib
from collections import Counter
from collections.abc import Collection
from dataclasses import replace
from typing import Any

from atplanner.commands.common import steps
from atplanner.commands.common.archive import write_archive
from atplanner.commands.common.register import write_register
from atplanner.commands.context.context import Context
from atplanner.core.diagnostics import Diagnostics, InputError
from atplanner.records import rows
from atplanner.records.check import check
from atplanner.records.identity import STOP_SHEETS, archived_as_recorded, id_maker, name_rows
from atplanner.records.lending.rows import (
    RegisterSheets,
    has_register,
    movements_of,
    read_sheets,
    with_register,
)
from atplanner.records.lending.vans import unsettled
from atplanner.records.model import Movement, Records, StopRecord
from atplanner.records.reading import read_schedule, week_records
from atplanner.report.templates import format_of
from atplanner.workbook.names import fold
from atplanner.workbook.settings import read_settings
from atplanner.workbook.tables.reader import read_lines, read_table
from atplanner.workbook.tables.table import Table


class Ledger:
    """Reading gives each new row its ID. A ledger serves for one commit."""

    def __init__(
        self,
        context: Context,
        *,
        week: bool = True,
        stock: bool = False,
        loans: bool = False,
        strict: bool = True,
    ) -> None:
        """Unless it is `strict`, faults on Schedule and in the settings are passed over."""
        self.context, self.diagnostics, self.records = context, Diagnostics(), Records()
        self.stop_tables: list[Table] = []
        self.schedule: Table | None = None
        self.stock: Table | None = None
        self.log: Table | None = None
        self.register: RegisterSheets | None = None
        self.has_week, self.new_id = week, id_maker(context.book)
        self._movements: dict[int, Movement] = {}
        if week:
            self._read_week(strict)
        if stock or loans:
            self.stock = self._table("Stock")
            self.diagnostics.stop_on_errors()
            self.records = replace(
                self.records, families=rows.families_of(rows.family_lines(self.stock))
            )
        if loans:
            self._read_register()
        elif stock and has_register(context.book):
            self._read_unlogged()
        # The log may be very long, and bears only on what is dated before today.
        if stock or (loans and unsettled(self.records)):
            self._read_log()

    def _table(self, name: str) -> Table | None:
        """With two columns of one name, nobody can tell which of them to write."""
        found = Diagnostics()
        table = read_table(self.context.book, name, found, required=False, whole=False)
        repeated = dict(table.header.repeats) if table else {}
        self.diagnostics.errors += [p for p in found.errors if p.column in repeated]
        self.diagnostics.warnings += found.warnings
        return table

    def _read_week(self, strict: bool) -> None:
        context, book = self.context, self.context.book
        self.stop_tables = [table for table in map(self._table, STOP_SHEETS) if table]
        warehouses, vehicles = (steps.find_table(context, n) for n in ("Warehouses", "Vehicles"))
        found, known = Diagnostics(), len(self.diagnostics.warnings)
        name_rows(book, self.stop_tables, warehouses, vehicles, self.diagnostics)
        renamed = [diagnostic.message for diagnostic in self.diagnostics.warnings[known:]]
        self.schedule = read_schedule(book, found)
        settings = read_settings(book, "Route settings", found)
        if strict:
            self.diagnostics.errors += found.errors + (
                self.schedule.all_faults() if self.schedule else []
            )
        self.diagnostics.stop_on_errors()
        context.write_filled(*self.stop_tables, *filter(None, [vehicles]))
        context.remarks += renamed
        self.records = week_records(self.stop_tables, self.schedule, settings["Week starting"])

    def _read_register(self) -> None:
        book, found = self.context.book, Diagnostics()
        self.register = read_sheets(book, self.diagnostics, ["Loans", "Borrowers"])
        self.context.write_filled(self.register.tables["Loans"])
        settings, name = read_settings(book, "Stock settings", found), "Count the loan register"
        row = settings.lines.get(name, -1) + 1
        self.diagnostics.errors += [fault for fault in found.errors if fault.row == row]
        self.diagnostics.stop_on_errors()
        records = replace(self.records, counts_register=settings[name] == "yes")
        self.records = with_register(records, self.register)
        loans, stops = self.records.loans, self.records.stops.values()
        # A row may have been deleted while another still names it.
        named = {x.borrower for x in loans.values()} | {x.values["Loan"] or "" for x in stops}
        book.memory.note_ids(named.union(loans, self.records.borrowers))

    def _read_unlogged(self) -> None:
        book, found = self.context.book, Diagnostics()
        if read_settings(book, "Stock settings", found)["Count the loan register"] == "yes":
            with contextlib.suppress(InputError):  # the loan desk names such faults
                loans = with_register(self.records, read_sheets(book, found, ["Loans"])).loans
                self.records = replace(self.records, unlogged=movements_of(loans.values()))

    def _read_log(self) -> None:
        self.log = self._table("Movements")
        self.diagnostics.stop_on_errors()
        self._movements = rows.movements_of(self.log, self.stock)
        records, book = self.records, self.context.book
        named = Counter(map(fold, filter(None, self.log.values["Stop"] if self.log else ())))
        recorded = frozenset(
            id_
            for id_ in (*records.stops, *records.schedule)
            if fold(id_) in named
            and (
                records.booking(id_).recorded or named[fold(id_)] > archived_as_recorded(book, id_)
            )
        )
        self.records = replace(
            records,
            movements=tuple(self._movements.values()),
            recorded=recorded,
        )

    def commit(
        self,
        after: Records,
        *,
        announced: Collection[str] = (),
        erased: Collection[str] = (),
        move_rows: bool = True,
    ) -> None:
        """Check the new records, and write them. `check` says what is `announced` or `erased`.

        Without `move_rows`, messages that name cells of Schedule stay true.
        """
        context, before = self.context, self.records
        check(before, after, context.today, announced, erased)
        write_archive(context, after.archived)
        self._write_stops(after)
        self._write_schedule(after, move_rows)
        self._write_families(after)
        self._write_movements(after)
        if self.register:
            write_register(context, self.register, before, after)
        if after.week_starting != before.week_starting:
            steps.write_settings(context, "Route settings", {"Week starting": after.week_starting})
        if (after.stops, after.schedule) != (before.stops, before.schedule):
            self._read_back(after)

    def _write_stops(self, after: Records) -> None:
        before = self.records.stops
        for table in self.stop_tables:
            edit, kept = (
                self.context.edit(table.grid),
                [r for r in table.rows if r.id in after.stops],
            )
            for row in kept:
                self._write_cells(table, row.line, after.stops[row.id], before[row.id].cells)
            gone = [row.line for row in table.rows if row.id not in after.stops]
            edit.arrange(table, [row.line for row in kept], gone)
        for is_pickup, name in enumerate(STOP_SHEETS):
            added = [
                s for s in after.stops.values() if s.id not in before and s.pickup == is_pickup
            ]
            if added:
                table = steps.ensure_table(self.context, name)
                first = self.context.edit(table.grid).append(table, [{"ID": s.id} for s in added])
                for line, stop in enumerate(added, first):
                    self._write_cells(table, line, stop, {})

    def _write_cells(self, table: Table, line: int, stop: StopRecord, old: Any) -> None:
        edit = self.context.edit(table.grid)
        for name, cell in stop.cells.items():
            if cell != old.get(name):
                edit.put(line, edit.add_column(table, name), cell, format_of(table.sheet[name]))
        for name in old.keys() - stop.cells.keys():
            edit.put(line, table.header.columns[name], None)

    def _write_schedule(self, after: Records, move_rows: bool) -> None:
        before = self.records.schedule
        if not (before or after.schedule):
            return
        table = self.schedule or steps.ensure_table(self.context, "Schedule")
        edit, free, had = self.context.edit(table.grid), table.free_line, set(table.header.columns)
        lines = {id_: r.line for id_, r in rows.schedule_lines(table, self.records.stops).items()}
        for id_, booking in after.schedule.items():
            old = rows.booking_values(before[id_]) if id_ in before else {}
            if id_ not in lines:
                lines[id_], free = free, free + 1
            for column, value in rows.booking_values(booking).items():
                if value != old.get(column) and not {value, old.get(column)} <= {None, ""}:
                    edit.set(table, lines[id_], column, value)
        if "Progress" in had and had < set(table.header.columns):  # an older sheet's list is short
            edit.explain(table, "Progress")
        gone = [line for id_, line in lines.items() if id_ not in after.schedule]
        edit.arrange(table, [lines[id_] for id_ in after.schedule], gone, move_rows)

    def _write_families(self, after: Records) -> None:
        before = self.records.families
        if after.families == before:
            return
        table = self.stock or steps.ensure_table(self.context, "Stock")
        edit = self.context.edit(table.grid)
        for id_, row in rows.family_lines(table).items():
            if after.families[id_].stock != before[id_].stock:
                edit.set(table, row.line, "Current stock", after.families[id_].stock)
            if after.families[id_].on_order != before[id_].on_order:
                edit.set(table, row.line, "On order", after.families[id_].on_order or None)
        added = (family for id_, family in after.families.items() if id_ not in before)
        edit.append(table, [{"Family": one.id, "Current stock": one.stock} for one in added])

    def _write_movements(self, after: Records) -> None:
        if after.movements == self.records.movements:
            return
        table = self.log or steps.ensure_table(self.context, "Movements")
        edit, added = self.context.edit(table.grid), after.movements[len(self._movements) :]
        for (line, old), new in zip(self._movements.items(), after.movements, strict=False):
            if new.stop != old.stop:
                edit.set(table, line, "Stop", new.stop)
        first = edit.append(table, [rows.movement_values(movement) for movement in added])
        counted = {line: one for line, one in enumerate(added, first) if one.counted}
        if counted and counted != rows.movements_of(read_lines(table, [*counted]), self.stock):
            raise AssertionError("the movements do not read back as they were written")

    def _read_back(self, after: Records) -> None:
        """The sheets as they will be must say what the records say."""
        tables = [t for name in STOP_SHEETS if (t := steps.find_table(self.context, name))]
        found = week_records(tables, read_schedule(self.context.book, Diagnostics()), None)
        if _essence(found, self.records) != _essence(after, self.records):
            raise AssertionError("the week does not read back as it was written")


def _essence(records: Records, before: Records) -> list[dict[str, Any]]:
    """A new row may have landed on formulas that the user has filled down."""
    stops = {i: (s.pickup, i in before.stops and s.own) for i, s in records.stops.items()}
    bookings = {
        id_: (b.day, b.progress, b.recorded, b.promise, id_ in before.schedule and b.own)
        for id_, b in records.schedule.items()
    }
    return [stops, bookings]
