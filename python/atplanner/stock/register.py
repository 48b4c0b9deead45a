"""With “Count the loan register”, its loans are movements, and its ready items are stock."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterator

from atplanner.core.diagnostics import Diagnostics
from atplanner.records import rows
from atplanner.records.lending.rows import movements_of, read_sheets, with_register
from atplanner.records.lending.rules import Register
from atplanner.records.model import Records
from atplanner.workbook.grid import Book
from atplanner.workbook.tables.table import Table


class CountedRegister:
    def __init__(self, book: Book, stock: Table, today: dt.date, diagnostics: Diagnostics) -> None:
        """`stock` gets the ready items as the current stock of each family with tags."""
        given = read_sheets(book, diagnostics, ["Loans"])
        families = rows.families_of(rows.family_lines(stock))
        register = Register(with_register(Records(families=families), given), today)
        self.table, self.loans = given.tables["Loans"], register.records.loans
        self.rows = {row.id: row.index for row in stock.rows}
        diagnostics.warnings += self.table.all_faults()[:100]
        for row in (row for row in stock.rows if register.items(row.id)):
            stock.values["Current stock"][row.index] = register.ready(row.id)
            row.faults[:] = [fault for fault in row.faults if fault.column != "Current stock"]

    def movements(self) -> Iterator[tuple[dt.date, int, str, float]]:
        """Yield the day, the family's row, the kind and the quantity."""
        for one in movements_of(self.loans.values()):
            if one.family in self.rows:
                yield one.date, self.rows[one.family], one.kind, one.quantity
