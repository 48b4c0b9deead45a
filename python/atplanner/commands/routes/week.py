"""The commands of a week under way: print, mark, plan again, check, and ask what would help."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

from atplanner.commands.common import loan_links, steps
from atplanner.commands.common.ledger import Ledger
from atplanner.commands.context.context import Context
from atplanner.commands.context.forms import Entry, Form
from atplanner.commands.routes import loading, typed_over
from atplanner.core import formatting
from atplanner.core.diagnostics import Diagnostic, Diagnostics, InputError
from atplanner.core.i18n import _
from atplanner.records import week
from atplanner.records.model import Records
from atplanner.workbook.names import Index


def _day_entry(
    label: str, explained: str, days: Sequence[int], first: int
) -> tuple[Entry, dict[str, int]]:
    named = {_(formatting.DAY_NAMES[day]): day for day in days}
    return Entry(
        "Day", label, explained, "choice", _(formatting.DAY_NAMES[first]), list(named)
    ), named


def drivers(context: Context) -> None:
    from atplanner.commands.routes.printing import print_sheets

    print_sheets(context)


def mark_done(context: Context) -> None:
    typed_over.ask(context)
    loan_links.follow(context)
    ledger = Ledger(context)
    records, waiting = ledger.records, week.waiting(ledger.records)
    if not ledger.schedule or not waiting:
        raise InputError(_("No planned stop is left. Solve the week first."))
    days = sorted({one.day or 0 for one in waiting}, key=lambda day: records.date_of(day) or day)
    explained = _("To mark single stops, or to cancel one, use the column Progress on Schedule.")
    day, named = _day_entry(_("Day"), explained, days, days[0])
    explained = _("Choose the stop, or type several IDs with commas between them. Else leave it.")
    away = Entry("Nobody home", _("Nobody home at"), explained, "combo")
    day.live, intro = True, _("Marks all stops of one day as done, except where nobody was home.")
    form, button = Form(context.title, intro, [day, away], {"ok": _("Apply")}), ""
    while True:
        due = [one.id for one in waiting if one.day == named[day.value]]
        away.choices, missed = list(map(records.label, due)), _find(records, due, away.value)
        if button == "ok" and missed is not None:
            break
        if button == "ok":
            advice = _("Choose one of: {choices}.").format(choices=formatting.some(away.choices, 5))
            form.error, form.focus = f"{_('That is not a stop of this day.')} {advice}", away.name
        button = context.ask(form)
    ledger.commit(week.mark_day(records, named[day.value], missed), move_rows=False)
    loan_links.follow(context)
    columns = ledger.schedule.header.columns
    context.show(ledger.schedule.grid.name, ledger.schedule.header.row, columns["Progress"])
    if (date := records.date_of(named[day.value])) and date > context.today:
        text = _("{day} is still to come. If you did not mean to mark it, choose Edit > Undo.")
        context.remarks.append(text.format(day=f"{day.value} {date}"))
    if missed:
        text = _("{stops} must be planned again. Choose “Plan the rest of the week”.")
        context.message = text.format(stops=formatting.some(map(records.label, missed)))


def _find(records: Records, ids: Sequence[str], text: str) -> list[str] | None:
    """Return the stops that a text names, or None if it names anything else."""
    spellings = {i: {records.label(i), records.name(i), *records.name(i).split()} for i in ids}
    names = [(name, id_) for id_ in ids for name in spellings[id_] if name]
    index = Index(((id_, id_) for id_ in ids), names)
    for parts in ([text], re.split("[,;]", text)):
        found = [index.get(part) for part in parts if part.strip()]
        if None not in found:
            return [id_ for id_ in ids if id_ in found]
    return None


def replan(context: Context) -> None:
    from atplanner.commands.routes.publishing import publish
    from atplanner.routes import planning

    diagnostics = Diagnostics()
    given = loading.read_week(context, diagnostics)
    days = given.week.days
    first = week.first_open_day(given.records, days, context.today)
    explained = _("Stops of earlier days that are not marked as done are planned again.")
    entry, named = _day_entry(_("From"), explained, days, days[-1] if first is None else first)
    moves = Entry(
        "Moves", _("People who were given a day may be moved to another"), kind="check", value=False
    )
    context.ask(Form(context.title, _("Done and locked trips stay as they are."), [entry, moves]))
    options = replace(
        loading.reporting(context), from_day=named[entry.value], allow_moves=moves.value
    )
    publish(context, planning.solve(given, options, diagnostics))


def check_plan(context: Context) -> None:
    from atplanner.commands.routes.publishing import publish
    from atplanner.routes import planning

    diagnostics = Diagnostics()
    publish(
        context,
        planning.check(
            loading.read_week(context, diagnostics), loading.reporting(context), diagnostics
        ),
    )


def what_if(context: Context) -> None:
    from atplanner.commands.routes.publishing import watching
    from atplanner.report.outcome import add_warnings
    from atplanner.routes.export.pages import alternatives_page
    from atplanner.routes.inputs.reading import read_week
    from atplanner.routes.model.commitments import Commitments
    from atplanner.routes.promises import commitments_of
    from atplanner.routes.what_if import alternatives, plan_quietly

    diagnostics = Diagnostics()
    given = loading.read_week(context, diagnostics)
    budget = context.options.budget(given.sheets.settings)
    commitments = commitments_of(given, context.options)
    plan = plan_quietly(given.week, commitments, budget.share(0.2))
    better, by_type = alternatives(given.week, plan, commitments, budget.share(0.6)), {}
    kinds = given.sheets.settings.sheet["Route type"].choices
    for done, kind in enumerate(kinds):
        try:
            other = read_week(context.book, context.options, Diagnostics(), route_type=kind)
        except InputError as error:  # the typed distances lack legs that this type drives
            text = _("The route type {type} could not be tried.").format(type=_(kind))
            diagnostics.warnings.append(Diagnostic(f"{text} {error.problems[0].message}"))
            continue
        by_type[kind] = (
            other,
            plan_quietly(other.week, Commitments(), budget.share(1 / (len(kinds) - done))),
        )
    page = alternatives_page(plan, better, by_type)
    add_warnings(page, diagnostics.warnings)
    steps.publish(context, [page], watching(context, given))
