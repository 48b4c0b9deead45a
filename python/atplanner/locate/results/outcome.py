"""A solved study, in the words and tables that people and programs get."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from atplanner.core import formatting
from atplanner.core.diagnostics import Diagnostic
from atplanner.core.i18n import _
from atplanner.locate.model.problem import (
    COST,
    COVERAGE,
    GREATEST,
    SLACK,
    Siting,
    Study,
    loads,
    shortfall,
    uncovered,
)
from atplanner.locate.reading import LocateInput, label
from atplanner.locate.results.distances import (
    distance_column,
    in_unit,
    measured,
    rounded_down,
    within,
)
from atplanner.report.outcome import gap_percent
from atplanner.report.styles import AMOUNT, MONEY
from atplanner.report.tables import Column, ResultTable, Value
from atplanner.solving.arrays import Floats
from atplanner.solving.budget import Progress
from atplanner.workbook.tables.table import Row


def cheaper_at_most(cost: float, bound: float | None) -> str:
    text = _("No choice of sites can be more than {percent} % cheaper.")
    return text.format(percent=gap_percent(cost, bound)) if bound else ""


def progress_text(progress: Progress) -> str:
    text = _("Best choice so far: cost {cost}.").format(cost=formatting.money(progress.cost))
    return f"{text} {cheaper_at_most(progress.cost, progress.bound)}"


@dataclass(frozen=True)
class LocateOutcome:
    given: LocateInput
    study: Study
    siting: Siting
    warnings: list[Diagnostic]

    @cached_property
    def km(self) -> Floats:
        """By need."""
        return np.asarray(self.study.km[self.siting.site, self.study.area])

    @property
    def mean_km(self) -> float:
        return float(np.average(self.km, weights=self.study.amount))

    @property
    def greatest_km(self) -> float:
        return float(self.km.max())

    @property
    def worst_off(self) -> Row:
        return self.given.areas[int(self.study.area[self.km.argmax()])]

    @property
    def demand(self) -> float:
        return math.fsum(self.study.amount.tolist())

    @property
    def covered(self) -> float:
        return self.demand - uncovered(self.study, self.siting)

    @property
    def covered_share(self) -> float:
        return self.covered / self.demand

    @property
    def score(self) -> tuple[float, float]:
        """The less, the better."""
        return round(shortfall(self.study, self.siting), 6), self.siting.cost

    @property
    def aim_bound(self) -> float | None:
        """The most demand that can be covered, or the least greatest distance."""
        bound = self.siting.aim_bound
        return {COVERAGE: self.demand - bound, GREATEST: bound}.get(self.study.aim)

    @cached_property
    def shares(self) -> list[tuple[float, float]]:
        """(km, the share of demand within it)."""
        radii = sorted(self.given.settings[f"{name} (km)"] for name in ("Near", "Middle", "Far"))
        weights = self.study.amount
        return [(km, float(np.average(self.km <= km + SLACK, weights=weights))) for km in radii]

    @property
    def opened(self) -> list[int]:
        return [int(site) for site in np.flatnonzero(self.siting.open)]

    @property
    def open_ids(self) -> list[str]:
        return [self.given.sites[site].id for site in self.opened]

    @property
    def point_count(self) -> int:
        return int(self.siting.open[: self.study.points].sum())

    @property
    def proven_word(self) -> str:
        return _("yes") if self.siting.optimal else _("no")

    def verdict(self) -> str:
        if self.siting.optimal:
            return _("This is the best possible choice of sites.")
        text = _("This is the best choice found, but it is not proven the best possible.")
        return f"{text} {self._limit()}".strip()

    def _limit(self) -> str:
        """Round outwards, so that the claim stays true."""
        cost, bound, limit = self.siting.cost, self.siting.bound, self.aim_bound
        if limit is None:
            return cheaper_at_most(cost, bound)
        if self.siting.aim_bound >= shortfall(self.study, self.siting):
            text = _("None is better at the aim.")
            saving = _("None that is as good can be more than {percent} % cheaper.")
            return f"{text} {saving.format(percent=gap_percent(cost, bound))}" if bound else text
        if self.study.aim == COVERAGE:
            percent = formatting.number(math.ceil(1000 * limit / self.demand) / 10, 1)
            return _("None can cover more than {percent} % of the demand.").format(percent=percent)
        text = _("None can bring the greatest distance below {distance}.")
        return text.format(distance=rounded_down(limit))

    def covered_column(self) -> Column:
        return Column(within(self.study.coverage_km), "0.0%")

    def costs(self) -> tuple[list[Column], list[Value]]:
        titles = _("Cost"), _("Fixed cost"), _("Access cost"), _("Supply cost")
        return [Column(title, MONEY) for title in titles], [self.siting.cost, *self.siting.costs]

    def fairness(self) -> tuple[list[Column], list[Value]]:
        titles = _("Mean distance ({unit})"), _("Greatest distance ({unit})")
        columns = [distance_column(title) for title in titles]
        columns += [Column(within(km), "0.0%") for km, _share in self.shares]
        distances = in_unit(self.mean_km), in_unit(self.greatest_km)
        return columns, [*distances, *(share for _km, share in self.shares)]

    def sites(self) -> ResultTable:
        columns = [
            *(Column(_("ID")), Column(_("Name")), Column(_("Level"))),
            *(Column(_("Areas"), "0"), Column(_("Load"), AMOUNT), Column(_("Capacity"), AMOUNT)),
            *(
                Column(_("Fixed cost"), MONEY),
                Column(_("Travel cost"), MONEY),
                Column(_("Cost"), MONEY),
            ),
        ]
        study, siting, rows = self.study, self.siting, list[list[Value]]()
        load, price = loads(study, siting), study.cost_per_km * study.amount
        for site in self.opened:
            row, mine = self.given.sites[site], (siting.site == site) | (siting.warehouse == site)
            km = self.km[mine]
            if site >= study.points:
                km = study.feed_km[site - study.points, siting.site[mine], study.service[mine]]
            travel, areas = float(price[mine] @ km), len(set(study.area[mine]))
            amounts = areas, round(float(load[site]), 4), row["Capacity"]
            costs = row["Fixed cost"], travel, row["Fixed cost"] + travel
            rows.append([row.id, row["Name"], _(row["Level"]), *amounts, *costs])
        return ResultTable(columns, rows)

    def assignments(self) -> ResultTable:
        columns = [
            *(
                Column(_("ID")),
                Column(_("Area")),
                Column(_("Service")),
                Column(_("Demand"), AMOUNT),
            ),
            *(
                distance_column("{unit}"),
                Column(_("Service point"), span=3),
                Column(_("Warehouse")),
            ),
        ]
        given, rows = self.given, list[list[Value]]()
        for need, (area, service, site, hub) in enumerate(self._links()):
            figures = float(self.study.amount[need]), in_unit(self.km[need])
            chain = label(given.sites[site]), given.sites[hub].id if hub >= 0 else None
            rows.append(
                [
                    given.areas[area].id,
                    given.areas[area]["Name"],
                    given.services[service],
                    *figures,
                    *chain,
                ]
            )
        return ResultTable(columns, rows)

    def _links(self) -> list[list[int]]:
        parts = self.study.area, self.study.service, self.siting.site, self.siting.warehouse
        return list(np.column_stack(parts).tolist())

    def summary(self) -> dict[str, Any]:
        siting = self.siting
        return {
            "status": "optimal" if siting.optimal else "feasible",
            "cost": siting.cost,
            "bound": siting.bound,
            "costs": dict(zip(("fixed", "access", "supply"), siting.costs, strict=True)),
            "mean_km": self.mean_km,
            "greatest_km": self.greatest_km,
            "within": [{"km": km, "share": share} for km, share in self.shares],
            "aim": self.study.aim,
            "aim_bound": self.aim_bound,
            "covered": self.covered,
            "worst_off": self.worst_off.id,
            "open": self.open_ids,
        }

    def as_json(self) -> dict[str, Any]:
        given = self.given
        return self.summary() | {
            "assignments": [
                {
                    "area": given.areas[area].id,
                    "service": given.services[service],
                    "site": given.sites[site].id,
                    "warehouse": given.sites[hub].id if hub >= 0 else None,
                    "km": km,
                }
                for (area, service, site, hub), km in zip(
                    self._links(), self.km.tolist(), strict=True
                )
            ],
            "located": given.geodata.located,
            "warnings": [diagnostic.as_json() for diagnostic in self.warnings],
        }

    def totals(self) -> str:
        text = _("Cost {cost}. Mean distance {mean}, greatest {greatest}.")
        return text.format(
            cost=formatting.money(self.siting.cost),
            mean=measured(self.mean_km),
            greatest=measured(self.greatest_km),
        )

    def reach(self) -> str:
        text = _("Within {distance}: {covered} of a demand of {demand}, or {percent} %.")
        return text.format(
            distance=formatting.distance(self.study.coverage_km, 2),
            covered=formatting.number(self.covered),
            demand=formatting.number(self.demand),
            percent=formatting.fixed(100 * self.covered_share, 1),
        )

    def farthest(self) -> str:
        """Name the service too, unless all of the area's needs go as far."""
        need = int(self.km.argmax())
        is_all = (self.km[self.study.area == self.study.area[need]] == self.km[need]).all()
        service = "" if is_all else f" ({self.given.services[self.study.service[need]]})"
        return label(self.worst_off) + service

    def aim_line(self) -> str:
        aims = {
            COST: _("The aim is the least cost."),
            COVERAGE: _("The aim is to cover the most demand, and then to cost least."),
            GREATEST: _(
                "The aim is the shortest way for whoever lives farthest, and then the cost."
            ),
        }
        worst = _("Worst off: {area}.").format(area=self.farthest())
        return f"{aims[self.study.aim]} {self.reach()} {worst}"

    def lines(self) -> list[str]:
        sites = (f"  {label(self.given.sites[site])}" for site in self.opened)
        summary = f"{self.totals()} {_('Open:')}"
        return [self.verdict(), self.aim_line(), self.given.source(), summary, *sites]
