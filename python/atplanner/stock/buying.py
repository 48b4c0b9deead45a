"""A purchase and a wish list, in the words and tables that people and programs get."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

from atplanner.core import formatting
from atplanner.core.i18n import _
from atplanner.report.styles import AMOUNT, MONEY
from atplanner.report.tables import Column, ResultTable, Value
from atplanner.stock.levels import Family
from atplanner.stock.purchases import Purchase, Want


def too_early() -> str:
    return _("There are too few movements yet to tell what is needed. That takes three weeks.")


def verdict(purchase: Purchase, families: Sequence[Family]) -> str:
    if not purchase.wants and not all(family.used for family in families):
        return too_early()
    if not purchase.wants:
        return _("Nothing needs buying: every family is at its maximum stock, or has no room.")
    if all(want.price is None for want in purchase.wants):
        return _("Nothing can be chosen yet. Type each family's Price on the sheet Stock.")
    if all(want.buy == want.wanted for want in purchase.wants):
        return _("The budget pays for all that is needed.")
    if purchase.optimal and not any(want.buy for want in purchase.wants):
        return _("The budget is too small for any of the items that are needed.")
    if purchase.optimal:
        return _("No other purchase within this budget avoids more shortage.")
    text = _("This is the best purchase found. None can avoid over {items} items more of shortage.")
    more = math.ceil(1000 * (purchase.shortage - purchase.bound)) / 1000
    return text.format(items=formatting.number(more, 3))


def at_risk(purchase: Purchase, service_level: float) -> list[Want]:
    left = (want for want in purchase.wants if want.buy < want.wanted)
    return [want for want in left if want.risk(want.buy) > 1 - service_level]


def purchase_table(purchase: Purchase) -> ResultTable:
    columns = [Column(_("Family")), Column(_("Product")), Column(_("Needed"), "0")]
    columns += [Column(_("Buy"), "0"), Column(_("Price"), MONEY), Column(_("Cost"), MONEY)]
    columns += [Column(_("Risk before"), "0.0%"), Column(_("Risk after"), "0.0%")]
    rows: list[list[Value]] = [
        [
            *(want.family.row.id, want.family.row["Product"], want.wanted, want.buy),
            *(want.price, want.cost, want.risk(0), want.risk(want.buy)),
        ]
        for want in purchase.wants
    ]
    return ResultTable(columns, rows)


def purchase_json(purchase: Purchase) -> dict[str, Any]:
    return {
        "status": "optimal" if purchase.optimal else "feasible",
        "budget": purchase.budget,
        "cost": purchase.cost,
        "shortage_before": purchase.shortage_before,
        "shortage": purchase.shortage,
        "bound": min(purchase.bound, purchase.shortage),
        "families": [
            {
                "family": want.family.row.id,
                "needed": want.wanted,
                "buy": want.buy,
                "cost": want.cost,
                "risk_before": want.risk(0),
                "risk": want.risk(want.buy),
                "shortage": want.shortage(want.buy),
            }
            for want in purchase.wants
        ],
    }


def purchase_lines(purchase: Purchase, families: Sequence[Family]) -> list[str]:
    text = _("buy {count} for {cost}, which leaves a risk of {percent} %")
    lines = [
        f"  {want.family.row.id}: "
        + text.format(
            count=want.buy,
            cost=formatting.money(want.cost),
            percent=formatting.fixed(100 * want.risk(want.buy), 1),
        )
        for want in purchase.wants
    ]
    return ["", verdict(purchase, families), *lines]


def wish_list(wants: Sequence[Want]) -> ResultTable:
    """What is still needed once these are bought, the most missed first."""
    columns = [Column(_("We need")), Column(_("How many"), AMOUNT)]
    columns += [Column(_("Price"), MONEY), Column(_("Cost"), MONEY)]
    rows: list[list[Value]] = [
        [want.family.name, count, want.price, want.price and count * want.price]
        for want in sorted(wants, key=lambda want: -want.shortage(want.buy))
        if (count := want.wanted - want.buy)
    ]
    return ResultTable(columns, rows)
