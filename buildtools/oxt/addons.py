"""Write templates/menu.toml as LibreOffice's menu and toolbar, and for the side panel."""

from __future__ import annotations

import json
import re
from dataclasses import asdict
from typing import Iterable
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from atplanner.commands.menu import Item, menu, panel
from atplanner.core.i18n import LANGUAGES, _, speaking

PROTOCOL = "org.atplanner:"
_START_CENTRE, _FROM_THERE = (
    "com.sun.star.frame.StartModule",
    ("calc.begin", "calc.example", "calc.guide"),
)
_CALC = "com.sun.star.sheet.SpreadsheetDocument"


def _node(parent: Element, name: str, new: bool = True, **values: str) -> Element:
    node = SubElement(parent, "node", {"oor:name": name, **({"oor:op": "replace"} if new else {})})
    for key, value in values.items():
        SubElement(SubElement(node, "prop", {"oor:name": key}), "value").text = value
    return node


def _title(node: Element, item: Item, short: bool = False) -> None:
    titles = SubElement(node, "prop", {"oor:name": "Title"})
    for code in LANGUAGES:
        with speaking(code):
            text = re.sub(r"^\d+ ", "", _(item.label)) if short else _(item.label)
        SubElement(titles, "value", {"xml:lang": "en-US" if code == "en" else code}).text = text


def _add_items(
    parent: Element, items: Iterable[Item], short: bool = False, where: str = _CALC
) -> None:
    for number, item in enumerate(items):
        url = PROTOCOL + item.command if item.command else "" if item.items else "private:separator"
        node = _node(parent, f"n{number:02}", URL=url, Target="_self", Context=where)
        if item.label:
            _title(node, item, short)
        if item.items:
            _add_items(_node(node, "Submenu", new=False), item.items)


def _add_menu(parent: Element, items: Iterable[Item], where: str) -> None:
    top = _node(parent, "org.atplanner", Context=where)
    _title(top, Item("AT Planner"))
    _add_items(_node(top, "Submenu", new=False), items, where=where)


def panel_menu() -> bytes:
    return json.dumps({"items": asdict(menu())["items"], "panel": panel()}).encode()


def addons() -> bytes:
    root = Element("oor:component-data", {"xmlns:oor": "http://openoffice.org/2001/registry"})
    root.attrib.update({"oor:name": "Addons", "oor:package": "org.openoffice.Office"})
    interface = _node(root, "AddonUI", new=False)
    _add_menu(_node(interface, "OfficeMenuBar", new=False), menu().items, _CALC)
    # The Start Centre, where a restart ends, takes a menu only by merging.
    merging = _node(_node(interface, "OfficeMenuBarMerging", new=False), "org.atplanner")
    how = {"MergePoint": ".uno:ToolsMenu", "MergeCommand": "AddAfter", "MergeFallback": "Ignore"}
    merge = _node(merging, "start", True, MergeContext=_START_CENTRE, **how)
    first = [item for item in menu().walk() if item.command in _FROM_THERE]
    _add_menu(_node(merge, "MenuItems", new=False), first, _START_CENTRE)
    tools = [item for item in menu().walk() if item.icon]
    _add_items(_node(_node(interface, "OfficeToolBar", new=False), "org.atplanner"), tools, True)
    images = _node(interface, "Images", new=False)
    for item in tools:
        image = _node(images, f"org.atplanner.{item.icon}", URL=PROTOCOL + item.command)
        file = f"%origin%/icons/{item.icon}.svg"
        _node(image, "UserDefinedImages", new=False, ImageSmallURL=file, ImageBigURL=file)
    indent(root)
    return bytes(tostring(root, "utf-8", xml_declaration=True))
