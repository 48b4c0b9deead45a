"""Steps that every module has: go to a sheet, edit the settings, publish a result."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

from atplanner.commands.context.context import Office, Unfinished
from atplanner.commands.context.forms import Form, entry_as_typed, entry_for
from atplanner.core.diagnostics import Findings
from atplanner.core.i18n import _
from atplanner.report import freshness
from atplanner.report.page import BANNER_ROW, Page
from atplanner.report.templates import cell_value, format_of
from atplanner.workbook.grid import Grid, shown
from atplanner.workbook.names import fold
from atplanner.workbook.schema import Field, sheets
from atplanner.workbook.settings import Settings, read_settings
from atplanner.workbook.table import Table
from atplanner.workbook.table_reader import locate_table, read_table


def has_table(office: Office, name: str) -> bool:
    return locate_table(office.book, name)[1] is not None


def ensure_sheet(office: Office, name: str, data: Mapping[str, Any] | None = None) -> None:
    if not has_table(office, name):
        office.add_sheet(name, data)


def ensure_table(office: Office, name: str, data: Mapping[str, Any] | None = None) -> Table:
    """Return a table as far as it can be read, adding its sheet if there is none."""
    ensure_sheet(office, name, data)
    table = find_table(office, name)
    assert table is not None
    return table


def find_table(office: Office, name: str) -> Table | None:
    return read_table(office.book, name, Findings(), required=False, whole=False)


def add_missing_sheets(
    office: Office, names: Iterable[str], add: Callable[[Office, str], Table]
) -> None:
    """A sheet that is there but cannot be read gets the reader's message, not a twin."""
    missing = [name for name in names if not locate_table(office.book, name)[0]]
    missing = [name for name in missing if not office.book.misspelling(name)]
    if missing and not office.book.format_version:
        _ask_before_adding(office, missing)
    tables = [add(office, name) for name in missing]
    if tables:
        office.show(tables[0].grid.name, 1, 1)
        text = _("These sheets were missing and have been added: {sheets}. Fill them in first.")
        raise Unfinished(text.format(sheets=", ".join(table.grid.name for table in tables)))


def _ask_before_adding(office: Office, names: Sequence[str]) -> None:
    """This spreadsheet may be the charity's accounts, and the click a slip."""
    if any(office.book.head(name).rows for name in office.book.names):
        intro = _("This is not an AT Planner workbook. It lacks the sheets {sheets}.")
        buttons = {"new": _("Open a new workbook"), "add": _("Add the sheets here")}
        form = Form(office.title, intro.format(sheets=", ".join(map(_, names))), buttons=buttons)
        if office.ask(form) == "new":
            office.then = "calc.new"
            raise Unfinished("")


def show_result(office: Office, key: str, make: Callable[[Office], None], title: str) -> None:
    if key not in office.results or key in office.emptied:
        office.title = title
        make(office)
    office.show(office.results[key])


def go_to(office: Office, table: Table) -> None:
    """Put the cursor where the next row would be typed."""
    typed = (at for name, at in table.header.columns.items() if not _filled(table, name))
    office.show(table.grid.name, table.free_line, min(typed, default=0))


def _filled(table: Table, column: str) -> bool:
    return table.sheet[column.partition(": ")[0]].filled


def ensure_settings(office: Office, name: str) -> tuple[Settings, Findings]:
    findings = Findings()
    if read_settings(office.book, name, Findings()).grid is None:
        office.add_sheet(name)
    return read_settings(office.book, name, findings), findings


def settings_form(office: Office, name: str, group: str = "") -> Form:
    settings, findings = ensure_settings(office, name)
    unreadable = {problem.row for problem in findings.errors if problem.column == "Value"}
    form = Form(office.title, _(settings.sheet.help), buttons={"ok": _("Apply")})
    for field in _fields(name, group):
        if settings.lines.get(field.name, -1) + 1 in unreadable:
            form.entries.append(entry_as_typed(field, settings.cell(field.name)))
        else:
            form.entries.append(entry_for(field, settings[field.name]))
    return form


def _fields(name: str, group: str) -> list[Field]:
    return [field for field in sheets()[name].fields if field.group == group]


def ask_settings(office: Office, name: str, form: Form, group: str = "") -> None:
    """Ask until all is valid, and write only the settings that were changed."""
    before = {entry.name: entry.value for entry in form.entries}
    write_settings(office, name, office.ask_for(form, _fields(name, group), skip=before)[1])


def write_settings(office: Office, name: str, values: Mapping[str, Any]) -> None:
    settings = ensure_settings(office, name)[0]
    assert settings.grid is not None
    edit = office.edit(settings.grid)
    for setting, value in values.items():
        field, line = settings.sheet[setting], settings.lines.get(setting)
        if line is None:
            line = len(settings.grid.rows)
            edit.put(line, settings.name_column, _(setting))
        edit.put(line, settings.value_column, cell_value(field, value), format_of(field))


def extend_matrix(office: Office, name: str, down: Sequence[str], across: Sequence[str]) -> str:
    """Make sure that the sheet for typed distances lists these IDs. Return its name."""
    from atplanner.workbook.matrix import read_matrix
    from atplanner.workbook.names import Index

    matrix = read_matrix(office.book, name, Findings())
    if matrix is None:
        return office.add_sheet(name, {"down": down, "across": across}).name
    edit, (top, left) = office.edit(matrix.grid), matrix.corner
    ends = len(matrix.grid.rows), max(map(_width, matrix.grid.rows))
    for side, (listed, ids) in enumerate(((matrix.down, down), (matrix.across, across))):
        known = Index((label, at) for at, label in listed.items())
        for at, id_ in enumerate([id_ for id_ in ids if known.get(id_) is None], ends[side]):
            edit.put(*((top, at) if side else (at, left)), id_, look="Header")
    return matrix.grid.name


def _width(cells: Sequence[Any]) -> int:
    return next((at for at in range(len(cells), 0, -1) if shown(cells[at - 1])), 0)


def clear_matrix(office: Office, name: str, ids: Iterable[str] | None = None) -> None:
    """Empty a typed matrix, or only what concerns these IDs."""
    from atplanner.workbook.matrix import read_matrix

    if matrix := read_matrix(office.book, name, Findings()):
        edit, (top, left) = office.edit(matrix.grid), matrix.corner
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
    office: Office,
    typed: str,
    name: str,
    down: Sequence[str],
    across: Sequence[str],
    km: Any,
    source: str,
) -> Page:
    """Show the distances in use, and offer the sheet `typed` for changing them."""
    from atplanner.report.matrices import MOST_SHOWN, matrix_page

    sheet = extend_matrix(office, typed, down[:MOST_SHOWN], across[:MOST_SHOWN])
    note = _("To change a distance, type it on the sheet “{sheet}”.").format(sheet=sheet)
    return matrix_page(name, typed.lower(), (down, across), km, f"{source} {note}")


def watched(
    office: Office, settings: Settings, tables: Iterable[Table], typed: Iterable[str] = ()
) -> list[tuple[Grid, list[int]]]:
    """Return the columns that a result depends on."""
    from atplanner.workbook.matrix import read_matrix

    matrices = [read_matrix(office.book, name, Findings()) for name in typed]
    columns = [(table.grid, sorted(table.header.columns.values())) for table in tables]
    columns += [(settings.grid, [settings.value_column])] if settings.grid else []
    return columns + [
        (m.grid, list(range(max([m.corner[1], *m.across]) + 1))) for m in matrices if m
    ]


def publish(
    office: Office, pages: Sequence[Page], inputs: freshness.Watch, warning: str = ""
) -> None:
    """Write results that mark themselves when their input changes, and show the first.

    Unless the formula `warning` says otherwise, the mark names the command that is running.
    """
    warning = warning or freshness.quoted(freshness.advice(office.title))
    freshness.watch(pages, BANNER_ROW, inputs, warning)
    for page in pages:
        office.put_result(page)
    office.show(pages[0].name)
