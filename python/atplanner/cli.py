"""The `atplanner` command."""

from __future__ import annotations

import argparse
import contextlib
import datetime as dt
import json
import os
import signal
import sys
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NoReturn

from atplanner import api
from atplanner.core import process, units
from atplanner.core.diagnostics import InputError, PlannerError
from atplanner.core.formatting import DAYS
from atplanner.core.i18n import LANGUAGES, _, speaking
from atplanner.core.options import MOST_COUNTS, Options, is_range
from atplanner.core.version import __version__
from atplanner.core.writing import write_files

_JOBS = {
    "routes": "plan the week's deliveries and pick-ups",
    "locate": "choose where to open sites",
    "stock": "work out stock levels and what to order",
    "loans": "say who has what, who is waiting, and how many items to own",
}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}. See: {self.prog} --help")


def _seconds(text: str) -> float:
    with contextlib.suppress(ValueError):
        if 0 < float(text) <= 1e9:
            return float(text)
    raise argparse.ArgumentTypeError(f"“{text}” is not a number of seconds above 0")


def _date(text: str) -> dt.date:
    with contextlib.suppress(ValueError):
        return dt.date.fromisoformat(text)
    raise argparse.ArgumentTypeError(f"“{text}” is not a date such as 2027-01-31")


def _counts(text: str) -> tuple[int, int]:
    with contextlib.suppress(ValueError):
        least, most = map(int, text.split("-"))
        if is_range(least, most):
            return least, most
    raise argparse.ArgumentTypeError(f"“{text}” is not a range such as 3-8, of up to {MOST_COUNTS}")


def _moves(text: str) -> int:
    with contextlib.suppress(ValueError):
        if int(text) >= 1:
            return int(text)
    raise argparse.ArgumentTypeError(f"“{text}” is not a whole number from 1 up")


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="atplanner", description="Planning for charities that lend equipment.")
    parser.add_argument("--version", action="version", version=f"atplanner {__version__}")
    commands = parser.add_subparsers(dest="job", required=True)
    for name, purpose in _JOBS.items():
        job = commands.add_parser(name, help=purpose, description=purpose)
        job.add_argument("input", help="an .ods or .xlsx workbook, or a folder of CSV files")
        job.add_argument("--json", action="store_true", help="print the result as one JSON object")
        job.add_argument("--out", metavar="DIR", help="write the tables and pictures here")
        job.add_argument("--seconds", type=_seconds, metavar="S", help="the longest search")
        job.add_argument("--seed", type=int, default=0, metavar="N", help="of the random search")
        job.add_argument("--method", choices=api.METHODS, help="milp is the published model")
        job.add_argument("--solver", choices=api.SOLVERS, help="the solver for milp")
        job.add_argument(
            "--allow-server",
            action="append",
            default=[],
            metavar="URL",
            help="agree to send addresses or coordinates to this server",
        )
        job.add_argument("--language", choices=list(LANGUAGES), default="en", help="of messages")
        job.add_argument("--locale", default="", help="miles, paper and clock as in en-US")
        job.add_argument("--currency", default="", metavar="SIGN", help="to show with amounts")
    week = commands.choices["routes"]
    week.add_argument("--replan", choices=DAYS, metavar="DAY", help="plan the rest from Mon, Tue…")
    week.add_argument(
        "--allow-moves", action="store_true", help="when planning the rest, days may change"
    )
    week.add_argument("--check", action="store_true", help="judge the sheet Schedule as it stands")
    sites = commands.choices["locate"]
    sites.add_argument("--aim", choices=api.AIMS, help="what comes before the cost")
    asked = sites.add_mutually_exclusive_group()
    asked.add_argument("--how-many", type=_counts, metavar="A-B", help="try each number of sites")
    asked.add_argument("--moves", type=_moves, metavar="K", help="keep all but K of today's sites")
    asked.add_argument(
        "--compare-aims", action="store_true", help="try each aim, and today's sites"
    )
    commands.choices["loans"].add_argument("--today", type=_date, metavar="DATE", help="YYYY-MM-DD")
    example = commands.add_parser("example", help="write the example as a folder of CSV files")
    example.add_argument("folder", metavar="DIR")
    example.set_defaults(language="en", locale="", currency="")
    return parser


def _write_example(folder: Path) -> str:
    from atplanner.example import example_files

    files = example_files()
    for name, content in files.items():
        if (folder / name).is_file() and (folder / name).read_bytes() != content:
            text = _("“{path}” exists and would be overwritten. Name an empty folder.")
            raise InputError(text.format(path=folder / name))
    write_files(folder, files)
    return _("The example is in {folder}.").format(folder=folder)


def _work(arguments: argparse.Namespace) -> str:
    if arguments.job == "example":
        return _write_example(Path(arguments.folder))
    options = Options(
        arguments.seconds,
        arguments.seed,
        arguments.method,
        arguments.solver,
        today=getattr(arguments, "today", None),
        consent=api.allowing(arguments.allow_server),
    )

    if arguments.job == "routes":
        from_day = DAYS.index(arguments.replan) if arguments.replan else None
        options = replace(
            options, from_day=from_day, allow_moves=arguments.allow_moves, check=arguments.check
        )
    elif arguments.job == "locate":
        options = replace(options, aim=arguments.aim, counts=arguments.how_many)
        options = replace(options, moves=arguments.moves, compare_aims=arguments.compare_aims)

    def stop_early(*_signal: object) -> None:
        """The first Ctrl+C ends the search with its best plan. The second ends the program."""
        options.halt.set()
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    before = signal.signal(signal.SIGINT, stop_early)
    try:
        outcome = api.run(arguments.job, arguments.input, options, arguments.out)
    finally:
        signal.signal(signal.SIGINT, before)
    if arguments.json:
        return _json(outcome.as_json())
    warnings = (
        _("Warning: {text}").format(text=diagnostic.message) for diagnostic in outcome.warnings
    )
    return "\n".join([*outcome.lines(), *warnings])


def _json(result: dict[str, Any]) -> str:
    return json.dumps(result, allow_nan=False)


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    process.use_one_blas_thread()
    process.write_utf8()
    with contextlib.ExitStack() as stack:
        output = sys.stdout
        try:
            arguments = _parser().parse_args(words)
            stack.enter_context(speaking(arguments.language))
            local = units.of_locale(arguments.locale)
            stack.enter_context(units.using(local.overridden({"currency": arguments.currency})))
            output = stack.enter_context(process.guarded_output())
            print(_work(arguments), file=output)
        except PlannerError as error:
            failure = error
        except Exception as error:
            if os.environ.get("ATPLANNER_DEBUG"):
                raise
            failure = PlannerError(process.our_fault(error))
        else:
            return 0
        if "--json" in words:
            print(_json({"errors": failure.errors}), file=output)
        else:
            print(failure, file=sys.stderr)
        return failure.exit_status
