"""Steps that every module has: go to a sheet, edit the settings, publish a result."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from atplanner.commands.forms import Form, entry_as_typed, entry_for, read_form
from atplanner.commands.office import Office
from atplanner.i18n import _
from atplanner.problems import Findings
from atplanner.report import freshness
from atplanner.report.page import BANNER_ROW, Page
from atplanner.report.tables import Formula
from atplanner.report.templates import cell_value, format_of
from atplanner.workbook.grid import Grid, shown
from atplanner.workbook.schema import Field, sheets
from atplanner.workbook.settings import Settings, read_settings
from atplanner.workbook.table import Table, locate_table, read_table


def has_table(office: Office, name: str) -> bool:
    return locate_table(office.book, name)[1] is not None


def ensure_table(office: Office, name: str, data: Mapping[str, Any] | None = None) -> Table:
    """Return a table as far as it can be read, adding its sheet if there is none."""
    if not has_table(office, name):
        office.add_sheet(name, data)
    table = read_table(office.book, name, Findings(), whole=False)
    assert table is not None
    return table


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
    form = Form(office.title, _(settings.sheet.help))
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
    while True:
        office.ask(form)
        changed = read_form(form, _fields(name, group), before)
        if not form.error:
            return write_settings(office, name, changed)


def write_settings(office: Office, name: str, values: Mapping[str, Any]) -> None:
    settings = ensure_settings(office, name)[0]
    assert settings.grid is not None
    edit = office.edit(settings.grid)
    edit.optional = False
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


def clear_matrix(office: Office, name: str) -> None:
    from atplanner.workbook.matrix import read_matrix

    if matrix := read_matrix(office.book, name, Findings()):
        edit, (top, left) = office.edit(matrix.grid), matrix.corner
        edit.optional = False
        for row in (top, *matrix.down):
            for column in (left, *matrix.across):
                if (row, column) != matrix.corner and shown(matrix.grid.cell(row, column)):
                    edit.put(row, column, None)


def watched(
    settings: Settings, tables: Iterable[Table], matrices: Iterable[Any] = ()
) -> list[tuple[Grid, list[int]]]:
    """Return the columns that a result depends on."""
    columns = [(table.grid, sorted(table.header.columns.values())) for table in tables]
    columns += [(settings.grid, [settings.value_column])] if settings.grid else []
    return columns + [(m.grid, list(range(max(m.across, default=0) + 1))) for m in matrices if m]


def publish(office: Office, pages: Sequence[Page], inputs: list[tuple[Grid, list[int]]]) -> None:
    """Write results that mark themselves when their input changes, and show the first."""
    first = office.name_result(pages[0])
    warning = _("Out of date: the data has changed since this was made. Run “{command}” again.")
    banner = freshness.watch(first, BANNER_ROW, inputs, warning.format(command=office.title))
    for page in pages[1:]:
        freshness.show(page, BANNER_ROW, Formula(f'=IFERROR({banner};"")'))
    for page in pages:
        office.put_result(page)
    office.show(first.name)
