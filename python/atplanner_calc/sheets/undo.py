"""One step of Undo for a whole command, and no change at all if a part of it fails.

Calc records inserting, removing and clearing by itself. It does not record setDataArray reliably,
and recording every brush stroke would be slow, so those parts bring their own way back.
"""

from __future__ import annotations

from contextlib import contextmanager
from typing import Any, Callable, Iterable, Iterator

import unohelper
from com.sun.star.document import XUndoAction

from atplanner_calc.libreoffice import later

Steps = Callable[[], Iterable[object]]
"""Changes to sheets, which yield before each call that Calc might record."""


def unrecorded(document: Any, steps: Steps) -> None:
    """Calc lifts the lock on recording during many calls, so it is put back after each."""
    manager = document.UndoManager
    manager.lock()
    try:
        for _step in steps():
            manager.unlock()
            manager.lock()
    finally:
        manager.unlock()


class _Part(unohelper.Base, XUndoAction):
    def __init__(self, forth: Callable[[], None], back: Callable[[], None]) -> None:
        self.Title, self.redo, self.undo = "AT Planner", forth, back


def record(document: Any, forth: Callable[[], None], back: Callable[[], None]) -> None:
    """Do something that touches no sheet."""
    document.UndoManager.addUndoAction(_Part(forth, back))
    forth()


def perform(document: Any, forth: Steps, back: Steps = tuple) -> None:
    """Change sheets. Redo does it just afterwards, because recording during it crashes Calc."""

    def again() -> None:
        with _at_once(document):
            unrecorded(document, forth)

    part = _Part(lambda: later(again), lambda: unrecorded(document, back))
    document.UndoManager.addUndoAction(part)
    unrecorded(document, forth)


@contextmanager
def _at_once(document: Any) -> Iterator[None]:
    document.lockControllers()
    document.addActionLock()
    try:
        yield
    finally:
        document.removeActionLock()
        document.unlockControllers()


@contextmanager
def one_step(document: Any, title: str) -> Iterator[None]:
    manager, modified, failed = document.UndoManager, document.isModified(), True
    manager.enterUndoContext(title)
    # An empty step would be dropped, and a failure would then undo the one before it.
    record(document, lambda: None, lambda: None)
    try:
        with _at_once(document):
            yield
        failed = False
    finally:
        manager.leaveUndoContext()
        if failed:
            manager.undo()
            manager.clearRedo()
        document.setModified(modified or not failed)
