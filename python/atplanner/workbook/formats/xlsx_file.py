"""Read an .xlsx workbook with openpyxl, adding what its streaming mode leaves out."""

from __future__ import annotations

import datetime as dt
import io
import re
import warnings
import zipfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import openpyxl
from openpyxl.utils.cell import coordinate_to_tuple

from atplanner.workbook.grid import MOST_CELLS, MOST_ROWS, Cell, CellError, Grid, Percent, too_large

_HIDDEN = re.compile(rb'<row (?=[^>]*\bhidden="(?:1|true)")[^>]*?\br="(\d+)"')
_MERGED = re.compile(rb'<mergeCell ref="([A-Z]+\d+):([A-Z]+\d+)"')
_UNCALCULATED = re.compile(
    rb'<c r="([A-Z]+\d+)"(?![^>]*t="str")[^>]*><f[^<]*</f>(?:<v ?/>|<v></v>)?</c>'
)


def open_xlsx(path: Path) -> tuple[list[str], Callable[[str], Grid], dict[str, Any]]:
    data = path.read_bytes()
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about styles and validations, which we do not read
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    properties = {item.name: item.value for item in book.custom_doc_props}

    def load(name: str) -> Grid:
        with zipfile.ZipFile(io.BytesIO(data)) as archive, warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return _grid(book[name], archive.read(book[name]._worksheet_path))

    return [sheet.title for sheet in book.worksheets], load, properties


def _grid(sheet: Any, xml: bytes) -> Grid:
    grid, size = Grid(sheet.title, []), 0
    # Rows after the last value are only formatted, and there may be a million of them.
    last_value = max(xml.rfind(b"</v>"), xml.rfind(b"</is>"))
    last_row = re.match(rb'<row [^>]*?\br="(\d+)"', xml[xml.rfind(b"<row ", 0, last_value) :][:400])
    count = int(last_row[1]) if last_row else None
    if count and count > MOST_ROWS:
        raise too_large(sheet.title)
    sheet.reset_dimensions()
    for cells in sheet.iter_rows(max_row=1 if count and last_value < 0 else count):
        row = [_value(cell) for cell in cells]
        while row and row[-1] is None:
            row.pop()
        grid.rows.append(row)
        if (size := size + len(row)) > MOST_CELLS:
            raise too_large(sheet.title)
    if b'hidden="1"' in xml or b'hidden="true"' in xml:
        grid.hidden_rows = {int(number) - 1 for number in _HIDDEN.findall(xml)}
    for corners in _MERGED.findall(xml):
        (first, column), (last, _right) = (coordinate_to_tuple(c.decode()) for c in corners)
        grid.merges.append((first - 1, column - 1, last - 1))
    # A formula that no spreadsheet has calculated yet must not pass for a blank.
    for reference in _UNCALCULATED.findall(xml) if b"</f>" in xml else ():
        number, column = coordinate_to_tuple(reference.decode())
        grid.rows += [[] for _ in range(number - len(grid.rows))]
        row = grid.rows[number - 1]
        row += [None] * (column - len(row))
        row[column - 1] = CellError("=…")
    return grid


def _value(cell: Any) -> Cell:
    value = cell.value
    if value is None or isinstance(value, bool | dt.datetime | dt.timedelta):
        return value
    if isinstance(value, str):
        return CellError(value) if cell.data_type == "e" else value
    if isinstance(value, dt.time):
        return dt.datetime.combine(dt.date.min, value) - dt.datetime.min
    if isinstance(value, dt.date):
        return dt.datetime.combine(value, dt.time())
    is_percent = "%" in re.sub(r'"[^"]*"|\\.', "", cell.number_format or "")
    return Percent(float(value)) if is_percent else float(value)
