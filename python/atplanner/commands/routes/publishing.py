"""Write a plan to the workbook: its schedule, its pages, and the banner that watches them."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from atplanner.commands import menu
from atplanner.commands.common import steps
from atplanner.commands.common.ledger import Ledger
from atplanner.commands.context.context import Context
from atplanner.commands.routes import stock_links
from atplanner.core import formatting
from atplanner.core.i18n import _, translations
from atplanner.records import week
from atplanner.records.identity import MATRICES
from atplanner.records.model import CANCELLED, DONE, MISSED
from atplanner.report import freshness
from atplanner.report.page import Page
from atplanner.routes.export.glance import glance_page
from atplanner.routes.export.pages import (
    add_earlier_changes,
    calls_page,
    changes_page,
    map_page,
    plan_page,
)
from atplanner.routes.inputs.families import STOCK_COLUMNS
from atplanner.routes.inputs.reading import RouteInput
from atplanner.routes.results.outcome import RouteOutcome
from atplanner.workbook.grid import letters
from atplanner.workbook.tables.reader import locate_table

_WATCHED = {
    "Schedule": ("ID", "Day", "Vehicle", "Warehouse", "Position", "Trip"),
    "Stock": STOCK_COLUMNS,
}


def publish(context: Context, outcome: RouteOutcome, promise: bool = False) -> None:
    context.options.announce(_("Drawing the map…"), None)
    outcome.warnings.extend(stock_links.shortages(context, outcome.given.records))
    write_schedule(context, outcome, promise)
    pages = [
        glance_page(outcome, context.today, _done_test(context)),
        plan_page(outcome),
        map_page(outcome),
    ]
    changed = changes_pages(context, outcome)
    if not outcome.is_by_hand:
        if "calls" in context.results and outcome.is_promised and not (outcome.changes or promise):
            warning = freshness.quoted(freshness.advice(menu.find("week.drivers").title()))
            steps.publish(context, [calls_page(outcome)], watching(context, outcome.given), warning)
        else:
            context.remove_results("calls")
        context.remove_results("changes")
    leads = context.command == "week.replan" or (outcome.changes and not outcome.is_by_hand)
    publish_pages(context, changed + pages if leads else pages + changed, outcome.given)
    urgent = [row.id for row, _why in outcome.postponed if row["Priority"] == "urgent"]
    if urgent and outcome.is_promised and not outcome.is_by_hand:
        text = _("Urgent, but without a day: {stops}. The sheet “{sheet}” says why.")
        stops = formatting.some(map(outcome.given.records.label, urgent))
        context.message = text.format(stops=stops, sheet=context.results["plan"])


def _done_test(context: Context) -> Callable[[str], str] | None:
    """Return what writes the formula for “the stop with the ID in this cell is done”."""
    grid, header = locate_table(context.book, "Schedule")
    if not (grid and header and {"ID", "Progress"} <= set(header.columns)):
        return None
    last, prefix = len(grid.rows) + freshness.BLANK_ROWS_WATCHED, freshness.sheet_prefix(grid.name)
    ids, marks = (
        f"{prefix}${name}$1:${name}${last}"
        for name in (letters(header.columns[column]) for column in ("ID", "Progress"))
    )
    done = "+".join(
        f"({marks}={freshness.quoted(word)})" for word in sorted(set(translations(DONE)))
    )
    return lambda cell: f'AND({cell}<>"";SUMPRODUCT(({ids}&""={cell})*({done}))>0)'


def changes_pages(context: Context, outcome: RouteOutcome) -> list[Page]:
    """While there is nothing new to say, calls that may still be due stay listed."""
    if not outcome.is_promised or (outcome.is_by_hand and not outcome.changes):
        return []
    page = changes_page(outcome)
    if not outcome.changes and "changes" in context.results:
        add_earlier_changes(page, outcome, context.book.grid(context.results["changes"]))
    return [page]


def write_schedule(context: Context, outcome: RouteOutcome, promise: bool = False) -> None:
    ledger = Ledger(context)
    after = outcome.booked(ledger.records)
    ledger.commit(
        week.promise(after) if promise else after,
        announced=[change.id for change in outcome.changes] if outcome.is_promised else (),
        move_rows=not outcome.broken,
    )


def watching(context: Context, given: RouteInput) -> freshness.Watch:
    """Marking a stop as done does not outdate a plan. Moving it does, and so do other marks."""
    columns = steps.watched(context, given.sheets.settings, given.sheets.tables, MATRICES)
    for sheet, names in _WATCHED.items():
        grid, header = locate_table(context.book, sheet)
        if grid and header:
            columns.append((grid, [at for name, at in header.columns.items() if name in names]))
    formula, count = _counted(context, "Progress", MISSED, CANCELLED)
    return freshness.Watch(columns, [f"IFERROR(1*({formula}<>{count});1)"])


def _counted(context: Context, column: str, *marks: str) -> tuple[str, int]:
    grid, header = locate_table(context.book, "Schedule")
    if not (grid and header and column in header.columns):
        return "0", 0
    texts = [word for mark in marks for word in translations(mark)]
    return freshness.counted(grid, header.row + 1, header.columns[column], texts)


def publish_pages(context: Context, pages: Sequence[Page], given: RouteInput) -> None:
    """The banner names the safe command, even if the week gets under way after it is written."""
    if not pages:
        return
    watch = watching(context, given)
    under_way = [
        _counted(context, "Progress", DONE, MISSED)[0],
        _counted(context, "Promised day")[0],
    ]
    advice = (
        freshness.quoted(freshness.advice(menu.find(command).title()))
        for command in ("week.replan", "routes.solve")
    )
    warning = _(
        "This sheet is a result, so nothing that you type here is planned or printed for the "
        "driver. Type stops on Deliveries or Pickups, and move them on Schedule."
    )
    for page in pages:
        page.warn_of_typing("AT Planner", warning)
    steps.publish(
        context, pages, watch, f"IF(IFERROR({'+'.join(under_way)};1)>0;{';'.join(advice)})"
    )
