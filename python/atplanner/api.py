"""The command line's work as functions. Each returns the object that `--json` prints."""

from __future__ import annotations

import importlib
import os
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from atplanner.core.diagnostics import InputError
from atplanner.core.i18n import _
from atplanner.core.options import Options

if TYPE_CHECKING:
    from atplanner.report.outcome import Outcome

PathLike = str | os.PathLike[str]
METHODS, SOLVERS = ("auto", "milp"), ("highs", "cbc")
# Imported on use: one module should not wait for another's libraries.
_DOORS = {
    "routes": ("atplanner.routes.planning", "plan_routes"),
    "stock": ("atplanner.stock.planning", "review_stock"),
    "locate": ("atplanner.locate.planning", "locate_sites"),
}


def allowing(urls: Sequence[str]) -> Callable[[str, bool], bool]:
    """The caller names each server, so a stranger's workbook cannot choose one."""
    return lambda url, _addresses: url in [allowed.rstrip("/") for allowed in urls]


def run(job: str, source: PathLike, options: Options, out: PathLike | None = None) -> Outcome:
    from atplanner.workbook.formats.opening import open_book

    if options.method not in (None, *METHODS) or options.solver not in (None, *SOLVERS):
        raise ValueError(f"method must be one of {METHODS}, and solver one of {SOLVERS}")
    if options.seconds is not None and not options.seconds > 0:
        raise ValueError(f"seconds must be above 0, not {options.seconds}")
    if out is not None and Path(out).resolve() == Path(source).resolve():
        raise InputError(_("Results cannot go into the input's own folder. Name another one."))
    module, function = _DOORS[job]
    book = open_book(Path(source))
    outcome: Outcome = getattr(importlib.import_module(module), function)(book, options)
    if out is not None:
        write_files(Path(out), outcome.files())
    return outcome


def write_files(folder: Path, files: dict[str, bytes]) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for name, content in files.items():
            (folder / name).write_bytes(content)
    except OSError as error:
        text = _("“{path}” cannot be written ({cause}). Close it, or choose another folder.")
        raise InputError(
            text.format(path=error.filename or folder, cause=error.strerror)
        ) from error


def plan_routes(
    source: PathLike,
    *,
    seconds: float | None = None,
    seed: int = 0,
    method: str | None = None,
    solver: str | None = None,
    out: PathLike | None = None,
    allow_servers: Sequence[str] = (),
) -> dict[str, Any]:
    """Plan the week in a workbook or a folder of CSV files. Raise a `PlannerError` on failure."""
    return run(
        "routes",
        source,
        Options(seconds, seed, method, solver, consent=allowing(allow_servers)),
        out,
    ).as_json()


def locate_sites(
    source: PathLike,
    *,
    seconds: float | None = None,
    seed: int = 0,
    method: str | None = None,
    solver: str | None = None,
    out: PathLike | None = None,
    allow_servers: Sequence[str] = (),
) -> dict[str, Any]:
    """Choose where to open sites. Raise a `PlannerError` on failure."""
    return run(
        "locate",
        source,
        Options(seconds, seed, method, solver, consent=allowing(allow_servers)),
        out,
    ).as_json()


def review_stock(source: PathLike, *, out: PathLike | None = None) -> dict[str, Any]:
    """Work out each family's levels and status. Raise a `PlannerError` on failure."""
    return run("stock", source, Options(), out).as_json()
