"""Read a declared table: typed values by column, and a named problem for each bad cell."""

from __future__ import annotations

import re
from collections.abc import Collection
from typing import Any

from atplanner.core import formatting
from atplanner.core.diagnostics import Diagnostic, Diagnostics, InputError
from atplanner.core.i18n import _
from atplanner.workbook.grid import Book, Cell, Grid, shown
from atplanner.workbook.parsing import numerals
from atplanner.workbook.parsing.values import NUMERIC, Habits, default_of, habits_of, read_value
from atplanner.workbook.schema import Field, Sheet, sheets
from atplanner.workbook.tables.layout import Header, data_rows, find_header, vocabulary
from atplanner.workbook.tables.table import Row, Table, diagnostic_at


def locate_table(book: Book, name: str) -> tuple[Grid | None, Header | None]:
    sheet = sheets()[name]
    grid = book.find(name, lambda grid: find_header(grid, sheet, book.is_own) is not None)
    return grid, find_header(grid, sheet, book.is_own) if grid else None


def read_table(
    book: Book, name: str, diagnostics: Diagnostics, required: bool = True, whole: bool = True
) -> Table | None:
    """Return the table, or None if it is missing. Faults of single rows are left to the caller.

    Unless it must be `whole`, a table that lacks required columns is read all the same.
    """
    sheet, (grid, header) = sheets()[name], locate_table(book, name)
    if grid is None or header is None:
        _report_missing(book, sheet, grid, diagnostics, required)
        return None
    lines, totals = data_rows(grid, header)
    table = Table(sheet, grid, header, lines)
    if len(lines) > sheet.most_rows:
        text = _("This sheet has {count} rows, and the limit is {most}. Split the work in parts.")
        raise InputError(table.about(text.format(count=len(lines), most=sheet.most_rows)))
    if not _check_header(table, diagnostics) and whole:
        return None
    _remark(table, totals, diagnostics)
    _read_columns(table)
    return table


def read_lines(table: Table, lines: list[int]) -> Table:
    """Read only these rows of a table again."""
    part = Table(table.sheet, table.grid, table.header, lines)
    _read_columns(part)
    return part


def _report_missing(
    book: Book, sheet: Sheet, grid: Grid | None, diagnostics: Diagnostics, required: bool
) -> None:
    columns = ", ".join(_(field.name) for field in sheet.fields[:5])
    if grid is not None and (required or any(shown(cell) for row in grid.rows for cell in row)):
        text = _("No row of column names was found. The first row should name: {columns}…")
        named = next((field.name for field in sheet.fields if field.required), None)
        diagnostic = diagnostic_at(sheet.name, grid, 0, None, named, text.format(columns=columns))
        (diagnostics.errors if required else diagnostics.warnings).append(diagnostic)
    elif slip := book.misspelling(sheet.name):
        text = _("The sheet “{found}” was not read. If it is meant, rename it to “{sheet}”.")
        diagnostic = Diagnostic(text.format(found=slip, sheet=_(sheet.name)), sheet.name)
        (diagnostics.errors if required else diagnostics.warnings).append(diagnostic)
    elif required:
        text = _("The sheet “{sheet}” is missing. Add it, with the columns {columns}…")
        diagnostics.errors.append(
            Diagnostic(text.format(sheet=_(sheet.name), columns=columns), sheet.name)
        )


def _check_header(table: Table, diagnostics: Diagnostics) -> bool:
    sheet, grid, header = table.sheet, table.grid, table.header
    before = len(diagnostics.errors)
    for name, column in header.repeats:
        text = _("There are two columns “{column}”. Rename or remove one.").format(column=_(name))
        diagnostics.errors.append(diagnostic_at(sheet.name, grid, header.row, column, name, text))
    slips = {}
    for column in header.strangers:
        typed = shown(grid.cell(header.row, column))
        meant = vocabulary(sheet).resembles(typed)
        if meant and meant not in header.columns and sheet[meant].since == 1:
            text = _("The column “{found}” was not read. If it is meant, rename it to “{column}”.")
            text = text.format(found=typed, column=_(meant))
            slips[meant] = diagnostic_at(sheet.name, grid, header.row, column, meant, text)
    for declared in sheet.fields:
        if declared.required and declared.name not in header.columns:
            text = _("The column “{column}” is missing. Add it to this row.")
            missing = table.about(text.format(column=_(declared.name)), declared.name)
            diagnostics.errors.append(slips.pop(declared.name, missing))
    diagnostics.warnings += slips.values()
    return len(diagnostics.errors) == before


def _remark(table: Table, totals: list[int], diagnostics: Diagnostics) -> None:
    grid = table.grid
    if grid.remark:
        diagnostics.warnings.append(Diagnostic(grid.remark, table.sheet.name, where=grid.name))
    hidden = sorted(grid.hidden_rows.intersection(table.lines))
    for rows, text in (
        (hidden, _("Hidden or filtered rows are included: {rows}. Delete them to leave them out.")),
        (totals, _("Rows of totals are left out: {rows}.")),
    ):
        if rows:
            text = text.format(rows=formatting.some(str(row + 1) for row in rows))
            diagnostics.warnings.append(
                diagnostic_at(table.sheet.name, grid, rows[0], None, None, text)
            )


def _read_columns(table: Table) -> None:
    sheet, grid, columns = table.sheet, table.grid, table.header.columns
    fields = {name: sheet[name.partition(": ")[0]] for name in columns}
    cells = {name: grid.column(column, table.lines) for name, column in columns.items()}
    for name, column in cells.items():
        if bool in set(map(type, column)):  # as a key, True would pass for the number 1
            cells[name] = [shown(cell) if isinstance(cell, bool) else cell for cell in column]
    _split_pairs(cells)
    fields |= {name: sheet[name] for name in cells if name not in fields}
    distinct = {name: list(dict.fromkeys(column)) for name, column in cells.items()}
    mark = _decimal_mark(table, fields, distinct)
    for declared in sheet.fields:
        if declared.name not in cells:
            table.values[declared.name] = [default_of(declared)] * len(table.lines)
    # The ID comes first, so that problems can quote it.
    for name in sorted(cells, key=lambda name: name != sheet.fields[0].name):
        telling = distinct[name] if fields[name].type in (*NUMERIC, "date") else []
        habits = habits_of(telling, mark, grid.delimiter)
        _read_column(table, name, fields[name], cells[name], distinct[name], habits)
    if grid.delimiter:
        _reject_overflow(table)


def _read_column(
    table: Table,
    name: str,
    declared: Field,
    cells: list[Cell],
    distinct: list[Cell],
    habits: Habits,
) -> None:
    known: dict[Cell, Any] = {}
    advice: dict[Cell, str] = {}
    for cell in distinct:
        try:
            known[cell] = read_value(cell, declared, habits)
        except numerals.Unreadable as error:
            known[cell], advice[cell] = None, str(error)
    table.values[name] = [known[cell] for cell in cells]
    for index, cell in enumerate(cells if advice else ()):
        if cell in advice:
            row = Row(table, index)
            row.reject(row.quote(name, advice[cell]))


def _decimal_mark(table: Table, fields: dict[str, Field], cells: dict[str, list[Cell]]) -> str:
    def marks(*types: str) -> set[str]:
        chosen = (cell for name in cells if fields[name].type in types for cell in cells[name])
        return numerals.decimal_marks(cell for cell in chosen if isinstance(cell, str))

    # Coordinates are pasted with points in any country, so their points prove little.
    pasted = marks("latitude", "longitude") - ({"."} if table.grid.delimiter != "," else set())
    found = marks(*NUMERIC) or pasted
    return found.pop() if len(found) == 1 else ""


def _split_pairs(cells: dict[str, list[Cell]]) -> None:
    """Share out coordinates that were pasted into one cell."""
    for source, other in (("Latitude", "Longitude"), ("Longitude", "Latitude")):
        for index, cell in enumerate(cells.get(source, ())):
            alone = other not in cells or shown(cells[other][index]) in ("", shown(cell))
            if alone and isinstance(cell, str) and (pair := numerals.read_pair(cell)):
                cells.setdefault(other, [None] * len(cells[source]))
                cells["Latitude"][index], cells["Longitude"][index] = pair


def _reject_overflow(table: Table) -> None:
    """A separator inside an unquoted value shifts every later value of its row."""
    shifted = shifted_rows(table.grid, table.header.row, table.lines)
    for index, line in enumerate(table.lines if shifted else ()):
        if line in shifted:
            row = Row(table, index)
            row.reject(row.diagnostic(None, shifted[line]))


def shifted_rows(grid: Grid, header: int, lines: Collection[int]) -> dict[int, str]:
    """Return what to say about each row of a CSV file that has too many values."""
    width = len(grid.rows[header])
    longer = [line for line in lines if len(grid.rows[line]) > width] if grid.delimiter else []

    def is_shifted(cells: list[Cell]) -> bool:
        if any(map(shown, cells[width:])):
            return True
        # A decimal comma may push nothing but a blank over the edge.
        if grid.delimiter != "," or len(longer) == len(lines):
            return False
        typed = ",".join(map(shown, cells))
        return bool(re.search(r"(?:^|,)\d+,\d+,", typed)) and not re.search(r"\d\.\d", typed)

    text = _(
        "This row has more values than there are columns. "
        "Put quotation marks around any value that holds “{mark}”."
    ).format(mark=grid.delimiter)
    return {line: text for line in longer if is_shifted(grid.rows[line])}
