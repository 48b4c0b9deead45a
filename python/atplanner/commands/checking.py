"""List every problem of the workbook at once, without solving."""

from __future__ import annotations

from collections.abc import Callable

from atplanner.commands.common import steps
from atplanner.commands.context.context import Context
from atplanner.core.diagnostics import Diagnostic, Diagnostics, MapsMissing, PlannerError
from atplanner.core.i18n import _
from atplanner.locate.reading import read_study
from atplanner.routes.inputs.reading import read_week
from atplanner.stock.reading import read_stock
from atplanner.workbook.schema import sheets

_READERS: dict[str, Callable[..., object]] = {
    "routes": read_week,
    "stock": read_stock,
    "locate": read_study,
}


def check(context: Context) -> None:
    tables = [sheet for sheet in sheets().values() if sheet.kind == "table"]
    present = {sheet.module for sheet in tables if steps.has_table(context, sheet.name)}
    problems: list[Diagnostic] = []
    context.options.announce(_("Reading the sheets…"), None)
    for module, read in _READERS.items():
        if module in present or (not present and module == "routes"):
            diagnostics = Diagnostics()
            try:
                read(context.book, context.options, diagnostics)
            except MapsMissing:
                raise
            except PlannerError as error:
                problems += error.problems
            problems += diagnostics.warnings
    context.problems = context.marked = list(dict.fromkeys(problems))
    context.message = "" if problems else _("No problems were found.")
