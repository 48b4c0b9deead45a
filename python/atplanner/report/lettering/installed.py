"""Where this computer keeps its font files, and which of them to try first."""

from __future__ import annotations

import os
import re
import shutil
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path

_SUFFIXES = (".ttf", ".ttc", ".otf", ".otc")
_PREFERRED = (
    # Windows
    *("segoeui", "nirmala", "msyh", "msjh", "malgun", "yugoth", "leelaw", "ebrima", "mmrtext"),
    *("gadugi", "arial", "tahoma", "simsun", "seguisym"),
    # macOS
    *("geezapro", "kohinoor", "hiraginosans", "stheiti", "applesdgothic", "thonburi", "kefa"),
    # Linux, and LibreOffice's own
    *("notosansarabic", "notonaskh", "notosanscjk", "notosans", "lohit", "noto"),
)
"""How the file names of plain, legible families begin."""
_JAPANESE = ("yugoth", "meiryo", "msgothic", "ヒラ")
_PLACEHOLDERS = ("lastresort", "adobeblank", "adobenotdef")
"""These claim every letter, and draw a box or nothing."""


def folders() -> list[Path]:
    home, variables = Path(os.path.expanduser("~")), os.environ
    if sys.platform == "win32":
        found = [
            Path(variables.get("WINDIR", "C:/Windows"), "Fonts"),
            Path(variables.get("LOCALAPPDATA", home), "Microsoft/Windows/Fonts"),
            Path(variables.get("PROGRAMFILES", home), "LibreOffice/share/fonts"),
        ]
    elif sys.platform == "darwin":
        found = [Path("/System/Library/Fonts"), Path("/Library/Fonts"), home / "Library/Fonts"]
        found.append(Path("/Applications/LibreOffice.app/Contents/Resources/fonts"))
    else:
        shared = ["/usr/share", "/usr/local/share", *variables.get("XDG_DATA_DIRS", "").split(":")]
        shared.append(variables.get("XDG_DATA_HOME") or str(home / ".local/share"))
        found = [Path(folder, "fonts") for folder in shared if folder]
        found += [home / ".fonts", Path("/run/host/fonts")]  # the latter inside a Flatpak
    if office := shutil.which("soffice"):
        found.append(Path(os.path.realpath(office)).parent.parent / "share/fonts")
    return list(dict.fromkeys(found))


def font_files() -> list[Path]:
    """They are sorted, so that the choice of a font does not depend on the disk."""
    found = {
        Path(parent, name)
        for folder in folders()
        for parent, _folders, names in os.walk(folder)
        for name in names
        if name.lower().endswith(_SUFFIXES)
    }
    usable = (path for path in found if not _name(path).startswith(_PLACEHOLDERS))
    return sorted(usable, key=lambda path: (_name(path), path))


def by_preference(files: Sequence[Path], japanese: bool) -> Iterator[list[Path]]:
    """Yield each preferred family's files, and then all the others together."""
    left = {path: _name(path) for path in files}
    for start in (*(_JAPANESE if japanese else ()), *_PREFERRED, ""):
        family = [path for path, name in left.items() if name.startswith(start)]
        for path in family:
            del left[path]
        yield family


def _name(path: Path) -> str:
    return re.sub(r"[ _-]", "", path.stem.lower())
