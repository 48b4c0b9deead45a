"""Assemble dist/atplanner.oxt. The same sources always give the same bytes."""

from __future__ import annotations

from pathlib import Path

import polib

from atplanner import __version__
from atplanner.commands.workbooks import example_workbook, new_workbook
from atplanner.i18n import LANGUAGES, _, speaking
from buildtools import ods
from buildtools.addons import addons
from buildtools.archive import zipped
from buildtools.environment import EXTENSION, ROOT

_FOLDERS = {
    "extension": "",
    "dialogs": "dialogs/",
    "python/atplanner_calc": "pythonpath/atplanner_calc/",
    "python/atplanner": "engine/atplanner/",
    "templates": "engine/atplanner/templates/",
    "locale": "engine/atplanner/locale/",
}


def _is_source(path: Path) -> bool:
    return path.is_file() and path.suffix != ".pyc" and not path.name.startswith(".")


def contents() -> dict[str, bytes]:
    files = {
        target + path.relative_to(ROOT / folder).as_posix(): path.read_bytes()
        for folder, target in _FOLDERS.items()
        for path in filter(_is_source, (ROOT / folder).rglob("*"))
    }
    files["description.xml"] = files["description.xml"].replace(b"@VERSION@", __version__.encode())
    files["LICENSE"] = (ROOT / "LICENSE").read_bytes()
    files["Addons.xcu"] = addons()
    for path in (ROOT / "locale").glob("*.po"):
        files[f"locale/{path.stem}.mo"] = polib.pofile(str(path)).to_binary()
    for code, name in LANGUAGES.items():
        with speaking(code):
            blank = ods.template(new_workbook(), f"AT Planner ({name})")
            files[f"templates/AT Planner/{code}.ots"] = blank
            files[f"examples/{code}.ots"] = ods.template(
                example_workbook(), _("AT Planner example")
            )
    return dict(sorted(files.items()))


if __name__ == "__main__":
    EXTENSION.parent.mkdir(exist_ok=True)
    EXTENSION.write_bytes(zipped(contents()))
