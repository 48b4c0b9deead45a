"""The menu, as declared in `templates/menu.toml`."""

from __future__ import annotations

import importlib
import re
import tomllib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache
from typing import Any

from atplanner.core import resources
from atplanner.core.i18n import _


@dataclass(frozen=True)
class Item:
    """A command, a submenu, or else a separator."""

    label: str = ""
    command: str = ""
    icon: str = ""
    items: tuple[Item, ...] = ()

    def walk(self) -> Iterator[Item]:
        yield self
        for item in self.items:
            yield from item.walk()

    def title(self) -> str:
        """Return the label without its step number and its dots."""
        return re.sub(r"^\d+ |…$", "", _(self.label))


def _item(entry: dict[str, Any]) -> Item:
    return Item(**{**entry, "items": tuple(map(_item, entry.get("items", ())))})


@cache
def _declared() -> dict[str, Any]:
    return tomllib.loads((resources.folder("templates") / "menu.toml").read_text("utf-8"))


@cache
def menu() -> Item:
    return _item({"items": _declared()["items"]})


def panel() -> dict[str, list[str]]:
    """Return the side panel's commands by module."""
    return dict(_declared()["panel"])


def handler(command: str) -> Callable[[Any], None]:
    """Only the module that is needed is imported, so that no command waits for another's."""
    prefix, _dot, function = command.partition(".")
    module = importlib.import_module(f"atplanner.commands.{_declared()['handlers'][prefix]}")
    found: Callable[[Any], None] = getattr(module, function)
    return found


def find(command: str) -> Item:
    return next(item for item in menu().walk() if item.command == command)
