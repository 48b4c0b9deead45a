"""The user's own folders. What is kept there can reveal addresses, so only they may read it."""

from __future__ import annotations

import os
from pathlib import Path

import platformdirs


def _private(usual: Path, name: str) -> Path:
    home = os.environ.get("ATPLANNER_HOME")
    folder = Path(home, name) if home else usual
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    return folder


def cache() -> Path:
    """What can be made again: prepared maps, and answers from maps and servers."""
    return _private(platformdirs.user_cache_path("atplanner", False), "cache")


def data() -> Path:
    """Downloaded maps, and the servers that the user has agreed to."""
    return _private(platformdirs.user_data_path("atplanner", False), "data")
