"""The stock module's commands."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from atplanner.commands.common import loan_links, steps
from atplanner.commands.context.context import Context
from atplanner.commands.context.forms import Entry, Form
from atplanner.commands.stock import recording
from atplanner.core.i18n import _
from atplanner.report.freshness import Watch, totals_changed
from atplanner.report.page import Page
from atplanner.workbook.schema import sheets
from atplanner.workbook.tables.reader import locate_table
from atplanner.workbook.tables.table import Table

if TYPE_CHECKING:
    from atplanner.stock.outcome import StockOutcome


def settings(context: Context) -> None:
    steps.ask_settings(context, "Stock settings", steps.settings_form(context, "Stock settings"))


def families(context: Context) -> None:
    steps.go_to(context, steps.ensure_table(context, "Stock"))


def movements(context: Context) -> None:
    steps.go_to(context, steps.ensure_table(context, "Movements"))


def add_sheets(context: Context) -> None:
    steps.add_missing_sheets(context, ["Stock"], steps.ensure_table)
    steps.ensure_sheet(context, "Movements")
    loan_links.follow(context)
    steps.ensure_settings(context, "Stock settings")


def review(context: Context, spends_budget: bool = True) -> StockOutcome:
    from atplanner.stock.planning import review_levels, review_stock

    context.options.announce(_("Reading the sheets…"), None)
    # The dashboard has its own hint about typed rows, which follows the calendar.
    options = replace(context.options, today=None)
    outcome = (review_stock if spends_budget else review_levels)(context.book, options)
    context.marked = outcome.warnings
    return outcome


def publish(context: Context, outcome: StockOutcome, page: Page) -> None:
    given = outcome.given
    tests = list(totals_changed(given.movements, ("Date", "Quantity"))) if given.movements else []
    if given.register:
        tests += totals_changed(given.register.table, ("Quantity", "Lent", "Returned"))
    steps.publish(
        context, [page], Watch(steps.watched(context, given.settings, [given.stock]), tests)
    )


def dashboard(context: Context) -> None:
    from atplanner.stock.export.dashboard import dashboard as make_page

    add_sheets(context)
    grid, header = locate_table(context.book, "Movements")
    assert grid and header  # reading all of a long log twice would double the wait
    context.edit(grid).add_column(
        Table(sheets()["Movements"], grid, header, []), "In current stock"
    )
    stated = steps.ensure_settings(context, "Stock settings")[0]
    # The formulas need a cell for every setting.
    steps.write_settings(
        context, "Stock settings", {n: v for n, v in stated.items() if n not in stated.lines}
    )
    context.put_result(make_page(review(context)))
    context.show(context.results["stock"])


def over_time(context: Context) -> None:
    from atplanner.stock.export.pages import timeline_page

    add_sheets(context)
    outcome = review(context)
    listed = {f"{f.row.id}  {f.row['Product']}".strip(): f for f in outcome.families}
    first = next((name for name, family in listed.items() if family.trend), next(iter(listed)))
    entry = Entry("Family", _("Family"), _("The family to show."), "choice", first, list(listed))
    intro = _("Shows how its loans and its stock have gone, as a chart and a table.")
    context.ask(Form(context.title, intro, [entry], {"ok": _("Show it")}))
    publish(context, outcome, timeline_page(outcome, listed[entry.value]))


def record(context: Context) -> None:
    recording.record(context)
