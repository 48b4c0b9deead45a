"""The sheets for a budget, for donors, and for one family over time."""

from __future__ import annotations

import datetime as dt
from collections.abc import Sequence

from atplanner.core import formatting
from atplanner.core.i18n import _
from atplanner.report.outcome import add_warnings
from atplanner.report.page import Page, result_page
from atplanner.report.styles import AMOUNT, INK, MONEY, RED, SERIES, lighter
from atplanner.report.tables import Column, ResultTable, Value
from atplanner.stock import buying
from atplanner.stock.drift import LEAST_WEEKS
from atplanner.stock.levels import Family
from atplanner.stock.outcome import StockOutcome
from atplanner.stock.purchases import Purchase, Want
from atplanner.stock.timeline import Period, is_weekly, timeline

MOST_LEVEL_LABELS = 12
"""More dates would not fit side by side under the chart."""


def purchase_page(outcome: StockOutcome, purchase: Purchase) -> Page:
    widths = (24, 62, 24, 24, 28, 30, 27, 27)
    page = result_page(_("Purchase"), "purchase", widths, _("What to buy"))
    is_known = all(f.used for f in outcome.families) and None not in (
        w.price for w in purchase.wants
    )
    look = "Good" if purchase.optimal and is_known else "Notice"
    page.line(buying.verdict(purchase, outcome.families), look)
    if risky := buying.at_risk(purchase, outcome.given.service_level):
        names = formatting.some(formatting.shorten(want.family.name, 40) for want in risky)
        page.line(_("Still at risk: {families}.").format(families=names), "Doubt")
    page.gap(1.5)
    figures = {
        Column(_("Budget"), MONEY, 2): purchase.budget,
        Column(_("Spent"), MONEY, 2): purchase.cost,
        Column(_("Unmet requests, before"), "0.0", 2): purchase.shortage_before,
        Column(_("Unmet requests, after"), "0.0", 2): purchase.shortage,
    }
    page.figures(list(figures), list(figures.values()))
    if purchase.wants:
        page.gap()
        first = page.table(buying.purchase_table(purchase))
        for row, want in enumerate(purchase.wants, first):
            page.dress((row, 3, row, 3), "Fine" if want.buy else "Cell", "0", "right")
            if any(want is other for other in risky):
                page.dress((row, 7, row, 7), "Doubt", "0.0%", "right")
        page.gap(1.5)
        for text in (
            _(
                "Risk is the chance of running out within the lead time and one time between "
                "reviews. Unmet requests are the average for that time."
            ),
            _("Needed is the dashboard's Order, as far as the storage limit allows."),
            _("Money is left over when it pays for no further item that is needed."),
            _("Once you have ordered, type the numbers under On order on the sheet Stock."),
        ):
            page.line(text, "Note")
    add_warnings(page, outcome.warnings)
    return page


def wish_page(wants: Sequence[Want], charity: str, today: dt.date) -> Page:
    """It holds nothing that is not for the public."""
    page = result_page(_("Wish list"), "wishes", (126, 36, 42, 42), _("Our wish list"))
    if charity:
        page.line(charity, "Heading")
    table = buying.wish_list(wants)
    if not table.rows:
        page.line(_("We have all that we need for now. Thank you!"), "Good")
        return page
    page.line(_("We lend this equipment to people who need it. The most needed comes first."))
    page.gap()
    costs = [row[3] for row in table.rows if isinstance(row[3], float)]
    total: list[Value] = [_("Total"), sum(want.wanted - want.buy for want in wants), None]
    total.append(sum(costs) if len(costs) == len(table.rows) else None)
    if not costs:
        table = ResultTable(table.columns[:2], [row[:2] for row in table.rows])
    page.table(ResultTable(table.columns, [*table.rows, total]), total=True)
    page.gap()
    page.line(_("Can you give one in good condition, or help to pay for one? Thank you!"), "Good")
    page.line(_("Made on {date}.").format(date=today), "Note")
    return page


def timeline_table(outcome: StockOutcome, family: Family, periods: Sequence[Period]) -> ResultTable:
    titles = [_("Items lent"), _("Items returned"), _("Discarded"), _("Donated"), _("Bought")]
    titles += [_("Lowest stock"), _("Stock at the end"), _("Reorder point")]
    weekly, reorder = is_weekly(outcome.given), family.used.reorder_point if family.used else None
    first = Column(_("Week starting") if weekly else _("Month"))
    rows: list[list[Value]] = [
        [x.first.isoformat()[: 10 if weekly else 7], *x.moved, x.least, x.last, reorder]
        for x in periods
    ]
    return ResultTable([first, *(Column(title, AMOUNT) for title in titles)], rows)


def timeline_page(outcome: StockOutcome, family: Family) -> Page:
    title = _("{family} over time").format(family=formatting.shorten(family.name, 60))
    page = result_page(_("Stock over time"), "timeline", (28, *[26] * 5, *[29] * 3), title)
    periods = timeline(outcome.given, family)
    table = timeline_table(outcome, family, periods)
    if not table.rows:
        page.line(_("There are no movements yet."), "Notice")
        return page
    news, steady = outcome.news(family), _("The log shows no clear rise or fall in loans.")
    if outcome.given.days < 14 * LEAST_WEEKS:
        steady = _("It is too early to tell whether loans are rising or falling.")
    page.line(news or steady, "Notice" if news else "Text")
    page.chart(
        (sum(page.widths) - 2, 80),
        title=_("Loans, and the lowest stock"),
        categories=0,
        series=[
            {"column": 1, "colour": lighter(SERIES[0]), "kind": "bar"},
            {"column": 6, "colour": INK, "kind": "line"},
            *[{"column": 8, "colour": RED, "kind": "rule"}] * bool(family.used),
        ],
        axes=["", _("Items")],
        upright=len(periods) > MOST_LEVEL_LABELS,
    )
    notes = [_("The stock is worked back from Current stock, and set right at each count.")]
    doubtful = [period.is_doubtful for period in periods]
    if any(doubtful):
        notes.append(_("Yellow figures are estimates: some movements are missing from the log."))
    page.line(" ".join(notes), "Note")
    first = page.table(table)
    for row in (row for row, is_doubtful in enumerate(doubtful, first) if is_doubtful):
        page.dress((row, 6, row, 7), "Doubt", AMOUNT, "right")
    page.charts[0]["rows"] = first - 1, first + len(table.rows) - 1
    return page
