"""Keep a workbook's tabs few, and in the order of the work. The user's own are never touched."""

from __future__ import annotations

import itertools
import tomllib
from functools import cache
from typing import Any

from atplanner.commands.context.context import Context
from atplanner.commands.context.forms import Entry, Form
from atplanner.core import resources
from atplanner.core.i18n import _, translations
from atplanner.workbook.schema import MODULES, sheets

_RETURNING = ("plan", "map")
"""They give way only for as long as there is no room."""


@cache
def _declared() -> dict[str, Any]:
    return tomllib.loads((resources.folder("templates") / "tabs.toml").read_text("utf-8"))


def in_order(*modules: str) -> list[str]:
    declared = _declared()
    return [tab for m in modules or declared for tab in _of_module(declared[m])]


def _of_module(module: Any) -> list[str]:
    return [*module["order"], *module["workings"]] if isinstance(module, dict) else []


def is_working(tab: str) -> bool:
    return any(tab in _declared()[module]["workings"] for module in MODULES)


def choose(context: Context) -> None:
    intro = _("A hidden sheet loses nothing. It comes back whenever a command leads to it.")
    tidy = Entry("Tidy", _("Hide the sheets that are not needed now"), kind="check")
    tidy.value = context.book.memory.tidy
    context.ask(Form(context.title, intro, [tidy], {"ok": _("Apply")}))
    context.book.memory.tidy, context.must_remember = bool(tidy.value), True
    if not tidy.value:
        context.revealed += _names(context).values()


def arranged(context: Context) -> dict[str, Any]:
    """Return where each new sheet goes, and which sheets to show and to hide."""
    names = _names(context)
    hidden = set(context.hidden).difference(context.revealed)
    places = {}
    if context.book.memory.tidy and not context.is_readonly:
        places, hidden = _places(context, names), _hidden(context, names, hidden)
    return {
        "places": places,
        "show": sorted(set(context.hidden) - hidden),
        "hide": sorted(hidden - set(context.hidden)),
    }


def _names(context: Context) -> dict[str, str]:
    """Return the workbook's name for each tab of ours that it has."""
    found = {}
    for tab in in_order():
        if tab in sheets():
            names = context.book.tabs_of(tab)
        elif tab == "Start":
            names = [name for name in context.book.names if name in translations(tab)]
        else:
            names = [context.results[tab]] if tab in context.results else []
        if names and tab not in context.removed:
            found[tab] = names[0]
    return found


def _places(context: Context, names: dict[str, str]) -> dict[str, str]:
    """Return the sheet that each new one follows, in an order in which they can be inserted."""
    ours = list(names.values())
    return {
        name: before for before, name in itertools.pairwise(ours) if name not in context.existing
    }


def _hidden(context: Context, names: dict[str, str], before: set[str]) -> set[str]:
    """A sheet to type in comes back only when it is led to, so what the user hid stays hidden."""
    target = context.shown[0] if context.shown else context.cursor[0]
    written = {page["name"] for page in context.pages}
    quiet = {n for tab, n in names.items() if tab == "Archive" or tab.endswith(" settings")}
    wanted = {target, *context.revealed} | (written - quiet)
    hidden = set(before) - wanted
    for module in (_declared()[name] for name in MODULES):
        tabs = [names[tab] for tab in _of_module(module) if tab in names]
        if wanted.intersection(tabs) and context.existing.intersection(tabs) <= before:
            hidden -= set(tabs)  # the module's first use
        hidden -= {names[tab] for tab in _RETURNING if tab in names}.intersection(tabs)
        hidden |= {names[tab] for tab in module["workings"] if tab in names} - wanted
        spare = (names[tab] for tab in module.get("give_way", ()) if tab in names)
        for name in (name for name in spare if name != target):
            if len(set(tabs) - hidden) > _declared()["most"]:
                hidden.add(name)
    return hidden
