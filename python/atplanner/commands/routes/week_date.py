"""Say which week is being planned, so that the sheets can show dates."""

from __future__ import annotations

import datetime as dt

from atplanner.commands.common import steps
from atplanner.commands.context.context import Context
from atplanner.commands.context.forms import Entry, Form
from atplanner.core.diagnostics import Diagnostics
from atplanner.core.i18n import _
from atplanner.workbook.settings import read_settings


def entry(today: dt.date, stated: dt.date | None = None) -> tuple[Entry, dict[str, dt.date]]:
    """From Wednesday on, most of the week is gone, so the next one is offered first."""
    start = stated.weekday() if stated else 0
    first = today - dt.timedelta((today.weekday() - start) % 7)
    texts = _("This week, from {date}"), _("Next week, from {date}"), _("The week from {date}")
    dates = [first + dt.timedelta(7 * ahead) for ahead in range(len(texts))]
    named = {text.format(date=date): date for text, date in zip(texts, dates, strict=True)}
    if stated and stated not in dates:
        named[texts[-1].format(date=stated)] = stated
    chosen = stated or dates[(today - first).days >= 2]
    value = next(text for text, date in named.items() if date == chosen)
    explained = _("The sheets then show dates, and nobody is planned for a day that has passed.")
    return Entry("Week", _("Week to plan"), explained, "choice", value, list(named)), named


def choose(context: Context) -> None:
    stated = read_settings(context.book, "Route settings", Diagnostics())["Week starting"]
    week, dates = entry(context.today, stated)
    intro = _("When a week is over, choose “Start next week” instead: it moves the date by itself.")
    context.ask(Form(context.title, intro, [week], {"ok": _("Apply")}))
    if dates[week.value] != stated:
        steps.write_settings(context, "Route settings", {"Week starting": dates[week.value]})
