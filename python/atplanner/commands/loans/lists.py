"""The commands that make the desk's lists and reports, and go to its sheets."""

from __future__ import annotations

from collections.abc import Collection

from atplanner.commands import menu
from atplanner.commands.common import personal_data, steps
from atplanner.commands.context.context import Context
from atplanner.commands.context.forms import Entry, Form
from atplanner.commands.loans.desk import Desk, set_up
from atplanner.core.diagnostics import Diagnostics
from atplanner.core.i18n import _
from atplanner.loans.export import pages
from atplanner.loans.planning import read_loans
from atplanner.loans.search import LONGEST_QUERY, recalled
from atplanner.records.lending import vans
from atplanner.records.model import CANCELLED
from atplanner.workbook.grid import shown


def settings(context: Context) -> None:
    steps.ask_settings(context, "Loan settings", steps.settings_form(context, "Loan settings"))


def items(context: Context) -> None:
    set_up(context)
    steps.go_to(context, steps.ensure_table(context, "Items"))


def under_cursor(desk: Desk, ids: Collection[str]) -> str:
    """Return the loan or the item in the row of Today that the user has clicked."""
    context, (sheet, line, _last) = desk.context, desk.context.cursor
    is_listed = sheet in (context.results.get("today"), context.results.get("recall"))
    text = shown(context.book.grid(sheet).cell(line, 0)) if is_listed else ""
    return text if text and text in ids else ""


def today(context: Context) -> None:
    desk = Desk(context)
    desk.commit()
    warnings = read_loans(context.book, context.options, Diagnostics()).warnings
    text = _("Some cells need a look ({count}). “Check my data” lists them.")
    remarks = [text.format(count=len(warnings))] * bool(warnings)
    _publish_today(desk, remarks + personal_data.reminder(context, desk.records))


def renew_today(desk: Desk) -> None:
    """Whoever works down the list stays on it. For the others its banner is enough."""
    context, (sheet, line, _last) = desk.context, desk.context.cursor
    if sheet == context.results.get("today"):
        _publish_today(desk, [])
        context.show(sheet, line)


def _publish_today(desk: Desk, remarks: list[str]) -> None:
    records, register = desk.records, desk.register
    needed = {(x.id, False) for x in register.deliveries()} | {
        (x.id, True) for x in register.pickups()
    }
    text = _(
        "{stop} is cancelled, but its loan {loan} still needs the van. Settle that under “Find”."
    )
    remarks = remarks + [
        text.format(stop=records.label(id_), loan=loan.id)
        for id_, loan in vans.linked(records).items()
        if records.booking(id_).progress == CANCELLED
        and records.stops[id_].values["Copied"] != vans.ENDED
        if (loan.id, records.stops[id_].pickup) in needed
    ]
    desk.publish(pages.today_page(register, remarks), menu.find("loans.today").title(), True)


def recall(context: Context) -> None:
    desk = Desk(context)
    models = sorted({item.model for item in desk.records.items.values()} - {""})
    explained = _("Choose a model, or type part of its name or of its family's.")
    model = Entry("Model", _("Model"), explained, "combo", choices=models[:500], wide=True)
    explained = _("Whole or in part, with commas between them, or a range such as A100 to A250.")
    serials = Entry("Serial", _("Serial"), explained)
    intro = _("Lists the items that a maker has recalled, with who holds each.")
    form = Form(context.title, intro, [model, serials], {"ok": _("List them")})
    while True:
        context.ask(form)
        asked = f"{model.value} {serials.value}".strip()
        if len(asked) > 50 * LONGEST_QUERY:
            form.complain("Serial", _("That list is too long. Split it in two."))
        elif not any(map(str.isalnum, asked)):
            form.complain("Model", _("Type a model or a serial number."))
        elif found := recalled(desk.register, model.value, serials.value):
            break
        else:
            form.error = _("No item on the sheet Items matches. Check the spelling, or type less.")
    desk.publish(pages.recall_page(desk.commit(), found, asked), context.title)


def how_many(context: Context) -> None:
    desk = Desk(context)
    desk.commit()
    desk.publish(pages.pool_page(desk.outcome()), context.title)


def report(context: Context) -> None:
    form = steps.settings_form(context, "Loan settings", "report")
    form.intro, form.buttons = (
        _("One page of figures and charts. It names nobody."),
        {"ok": _("Continue")},
    )
    steps.ask_settings(context, "Loan settings", form, "report")
    desk = Desk(context)
    desk.commit()
    desk.publish(
        pages.report_page(read_loans(context.book, context.options, Diagnostics())), context.title
    )
