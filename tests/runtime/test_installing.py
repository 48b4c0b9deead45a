"""The real uv installs a tiny stand-in for the engine from an index on loopback."""

import errno
import os
import shutil
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from types import SimpleNamespace

import pytest

from atplanner_calc.failures import Refusal
from atplanner_calc.runtime.store import Store
from atplanner_calc.runtime.tasks import Stopped, Task
from support.books import ROOT
from support.index import FILES, PART_WHEEL, PYTHON_38, UV_WHEEL, assert_ready, needs_uv, write_pack

pytestmark = needs_uv


@pytest.mark.parametrize("has_old", [False, True])
@pytest.mark.parametrize("file", list(FILES))
@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda content: (200, content[:99], {"Content-Length": len(content)}), "download failed"),
        (lambda content: content.replace(b"!\0", b'"\0'), "not the one expected"),
    ],
    ids=["lost connection", "wrong hash"],
)
def test_a_failure_leaves_the_old_state_and_a_retry_works(site, has_old, file, spoil, message):
    if has_old:
        site.install()
    before, site.replies[file] = site.store.python(), spoil(FILES[file])
    with pytest.raises(Refusal, match=message):
        site.install(repair=True)
    assert site.store.python() == before
    site.replies.clear()
    site.install(repair=True)
    assert_ready(site)


@pytest.mark.parametrize("when", ["before", "at the last moment"])
def test_a_full_disk(site, when, monkeypatch):
    def fail(_descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    site.install()
    before = site.store.python()
    if when == "before":
        monkeypatch.setattr(shutil, "disk_usage", lambda _path: SimpleNamespace(free=1000))
    else:
        monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(Refusal, match="disk is full"):
        site.install(repair=True)
    assert site.store.python() == before
    assert_ready(site)


def test_an_engine_that_fails_its_test_is_not_kept(site):
    site.self_test.write_text("import missing")
    with pytest.raises(Refusal, match="failed its test"):
        site.install()
    assert (site.store.python(), list(site.store.home.glob("env-*"))) == (None, [])


def test_cancel_changes_nothing(site):
    task = Task()
    site.replies[PART_WHEEL] = lambda: (task.halt.set(), threading.Event().wait(2), b"")[-1]
    with pytest.raises(Stopped):
        site.install(task)
    assert site.store.python() is None


def start_script(site, python):
    words = [
        python,
        Path(__file__).with_name("install_script.py"),
        site.store.home,
        site.locks,
        site.source,
    ]
    return subprocess.Popen(
        words, env={**os.environ, "PYTHONPATH": str(ROOT / "python")}, start_new_session=True
    )


def test_a_kill_leaves_the_old_engine_and_no_lock(site):
    site.install()
    before = site.store.python()
    site.replies[PART_WHEEL] = lambda: (os.killpg(process.pid, signal.SIGKILL), b"")[-1]
    process = start_script(site, sys.executable)
    assert (process.wait(60), site.store.python()) == (-signal.SIGKILL, before)
    site.replies.clear()
    site.install(repair=True)
    assert_ready(site)


def test_two_windows_at_once_install_once(site):
    with ThreadPoolExecutor() as windows:
        list(windows.map(lambda _window: site.install(), range(2)))
    assert_ready(site)
    assert sum(UV_WHEEL in path for path, *_rest in site.server.requests) == 1


def test_an_upgrade_never_uses_the_old_packages_and_remove_leaves_none(site):
    site.install()
    with (site.locks / "engine.txt").open("a") as lock:
        lock.write("# newer\n")
    site.store = Store(site.store.home, site.locks)
    assert site.store.python() is None
    site.install()
    assert_ready(site)
    site.store.remove(Task())
    assert [path.name for path in site.store.home.iterdir() if path.is_dir()] == []


def test_a_pack_needs_no_index_and_must_be_for_this_platform(site, tmp_path):
    with pytest.raises(Refusal, match="another version or computer"):
        site.install(pack=write_pack(site, tmp_path / "pack.zip", "windows-x64"))
    site.install(pack=write_pack(site, tmp_path / "pack.zip"))
    assert_ready(site)
    assert site.server.requests == []


@pytest.mark.skipif(not PYTHON_38, reason="there is no Python 3.8 here")
def test_the_calc_side_runs_on_python_3_8(site):
    assert start_script(site, PYTHON_38).wait(60) == 0
    assert_ready(site)
    script = Path(__file__).with_name("without_libreoffice.py")
    subprocess.run(
        [PYTHON_38, script, sys.executable],
        env={"PYTHONPATH": str(ROOT / "python")},
        check=True,
        timeout=60,
    )
