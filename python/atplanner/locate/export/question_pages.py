"""The sheets that answer “How many sites?” and “Should we move?”."""

from __future__ import annotations

import numpy as np

from atplanner.core import formatting
from atplanner.core.i18n import _, ngettext
from atplanner.locate.export.pages import WIDTHS, add_keepsake, add_map, spanning
from atplanner.locate.questions import Move
from atplanner.locate.reading import label
from atplanner.locate.results.outcome import LocateOutcome
from atplanner.report.page import Page, result_page
from atplanner.report.styles import AMOUNT, MONEY, SERIES
from atplanner.report.tables import Column, ResultTable, Value


def counts_page(answers: dict[int, LocateOutcome | str]) -> Page:
    page = result_page(_("How many sites"), "counts", (20, *[26] * 6, 20, 80), _("How many sites?"))
    solved = {count: a for count, a in answers.items() if isinstance(a, LocateOutcome)}
    if solved:
        count, best = min(solved.items(), key=lambda item: item[1].siting.cost)
        text = _("Of the numbers tried, {count} costs least: {cost}.")
        page.line(text.format(count=count, cost=formatting.fixed(best.siting.cost)), "Good")
        page.gap(1.5)
        columns = [Column(_("Sites"), "0"), *best.costs()[0], *best.fairness()[0][:2]]
        columns += [Column(_("Proven best")), Column(_("Open sites"))]
        rows = [
            [
                n,
                *a.costs()[1],
                *a.fairness()[1][:2],
                _("yes") if a.siting.optimal else _("no"),
                formatting.some(a.open_ids, 20),
            ]
            for n, a in solved.items()
        ]
        first = page.table(ResultTable(columns, rows))
        page.gap()
        page.chart(
            (200, 85),
            title=_("Cost and mean distance by number of sites"),
            rows=(first - 1, first + len(rows) - 1),
            categories=0,
            series=[
                {"column": 1, "colour": SERIES[0], "kind": "line"},
                {"column": 5, "colour": SERIES[1], "kind": "line", "second": True},
            ],
            axes=[_("Service points"), _("Cost"), _("Mean distance (km)")],
        )
    for count, reason in answers.items():
        if isinstance(reason, str):
            page.line(_("With {count}: {reason}").format(count=count, reason=reason), "Doubt")
    return page


def move_page(move: Move) -> Page:
    page = result_page(_("Should we move"), "move", WIDTHS, _("Should we move?"))
    page.line(_advice(move), "Good")
    proven = move.best.siting.optimal and move.today.siting.optimal
    text = ngettext(
        "At most {count} site may move.", "At most {count} sites may move.", move.most_moves
    )
    proof = _("No such move is better.") if proven else _("The search ended before its proof.")
    page.line(f"{text.format(count=move.most_moves)} {proof}", "Note" if proven else "Notice")
    if move.today_breaks_rules:
        page.line(
            _(
                "Today's sites break the maximum distance or a capacity. They are priced without "
                "those rules."
            ),
            "Notice",
        )
    for sites, text in ((move.closes, _("Closes: {site}")), (move.opens, _("Opens: {site}"))):
        for site in sites:
            page.line(text.format(site=label(move.best.given.sites[site])), "Strong")
    page.gap()
    for figures in (LocateOutcome.costs, LocateOutcome.fairness):
        (columns, before), after = figures(move.today), figures(move.best)[1]
        rows = [[_("Today"), *before], [_("After the move"), *after]]
        spans = (2, 2, 2, 1) if len(columns) == 4 else (2, 2, 1, 1, 1)
        page.table(ResultTable([Column("", span=2), *spanning(columns, *spans)], rows))
        page.gap()
    _add_changes(page, move)
    page.gap()
    page.keep_together(21)
    add_map(page, move.best, move.closes)
    add_keepsake(page, move.best)
    return page


def _advice(move: Move) -> str:
    if not move.closes:
        return _("Stay: no move was found that lowers the cost.")
    if move.saving <= 0:
        return _("The rules require a move, which costs {cost} more.").format(
            cost=formatting.fixed(-move.saving)
        )
    percent = formatting.fixed(100 * move.saving / move.today.siting.cost, 1)
    return _("Moving saves {cost}, or {percent} %.").format(
        cost=formatting.fixed(move.saving), percent=percent
    )


def _add_changes(page: Page, move: Move) -> None:
    given, study, change = move.best.given, move.best.study, move.change_km
    columns = [
        Column(_("ID")),
        Column(_("Area")),
        Column(_("Service")),
        Column(_("Demand"), AMOUNT),
    ]
    columns += [Column(_("Site today")), Column(_("Site after"))]
    columns += [Column(title, MONEY) for title in (_("km today"), _("km after"), _("Change (km)"))]
    for sign, text in (
        (-1, _("Who gains: {percent} % of the demand")),
        (1, _("Who loses: {percent} % of the demand")),
    ):
        needs = [
            need for need in np.argsort(-sign * change, kind="stable") if sign * change[need] > 0
        ]
        rows: list[list[Value]] = []
        for need in needs:
            area, both = given.areas[study.area[need]], (move.today, move.best)
            sites = (given.sites[one.siting.site[need]].id for one in both)
            km = (float(figures[need]) for figures in (move.today.km, move.best.km, change))
            service, amount = given.services[study.service[need]], float(study.amount[need])
            rows.append([area.id, area["Name"], service, amount, *sites, *km])
        if rows:
            share = study.amount[needs].sum() / study.amount.sum()
            page.heading(text.format(percent=formatting.fixed(100 * share, 1)))
            page.table(ResultTable(columns, rows))
