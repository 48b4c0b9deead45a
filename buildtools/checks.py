"""Lint, types and all tests: the same for a developer and for CI."""

from __future__ import annotations

from buildtools import environment, libreoffice
from buildtools.environment import SOURCE_PATH, call


def run() -> None:
    uno_python, python = libreoffice.set_up(for_tests=True), environment.engine_python()
    call(python, "-m", "ruff", "check", ".")
    call(python, "-m", "ruff", "format", "--check", ".")
    call(python, "-m", "mypy")
    call(python.with_name("lint-imports"), PYTHONPATH=SOURCE_PATH)
    environment.build_extension()
    call(python, "-m", "pytest", "-q", "-n", "2")
    packages = str(environment.packages_for(uno_python, "calc"))
    call(
        uno_python,
        *libreoffice.PYTEST,
        "tests/calc",
        PYTHONPATH=packages,
        ATPLANNER_PYTHON=str(python),
    )
