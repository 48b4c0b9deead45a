"""Where the declarations, the example and the translations are."""

from __future__ import annotations

from pathlib import Path


def folder(name: str) -> Path:
    """Return `templates` or `locale`: inside the package once installed, else in the checkout."""
    package = Path(__file__).parents[1]
    return package / name if (package / name).is_dir() else package.parents[1] / name
