"""What would it take? Solve the nearest other weeks, and say what each buys."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

from atplanner.core import formatting
from atplanner.core.i18n import _, ngettext
from atplanner.routes.model.commitments import Commitments, plan_around
from atplanner.routes.model.problem import Plan, Tour, Week
from atplanner.routes.model.verify import verify
from atplanner.routes.promises import keepable
from atplanner.routes.solvers.auto import plan_week
from atplanner.solving.budget import Budget

MORE_MINUTES = 30


@dataclass(frozen=True)
class Alternative:
    change: str
    week: Week
    plan: Plan

    def claim(self, now: Plan) -> str:
        count = len(now.postponed) - len(self.plan.postponed)
        text = ngettext(
            "{change} serves {count} more stop for {cost}.",
            "{change} serves {count} more stops for {cost}.",
            count,
        )
        return text.format(
            change=self.change, count=count, cost=formatting.fixed(self.plan.cost - now.cost)
        )


def _changes(week: Week, plan: Plan, commitments: Commitments) -> Iterator[tuple[str, Week]]:
    vans, days = week.vehicles, commitments.days(week)
    largest = max(vans, key=lambda van: van.capacity)
    for day in days:
        text = _("One more van like {van} on {day}").format(
            van=largest.id, day=_(formatting.DAY_NAMES[day])
        )
        yield text, replace(week, vehicles=(*vans, replace(largest, id="+", days=frozenset({day}))))
    longer = tuple(replace(van, limit_minutes=van.limit_minutes + MORE_MINUTES) for van in vans)
    yield (
        _("A time limit {minutes} min longer").format(minutes=MORE_MINUTES),
        replace(week, vehicles=longer),
    )
    if (day := (week.days[-1] + 1) % 7) not in week.days:
        yield (
            _("Working on {day} too").format(day=_(formatting.DAY_NAMES[day])),
            replace(week, days=(*week.days, day)),
        )
    if (amount := max(week.stops[stop].amount for stop in plan.postponed)) > largest.capacity:
        larger = tuple(replace(van, capacity=amount) if van is largest else van for van in vans)
        text = _("A capacity of {amount} for {van}").format(
            amount=formatting.number(amount), van=largest.id
        )
        yield text, replace(week, vehicles=larger)


def plan_quietly(week: Week, commitments: Commitments, budget: Budget) -> Plan:
    def solve(rest: Week, before: list[Tour]) -> Plan:
        plan = plan_week(rest, budget.quiet(), start=before)
        verify(rest, plan)
        return plan

    if commitments.promised:
        commitments = keepable(week, commitments, budget.share(0.4))
    return plan_around(week, commitments, solve)


def alternatives(
    week: Week, plan: Plan, commitments: Commitments, budget: Budget
) -> list[Alternative]:
    """Return the changes that serve more stops: most stops first, then least cost."""
    changes = list(_changes(week, plan, commitments)) if plan.postponed else []
    tried = [
        Alternative(
            text, other, plan_quietly(other, commitments, budget.share(1 / (len(changes) - done)))
        )
        for done, (text, other) in enumerate(changes)
    ]
    better = (one for one in tried if len(one.plan.postponed) < len(plan.postponed))
    return sorted(better, key=lambda one: (len(one.plan.postponed), one.plan.cost))
