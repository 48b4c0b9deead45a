"""Offline packs: all that the set-up would download, for one platform, in one file."""

from __future__ import annotations

import json
import shutil
import tempfile
import urllib.request
from pathlib import Path
from typing import Mapping
from urllib.parse import unquote

from atplanner_calc.runtime.machine import PYTHON_KINDS
from atplanner_calc.runtime.requirements import OLDEST_MACOS, OLDEST_MACOS_FOR_MAPS
from atplanner_calc.runtime.store import edition
from buildtools.environment import DIST, LOCKS, BuildError, pip, uv

TARGETS = {
    "windows-x64": ("x86_64-pc-windows-msvc", ["win_amd64"]),
    "macos-arm64": ("aarch64-apple-darwin", ["macosx_14_0_arm64"]),
    "macos-x64": ("x86_64-apple-darwin", ["macosx_14_0_x86_64"]),
    "linux-x64": (
        "x86_64-manylinux_2_28",
        [f"manylinux_2_{n}_x86_64" for n in range(17, 29)] + ["manylinux2014_x86_64"],
    ),
    "linux-arm64": (
        "aarch64-manylinux_2_28",
        [f"manylinux_2_{n}_aarch64" for n in range(17, 29)] + ["manylinux2014_aarch64"],
    ),
}
"""Each platform's names for uv's resolver and for pip."""


def resolve(
    lock: str, platform: str, python: str = "3.12", macos: int = OLDEST_MACOS_FOR_MAPS
) -> str | None:
    """Return a lock's pins for one platform, or None if some package has no wheel there."""
    target = ["--python-platform", TARGETS[platform][0], "--python-version", python]
    try:
        options = ["--only-binary", ":all:", "--no-header", "--no-annotate"]
        return uv(
            "pip",
            "compile",
            f"locks/{lock}.txt",
            *target,
            *options,
            capture=True,
            MACOSX_DEPLOYMENT_TARGET=f"{macos}.0",
        )
    except BuildError:
        return None


def _add_python(platform: str, folder: Path, variables: Mapping[str, str]) -> bool:
    """uv finds it there under the names that it has on its publisher's server, and checks it."""
    wanted = f"cpython-3.12-{PYTHON_KINDS[platform]}"
    options = ["--all-platforms", "--all-arches", "--only-downloads", "--output-format", "json"]
    url = json.loads(uv("python", "list", wanted, *options, capture=True, **variables))[0]["url"]
    target = folder.joinpath("python", *unquote(url).split("/")[-2:])
    try:
        with urllib.request.urlopen(url, timeout=30) as response:
            content = response.read()
    except OSError:
        return False
    target.parent.mkdir(parents=True)
    target.write_bytes(content)
    return True


def _add_wheels(platform: str, python: str, folder: Path) -> None:
    pins = resolve("maps", platform, python) or resolve("engine", platform, python)
    if pins is None:
        raise BuildError(f"The lock has no wheels for {platform} and Python {python}.")
    lists = [(pins + (resolve("uv", platform) or ""), TARGETS[platform][1])]
    if platform.startswith("macos"):  # the newest wheels may not suit the oldest system
        older = [tag.replace("_14_", f"_{OLDEST_MACOS}_") for tag in TARGETS[platform][1]]
        lists.append((resolve("engine", platform, python, OLDEST_MACOS) or "", older))
    for listed, tags in lists:
        wanted = folder.with_name("wanted.txt")
        wanted.write_text(listed)
        options = ["--no-deps", "--only-binary", ":all:", "--python-version", python]
        options += [word for tag in tags for word in ("--platform", tag)]
        pip("download", *options, "--dest", folder / "wheels", "-r", wanted)


def make(
    platform: str,
    into: Path = DIST,
    variables: Mapping[str, str] | None = None,
    needs_python: bool = False,
    for_python: str = "",
) -> Path:
    """`variables` tell uv where Pythons are. A pack `for_python` of one version holds none."""
    with tempfile.TemporaryDirectory() as name:
        folder, pythons = Path(name, "pack"), [for_python or "3.12"]
        if not for_python and not _add_python(platform, folder, variables or {}):
            if needs_python:
                raise BuildError(f"Python could not be downloaded for {platform}.")
            print("Python could not be downloaded, so the pack needs Python 3.11 to 3.13.")
            pythons = ["3.11", "3.12", "3.13"]
        for python in pythons:
            _add_wheels(platform, python, folder)
        label = {"edition": edition(LOCKS), "platform": platform}
        (folder / "pack.json").write_text(json.dumps(label))
        into.mkdir(parents=True, exist_ok=True)
        return Path(shutil.make_archive(str(into / f"atplanner-{platform}"), "zip", folder))
