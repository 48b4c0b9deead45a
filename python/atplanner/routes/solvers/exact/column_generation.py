"""Enumerate real routes, or generate them as columns (Desrochers, Desrosiers and Solomon 1992)."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace

from atplanner.routes.solvers.columns import Columns, Duals, cheapest
from atplanner.routes.solvers.exact.completion import Completion, bound_completions
from atplanner.routes.solvers.exact.labelling import Enumeration, Labelling, Pricing
from atplanner.routes.solvers.exact.master import Master
from atplanner.routes.solvers.exact.sifting import Bounded, bounded, noise_of, varied
from atplanner.routes.solvers.network import Network
from atplanner.solving.budget import Budget


def enumerate_routes(net: Network, budget: Budget) -> Columns | None:
    """Return every feasible route, or None if there are too many to enumerate quickly."""
    parts, width = dict[int, Columns](), net.params.pricing.enumeration_labels
    width *= 4 if net.size <= net.params.pricing.tiny_stops else 1
    for index in sorted(
        range(len(net.subproblems)), key=lambda sub: -len(net.subproblems[sub].stops)
    ):
        listed = Labelling(net, index, width, budget).enumerate_all()
        if listed is None or sum(map(len, parts.values())) > 4 * width:
            return None
        parts[index] = listed
    return Columns.join(list(parts.values()))


def enumerate_cheap(
    net: Network,
    duals: Duals,
    ceiling: float,
    most: int,
    width: int,
    budget: Budget,
    better: Callable[[int], Completion | None] = lambda index: None,
) -> Enumeration:
    """Enumerate up to `most` routes, those with the least reduced costs up to `ceiling`.

    `better` may give a subproblem a tighter bound on how its labels can end.
    """
    found, floor = Columns.of([]), ceiling
    for index in range(len(net.subproblems)):
        tight = better(index)
        completions = (
            [tight]
            if tight
            else bound_completions(net, index, duals, *net.params.pricing.efforts[-1][1:], budget)
        )
        if not completions or budget.spent():
            return Enumeration(found, -math.inf)
        pricing = Pricing(duals, completions, floor, most, past_floor=False)
        enumeration = Labelling(net, index, width, budget).enumerate_cheap(pricing)
        found = Columns.join([found, enumeration.columns])
        keep, left_out = cheapest(duals.reduced_cost(found), most)
        found, floor = found[keep], min(floor, enumeration.floor, left_out)
    return Enumeration(found, floor)


def generate_columns(
    master: Master,
    enough: float,
    budget: Budget,
    net: Network | None = None,
    quick: bool = False,
    raised: Callable[[float], None] = lambda bound: None,
) -> Bounded | None:
    """Column generation over all routes of a network. It may end once the bound exceeds `enough`.

    A `quick` one ends when the lesser efforts find little, so its bound is weak.
    """
    net, result = net or master.net, None
    efforts = {index: 0 for index, sub in enumerate(net.subproblems) if len(sub.stops)}
    last_effort = 1 if quick else len(net.params.pricing.efforts) - 1
    while relaxation := master.relax(budget):
        duals = relaxation.duals
        noise = noise_of(master, duals)
        enumerations = _price(net, duals, noise, efforts, budget)
        if enumerations is None:
            break
        found = Columns.join([enumeration.columns for enumeration in enumerations.values()])
        reduced = duals.reduced_cost(found)
        floor = min((enumeration.floor for enumeration in enumerations.values()), default=noise)
        latest = bounded(master, relaxation, float(reduced.min(initial=floor)))
        result = replace(latest, bound=max(latest.bound, result.bound if result else -math.inf))
        raised(result.bound)
        is_dear = max(efforts.values(), default=0) == len(net.params.pricing.efforts) - 1
        if result.bound > enough or (is_dear and _has_tailed_off(net, result, enough)):
            break
        unsure = [
            i for i, one in enumerations.items() if one.floor < noise and efforts[i] < last_effort
        ]
        if len(found):
            master.add(varied(found, reduced, max(200, 3 * net.size)))
        elif not unsure or _as_good(master, result):
            break
        if len(found) < net.params.pricing.few_routes:
            if quick and relaxation.value <= enough:
                break
            efforts.update({index: efforts[index] + 1 for index in unsure})
    return result


def _has_tailed_off(net: Network, result: Bounded, enough: float) -> bool:
    value = result.relaxation.value
    gap = min(enough - value, 0.05 * value)  # a poor incumbent must not make it look wide
    return value - result.bound < net.params.pricing.tailing_off * gap


def _as_good(master: Master, result: Bounded) -> bool:
    """Tell whether more effort could raise the bound by no more than a trifle."""
    bound, value = (master.objective.round_up(v) for v in (result.bound, result.relaxation.value))
    return bound >= value - 1e-4 * abs(value)


def _price(
    net: Network, duals: Duals, ceiling: float, efforts: dict[int, int], budget: Budget
) -> dict[int, Enumeration] | None:
    """Seek each subproblem's routes below the ceiling. None: no time or memory."""
    enumerations = {}
    for index, effort in efforts.items():
        width, steps, tables = net.params.pricing.efforts[effort]
        completions = bound_completions(net, index, duals, steps, tables, budget)
        if not completions or budget.spent():
            return None
        pricing = Pricing(
            duals, completions, ceiling, net.params.pricing.routes_per_round, past_floor=True
        )
        enumerations[index] = Labelling(net, index, width, budget).enumerate_cheap(pricing)
    return enumerations
