"""The location module's commands."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, Any

from atplanner.commands.common import maps, steps
from atplanner.commands.context.context import Context, Unfinished
from atplanner.commands.context.forms import Form, entry_for
from atplanner.commands.locate import services
from atplanner.core.diagnostics import Diagnostics, InputError
from atplanner.core.i18n import N_, _
from atplanner.core.options import MOST_COUNTS, Options, is_range
from atplanner.report.freshness import Watch
from atplanner.report.outcome import add_warnings
from atplanner.report.page import Page
from atplanner.workbook.grid import shown
from atplanner.workbook.schema import Field, sheets

if TYPE_CHECKING:
    from atplanner.locate.reading import LocateInput

_FROM = Field(N_("From"), N_("The fewest service points to try."), "whole", True, least=1)
_TO = Field(N_("To"), N_("The most service points to try."), "whole", True, least=1)
_MOVES = Field(
    N_("Sites that may move"),
    N_("A move closes one of today's sites and opens another on the same level."),
    "whole",
    True,
    least=1,
)
_NAME = Field(
    "Name",
    N_("A name that says what is special about this result, such as “With the new building”."),
    required=True,
)


def settings(context: Context) -> None:
    form = steps.settings_form(context, "Location settings")
    form.entries.insert(0, services.entry(context))
    before = form.entries[0].value
    steps.ask_settings(context, "Location settings", form)
    if form.entries[0].value != before:
        services.rename(context, form.entries[0].value)


def sites(context: Context) -> None:
    steps.go_to(context, services.ensure_table(context, "Sites"))


def demand(context: Context) -> None:
    steps.go_to(context, services.ensure_table(context, "Demand"))


def _read(context: Context) -> tuple[LocateInput, Options, Diagnostics]:
    from atplanner.locate.reading import read_study
    from atplanner.locate.results.outcome import progress_text

    steps.add_missing_sheets(context, ["Sites", "Demand"], services.ensure_table)
    maps.offer(context, "Location settings")
    diagnostics = Diagnostics()
    context.options.announce(_("Reading the sheets…"), None)
    given = read_study(context.book, context.options, diagnostics)
    context.write_filled(*given.tables)
    context.marked = diagnostics.warnings
    options = replace(
        context.options, report=lambda p: context.channel.update(detail=progress_text(p))
    )
    return given, options, diagnostics


def _publish(context: Context, given: LocateInput, *pages: Page) -> None:
    matrices = ("Site distances", "Supply distances")
    columns = steps.watched(context, given.settings, given.tables, matrices)
    steps.publish(context, pages, Watch(columns))


def distances(context: Context) -> None:
    given, _options, diagnostics = _read(context)
    context.problems = diagnostics.warnings
    study, ids = given.study, [row.id for row in given.sites]
    points, hubs = ids[: study.points], ids[study.points :]
    tables = [
        (
            "Site distances",
            _("Site distances in use"),
            points,
            [r.id for r in given.areas],
            study.km,
        )
    ]
    if hubs:
        tables.append(
            ("Supply distances", _("Supply distances in use"), hubs, points, study.supply_km)
        )
    _publish(
        context, given, *(steps.distances_page(context, *table, given.source()) for table in tables)
    )


def solve(context: Context) -> None:
    from atplanner.locate import answering
    from atplanner.locate.export import pages

    given, options, diagnostics = _read(context)
    outcome = answering.solve(given, given.study, options, diagnostics)
    options.announce(_("Drawing the map…"), None)
    _publish(context, given, pages.plan_page(outcome), pages.map_page(outcome))


def show_map(context: Context) -> None:
    steps.show_result(context, "site map", solve, _("Choose sites"))


def how_many(context: Context) -> None:
    from atplanner.locate import questions
    from atplanner.locate.export import question_pages

    given, options, diagnostics = _read(context)
    study = given.study
    least, most = (
        max(1, int(part[: study.points].sum())) for part in (study.must_open, study.may_open)
    )
    middle = min(max(study.counts[0] or 5, least), most)
    entries = [entry_for(_FROM, max(least, middle - 3)), entry_for(_TO, min(most, middle + 5))]
    form = Form(
        context.title,
        _("Finds the best sites for each number of service points in a range."),
        entries,
    )

    def check(values: dict[str, Any]) -> None:
        if not is_range(values["From"], values["To"]):
            advice = _("Type a number from {least} to {most}.")
            form.complain(
                "To", advice.format(least=values["From"], most=values["From"] + MOST_COUNTS - 1)
            )

    values = context.ask_for(form, (_FROM, _TO), check)[1]
    answers = questions.try_counts(
        given, range(values["From"], values["To"] + 1), options, diagnostics
    )
    page = question_pages.counts_page(answers)
    add_warnings(page, list(dict.fromkeys(diagnostics.warnings)))
    _publish(context, given, page)


def compare(context: Context) -> None:
    from atplanner.locate import questions
    from atplanner.locate.export import question_pages
    from atplanner.locate.results.comparisons import of_aims

    given, options, diagnostics = _read(context)
    study, declared = given.study, sheets()["Location settings"]
    today = sum(row["Current"] == "yes" for row in given.sites[: study.points])
    count, km = (
        declared["Sites to open"],
        replace(declared["Coverage distance (km)"], required=True),
    )
    entries = [
        entry_for(count, study.counts[0] or today or None),
        entry_for(km, study.coverage_km, unit=steps.unit_on_sheet(given.settings, km)),
    ]
    intro = _(
        "Finds the best sites for each aim, and shows them beside today's. Your settings stay as "
        "they are."
    )
    values = context.ask_for(Form(context.title, intro, entries), (count, km))[1]
    study = replace(
        study, counts=(values[count.name], study.counts[1]), coverage_km=values[km.name]
    )
    comparison = of_aims(questions.try_aims(given, study, options, diagnostics), study.aim)
    options.announce(_("Drawing the map…"), None)
    page = question_pages.aims_page(comparison)
    add_warnings(page, comparison.warnings)
    _publish(context, given, page)


def move(context: Context) -> None:
    from atplanner.locate import questions
    from atplanner.locate.export import question_pages

    given, options, diagnostics = _read(context)
    intro = _(
        "Compares today's sites, marked in the column Current, with the best ones that a few "
        "moves can give."
    )
    values = context.ask_for(Form(context.title, intro, [entry_for(_MOVES, 1)]), (_MOVES,))[1]
    page = question_pages.move_page(
        questions.best_move(given, values[_MOVES.name], options, diagnostics)
    )
    add_warnings(page, list(dict.fromkeys(diagnostics.warnings)))
    _publish(context, given, page)


def _on_screen(context: Context) -> str | None:
    """Return the sheet with the result that the user is looking at, or else with the site plan."""
    results = {key: name for key, name in context.results.items() if key not in context.emptied}
    key = next((key for key, name in results.items() if name == context.cursor[0]), None)
    if key == "aims":
        text = _(
            "This sheet holds several results. To keep one, choose its Aim in the settings, choose "
            "the sites, and keep that."
        )
        raise Unfinished(text)
    if key == "counts":
        text = _(
            "This sheet holds several results. To keep one, type its number of sites in the "
            "settings, choose the sites, and keep that."
        )
        raise InputError(text)
    return results.get("move" if key == "move" or "sites" not in results else "sites")


def keep(context: Context) -> None:
    """Keep the result as it is shown, even if the data has changed since."""
    from atplanner.locate.export.pages import KEEPSAKE_COLUMN

    sheet = _on_screen(context)
    grid = context.book.grid(sheet) if sheet else None
    table = steps.ensure_table(context, "Kept results")
    cells = {
        shown(grid.cell(row, KEEPSAKE_COLUMN)): grid.cell(row, KEEPSAKE_COLUMN + 1)
        for row in range(len(table.sheet.fields))
        if grid
    }
    figures = {field.name: cells[field.name] for field in table.sheet.fields if field.name in cells}
    if not figures:
        raise InputError(_("There is no result to keep yet. Choose the sites first."))
    name = _("Option {number}").format(number=len(table.rows) + 1)
    intro = _("Adds the result on the sheet “{sheet}” to your kept results.").format(sheet=sheet)
    form = Form(context.title, f"{intro}\n{_('Open sites')}: {figures['Open sites']}")
    form.entries = [entry_for(_NAME, name)]
    line = context.edit(table.grid).append(table, [context.ask_for(form, (_NAME,))[1] | figures])
    context.show(table.grid.name, line)
