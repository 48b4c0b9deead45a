"""The stock module's commands."""

from __future__ import annotations

from dataclasses import replace

from atplanner.commands.common import steps
from atplanner.commands.context.context import Office
from atplanner.commands.stock import recording
from atplanner.core.i18n import _
from atplanner.workbook.schema import sheets
from atplanner.workbook.table import Table
from atplanner.workbook.table_reader import locate_table


def settings(office: Office) -> None:
    steps.ask_settings(office, "Stock settings", steps.settings_form(office, "Stock settings"))


def families(office: Office) -> None:
    steps.go_to(office, steps.ensure_table(office, "Stock"))


def movements(office: Office) -> None:
    steps.go_to(office, steps.ensure_table(office, "Movements"))


def dashboard(office: Office) -> None:
    from atplanner.stock.export.dashboard import dashboard as make_page
    from atplanner.stock.planning import review_stock

    steps.add_missing_sheets(office, ["Stock"], steps.ensure_table)
    steps.ensure_sheet(office, "Movements")
    grid, header = locate_table(office.book, "Movements")
    assert grid and header  # reading all of a long log twice would double the wait
    office.edit(grid).add_column(Table(sheets()["Movements"], grid, header, []), "In current stock")
    stated = steps.ensure_settings(office, "Stock settings")[0]
    # The formulas need a cell for every setting.
    steps.write_settings(
        office, "Stock settings", {n: v for n, v in stated.items() if n not in stated.lines}
    )
    office.options.announce(_("Reading the sheets…"), None)
    # The dashboard has its own hint about typed rows, which follows the calendar.
    outcome = review_stock(office.book, replace(office.options, today=None))
    office.put_result(make_page(outcome))
    office.show(office.results["stock"])
    office.marked = outcome.warnings


def record(office: Office) -> None:
    recording.record(office)
