"""Write files where the user has asked for them."""

from __future__ import annotations

from pathlib import Path

from atplanner.core.diagnostics import InputError
from atplanner.core.i18n import _


def write_files(folder: Path, files: dict[str, bytes]) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for name, content in files.items():
            (folder / name).write_bytes(content)
    except OSError as error:
        text = _("“{path}” cannot be written ({cause}). Close it, or choose another folder.")
        raise InputError(
            text.format(path=error.filename or folder, cause=error.strerror)
        ) from error
