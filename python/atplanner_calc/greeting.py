"""When Calc opens a workbook: show the side panel, and watch for rows that need an ID."""

from __future__ import annotations

import contextlib
from typing import Any

import unohelper
from com.sun.star.task import XJob

from atplanner_calc.failures import passed_over
from atplanner_calc.libreoffice import later
from atplanner_calc.panel.deck import reveal
from atplanner_calc.runtime import machine
from atplanner_calc.sheets import results
from atplanner_calc.sheets.finding import FORMAT
from atplanner_calc.sheets.new_ids import NewIds


class Greeting(unohelper.Base, XJob):
    """It only leaves a note for later, so that it cannot hold up a start or a recovery."""

    def __init__(self, _context: Any) -> None:
        pass

    def execute(self, arguments: Any) -> None:
        environment = next(one.Value for one in arguments if one.Name == "Environment")
        document = next((one.Value for one in environment if one.Name == "Model"), None)
        later(lambda: _greet(document))


def _greet(document: Any) -> None:
    with passed_over():  # it may be closed already, or have no window
        document.addChangesListener(NewIds(document))
        frame = document.CurrentController.Frame
        is_ours = FORMAT in results.stored(document)
        if frame.ContainerWindow.isVisible() and (_is_first_time() or is_ours):
            reveal(frame)


def _is_first_time() -> bool:
    """Other spreadsheets get the panel once, or the Tabbed interface would show no sign of us."""
    mark = machine.home() / "greeted"
    with contextlib.suppress(OSError):
        mark.parent.mkdir(parents=True, exist_ok=True)
        mark.touch(exist_ok=False)
        return True
    return False
