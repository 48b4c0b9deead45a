"""What every command of the loan desk begins and ends with."""

from __future__ import annotations

import contextlib
import datetime as dt
from pathlib import Path

from atplanner.commands.common import loan_links, steps
from atplanner.commands.common.ledger import Ledger
from atplanner.commands.common.personal_data import PAPERS
from atplanner.commands.context.context import Context, Unfinished
from atplanner.commands.context.forms import Entry
from atplanner.core import formatting
from atplanner.core.diagnostics import InputError
from atplanner.core.i18n import _
from atplanner.core.writing import write_files
from atplanner.loans.outcome import LoanOutcome
from atplanner.records.lending import vans
from atplanner.records.lending.rows import SHEETS, has_register
from atplanner.records.lending.rules import Register
from atplanner.records.model import Loan, Records
from atplanner.report import freshness
from atplanner.report.page import Page
from atplanner.workbook.parsing.dates import read_date_near
from atplanner.workbook.parsing.numerals import Unreadable
from atplanner.workbook.schema import sheets

_WATCHED = {
    "Loans": ("ID", "Tag", "Reserved", "Lent", "Due", "Collect from", "Returned", "Cancelled"),
    "Items": ("Tag", "Inspected"),
}


def set_up(context: Context) -> None:
    """The module's sheets and columns appear when it is first used."""
    if not has_register(context.book):
        stock = steps.ensure_table(context, "Stock")
        for column in (field.name for field in sheets()["Stock"].fields if field.group == "loans"):
            context.edit(stock.grid).add_column(stock, column)
        steps.ensure_settings(context, "Stock settings")
    for name in SHEETS:
        steps.ensure_sheet(context, name)


class Desk:
    """`records` has taken in the stops that are done."""

    def __init__(self, context: Context, needs_families: bool = True) -> None:
        set_up(context)
        try:
            self.ledger = Ledger(context, loans=True, strict=False)
        except InputError as error:  # a client at the counter must not wait for the route sheets
            self.ledger = Ledger(context, week=False, loans=True)
            context.remarks += [_("No stop could be added or corrected."), str(error)]
        assert self.ledger.register
        self.context, self.today, self.given = context, context.today, self.ledger.register
        self.settings, self.new_id = self.given.settings, self.ledger.new_id
        self.news = vans.Following()
        self.records = vans.settle(self.ledger.records, self.today, self.news)
        self.register = Register(self.records, self.today)
        if needs_families and not self.records.families:
            steps.go_to(context, steps.ensure_table(context, "Stock"))
            raise Unfinished(
                _(
                    "First type each kind of equipment on this sheet. Then give the items their "
                    "tags on the sheet Items, unless you only count them."
                )
            )

    def commit(self, after: Records | None = None) -> Register:
        self.records = loan_links.commit(self.ledger, after or self.records, self.news)
        self.register = Register(self.records, self.today)
        text = _("{name} has no address for the van. Type it on the sheet Borrowers.")
        for stop in (self.records.stops[id_] for id_ in self.news.added):
            if not stop.values["Address"] and stop.values["Latitude"] is None:
                self.context.remarks.append(text.format(name=stop.name))
        return self.register

    def outcome(self) -> LoanOutcome:
        return LoanOutcome(self.register, self.settings, [])

    def show(self, sheet: str, id_: str) -> None:
        """Go to a row that may have just been added."""
        table = self.given.tables[sheet]
        at = table.header.columns[table.sheet.fields[0].name]
        ids = table.values[table.sheet.fields[0].name]
        cells = table.grid.column(at, range(len(table.grid.rows)))
        line = table.lines[ids.index(id_)] if id_ in ids else cells.index(id_)
        self.context.show(table.grid.name, line, at)

    def publish(self, page: Page, command: str, is_daily: bool = False) -> None:
        tables = self.given.tables
        tests = [
            t for s, names in _WATCHED.items() for t in freshness.totals_changed(tables[s], names)
        ]
        if "Condition" in (items := tables["Items"]).header.columns:
            tests += freshness.changed(
                items.grid, [items.header.columns["Condition"]], len(items.grid.rows)
            )
        day = self.today
        tests += [f"1*(TODAY()<>DATE({day.year};{day.month};{day.day}))"] * is_daily
        warning = freshness.quoted(freshness.advice(command))
        steps.publish(self.context, [page], freshness.Watch([], tests), warning)

    def offers_in(self, family: str) -> str:
        """Return whom to call, now that an item may be ready."""
        register = self.register
        people = [
            f"{register.who(loan)} {register.borrower(loan).phone}".strip()
            for loan, _tags in register.offers(family)
        ]
        text = _("Next in the queue for {family}: {people}. Reserve it for them under “Find”.")
        return text.format(
            family=register.family(family).name, people=formatting.some(people, 3)
        ) * bool(people)

    def describe(self, loan: Loan) -> str:
        return f"{loan.id}  {self.register.who(loan)}: {self.register.what(loan)}"


def papers_folder(context: Context) -> Path:
    return context.folder / _(PAPERS) / context.workbook


def open_paper(context: Context, name: str, content: bytes) -> None:
    write_files(papers_folder(context), {name: content})
    context.opened = str(papers_folder(context) / name)


def complete_date(entry: Entry, today: dt.date) -> None:
    """At the desk, 7 Jan is the coming one. 7/1 stays in doubt."""
    with contextlib.suppress(Unreadable):
        if any(map(str.isalpha, entry.value)):
            entry.value = str(read_date_near(entry.value[:100], today + dt.timedelta(175)))


def not_before(date: dt.date) -> str:
    return _("Type {date} or a later day.").format(date=date)
