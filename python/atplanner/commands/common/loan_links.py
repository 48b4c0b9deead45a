"""Let the loans and the stops catch up with each other, before a command of another module."""

from __future__ import annotations

from atplanner.commands.common.ledger import Ledger
from atplanner.commands.context.context import Context
from atplanner.core import formatting
from atplanner.core.i18n import _
from atplanner.records.lending import counter, homes, vans
from atplanner.records.lending.rows import has_register
from atplanner.records.lending.rules import Register
from atplanner.records.model import Records


def follow(context: Context) -> Records | None:
    if context.is_readonly or not has_register(context.book):
        return None
    ledger = Ledger(context, loans=True, strict=False)
    return commit(ledger, ledger.records, vans.Following())


def commit(ledger: Ledger, after: Records, news: vans.Following) -> Records:
    """Write the records as the loans leave them, and say what that has changed."""
    context = ledger.context
    text = _("The stock of {family} is now the number of its ready items. It was {stock}.")
    for id_, family in counter.restock(ledger.records, context.today).families.items():
        if (typed := ledger.records.families[id_].stock) not in (None, family.stock):
            news.doubts.append(text.format(family=family.name, stock=formatting.number(typed or 0)))
    after = homes.notice_moves(homes.learn_from_stops(after), news)
    if ledger.has_week:
        after = vans.settle(after, context.today, news)
        after = vans.match_stops(after, context.today, ledger.new_id, news)
    after = counter.restock(after, context.today)
    ledger.commit(after, announced=news.cancelled, move_rows=False)
    context.remarks += [line for line in news.lines(after) if line not in context.remarks]
    return after


def before_planning(context: Context) -> None:
    if (records := follow(context)) is None:
        return
    register = Register(records, context.today)
    # Such a cell may hide that the loan needs the van.
    context.remarks += [loan.fault for loan in register.open if loan.fault][:5]
    text = _("{tag} is to go to {name}, but it is not ready or is due for inspection.")
    unfit = (loan for loan in register.deliveries() if register.unfit_item(loan))
    context.remarks += [text.format(tag=loan.tag, name=register.who(loan)) for loan in unfit]
    waiting = vans.held_back(register.records, context.today)
    text = _(
        "Soon to be collected, and not planned yet: {loans}. If that is in this week, set Week "
        "starting in the route settings."
    )
    names = (f"{loan.id} {register.who(loan)} ({loan.collect_from})" for loan in waiting)
    context.remarks += [text.format(loans=formatting.some(names))] * bool(waiting)
