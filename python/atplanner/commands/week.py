"""The commands of a week under way: print, mark, plan again, check, and ask what would help."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from atplanner import folders, words
from atplanner.api import write_files
from atplanner.commands import routes, steps
from atplanner.commands.forms import Entry, Form
from atplanner.commands.office import Office
from atplanner.i18n import _
from atplanner.problems import Findings, InputError
from atplanner.report.page import Page, result_page
from atplanner.report.tables import ResultTable
from atplanner.routes import lists, planning

if TYPE_CHECKING:
    from collections.abc import Sequence


def _list_page(
    name: str, key: str, widths: Sequence[float], table: ResultTable, empty: str
) -> Page:
    page = result_page(name, key, widths, name)
    if table.rows:
        page.freeze = (page.table(table), 0)
    else:
        page.line(empty, "Good")
    return page


def _day_entry(
    label: str, explained: str, days: Sequence[int], first: int
) -> tuple[Entry, dict[str, int]]:
    named = {_(words.DAY_NAMES[day]): day for day in days}
    return Entry("Day", label, explained, "choice", _(words.DAY_NAMES[first]), list(named)), named


def drivers(office: Office) -> None:
    """Print the schedule as it stands, hand edits included."""
    from atplanner.routes.files import driver_files

    findings = Findings()
    given = routes.read(office, findings)
    if given.scheduled:
        outcome = planning.as_scheduled(given, findings)
    else:
        outcome = planning.solve(given, routes.reporting(office), findings)
        routes.publish(office, outcome)
    office.options.announce(_("Making the driver sheets…"), None)
    week = given.sheets.settings["Week starting"] or ""
    folder = (office.book.folder or folders.data()) / f"{_('Driver sheets')} {week}".strip()
    write_files(folder, driver_files(outcome))
    calls = _list_page(
        _("Call list"),
        "calls",
        (16, 55, 32, 44, 20, 26, 50, 22),
        lists.call_list(outcome),
        _("There are no trips."),
    )
    steps.publish(office, [calls], routes.inputs(office, given), routes.SOLVE)
    office.opened, office.problems = str(folder / "drivers.pdf"), list(outcome.broken)
    office.message = _("The driver sheets, a GPX file and the call list are in {folder}.").format(
        folder=folder
    )
    if outcome.postponed:
        office.message += (
            f"\n\n{_('Postponed stops')}: {words.some(row.id for row, _why in outcome.postponed)}"
        )


def mark_done(office: Office) -> None:
    table = steps.find_table(office, "Schedule")
    waiting = [row for row in table.rows if row["Day"] and not row["Progress"]] if table else []
    if not table or not waiting:
        raise InputError(_("No planned stop is left. Solve the week first."))
    days = list(dict.fromkeys(min(row["Day"]) for row in waiting))
    entry, named = _day_entry(
        _("Day"),
        _("To mark single stops as done or cancelled, use the column Progress."),
        days,
        days[0],
    )
    office.ask(
        Form(office.title, _("Marks all stops of one day as done."), [entry], {"ok": _("Apply")})
    )
    edit = office.edit(table.grid)
    edit.optional = False
    for row in (row for row in waiting if named[entry.value] in row["Day"]):
        edit.set(table, row.line, "Progress", "done")
    office.show(table.grid.name, waiting[0].line)


def replan(office: Office) -> None:
    findings = Findings()
    given = routes.read(office, findings)
    days = given.week.days
    done = [
        days.index(day)
        for row in given.places
        if given.schedule.mark(row, "Progress") == "done"
        and (day := given.schedule.day(row)) in days
        and day is not None
    ]
    explained = _("Stops of earlier days that are not marked as done are planned again.")
    entry, named = _day_entry(
        _("From"), explained, days, days[min(max(done, default=-1) + 1, len(days) - 1)]
    )
    moves = Entry(
        "Moves", _("People who were given a day may be moved to another"), kind="check", value=False
    )
    office.ask(Form(office.title, _("Done and locked trips stay as they are."), [entry, moves]))
    options = replace(
        routes.reporting(office), from_day=named[entry.value], allow_moves=moves.value
    )
    outcome = planning.solve(given, options, findings)
    changed = _list_page(
        _("Changes"),
        "changes",
        (16, 55, 32, 45, 45, 24),
        lists.changes(outcome),
        _("Nothing has changed."),
    )
    # Solving the whole week would move the days that people have been told.
    routes.publish(office, outcome, changed, remedy=office.command)


def check_plan(office: Office) -> None:
    findings = Findings()
    outcome = planning.check(routes.read(office, findings), routes.reporting(office), findings)
    routes.publish(office, outcome)


def what_if(office: Office) -> None:
    from atplanner.routes.alternatives import alternatives, plan_quietly
    from atplanner.routes.changes import Commitments
    from atplanner.routes.pages import alternatives_page
    from atplanner.routes.reading import read_week

    given = routes.read(office, Findings())
    budget = office.options.budget(given.sheets.settings)
    commitments = planning.commitments_of(given, office.options)
    plan = plan_quietly(given.week, commitments, budget.share(0.2))
    better, by_type = alternatives(given.week, plan, commitments, budget.share(0.6)), {}
    kinds = given.sheets.settings.sheet["Route type"].choices
    for done, kind in enumerate(kinds):
        try:
            other = read_week(office.book, office.options, Findings(), route_type=kind)
        except InputError:  # the typed distances lack legs that this type drives
            continue
        by_type[kind] = (
            other,
            plan_quietly(other.week, Commitments(), budget.share(1 / (len(kinds) - done))),
        )
    steps.publish(office, [alternatives_page(plan, better, by_type)], routes.inputs(office, given))
