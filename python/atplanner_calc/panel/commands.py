"""The menu as the panel needs it: the Tabbed interface hides the real one."""

from __future__ import annotations

import functools
import json
import re
from typing import Any, Iterator

from atplanner_calc import ROOT
from atplanner_calc.language import _
from atplanner_calc.libreoffice import create, struct

PROTOCOL = "org.atplanner:"
_BELOW = 1
"""com.sun.star.awt.PopupMenuDirection."""


@functools.lru_cache(maxsize=None)
def declared() -> Any:
    """The build writes it from templates/menu.toml."""
    return json.loads((ROOT / "menu.json").read_text("utf-8"))


def _walk(items: Any) -> Iterator[Any]:
    for item in items:
        yield item
        yield from _walk(item["items"])


def label_of(command: str) -> str:
    label = next(item["label"] for item in _walk(declared()["items"]) if item["command"] == command)
    return re.sub(r"^\d+ ", "", _(label))


def run(frame: Any, command: str) -> None:
    text = command if command.startswith(".uno:") else PROTOCOL + command
    url = create("util.URLTransformer").parseStrict(struct("util.URL", Complete=text))[1]
    frame.queryDispatch(url, "_self", 0).dispatch(url, ())


def choose(button: Any) -> str:
    """Drop the whole menu from a button, and return the command that was chosen, if any."""
    commands = [""]

    def menu_of(items: Any) -> Any:
        menu = create("awt.PopupMenu")
        for position, item in enumerate(items):
            if not item["label"]:
                menu.insertSeparator(position)
                continue
            number = len(commands)
            commands.append(item["command"])
            menu.insertItem(number, _(item["label"]), 0, position)
            if item["items"]:
                menu.setPopupMenu(number, menu_of(item["items"]))
        return menu

    size = button.getPosSize()
    below = struct("awt.Rectangle", 0, 0, size.Width, size.Height)
    return commands[int(menu_of(declared()["items"]).execute(button.Peer, below, _BELOW))]
