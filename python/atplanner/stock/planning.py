"""Read the stock sheets and work out the levels: the stock module's front door."""

from __future__ import annotations

from dataclasses import replace

from atplanner.core.diagnostics import Diagnostics
from atplanner.core.i18n import _
from atplanner.core.options import Options
from atplanner.solving.budget import Budget
from atplanner.stock.levels import assess
from atplanner.stock.outcome import StockOutcome
from atplanner.stock.purchases import best_purchase, wants_of
from atplanner.stock.reading import read_stock
from atplanner.workbook.grid import Book


def review_stock(book: Book, options: Options) -> StockOutcome:
    outcome = review_levels(book, options)
    money = outcome.given.settings["Budget"]
    return outcome if money is None else with_purchase(outcome, money, options)


def review_levels(book: Book, options: Options) -> StockOutcome:
    diagnostics = Diagnostics()
    given = read_stock(book, options, diagnostics)
    families = assess(given, diagnostics)
    return StockOutcome(given, families, diagnostics.warnings)


def with_purchase(levels: StockOutcome, money: float, options: Options) -> StockOutcome:
    purchase = best_purchase(wants_of(levels.families), money, Budget(halt=options.halt))
    text = _("More are needed, but the budget cannot buy any without a Price. Type one.")
    unpriced = (want.family.row for want in purchase.wants if want.price is None)
    warnings = [*levels.warnings, *(row.diagnostic("Price", text) for row in unpriced)]
    return replace(levels, warnings=warnings, purchase=purchase)
