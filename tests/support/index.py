"""A package index on loopback, with uv and a tiny stand-in for the engine."""

import contextlib
import hashlib
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

from atplanner_calc.runtime import installing, machine, network
from atplanner_calc.runtime.installing import Installer
from atplanner_calc.runtime.store import Store
from atplanner_calc.runtime.tasks import Task
from buildtools.oxt.archive import zipped
from support.books import ROOT
from support.server import serving

UV = machine.program(ROOT / ".env" / "uv", "uv")
UV_WHEEL = f"uv-1.0-py3-none-{machine.PLATFORMS[machine.platform_name()].replace('.*', '_')}.whl"
PART_WHEEL = "part-1.0-py3-none-any.whl"
PYTHON_38 = shutil.which("python3.8", path=network.uv_environment()["PATH"])
FILES = {
    UV_WHEEL: zipped({"uv-1.0.data/scripts/uv": f'#!/bin/sh\nexec "{UV}" "$@"\n'.encode()}),
    PART_WHEEL: zipped(
        {
            "part.py": b"",
            "part-1.0.dist-info/METADATA": b"Metadata-Version: 2.1\nName: part\nVersion: 1.0\n",
            "part-1.0.dist-info/WHEEL": b"Wheel-Version: 1.0\nRoot-Is-Purelib: true\n",
            "part-1.0.dist-info/RECORD": b"",
        }
    ),
}
needs_uv = pytest.mark.skipif(
    not UV.exists() or os.name == "nt",
    reason="the stand-in for uv is a shell script around build.py's uv",
)


@contextlib.contextmanager
def serving_index(tmp_path, monkeypatch):
    """`site.replies` overrides what the index serves for a file."""
    site = SimpleNamespace(replies={}, source=tmp_path / "source", locks=tmp_path / "locks")
    (site.source / "atplanner" / "commands").mkdir(parents=True)
    (site.source / "atplanner" / "__init__.py").touch()
    site.self_test = site.source / "atplanner" / "commands" / "self_test.py"
    site.self_test.write_text("import part\ndef main(): print('{\"maps\": false}')")
    site.locks.mkdir()
    for lock, file in (("uv", UV_WHEEL), ("engine", PART_WHEEL), ("maps", PART_WHEEL)):
        digest = hashlib.sha256(FILES[file]).hexdigest()
        (site.locks / f"{lock}.txt").write_text(
            f"{file.partition('-')[0]}==1.0 --hash=sha256:{digest}\n"
        )

    def answer(path, _body):
        name = path.strip("/").rpartition("/")[2]
        if name in FILES:
            reply = site.replies.get(name, FILES[name])
            return reply() if callable(reply) else reply
        links = "".join(
            f'<a href="/files/{file}">{file}</a>' for file in FILES if file.startswith(name)
        )
        return 200, links.encode(), {"Content-Type": "text/html"}

    with serving(answer) as site.server:
        for name, value in {
            "UV_DEFAULT_INDEX": site.server.url,
            "UV_HTTP_RETRIES": "0",
            "UV_NO_CONFIG": "1",
            "UV_PYTHON_DOWNLOADS": "never",
        }.items():
            monkeypatch.setenv(name, value)
        monkeypatch.setenv("PATH", str(Path(sys.executable).resolve().parent), prepend=os.pathsep)
        monkeypatch.setattr(installing, "SECOND_TRY_SECONDS", 0)
        site.store = Store(tmp_path / "María José" / "engine", site.locks)
        site.install = lambda task=None, **how: Installer(
            site.store, site.source, task or Task()
        ).install(**how)
        yield site


def assert_ready(site):
    subprocess.run([site.store.python(), "-c", "import part"], check=True)
    assert len(list(site.store.home.glob("env-*"))) == 1


def write_pack(site, path, platform=None, **more):
    label = {"edition": site.store.edition, "platform": platform or machine.platform_name()}
    wheels = {f"wheels/{name}": content for name, content in FILES.items()}
    path.write_bytes(zipped({"pack.json": json.dumps(label).encode(), **wheels, **more}))
    return path
