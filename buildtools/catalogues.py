"""Compile the translations. As a hook of the wheel's build, this may import nothing of ours."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import polib
from hatchling.builders.hooks.plugin.interface import BuildHookInterface

LOCALE = Path(__file__).resolve().parents[1] / "locale"


def compile_all() -> list[Path]:
    sources = sorted(LOCALE.glob("*.po"))
    for source in sources:
        polib.pofile(str(source)).save_as_mofile(str(source.with_suffix(".mo")))
    return [source.with_suffix(".mo") for source in sources]


class Hook(BuildHookInterface):  # type: ignore[type-arg]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        for path in compile_all():
            build_data["force_include"][str(path)] = f"atplanner/locale/{path.name}"
