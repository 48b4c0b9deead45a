"""List every problem of the workbook at once, without solving."""

from __future__ import annotations

import importlib

from atplanner.commands.common import steps
from atplanner.commands.context.context import Office
from atplanner.core.diagnostics import Findings, MapsMissing, PlannerError, Problem
from atplanner.core.i18n import _
from atplanner.workbook.schema import sheets

_READERS = {
    "routes": ("atplanner.routes.inputs.reading", "read_week"),
    "stock": ("atplanner.stock.reading", "read_stock"),
    "locate": ("atplanner.locate.reading", "read_study"),
}


def check(office: Office) -> None:
    tables = [sheet for sheet in sheets().values() if sheet.kind == "table"]
    present = {sheet.module for sheet in tables if steps.has_table(office, sheet.name)}
    problems: list[Problem] = []
    office.options.announce(_("Reading the sheets…"), None)
    for module, (path, reader) in _READERS.items():
        if module in present or (not present and module == "routes"):
            findings = Findings()
            try:
                getattr(importlib.import_module(path), reader)(
                    office.book, office.options, findings
                )
            except MapsMissing:
                raise
            except PlannerError as error:
                problems += error.problems
            problems += findings.warnings
    office.problems = office.marked = list(dict.fromkeys(problems))
    office.message = "" if problems else _("No problems were found.")
