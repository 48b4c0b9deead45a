"""A newer Debian in a folder. What runs in it has loopback only, and ends with its command."""

from __future__ import annotations

import os
import shutil
import subprocess
import sys
from pathlib import Path
from typing import Sequence

from buildtools.environment import HOME, ROOT, BuildError, call, install_system_packages, works

SUITE, PYTHON = "trixie", "3.13"
FOLDER = HOME / "platforms" / SUITE
_ENTER = """set -e
mount -t proc proc "$0/proc"; mount --rbind /dev "$0/dev"; ip link set lo up 2>/dev/null || true
exec chroot "$0" env -i -C /src HOME=/root LANG=C.UTF-8 PATH=/usr/sbin:/usr/bin "$@"
"""


class Unavailable(BuildError):
    """This machine cannot run the platform, through no fault of the product."""


def _unshare(network: bool) -> list[str]:
    return ["unshare", "--mount", "--pid", "--fork", "--kill-child", *["--net"] * (not network)]


def check_machine() -> None:
    if sys.platform != "linux" or os.uname().machine != "x86_64" or not shutil.which("apt-get"):
        raise Unavailable("it needs Debian or Ubuntu on x86-64")
    if os.geteuid() or not works(*_unshare(False), "mount", "-t", "proc", "proc", "/proc"):
        raise Unavailable("it needs root, and the right to make namespaces")
    HOME.mkdir(exist_ok=True)
    if not FOLDER.exists() and shutil.disk_usage(HOME).free < 6 * 10**9:
        raise Unavailable("it needs 6 GB of free disk space")


def run(*words: str, network: bool = False, minutes: float = 10) -> None:
    """`words` may begin with NAME=value. Python under Wine wants pipes, not a terminal."""
    command = [*_unshare(network), "sh", "-c", _ENTER, str(FOLDER), *words]
    limited = ["timeout", "--signal=KILL", f"{minutes}m", *command]
    with subprocess.Popen(
        limited, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.STDOUT
    ) as process:
        for line in process.stdout or ():
            print(line.decode(errors="replace").rstrip(), flush=True)
    if process.returncode:
        raise BuildError("This step failed: " + " ".join(words))


def _bootstrap() -> None:
    install_system_packages(["debootstrap", "debian-archive-keyring", "iproute2"], "")
    works("apt-get", "-qq", "update")
    query = ["apt-get", "indextargets", "--format", "$(REPO_URI)", "Label: Debian"]
    mirrors = subprocess.run(query, capture_output=True, text=True).stdout.split()
    if not mirrors:
        raise Unavailable("apt knows no Debian mirror")
    shutil.rmtree(FOLDER, ignore_errors=True)
    FOLDER.mkdir(parents=True)
    print(f"Setting up Debian {SUITE} in .env", flush=True)
    if not works(*_unshare(True), "debootstrap", "--variant=minbase", SUITE, FOLDER, mirrors[0]):
        raise Unavailable(f"Debian {SUITE} could not be set up")
    with (FOLDER / "etc/apt/sources.list").open("a") as sources:
        sources.write(f"deb {mirrors[0]} {SUITE}-backports main\n")
    settings = subprocess.run(["apt-config", "dump", "Acquire"], capture_output=True, text=True)
    wanted = (line for line in settings.stdout.splitlines() if "Proxy" in line or "Check-" in line)
    (FOLDER / "etc/apt/apt.conf.d/as-outside").write_text("\n".join(wanted) + "\n")
    (FOLDER / "etc/dpkg/dpkg.cfg.d/unsynced").write_text("force-unsafe-io\n")
    (FOLDER / "src").mkdir()


def set_up(name: str, packages: Sequence[str]) -> None:
    """All come from the backports where those have them, or one platform would bar the other."""
    check_machine()
    if not (FOLDER / "src").exists():
        _bootstrap()
    stamp = FOLDER / f"{name}.packages"
    if stamp.exists() and stamp.read_text() == " ".join(packages):
        return
    print("Installing", ", ".join(packages), flush=True)
    for file in ("hosts", "resolv.conf"):
        shutil.copyfile(f"/etc/{file}", FOLDER / "etc" / file)
    # While the backports are being updated, a library's data may be ahead of the library.
    release = f"-t {SUITE}-backports --solver 3.0 --no-strict-pinning"
    install = f"apt-get -qq install -y --no-install-recommends {release} {' '.join(packages)}"
    script = f"apt-get -qq update && {install} >/dev/null && apt-get clean"
    try:
        run("DEBIAN_FRONTEND=noninteractive", "sh", "-c", script, network=True)
    except BuildError:
        raise Unavailable("its Debian packages could not be installed") from None
    stamp.write_text(" ".join(packages))


def copy_source(target: Path, *built: Path) -> None:
    """Copy the checkout, with these files in its `dist`."""
    shutil.rmtree(target, ignore_errors=True)
    shutil.copytree(ROOT, target, ignore=shutil.ignore_patterns(".*", "dist", "__pycache__"))
    (target / "dist").mkdir()
    for file in built:
        call("cp", file, target / "dist")
