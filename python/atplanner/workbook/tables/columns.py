"""Read a table's columns. What one cell leaves open, its whole column may settle."""

from __future__ import annotations

import contextlib
import datetime as dt
import re
import statistics
from collections import Counter
from dataclasses import replace
from typing import Any

from atplanner.core.i18n import _
from atplanner.workbook.grid import Cell, Padded, shown
from atplanner.workbook.names import fold, squash
from atplanner.workbook.parsing import coordinates, numerals
from atplanner.workbook.parsing.spellings import CROSSES, TICKS, choice_in
from atplanner.workbook.parsing.values import NUMERIC, Habits, default_of, habits_of, read_value
from atplanner.workbook.schema import Field
from atplanner.workbook.tables.guesses import is_house_number
from atplanner.workbook.tables.table import Row, Table
from atplanner.workbook.tables.windows import Timing, read_windows, window_fields

_DIRECTIONS = (("loan", "discard"), ("return",))


def read_columns(table: Table, timing: Timing | None) -> None:
    sheet, grid = table.sheet, table.grid
    cells = {name: table.cells(name) for name in table.header.names}
    for name, column in cells.items():
        if bool in set(map(type, column)):  # as a key, True would pass for the number 1
            cells[name] = [shown(cell) if isinstance(cell, bool) else cell for cell in column]
    _split_pairs(table, cells)
    fields = {name: sheet[name] for name in cells}
    distinct = {name: list(dict.fromkeys(column)) for name, column in cells.items()}
    mark = _decimal_mark(table, fields, distinct)
    for declared in sheet.fields:
        table.values[declared.name] = [default_of(declared)] * len(table.lines)
    together = window_fields(sheet)
    # ID and Name come first, for problems to quote. A quantity's sign needs its movement.
    for name in sorted(
        cells, key=lambda name: (name not in (sheet.fields[0].name, "Name"), name == "Quantity")
    ):
        declared, column, kinds = fields[name], cells[name], distinct[name]
        if declared in together:
            continue
        telling = kinds if declared.type in (*NUMERIC, "date") else []
        habits = habits_of(telling, mark, grid.delimiter)
        if declared.type in NUMERIC and declared.most >= 1000:
            habits = _settle_thousands(table, name, column, kinds, habits)
        elif declared.type == "date":
            _doubt_dates(table, name, column, habits)
        elif declared.per_service and declared.choices:
            column = _settle_ticks(table, name, column)
        if name == "Quantity" and "Movement" in cells:
            column = _settle_signs(table, column, kinds, habits)
        _read_column(
            table, name, declared, column, kinds if column is cells[name] else None, habits
        )
    read_windows(table, cells, timing)
    if table.header.address:
        _complete_addresses(table)


def _read_column(
    table: Table,
    name: str,
    declared: Field,
    cells: list[Cell],
    distinct: list[Cell] | None,
    habits: Habits,
) -> None:
    known: dict[Cell, Any] = {}
    advice: dict[Cell, str] = {}
    for cell in dict.fromkeys(cells) if distinct is None else distinct:
        try:
            known[cell] = read_value(cell, declared, habits)
        except numerals.Unreadable as error:
            known[cell], advice[cell] = None, str(error)
    table.values[name] = values = [known[cell] for cell in cells]
    for index, cell in enumerate(cells if advice else ()):
        if cell in advice:
            row = Row(table, index)
            row.reject(row.quote(name, advice[cell]))
    spare = table.header.spares.get(name)
    for row in table.rows if spare and spare.unit != 1 else ():
        if spare and row.column(name) == spare.column and cells[row.index] not in advice:
            try:
                in_its_unit = replace(habits, unit=spare.unit or 1)
                values[row.index] = read_value(cells[row.index], declared, in_its_unit)
            except numerals.Unreadable as error:
                values[row.index] = None
                row.reject(row.quote(name, str(error)))


def _decimal_mark(table: Table, fields: dict[str, Field], cells: dict[str, list[Cell]]) -> str:
    def marks(*types: str) -> set[str]:
        chosen = (cell for name in cells if fields[name].type in types for cell in cells[name])
        return numerals.decimal_marks(cell for cell in chosen if isinstance(cell, str))

    # Coordinates are pasted with points in any country, so their points prove little.
    pasted = marks("latitude", "longitude") - ({"."} if table.grid.delimiter != "," else set())
    found = marks(*NUMERIC) or pasted
    return found.pop() if len(found) == 1 else ""


def _settle_thousands(
    table: Table, name: str, cells: list[Cell], distinct: list[Cell], habits: Habits
) -> Habits:
    """Among 120 and 80, `1.500` is 1500, whatever mark the rest of the sheet uses."""
    texts = [cell for cell in distinct if isinstance(cell, str)]
    digits = {text: numerals.digits_of(text) for text in texts if "." in text or "," in text}
    either = {text: one for text, one in digits.items() if numerals.EITHER.fullmatch(one)}
    numbers = [cell for cell in distinct if isinstance(cell, float)]
    broken = [number for number in numbers if number % 1]
    if not (either or broken) or numerals.decimal_marks(texts):
        return habits
    wholes = [float(text) for text in texts if text.isdecimal() and len(text) < 13]
    wholes = [number for number in (*wholes, *numbers) if number > 0 and number % 1 == 0]

    def is_thousands(small: float) -> bool:
        """It is nearer the others with its mark dropped, on a logarithmic scale."""
        return bool(wholes) and statistics.median(wholes) ** 2 > 1000 * small**2

    if broken:
        # The spreadsheet has taken the mark for a decimal one already.
        if len(wholes) >= 2 * len(broken) and all(n > 1 and round(n, 3) == n for n in broken):
            advice = _("The other rows are far larger. If thousands are meant, type no separator.")
            table.doubt(name, cells, {n for n in broken if is_thousands(n)}, advice)
        return habits
    marks = {one[-4] for one in either.values()}
    if len(marks) > 1 or habits.decimal_mark not in ("", *marks):
        return habits
    smalls = [float(one.replace(",", ".")) for one in either.values()]
    if is_thousands(min(smalls)):
        advice = _("It was read as thousands, like the other rows. Type it without a separator.")
        table.doubt(name, cells, either, advice)
        return replace(habits, decimal_mark=",."[marks == {","}])
    if habits.decimal_mark and all(o.endswith("0" if wholes else "00") for o in either.values()):
        advice = _("It was read with decimals. If thousands are meant, type no separator.")
        table.doubt(name, cells, either, advice)
    return habits


def _doubt_dates(table: Table, name: str, cells: list[Cell], habits: Habits) -> None:
    first = next((at for at, cell in enumerate(cells) if isinstance(cell, str) and cell), None)
    if first is None:
        return
    if habits.year_first:
        advice = _("These dates were read with the year first. Type years in full, to be sure.")
        table.doubts.append(Row(table, first).quote(name, advice))
    if habits.day_first is None:
        return
    # A spreadsheet with the other order converts the days up to the 12th, and leaves the rest.
    form = re.compile(r"\s*(\d\d?)[/.-](\d\d?)[/.-]\d")
    left = {
        at: p for at, cell in enumerate(cells) if isinstance(cell, str) and (p := form.match(cell))
    }
    end = max(left, default=0)
    converted = {cell: date for cell in set(cells) if (date := _as_converted(cell))}
    dates = {at: converted[cell] for at, cell in enumerate(cells) if cell in converted}
    dates = {at: date for at, date in dates.items() if at < end} or dates
    turned = [at for at, date in dates.items() if date.day != date.month]
    is_left = all(max(int(parts[1]), int(parts[2])) > 12 for parts in left.values())
    if turned and is_left and all(date.day <= 12 for date in dates.values()):
        advice = _(
            "Day and month may be swapped: every date up to the 12th was converted, and the others "
            "stayed text. Import the list again with its own date order."
        )
        table.doubts.append(Row(table, turned[0]).quote(name, advice))


def _as_converted(cell: Cell) -> dt.date | None:
    """Saved as CSV, the dates that were converted are those written with the year first."""
    with contextlib.suppress(ValueError):
        if isinstance(cell, str) and cell[4:5] == "-":
            return dt.date.fromisoformat(cell[:10])
    return cell if isinstance(cell, dt.datetime) else None


def _settle_ticks(table: Table, name: str, cells: list[Cell]) -> list[Cell]:
    """Where yes is the default, nobody ticks some rows and means all."""
    marks = [fold(shown(cell)).replace("\ufe0f", "") for cell in cells]
    used = set(marks) - {""}
    if "x" in used and used & TICKS - {"x"}:  # beside a tick, an x is a cross
        return ["no" if mark == "x" else cell for mark, cell in zip(marks, cells, strict=True)]
    if not used or "" not in marks or used & CROSSES:
        return cells
    if used <= TICKS:
        text = _("This column has only ticks, so a blank was read as no. Type yes or no in each.")
        table.doubts.append(table.about(text, name))
        return [cell if mark else "no" for mark, cell in zip(marks, cells, strict=True)]
    choices = table.sheet[name].choices
    if all(choice_in(mark, choices) == "yes" for mark in used):
        text = _("No row says no, and a blank counts as yes. Type no where it is not offered.")
        table.doubts.append(table.about(text, name))
    return cells


def _settle_signs(
    table: Table, cells: list[Cell], distinct: list[Cell], habits: Habits
) -> list[Cell]:
    """A log may give what leaves a minus. A few among many plain ones stay faults."""
    sizes: dict[Cell, float] = {}
    for cell in distinct:
        # Accounts also write it (2) and 2-.
        signed = re.fullmatch(r"[-\u2212\u2013] ?(.+)|\((.+)\)|(.+)-", shown(cell))
        with contextlib.suppress(numerals.Unreadable):
            if signed:
                size = -cell if isinstance(cell, float) else signed[signed.lastindex or 0]
                sizes[cell] = read_value(size, table.sheet["Quantity"], habits)
    if not sizes:
        return cells
    kinds, marks, keys = (
        table.values["Movement"],
        *map(table.cells, ("In current stock", "Import key")),
    )
    typed = Counter(
        (kind, cell in sizes)
        for kind, cell, mark, key in zip(kinds, cells, marks, keys, strict=True)
        if shown(cell) and (cell in sizes or not (shown(mark) or shown(key)))
    )
    for group in _DIRECTIONS:
        if sum(typed[kind, True] - typed[kind, False] for kind in group) > 0:
            table.signed.update(group)
    return [
        sizes.get(cell, cell) if kind in table.signed else cell
        for kind, cell in zip(kinds, cells, strict=True)
    ]


def _split_pairs(table: Table, cells: dict[str, list[Cell]]) -> None:
    """Share out coordinates that were pasted into one cell."""
    count = len(table.lines)
    for source in ("Latitude", "Longitude", "Address"):
        for index, cell in enumerate(cells.get(source, ())):
            if not isinstance(cell, str) or (source == "Address" and not coordinates.is_link(cell)):
                continue
            if pair := coordinates.read_pair(cell):
                both = [
                    cells.setdefault(name, [None] * count) for name in ("Latitude", "Longitude")
                ]
                title = fold(Row(table, index).title(source))
                if re.search(r"^(?:lo?ng?.*lat|x\W*y$)", title) and not re.search(
                    "[a-z]{3}", fold(cell)
                ):
                    pair = pair[::-1]
                if all(shown(column[index]) in ("", shown(cell)) for column in both):
                    both[0][index], both[1][index] = pair


def _complete_addresses(table: Table) -> None:
    grid, header = table.grid, table.header
    for index, line in enumerate(table.lines):
        address = table.values["Address"][index]
        for at in header.address if address else ():
            cell = grid.cell(line, at)
            part = cell.text if isinstance(cell, Padded) else shown(cell)
            if is_house_number(shown(grid.cell(header.row, at))):
                is_before = at < header.sources("Address")[0]
                address = (f"{part} {address}" if is_before else f"{address} {part}").strip()
            elif squash(part) and not _ends_with(address, part):
                address += (" " if re.search(r", \d{4,5}$", address) else ", ") + part
        table.values["Address"][index] = address


def _ends_with(address: str, part: str) -> bool:
    """Carrer de Girona 5 is not in Girona, so only what follows the street and number counts."""
    rest = re.split(r"\d\b|,", address, maxsplit=1)[-1] if re.search(r"[\d,]", address) else ""
    return squash(part) in squash(rest)
