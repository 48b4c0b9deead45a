"""Turn a sheet as Calc sends it into a grid."""

from __future__ import annotations

import datetime as dt
from collections.abc import Callable
from functools import cache
from typing import Any

from atplanner.workbook.grid import Cell, CellError, Grid, Percent, padded, too_large


def grid_from(name: str, sent: dict[str, Any], epoch: dt.datetime) -> Grid:
    """Calc sends plain numbers, and apart from them the areas formatted as dates and so on."""
    if sent.get("too_large"):
        raise too_large(name)
    rows = sent["rows"]
    makers: dict[str, Callable[[float], Cell]] = {
        "date": cache(lambda days: epoch + dt.timedelta(seconds=round(days * 86400))),
        "time": lambda days: dt.timedelta(seconds=round(days * 86400)),
        "percent": Percent,
        "logical": bool,
    }
    for kind, (top, left, bottom, right) in sent["formats"]:
        for cells in rows[top : bottom + 1]:
            for column in range(left, right + 1):
                value = cells[column]
                if type(value) is float and (kind == "percent" or -6e5 < value < 2e6):
                    cells[column] = makers[kind](value)
    for row, column, text in sent["padded"]:
        rows[row][column] = padded(rows[row][column], text)
    for row, column, code in sent["errors"]:
        rows[row][column] = CellError(code)
    while rows and rows[-1].count("") == len(rows[-1]):
        rows.pop()
    hidden = {row for first, last in sent["hidden"] for row in range(first, last + 1)}
    grid = Grid(name, rows, hidden, [tuple(merge) for merge in sent["merges"]], epoch=epoch)
    for row, column, text in sent["notes"]:
        grid.notes.setdefault(row, {})[column] = text
    for top, left, bottom, right in sent["formulas"]:
        for row in range(top, bottom + 1):
            grid.formulas.setdefault(row, []).append(range(left, right + 1))
    for top, left, bottom, right in sent["struck"]:
        for row in range(top, min(bottom + 1, len(rows))):
            grid.struck.setdefault(row, set()).update(range(left, right + 1))
    return grid
