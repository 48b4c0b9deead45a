"""Set up an engine beside the old one, test it, and only then switch to it."""

from __future__ import annotations

import errno
import json
import math
import os
import platform
import re
import shutil
import time
import uuid
import zipfile
from pathlib import Path
from typing import Any, Mapping, Sequence

from atplanner_calc.failures import Refusal
from atplanner_calc.language import _
from atplanner_calc.runtime import fetching, machine, network, requirements
from atplanner_calc.runtime.store import Store
from atplanner_calc.runtime.tasks import Stopped, Task, damaged, disk_full, refusal_for

NEEDED_BYTES = 700_000_000
SECOND_TRY_SECONDS = 2.0
_PASSING = r"(?i)failed to (?:download|fetch)|certificate|timed out|os error (?:5|32)\)"
"""Worth a second try: the network, or a virus scanner that holds a new file open."""
PYTHONS = ("3.12", "3.13", "3.11")
"""Those for which the locks have wheels. The last has none for maps."""


class _Unsuitable(Refusal):
    """This Python will not do, but another may."""


class Installer:
    def __init__(
        self, store: Store, source: Path, task: Task, proxies: Mapping[str, str] | None = None
    ) -> None:
        """`source` holds the engine's code. `proxies` are those typed into LibreOffice."""
        self.store, self.source, self.task, self.home = store, source, task, store.home
        self.variables = network.uv_environment(proxies)
        self.route = fetching.Route(store.locks / "roots.pem", network.proxies(proxies))
        version = fetching.uv_version(store.locks / "uv.txt")
        self.uv = self.home / f"uv-{version}" / ("uv.exe" if os.name == "nt" else "uv")
        self.pack: Path | None = None

    def install(self, maps: bool = False, pack: Path | None = None, repair: bool = False) -> None:
        if reason := requirements.obstacle(maps):
            raise Refusal(reason)
        try:
            with self.store.locked(self.task):
                if repair or not self.store.python(maps):
                    self._logged(maps, pack, repair)
        except OSError as error:
            if error.errno == errno.ENOSPC:
                raise disk_full() from None
            text = _("The engine could not be set up in {folder} ({cause}).")
            raise Refusal(text.format(folder=self.home, cause=error.strerror)) from None

    def _logged(self, maps: bool, pack: Path | None, repair: bool) -> None:
        log = self.store.log
        log.clear()
        how = {
            "pack": bool(pack),
            "maps": maps,
            "repair": repair,
            "proxy": bool(self.route.proxies),
        }
        log.add(f"{time.strftime('%Y-%m-%d %H:%M')} {platform.platform()} {how}")
        try:
            self._install(maps, pack, repair)
        except Stopped:
            log.clear()
            raise
        except Exception as error:
            log.add(f"{error!r} {error.__cause__ or ''}")
            raise
        else:
            log.clear()
        finally:
            self.store.tidy()

    def _install(self, maps: bool, pack: Path | None, repair: bool) -> None:
        downloads = self.store.downloads(afresh=repair)
        self.variables.update(
            UV_CACHE_DIR=str(downloads / "cache"), UV_PYTHON_INSTALL_DIR=str(downloads / "python")
        )
        self.store.tidy()
        if repair:
            shutil.rmtree(self.uv.parent, ignore_errors=True)
        if shutil.disk_usage(self.home).free < NEEDED_BYTES:
            raise disk_full()
        if pack:
            self._unpack(pack)
        if not self.uv.exists():
            self._get_uv()
        folder, state = self._with_some_python(maps)
        self.store.switch_to(folder, {**state, "downloads": downloads.name})

    def _with_some_python(self, maps: bool) -> tuple[Path, dict[str, Any]]:
        """Try each Python that is there, and fetch one only if none of them works."""
        here = [(version, False) for version in (PYTHONS[:-1] if maps else PYTHONS)]
        fetched = [(PYTHONS[0], True)]
        if self.pack:
            tries = fetched + here if (self.pack / "python").exists() else here
        else:
            tries = here + fetched
        failures: list[Refusal] = []
        for version, is_fetched in tries:
            folder = self.home / f"env-{uuid.uuid4().hex[:6]}"
            try:
                if self._make_environment(folder, version, is_fetched):
                    self._add_packages(folder, maps)
                    return folder, self._self_test(folder, maps)
            except _Unsuitable as failure:
                failures.append(failure)
                shutil.rmtree(folder, ignore_errors=True)
        text = _(
            "This pack holds no Python, and this computer has none that suits. Ask for a "
            "pack with Python."
        )
        raise failures[0] if failures else Refusal(text)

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
        # uv refuses even a mirror on the disk when it is told that it is offline.
        self.variables.pop("UV_OFFLINE", None)
        self.variables.pop("UV_SYSTEM_CERTS", None)  # and it stops if the system has none
        self.variables["UV_PYTHON_INSTALL_MIRROR"] = (self.pack / "python").as_uri()

    def _get_uv(self) -> None:
        locks = self.store.locks
        pattern = fetching.wheel_pattern(locks / "uv.txt", machine.platform_name())
        if self.pack:
            found = [path for path in self.pack.glob("wheels/*") if re.match(pattern, path.name)]
            if not found:
                raise damaged()
            wheel = found[0].read_bytes()
        else:
            index = network.own_index() or (locks / "index.txt").read_text()
            wheel = fetching.download_uv(index, pattern, self.route, self.task)
        self.uv.parent.mkdir(exist_ok=True)
        fetching.unpack_uv(wheel, locks / "uv.txt", self.uv)

    def _run(
        self, command: Sequence[object], variables: dict[str, str], *tick: Any
    ) -> tuple[bool, str]:
        worked, output = self.task.run(command, variables, *tick)
        self.store.log.add("> " + " ".join(map(str, command)))
        self.store.log.add(output)
        return worked, output

    def _run_uv(
        self, text: str, shares: tuple[float, float], *arguments: object
    ) -> tuple[bool, str]:
        """uv tells nothing of its progress, so the bar creeps towards the end of its share."""
        began, (first, last) = time.monotonic(), shares

        def tick() -> None:
            self.task.report(
                text, last - (last - first) * math.exp((began - time.monotonic()) / 40)
            )

        command = [self.uv, "--directory", self.home, *arguments]
        worked, output = self._run(command, self.variables, tick)
        if not worked and re.search(_PASSING, output):
            if "certificate" in output:  # an old system lacks roots that uv has itself
                self.variables.pop("UV_SYSTEM_CERTS", None)
            self.task.pause(SECOND_TRY_SECONDS)
            worked, output = self._run(command, self.variables, tick)
        return worked, output

    def _make_environment(self, folder: Path, version: str, is_fetched: bool) -> bool:
        """Return whether there is such a Python. One for another processor does not count."""
        request = f"cpython-{version}-{machine.PYTHON_KINDS[machine.platform_name()]}"
        flag = "--managed-python" if is_fetched else "--no-python-downloads"
        arguments = "venv", "--no-project", "--python", request, flag, folder
        worked, output = self._run_uv(_("Getting Python…"), (0.2, 0.4), *arguments)
        if is_fetched and not worked:
            raise _Unsuitable(str(self._refusal(output)))
        return worked

    def _refusal(self, output: str) -> Refusal:
        is_full = str(refusal_for(output)) == str(disk_full())
        return damaged() if self.pack and not is_full else refusal_for(output)

    def _add_packages(self, folder: Path, maps: bool) -> None:
        lock = self.store.locks / ("maps.txt" if maps else "engine.txt")
        arguments: list[object] = ["pip", "sync", "--python", machine.program(folder), lock.name]
        # uv splits a requirements path at its spaces, so it gets a copy by its bare name.
        shutil.copyfile(lock, self.home / lock.name)
        arguments += ["--require-hashes", "--only-binary", ":all:", "--compile-bytecode"]
        arguments += (
            ["--offline", "--no-index", "-f", f"{self.pack.name}/wheels"] if self.pack else []
        )
        worked, output = self._run_uv(_("Installing the solvers…"), (0.4, 0.92), *arguments)
        if not worked and re.search(
            "usable wheels|no wheels|compatible with|matching platform", output
        ):
            raise _Unsuitable(
                _("This computer's system is too old or too unusual for these packages.")
            )
        if not worked:
            refusal = self._refusal(output)
            # A pack may hold the wheels of another Python only.
            raise _Unsuitable(str(refusal)) if self.pack else refusal

    def _self_test(self, folder: Path, maps: bool) -> dict[str, Any]:
        self.task.report(_("Testing…"), 0.95)
        command = machine.command_for(machine.program(folder), self.source, "self_test")
        worked, output = self._run(command, machine.clean_environment())
        told = [line for line in output.splitlines() if line.startswith("{")]
        state = dict(json.loads(told[-1])) if worked and told else {}
        if not state or (maps and not state["maps"]):
            raise _Unsuitable(
                _(
                    "The engine failed its test, so it was not kept. Try again, and report it if "
                    "that fails too."
                )
            )
        return state
