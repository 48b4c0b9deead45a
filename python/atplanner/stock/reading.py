"""From the stock sheets to each family's flows, day by day."""

from __future__ import annotations

import datetime as dt
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from atplanner.core import formatting
from atplanner.core.diagnostics import Diagnostics, InputError
from atplanner.core.i18n import _
from atplanner.core.options import Options
from atplanner.records.lending.rows import has_register
from atplanner.records.stock import typed_hint, typed_since
from atplanner.solving.arrays import Floats, Ints
from atplanner.stock.drift import silences
from atplanner.stock.log import IN_REGISTER, Log, doubts
from atplanner.stock.register import CountedRegister
from atplanner.workbook.grid import Book
from atplanner.workbook.settings import Settings, read_settings
from atplanner.workbook.tables.reader import read_table
from atplanner.workbook.tables.table import Row, Table, reject_repeats

KINDS = ("loan", "return", "discard", "donation", "purchase", "count")
NET_DEMAND = (1, -1, 1, 0, 0, 0)
"""By kind: what one item adds to the day's net demand."""
TYPED = ("Mean daily demand", "Standard deviation", "Loans", "Donations")
MOST_NAMED = 1000


@dataclass(frozen=True)
class StockInput:
    settings: Settings
    stock: Table
    movements: Table | None
    log: Log
    first_day: int
    days: int
    migrated: dt.date | None = None
    register: CountedRegister | None = None

    @property
    def logbook(self) -> Table | None:
        """The sheet that a warning about the movements names."""
        return self.movements or (self.register.table if self.register else None)

    @property
    def service_level(self) -> float:
        return float(self.settings["Service level (%)"] / 100)

    @cached_property
    def silences(self) -> list[range]:
        """Of the period's days."""
        day = self.log.day - self.first_day
        moved = (day >= 0) & (day < self.days) & (self.log.kind <= KINDS.index("return"))
        return silences(day[moved], self.log.family[moved], self.days)

    @cached_property
    def logged_days(self) -> Ints:
        """The period's days without its silences: those that the history learns from."""
        days = np.delete(np.arange(self.days), [day for gap in self.silences for day in gap])
        return days if len(days) > 1 else np.arange(self.days)

    def date(self, day: int) -> dt.date:
        return dt.date.fromordinal(self.first_day + day)

    def flows(self, family: int) -> Floats:
        """Return the items moved, by kind and by day of the period."""
        log = self.log
        mine = np.flatnonzero(log.family == family)
        mine = mine[
            (log.day[mine] >= self.first_day) & (log.day[mine] < self.first_day + self.days)
        ]
        cell = log.kind[mine] * self.days + log.day[mine] - self.first_day
        moved = np.bincount(cell, log.quantity[mine], len(KINDS) * self.days)
        return moved.reshape(len(KINDS), self.days).astype(float)


def read_stock(book: Book, options: Options, diagnostics: Diagnostics) -> StockInput:
    settings = read_settings(book, "Stock settings", diagnostics)
    stock = read_table(book, "Stock", diagnostics)
    has_figures = stock and any(value is not None for value in stock.values[TYPED[0]])
    is_counted = settings["Count the loan register"] == "yes" and has_register(book)
    movements = read_table(book, "Movements", diagnostics, required=not (has_figures or is_counted))
    if stock is None:
        raise InputError(*diagnostics.errors)
    reject_repeats(stock)
    today = options.today or dt.date.today()
    register = CountedRegister(book, stock, today, diagnostics) if is_counted else None
    diagnostics.errors += stock.all_faults()
    if not stock.lines:
        diagnostics.errors.append(stock.below(_("Type at least one family.")))
    for low, high in (("From", "To"), ("Class B from", "Class A from")):
        if None not in (settings[low], settings[high]) and settings[low] > settings[high]:
            advice = _("That is beyond “{other}”. Correct one of the two.").format(other=_(high))
            diagnostics.errors.append(settings.quote(low, advice))
    diagnostics.stop_on_errors()
    log = _read_log(movements, stock, register, diagnostics)
    first = settings["From"].toordinal() if settings["From"] else None
    last = settings["To"].toordinal() if settings["To"] else None
    if len(log.day):
        first, last = first or int(log.day.min()), last or int(log.day.max())
    days = max(0, last - first + 1) if first and last and (movements or register) else 0
    if movements and len(log.day):
        diagnostics.warnings += doubts(movements, log, settings, today)
    if movements and options.today:
        _warn_of_typed_rows(
            movements, typed_since(options.today, book.memory.migrated), diagnostics
        )
    return StockInput(
        settings, stock, movements, log, first or 0, days, book.memory.migrated, register
    )


def _warn_of_typed_rows(movements: Table, since: dt.date, diagnostics: Diagnostics) -> None:
    columns = (movements.values[name] for name in ("Date", "In current stock", "Import key"))
    typed = [
        at
        for at, (date, mark, key) in enumerate(zip(*columns, strict=True))
        if date and date >= since and not mark and not key
    ]
    if typed:
        rows = formatting.some(str(movements.lines[at] + 1) for at in typed)
        text = f"{typed_hint()} {_('Rows: {rows}.').format(rows=rows)}"
        diagnostics.warnings.append(Row(movements, typed[0]).diagnostic(None, text))


def _read_log(
    movements: Table | None,
    stock: Table,
    register: CountedRegister | None,
    diagnostics: Diagnostics,
) -> Log:
    """A row that was written for a loan is passed over once the register itself counts."""
    moved, counted = (register.movements(), register.loans) if register else ((), {})
    rows: list[tuple[Any, ...]]
    rows = [(IN_REGISTER, day.toordinal(), at, KINDS.index(kind), n) for day, at, kind, n in moved]
    if movements:
        index, values = stock.index(), movements.values
        family = {name: index.get(name) for name in set(values["Family"]) if name}
        columns = (values[name] for name in ("Date", "Family", "Movement", "Quantity"))
        for at, (date, name, kind, quantity) in enumerate(zip(*columns, strict=True)):
            if name and family[name] is None:
                if len(movements.faults) <= MOST_NAMED:
                    Row(movements, at).look_up("Family", index, may_be_any=False)
                movements.faults.setdefault(at, [])
            elif at not in movements.faults and values["Loan"][at] not in counted:
                line = movements.lines[at]
                rows.append((line, date.toordinal(), family[name], KINDS.index(kind), quantity))
        _report_left_out(movements, diagnostics)
    table = np.array(rows, float).reshape(-1, 5).T
    line, day, families, kinds = table[:4].astype(int)
    return Log(line, day, families, kinds, table[4])


def _report_left_out(movements: Table, diagnostics: Diagnostics) -> None:
    faulty = sorted(movements.faults)
    named = [at for at in faulty[:MOST_NAMED] if movements.faults[at]]
    diagnostics.warnings += [fault for at in named for fault in movements.faults[at]]
    if rest := sorted(set(faulty) - set(named)):
        text = _("{count} more movements cannot be read, and are left out: rows {rows}.")
        rows = formatting.some(str(movements.lines[at] + 1) for at in rest)
        diagnostics.warnings.append(movements.about(text.format(count=len(rest), rows=rows)))
