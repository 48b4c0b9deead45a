"""Set up an engine beside the old one, test it, and only then switch to it."""

from __future__ import annotations

import errno
import json
import math
import os
import re
import shutil
import time
import uuid
import zipfile
from pathlib import Path
from typing import Any

from atplanner_calc.failures import Refusal
from atplanner_calc.language import _
from atplanner_calc.runtime import fetching, machine
from atplanner_calc.runtime.store import Store
from atplanner_calc.runtime.tasks import Task, damaged, disk_full, refusal_for

NEEDED_BYTES = 700_000_000
WITH_MAPS, WITHOUT_MAPS = ">=3.12,<3.14", ">=3.11,<3.14"
"""The Pythons for which the locks have wheels."""


class Installer:
    def __init__(self, store: Store, source: Path, task: Task) -> None:
        """`source` holds the engine's code. The locks' folder also names the default index."""
        self.store, self.source, self.task, self.home = store, source, task, store.home
        self.variables = machine.uv_environment()
        self.variables.update(
            UV_CACHE_DIR=str(self.home / "cache"), UV_PYTHON_INSTALL_DIR=str(self.home / "python")
        )
        version = fetching.uv_version(store.locks / "uv.txt")
        self.uv = self.home / f"uv-{version}" / ("uv.exe" if os.name == "nt" else "uv")
        self.pack: Path | None = None

    def install(self, maps: bool = False, pack: Path | None = None, repair: bool = False) -> None:
        try:
            with self.store.locked(self.task):
                if repair or not self.store.python(maps):
                    try:
                        self._install(maps, pack, repair)
                    finally:
                        self.store.tidy()
        except OSError as error:
            if error.errno == errno.ENOSPC:
                raise disk_full() from None
            text = _("The engine could not be set up in {folder} ({cause}).")
            raise Refusal(text.format(folder=self.home, cause=error.strerror)) from None

    def _install(self, maps: bool, pack: Path | None, repair: bool) -> None:
        self.store.tidy()
        for spoilt in (self.home / "cache", self.uv.parent) if repair else ():
            shutil.rmtree(spoilt, ignore_errors=True)
        if shutil.disk_usage(self.home).free < NEEDED_BYTES:
            raise disk_full()
        if pack:
            self._unpack(pack)
        if not self.uv.exists():
            self._get_uv()
        folder = self.home / f"env-{uuid.uuid4().hex[:6]}"
        self._make_environment(folder, maps)
        self._add_packages(folder, maps)
        self.store.switch_to(folder, self._self_test(folder, maps))

    def _unpack(self, pack: Path) -> None:
        self.task.report(_("Reading the offline pack…"), 0.05)
        self.pack = self.home / f"pack-{uuid.uuid4().hex[:6]}"
        try:
            with zipfile.ZipFile(pack) as archive:
                label = json.loads(archive.read("pack.json"))
                if label != {"edition": self.store.edition, "platform": machine.platform_name()}:
                    text = _(
                        "That pack is for another version or computer. This one needs a pack for "
                        "{platform}, made with this version."
                    )
                    raise Refusal(text.format(platform=machine.platform_name()))
                archive.extractall(self.pack)
        except (FileNotFoundError, IsADirectoryError, zipfile.BadZipFile, KeyError, ValueError):
            raise Refusal(_("That file is not a whole offline pack of AT Planner.")) from None
        self.variables.update(
            UV_OFFLINE="1", UV_PYTHON_INSTALL_MIRROR=(self.pack / "python").as_uri()
        )

    def _get_uv(self) -> None:
        locks = self.store.locks
        pattern = fetching.wheel_pattern(locks / "uv.txt", machine.platform_name())
        if self.pack:
            found = [path for path in self.pack.glob("wheels/*") if re.match(pattern, path.name)]
            if not found:
                raise damaged()
            wheel = found[0].read_bytes()
        else:
            index = machine.own_index() or (locks / "index.txt").read_text()
            wheel = fetching.download_uv(index, pattern, locks / "roots.pem", self.task)
        self.uv.parent.mkdir(exist_ok=True)
        fetching.unpack_uv(wheel, locks / "uv.txt", self.uv)

    def _run_uv(
        self, text: str, shares: tuple[float, float], *arguments: object
    ) -> tuple[bool, str]:
        """uv tells nothing of its progress, so the bar creeps towards the end of its share."""
        began, (first, last) = time.monotonic(), shares

        def tick() -> None:
            self.task.report(
                text, last - (last - first) * math.exp((began - time.monotonic()) / 40)
            )

        return self.task.run([self.uv, "--directory", self.home, *arguments], self.variables, tick)

    def _make_environment(self, folder: Path, maps: bool) -> None:
        """Use a Python that is there, and fetch one only if none suits."""
        here = [
            (WITH_MAPS, "--no-python-downloads"),
            *([] if maps else [(WITHOUT_MAPS, "--no-python-downloads")]),
        ]
        fetched = ("3.12", "--managed-python")
        has_python = self.pack and (self.pack / "python").exists()
        for request, flag in [fetched, *here] if has_python else [*here, fetched]:
            arguments = "venv", "--no-project", "--clear", "--python", request, flag, folder
            worked, output = self._run_uv(_("Getting Python…"), (0.2, 0.4), *arguments)
            if worked:
                return
        if self.pack:
            raise Refusal(
                _(
                    "This pack holds no Python, and this computer has none that suits. Ask for a "
                    "pack with Python."
                )
            )
        raise refusal_for(output)

    def _add_packages(self, folder: Path, maps: bool) -> None:
        lock = self.store.locks / ("maps.txt" if maps else "engine.txt")
        arguments: list[object] = ["pip", "sync", "--python", machine.program(folder), lock.name]
        # uv splits a requirements path at its spaces, so it gets a copy by its bare name.
        shutil.copyfile(lock, self.home / lock.name)
        arguments += ["--require-hashes", "--only-binary", ":all:", "--compile-bytecode"]
        arguments += ["--no-index", "--find-links", f"{self.pack.name}/wheels"] if self.pack else []
        worked, output = self._run_uv(_("Installing the solvers…"), (0.4, 0.92), *arguments)
        if not worked and re.search(
            "usable wheels|no wheels|compatible with|matching platform", output
        ):
            raise Refusal(_("This computer's system is too old or too unusual for these packages."))
        if not worked:
            raise damaged() if self.pack and "space" not in output else refusal_for(output)

    def _self_test(self, folder: Path, maps: bool) -> dict[str, Any]:
        self.task.report(_("Testing…"), 0.95)
        command = machine.command_for(machine.program(folder), self.source, "self_test")
        worked, output = self.task.run(command, machine.clean_environment())
        state = dict(json.loads(output.strip().splitlines()[-1])) if worked else {}
        if not worked or (maps and not state["maps"]):
            raise Refusal(
                _(
                    "The engine failed its test, so it was not kept. Try again, and report it if "
                    "that fails too."
                )
            )
        return state
