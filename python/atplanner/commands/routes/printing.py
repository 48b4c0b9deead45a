"""Print the driver sheets. That is when the plan becomes a promise."""

from __future__ import annotations

import contextlib
import itertools
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from atplanner.commands.common import steps
from atplanner.commands.context.context import Context
from atplanner.commands.context.forms import Entry, Form
from atplanner.commands.routes import loading, publishing
from atplanner.core import formatting
from atplanner.core.diagnostics import Diagnostics
from atplanner.core.i18n import _
from atplanner.core.writing import write_files
from atplanner.records.reading import doubts
from atplanner.routes import planning
from atplanner.routes.export.driver_day import as_reprint, driver_days
from atplanner.routes.export.files import calendar_file, driver_files
from atplanner.routes.export.letters import unprintable
from atplanner.routes.export.pages import calls_page
from atplanner.routes.results.outcome import RouteOutcome
from atplanner.routes.results.staleness import staleness


def print_sheets(context: Context) -> None:
    diagnostics = Diagnostics()
    given = loading.read_week(context, diagnostics)
    outcome = planning.as_scheduled(given, diagnostics) if given.scheduled else None
    if outcome is None or _wants_a_new_plan(context, outcome):
        options = replace(loading.reporting(context), keep_days=outcome is not None)
        outcome = planning.solve(given, options, diagnostics)
        publishing.publish(context, outcome, promise=True)
    else:
        publishing.write_schedule(context, outcome, promise=True)
        publishing.publish_pages(context, publishing.changes_pages(context, outcome), given)
    context.options.announce(_("Making the driver sheets…"), None)
    days = driver_days(outcome, context.today)

    def files(earlier: int) -> dict[str, bytes]:
        return driver_files(outcome, as_reprint(days, earlier)) | calendar_file(days, earlier)

    folder = _write(context, str(given.records.week_starting or context.today), files)
    steps.publish(context, [calls_page(outcome)], publishing.watching(context, given))
    context.opened, context.problems = str(folder / "drivers.pdf"), list(outcome.broken)
    context.message = "\n\n".join(_account(context, outcome, folder))


def _wants_a_new_plan(context: Context, outcome: RouteOutcome) -> bool:
    lines = staleness(outcome)
    if not lines:
        return False
    intro = _(
        "The plan does not match your sheets. “Fit them in” plans again, and lets everybody else "
        "keep their day."
    )
    if outcome.given.left_out:
        intro += " " + _("To mend a row that cannot be planned, choose Cancel.")
    buttons = {"fit": _("Fit them in"), "print": _("Print the plan as it is")}
    listed = Entry("Summary", "", kind="summary", value="\n".join(lines))
    return context.ask(Form(context.title, intro, [listed], buttons)) == "fit"


def _write(context: Context, week: str, files: Callable[[int], dict[str, bytes]]) -> Path:
    """Sheets that were handed out are never overwritten. The highest number is the newest.

    `files` is told how many prints came before, because a calendar takes only a later revision.
    """
    parent = context.folder / _("Driver sheets")
    name = f"{context.workbook} {week}".strip()
    choices = (parent / (f"{name} ({n})" if n > 1 else name) for n in itertools.count(1))
    taken = []
    while (free := next(choices)).exists():
        taken.append(free)
    if taken and _holds(taken[-1], files(len(taken) - 1)):
        return taken[-1]
    write_files(free, files(len(taken)))
    if taken:
        text = _("This is print {number} of the week. Throw the earlier sheets away.")
        context.remarks.append(text.format(number=len(taken) + 1))
    return free


def _holds(folder: Path, files: dict[str, bytes]) -> bool:
    with contextlib.suppress(OSError):
        return all((folder / name).read_bytes() == content for name, content in files.items())
    return False


def _account(context: Context, outcome: RouteOutcome, folder: Path) -> list[str]:
    lines, label = [], outcome.given.records.label
    if outcome.postponed:
        names = formatting.some((label(row.id) for row, _why in outcome.postponed), 20)
        lines.append(_("On no driver sheet: {stops}").format(stops=names))
    lines += [diagnostic.message for diagnostic in doubts(outcome.given.records)[:5]]
    lines += [diagnostic.message for diagnostic in unprintable(outcome)[:5]]
    if outcome.is_promised and outcome.changes:
        text = _("This differs from what people were told. The sheet “{sheet}” says whom to call.")
        lines.append(text.format(sheet=context.results["changes"]))
    if outcome.warnings and outcome.is_by_hand:  # a new plan lists them itself
        text = _("Some cells need a look ({count}). “Check my data” lists them.")
        lines.append(text.format(count=len(outcome.warnings)))
    text = _(
        "The driver sheets open next, to be printed. They are the file drivers.pdf in {folder}, "
        "beside a page for each driver's phone and the call list."
    )
    lines.append(text.format(folder=folder))
    if not outcome.given.records.week_starting:
        text = _(
            "For a calendar file too, choose AT Planner > During the week > Set the week's date."
        )
        lines.append(text)
    elif outcome.trips:
        lines[-1] += " " + _("The file trips.ics there adds the trips to a calendar.")
    return lines
