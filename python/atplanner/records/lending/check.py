"""Check what an operation has done to the register. Shares no logic with the operations."""

from __future__ import annotations

import datetime as dt
import math
from collections import Counter, defaultdict
from collections.abc import Iterator

from atplanner.records.model import Loan, Records

_Moves = defaultdict[tuple[str, str], float]


def register_faults(before: Records, after: Records, today: dt.date) -> Iterator[str]:
    for name in ("loans", "items", "borrowers"):
        old, new = getattr(before, name), getattr(after, name)
        yield from (f"{id_} is lost" for id_ in (() if old is new else old.keys() - new.keys()))
    for was, now in _changed(before, after):
        for date in ("lent", "returned", "cancelled", "requested") if was else ():
            if getattr(was, date) not in (None, getattr(now, date)):
                yield f"the past of {now.id} has changed"
    held, had = _held(after), _held(before)
    yield from (f"{tag} is in two places" for tag in held if held[tag] > max(1, had[tag]))
    yield from _logged(before, after)
    for family in follows_register(before, after):
        yield from [f"the stock of {family} does not add up"] * (
            not _adds_up(before, after, family, held, today)
        )


def _changed(before: Records, after: Records) -> list[tuple[Loan | None, Loan]]:
    loans = () if before.loans is after.loans else after.loans.items()
    return [(before.loans.get(id_), now) for id_, now in loans if before.loans.get(id_) is not now]


def _held(records: Records) -> Counter[str]:
    loans = (x for x in records.loans.values() if not (x.returned or x.cancelled))
    return Counter(loan.tag for loan in loans if loan.tag and (loan.lent or loan.reserved))


def _moves(before: Records, after: Records) -> _Moves:
    """Return how many more items the register has lent and taken back, by family."""
    moves = _Moves(float)
    for was, now in _changed(before, after):
        for loan, sign in ((was, -1), (now, 1)):
            if loan and loan.family in after.families and loan.id not in after.imported:
                moves[loan.family, "loan"] += sign * loan.quantity * bool(loan.lent)
                moves[loan.family, "return"] += sign * loan.quantity * bool(loan.returned)
    return moves


def _logged(before: Records, after: Records) -> Iterator[str]:
    """The log has each Lent and Returned once, or never where the register itself counts."""
    left = _Moves(float) if after.counts_register else _moves(before, after)
    for movement in (one for one in after.movements[len(before.movements) :] if one.loan):
        left[movement.family, movement.kind] -= movement.quantity
    wrong = {family for (family, _kind), count in left.items() if abs(count) > 1e-9}
    yield from (f"the loans of {family} are not counted once" for family in sorted(wrong))


def follows_register(before: Records, after: Records) -> set[str]:
    """Return the families whose stock has changed, or should have, without the log."""
    if not after.counts_register:
        return set()
    moved = {family for (family, _kind), count in _moves(before, after).items() if count}
    return (moved | {item.family for item in after.items.values()}) & after.families.keys()


def _adds_up(
    before: Records, after: Records, family: str, held: Counter[str], today: dt.date
) -> bool:
    stock, days = after.families[family].stock, after.families[family].inspection_days
    if items := [item for item in after.items.values() if item.family == family]:
        safe = (x for x in items if not days or (x.inspected and (today - x.inspected).days < days))
        return stock == sum(item.condition == "ready" and not held[item.id] for item in safe)
    moves, first = _moves(before, after), before.families[family].stock
    log = [one for one in after.movements if one.family == family]
    added = log[sum(one.family == family for one in before.movements) :]
    out = moves[family, "loan"] + sum(m.quantity for m in added if m.kind in ("loan", "discard"))
    back = moves[family, "return"] + sum(
        m.quantity for m in added if m.kind not in ("loan", "discard")
    )
    dates = [now.returned or now.lent or today for _was, now in _changed(before, after)]
    if first is None or out > first or any(m.kind == "count" and m.date > min(dates) for m in log):
        return stock is None or stock <= (first or 0) + back  # it stops at 0, and at a later count
    return stock is not None and math.isclose(stock, first + back - out, abs_tol=1e-9)
