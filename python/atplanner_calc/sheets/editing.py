"""Change cells of a sheet that the user owns."""

from __future__ import annotations

import itertools
from typing import Any, Iterator

from atplanner_calc.failures import Refusal
from atplanner_calc.language import _
from atplanner_calc.libreoffice import area
from atplanner_calc.sheets.folding import fold, unfold
from atplanner_calc.sheets.moving import make_way
from atplanner_calc.sheets.painting import validate
from atplanner_calc.sheets.reading import (
    COMMENTS,
    CONTENTS,
    FORMULAS,
    cuts_an_array,
    holding,
    used_area,
)
from atplanner_calc.sheets.styles import cell_style, number_format
from atplanner_calc.sheets.undo import perform


def changed_meanwhile(name: str) -> Refusal:
    text = _("The sheet “{sheet}” changed meanwhile, so nothing was written. Please try again.")
    return Refusal(text.format(sheet=name))


def _formula_refusal(cell: str) -> Refusal:
    text = _("The cell {cell} holds a formula, so nothing was written. Type a value there first.")
    return Refusal(text.format(cell=cell))


def still_fitting(document: Any, edit: dict[str, Any], read: Any) -> dict[str, Any]:
    """Return the edit, or of an optional one the part for the rows that are as they were `read`."""
    if not document.Sheets.hasByName(edit["sheet"]):
        raise changed_meanwhile(edit["sheet"])
    now = used_area(document.Sheets.getByName(edit["sheet"])).getDataArray()
    if now == read:
        return edit
    if not edit["optional"] or (edit["columns"] and len(now[0]) != len(read[0])):
        raise changed_meanwhile(edit["sheet"])
    same = {row for row, (new, old) in enumerate(zip(now, read)) if new[: len(old)] == old}
    cells = [
        {**run, "box": (row, run["box"][1], row, run["box"][1]), "values": [value]}
        for run in edit["runs"]
        for row, value in enumerate(run["values"], run["box"][0])
    ]
    kept = [cell for cell in cells if cell["box"][0] in same]
    return edit if len(kept) == len(cells) else {**edit, "runs": kept}


def apply_edit(document: Any, edit: dict[str, Any]) -> None:
    def cells(part: dict[str, Any]) -> Any:
        return area(document.Sheets.getByName(edit["sheet"]), part["box"])

    def write() -> Iterator[None]:
        for run in edit["runs"]:
            yield from _write_column(cells(run), run["values"])

    def clear() -> Iterator[None]:
        for run in edit["runs"]:
            yield cells(run).clearContents(CONTENTS)

    sheet = document.Sheets.getByName(edit["sheet"])
    if edit["rows"]:
        make_way(sheet, edit["rows"])
    for column in edit["columns"]:
        cells(column).CellStyle = cell_style(document, column["style"])
        cells(column).Columns.Width = round(100 * column["width"])
        cells(column).Columns.IsVisible = not column["hidden"]
    folded = [column["box"][1] for column in edit["columns"] if column["folded"]]
    for _offset, beside in itertools.groupby(enumerate(folded), lambda item: item[1] - item[0]):
        group = [at for _index, at in beside]
        list(fold(sheet, group[0], group[-1]))
    list(unfold(sheet, edit["unfolded"]))
    for rule in edit["validations"]:
        validate(cells(rule), rule)
    for run in edit["runs"]:
        _prepare(document, cells(run), run)
    for row, column, text in edit["notes"]:
        sheet.Annotations.insertNew(sheet.getCellByPosition(column, row).CellAddress, text)
    perform(document, write, clear)


def _prepare(document: Any, cells: Any, run: dict[str, Any]) -> None:
    formulas = holding(cells, FORMULAS)
    if formulas.Count and (any(value != "" for value in run["values"]) or cuts_an_array(cells)):
        raise _formula_refusal(formulas.RangeAddressesAsString)
    cells.clearContents(CONTENTS)  # undoing this brings back what was there
    if holding(cells, CONTENTS).Count:  # Calc declines without a word
        raise _formula_refusal(cells.AbsoluteName)
    if run["style"]:
        cells.CellStyle = cell_style(document, run["style"])
    elif run["format"] and document.NumberFormats.getByKey(cells.NumberFormat).StandardFormat:
        cells.NumberFormat = number_format(document, run["format"])


def _write_column(cells: Any, values: list[Any]) -> Iterator[None]:
    """setDataArray is much faster, but it deletes comments."""
    if not holding(cells, COMMENTS).Count:
        yield cells.setDataArray(tuple((value,) for value in values))
        return
    for row, value in enumerate(values):
        cell = cells.getCellByPosition(0, row)
        if value != "":
            yield cell.setString(value) if isinstance(value, str) else cell.setValue(value)
