"""What a stop takes from its family on the sheet Stock, where its own cells are blank."""

from __future__ import annotations

from typing import Any

from atplanner.core.diagnostics import Diagnostics
from atplanner.core.i18n import _
from atplanner.workbook.grid import Book, shown
from atplanner.workbook.names import did_you_mean
from atplanner.workbook.tables.reader import read_table
from atplanner.workbook.tables.table import Row

SERVICE, NEEDS = "Service time (min)", "Van must have"
STOCK_COLUMNS = ("Family", "Product", "Van space", SERVICE, NEEDS)


def _blanks(row: Row) -> list[str]:
    """Return the columns of Stock that could fill a blank of this row."""
    has_default = row[SERVICE] == row.table.sheet[SERVICE].default
    is_blank = {
        "Van space": row["Amount"] is None,
        SERVICE: has_default and not any(map(str.isalnum, shown(row.cell(SERVICE)))),
        NEEDS: not row[NEEDS],
    }
    return [column for column in is_blank if is_blank[column]]


def inherited(book: Book, rows: list[Row], diagnostics: Diagnostics) -> dict[Row, dict[str, Any]]:
    """A stop names its family, or that family's product."""
    asking, found = [row for row in rows if row["Family"] or row["Item"]], Diagnostics()
    stock = read_table(book, "Stock", found, required=False, whole=False) if asking else None
    used = {"Van space", *(c for c in (SERVICE, NEEDS) if stock and stock.header.has(c))}
    blanks = {row: columns for row in asking if (columns := [c for c in _blanks(row) if c in used])}
    doubts = (*found.errors, *found.warnings) if blanks else ()
    diagnostics.warnings += [p for p in doubts if p.column in STOCK_COLUMNS or stock is None]
    if stock is None:
        return {}
    families, values = stock.index(), {}
    for row, columns in blanks.items():
        column, has_amount = "Family" if row["Family"] else "Item", row["Amount"] is not None
        if (at := families.get(row[column])) is not None:
            family = stock.rows[at]
            for fault in (f for f in family.faults if f.column in columns):
                row.reject(row.diagnostic(column, fault.message))
            values[row] = {c: family[c] for c in columns if family[c] not in (None, "")}
        elif families.is_ambiguous(row[column]):
            advice = _("Several families have that name, so each item counts as 1. Type a Family.")
            if has_amount:
                advice = _("Several families have that name. Type a Family.")
            diagnostics.warnings.append(row.quote(column, advice))
        elif column == "Family":
            advice = _("That family is not on the Stock sheet, so each item counts as 1.")
            if has_amount:
                advice = _("That family is not on the Stock sheet, so its needs are not known.")
            advice += did_you_mean(row["Family"], families.ids)
            diagnostics.warnings.append(row.quote("Family", advice))
    return values
