"""Take the manual's screenshots again, from the real extension."""

from __future__ import annotations

import time
from pathlib import Path
from typing import Any

from buildtools import environment, libreoffice
from buildtools.screen import Screen, until

DOCS = environment.ROOT / "docs"
_LOCALES = {"en": ("en-US", "en-IE"), "es": ("es", "es-ES"), "ca": ("ca", "ca-ES")}
"""By language: LibreOffice's own, and its locale."""
_SHEETS = {
    "routes.solve": "week",
    "routes.show_map": "map",
    "stock.dashboard": "stock",
    "locate.compare": "aims",
}
"""By the command that shows each."""


def renew() -> None:
    libreoffice.drive("buildtools.pictures", on_screen=True)


def settings_for(language: str) -> dict[str, dict[str, str]]:
    interface, locale = _LOCALES[language]
    return {
        "/org.openoffice.Setup/L10N": {"ooLocale": interface, "ooSetupSystemLocale": locale},
        "/org.openoffice.Office.Linguistic/General": {"UILocale": interface},
    }


def _wait_for_a_dialog(screen: Screen) -> None:
    until(lambda: screen.title() and "LibreOffice" not in screen.title())
    time.sleep(1)


def _take(office: Any, screen: Screen, folder: Path) -> None:
    outcome = office.start(office.open(), "calc.begin", None)
    _wait_for_a_dialog(screen)
    screen.press("Return")
    time.sleep(1)
    _wait_for_a_dialog(screen)
    screen.type("Carrer de Pere IV 100, Barcelona")
    screen.photograph(folder / "first-run.png", whole=False)
    screen.press("Escape")
    outcome.wait()
    office.close_documents()
    document = office.create_workbook()
    screen.wait_for("LibreOffice Calc")
    outcome = office.start(document, "lending.lend", None)
    _wait_for_a_dialog(screen)
    screen.type("lola bravo\t\t\t\tcran")
    screen.photograph(folder / "lend.png", whole=False)
    screen.press("Escape")
    outcome.wait()
    office.run(document, "week_date.choose", {})
    for command, name in _SHEETS.items():
        office.run(document, command, {})
        time.sleep(1)
        screen.photograph(folder / f"{name}.png")


if __name__ == "__main__":
    from buildtools.driver import on_a_screen

    for code in _LOCALES:
        target = (DOCS if code == "en" else DOCS / code) / "pictures"
        target.mkdir(parents=True, exist_ok=True)
        with on_a_screen(settings=settings_for(code)) as started:
            _take(*started, target)
