"""The sheets of a new workbook, and of the example."""

from __future__ import annotations

from atplanner.commands.common.steps import FIRST_ROWS
from atplanner.core import resources
from atplanner.core.diagnostics import Diagnostics
from atplanner.core.i18n import N_, _
from atplanner.report.page import Page
from atplanner.report.styles import BRAND
from atplanner.report.templates import input_page
from atplanner.workbook.formats.opening import open_book
from atplanner.workbook.schema import sheets
from atplanner.workbook.settings import read_settings
from atplanner.workbook.tables.reader import read_table

TAGLINE = N_("Routes, sites and stock for charities that lend assistive equipment.")
_FIRST_SHEETS = ("Deliveries", "Pickups", "Warehouses", "Vehicles", "Route settings")


def new_workbook() -> list[Page]:
    """The other modules' sheets are added when their first step is taken."""
    wanted = [s.name for s in sheets().values() if s.name in _FIRST_SHEETS]
    return [_start_page(example=False), *(input_page(n, FIRST_ROWS.get(n)) for n in wanted)]


def example_workbook() -> list[Page]:
    book, diagnostics = open_book(resources.folder("templates") / "example"), Diagnostics()
    pages = [_start_page(example=True)]
    for name in (name for name in sheets() if name in book.names):
        if sheets()[name].kind == "settings":
            pages.append(input_page(name, read_settings(book, name, diagnostics)))
        elif table := read_table(book, name, diagnostics):
            diagnostics.errors += table.all_faults()
            typed = {
                column: [row[column] if row.cell(column) else None for row in table.rows]
                for column in table.header.columns
            }
            if name == "Movements":
                typed["In current stock"] = ["yes"] * len(table.rows)
            pages.append(input_page(name, typed))
    diagnostics.stop_on_errors()
    return pages


def _start_page(example: bool) -> Page:
    page = Page(_("Start"), [12, 200])
    page.tab = BRAND
    page.line("AT Planner", "Title")
    page.line(_(TAGLINE), "Note")
    if example:
        page.gap()
        page.line(_("This is an example. Try it: choose AT Planner > Solve the week."), "Good")
        page.line(_("All people, phone numbers, sites and prices in it are made up."), "Note")
        page.line(_("The movements are simulated: they are no charity's real loans."), "Note")
        credit = _(
            "Demand follows each neighbourhood's residents aged 65 and over in 2025: 3 loans and "
            "1 repair a year for every 200. Source: Ajuntament de Barcelona, Open Data BCN (CC BY)."
        )
        page.line(credit, "Note")
    page.heading(_("Your first plan"))
    first_steps = (
        _("On the sheet Warehouses, type where the vans are loaded."),
        _("On the sheet Vehicles, type how much each van holds and what it costs."),
        _("Type this week's stops on Deliveries and Pickups, or choose AT Planner > Add a stop."),
        _("Choose AT Planner > Solve the week. The sheets Plan and Map appear."),
    )
    for number, text in enumerate(first_steps, 1):
        _add_pair(page, str(number), "Header", text)
    page.heading(_("Good to know"))
    _add_pair(page, None, "Input", _("White cells are yours. Click one to see what belongs in it."))
    _add_pair(page, None, "Filled", _("Light green cells are filled in for you."))
    _add_pair(page, None, "Fault", _("Red cells have a problem. “Check my data” explains it."))
    page.gap()
    for text in (
        _("A stop needs only its place. Every other column may stay empty."),
        _("The menus Loans, Stock and Sites hold the other tools. Use only those that you need."),
        _("Add your own columns and sheets freely. Edit > Undo takes back any command."),
        _("Your data stays on this computer."),
        _("No AT Planner menu at the top? Open the file atplanner.oxt, and restart LibreOffice."),
    ):
        page.line(text)
    return page


def _add_pair(page: Page, sign: str | None, look: str, text: str) -> None:
    page.write(page.next_row, 0, sign, look, align="center")
    page.write(page.next_row, 1, text, "Text")
    page.heights[page.next_row] += 1.2
    page.next_row += 1
