"""Offline packs: all that the set-up would download, for one platform, in one file."""

from __future__ import annotations

import json
import shutil
import tempfile
import urllib.request
from pathlib import Path
from urllib.parse import unquote

from atplanner_calc.runtime.store import edition
from buildtools.environment import DIST, LOCKS, BuildError, pip, uv

TARGETS = {
    "windows-x64": ("x86_64-pc-windows-msvc", "windows-x86_64-none", ["win_amd64"]),
    "macos-arm64": ("aarch64-apple-darwin", "macos-aarch64-none", ["macosx_14_0_arm64"]),
    "macos-x64": ("x86_64-apple-darwin", "macos-x86_64-none", ["macosx_14_0_x86_64"]),
    "linux-x64": (
        "x86_64-manylinux_2_28",
        "linux-x86_64-gnu",
        [f"manylinux_2_{n}_x86_64" for n in range(17, 29)] + ["manylinux2014_x86_64"],
    ),
    "linux-arm64": (
        "aarch64-manylinux_2_28",
        "linux-aarch64-gnu",
        [f"manylinux_2_{n}_aarch64" for n in range(17, 29)] + ["manylinux2014_aarch64"],
    ),
}
"""Each platform's names for uv's resolver, for uv's Pythons, and for pip."""


def resolve(lock: str, platform: str, python: str = "3.12") -> str | None:
    """Return a lock's pins for one platform, or None if some package has no wheel there."""
    target = ["--python-platform", TARGETS[platform][0], "--python-version", python]
    try:
        options = ["--only-binary", ":all:", "--no-header", "--no-annotate"]
        return uv("pip", "compile", f"locks/{lock}.txt", *target, *options, capture=True)
    except BuildError:
        return None


def _add_python(platform: str, folder: Path) -> bool:
    """uv finds it there under the names that it has on its publisher's server."""
    listing = [
        "python",
        "list",
        f"cpython-3.12-{TARGETS[platform][1]}",
        "--all-platforms",
        "--all-arches",
    ]
    url = json.loads(uv(*listing, "--only-downloads", "--output-format", "json", capture=True))[0][
        "url"
    ]
    target = folder.joinpath("python", *unquote(url).split("/")[-2:])
    try:
        with urllib.request.urlopen(url, timeout=30) as response:
            content = response.read()
    except OSError:
        print(
            "Python could not be downloaded. The pack will need a computer with Python 3.11 to "
            "3.13."
        )
        return False
    target.parent.mkdir(parents=True)
    target.write_bytes(content)
    return True


def make(platform: str) -> Path:
    with tempfile.TemporaryDirectory() as name:
        folder, wanted = Path(name, "pack"), Path(name, "wanted.txt")
        for python in ["3.12"] if _add_python(platform, folder) else ["3.11", "3.12", "3.13"]:
            pins = resolve("maps", platform, python) or resolve("engine", platform, python)
            if pins is None:
                raise BuildError(f"The lock has no wheels for {platform} and Python {python}.")
            wanted.write_text(pins + (resolve("uv", platform) or ""))
            tags = [word for tag in TARGETS[platform][2] for word in ("--platform", tag)]
            options = ["--no-deps", "--only-binary", ":all:", "--python-version", python, *tags]
            pip("download", *options, "--dest", folder / "wheels", "-r", wanted)
        (folder / "pack.json").write_text(
            json.dumps({"edition": edition(LOCKS), "platform": platform})
        )
        DIST.mkdir(exist_ok=True)
        return Path(shutil.make_archive(str(DIST / f"atplanner-{platform}"), "zip", folder))
