"""The stock dashboard: ordinary formulas, and a native chart that follows them."""

from __future__ import annotations

from atplanner.core import formatting
from atplanner.core.i18n import _
from atplanner.records.stock import typed_hint
from atplanner.report.freshness import quoted, show
from atplanner.report.outcome import add_warnings
from atplanner.report.page import BANNER_ROW, Page, result_page
from atplanner.report.styles import AMOUNT, DATE, GREEN, INK
from atplanner.report.tables import Column, Formula
from atplanner.report.workings import Strip, Workings
from atplanner.stock.export.chart import ZERO, chart_title
from atplanner.stock.export.live_levels import LiveLevels
from atplanner.stock.levels import short_log_notice
from atplanner.stock.outcome import ADVICE, StockOutcome, dashboard_columns

WIDTHS = (25, 20, 46, 19, 19, 22, 21, 21, 17, 26, 15, 21, 21, 24, 17)
TOP = 8
"""The row of the first family."""


def dashboard(outcome: StockOutcome) -> Page:
    page = result_page(_("Stock dashboard"), "stock", WIDTHS, _("Stock dashboard"))
    live = LiveLevels(Workings(page), outcome, TOP)
    _add_summary(page, live)
    _add_families(page, live)
    _add_chart(page, live)
    _add_news(page, outcome)
    for advice in ADVICE.values():
        page.line(_(advice))
    page.line(
        _(
            "Order brings the stock, with what is on order, up to its maximum. Change figures on "
            "the other sheets: this one follows them. Grey levels are those of the other method."
        ),
        "Note",
    )
    if (tested := outcome.back_test()).rows:
        page.keep_together(len(tested.rows) + 5)
        page.heading(_("Back-test: how often would each reorder point have run out?"))
        page.line(
            _(
                "Each day with more loans than returns is a trial: would the stock have lasted "
                "the lead time? This table does not follow edits."
            ),
            "Note",
        )
        first = page.table(tested)
        for row, family in enumerate((f for f in outcome.families if f.by_history), first):
            if outcome.verdict(family)[0] == "broken":
                page.dress((row, 6, row, len(WIDTHS) - 1), "Doubt")
    add_warnings(page, outcome.warnings)
    return page


def _add_news(page: Page, outcome: StockOutcome) -> None:
    changed = [family for family in outcome.families if family.trend]
    for family in changed:
        page.line(f"{formatting.shorten(family.name, 60)}: {outcome.news(family)}", "Doubt")
    if changed:
        text = _("To see it, choose AT Planner > Stock > A family over time.")
        if outcome.given.settings["Method"] == "formula":
            text += " " + _(
                "The formula does not follow such changes, but the method history does."
            )
        page.line(text, "Note")


def _sentence(text: str, **cells: str) -> str:
    """Return a formula for a text whose `{names}` are filled from cells."""
    return quoted(text).format(**{name: f'"&{cell}&"' for name, cell in cells.items()})


def _add_summary(page: Page, live: LiveLevels) -> None:
    update = _("Choose AT Planner > Stock > Dashboard to update it.")
    outgrown = f"OR({live.log.old_changed}>0;{live.unlisted}>0)"
    warning = _("Out of date: old movements have changed, or families are missing here.")
    show(page, BANNER_ROW, Formula(f'=IF({outgrown};{quoted(f"{warning} {update}")};"")'))
    method = f"IF({live.wants_history};{quoted(_('history'))};{quoted(_('formula'))})"
    figures = {
        Column(_("Total items"), AMOUNT, 2): f"SUM({live.current.all})",
        Column(_("Families to replace"), "0"): f"SUM({live.short.all})",
        Column(_("Date"), DATE, 3): "TODAY()",
        Column(
            _("Service level"), "0.0%", 3
        ): f'IF(ISNUMBER({live.z});{live.service_level};"90–99.9 ?")',
        Column(_("Method"), "", 2): method,
        Column(_("Log rows not read"), "0", 4): live.log.unread,
    }
    page.figures(list(figures), [Formula(f"={text}") for text in figures.values()])
    unread = _sentence(
        _("Rows of the log that these formulas cannot read: {count}. “Check my data” names them."),
        count=live.log.unread,
    )
    stale = quoted(f"{_('The history levels in yellow are out of date.')} {update}")
    typed = f'IF({live.log.typed_lately()}>0;{quoted(typed_hint())};"")'
    stale = f'IF(SUM({live.stale.all})>0;{stale};"")'
    for test, text, otherwise in (
        (live.log.unread, unread, typed),
        (f"SUM({live.untrusted.all})", quoted(short_log_notice()), stale),
    ):
        row = page.line(Formula(f"=IF({test}>0;{text};{otherwise})"))
        page.highlight((row, 0, row, len(WIDTHS) - 1), f'$A${row + 1}<>""', "Doubt")
    page.gap(1.5)
    assert page.next_row == TOP - 1


def _add_families(page: Page, live: LiveLevels) -> None:
    statuses = _("REPLACE"), _("OK"), _("NO DATA")
    page.widen(0, *(f"{text}   " for text in statuses))  # capitals are wider
    words = map(quoted, statuses)
    status = 'IF({id}="";"";IF(ISNUMBER({short});IF({short};{};{});{}))'.format(
        *words, id=live.id, short=live.short
    )
    longest = f"IF(N({live.used_longest})<0;{quoted(_('none'))};{live.used_longest})"
    cells: list[Strip | str] = [status, live.id, live.product, live.current, live.lead, live.review]
    cells += [live.reorder, live.maximum, live.order, live.importance, live.rank]
    cells += [live.history_reorder, live.history_maximum, longest]
    columns = dashboard_columns()
    columns.append(Column(_("On order"), AMOUNT))
    cells.append(f'IF(N({live.on_order})>0;{live.on_order};"")')
    count, last = live.line.count, TOP + live.line.count - 1
    for at, (column, cell) in enumerate(zip(columns, cells, strict=True)):
        align = "left" if at in (1, 2) else "center"
        page.write(TOP - 1, at, column.title, "Header", align=align)
        page.dress((TOP, at, last, at), "Cell", column.format, align)
        page.fill(TOP, at, Formula(f"={cell}"), count)
    for row in range(count):
        family = (
            live.stock.rows[row] if row < len(live.stock.rows) else {"Family": "", "Product": ""}
        )
        for at, name in ((1, "Family"), (2, "Product")):
            page.make_room(TOP + row, family[name], "Cell", at)
    page.highlight((TOP, 0, last, 0), f"N({live.short})=1", "Alarm")
    page.highlight((TOP, 0, last, 0), f"ISNUMBER({live.short})", "Fine")
    page.highlight((TOP, 11, last, 12), f"N({live.stale})=1", "Doubt")
    page.highlight((TOP, 6, last, 7), f"N({live.uses_history})=1", "Unused")
    page.highlight((TOP, 11, last, 12), f"NOT({live.wants_history})", "Unused")
    for left, right in ((1, 5), (6, 7), (8, 10), (11, 12), (13, 14)):
        page.highlight((TOP, left, last, right), f"N({live.short})=1", "Short")
    page.next_row = last + 1


def _add_chart(page: Page, live: LiveLevels) -> None:
    """A range is an invisible bar with a green one on top. It is never too thin to see."""
    names = live.column(f'IF({live.product}="";{live.id};{live.product})')
    low = live.column(f"MAX({ZERO};0.96*{live.used_reorder})", live.used_reorder)
    high = live.column(f"MAX({1.25 * ZERO};1.04*{live.used_maximum})-{low}", low, live.used_maximum)
    dots = live.column(f"MAX({ZERO};{live.current})", live.current)
    looks = ((low, "", "bar"), (high, GREEN, "bar"), (dots, INK, "dots"))
    for strip, title in zip(
        (low, high, dots), (_("Reorder point"), _("Maximum stock"), _("Current stock")), strict=True
    ):
        page.put(TOP - 1, strip.column, title)
    page.gap(2)
    page.keep_together(16)
    page.chart(
        (sum(page.widths) - 2, 90),
        title=chart_title(),
        rows=(TOP - 1, TOP + live.line.count - 1),
        categories=names.column,
        series=[{"column": s.column, "colour": colour, "kind": kind} for s, colour, kind in looks],
        axes=["", _("Items (logarithmic)")],
        legend=False,
        logarithmic_from=ZERO,
        format='[<1]"0";0',
    )
