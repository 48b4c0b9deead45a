"""Time a command, watch the memory of all its processes (Linux only), and print tables."""

from __future__ import annotations

import contextlib
import csv
import json
import os
import signal
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Iterable, Sequence

from buildtools.environment import ROOT, SOURCE_PATH, engine_python

SHARED = ROOT.parent / "shared"
"""The cases and the public data sets. They are not part of the repository."""


@dataclass(frozen=True)
class Measured:
    seconds: float
    megabytes: float
    result: Any
    """The JSON that it printed, or None if it printed none or was stopped."""
    exit_status: int | None = 0
    """None if it was stopped."""


def _family(process: int) -> list[int]:
    children: list[int] = []
    for listing in Path(f"/proc/{process}/task").glob("*/children"):
        children += map(int, listing.read_text().split())
    return [process, *(member for child in children for member in _family(child))]


def _megabytes(process: int) -> float:
    with contextlib.suppress(OSError):
        pages = (int(Path(f"/proc/{p}/statm").read_text().split()[1]) for p in _family(process))
        return sum(pages) * os.sysconf("SC_PAGE_SIZE") / 1e6
    return 0.0


def _stop(process: subprocess.Popen[bytes]) -> None:
    """Stop its children too, which would go on taking a core from the next run."""
    with contextlib.suppress(OSError):
        for member in _family(process.pid):
            with contextlib.suppress(ProcessLookupError):
                os.kill(member, signal.SIGKILL)
    process.kill()
    process.wait()


def _last_json(output: bytes) -> Any:
    with contextlib.suppress(IndexError, ValueError):
        return json.loads(output.splitlines()[-1])
    return None


def measure(*command: object, cap: float = 3600) -> Measured:
    variables = {**os.environ, "PYTHONPATH": SOURCE_PATH}
    variables.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed engine is compiled
    with tempfile.TemporaryFile() as output:
        began, peak = time.monotonic(), 0.0
        process = subprocess.Popen([str(word) for word in command], stdout=output, env=variables)
        while process.poll() is None and time.monotonic() - began < cap:
            peak = max(peak, _megabytes(process.pid))
            time.sleep(0.02)
        seconds = time.monotonic() - began
        if process.returncode is None:
            _stop(process)
            return Measured(seconds, peak, None, None)
        output.seek(0)
        return Measured(seconds, peak, _last_json(output.read()), process.returncode)


def atplanner(*words: object, cap: float = 3600) -> Measured:
    return measure(engine_python(), "-m", "atplanner", *words, "--json", cap=cap)


def write_csv(path: Path, rows: Iterable[Sequence[object]]) -> None:
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows(rows)


def print_table(titles: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    print("\n| " + " | ".join(titles) + " |\n" + "|---" * len(titles) + "|", flush=True)
    for row in rows:
        cells = (f"{cell:.2f}" if isinstance(cell, float) else str(cell) for cell in row)
        print("| " + " | ".join(cells) + " |", flush=True)
