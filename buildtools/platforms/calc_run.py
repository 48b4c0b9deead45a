"""In LibreOffice: install the extension, set its engine up from a pack, and solve the example.

If `dist/released` holds the last release, that comes first, and this one is installed over it.
"""

from __future__ import annotations

import contextlib
import sys
import tempfile
from pathlib import Path
from typing import Any

from atplanner_calc.runtime.machine import home, platform_name
from buildtools.driver import Office, Profile, save
from buildtools.environment import DIST, EXTENSION


def expect(holds: object, what: str, found: object = "") -> None:
    if not holds:
        sys.exit(f"Failed: {what}\n{found}")
    print("Holds:", what, flush=True)


def _solve(office: Office, document: Any, folder: Path, label: str) -> None:
    """The first command offers the set-up, and goes on after it."""
    pack = {"values": {"File": str(folder / f"atplanner-{platform_name()}.zip")}}
    reply = office.start(document, "routes.solve", [{"button": "pack"}, pack]).wait(400)
    is_solved = document.Sheets.hasByName("Plan") and not reply.get("failed")
    expect(is_solved and not reply.get("cancelled"), f"{label} solves the example", reply)


def main(scratch: Path) -> None:
    profile, released, saved = Profile(scratch / "profile"), DIST / "released", scratch / "week.ods"
    if released.exists():
        profile.install(released / EXTENSION.name)
        with contextlib.closing(Office(profile, headless=True)) as office:
            document = office.create_workbook()
            _solve(office, document, released, "the last release")
            save(document, saved)
    before = set(home().glob("env-*"))
    profile.install(EXTENSION)
    with contextlib.closing(Office(profile, headless=True)) as office:
        document = office.open(saved) if saved.exists() else office.create_workbook()
        _solve(office, document, DIST, "the upgrade" if before else "a first installation")
        engines = set(home().glob("env-*"))
        expect(len(engines) == 1 and engines != before, "there is one engine, the new one", engines)
        office.run(document, "setup.remove", {})
        _solve(office, office.create_workbook(), DIST, "a set-up after removing the engine")
        pack = {"values": {"File": str(DIST / f"atplanner-{platform_name()}.zip")}}
        reply = office.start(document, "setup.maps", [{"button": "pack"}, pack]).wait(400)
        expect(not reply.get("failed"), "the programs for maps are added", reply)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder))
