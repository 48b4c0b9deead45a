"""What would it take? Solve the nearest other weeks, and say what each buys."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

from atplanner.core import formatting
from atplanner.core.i18n import _, ngettext
from atplanner.routes.model.commitments import Commitments, plan_around
from atplanner.routes.model.judging import verify
from atplanner.routes.model.problem import Plan, Tour, Week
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
            change=self.change, count=count, cost=formatting.money(self.plan.cost - now.cost)
        )


def _changes(week: Week, plan: Plan, commitments: Commitments) -> Iterator[tuple[str, Week]]:
    vans, days = week.vehicles, commitments.days(week)
    waiting = [week.stops[stop] for stop in plan.postponed]
    largest = max(vans, key=lambda v: (sum(s.needs <= v.equipment for s in waiting), v.capacity))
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
    if week.route_type != "separate":
        more = tuple(replace(van, most_trips=van.most_trips + 1) for van in vans)
        yield _("One more trip a day"), replace(week, vehicles=more)
        more = tuple(
            replace(van, limit_minutes=van.limit_minutes * van.most_trips / (van.most_trips - 1))
            for van in more
        )
        limit = formatting.number(max(van.limit_minutes for van in more), 0)
        text = _("One more trip a day, with time limits of up to {minutes} min,")
        yield text.format(minutes=limit), replace(week, vehicles=more)
    if lacking := frozenset[str]().union(*(stop.needs for stop in waiting)) - largest.equipment:
        fitted = replace(largest, equipment=largest.equipment | lacking)
        text = _("Giving {van} “{equipment}”")
        text = text.format(van=largest.id, equipment=", ".join(sorted(lacking)))
        yield text, replace(week, vehicles=tuple(fitted if v is largest else v for v in vans))
    if (day := (week.days[-1] + 1) % 7) not in week.days:
        yield (
            _("Working on {day} too").format(day=_(formatting.DAY_NAMES[day])),
            replace(week, days=(*week.days, day)),
        )
    if (amount := max(stop.amount for stop in waiting)) > largest.capacity:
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
    ranked = sorted(better, key=lambda one: (len(one.plan.postponed), round(one.plan.cost, 6)))
    return [
        one for at, one in enumerate(ranked) if not any(_goes_beyond(one, o) for o in ranked[:at])
    ]


def _goes_beyond(one: Alternative, better: Alternative) -> bool:
    """A longer day is not worth naming where the extra trip alone does as much."""
    return one.change.startswith(better.change) and len(one.plan.postponed) == len(
        better.plan.postponed
    )
