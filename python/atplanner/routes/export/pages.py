"""The Plan and Map sheets."""

from __future__ import annotations

from atplanner.core import formatting
from atplanner.core.diagnostics import Diagnostic
from atplanner.core.i18n import _, ngettext
from atplanner.core.units import units
from atplanner.geo.drawing import SIZE_MM
from atplanner.report.freshness import quoted
from atplanner.report.outcome import add_warnings
from atplanner.report.page import Page, result_page
from atplanner.report.styles import MONEY, SERIES
from atplanner.report.tables import Column, ResultTable, Value
from atplanner.routes.export.map import day_maps, has_day_maps, week_map
from atplanner.routes.inputs.reading import RouteInput
from atplanner.routes.model.problem import Plan
from atplanner.routes.model.timetable import Trip
from atplanner.routes.results import lists
from atplanner.routes.results.outcome import RouteOutcome
from atplanner.routes.what_if import Alternative
from atplanner.workbook.grid import Grid, shown

WIDTHS = (14, 16, 24, 40, 68, 20, 20, 17, 22, 17, 21, 19, 22, 14)
IN_SIGHT = 8
"""The columns that fit beside the side panel in any language."""


def titled(name: str, key: str, widths: tuple[float, ...], outcome: RouteOutcome) -> Page:
    first = outcome.given.sheets.settings["Week starting"]
    title = _("Plan for the week of {date}").format(date=first) if first else _("Plan for the week")
    return result_page(name, key, widths, title)


def doubts_beside_reasons(outcome: RouteOutcome) -> list[Diagnostic]:
    """Return the warnings, but for those that are a postponed stop's reason."""
    faults = {fault for row in outcome.given.left_out for fault in row.faults}
    return [diagnostic for diagnostic in outcome.warnings if diagnostic not in faults]


def plan_page(outcome: RouteOutcome) -> Page:
    page, plan = titled(_("Plan"), "plan", WIDTHS, outcome), outcome.plan
    page.text_columns = IN_SIGHT
    is_good = plan.optimal or outcome.rival or outcome.forgone > 0
    if notice := outcome.left_out_notice():
        page.line(notice, "Notice")
    page.line(
        outcome.verdict(),
        "Good" if is_good and outcome.served and not outcome.broken else "Notice",
    )
    for diagnostic in outcome.broken:
        page.line(diagnostic.message, "Short")
    if not (is_good or outcome.is_by_hand or outcome.broken):
        page.line(
            _("To go on from this plan, choose AT Planner > During the week > Search longer."),
            "Note",
        )
    if outcome.commitments.promised:
        text = _(
            "People keep the day that they were given. To release those days, choose AT Planner > "
            "During the week > Plan the rest of the week, and allow moves."
        )
        page.line(text, "Note")
    page.gap(1.5)
    page.figures(
        [
            *(
                Column(_("Cost"), MONEY, 2),
                Column(_("Trips"), "0"),
                Column(units().distance, "#,##0.0"),
            ),
            *(Column(_("Stops served"), "0"), Column(_("Stops postponed"), "0", 3)),
        ],
        [
            plan.cost,
            len(outcome.trips),
            outcome.km / units().km,
            outcome.served,
            len(outcome.postponed),
        ],
    )
    kind = _("Route type: {type}.").format(type=_(outcome.week.route_type))
    page.line(f"{kind} {outcome.given.source()} {_('The map is on the next sheet.')}", "Note")
    if outcome.postponed:
        page.heading(_("Postponed stops"))
        columns = [Column(_("ID"), span=2), Column(_("Name"), span=2)]
        rows = [[row.id, row["Name"], reason] for row, reason in outcome.postponed]
        page.table(ResultTable([*columns, Column(_("Why, and what to do"), span=4)], rows))
    add_warnings(page, doubts_beside_reasons(outcome))
    page.text_columns = len(WIDTHS)  # a trip's title is as wide as its table
    for warehouse in sorted({trip.warehouse for trip in plan.tours}):
        _add_warehouse(page, outcome, warehouse)
    return page


def _add_warehouse(page: Page, outcome: RouteOutcome, warehouse: int) -> None:
    week, row = outcome.week, outcome.given.places[outcome.week.place(warehouse)]
    trips = {n: trip for n, trip in enumerate(outcome.trips) if trip.tour.warehouse == warehouse}
    page.heading(_("From {warehouse}").format(warehouse=f"{row.id} {row['Name']}".strip()))
    for number, trip in trips.items():
        page.keep_together(len(trip.stops) + 6)
        page.line(trip_title(outcome, number, trip), f"Series {number % len(SERIES)}")
        table, last = outcome.visits(trip), trip.visits[-1]
        delivered = sum(week.stops[s].amount for s in trip.stops if not week.stops[s].pickup)
        total: list[Value] = [
            None,
            None,
            _("Total"),
            None,
            None,
            last.km / units().km,
            last.driving_minutes,
        ]
        total += [None, None, round(last.pickups_so_far, 4), round(delivered, 4), None, None, None]
        page.table(ResultTable(table.columns, [*table.rows, total]), "Subheader", total=True)
        page.gap()
    text = ngettext(
        "Total for {warehouse}: {count} trip, {distance}, cost {cost}",
        "Total for {warehouse}: {count} trips, {distance}, cost {cost}",
        len(trips),
    )
    cost, km = sum(t.cost for t in trips.values()), sum(t.km for t in trips.values())
    figures = {
        "count": len(trips),
        "distance": formatting.distance(km),
        "cost": formatting.money(cost),
    }
    page.line(text.format(warehouse=row.id, **figures), "Total")


def trip_title(outcome: RouteOutcome, number: int, trip: Trip) -> str:
    week, count, tour = outcome.week, len(trip.stops), trip.tour
    turn = _("load {number} of {count}").format(number=trip.number, count=len(tour.trips))
    parts = (
        _("Trip {number}").format(number=number + 1),
        outcome.day_name(tour.day),
        _("Van {id}").format(id=week.vehicles[tour.vehicle].id),
        *[turn] * bool(tour.reloads),
        ngettext("{count} stop", "{count} stops", count).format(count=count),
        _("Cost {cost}").format(cost=formatting.money(trip.cost)),
    )
    return "  ·  ".join(parts)


def map_page(outcome: RouteOutcome) -> Page:
    page, picture = titled(_("Map"), "map", (SIZE_MM[0] + 2,), outcome), week_map(outcome)
    if picture:
        page.picture(picture, SIZE_MM, _("Map of the week's trips"))
        how_to_read = _("Numbers give the order of a trip's stops.")
        if has_day_maps(outcome):
            how_to_read = _("Each day has its own map below, with the order of its stops.")
        page.line(f"{how_to_read} {outcome.given.source()}", "Note")
        for day, picture in day_maps(outcome).items():
            page.gap()
            page.breaks.append(page.next_row)
            page.heading(outcome.day_name(day))
            page.picture(picture, SIZE_MM, outcome.day_name(day))
    else:
        page.line(_("There is no map, because no place has coordinates."), "Notice")
    return page


def _list_page(
    name: str, key: str, widths: tuple[float, ...], table: ResultTable, empty: str
) -> Page:
    page = result_page(name, key, widths, name)
    if table.rows:
        page.freeze = (page.table(table), 0)
    else:
        page.line(empty, "Good")
    return page


def calls_page(outcome: RouteOutcome) -> Page:
    table = lists.call_list(outcome)
    widths = (12, 40, 25, 39, 16, 21, 27, 17, 49, 70)[: len(table.columns)]
    return _list_page(_("Call list"), "calls", widths, table, _("There are no trips."))


def changes_page(outcome: RouteOutcome) -> Page:
    widths, table = (14, 46, 27, 40, 38, 20, 62), lists.changes(outcome)
    page = _list_page(_("Changes"), "changes", widths, table, _("Nothing has changed."))
    if table.rows:
        top = page.freeze[0]
        box = top, 0, page.next_row - 1, len(widths) - 1
        page.highlight(box, f"$F{top + 1}={quoted(_('yes'))}", "Doubt")
    return page


def add_earlier_changes(page: Page, outcome: RouteOutcome, old: Grid) -> None:
    """Copy the rows of the last sheet Changes that are still true."""
    table = lists.changes(outcome)
    rows = [
        [shown(old.cell(n, at)) for at in range(len(table.columns))] for n in range(len(old.rows))
    ]
    if true := [row for row in rows if lists.is_still_true(outcome, row)]:
        page.heading(_("Earlier changes, in case you have not called yet"))
        page.table(ResultTable(table.columns, true))


def alternatives_page(
    plan: Plan, better: list[Alternative], by_type: dict[str, tuple[RouteInput, Plan]]
) -> Page:
    page = result_page(_("Alternatives"), "alternatives", (50, *[30] * 5), _("What would it take?"))
    page.line(
        f"{_('Stops postponed')}: {len(plan.postponed)}", "Notice" if plan.postponed else "Good"
    )
    for alternative in better:
        is_proven = plan.optimal and alternative.plan.optimal
        doubt = "" if is_proven else _("The search ended before its proof.")
        served = (
            alternative.week.stops[s].id
            for s in plan.postponed
            if s not in alternative.plan.postponed
        )
        page.line(f"{alternative.claim(plan)} ({formatting.some(served)}) {doubt}".strip())
    if plan.postponed and not better:
        page.line(
            _(
                "No more vans, days or time were found to help. The sheet Plan gives each stop's "
                "reason."
            )
        )
    page.heading(_("The whole week with each route type"))
    columns = [
        Column(_("Route type")),
        Column(_("Cost"), MONEY),
        Column(_("Trips"), "0"),
        Column(units().distance, "0.0"),
    ]
    columns += [Column(_("Stops postponed"), "0"), Column(_("Proven best"))]
    rows: list[list[Value]] = [
        [
            _(kind),
            best.cost,
            sum(len(tour.trips) for tour in best.tours),
            sum(map(given.week.tour_km, best.tours)) / units().km,
            len(best.postponed) + len(given.left_out),
            _("yes") if best.optimal else _("no"),
        ]
        for kind, (given, best) in by_type.items()
    ]
    page.table(ResultTable(columns, rows))
    return page
