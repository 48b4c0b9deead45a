"""Solve the example in LibreOffice, in a profile of its own."""

from __future__ import annotations

import os
import sys
import tempfile
from pathlib import Path
from typing import Any

from buildtools import environment, libreoffice

_COMMANDS = ("stock.dashboard", "locate.solve", "routes.solve")


def run(headless: bool) -> None:
    has_display = sys.platform != "linux" or {"DISPLAY", "WAYLAND_DISPLAY"} & set(os.environ)
    libreoffice.drive("buildtools.demo", *(["--headless"] if headless or not has_display else []))


def _save(document: Any, folder: Path) -> None:
    from buildtools.driver import save

    save(document, folder / "example.ods")
    log = document.Sheets.getByName("Movements")
    log.setPrintAreas((log.getCellRangeByName("A1:D30").RangeAddress,))  # one page of its seventy
    save(document, folder / "example.pdf")
    print("Saved example.ods and example.pdf in", folder)


def _drive(headless: bool) -> None:
    from buildtools.driver import Office, Profile

    with tempfile.TemporaryDirectory(prefix="atplanner-demo-") as folder:
        profile = Profile(Path(folder))
        profile.install(environment.EXTENSION)
        office = Office(profile, headless)
        try:
            document = office.create_workbook()
            for command in _COMMANDS:
                outcome = office.run(document, command)
                if outcome.get("failed"):
                    sys.exit(f"The example was not solved: {outcome}")
            if headless:
                (environment.DIST / "demo").mkdir(exist_ok=True)
                _save(document, environment.DIST / "demo")
            else:
                print("The example is solved. Close LibreOffice to end the demo.", flush=True)
                office.process.wait()
        finally:
            office.close()


if __name__ == "__main__":
    _drive("--headless" in sys.argv)
