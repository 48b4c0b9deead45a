"""Which sheets are our results, and whether the user has written on them since.

The record is kept in the document's own properties, which survive saving as .xlsx.
"""

from __future__ import annotations

import hashlib
import itertools
import re
from typing import Any, Iterator

from atplanner_calc.libreoffice import area
from atplanner_calc.sheets.reading import box_of, notes_of, size_of

_OURS, _PREFIX = "ATPlanner", "ATPlanner."
_EMPTY = "-"
"""Begins the seal of a result that is gone, and whose sheet stays."""
_REFERENCE = re.compile(r"(?:\$?(?:'(?:[^']|'')*'|[^\s'$.;()+*/&=<>^-]+)\.)\$?[A-Z#][\w$#!:]*")
_REMOVABLE = 128


def stored(document: Any) -> dict[str, Any]:
    values = document.DocumentProperties.UserDefinedProperties.getPropertyValues()
    return {p.Name: p.Value for p in values if p.Name.startswith(_OURS)}


def store(document: Any, values: dict[str, Any]) -> None:
    kept = document.DocumentProperties.UserDefinedProperties
    for name in stored(document):
        kept.removeProperty(name)
    for name, value in values.items():
        kept.addProperty(name, _REMOVABLE, value)


def _records(document: Any) -> Iterator[tuple[str, str, str]]:
    for name, value in stored(document).items():
        seal, _space, sheet = str(value).partition(" ")
        if name.startswith(_PREFIX) and document.Sheets.hasByName(sheet):
            yield name[len(_PREFIX) :], sheet, seal


def sheets(document: Any) -> dict[str, str]:
    return {key: sheet for key, sheet, _seal in _records(document)}


def emptied(document: Any) -> list[str]:
    return [key for key, _sheet, seal in _records(document) if seal.startswith(_EMPTY)]


def is_untouched(document: Any, key: str) -> bool:
    """A seal of format 1 is the first part of today's."""
    return any(
        found == key
        and _seal(document.Sheets.getByName(sheet)).startswith(seal.lstrip(_EMPTY) or "?")
        for found, sheet, seal in _records(document)
    )


def recorded(
    document: Any, written: dict[str, str], empty: dict[str, str], removed: list[str]
) -> dict[str, Any]:
    """Return the properties that describe the results after these were written."""
    values = {
        _PREFIX + key: f"{seal} {sheet}"
        for key, sheet, seal in _records(document)
        if key not in removed
    }
    for key, sheet in {**written, **empty}.items():
        seal = _EMPTY * (key in empty) + _seal(document.Sheets.getByName(sheet))
        values[_PREFIX + key] = f"{seal} {sheet}"
    return values


def _is_formula(entry: str) -> bool:
    return entry.startswith(("=", "{"))


def _rows(cells: Any) -> Iterator[tuple[Any, Any]]:
    """Yield each row's entries and values. No formula's value is asked for: that calculates it."""
    top = 0
    for has_formula, run in itertools.groupby(
        cells.getFormulaArray(), lambda row: any(map(_is_formula, row))
    ):
        rows = list(run)
        if has_formula:
            values = [
                [_typed_value(cells, row, at, entry) for at, entry in enumerate(entries)]
                for row, entries in enumerate(rows, top)
            ]
        else:
            values = area(cells, (top, 0, top + len(rows) - 1, len(rows[0]) - 1)).getDataArray()
        yield from zip(rows, values)
        top += len(rows)


def _typed_value(cells: Any, row: int, column: int, entry: str) -> Any:
    is_typed = entry and not _is_formula(entry)
    return cells.getCellByPosition(column, row).getDataArray()[0][0] if is_typed else ""


def _essence(formula: str, value: Any) -> str:
    """Saving as .xlsx changes a number's last digits."""
    return "=" if _is_formula(formula) else value if isinstance(value, str) else f"{value:.5g}"


def _seal(sheet: Any) -> str:
    """Digest what is typed, and then the formulas and comments.

    A formula's references to other sheets are left out, because Calc rewrites them.
    """
    details = hashlib.sha256(ascii(notes_of(sheet)).encode())
    digest, contents = hashlib.sha256(), sheet.queryContentCells(1 | 2 | 4 | 16)
    # Asked for the contents of the visible cells, Calc includes those of hidden columns.
    visible = {(a.StartColumn, a.EndColumn) for a in sheet.queryVisibleCells().RangeAddresses}
    columns = (area(sheet, (0, left, sheet.Rows.Count - 1, right)) for left, right in visible)
    parts = (contents.queryIntersection(cells.RangeAddress) for cells in columns)
    boxes = [box_of(address) for part in parts for address in part.RangeAddresses] or [(0, 0, 0, 0)]
    used = area(sheet, (0, 0, max(box[2] for box in boxes), max(box[3] for box in boxes)))
    for row, both in enumerate(_rows(used) if size_of(used) < 3_000_000 else ()):
        typed = [(at, _essence(*cell)) for at, cell in enumerate(zip(*both)) if cell[0]]
        digest.update(ascii((row, typed)).encode() if typed else b"")
        for formula in filter(_is_formula, both[0]):
            details.update(_REFERENCE.sub("", formula).replace(" ", "").encode())
    digest.update(f"{sheet.Annotations.Count} {sheet.DrawPage.Count}".encode())
    return digest.hexdigest()[:16] + details.hexdigest()[:8]
