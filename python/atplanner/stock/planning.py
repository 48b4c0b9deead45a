"""Read the stock sheets and work out the levels: the stock module's front door."""

from __future__ import annotations

from atplanner.core.diagnostics import Diagnostics
from atplanner.core.options import Options
from atplanner.stock.levels import assess
from atplanner.stock.outcome import StockOutcome
from atplanner.stock.reading import read_stock
from atplanner.workbook.grid import Book


def review_stock(book: Book, options: Options) -> StockOutcome:
    diagnostics = Diagnostics()
    given = read_stock(book, options, diagnostics)
    return StockOutcome(given, assess(given, diagnostics), diagnostics.warnings)
