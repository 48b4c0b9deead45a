"""The stock module's commands."""

from __future__ import annotations

from dataclasses import replace

from atplanner.commands.common import loan_links, steps
from atplanner.commands.context.context import Context
from atplanner.commands.stock import recording
from atplanner.core.i18n import _
from atplanner.workbook.schema import sheets
from atplanner.workbook.tables.reader import locate_table
from atplanner.workbook.tables.table import Table


def settings(context: Context) -> None:
    steps.ask_settings(context, "Stock settings", steps.settings_form(context, "Stock settings"))


def families(context: Context) -> None:
    steps.go_to(context, steps.ensure_table(context, "Stock"))


def movements(context: Context) -> None:
    steps.go_to(context, steps.ensure_table(context, "Movements"))


def dashboard(context: Context) -> None:
    from atplanner.stock.export.dashboard import dashboard as make_page
    from atplanner.stock.planning import review_stock

    steps.add_missing_sheets(context, ["Stock"], steps.ensure_table)
    steps.ensure_sheet(context, "Movements")
    loan_links.follow(context)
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
    context.options.announce(_("Reading the sheets…"), None)
    # The dashboard has its own hint about typed rows, which follows the calendar.
    outcome = review_stock(context.book, replace(context.options, today=None))
    context.put_result(make_page(outcome))
    context.show(context.results["stock"])
    context.marked = outcome.warnings


def record(context: Context) -> None:
    recording.record(context)
