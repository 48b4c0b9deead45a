"""Several answers to one study, side by side: by number of sites, by aim, or before and after."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from atplanner.core import formatting
from atplanner.core.diagnostics import Diagnostic
from atplanner.core.i18n import _
from atplanner.locate.model.problem import COST, COVERAGE, GREATEST
from atplanner.locate.results.distances import measured
from atplanner.locate.results.move import Move
from atplanner.locate.results.outcome import LocateOutcome
from atplanner.report.styles import MONEY
from atplanner.report.tables import Column, ResultTable, Value

TODAY = "today"


@dataclass(frozen=True)
class Comparison:
    main: LocateOutcome
    """The answer that is given in full."""
    answers: Mapping[str, LocateOutcome | str]
    """By their titles. A text says why there is none."""
    advice: str
    keys: dict[str, Any]
    """What the JSON object gains."""
    today: LocateOutcome | str | None = None
    """The answer that was given and not sought, so that it has no proof."""

    @property
    def warnings(self) -> list[Diagnostic]:
        return self.main.warnings

    @property
    def solved(self) -> dict[str, LocateOutcome]:
        return {name: one for name, one in self.answers.items() if isinstance(one, LocateOutcome)}

    def table(self) -> ResultTable:
        columns = [Column(_("Choice")), Column(_("Service points"), "0"), Column(_("Cost"), MONEY)]
        columns += [*self.main.fairness()[0][:2], self.main.covered_column()]
        columns += [Column(_("Worst off")), Column(_("Proven best")), Column(_("Open sites"))]
        rows: list[list[Value]] = [
            [
                *(name, one.point_count, one.siting.cost, *one.fairness()[1][:2]),
                *(
                    one.covered_share,
                    one.farthest(),
                    None if one is self.today else one.proven_word,
                ),
                formatting.some(one.open_ids, 20),
            ]
            for name, one in self.solved.items()
        ]
        return ResultTable(columns, rows)

    def as_json(self) -> dict[str, Any]:
        return self.main.as_json() | self.keys

    def lines(self) -> list[str]:
        rows = (
            f"  {name}: {one if isinstance(one, str) else f'{one.totals()} {one.reach()}'}"
            for name, one in self.answers.items()
        )
        return [self.advice, *rows, "", *self.main.lines()]


def _brief(answer: LocateOutcome | str) -> dict[str, Any]:
    return {"status": None, "reason": answer} if isinstance(answer, str) else answer.summary()


def of_counts(answers: Mapping[int, LocateOutcome | str]) -> Comparison:
    """At least one count has an answer."""
    solved = (one for one in answers.values() if isinstance(one, LocateOutcome))
    best = min(solved, key=lambda one: one.score)
    text = {
        COST: _("Of the numbers tried, {count} costs least: {cost}."),
        COVERAGE: _("Of the numbers tried, {count} is the cheapest that covers most: {percent} %."),
        GREATEST: _(
            "Of the numbers tried, {count} is the cheapest that keeps all within {distance}."
        ),
    }[best.study.aim].format(
        count=best.point_count,
        cost=formatting.money(best.siting.cost),
        percent=formatting.fixed(100 * best.covered_share, 1),
        distance=measured(best.greatest_km),
    )
    counts = [{"count": count, **_brief(answer)} for count, answer in answers.items()]
    return Comparison(best, {str(n): one for n, one in answers.items()}, text, {"counts": counts})


def of_move(move: Move) -> Comparison:
    sites = move.best.given.sites
    keys = {
        "today": move.today.summary(),
        "today_breaks_rules": move.today_breaks_rules,
        "closes": [sites[site].id for site in move.closes],
        "opens": [sites[site].id for site in move.opens],
        "saving": move.saving,
    }
    answers = {_("Today"): move.today, _("After the move"): move.best}
    return Comparison(move.best, answers, move.advice(), {"move": keys}, move.today)


def of_aims(answers: Mapping[str, LocateOutcome | str], aim: str) -> Comparison:
    """`answers` has today's sites, and one for each aim."""
    titles = {TODAY: _("Today"), COST: _("Least cost"), COVERAGE: _("Most coverage")}
    titles[GREATEST] = _("Least greatest distance")
    main = answers[aim]
    assert isinstance(main, LocateOutcome)
    reaches = (
        f"{titles[name]}. {one.reach()}"
        for name in (TODAY, COVERAGE)
        if isinstance(one := answers[name], LocateOutcome)
    )
    return Comparison(
        main,
        {titles[name]: answer for name, answer in answers.items()},
        "\n".join(reaches),
        {"aims": [{**_brief(answer), "aim": name} for name, answer in answers.items()]},
        answers[TODAY],
    )
