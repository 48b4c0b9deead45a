"""Set the engine up from a pack as the extension does, and use it.

It needs the unpacked extension and the pack in `dist`. With `--test`, it runs pytest instead.
"""

from __future__ import annotations

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
EXTENSION = ROOT / "dist" / "extension"
sys.path.insert(0, str(EXTENSION / "pythonpath"))

from atplanner_calc.runtime import machine  # noqa: E402
from atplanner_calc.runtime.installing import Installer  # noqa: E402
from atplanner_calc.runtime.store import Store  # noqa: E402
from atplanner_calc.runtime.tasks import Task  # noqa: E402

STORE = Store(machine.home(), EXTENSION / "locks")
_ON_A_MAP = {
    "Warehouses": "ID,Address\nW1,Carrer de Sant Pau 2",
    "Vehicles": "Capacity\n10",
    "Deliveries": "Address\nPasseig de Gràcia 1\nBühelstraße 4",
    "Route settings": "Setting,Value\nAddresses from,map file\nDistances from,map file\n"
    "Map file,plànol.osm.pbf",
}


def install() -> None:
    pack = ROOT / "dist" / f"atplanner-{machine.platform_name()}.zip"
    try:
        Installer(STORE, EXTENSION / "engine", Task()).install(maps=True, pack=pack)
    except Exception:
        print(STORE.log.read())
        raise
    print("Installed from the pack:", STORE.state()["versions"], flush=True)


def engine(folder: Path, *words: str) -> subprocess.CompletedProcess[str]:
    variables = {**os.environ, "PYTHONPATH": str(EXTENSION / "engine")}
    command = [str(STORE.python()), "-m", "atplanner", *words]
    return subprocess.run(command, cwd=folder, env=variables, capture_output=True, encoding="utf-8")


def expect(holds: object, what: str, done: subprocess.CompletedProcess[str]) -> None:
    if not holds:
        sys.exit(f"Failed: {what}\n{done.stdout}{done.stderr}")
    print("Holds:", what, flush=True)


def remove_while_in_use() -> None:
    """Another workbook's engine keeps some of the files from being deleted."""
    code = "import highspy, numpy, sys; print(flush=True); sys.stdin.read()"
    with subprocess.Popen(
        [str(STORE.python()), "-c", code], stdin=subprocess.PIPE, stdout=subprocess.PIPE
    ) as busy:
        assert busy.stdout and busy.stdout.readline()
        STORE.remove(Task())
        install()


def smoke(folder: Path) -> None:
    install()
    remove_while_in_use()
    engine(folder, "example", "dades d'avui")
    for job in ("routes", "locate", "stock"):
        done = engine(folder, job, "dades d'avui", "--out", f"eixida ñ {job}")
        expect(
            not done.returncode and any(folder.glob(f"* {job}/*.png")), f"the example's {job}", done
        )
    done = engine(folder, "routes", "Łódź")
    expect("“Łódź”" in done.stderr, "an error is written in UTF-8", done)
    for name, text in _ON_A_MAP.items():
        (folder / f"{name}.csv").write_text(text, "utf-8")
    town = [str(STORE.python()), str(ROOT / "tests/support/town.py"), "town.osm.pbf"]
    subprocess.run(town, cwd=folder, check=True)
    (folder / "town.osm.pbf").rename(folder / "plànol.osm.pbf")
    done = engine(folder, "routes", ".", "--json")
    located = json.loads(done.stdout).get("located", ())
    expect([one["precision"] for one in located] == ["house"] * 3, "a map with accents", done)


def main(words: list[str]) -> None:
    STORE.remove(Task())
    if not words:
        with tempfile.TemporaryDirectory(prefix="Àrea de gestió ") as folder:
            return smoke(Path(folder))
    install()
    pytest = [str(STORE.python()), "-m", "pytest", "-q", "--tb=short", "-n", "2", *words[1:]]
    variables = {**os.environ, "PYTHONPATH": str(ROOT / "dist" / "tools")}
    sys.exit(subprocess.run(pytest, cwd=ROOT, env=variables).returncode)


if __name__ == "__main__":
    sys.stdout.reconfigure(encoding="utf-8")  # type: ignore[union-attr]
    main(sys.argv[1:])
