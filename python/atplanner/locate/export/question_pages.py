"""The sheets that answer “How many sites?”, “Compare the aims” and “Should we move?”."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from atplanner.core import formatting
from atplanner.core.i18n import _, ngettext
from atplanner.locate.export import aims_map
from atplanner.locate.export.pages import WIDTHS, add_keepsake, add_map, fit_costs, spanning
from atplanner.locate.model.problem import COST, COVERAGE, GREATEST
from atplanner.locate.reading import label
from atplanner.locate.results.comparisons import Comparison, of_counts
from atplanner.locate.results.distances import distance_column, in_unit
from atplanner.locate.results.move import Move, broken_rules_notice
from atplanner.locate.results.outcome import LocateOutcome
from atplanner.report.page import Page, result_page
from atplanner.report.styles import AMOUNT, MONEY, SERIES
from atplanner.report.tables import Column, ResultTable, Value

NARROWEST_MM = 30


def counts_page(answers: dict[int, LocateOutcome | str]) -> Page:
    widths = (14, *[23] * 4, 22, 22, 19, 19, 56)
    page = result_page(_("How many sites"), "counts", widths, _("How many sites?"))
    if solved := {count: a for count, a in answers.items() if isinstance(a, LocateOutcome)}:
        comparison = of_counts(answers)
        page.line(comparison.advice, "Good")
        page.gap(1.5)
        best = comparison.main
        columns = [Column(_("Sites"), "0"), *best.costs()[0], *best.fairness()[0][:2]]
        columns += [best.covered_column(), Column(_("Proven best")), Column(_("Open sites"))]
        rows = [
            [
                *(n, *a.costs()[1], *a.fairness()[1][:2], a.covered_share, a.proven_word),
                formatting.some(a.open_ids, 20),
            ]
            for n, a in solved.items()
        ]
        second, title = {
            COST: (5, _("Cost and mean distance by number of sites")),
            GREATEST: (6, _("Cost and greatest distance by number of sites")),
            COVERAGE: (7, _("Cost and share covered by number of sites")),
        }[best.study.aim]
        page.chart(
            (sum(widths) - 2, 59),
            title=title,
            categories=0,
            series=[
                {"column": 1, "colour": SERIES[0], "kind": "line"},
                {"column": second, "colour": SERIES[1], "kind": "line", "second": True},
            ],
            axes=[
                _("Service points"),
                Column(_("Cost"), MONEY).heading,
                columns[second].title,
            ],
            legend_beside=True,
        )
        for at in range(4):
            fit_costs(
                page, [1 + at], ((a.siting.cost, *a.siting.costs)[at] for a in solved.values())
            )
        _narrow_last(page, columns, sum(widths))
        first = page.table(ResultTable(columns, rows))
        page.charts[0]["rows"] = first - 1, first + len(rows) - 1
    for count, reason in answers.items():
        if isinstance(reason, str):
            page.line(_("With {count}: {reason}").format(count=count, reason=reason), "Doubt")
    return page


def _narrow_last(page: Page, columns: Sequence[Column], total: float) -> None:
    """The last column wraps its text, so it gives up what long headers and large sums take."""
    for at, column in enumerate(columns[:-1]):
        page.widen(at, *column.title.split())
    page.widths[-1] = max(NARROWEST_MM, total - sum(page.widths[:-1]))


def _part(table: ResultTable, columns: Sequence[int], spans: Sequence[int]) -> ResultTable:
    rows = [[row[at] for at in columns] for row in table.rows]
    return ResultTable(spanning([table.columns[at] for at in columns], *spans), rows)


def aims_page(comparison: Comparison) -> Page:
    widths = (50, 30, 28, 39, 46, 28, 25)
    page = result_page(_("Aims compared"), "aims", widths, _("Which aim?"))
    table, study = comparison.table(), comparison.main.study
    page.line(comparison.advice, "Strong")
    first = page.table(_part(table, (0, 1, 2, 3, 4, 5, 7), [1] * 7))
    for column, pick in ((2, min), (3, min), (4, min), (5, max)):
        figures = [round(value, 6) for row in table.rows if isinstance(value := row[column], float)]
        for row in (at for at, value in enumerate(figures, first) if value == pick(figures)):
            page.dress((row, column, row, column), "Fine", table.columns[column].format, "right")
    for name, reason in comparison.answers.items():
        if isinstance(reason, str):
            page.line(f"{name}: {reason}", "Doubt")
    page.gap(1.5)
    if picture := aims_map.aims_map(comparison.solved):
        page.picture(picture, aims_map.SIZE_MM, _("Map of the open sites and their areas"))
    page.table(_part(table, (0, 6, 8), (1, 3, 3)))  # too wide to stand beside the figures
    notes = _("The best figure of each column is bold."), comparison.main.given.source()
    page.line(" ".join(notes), "Note")
    text = _(
        "To see one in full, open the location settings. Choose its Aim, set Sites to open to "
        "“{count}” and Coverage distance to {distance}, and then choose the sites."
    )
    distance = formatting.distance(study.coverage_km, 2)
    page.line(text.format(count=study.counts[0] or "", distance=distance))
    return page


def move_page(move: Move) -> Page:
    page = result_page(_("Should we move"), "move", WIDTHS, _("Should we move?"))
    fit_costs(page, [8], (one.siting.costs[2] for one in (move.today, move.best)))
    page.line(move.advice(), "Good")
    proven = move.best.siting.optimal and move.today.siting.optimal
    text = ngettext(
        "At most {count} site may move.", "At most {count} sites may move.", move.most_moves
    )
    proof = _("No other move is better.") if move.closes else _("No such move is better.")
    proof = proof if proven else _("The search ended before its proof.")
    page.line(f"{text.format(count=move.most_moves)} {proof}", "Note" if proven else "Notice")
    if move.today_breaks_rules:
        page.line(broken_rules_notice(), "Notice")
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
    page.keep_together(17)
    add_map(page, move.best, move.closes)
    _add_changes(page, move)
    add_keepsake(page, move.best)
    return page


def _add_changes(page: Page, move: Move) -> None:
    given, study, change = move.best.given, move.best.study, move.change_km
    columns = [
        Column(_("ID")),
        Column(_("Area")),
        Column(_("Service")),
        Column(_("Demand"), AMOUNT),
    ]
    columns += [Column(_("Site today")), Column(_("Site after"))]
    columns += map(distance_column, (_("{unit} today"), _("{unit} after"), _("Change ({unit})")))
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
            km = (in_unit(figures[need]) for figures in (move.today.km, move.best.km, change))
            service, amount = given.services[study.service[need]], float(study.amount[need])
            rows.append([area.id, area["Name"], service, amount, *sites, *km])
        if rows:
            share = study.amount[needs].sum() / study.amount.sum()
            page.heading(text.format(percent=formatting.fixed(100 * share, 1)))
            page.table(ResultTable(columns, rows))
