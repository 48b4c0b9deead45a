"""The van space of one item, for the stops that give a family or a product and no amount."""

from __future__ import annotations

from atplanner.core.diagnostics import Diagnostics
from atplanner.core.i18n import _
from atplanner.workbook.grid import Book
from atplanner.workbook.names import did_you_mean
from atplanner.workbook.tables.reader import read_table
from atplanner.workbook.tables.table import Row

STOCK_COLUMNS = ("Family", "Product", "Van space")


def van_space(book: Book, rows: list[Row], diagnostics: Diagnostics) -> dict[Row, float]:
    asking = [row for row in rows if (row["Family"] or row["Item"]) and row["Amount"] is None]
    found = Diagnostics()
    stock = read_table(book, "Stock", found, required=False, whole=False) if asking else None
    doubts = (*found.errors, *found.warnings)
    diagnostics.warnings += [p for p in doubts if p.column in STOCK_COLUMNS or stock is None]
    if stock is None:
        return {}
    families, space = stock.index(), {}
    for row in asking:
        column = "Family" if row["Family"] else "Item"
        at = families.get(row[column])
        if at is not None:
            for fault in (f for f in stock.rows[at].faults if f.column == "Van space"):
                row.reject(row.diagnostic(column, fault.message))
            if stock.rows[at]["Van space"] is not None:
                space[row] = stock.rows[at]["Van space"]
        elif families.is_ambiguous(row[column]):
            advice = _("Several families have that name, so each item counts as 1. Type a Family.")
            diagnostics.warnings.append(row.quote(column, advice))
        elif column == "Family":
            advice = _("That family is not on the Stock sheet, so each item counts as 1.")
            advice += did_you_mean(row["Family"], families.ids)
            diagnostics.warnings.append(row.quote("Family", advice))
    return space
