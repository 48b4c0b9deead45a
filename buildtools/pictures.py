"""Take the manual's screenshots again, from the real extension."""

from __future__ import annotations

from typing import Any

from buildtools import environment, libreoffice
from buildtools.screen import Screen

FOLDER = environment.ROOT / "docs" / "pictures"
_SHEETS = {
    "routes.solve": {"Plan": "plan", "Map": "map"},
    "stock.dashboard": {"Stock dashboard": "stock"},
    "locate.compare": {"Aims compared": "aims"},
    "locate.solve": {"Site map": "site-map"},
}
"""By command: the sheets to show after it, and the names of their pictures."""
_DIALOGS = {"routes.add_stop": ("Add a stop", "add-a-stop"), "setup.engine": ("Set up", "set-up")}
_DIALOGS["lending.lend"] = ("Lend", "lend")
_TYPED = {"lending.lend": "lola bravo\t\t\t\tcran"}


def renew() -> None:
    libreoffice.drive("buildtools.pictures", on_screen=True)


def _take(office: Any, screen: Screen) -> None:
    document = office.create_workbook()
    screen.wait_for("LibreOffice Calc")
    for command, (title, name) in _DIALOGS.items():
        outcome = office.start(document, command, None)
        screen.wait_for(title)
        screen.type(_TYPED.get(command, ""))
        screen.photograph(FOLDER / f"{name}.png", whole=False)
        screen.press("Escape")
        outcome.wait()
    for command, sheets in _SHEETS.items():
        office.run(document, command, {})
        for sheet, name in sheets.items():
            document.CurrentController.setActiveSheet(document.Sheets.getByName(sheet))
            screen.photograph(FOLDER / f"{name}.png")


if __name__ == "__main__":
    from buildtools.driver import on_a_screen

    with on_a_screen("1366x850") as started:
        _take(*started)
