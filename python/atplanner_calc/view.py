"""What the user sees of a document: the cursor, and a cell that is being typed in."""

from __future__ import annotations

from typing import Any

from atplanner_calc.libreoffice import create
from atplanner_calc.sheets.folding import bring_into_view


def finish_typing(frame: Any) -> None:
    """Text in a cell that is still being edited is not yet part of the document."""
    create("frame.DispatchHelper").executeDispatch(frame, ".uno:AcceptFormula", "", 0, ())


def cursor_of(frame: Any) -> tuple[str, int, int]:
    """Return the active sheet, and the first and last row selected."""
    controller = frame.Controller
    address = getattr(controller.Selection, "RangeAddress", None)
    rows = (address.StartRow, address.EndRow) if address else (0, 0)
    return (controller.ActiveSheet.Name, *rows)


def go_to(frame: Any, name: str, row: int, column: int) -> None:
    controller = frame.Controller
    document = controller.Model
    if document.Sheets.hasByName(name):
        finish_typing(frame)
        bring_into_view(document, name, column)
        controller.select(document.Sheets.getByName(name).getCellByPosition(column, row))
        # Selecting nothing leaves the cursor there, without the highlight.
        controller.select(document.createInstance("com.sun.star.sheet.SheetCellRanges"))
