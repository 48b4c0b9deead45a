"""The sheets that answer “How many sites?”, “Compare the aims” and “Should we move?”."""

from __future__ import annotations

import numpy as np

from atplanner.core import formatting
from atplanner.core.i18n import _, ngettext
from atplanner.locate.export import aims_map
from atplanner.locate.export.pages import WIDTHS, add_keepsake, add_map, spanning
from atplanner.locate.model.problem import COST, COVERAGE, GREATEST
from atplanner.locate.reading import label
from atplanner.locate.results.comparisons import Comparison, of_counts
from atplanner.locate.results.move import Move, broken_rules_notice
from atplanner.locate.results.outcome import LocateOutcome
from atplanner.report.page import Page, result_page
from atplanner.report.styles import AMOUNT, MONEY, SERIES
from atplanner.report.tables import Column, ResultTable, Value


def counts_page(answers: dict[int, LocateOutcome | str]) -> Page:
    page = result_page(_("How many sites"), "counts", (20, *[26] * 7, 20, 70), _("How many sites?"))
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
        first = page.table(ResultTable(columns, rows))
        page.gap()
        second, title = {
            COST: (5, _("Cost and mean distance by number of sites")),
            GREATEST: (6, _("Cost and greatest distance by number of sites")),
            COVERAGE: (7, _("Cost and share covered by number of sites")),
        }[best.study.aim]
        page.chart(
            (200, 85),
            title=title,
            rows=(first - 1, first + len(rows) - 1),
            categories=0,
            series=[
                {"column": 1, "colour": SERIES[0], "kind": "line"},
                {"column": second, "colour": SERIES[1], "kind": "line", "second": True},
            ],
            axes=[_("Service points"), _("Cost"), columns[second].title],
        )
    for count, reason in answers.items():
        if isinstance(reason, str):
            page.line(_("With {count}: {reason}").format(count=count, reason=reason), "Doubt")
    return page


def aims_page(comparison: Comparison) -> Page:
    widths = (42, 20, 24, 28, 28, 26, 84, 18, 54)
    page = result_page(_("Aims compared"), "aims", widths, _("Which aim?"))
    table, study = comparison.table(), comparison.main.study
    page.line(comparison.advice, "Strong")
    first = page.table(table)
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
    notes = _("The best figure of each column is bold."), comparison.main.given.source()
    page.line(" ".join(notes), "Note")
    text = _(
        "To see one in full, open the location settings. Choose its Aim, set Sites to open to "
        "“{count}” and Coverage distance to {km}, and then choose the sites."
    )
    page.line(text.format(count=study.counts[0] or "", km=formatting.number(study.coverage_km)))
    return page


def move_page(move: Move) -> Page:
    page = result_page(_("Should we move"), "move", WIDTHS, _("Should we move?"))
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
    _add_changes(page, move)
    page.gap()
    page.keep_together(21)
    add_map(page, move.best, move.closes)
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
