"""Read a settings sheet: one named value a row, with defaults for the rest."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from atplanner.core.diagnostics import Diagnostic, Diagnostics
from atplanner.core.i18n import _
from atplanner.workbook.grid import Book, Cell, Grid, shown
from atplanner.workbook.parsing.numerals import Unreadable
from atplanner.workbook.parsing.values import NUMERIC, complaint, default_of, habits_of, read_value
from atplanner.workbook.schema import Field, Sheet, sheets
from atplanner.workbook.tables.headers import find_header, resolve, vocabulary
from atplanner.workbook.tables.reader import misnamed
from atplanner.workbook.tables.table import diagnostic_at

_COLUMNS = Sheet("", "", "table", "", (Field("Setting", ""), Field("Value", "")))


class Settings(dict[str, Any]):
    """Values by English name. `lines` tells where the stated ones are."""

    def __init__(self, sheet: Sheet) -> None:
        super().__init__({field.name: default_of(field) for field in sheet.fields})
        self.sheet = sheet
        self.grid: Grid | None = None
        self.lines: dict[str, int] = {}
        self.units: dict[str, float] = {}
        """What a bare 1 is, for the settings whose names have another unit."""
        self.name_column, self.value_column = 0, 1

    def cell(self, name: str) -> Cell:
        if self.grid is None or name not in self.lines:
            return None
        return self.grid.cell(self.lines[name], self.value_column)

    def diagnostic(self, name: str, text: str) -> Diagnostic:
        if self.grid is None or name not in self.lines:
            return Diagnostic(text, self.sheet.name, where=_(self.sheet.name))
        line = self.lines[name]
        return diagnostic_at(self.sheet.name, self.grid, line, self.value_column, "Value", text)

    def quote(self, name: str, advice: str) -> Diagnostic:
        return self.diagnostic(name, complaint(_(name), self.cell(name), advice))


def _layout(grid: Grid, sheet: Sheet) -> tuple[int, int, int] | None:
    """Return the first row of settings, and the columns of names and values."""
    header = find_header(grid, _COLUMNS)
    if header and len(header.columns) == 2:
        return header.row + 1, header.columns["Setting"], header.columns["Value"]
    for row, cells in enumerate(grid.rows[:40]):
        for column, cell in enumerate(cells[:-1]):
            if isinstance(cell, str) and vocabulary(sheet).find(cell):
                return row, column, column + 1
    return None


def read_settings(book: Book, name: str, diagnostics: Diagnostics) -> Settings:
    sheet = sheets()[name]
    settings = Settings(sheet)
    grid = book.find(name, lambda grid: _layout(grid, sheet) is not None)
    layout = _layout(grid, sheet) if grid else None
    if grid is None or layout is None:
        if grid and any(shown(cell) for cells in grid.rows for cell in cells):
            text = _("No settings were found here. The first row should name: Setting, Value.")
            diagnostics.errors.append(diagnostic_at(name, grid, 0, None, "Setting", text))
        elif slip := book.misspelling(name):
            diagnostics.warnings.append(misnamed(slip, name))
        return settings
    settings.grid, (first, settings.name_column, settings.value_column) = grid, layout
    _find_lines(settings, grid, first, diagnostics)
    if grid.remark and not grid.delimiter:
        diagnostics.warnings.append(Diagnostic(grid.remark, name, where=grid.name))
    telling = [settings.cell(f.name) for f in sheet.fields if f.type in (*NUMERIC, "date")]
    habits = habits_of(telling, "", grid.delimiter)
    width = len(grid.rows[max(first - 1, 0)])
    for setting, line in settings.lines.items():
        try:
            if grid.delimiter and any(map(shown, grid.rows[line][width:])):
                advice = _("More follows it in this row. Put quotation marks around the value.")
                raise Unreadable(advice)
            in_its_unit = replace(habits, unit=settings.units[setting])
            settings[setting] = read_value(settings.cell(setting), sheet[setting], in_its_unit)
        except Unreadable as error:
            diagnostics.errors.append(settings.quote(setting, str(error)))
    return settings


def _find_lines(settings: Settings, grid: Grid, first: int, diagnostics: Diagnostics) -> None:
    known, column = vocabulary(settings.sheet), settings.name_column
    for line in range(first, len(grid.rows)):
        typed, value = shown(grid.cell(line, column)), shown(grid.cell(line, settings.value_column))
        (name, unit), found = resolve(settings.sheet, typed) or (None, 1), diagnostics.errors
        if name and (name not in settings.lines or not shown(settings.cell(name))):
            settings.lines[name], settings.units[name] = line, unit
            continue
        if not typed or not value or (name and value == shown(settings.cell(name))):
            continue
        if name:
            advice = _("Row {row} sets that too. Remove one.").format(row=settings.lines[name] + 1)
        elif meant := known.resembles(typed):
            advice = _("Did you mean “{guess}”?").format(guess=_(meant))
        else:
            advice, found = _("There is no such setting, so it was not used."), diagnostics.warnings
        text = complaint(_("Setting"), typed, advice)
        found.append(diagnostic_at(settings.sheet.name, grid, line, column, "Setting", text))
