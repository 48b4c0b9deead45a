"""Assemble dist/atplanner.oxt. The same sources always give the same bytes."""

from __future__ import annotations

import re
from pathlib import Path

import certifi
from pip._internal.models.index import PyPI

from atplanner import __version__
from atplanner.commands.workbooks import TAGLINE, example_workbook, first_run_workbook, new_workbook
from atplanner.core.i18n import LANGUAGES, _, speaking
from atplanner_calc.runtime.network import own_index
from buildtools.catalogues import compile_all
from buildtools.environment import EXTENSION, LOCKS, ROOT
from buildtools.oxt import manual, ods
from buildtools.oxt.addons import addons, panel_menu
from buildtools.oxt.archive import zipped

_FOLDERS = {
    "extension": "",
    "dialogs": "dialogs/",
    "python/atplanner_calc": "pythonpath/atplanner_calc/",
    "python/atplanner": "engine/atplanner/",
    "templates": "engine/atplanner/templates/",
}


def _is_source(path: Path) -> bool:
    return path.is_file() and "__pycache__" not in path.parts and not path.name.startswith(".")


def _index() -> str:
    """Return where the set-up finds uv: in the builder's index, without any login, or in pip's."""
    return re.sub(r"//[^/]*@", "//", own_index() or PyPI.simple_url)


def contents() -> dict[str, bytes]:
    files = {
        target + path.relative_to(ROOT / folder).as_posix(): path.read_bytes()
        for folder, target in _FOLDERS.items()
        for path in filter(_is_source, (ROOT / folder).rglob("*"))
    }
    files["description.xml"] = files["description.xml"].replace(b"@VERSION@", __version__.encode())
    files["LICENSE"] = (ROOT / "LICENSE").read_bytes()
    for name in ("engine", "maps", "uv"):
        files[f"locks/{name}.txt"] = (LOCKS / f"{name}.txt").read_bytes()
    files["locks/index.txt"] = _index().encode()
    files["locks/roots.pem"] = Path(certifi.where()).read_bytes()
    files.update({f"manual/{name}": content for name, content in manual.pages().items()})
    files["Addons.xcu"] = addons()
    files["menu.json"] = panel_menu()
    for path in compile_all():  # for the Calc side, and for the engine
        for folder in ("locale", "engine/atplanner/locale"):
            files[f"{folder}/{path.name}"] = path.read_bytes()
    for code, name in LANGUAGES.items():
        with speaking(code):
            files[f"description/{code}.txt"] = _(TAGLINE).encode()
            blank = ods.template(new_workbook(), f"AT Planner ({name})")
            files[f"templates/AT Planner/{code}.ots"] = blank
            files[f"first-run/{code}.ots"] = ods.template(first_run_workbook(), "AT Planner")
            files[f"examples/{code}.ots"] = ods.template(example_workbook(), "AT Planner")
    return dict(sorted(files.items()))


if __name__ == "__main__":
    EXTENSION.parent.mkdir(exist_ok=True)
    EXTENSION.write_bytes(zipped(contents()))
