"""The loan desk's result sheets."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from atplanner.core import formatting
from atplanner.core.i18n import _
from atplanner.loans import todo
from atplanner.loans.outcome import LoanOutcome
from atplanner.records.lending.rules import Register
from atplanner.records.model import Item
from atplanner.report.page import Page, result_page
from atplanner.report.styles import AMOUNT, MONEY, SERIES
from atplanner.report.tables import Column, ResultTable, Value

MOST_TASKS = 1500
MOST_FAMILIES = 12
"""More would not fit on the report's one page."""
MOST_BARS = 8
"""Of a chart whose labels stand side by side."""


def today_page(register: Register, remarks: Sequence[str]) -> Page:
    title = _("Loans to see to on {date}").format(date=register.today)
    page, table = (
        result_page(_("Today"), "today", (26, 42, 66, 56, 32, 24), title),
        todo.table(register),
    )
    for remark in remarks:
        page.line(remark, "Doubt")
    if not table.rows:
        page.line(_("Nothing needs doing."), "Good")
        return page
    page.line(_("To act on a row, click it and choose AT Planner > Loans > Find."), "Note")
    first = page.table(replace(table, rows=table.rows[:MOST_TASKS]))
    page.freeze = (first, 0) if first < 7 else (0, 0)
    for kind, look in ((todo.OFFER, "Fine"), (todo.OVERDUE, "Short")):
        rows = [
            at
            for at, row in enumerate(table.rows[:MOST_TASKS], first)
            if str(row[1]).startswith(_(kind))
        ]
        if rows:
            page.dress((rows[0], 1, rows[-1], 1), look)
    if len(table.rows) > MOST_TASKS:
        page.line(_("There are {count} more.").format(count=len(table.rows) - MOST_TASKS), "Doubt")
    return page


def recall_page(register: Register, items: Sequence[Item], asked: str) -> Page:
    title = _("Recall: {asked}").format(asked=formatting.shorten(asked, 80))
    page = result_page(_("Recall list"), "recall", (24, 38, 28, 24, 44, 31, 58), title)
    rows: list[list[Value]] = []
    for item in items:
        what = [item.id, item.model or _("(not known)"), item.serial or _("(not known)")]
        if loan := register.holders.get(item.id):
            person = register.borrower(loan)
            rows.append(
                [*what, _(register.state(loan)), register.who(loan), person.phone, person.address]
            )
        else:
            rows.append(
                [
                    *what,
                    _(item.condition) if item.condition else "?",
                    _("In the warehouse"),
                    "",
                    item.warehouse,
                ]
            )
    held = sum(item.id in register.holders for item in items)
    page.line(
        _("Items: {count}. With a borrower, or reserved: {held}.").format(
            count=len(items), held=held
        ),
        "Strong",
    )
    families = {item.family for item in items}
    untagged = [
        x
        for x in register.open
        if x.lent and x.family in families and x.tag not in register.records.items
    ]
    if untagged:
        text = _("These loans of the same family have no known tag, so call them too: {loans}")
        people = (f"{x.id} {register.who(x)} {register.borrower(x).phone}" for x in untagged)
        page.line(text.format(loans=formatting.some(people, 40)), "Doubt")
    titles = ("Tag", "Model", "Serial", "State", "Name", "Phone", "Address")
    page.table(ResultTable([Column(_(title)) for title in titles], rows))
    return page


def pool_page(outcome: LoanOutcome) -> Page:
    page = result_page(
        _("How many to own"), "pool", (42, 20, 20, 20, 23, 121), _("How many to own")
    )
    text = _("So that {share} % of requests find an item ready. The loan settings have that share.")
    page.line(text.format(share=formatting.number(outcome.settings["Served at once (%)"])), "Note")
    page.table(outcome.pool_table())
    page.line(
        _(
            "It rests on the requests and returns of up to three years, and allows for their being "
            "few. People who gave up before their request was typed are not in it."
        ),
        "Note",
    )
    return page


def report_page(outcome: LoanOutcome) -> Page:
    period, total, use = outcome.period, outcome.figures(), outcome.use_table()
    title = _("Equipment lent from {first} to {last}").format(first=period.first, last=period.last)
    page = result_page(_("Funders' report"), "funders", (56, 34, 36, 40, 38, 42), title)
    if name := outcome.settings["Charity's name"]:
        page.line(name, "Heading")
    figures = {
        Column(_("People helped"), "#,##0"): total.borrowers,
        Column(_("Loans"), "#,##0"): total.loans,
        Column(_("Served at once"), "0%"): total.at_once,
        Column(_("Median wait (days)"), AMOUNT): total.median_wait_days,
        Column(_("Days on loan"), "#,##0"): total.days_on_loan,
        Column(_("Value lent"), MONEY): total.value or None,
    }
    page.figures(list(figures), ["–" if value is None else value for value in figures.values()])
    page.gap(2)
    if total.loans:
        _add_charts(page, outcome, use)
    page.table(replace(use, rows=use.rows[:MOST_FAMILIES]))
    notes = [_("The value is what the items would cost to buy, counted at each loan.")]
    if total.unvalued:
        notes.append(_("Loans without a value: {count}.").format(count=total.unvalued))
    if len(use.rows) > MOST_FAMILIES:
        notes.append(
            _("Less used families, in the totals only: {count}.").format(
                count=len(use.rows) - MOST_FAMILIES
            )
        )
    page.line(" ".join(notes), "Note")
    return page


def _add_charts(page: Page, outcome: LoanOutcome, use: ResultTable) -> None:
    """Their figures stand in hidden columns. The first of those is kept for the banner's tests."""
    series: dict[str, Sequence[Sequence[Value]]] = {
        _("Loans over time"): list(outcome.period.over_time(outcome.loans).items()),
        _("Loans by family"): [
            (formatting.shorten(str(row[0]), 22), row[1]) for row in use.rows[:MOST_BARS]
        ],
    }
    width, top = sum(page.widths) / 2 - 2, page.next_row
    for at, (title, rows) in enumerate(series.items()):
        column, page.next_row = len(page.widths) + 1 + 2 * at, top
        for row, (name, count) in enumerate([("", _("Loans")), *rows]):
            page.put(row, column, name)
            page.put(row, column + 1, count)
        page.chart(
            (width, 56),
            left=at * (width + 2),
            title=title,
            rows=(0, len(rows)),
            categories=column,
            series=[{"column": column + 1, "colour": SERIES[2 * at], "kind": "bar"}],
            axes=["", ""],
            legend=False,
            upright=len(rows) > MOST_BARS,
        )
