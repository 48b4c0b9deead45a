"""The set-up on computers that are old, behind a proxy, or have the wrong Python."""

import hashlib
import io
import json
import platform
import shutil
import sys
import tarfile
from pathlib import Path

import pytest

from atplanner_calc.failures import Refusal
from atplanner_calc.runtime import installing, machine, network, requirements
from atplanner_calc.runtime.log import Log
from atplanner_calc.runtime.tasks import Task
from support.index import FILES, PART_WHEEL, assert_ready, needs_uv, write_pack

VERSION = "{}.{}".format(*sys.version_info)
RELEASES = "https://github.com/astral-sh/python-build-standalone/releases/download"


def listed_python(folder, monkeypatch):
    """Return an archive that uv takes for Python 3.12, and that runs this one."""
    files = {
        "python/bin/python3.12": f'#!/bin/sh\nexec "{Path(sys.executable).resolve()}" "$@"\n',
        "python/lib/python3.12/_sysconfigdata__linux_x86_64-linux-gnu.py": "build_time_vars = {}",
    }
    with tarfile.open(fileobj=(packed := io.BytesIO()), mode="w:gz") as archive:
        for name, text in files.items():
            member = tarfile.TarInfo(name)
            member.size, member.mode = len(text.encode()), 0o755
            archive.addfile(member, io.BytesIO(text.encode()))
    kind = machine.PYTHON_KINDS[machine.platform_name()]
    system, family, libc = kind.split("-")
    entry = {"name": "cpython", "major": 3, "minor": 12, "patch": 0, "os": system, "libc": libc}
    entry |= {"arch": {"family": family}, "url": f"{RELEASES}/0/python.tar.gz"}
    entry["sha256"] = hashlib.sha256(packed.getvalue()).hexdigest()
    (folder / "pythons.json").write_text(json.dumps({f"cpython-3.12.0-{kind}": entry}))
    monkeypatch.setenv("UV_PYTHON_DOWNLOADS_JSON_URL", str(folder / "pythons.json"))
    monkeypatch.delenv("UV_PYTHON_DOWNLOADS")
    return packed.getvalue()


@needs_uv
@pytest.mark.skipif(VERSION != "3.12" or sys.platform != "linux", reason="poses as Linux's 3.12")
@pytest.mark.parametrize("is_whole", [True, False])
def test_the_python_in_a_pack_is_installed_if_it_is_the_one_that_uv_knows(
    site, tmp_path, monkeypatch, is_whole
):
    python = listed_python(tmp_path, monkeypatch) + b"\0" * (not is_whole)
    monkeypatch.setenv("UV_OFFLINE", "1")
    site.install(pack=write_pack(site, tmp_path / "p.zip", **{"python/0/python.tar.gz": python}))
    assert_ready(site)
    assert bool(list(site.store.home.glob("get-*/python/cpython-3.12.0-*"))) == is_whole
    assert site.server.requests == []


@needs_uv
def test_a_python_for_another_processor_is_not_taken(site, tmp_path, monkeypatch):
    system, _family, libc = machine.PYTHON_KINDS[machine.platform_name()].split("-")
    monkeypatch.setitem(machine.PYTHON_KINDS, machine.platform_name(), f"{system}-s390x-{libc}")
    with pytest.raises(Refusal, match="has none that suits"):
        site.install(pack=write_pack(site, tmp_path / "pack.zip"))


@needs_uv
def test_when_one_python_fails_the_test_the_next_is_tried(site, tmp_path, monkeypatch):
    monkeypatch.setattr(installing, "PYTHONS", (VERSION, VERSION))
    once = f"import os\nos.rmdir({str(tmp_path / 'once')!r}) or 1/0"
    (tmp_path / "once").mkdir()
    guarded = f"try: exec({once!r})\nexcept FileNotFoundError: pass\n"
    site.self_test.write_text(guarded + site.self_test.read_text())
    site.install()
    assert_ready(site)
    assert not (tmp_path / "once").exists() and site.store.log.read() == ""


@needs_uv
def test_a_download_that_fails_once_gets_a_second_try(site):
    replies = [FILES[PART_WHEEL], (500, b"")]
    site.replies[PART_WHEEL] = lambda: replies.pop() if len(replies) > 1 else replies[0]
    site.install()
    assert_ready(site)


@needs_uv
def test_what_remove_could_not_delete_is_never_used_again(site, monkeypatch):
    site.install()
    old = site.store.downloads()
    with monkeypatch.context() as in_use:
        in_use.setattr(shutil, "rmtree", lambda *_path, **_how: None)
        assert not site.store.remove(Task())
    for file in old.rglob("part.py"):
        file.unlink()
    site.install()
    assert_ready(site)
    assert not old.exists()


@needs_uv
def test_a_failure_leaves_a_log_that_names_its_cause_and_no_folder(site):
    site.self_test.write_text("import missing")
    with pytest.raises(Refusal):
        site.install()
    assert "No module named 'missing'" in site.store.log.read()
    assert "María" not in site.store.log.read()


def test_the_log_holds_no_name_and_no_login(tmp_path, monkeypatch):
    monkeypatch.setattr(Path, "home", lambda: tmp_path / "Núria Peña")
    log = Log(tmp_path / "engine" / "log")
    log.path.parent.mkdir()
    log.add("file:///C:/N%C3%BAria%20Pe%C3%B1a/x C:\\NÚRIA PEÑA\\y http://ana:secret@proxy:80")
    assert log.read() == "file:///C:/<user>/x C:\\<user>\\y http://proxy:80\n"


@needs_uv
@pytest.mark.parametrize("scheme", ["https://", "http://", ""])
def test_a_plain_proxy_is_used_however_its_address_begins(site, monkeypatch, scheme):
    monkeypatch.delenv("no_proxy")
    monkeypatch.setenv("http_proxy", site.server.url.replace("http://", scheme))
    monkeypatch.setenv("UV_DEFAULT_INDEX", "http://127.0.0.2:9")
    site.install()
    assert_ready(site)
    assert all(path.startswith("http://127.0.0.2:9/") for path, *_rest in site.server.requests)


def test_the_engine_gets_the_proxy_that_was_typed_into_libreoffice(monkeypatch):
    monkeypatch.setenv("https_proxy", "http://127.0.0.1:1")
    variables = network.environment({"https": "127.0.0.1:2"})
    named = [text for name, text in variables.items() if name.lower() == "https_proxy"]
    assert named == ["http://127.0.0.1:2"]


@pytest.mark.parametrize(
    ("system", "release", "processor", "maps", "told"),
    [
        ("Darwin", "21.6.0", "arm64", False, "needs macOS 13"),
        ("Darwin", "22.1.0", "arm64", False, ""),
        ("Darwin", "22.1.0", "arm64", True, "Map files need macOS 14"),
        ("Darwin", "23.0.0", "arm64", True, ""),
        ("Darwin", "24.0.0", "x86_64", True, "Apple silicon"),
        ("Windows", "6.1.7601", "AMD64", False, "needs Windows 10"),
        ("Windows", "10.0.19045", "x86", False, "64-bit"),
        ("Windows", "10.0.19045", "AMD64", True, ""),
    ],
)
def test_a_system_that_is_too_old_is_told_so(monkeypatch, system, release, processor, maps, told):
    facts = {"system": system, "release": release, "version": release, "machine": processor}
    for name, fact in facts.items():
        monkeypatch.setattr(platform, name, lambda fact=fact: fact)
    monkeypatch.setenv("PROCESSOR_ARCHITECTURE", processor)
    monkeypatch.delenv("PROCESSOR_ARCHITEW6432", raising=False)
    said = requirements.obstacle(maps)
    assert told in said and bool(told) == bool(said)


@needs_uv
def test_nothing_is_downloaded_for_a_system_that_is_too_old(site, monkeypatch):
    monkeypatch.setattr(requirements, "obstacle", lambda _maps: "too old")
    with pytest.raises(Refusal, match="too old"):
        site.install()
    assert site.server.requests == []
