"""Share customers among open sites within their capacities: the generalised assignment problem.

Shifts and swaps may overload a site, at a price that rises while it is overloaded and falls while
none is (Yagiura, Ibaraki and Glover 2004). It proves nothing.
"""

from __future__ import annotations

import numpy as np

from atplanner.locate.model.problem import SLACK
from atplanner.solving.arrays import Floats, Ints
from atplanner.solving.budget import Budget

_CHOICES = 4
"""A customer is tried at so many of its best sites."""
_TRIED = 60
"""Of the moves that gain, in one pass."""


def share_out(
    cost: Floats, weight: Floats, room: Floats, price: Floats, passes: int, budget: Budget
) -> Ints | None:
    """Return each customer's site, or None. `price` is what a unit of each site's room is worth."""
    priced = cost + price[:, None] * weight
    site, best, least = priced.argmin(axis=0), None, np.inf
    customers = np.arange(len(weight))
    if not np.isfinite(cost[site, customers]).all():
        return None
    moves = _Moves(cost, weight, room + SLACK / 2, priced)
    fine = price + 0.05 * (cost[site, customers].sum() / weight.sum() + 1e-6)
    for _ in range(passes):
        if budget.spent():
            break
        if moves.improve(site, fine):
            continue
        is_over = np.bincount(site, weight, len(room)) > moves.room
        if not is_over.any() and (total := cost[site, customers].sum()) < least:
            best, least = site.copy(), total
        fine = fine * (np.where(is_over, 1.3, 1.0) if is_over.any() else 0.4)
    return best


class _Moves:
    """Each sends a customer to a site, and a partner from there the other way.

    The last customer is nobody, which makes a swap a shift.
    """

    def __init__(self, cost: Floats, weight: Floats, room: Floats, priced: Floats) -> None:
        self.cost, self.weight = np.pad(cost, ((0, 0), (0, 1))), np.append(weight, 0)
        self.room, loss = room, (priced - priced.min(axis=0)) / weight
        self.to = loss.argsort(axis=0)[:_CHOICES].ravel()
        self.who = np.arange(len(self.to)) % len(weight)

    def improve(self, site: Ints, fine: Floats) -> bool:
        """Make the best moves that touch different sites. Tell whether there was any."""
        weight, cost, sites = self.weight, self.cost, len(self.room)
        is_move = self.to != site[self.who]
        who, to = self.who[is_move], self.to[is_move]
        away = site[who]
        # Partners are those who could make the same move backwards.
        order = np.argsort(away * sites + to)
        keys = (away * sites + to)[order]
        first, last = (np.searchsorted(keys, to * sites + away, side) for side in ("left", "right"))
        count = np.where(away < to, last - first, 0)
        move = np.repeat(np.arange(len(who)), count)
        partner = who[order[np.arange(len(move)) - (count.cumsum() - count - first)[move]]]
        partner = np.append(np.full(len(who), len(site)), partner)
        who, to, away = (np.append(part, part[move]) for part in (who, to, away))
        over, moved = (
            np.bincount(site, weight[:-1], sites) - self.room,
            weight[who] - weight[partner],
        )
        change = cost[to, who] - cost[away, who] + cost[away, partner] - cost[to, partner]
        paid = fine * np.maximum(over, 0)
        change += fine[to] * np.maximum(over[to] + moved, 0) - paid[to]
        change += fine[away] * np.maximum(over[away] - moved, 0) - paid[away]
        gains, touched = np.flatnonzero(change < -1e-9), set[int]()
        for at in gains[change[gains].argsort()[:_TRIED]].tolist():
            if touched.isdisjoint(pair := (to[at], away[at])):
                touched.update(pair)
                site[who[at]] = to[at]
                site[partner[at] : partner[at] + 1] = away[at]
        return bool(touched)
