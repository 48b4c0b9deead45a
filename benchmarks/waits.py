"""The wait for the whole command, and from the click to the finished sheets in Calc."""

from __future__ import annotations

import csv
import datetime as dt
import re
import statistics
import sys
import tempfile
import time
from pathlib import Path
from typing import Any, Callable, Iterator

from benchmarks.measuring import SHARED, atplanner, print_table
from benchmarks.wait_cases import EXAMPLE, SEARCH_SECONDS, grown_example, long_log, long_register
from buildtools import libreoffice

REPEATS = 3
_COMMANDS = {"routes": "routes.solve", "locate": "locate.solve", "stock": "stock.dashboard"}
_WEEKS = ("week-mixed-30", "week-mixed-40")
_DATES = ("Date", "Requested", "Reserved", "Lent", "Due", "Returned", "Inspected")
_COUNTER = {
    "lending.lend": {"Borrower": "B{n}", "Item": "F{n}", "Van": True},
    "taking_back.take_back": {"Search": "T{n}"},
    "finding.find": {"Search": "T{n}", "Action": "It is ready"},
}
_DATE_FORMAT = 2
"""From com.sun.star.util.NumberFormat."""


def _cell(text: str) -> str | float:
    if re.fullmatch(r"\d{4}-\d\d-\d\d", text):
        return (dt.date.fromisoformat(text) - dt.date(1899, 12, 30)).days
    try:
        return float(text)
    except ValueError:
        return text


def _load(office: Any, case: Path) -> Any:
    """Return a workbook as if it had been typed: numbers and dates are not texts."""
    document = office.open()
    dates = document.NumberFormats.getStandardFormat(_DATE_FORMAT, document.CharLocale)
    for path in sorted(case.glob("*.csv")):
        with path.open(encoding="utf-8") as file:
            rows = tuple(tuple(map(_cell, row)) for row in csv.reader(file))
        document.Sheets.insertNewByName(path.stem, 0)
        cells = document.Sheets[0].getCellRangeByPosition(0, 0, len(rows[0]) - 1, len(rows) - 1)
        cells.setDataArray(rows)
        for column in (at for at, title in enumerate(rows[0]) if title in _DATES):
            document.Sheets[0].Columns[column].NumberFormat = dates
    return document


def _wait(document: Any, action: Callable[[], object]) -> float:
    began = time.monotonic()
    action()
    document.CurrentController.ActiveSheet["A1:N60"].getDataArray()  # asking makes Calc calculate
    return time.monotonic() - began


def _click(office: Any, document: Any, job: str) -> float:
    def run() -> None:
        assert office.start(document, _COMMANDS[job], None).wait() == {}

    return _wait(document, run)


def _cases(folder: Path) -> Iterator[tuple[str, str, Path]]:
    for job in _COMMANDS:
        yield job, "example", EXAMPLE
        yield job, "example × 10", grown_example(folder / job, job)
    yield from (("routes", name, SHARED / "cases" / name) for name in _WEEKS)


def _row(office: Any, job: str, name: str, case: Path) -> list[object]:
    runs, document = [atplanner(job, case) for _ in range(REPEATS)], _load(office, case)
    click = statistics.median(_click(office, document, job) for _ in range(REPEATS))
    document.close(True)
    command, status = statistics.median(r.seconds for r in runs), runs[0].result.get("status", "")
    memory = round(max(run.megabytes for run in runs))
    beyond = command - SEARCH_SECONDS if status == "feasible" else ""
    return [job, name, status, command, beyond, memory, click, click - command]


def _long_log_row(office: Any, case: Path) -> list[object]:
    command, document = atplanner("stock", case).seconds, _load(office, case)
    sheets, row = document.Sheets, (46160, "F0", "loan", 50)
    return [
        "100,000 movements, 50 families",
        command,
        _click(office, document, "stock"),
        _wait(document, lambda: sheets["Stock"]["C2"].setValue(9)),
        _wait(document, lambda: sheets["Movements"]["A100002:D100002"].setDataArray((row,))),
    ]


def _counter_rows(office: Any, screen: Any, case: Path) -> Iterator[list[object]]:
    """The whole command includes reading the sheets, which in use is over before the typing."""
    document = _load(office, case)
    for command, typed in _COUNTER.items():
        opening, whole = [], []
        for n in range(1, REPEATS + 1):
            screen.wait_for("LibreOffice Calc")
            began, outcome = time.monotonic(), office.start(document, command, None)
            while "LibreOffice Calc" in screen.title():
                time.sleep(0.02)
            opening.append(time.monotonic() - began)
            time.sleep(0.5)
            screen.press("Escape")
            outcome.wait()
            values = {k: v.format(n=n) if isinstance(v, str) else v for k, v in typed.items()}
            began, reply = time.monotonic(), office.run(document, command, {"values": values})
            whole.append(time.monotonic() - began)
            assert not reply.get("failed") and not reply.get("cancelled"), reply
        yield [command, statistics.median(opening), statistics.median(whole)]


def _drive() -> None:
    from buildtools.driver import on_a_screen

    with on_a_screen() as (office, screen), tempfile.TemporaryDirectory() as folder:
        titles = ["20,000 loans, 3,000 items", "Dialog opens (s)", "Whole command (s)"]
        print_table(titles, _counter_rows(office, screen, long_register(Path(folder) / "loans")))
        office.close_documents()
        titles = ["Module", "Case", "Status", "Command (s)", "Beyond the search (s)", "MB"]
        titles += ["In Calc (s)", "More (s)"]
        print_table(titles, (_row(office, *case) for case in _cases(Path(folder))))
        print(f"\nA search that ends without a proof (feasible) has used its {SEARCH_SECONDS} s.")
        titles = ["Stock", "Command (s)", "Dashboard (s)", "Edit (s)", "New movement (s)"]
        print_table(titles, [_long_log_row(office, long_log(Path(folder) / "log"))])


if __name__ == "__main__":
    if "--drive" in sys.argv:
        _drive()
    else:
        libreoffice.drive("benchmarks.waits", "--drive", on_screen=True)
