"""One step of Undo for a whole command, and no change at all if a part of it fails.

Calc records inserting, removing and clearing by itself. It does not record setDataArray reliably,
and recording every brush stroke would be slow, so those parts bring their own way back.
"""

from __future__ import annotations

from contextlib import contextmanager
from typing import Any, Callable, Iterator

import unohelper
from com.sun.star.document import XUndoAction

Action = Callable[[], None]


@contextmanager
def unrecorded(document: Any) -> Iterator[None]:
    document.UndoManager.lock()
    try:
        yield
    finally:
        document.UndoManager.unlock()


class _Part(unohelper.Base, XUndoAction):
    def __init__(self, document: Any, forth: Action, back: Action) -> None:
        self.Title, self.document, self.forth, self.back = "AT Planner", document, forth, back

    def undo(self) -> None:
        with unrecorded(self.document):
            self.back()

    def redo(self) -> None:
        with unrecorded(self.document):
            self.forth()


def perform(document: Any, forth: Action, back: Action = lambda: None) -> None:
    part = _Part(document, forth, back)
    document.UndoManager.addUndoAction(part)
    part.redo()


@contextmanager
def one_step(document: Any, title: str) -> Iterator[None]:
    manager, modified, failed = document.UndoManager, document.isModified(), True
    manager.enterUndoContext(title)
    perform(document, lambda: None)  # an empty step would be dropped, and the wrong one undone
    document.lockControllers()
    document.addActionLock()
    try:
        yield
        failed = False
    finally:
        document.removeActionLock()
        document.unlockControllers()
        manager.leaveUndoContext()
        if failed:
            manager.undo()
            manager.clearRedo()
        document.setModified(modified or not failed)
