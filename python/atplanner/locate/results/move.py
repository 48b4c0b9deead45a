"""Today's sites beside the best that a few moves can give."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from atplanner.core import formatting
from atplanner.core.i18n import _
from atplanner.locate.model.problem import COST, COVERAGE
from atplanner.locate.results.distances import measured
from atplanner.locate.results.outcome import LocateOutcome
from atplanner.solving.arrays import Floats


def broken_rules_notice() -> str:
    return _(
        "Today's sites break the maximum distance or a capacity. They are priced without those "
        "rules."
    )


@dataclass(frozen=True)
class Move:
    today: LocateOutcome
    best: LocateOutcome
    most_moves: int
    today_breaks_rules: bool

    @property
    def closes(self) -> list[int]:
        return sorted(set(self.today.opened) - set(self.best.opened))

    @property
    def opens(self) -> list[int]:
        return sorted(set(self.best.opened) - set(self.today.opened))

    @property
    def saving(self) -> float:
        return self.today.siting.cost - self.best.siting.cost

    @property
    def change_km(self) -> Floats:
        """By need. Below 0 is a gain."""
        return np.round(self.best.km - self.today.km, 9)

    def advice(self) -> str:
        today, best, aim = self.today, self.best, self.best.study.aim
        if not self.closes and aim == COST:
            return _("Stay: no move was found that lowers the cost.")
        if not self.closes:
            return _("Stay: no move was found that serves the aim better, or as well for less.")
        cost = formatting.money(abs(self.saving))
        if best.score[0] == today.score[0] and self.saving > 0:
            percent = formatting.fixed(100 * self.saving / today.siting.cost, 1)
            return _("Moving saves {cost}, or {percent} %.").format(cost=cost, percent=percent)
        if best.score[0] == today.score[0]:
            return _("The rules require a move, which costs {cost} more.").format(cost=cost)
        if aim == COVERAGE:
            text = _("Moving takes the demand within {distance} from {before} % to {after} %.")
            before, after = (formatting.fixed(100 * x.covered_share, 1) for x in (today, best))
        else:
            text = _("Moving takes the greatest distance from {before} to {after}.")
            before, after = (measured(x.greatest_km) for x in (today, best))
        distance = formatting.distance(best.study.coverage_km, 2)
        text = text.format(distance=distance, before=before, after=after)
        price = _("It saves {cost}.") if self.saving >= 0 else _("It costs {cost} more.")
        forced = [_("The rules require a move.")] * (best.score > today.score)
        return " ".join([*forced, text, price.format(cost=cost)])
