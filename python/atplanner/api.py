"""The command line's work as functions. Each returns the object that `--json` prints."""

from __future__ import annotations

import datetime as dt
import os
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

from atplanner.core.diagnostics import InputError
from atplanner.core.i18n import _
from atplanner.core.options import MOST_COUNTS, Options, is_range
from atplanner.core.writing import write_files

if TYPE_CHECKING:
    from atplanner.report.outcome import Outcome
    from atplanner.routes.results.outcome import RouteOutcome
    from atplanner.workbook.grid import Book

PathLike = str | os.PathLike[str]
METHODS, SOLVERS = ("auto", "milp"), ("highs", "cbc")
AIMS = ("cost", "coverage", "greatest distance")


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
    book = open_book(Path(source))
    outcome = solver_of(job)(book, options)
    if out is not None:
        files = exporter_of(job)(outcome)
        write_files(Path(out), files)
        if job == "routes":
            from atplanner.routes.export.files import remove_outdated
            from atplanner.routes.export.letters import unprintable

            remove_outdated(Path(out), files)
            outcome.warnings.extend(unprintable(cast("RouteOutcome", outcome)))
    return outcome


def solver_of(job: str) -> Callable[[Book, Options], Outcome]:
    """Imported on use: one module should not wait for another's libraries."""
    if job == "routes":
        from atplanner.routes import planning as routes

        return routes.plan_routes
    if job == "locate":
        from atplanner.locate import planning as locate

        return locate.locate_sites
    if job == "loans":
        from atplanner.loans import planning as loans

        return loans.review_loans
    from atplanner.stock import planning as stock

    return stock.review_stock


def exporter_of(job: str) -> Callable[[Any], dict[str, bytes]]:
    if job == "routes":
        from atplanner.routes.export.files import route_files

        return route_files
    if job == "locate":
        from atplanner.locate.export.files import site_files

        return site_files
    if job == "loans":
        from atplanner.loans.export.files import loan_files

        return loan_files
    from atplanner.stock.export.files import stock_files

    return stock_files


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
    aim: str | None = None,
    how_many: tuple[int, int] | None = None,
    moves: int | None = None,
    compare_aims: bool = False,
) -> dict[str, Any]:
    """Choose where to open sites. Raise a `PlannerError` on failure."""
    if aim not in (None, *AIMS):
        raise ValueError(f"aim must be one of {AIMS}, not {aim!r}")
    if (how_many is not None) + (moves is not None) + compare_aims > 1:
        raise ValueError("give only one of how_many, moves and compare_aims")
    if how_many is not None and not is_range(*how_many):
        raise ValueError(f"how_many must span 1 to {MOST_COUNTS} numbers from 1 up, not {how_many}")
    if moves is not None and moves < 1:
        raise ValueError(f"moves must be at least 1, not {moves}")
    options = Options(seconds, seed, method, solver, consent=allowing(allow_servers))
    options = replace(options, aim=aim, counts=how_many, moves=moves, compare_aims=compare_aims)
    return run("locate", source, options, out).as_json()


def review_stock(source: PathLike, *, out: PathLike | None = None) -> dict[str, Any]:
    """Work out each family's levels and status. Raise a `PlannerError` on failure."""
    return run("stock", source, Options(), out).as_json()


def review_loans(
    source: PathLike, *, today: dt.date | None = None, out: PathLike | None = None
) -> dict[str, Any]:
    """Say who has what and who is waiting on one day. Raise a `PlannerError` on failure."""
    day = today.date() if isinstance(today, dt.datetime) else today
    return run("loans", source, Options(today=day), out).as_json()
