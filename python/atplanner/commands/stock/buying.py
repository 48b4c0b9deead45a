"""Spend a budget, and list what is still wanted for donors."""

from __future__ import annotations

from dataclasses import replace

from atplanner.commands.common import steps
from atplanner.commands.context.context import Context, Unfinished
from atplanner.commands.context.forms import Form
from atplanner.commands.stock import stock_steps
from atplanner.core import formatting
from atplanner.core.diagnostics import Diagnostics
from atplanner.core.i18n import _
from atplanner.stock.buying import too_early
from atplanner.stock.export import pages
from atplanner.stock.outcome import StockOutcome
from atplanner.stock.planning import with_purchase
from atplanner.workbook.schema import sheets
from atplanner.workbook.settings import read_settings


def budget(context: Context) -> None:
    levels = _levels(context, spends_budget=False)
    stock = levels.given.stock
    if all(row.cell("Price") in (None, "") for row in stock.rows):
        context.marked = []
        column = context.edit(stock.grid).add_column(stock, "Price")
        context.show(stock.grid.name, stock.header.row + 1, column)
        text = _(
            "First type what one item of each family costs, under Price. Then choose this again."
        )
        raise Unfinished(text)
    form = steps.settings_form(context, "Stock settings", "budget")
    form.intro = _("Finds the purchase that avoids the most shortage. It changes no stock.")
    form.buttons = {"ok": _("Find it")}
    typed, field = (
        form["Budget"].value,
        replace(sheets()["Stock settings"]["Budget"], required=True),
    )
    values = context.ask_for(form, [field])[1]
    if form["Budget"].value != typed:
        steps.write_settings(context, "Stock settings", values)
    outcome = with_purchase(levels, values["Budget"], context.options)
    context.marked = outcome.warnings
    assert outcome.purchase
    stock_steps.publish(context, outcome, pages.purchase_page(outcome, outcome.purchase))


def wishes(context: Context) -> None:
    outcome = _levels(context)
    wants = outcome.wants()
    if outcome.purchase and any(want.buy for want in wants):
        text = _("Your budget of {money} would buy some of what is needed. Is that money spent?")
        buttons = {"spent": _("Yes: list all that is needed"), "kept": _("No: list only the rest")}
        intro = text.format(money=formatting.money(outcome.purchase.budget))
        if context.ask(Form(context.title, intro, buttons=buttons)) == "spent":
            wants = [replace(want, buy=0) for want in wants]
    charity = read_settings(context.book, "Loan settings", Diagnostics())["Charity's name"]
    stock_steps.publish(context, outcome, pages.wish_page(wants, charity, context.today))


def _levels(context: Context, spends_budget: bool = True) -> StockOutcome:
    stock_steps.add_sheets(context)
    outcome = stock_steps.review(context, spends_budget)
    if not any(family.used for family in outcome.families):
        context.marked = []
        raise Unfinished(too_early())
    return outcome
