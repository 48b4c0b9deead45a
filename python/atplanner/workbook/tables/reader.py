"""Read a declared table: typed values by column, and a named problem for each bad cell."""

from __future__ import annotations

import re
from collections.abc import Collection

from atplanner.core.diagnostics import Diagnostic, Diagnostics, InputError
from atplanner.core.i18n import _
from atplanner.workbook.grid import Book, Cell, Grid, shown
from atplanner.workbook.schema import Sheet, sheets
from atplanner.workbook.tables import appearance, guesses
from atplanner.workbook.tables.columns import read_columns
from atplanner.workbook.tables.headers import Header, Meaning, find_header
from atplanner.workbook.tables.layout import data_rows
from atplanner.workbook.tables.table import Row, Table, diagnostic_at
from atplanner.workbook.tables.windows import Timing


def locate_table(book: Book, name: str) -> tuple[Grid | None, Header | None]:
    sheet = sheets()[name]
    grid = book.find(name, lambda grid: find_header(grid, sheet, book.is_own) is not None)
    header = find_header(grid, sheet, book.is_own) if grid else None
    if grid and header and header.strangers:
        guesses.settle(header, grid, sheet, book.memory.columns.get(name, {}))
    return grid, header


def read_table(
    book: Book,
    name: str,
    diagnostics: Diagnostics,
    required: bool = True,
    whole: bool = True,
    timing: Timing | None = None,
) -> Table | None:
    """Return the table, or None if it is missing. Faults of single rows are left to the caller.

    Unless it must be `whole`, a table that lacks required columns is read all the same.
    """
    sheet, (grid, header) = sheets()[name], locate_table(book, name)
    if grid is None or header is None:
        _report_missing(book, sheet, grid, diagnostics, required)
        return None
    layout = data_rows(grid, header, sheet)
    lines = layout.lines
    # The blank row below another table is what ends it.
    table = Table(sheet, grid, header, lines, borders={rows.stop for rows in layout.others})
    if len(lines) > sheet.most_rows:
        text = _("This sheet has {count} rows, and the limit is {most}. Split the work in parts.")
        raise InputError(table.about(text.format(count=len(lines), most=sheet.most_rows)))
    if not _check_header(table, diagnostics) and whole:
        return None
    read_columns(table, timing)
    if grid.delimiter:
        _reject_overflow(table)
    for diagnostic, has_clients in appearance.other_tables(table, layout):
        (diagnostics.errors if has_clients else diagnostics.warnings).append(diagnostic)
    diagnostics.warnings += [
        *appearance.remarks(table, layout),
        *appearance.pasted_twice(table, are_ids_ours=bool(book.format_version)),
        *table.doubts,
        *(_namesake(tab, table) for tab in book.namesakes(name, is_empty=not lines)),
    ]
    return table


def read_lines(table: Table, lines: list[int]) -> Table:
    """Read only these rows of a table again."""
    part = Table(table.sheet, table.grid, table.header, lines)
    read_columns(part, None)
    return part


def misnamed(tab: str, sheet: str) -> Diagnostic:
    text = _("The sheet “{found}” was not read. If it is meant, rename it to “{sheet}”.")
    return Diagnostic(text.format(found=tab, sheet=_(sheet)), sheet)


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
        (diagnostics.errors if required else diagnostics.warnings).append(
            misnamed(slip, sheet.name)
        )
    elif required:
        text = _("The sheet “{sheet}” is missing. Add it, with the columns {columns}…")
        diagnostics.errors.append(
            Diagnostic(text.format(sheet=_(sheet.name), columns=columns), sheet.name)
        )


def _namesake(tab: str, table: Table) -> Diagnostic:
    text = _("The sheet “{found}” was not read. If it is meant, move its rows to “{sheet}”.")
    return Diagnostic(text.format(found=tab, sheet=table.grid.name), table.sheet.name)


def _unread(table: Table, guess: Meaning) -> Diagnostic:
    header, (stem, colon, service) = table.header, guess.name.partition(": ")
    if guess.unit != 1:
        text = _("The column “{found}” was not read. If it is meant, convert it to “{column}”.")
    elif header.has(guess.name):
        text = _("The column “{found}” was not read. If it is meant, move its cells to “{column}”.")
    else:
        text = _("The column “{found}” was not read. If it is meant, rename it to “{column}”.")
    found = shown(table.grid.cell(header.row, guess.column))
    text = text.format(found=found, column=_(stem) + colon + service)
    return diagnostic_at(table.sheet.name, table.grid, header.row, guess.column, guess.name, text)


def _check_header(table: Table, diagnostics: Diagnostics) -> bool:
    sheet, grid, header = table.sheet, table.grid, table.header
    before = len(diagnostics.errors)
    for name, column in header.repeats:
        text = _("There are two columns “{column}”. Rename or remove one.").format(column=_(name))
        diagnostics.errors.append(diagnostic_at(sheet.name, grid, header.row, column, name, text))
    slips = {guess.name: _unread(table, guess) for guess in reversed(header.guesses)}
    for declared in sheet.fields:
        if declared.required and not header.has(declared.name):
            text = _("The column “{column}” is missing. Add it to this row.")
            missing = table.about(text.format(column=_(declared.name)), declared.name)
            diagnostics.errors.append(slips.pop(declared.name, missing))
    diagnostics.warnings += slips.values()
    return len(diagnostics.errors) == before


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
