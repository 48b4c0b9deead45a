"""Loading a dialog, and hearing its controls."""

from __future__ import annotations

import textwrap
from typing import Any, Callable

import unohelper
from com.sun.star.awt import (
    XActionListener,
    XFocusListener,
    XItemListener,
    XTextListener,
    XTopWindowListener,
)

from atplanner_calc import ROOT
from atplanner_calc.libreoffice import assign, create, struct

LINE = 9
"""The height of a line of text. Dialog units are a quarter of a letter wide and an eighth high."""


class Listener(
    unohelper.Base,
    XActionListener,
    XFocusListener,
    XItemListener,
    XTextListener,
    XTopWindowListener,
):
    """Calls one function, for whichever of these events it is registered."""

    def __init__(self, action: Callable[[], None]) -> None:
        self.action = action

    def _act(self, _event: Any) -> None:
        self.action()

    def _ignore(self, _event: Any) -> None:
        pass

    actionPerformed = focusGained = itemStateChanged = textChanged = windowClosing = _act
    disposing = focusLost = windowOpened = windowClosed = windowMinimized = _ignore
    windowNormalized = windowActivated = windowDeactivated = _ignore


class Dialog:
    def __init__(self, name: str, frame: Any, title: str) -> None:
        self.parent = frame.ContainerWindow
        url = unohelper.systemPathToFileUrl(str(ROOT / "dialogs" / f"{name}.xdl"))
        arguments = (struct("beans.NamedValue", "ParentWindow", self.parent),)
        self.window = create("awt.DialogProvider2").createDialogWithArguments(url, arguments)
        self.window.setTitle(title)

    def __getitem__(self, name: str) -> Any:
        return self.window.getControl(name)

    def set(self, name: str, **values: Any) -> None:
        assign(self[name].Model, **values)

    def add(self, kind: str, name: str, **values: Any) -> Any:
        model = self.window.Model.createInstance(f"com.sun.star.awt.UnoControl{kind}Model")
        self.window.Model.insertByName(name, assign(model, Name=name, **values))
        return self[name]

    def button(self, name: str, label: str, action: Callable[[], None]) -> None:
        self.set(name, Label=label)
        self[name].addActionListener(Listener(action))

    def place(self, share: float = 0.5) -> None:
        """0.5 is the middle of the workbook's window, and 1 its lower right corner."""
        outer, inner = self.parent.getPosSize(), self.window.getPosSize()
        x, y = share * (outer.Width - inner.Width), share * (outer.Height - inner.Height)
        self.window.setPosSize(max(int(x), 0), max(int(y), 0), 0, 0, 3)

    def show(self, closed: Callable[[], None], share: float = 0.5) -> None:
        """Open it beside the workbook, which stays usable."""
        self.window.addTopWindowListener(Listener(closed))
        self.place(share)
        self.window.setVisible(True)


def text_width(text: str) -> int:
    return round(3.7 * len(text)) + 7


def text_height(text: str, width: int) -> int:
    lines = sum(len(textwrap.wrap(part, int(width / 3.7))) or 1 for part in text.split("\n"))
    return LINE * lines if text else 0
