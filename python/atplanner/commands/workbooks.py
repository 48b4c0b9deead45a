"""The sheets of a new workbook, and of the example."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from atplanner.commands import tabs
from atplanner.commands.common.steps import FIRST_ROWS
from atplanner.core import resources
from atplanner.core.diagnostics import Diagnostics
from atplanner.core.i18n import N_, _
from atplanner.report.page import SCREEN_MM, Page
from atplanner.report.templates import input_page
from atplanner.workbook.formats.opening import open_book
from atplanner.workbook.schema import sheets
from atplanner.workbook.settings import read_settings
from atplanner.workbook.tables.reader import read_table

TAGLINE = N_("Routes, sites and stock for charities that lend assistive equipment.")
_FIRST_SHEETS = ("Deliveries", "Pickups", "Warehouses", "Vehicles", "Route settings")


def first_run_workbook() -> list[Page]:
    """The first run's questions add the other sheets."""
    return [_start_page(example=False)]


def new_workbook() -> list[Page]:
    """The other modules' sheets are added when their first step is taken."""
    wanted = [name for name in tabs.in_order("routes") if name in _FIRST_SHEETS]
    return [_start_page(example=False), *(_tab(n, FIRST_ROWS.get(n)) for n in wanted)]


def _tab(name: str, data: Mapping[str, Any] | None) -> Page:
    page = input_page(name, data)
    page.hidden = tabs.is_working(name) or sheets()[name].module != "routes"
    return page


def example_workbook() -> list[Page]:
    book, diagnostics = open_book(resources.folder("templates") / "example"), Diagnostics()
    pages = [_start_page(example=True)]
    for name in (name for name in tabs.in_order() if name in book.names):
        if sheets()[name].kind == "settings":
            pages.append(_tab(name, read_settings(book, name, diagnostics)))
        elif table := read_table(book, name, diagnostics):
            diagnostics.errors += table.all_faults()
            typed = {
                column: [row[column] if row.cell(column) else None for row in table.rows]
                for column in table.header.columns
            }
            if name == "Movements":
                typed["In current stock"] = ["yes"] * len(table.rows)
            pages.append(_tab(name, typed))
    diagnostics.stop_on_errors()
    return pages


def _start_page(example: bool) -> Page:
    page = Page(_("Start"), [12, SCREEN_MM - 12])
    page.line("AT Planner", "Title")
    page.line(_(TAGLINE), "Note")
    if example:
        page.gap()
        page.line(_("This is an example. Try it: press “Solve the week”."), "Good")
        page.line(_("All people, phone numbers, sites and prices in it are made up."), "Note")
        page.line(_("The movements are simulated: they are no charity's real loans."), "Note")
        credit = _(
            "Demand follows each neighbourhood's residents aged 65 and over in 2025: 3 loans and "
            "1 repair a year for every 200. Source: Ajuntament de Barcelona, Open Data BCN (CC BY)."
        )
        page.line(credit, "Note")
    page.heading(_("What to do next"))
    for text in (
        _("The side panel on the right always shows the next step. Ctrl+Shift+A opens it."),
        _("Its button “AT Planner menu” has every other command."),
    ):
        page.line(text)
    page.heading(_("Good to know"))
    _add_pair(page, None, "Input", _("White cells are yours. Click one to see what belongs in it."))
    _add_pair(page, None, "Filled", _("Light green cells are filled in for you."))
    _add_pair(page, None, "Fault", _("Red cells have a problem. “Check my data” explains it."))
    page.gap()
    for text in (
        _("Yellow tabs are for typing, and green ones are results."),
        _("Rarely used columns are folded. A small + above the column letters opens them."),
        _("Add your own columns and sheets freely. Edit > Undo takes back any command."),
        _("Your data stays on this computer."),
        _("No side panel? Open the file atplanner.oxt, and restart LibreOffice."),
    ):
        page.line(text)
    return page


def _add_pair(page: Page, sign: str | None, look: str, text: str) -> None:
    page.write(page.next_row, 0, sign, look, align="center")
    page.write(page.next_row, 1, text, "Text")
    page.heights[page.next_row] += 1.2
    page.next_row += 1
