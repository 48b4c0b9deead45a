"""Load the week for a command that plans it."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from atplanner.commands.common import loan_links, maps, steps
from atplanner.commands.context.context import Context
from atplanner.commands.routes import typed_over
from atplanner.core.diagnostics import Diagnostics
from atplanner.core.i18n import _
from atplanner.core.options import Options
from atplanner.records.identity import STOP_SHEETS
from atplanner.solving.budget import Progress
from atplanner.workbook.tables.table import Table

if TYPE_CHECKING:
    from atplanner.routes.inputs.reading import RouteInput


def ensure_table(context: Context, name: str) -> Table:
    return steps.ensure_table(context, name, steps.FIRST_ROWS.get(name))


def read_week(context: Context, diagnostics: Diagnostics) -> RouteInput:
    from atplanner.routes.inputs import reading

    has_stops = any(steps.has_table(context, name) for name in STOP_SHEETS)
    steps.add_missing_sheets(
        context, ["Warehouses", "Vehicles", *(() if has_stops else STOP_SHEETS)], ensure_table
    )
    typed_over.ask(context)
    loan_links.before_planning(context)
    maps.offer(context, "Route settings")
    context.options.announce(_("Reading the sheets…"), None)
    given = reading.read_week(context.book, context.options, diagnostics)
    context.write_filled(*given.sheets.tables)
    context.marked = diagnostics.warnings
    return given


def reporting(context: Context) -> Options:
    from atplanner.routes.results.outcome import progress_text

    def report(progress: Progress) -> None:
        context.channel.update(detail=progress_text(progress))

    return replace(context.options, report=report, ends_on_stall=True)
