"""The stock module's commands."""

from __future__ import annotations

import datetime as dt
from typing import Any

from atplanner import words
from atplanner.commands import steps
from atplanner.commands.forms import Form, entry_for
from atplanner.commands.office import Office, Unfinished
from atplanner.i18n import _
from atplanner.workbook.schema import sheets
from atplanner.workbook.table import Row, Table

_ON_THE_SHELF = {"loan": -1, "return": 1, "discard": -1, "donation": 1, "purchase": 1}


def settings(office: Office) -> None:
    steps.ask_settings(office, "Stock settings", steps.settings_form(office, "Stock settings"))


def families(office: Office) -> None:
    steps.go_to(office, steps.ensure_table(office, "Stock"))


def movements(office: Office) -> None:
    steps.go_to(office, steps.ensure_table(office, "Movements"))


def dashboard(office: Office) -> None:
    from atplanner.stock.dashboard import dashboard as make_page
    from atplanner.stock.planning import review_stock

    steps.add_missing_sheets(office, ["Stock"], steps.ensure_table)
    steps.ensure_sheet(office, "Movements")
    stated = steps.ensure_settings(office, "Stock settings")[0]
    # The formulas need a cell for every setting.
    steps.write_settings(
        office, "Stock settings", {n: v for n, v in stated.items() if n not in stated.lines}
    )
    office.options.announce(_("Reading the sheets…"), None)
    outcome = review_stock(office.book, office.options)
    office.put_result(make_page(outcome))
    office.show(office.results["stock"])
    office.marked = outcome.warnings


def record(office: Office) -> None:
    stock = steps.ensure_table(office, "Stock")
    rows = {f"{row.id}  {row['Product']}".strip(): row for row in stock.rows if row.id}
    if not rows:
        steps.go_to(office, stock)
        raise Unfinished(_("Type at least one family."))
    date, family, kind, quantity = sheets()["Movements"].fields[:4]
    entries = [
        entry_for(family),
        entry_for(kind, "loan"),
        entry_for(quantity, 1),
        entry_for(date, dt.date.today()),
    ]
    entries[0].kind, entries[0].choices, entries[0].value = "choice", list(rows), next(iter(rows))
    entries[0].help = _("The family of the items that come or go.")
    form = Form(
        office.title, _("Adds a row to the movements, and corrects the current stock."), entries
    )
    form.buttons = {"ok": _("Record"), "more": _("Record, then another")}

    def check(values: dict[str, Any]) -> None:
        row = rows[entries[0].value]
        values["Family"] = row.id
        values["Quantity"] = 1 if values["Quantity"] is None else values["Quantity"]
        after = stock_after(row, values["Movement"], values["Quantity"])
        if after is None:
            form.complain(
                "Movement", _("This family's current stock cannot be read. Record a count first.")
            )
        elif after < 0:
            advice = _("The stock is only {stock}. If that is wrong, record a count first.")
            form.complain("Quantity", advice.format(stock=words.number(row["Current stock"])))
        elif values["Date"] > dt.date.today():
            form.complain("Date", _("That is in the future."))

    button, values = office.ask_for(form, (kind, quantity, date), check)
    add_movements(office, stock, [values])
    office.then = "stock.record" if button == "more" else ""
    if button == "ok":
        row = rows[entries[0].value]
        text = _("Recorded. The stock of {family} is now {stock}.")
        office.message = text.format(
            family=row["Product"] or row.id, stock=words.number(row["Current stock"])
        )


def stock_after(row: Row, kind: str, quantity: float) -> float | None:
    if kind == "count":
        return quantity
    return (
        None
        if row["Current stock"] is None
        else row["Current stock"] + _ON_THE_SHELF[kind] * quantity
    )


def add_movements(office: Office, stock: Table, movements: list[dict[str, Any]]) -> None:
    """Append to the log, and let the current stock follow."""
    log = steps.ensure_table(office, "Movements")
    index = stock.index()
    edit = office.edit(stock.grid)
    office.edit(log.grid).append(log, movements)
    edit.optional = False
    for movement in movements:
        row = stock.rows[index.get(movement["Family"]) or 0]
        after = max(0, stock_after(row, movement["Movement"], movement["Quantity"]) or 0)
        stock.values["Current stock"][row.index] = after
        edit.set(stock, row.line, "Current stock", after)
