"""List every problem of the workbook at once, without solving."""

from __future__ import annotations

import importlib

from atplanner.commands.common import steps
from atplanner.commands.context.context import Context
from atplanner.core.diagnostics import Diagnostic, Diagnostics, MapsMissing, PlannerError
from atplanner.core.i18n import _
from atplanner.workbook.schema import sheets

_READERS = {
    "routes": ("atplanner.routes.inputs.reading", "read_week"),
    "stock": ("atplanner.stock.reading", "read_stock"),
    "locate": ("atplanner.locate.reading", "read_study"),
}


def check(context: Context) -> None:
    tables = [sheet for sheet in sheets().values() if sheet.kind == "table"]
    present = {sheet.module for sheet in tables if steps.has_table(context, sheet.name)}
    problems: list[Diagnostic] = []
    context.options.announce(_("Reading the sheets…"), None)
    for module, (path, reader) in _READERS.items():
        if module in present or (not present and module == "routes"):
            diagnostics = Diagnostics()
            try:
                getattr(importlib.import_module(path), reader)(
                    context.book, context.options, diagnostics
                )
            except MapsMissing:
                raise
            except PlannerError as error:
                problems += error.problems
            problems += diagnostics.warnings
    context.problems = context.marked = list(dict.fromkeys(problems))
    context.message = "" if problems else _("No problems were found.")
