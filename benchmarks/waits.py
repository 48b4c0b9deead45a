"""The wait for the whole command, and from the click to the finished sheets in Calc."""

from __future__ import annotations

import csv
import datetime as dt
import random
import statistics
import sys
import tempfile
import time
from pathlib import Path
from typing import Any, Iterator

from benchmarks.measuring import SHARED, atplanner, print_table, write_csv
from buildtools import environment, libreoffice

REPEATS = 3
_COMMANDS = {"routes": "routes.solve", "locate": "locate.solve", "stock": "stock.dashboard"}


def _cell(text: str) -> str | float:
    try:
        return float(text)
    except ValueError:
        return text


def _load(office: Any, case: Path) -> Any:
    document = office.open()
    for path in sorted(case.glob("*.csv")):
        with path.open(encoding="utf-8") as file:
            rows = tuple(tuple(map(_cell, row)) for row in csv.reader(file))
        document.Sheets.insertNewByName(path.stem, 0)
        cells = document.Sheets[0].getCellRangeByPosition(0, 0, len(rows[0]) - 1, len(rows) - 1)
        cells.setDataArray(rows)
    return document


def _cases() -> Iterator[tuple[str, Path]]:
    yield from ((job, environment.ROOT / "templates" / "example") for job in _COMMANDS)
    yield from (("routes", case) for case in sorted(SHARED.glob("cases/week-*-[34]0")))


def _row(office: Any, job: str, case: Path) -> list[object]:
    runs, clicks = [atplanner(job, case) for _ in range(REPEATS)], []
    document = _load(office, case)
    for _ in range(REPEATS):
        began = time.monotonic()
        assert office.start(document, _COMMANDS[job], None).wait() == {}
        clicks.append(time.monotonic() - began)
    document.close(True)
    command, click = statistics.median(run.seconds for run in runs), statistics.median(clicks)
    memory = round(max(run.megabytes for run in runs))
    return [
        job,
        case.name,
        runs[0].result.get("status", ""),
        command,
        memory,
        click,
        click - command,
    ]


def _long_log(office: Any, folder: Path) -> list[object]:
    chance, kinds = random.Random(1), ("loan", "return", "loan", "return", "donation", "discard")
    columns = ("Family", "Current stock", "Lead time (days)", "Time between reviews (days)")
    write_csv(folder / "Stock.csv", [columns, *((f"F{n}", 40, 2 + n % 29, 7) for n in range(50))])
    days = (dt.date(2024, 1, 1) + dt.timedelta(n * 868 // 100_000) for n in range(100_000))
    log = ((day, f"F{chance.randrange(50)}", chance.choice(kinds), 1) for day in days)
    write_csv(folder / "Movements.csv", [("Date", "Family", "Movement", "Quantity"), *log])
    command, document = atplanner("stock", folder).seconds, _load(office, folder)
    sheets, row = document.Sheets, (46160, "F0", "loan", 50)
    seconds = []
    for action in (
        lambda: office.run(document, "stock.dashboard"),
        lambda: sheets["Stock"]["C2"].setValue(9),
        lambda: sheets["Movements"]["A100002:D100002"].setDataArray((row,)),
    ):
        began = time.monotonic()
        action()
        sheets["Stock dashboard"]["A1:N60"].getDataArray()  # asking makes Calc recalculate
        seconds.append(time.monotonic() - began)
    return ["100,000 movements, 50 families", command, *seconds]


def _drive() -> None:
    from buildtools.driver import on_a_screen

    with on_a_screen() as (office, _screen):
        titles = ["Module", "Case", "Status", "Command (s)", "MB", "In Calc (s)", "More (s)"]
        print_table(titles, (_row(office, *case) for case in _cases()))
        titles = ["Stock", "Command (s)", "Dashboard (s)", "Edit (s)", "New movement (s)"]
        with tempfile.TemporaryDirectory() as folder:
            print_table(titles, [_long_log(office, Path(folder))])


if __name__ == "__main__":
    if "--drive" in sys.argv:
        _drive()
    else:
        libreoffice.drive("benchmarks.waits", "--drive", on_screen=True)
