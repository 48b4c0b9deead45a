"""The files that `--out` gets for the stock."""

from __future__ import annotations

from atplanner.stock.export.chart import stock_chart
from atplanner.stock.outcome import StockOutcome


def stock_files(outcome: StockOutcome) -> dict[str, bytes]:
    tables = {"stock-status.csv": outcome.table(), "back-test.csv": outcome.back_test()}
    files = {name: table.as_csv() for name, table in tables.items()}
    return files | {"stock.png": stock_chart(outcome.families)}
