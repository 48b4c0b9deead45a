"""Renew the hashed locks. They name no index, so any mirror serves them."""

from __future__ import annotations

from atplanner_calc.runtime.requirements import OLDEST_MACOS
from buildtools import packs
from buildtools.environment import LOCKS, BuildError, uv

_CONTENTS = {
    "engine": ("3.11", "pyproject.toml"),
    "maps": ("3.11", "pyproject.toml", "--extra", "maps", "-c", "locks/engine.txt"),
    "dev": ("3.11", "pyproject.toml", "--all-extras", "--group", "dev", "-c", "locks/maps.txt"),
    "peers": ("3.11", "pyproject.toml", "--all-extras", "--group", "peers", "-c", "locks/dev.txt"),
    "calc": ("3.8", "--group", "calc"),
    "uv": ("3.8", "--group", "uv"),
}


def renew() -> None:
    for name, (python, *sources) in _CONTENTS.items():
        options = ["--universal", "--generate-hashes", "--no-header", "--no-annotate"]
        target = LOCKS / f"{name}.txt"
        uv("pip", "compile", *sources, *options, "--python-version", python, "-o", target)
    for platform in packs.TARGETS:
        if not (
            all(packs.resolve(lock, platform, macos=OLDEST_MACOS) for lock in ("engine", "uv"))
        ):
            raise BuildError(f"The engine's lock does not resolve to wheels for {platform}.")
        print(
            platform, "resolves,", "with" if packs.resolve("maps", platform) else "without", "maps"
        )
