"""The files that `--out` gets for the stock."""

from __future__ import annotations

from atplanner.core.i18n import _
from atplanner.report.tables import Column, ResultTable
from atplanner.stock import buying
from atplanner.stock.export.chart import stock_chart
from atplanner.stock.export.pages import timeline_table
from atplanner.stock.outcome import StockOutcome
from atplanner.stock.timeline import timeline


def stock_files(outcome: StockOutcome) -> dict[str, bytes]:
    timelines = {
        f.row.id: timeline_table(outcome, f, timeline(outcome.given, f)) for f in outcome.families
    }
    columns = [Column(_("Family")), *next(iter(timelines.values())).columns]
    rows = [[id_, *row] for id_, table in timelines.items() for row in table.rows]
    tables = {
        "stock-status.csv": outcome.table(),
        "back-test.csv": outcome.back_test(),
        "over-time.csv": ResultTable(columns, rows),
        "wish-list.csv": buying.wish_list(outcome.wants()),
    }
    if outcome.purchase:
        tables["purchase.csv"] = buying.purchase_table(outcome.purchase)
    files = {name: table.as_csv() for name, table in tables.items()}
    return files | {"stock.png": stock_chart(outcome.families)}
