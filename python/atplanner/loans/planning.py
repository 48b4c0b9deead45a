"""Read the register and say how it stands: the loan module's front door."""

from __future__ import annotations

import datetime as dt

from atplanner.core.diagnostics import Diagnostics, InputError
from atplanner.core.i18n import _
from atplanner.core.options import Options
from atplanner.loans.outcome import LoanOutcome
from atplanner.records import rows
from atplanner.records.lending.doubts import doubts
from atplanner.records.lending.rows import read_sheets, with_register
from atplanner.records.lending.rules import Register
from atplanner.records.model import Records
from atplanner.workbook.grid import Book
from atplanner.workbook.tables.reader import read_table
from atplanner.workbook.tables.table import reject_repeats


def read_loans(
    book: Book, options: Options, diagnostics: Diagnostics, is_strict: bool = False
) -> LoanOutcome:
    """Unless it `is_strict`, it does without the times that only stock levels need."""
    if stock := read_table(book, "Stock", diagnostics, whole=is_strict):
        reject_repeats(stock)
        diagnostics.errors += stock.all_faults()
    if not is_strict:
        diagnostics.errors[:] = [f for f in diagnostics.errors if f.column in (None, "Family")]
    given = read_sheets(book, diagnostics)
    first, last = given.settings["Report from"], given.settings["Report to"]
    if first and last and first > last:
        advice = _("That is beyond “{other}”. Correct one of the two.")
        raise InputError(given.settings.quote("Report from", advice.format(other=_("Report to"))))
    records = with_register(Records(families=rows.families_of(rows.family_lines(stock))), given)
    register = Register(records, options.today or dt.date.today())
    diagnostics.warnings += doubts(register, given)
    return LoanOutcome(register, given.settings, diagnostics.warnings)


def review_loans(book: Book, options: Options) -> LoanOutcome:
    return read_loans(book, options, Diagnostics(), is_strict=True)
