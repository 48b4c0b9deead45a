"""Read the stock sheets and work out the levels: the stock module's front door."""

from __future__ import annotations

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
    diagnostics = Diagnostics()
    given = read_stock(book, options, diagnostics)
    families, purchase = assess(given, diagnostics), None
    if (money := given.settings["Budget"]) is not None:
        purchase = best_purchase(wants_of(families), money, Budget(halt=options.halt))
        text = _("More are needed, but the budget cannot buy any without a Price. Type one.")
        unpriced = (want.family.row for want in purchase.wants if want.price is None)
        diagnostics.warnings += [row.diagnostic("Price", text) for row in unpriced]
    return StockOutcome(given, families, diagnostics.warnings, purchase)
