"""The stock dashboard: ordinary formulas, and a native chart that follows them."""

from __future__ import annotations

from atplanner.core import formatting
from atplanner.core.i18n import _
from atplanner.records.stock import typed_hint
from atplanner.report.freshness import quoted, show
from atplanner.report.outcome import add_warnings
from atplanner.report.page import BANNER_ROW, Page
from atplanner.report.styles import AMOUNT, DATE
from atplanner.report.tables import Formula
from atplanner.report.workings import Strip, Workings
from atplanner.stock.export.live_chart import describe_chart, left_out
from atplanner.stock.export.live_levels import LiveLevels
from atplanner.stock.levels import short_log_notice
from atplanner.stock.outcome import ADVICE, StockOutcome
from atplanner.workbook.grid import letters

WIDTHS = (28, 24, 42, 21, 21, 21, 22, 22, 17, 24, 28, 28, 25, 21, 21)
IN_SIGHT, IN_SIGHT_MM = 10, 250
"""So many columns, and so much, fit a laptop's screen beside the side panel."""
SUMMARY, NOTICE, TOP = 2, 8, 10
"""The first row of the summary and its chart, the row below them, and that of the first family."""
SUMMARY_COLUMNS, TITLE_COLUMNS = 2, 3
CHART_MM = 51
"""Any higher, the first families would leave the screen."""


def dashboard(outcome: StockOutcome) -> Page:
    page = Page(_("Stock dashboard"), WIDTHS, "stock")
    page.text_columns = IN_SIGHT
    live = LiveLevels(Workings(page), outcome, TOP)
    _add_families(page, live)  # first, because its headers settle the widths
    _add_title(page, live)
    _add_summary(page, live)
    _add_notice(page, live)
    _add_news(page, outcome)
    for advice in ADVICE.values():
        page.line(_(advice))
    page.line(
        _(
            "Order brings the stock, with what is on order, up to its maximum. Change figures on "
            "the other sheets: this one follows them. Grey levels are not in use."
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
                page.dress((row, 6, row, IN_SIGHT - 1), "Doubt")
    add_warnings(page, outcome.warnings)
    _add_chart(page, live)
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


def _update() -> str:
    return _("Choose AT Planner > Stock > Dashboard to update it.")


def _doubt(page: Page, row: int, column: int, formula: str, *texts: str) -> None:
    """Add a notice that is blank until it applies, with room for the longest of its texts."""
    page.write(row, column, Formula(f"={formula}"), "Text", IN_SIGHT - column, align="left")
    page.make_room(row, max(texts, key=len), "Text", column, IN_SIGHT - column)
    page.highlight((row, column, row, IN_SIGHT - 1), f'${letters(column)}${row + 1}<>""', "Doubt")


def _add_title(page: Page, live: LiveLevels) -> None:
    """What is wrong with the log stands beside the title, where it costs no height."""
    page.write(0, 0, _("Stock dashboard"), "Title", TITLE_COLUMNS, align="left")
    text = _(
        "Rows of the log that these formulas cannot read: {count}. “Check my data” names them."
    )
    unread = _sentence(text, count=live.log.unread)
    typed = f'IF({live.log.typed_lately()}>0;{quoted(typed_hint())};"")'
    _doubt(page, 0, TITLE_COLUMNS, f"IF({live.log.unread}>0;{unread};{typed})", text, typed_hint())
    outgrown = f"OR({live.log.old_changed}>0;{live.unlisted}>0)"
    warning = _("Out of date: old movements have changed, or families are missing here.")
    warning += f" {_update()}"
    page.write(BANNER_ROW, 0, None, "Strong", IN_SIGHT, align="left")
    page.make_room(BANNER_ROW, warning, "Strong", 0, IN_SIGHT)
    show(page, BANNER_ROW, Formula(f'=IF({outgrown};{quoted(warning)};"")'))


def _add_summary(page: Page, live: LiveLevels) -> None:
    method = f"IF({live.wants_history};{quoted(_('history'))};{quoted(_('formula'))})"
    level = f'IF(ISNUMBER({live.z});{live.service_level};"90–99.9 ?")'
    figures = (
        (_("Families to replace"), f"SUM({live.short.all})", "Figure", "0"),
        (_("Total items"), f"SUM({live.current.all})", "Figure", AMOUNT),
        (_("Service level"), level, "Caption", "0.0%"),
        (_("Method"), method, "Caption", ""),
        (_("Date"), "TODAY()", "Caption", DATE),
        (_("Log rows not read"), live.log.unread, "Caption", "0"),
    )
    for row, (title, text, look, format_) in zip(range(SUMMARY, NOTICE), figures, strict=True):
        page.write(row, 0, title, "Caption", align="left")
        page.write(row, 1, Formula(f"={text}"), look, 1, format_, "center")
    spare = max(0.0, CHART_MM - sum(page.heights[row] for row in range(SUMMARY, NOTICE)))
    for row in range(SUMMARY, NOTICE):
        page.heights[row] += spare / len(figures)


def _add_notice(page: Page, live: LiveLevels) -> None:
    stale = _("The history levels in yellow are out of date.")
    lacking = _("The chart lacks new families.")
    reasons = (
        f'IF({count}>0;{quoted(f"{text} ")};"")'
        for count, text in ((f"SUM({live.stale.all})", stale), (left_out(live), lacking))
    )
    why = live.sheet.formula("&".join(reasons))
    renew = f'IF({why}="";"";{why}&{quoted(_update())})'
    formula = f"IF(SUM({live.untrusted.all})>0;{quoted(short_log_notice())};{renew})"
    _doubt(page, NOTICE, 0, formula, short_log_notice(), f"{stale} {lacking} {_update()}")


def _add_chart(page: Page, live: LiveLevels) -> None:
    """It stands beside the summary, so that no number of families can push it off the screen."""
    left = sum(page.widths[:SUMMARY_COLUMNS])
    height = sum(page.heights[row] for row in range(SUMMARY, NOTICE))
    size = min(sum(page.widths[:IN_SIGHT]), IN_SIGHT_MM) - left - 2, height - 0.5
    page.charts.append({"row": SUMMARY, "left": left, **describe_chart(live, size)})


def _columns(live: LiveLevels) -> list[tuple[str | Formula, str, Strip | str]]:
    """Return each column's title, format and formula. What a volunteer acts on comes first."""
    status = 'IF({id}="";"";IF(ISNUMBER({short});IF({short};{};{});{}))'.format(
        *map(quoted, _statuses()), id=live.id, short=live.short
    )
    longest = f"IF(N({live.used_longest})<0;{quoted(_('none'))};{live.used_longest})"

    def by_method(history: Strip, formula: Strip) -> tuple[str, str]:
        """Return the level of the family's method, and that of the other."""
        test = f"N({live.uses_history})=1"
        return f"IF({test};{history};{formula})", f"IF({test};{formula};{history})"

    def other_title(history: str, formula: str) -> Formula:
        return Formula(f"=IF({live.wants_history};{quoted(formula)};{quoted(history)})")

    reorder, other_reorder = by_method(live.history_reorder, live.reorder)
    maximum, other_maximum = by_method(live.history_maximum, live.maximum)
    return [
        (_("Status"), "", status),
        (_("Family"), "", live.id),
        (_("Product"), "", live.product),
        (_("Order"), "0", live.order),
        (_("Current stock"), AMOUNT, live.current),
        (_("On order"), AMOUNT, f'IF(N({live.on_order})>0;{live.on_order};"")'),
        (_("Reorder point"), "0", reorder),
        (_("Maximum stock"), "0", maximum),
        (_("Class"), "", live.rank),
        (_("Lead time (days)"), AMOUNT, live.lead),
        (_("Time between reviews (days)"), AMOUNT, live.review),
        (_("Longest review that fits (days)"), "0", longest),
        (_("Importance"), "0.00", live.importance),
        (other_title(_("History reorder point"), _("Formula reorder point")), "0", other_reorder),
        (other_title(_("History maximum stock"), _("Formula maximum stock")), "0", other_maximum),
    ]


def _statuses() -> tuple[str, str, str]:
    return _("REPLACE"), _("OK"), _("NO DATA")


def _add_families(page: Page, live: LiveLevels) -> None:
    page.widen(0, *(f"{text}  " for text in _statuses()))  # capitals are wider
    count, last = live.line.count, TOP + live.line.count - 1
    for at, (title, format_, cell) in enumerate(_columns(live)):
        align = "left" if at in (1, 2) else "center"
        page.write(TOP - 1, at, title, "Header", align=align)
        page.dress((TOP, at, last, at), "Text", format_, align)
        page.fill(TOP, at, Formula(f"={cell}"), count)
    for at, title in ((13, _("History reorder point")), (14, _("History maximum stock"))):
        page.widen(at, *title.split())
        page.make_room(TOP - 1, title, "Header", at)
    for row in range(count):
        family = (
            live.stock.rows[row] if row < len(live.stock.rows) else {"Family": "", "Product": ""}
        )
        for at, name in ((1, "Family"), (2, "Product")):
            page.make_room(TOP + row, family[name], "Cell", at)
    _colour_families(page, live, last)
    page.next_row = last + 1


def _colour_families(page: Page, live: LiveLevels, last: int) -> None:
    """The first look that applies wins. A row without a family gets none, so it stays paper."""
    short, listed = f"N({live.short})=1", f'{live.id}<>""'
    stale, untrusted = f"N({live.stale})=1", f"N({live.untrusted})=1"
    plain = {short: "Short", listed: "Cell"}
    for (left, right), looks in {
        (0, 0): {short: "Alarm", f"ISNUMBER({live.short})": "Fine", listed: "Cell"},
        (1, 5): plain,
        (6, 7): {untrusted: "Unused", f"AND({stale};{live.wants_history})": "Doubt", **plain},
        (8, 12): plain,
        (13, 14): {f"AND({stale};NOT({live.wants_history}))": "Doubt", listed: "Unused"},
    }.items():
        for test, look in looks.items():
            page.highlight((TOP, left, last, right), test, look)
