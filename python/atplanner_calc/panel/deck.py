"""The panel as LibreOffice's sidebar holds it. It follows its workbook by itself."""

from __future__ import annotations

import contextlib
import threading
import time
from typing import Any

import unohelper
from com.sun.star.awt import XWindowListener
from com.sun.star.lang import XComponent
from com.sun.star.ui import XSidebarPanel, XToolPanel, XUIElement, XUIElementFactory
from com.sun.star.util import XModifyListener

from atplanner_calc.failures import explain
from atplanner_calc.language import speak
from atplanner_calc.libreoffice import later, struct
from atplanner_calc.panel.standing import Standing, standing_of
from atplanner_calc.panel.view import View
from atplanner_calc.region import chosen_language

DECK, LEAST_WIDTH = "ATPlannerDeck", 304
PAUSE_SECONDS = 1.0
"""The panel waits for a pause in the typing: while it is painted, Calc can take a Tab too late."""
_TOOL_PANEL = 7
_open: list[Panel] = []


def refresh_all() -> None:
    for panel in _open:
        panel.refresh_in(0)


def reveal(frame: Any, focus: bool = False) -> None:
    sidebar = frame.Controller.getSidebar()
    sidebar.setVisible(True)
    deck = sidebar.getDecks().getByName(DECK)
    if not deck.isActive():
        deck.activate(True)
    sidebar.showDecks(True)

    def take_focus() -> None:
        for panel in (panel for panel in _open if panel.Frame == frame):
            panel.view.focus()

    if focus:
        later(take_focus)


class Factory(unohelper.Base, XUIElementFactory):
    def __init__(self, _context: Any) -> None:
        pass

    def createUIElement(self, url: str, arguments: Any) -> Panel:
        given = {argument.Name: argument.Value for argument in arguments}
        return Panel(url, given["Frame"], given["ParentWindow"], given.get("Sidebar"))


class Panel(
    unohelper.Base,
    XUIElement,
    XToolPanel,
    XSidebarPanel,
    XComponent,
    XModifyListener,
    XWindowListener,
):
    def __init__(self, url: str, frame: Any, parent: Any, sidebar: Any) -> None:
        self.ResourceURL, self.Frame, self.Type = url, frame, _TOOL_PANEL
        self.document, self.sidebar = frame.Controller.Model, sidebar
        self.view = View(frame, parent)
        self.Window, self.height = self.view.window, 0
        self.timer: threading.Timer | None = None
        self.standing: Standing | None = None
        self.due = 0.0
        _open.append(self)
        self._read()
        self.document.addModifyListener(self)
        self.Window.addWindowListener(self)
        self.Window.setVisible(True)

    def _read(self) -> bool:
        """Return whether there was anything new to show."""
        speak(chosen_language())
        try:
            standing = standing_of(self.document)
        except Exception as error:
            standing = Standing(explain(error), "checking.check")
        is_new, self.standing = standing != self.standing, standing
        if is_new:
            self.view.show(standing)
        return is_new

    def _refresh(self) -> None:
        self.timer = None
        if self not in _open:
            return
        if (left := self.due - time.monotonic()) > 0:
            self.refresh_in(left)
        elif self._read():
            before = self.height
            self.windowResized(None)
            if self.height != before and self.sidebar:
                self.sidebar.requestLayout()

    def refresh_in(self, seconds: float) -> None:
        self.due = time.monotonic() + seconds
        if self.timer is None:
            self.timer = threading.Timer(seconds, later, [self._refresh])
            self.timer.daemon = True
            self.timer.start()

    def modified(self, _event: Any) -> None:
        self.refresh_in(PAUSE_SECONDS)

    def windowResized(self, _event: Any) -> None:
        self.height = self.view.arrange(max(self.Window.getPosSize().Width, LEAST_WIDTH))

    def getHeightForWidth(self, width: int) -> Any:
        self.height = self.view.arrange(max(width, LEAST_WIDTH))
        return struct("ui.LayoutSize", self.height, -1, self.height)

    def getMinimalWidth(self) -> int:
        return LEAST_WIDTH

    def getRealInterface(self) -> Panel:
        return self

    def createAccessible(self, _parent: Any) -> Any:
        return self.Window

    def dispose(self) -> None:
        if self in _open:
            _open.remove(self)
            if self.timer:
                self.timer.cancel()
            with contextlib.suppress(Exception):  # the workbook may have closed first
                self.document.removeModifyListener(self)
            self.Window.dispose()

    def disposing(self, _event: Any) -> None:
        self.dispose()

    def _ignore(self, _anything: Any) -> None:
        pass

    addEventListener = removeEventListener = windowMoved = windowShown = windowHidden = _ignore
