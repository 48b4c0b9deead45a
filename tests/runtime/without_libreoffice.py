"""Import the whole Calc side against a stand-in for UNO, and run a command through the engine."""

import importlib
import pkgutil
import queue
import sys
from pathlib import Path
from unittest import mock


class Interfaces:
    __path__ = ()

    def __getattr__(self, name):
        if name.startswith("__"):
            raise AttributeError(name)
        return type(name, (), {}) if name.startswith(("X", "Base")) else mock.MagicMock()


for name in [
    "awt",
    "beans",
    "datatransfer",
    "document",
    "frame",
    "lang",
    "table",
    "task",
    "ui",
    "util",
]:
    sys.modules[f"com.sun.star.{name}"] = Interfaces()
sys.modules.update(
    dict.fromkeys(("com", "com.sun", "com.sun.star", "uno", "unohelper"), Interfaces())
)

package = importlib.import_module("atplanner_calc")
modules = {
    found.name: importlib.import_module(found.name)
    for found in pkgutil.walk_packages(package.__path__, "atplanner_calc.")
}

heard = queue.Queue()
engine = modules["atplanner_calc.engine"].Engine(
    Path(sys.argv[1]), Path(package.__file__).parents[1], heard.put
)
empty = {"sheets": [], "results": {}, "cursor": ["", 0, 0], "file": None, "properties": {}}
empty.update(
    emptied=[], readonly=False, today="2027-03-01", hidden=[], locale="en-GB", currency="£"
)
engine.send({"command": "routes.settings", "language": "en", "epoch": [1899, 12, 30], **empty})
question = heard.get(timeout=30)["ask"]
modules["atplanner_calc.dialogs.form"].FormDialog(mock.MagicMock(), question, print)
engine.send({"button": "ok", "values": {"Start time": "8:00"}})
reply, document = heard.get(timeout=30)["reply"], mock.MagicMock()
list(modules["atplanner_calc.sheets.painting"].paint(document, reply["pages"][0]))
assert document.Sheets.getByName().getCellRangeByPosition().setDataArray.called
