"""Apply the engine's description of a page to an empty sheet."""

from __future__ import annotations

import base64
import itertools
from typing import Any, Iterator

import uno
from com.sun.star.table import CellRangeAddress

from atplanner_calc.libreoffice import area, assign, colour, create, enum, properties, struct
from atplanner_calc.sheets.folding import fold
from atplanner_calc.sheets.styles import cell_style, page_style


def paint(document: Any, page: dict[str, Any]) -> Iterator[object]:
    """Yield after each change, as `undo.perform` needs."""
    # A result brings its row heights. Calc would fit them, and so recalculate, after each change.
    fits_rows = document.IsAdjustHeightEnabled
    document.IsAdjustHeightEnabled = fits_rows and not page["paper"]
    try:
        yield from _paint(document, page)
    finally:
        document.IsAdjustHeightEnabled = fits_rows


def _paint(document: Any, page: dict[str, Any]) -> Iterator[object]:
    sheet = document.Sheets.getByName(page["name"])
    # Both of these lay out the printed pages again, which is quick only while the sheet is empty.
    yield from _size_rows(sheet, page)
    yield assign(sheet, PageStyle=page_style(document, **page["printing"]))
    yield [cell_style(document, look) for look in page["styles"].values()]
    yield page["tab"] and assign(sheet, TabColor=colour(page["tab"]))
    paper = area(
        sheet, (0, 0, sheet.Rows.Count - 1, page["last_column"] + len(page["widths"]) + 30)
    )
    # Given several areas at once, Calc passes over the columns that have never been touched.
    top = area(sheet, (0, 0, 0, len(page["widths"]) - 1))
    yield assign(paper if page["paper"] else top, CellStyle=page["paper"] or page["areas"][0][0])
    yield from _dress(document, sheet.RangeAddress.Sheet, page["areas"])
    # A formula picks its own number format unless the cell has one by now.
    yield from _write(sheet, page)
    yield from _size_columns(sheet, page)  # afterwards, because filling down skips hidden columns
    for box in page["merges"]:
        yield area(sheet, box).merge(True)
    for rule in page["validations"]:
        validate(area(sheet, rule["box"]), rule)
        yield None
    for rule in page["conditions"]:
        add_condition(area(sheet, rule["box"]), rule["formula"], rule["style"])
        yield None
    for row in page["breaks"]:
        yield assign(sheet.Rows.getByIndex(row), IsStartOfNewPage=True)
    if page["paper"]:
        printed = area(sheet, (0, 0, max(page["next_row"] - 1, 0), len(page["widths"]) - 1))
        yield sheet.setPrintAreas((printed.RangeAddress,))
    if any(page["freeze"]):
        yield assign(sheet, IsVisible=True)  # only the active sheet can be frozen
        document.CurrentController.setActiveSheet(sheet)
        document.CurrentController.freezeAtPosition(*reversed(page["freeze"]))


def _dress(document: Any, sheet: int, areas: list[tuple[str, Any]]) -> Iterator[object]:
    addresses: dict[str, list[Any]] = {}
    for style, (top, left, bottom, right) in areas:
        addresses.setdefault(style, []).append(CellRangeAddress(sheet, left, top, right, bottom))
    for style, alike in addresses.items():
        cells = document.createInstance("com.sun.star.sheet.SheetCellRanges")
        cells.addRangeAddresses(tuple(alike), False)
        yield assign(cells, CellStyle=style)


def _size_columns(sheet: Any, page: dict[str, Any]) -> Iterator[object]:
    at = 0
    for width, alike in itertools.groupby(page["widths"]):
        count = len(list(alike))
        yield assign(area(sheet, (0, at, 0, at + count - 1)).Columns, Width=round(100 * width))
        at += count
    for column in page["hidden_columns"]:
        yield assign(sheet.Columns.getByIndex(column), IsVisible=False)
    for first, last in page["folded"]:
        yield from fold(sheet, first, last)
    if page["last_column"] >= at:
        yield assign(area(sheet, (0, at, 0, page["last_column"])).Columns, IsVisible=False)


def _size_rows(sheet: Any, page: dict[str, Any]) -> Iterator[object]:
    runs = itertools.groupby(enumerate(page["heights"]), lambda i: (i[1][0] - i[0], i[1][1]))
    for (_offset, height), run in runs:
        rows = [row for _index, (row, _height) in run]
        yield assign(area(sheet, (rows[0], 0, rows[-1], 0)).Rows, Height=round(100 * height))


def _write(sheet: Any, page: dict[str, Any]) -> Iterator[object]:
    """setDataArray keeps `=1+1` as text, so only what the engine calls a formula becomes one."""
    rows = page["rows"]
    if rows and rows[0]:
        cells = area(sheet, (0, 0, len(rows) - 1, len(rows[0]) - 1))
        yield cells.setDataArray(tuple(map(tuple, rows)))
    for row, column, values in (strip for strip in page["strips"] if strip[2]):
        cells = area(sheet, (row, column, row + len(values) - 1, column))
        yield cells.setDataArray(tuple((value,) for value in values))
    for row, column, formula, count in page["formulas"]:
        yield sheet.getCellByPosition(column, row).setFormula(formula)
        if count > 1:
            cells = area(sheet, (row, column, row + count - 1, column))
            yield cells.fillAuto(enum("sheet.FillDirection", "TO_BOTTOM"), 1)


def validate(cells: Any, rule: dict[str, Any]) -> None:
    """Lists only suggest: the engine understands more spellings than they hold."""
    validation = cells.Validation
    if "warning" in rule:
        assign(validation, Type=enum("sheet.ValidationType", "TEXT_LEN"), ShowErrorMessage=True)
        assign(validation, ErrorTitle=rule["title"], ErrorMessage=rule["warning"])
        assign(validation, ErrorAlertStyle=enum("sheet.ValidationAlertStyle", "WARNING"))
        validation.setOperator(enum("sheet.ConditionOperator", "EQUAL"))
        validation.setFormula1("0")
    else:
        assign(
            validation, ShowInputMessage=True, InputTitle=rule["title"], InputMessage=rule["help"]
        )
    if "source" in rule:
        assign(validation, Type=enum("sheet.ValidationType", "LIST"), ShowErrorMessage=False)
        validation.setFormula1(rule["source"])
    cells.Validation = validation


def add_condition(cells: Any, formula: str, style: str) -> None:
    address, entries = cells.RangeAddress, cells.ConditionalFormat
    origin = struct("table.CellAddress", address.Sheet, address.StartColumn, address.StartRow)
    operator = enum("sheet.ConditionOperator", "FORMULA")
    entries.addNew(
        properties(Operator=operator, Formula1=formula, StyleName=style, SourcePosition=origin)
    )
    cells.ConditionalFormat = entries


def add_pictures(document: Any, page: dict[str, Any]) -> None:
    sheet = document.Sheets.getByName(page["name"])
    for picture in page["pictures"]:
        stream = create(
            "io.SequenceInputStream", uno.ByteSequence(base64.b64decode(picture["png"]))
        )
        graphic = create("graphic.GraphicProvider").queryGraphic(properties(InputStream=stream))
        shape = document.createInstance("com.sun.star.drawing.GraphicObjectShape")
        sheet.DrawPage.add(shape)
        cell = sheet.getCellByPosition(0, picture["row"])
        assign(shape, Graphic=graphic, Title=picture["title"], Anchor=cell)
        shape.setSize(struct("awt.Size", *(round(100 * mm) for mm in picture["size"])))
        shape.setPosition(struct("awt.Point", 100, cell.Position.Y + 50))
