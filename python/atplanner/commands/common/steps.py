"""Steps that every module has: go to a sheet, edit the settings, publish a result."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

from atplanner.commands.context.context import Context, Unfinished
from atplanner.commands.context.forms import Form, entry_as_typed, entry_for
from atplanner.core.diagnostics import Diagnostics
from atplanner.core.i18n import _
from atplanner.core.units import KM_PER_MILE
from atplanner.report import freshness
from atplanner.report.page import BANNER_ROW, Page
from atplanner.report.templates import cell_value, format_of
from atplanner.workbook.grid import Grid, shown
from atplanner.workbook.names import fold
from atplanner.workbook.schema import Field, sheets
from atplanner.workbook.settings import Settings, read_settings
from atplanner.workbook.tables.reader import locate_table, read_table
from atplanner.workbook.tables.table import Table

FIRST_ROWS: dict[str, dict[str, Any]] = {
    "Warehouses": {"ID": ["W1"]},
    "Vehicles": {"ID": ["V1"], "Capacity": [10]},
    "Route settings": {"Road time factor": 1.3, "Urgent within (days)": 2},
    "Stock settings": {"Method": "history", "Count the loan register": "yes"},
}
"""What a new sheet says, where that is not the default for input that says nothing."""


def has_table(context: Context, name: str) -> bool:
    return locate_table(context.book, name)[1] is not None


def ensure_sheet(context: Context, name: str, data: Mapping[str, Any] | None = None) -> None:
    if not has_table(context, name):
        context.add_sheet(name, data)


def ensure_table(context: Context, name: str, data: Mapping[str, Any] | None = None) -> Table:
    """Return a table as far as it can be read, adding its sheet if there is none."""
    ensure_sheet(context, name, data)
    table = find_table(context, name)
    assert table is not None
    return table


def find_table(context: Context, name: str) -> Table | None:
    return read_table(context.book, name, Diagnostics(), required=False, whole=False)


def add_missing_sheets(
    context: Context, names: Iterable[str], add: Callable[[Context, str], Table]
) -> None:
    """A sheet that is there but cannot be read gets the reader's message, not a twin."""
    missing = [name for name in names if not locate_table(context.book, name)[0]]
    missing = [name for name in missing if not context.book.misspelling(name)]
    if missing and not context.book.format_version:
        _ask_before_adding(context, missing)
    tables = [add(context, name) for name in missing]
    if tables:
        context.show(tables[0].grid.name, 1, 1)
        text = _("These sheets were missing and have been added: {sheets}. Fill them in first.")
        raise Unfinished(text.format(sheets=", ".join(table.grid.name for table in tables)))


def _ask_before_adding(context: Context, names: Sequence[str]) -> None:
    """This spreadsheet may be the charity's accounts, and the click a slip."""
    if any(context.book.head(name).rows for name in context.book.names):
        intro = _("This is not an AT Planner workbook. It lacks the sheets {sheets}.")
        buttons = {"new": _("Open a new workbook"), "add": _("Add the sheets here")}
        form = Form(context.title, intro.format(sheets=", ".join(map(_, names))), buttons=buttons)
        if context.ask(form) == "new":
            context.then = "calc.new"
            raise Unfinished("")


def show_result(context: Context, key: str, make: Callable[[Context], None], title: str) -> None:
    if key not in context.results or key in context.emptied:
        context.title = title
        make(context)
    context.show(context.results[key])


def go_to(context: Context, table: Table) -> None:
    """Put the cursor where the next row would be typed."""
    typed = (at for name, at in table.header.columns.items() if not _filled(table, name))
    context.show(table.grid.name, table.free_line, min(typed, default=0))


def _filled(table: Table, column: str) -> bool:
    return table.sheet[column].filled


def ensure_settings(
    context: Context, name: str, data: Mapping[str, Any] | None = None
) -> tuple[Settings, Diagnostics]:
    diagnostics = Diagnostics()
    if read_settings(context.book, name, Diagnostics()).grid is None:
        context.add_sheet(name, FIRST_ROWS.get(name) if name == "Stock settings" else data)
    return read_settings(context.book, name, diagnostics), diagnostics


def settings_form(context: Context, name: str, group: str = "") -> Form:
    settings, diagnostics = ensure_settings(context, name)
    unreadable = {
        diagnostic.row for diagnostic in diagnostics.errors if diagnostic.column == "Value"
    }
    form = Form(context.title, _(settings.sheet.help), buttons={"ok": _("Apply")})
    for field in _fields(name, group):
        if settings.lines.get(field.name, -1) + 1 in unreadable:
            form.entries.append(entry_as_typed(field, settings.cell(field.name)))
        else:
            form.entries.append(
                entry_for(field, settings[field.name], unit=unit_on_sheet(settings, field))
            )
    return form


def unit_on_sheet(settings: Settings, field: Field) -> float:
    """A setting that its sheet holds in miles is asked for in miles."""
    unit = settings.units.get(field.name, 1)
    return unit if unit in (KM_PER_MILE, 1 / KM_PER_MILE) else 1


def _fields(name: str, group: str) -> list[Field]:
    return [field for field in sheets()[name].fields if field.group == group]


def ask_settings(context: Context, name: str, form: Form, group: str = "") -> None:
    """Ask until all is valid, and write only the settings that were changed."""
    before = {entry.name: entry.value for entry in form.entries}
    write_settings(context, name, context.ask_for(form, _fields(name, group), skip=before)[1])


def write_settings(context: Context, name: str, values: Mapping[str, Any]) -> None:
    settings = ensure_settings(context, name)[0]
    assert settings.grid is not None
    edit = context.edit(settings.grid)
    for setting, value in values.items():
        field, line = settings.sheet[setting], settings.lines.get(setting)
        if value and settings.units.get(setting, 1) != 1:
            value = round(value / settings.units[setting], 9)
        if line is None:
            line = len(settings.grid.rows)
            edit.put(line, settings.name_column, _(setting))
        edit.put(line, settings.value_column, cell_value(field, value), format_of(field))


def extend_matrix(context: Context, name: str, down: Sequence[str], across: Sequence[str]) -> str:
    """Make sure that the sheet for typed distances lists these IDs. Return its name."""
    from atplanner.workbook.matrix import read_matrix
    from atplanner.workbook.names import Index

    matrix = read_matrix(context.book, name, Diagnostics())
    if matrix is None:
        return context.add_sheet(name, {"down": down, "across": across}).name
    edit, (top, left) = context.edit(matrix.grid), matrix.corner
    ends = len(matrix.grid.rows), max(map(_width, matrix.grid.rows))
    for side, (listed, ids) in enumerate(((matrix.down, down), (matrix.across, across))):
        known = Index((label, at) for at, label in listed.items())
        for at, id_ in enumerate([id_ for id_ in ids if known.get(id_) is None], ends[side]):
            edit.put(*((top, at) if side else (at, left)), id_, look="Header")
    return matrix.grid.name


def _width(cells: Sequence[Any]) -> int:
    return next((at for at in range(len(cells), 0, -1) if shown(cells[at - 1])), 0)


def clear_matrix(context: Context, name: str, ids: Iterable[str] | None = None) -> None:
    """Empty a typed matrix, or only what concerns these IDs."""
    from atplanner.workbook.matrix import read_matrix

    if matrix := read_matrix(context.book, name, Diagnostics()):
        edit, (top, left) = context.edit(matrix.grid), matrix.corner
        gone = set(map(fold, ids or ()))
        for row in (top, *matrix.down):
            for column in (left, *matrix.across):
                labels = {fold(matrix.down.get(row, "")), fold(matrix.across.get(column, ""))}
                if (
                    (ids is None or labels & gone)
                    and (row, column) != matrix.corner
                    and shown(matrix.grid.cell(row, column))
                ):
                    edit.put(row, column, None)


def distances_page(
    context: Context,
    typed: str,
    name: str,
    down: Sequence[str],
    across: Sequence[str],
    km: Any,
    source: str,
) -> Page:
    """Show the distances in use, and offer the sheet `typed` for changing them."""
    from atplanner.report.matrices import MOST_SHOWN, matrix_page
    from atplanner.workbook.matrix import read_matrix

    sheet = extend_matrix(context, typed, down[:MOST_SHOWN], across[:MOST_SHOWN])
    context.revealed.append(sheet)
    note = _("To change a distance, type it on the sheet “{sheet}”.").format(sheet=sheet)
    matrix = read_matrix(context.book, typed, Diagnostics())
    unit = matrix.unit if matrix else 1
    return matrix_page(name, typed.lower(), (down, across), km, f"{source} {note}", unit)


def watched(
    context: Context, settings: Settings, tables: Iterable[Table], typed: Iterable[str] = ()
) -> list[tuple[Grid, list[int]]]:
    """Return the columns that a result depends on."""
    from atplanner.workbook.matrix import read_matrix

    matrices = [read_matrix(context.book, name, Diagnostics()) for name in typed]
    columns = [(table.grid, table.header.read) for table in tables]
    columns += [(settings.grid, [settings.value_column])] if settings.grid else []
    return columns + [
        (m.grid, list(range(max([m.corner[1], *m.across]) + 1))) for m in matrices if m
    ]


def publish(
    context: Context, pages: Sequence[Page], inputs: freshness.Watch, warning: str = ""
) -> None:
    """Write results that mark themselves when their input changes, and show the first.

    Unless the formula `warning` says otherwise, the mark names the command that is running.
    """
    warning = warning or freshness.quoted(freshness.advice(context.title))
    freshness.watch(pages, BANNER_ROW, inputs, warning)
    for page in pages:
        context.put_result(page)
    context.show(pages[0].name)
