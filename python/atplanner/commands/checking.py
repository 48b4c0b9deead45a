"""List every problem of the workbook at once, without solving."""

from __future__ import annotations

import contextlib
from collections.abc import Callable

from atplanner.commands.common import steps
from atplanner.commands.context.channel import Cancelled
from atplanner.commands.context.context import Context
from atplanner.commands.context.forms import Form
from atplanner.core import formatting
from atplanner.core.diagnostics import Diagnostic, Diagnostics, MapsMissing, PlannerError
from atplanner.core.i18n import _
from atplanner.loans.planning import read_loans
from atplanner.locate.reading import read_study
from atplanner.records.lending.rows import has_register
from atplanner.report.templates import title_of
from atplanner.routes.inputs.reading import read_week
from atplanner.stock.reading import read_stock
from atplanner.workbook.grid import shown
from atplanner.workbook.names import squash
from atplanner.workbook.schema import sheets
from atplanner.workbook.tables.reader import locate_table

_READERS: dict[str, Callable[..., object]] = {
    "routes": read_week,
    "stock": read_stock,
    "locate": read_study,
    "loans": read_loans,
}


def check(context: Context) -> None:
    unused = "" if has_register(context.book) else "loans"
    tables = [one for one in sheets().values() if one.kind == "table" and one.module != unused]
    present = {sheet.module for sheet in tables if steps.has_table(context, sheet.name)}
    with contextlib.suppress(Cancelled):  # the list of problems is still wanted
        for sheet in tables:
            _offer_readings(context, sheet.name)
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


def _offer_readings(context: Context, sheet: str) -> None:
    """Ask about each column that looks meant for us."""
    grid, header = locate_table(context.book, sheet)
    if grid is None or header is None or context.is_readonly:
        return
    taken = set()
    for column, name, unit in header.guesses:
        if unit is None or name in taken:
            continue
        title = shown(grid.cell(header.row, column))
        cells = map(shown, grid.column(column, range(header.row + 1, len(grid.rows))[:200]))
        samples = [f"“{formatting.shorten(text, 20)}”" for text in dict.fromkeys(cells) if text]
        names = {"found": title, "column": title_of(name), "sheet": grid.name}
        intro = _("Take “{found}” as {column}?").format(**names)
        told = _("This column of {sheet} is not read now. It holds: {cells}.")
        lines = [intro, told.format(cells=", ".join(samples[:4]) or "–", **names)]
        lines.append(
            _("The workbook remembers your answer, until you give the column another title.")
        )
        buttons = {"yes": _("Yes, use it"), "no": _("No, that is my own column")}
        is_meant = context.ask(Form(context.title, "\n\n".join(lines), buttons=buttons)) == "yes"
        context.book.memory.columns.setdefault(sheet, {})[squash(title)] = name if is_meant else ""
        taken |= {name} if is_meant else set()
        context.must_remember = True
