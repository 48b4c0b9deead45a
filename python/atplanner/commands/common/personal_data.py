"""Where people's names are kept, and which of them have been kept long enough."""

from __future__ import annotations

import calendar
import contextlib
import datetime as dt
import html
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from atplanner.commands.common import steps
from atplanner.commands.context.context import Context
from atplanner.core.diagnostics import Diagnostics
from atplanner.core.formatting import DAYS
from atplanner.core.i18n import N_, _, translations
from atplanner.records.model import Records
from atplanner.workbook.grid import shown
from atplanner.workbook.settings import read_settings
from atplanner.workbook.tables.table import Row

PERSONAL = (
    *("Name", "Address", "Latitude", "Longitude", "Phone", "Notes", "Email"),
    *("Matched address", "To check", "Found for", "Copied"),
)
PAPERS = N_("Loan papers")
_DRIVER_FILES = (
    *("drivers.pdf", "routes.gpx", "calls.csv", "trips.ics"),
    *(f"driver-{day}-*.html" for day in DAYS),
)


def personal_columns(row: Row) -> list[int]:
    return [at for name in PERSONAL for at in row.table.header.sources(name)]


def is_named(row: Row) -> bool:
    return any(shown(row.table.grid.cell(row.line, at)) for at in personal_columns(row))


def _folders(context: Context, name: str) -> list[Path]:
    """They were named in the language of their day."""
    parent = context.folder
    return [parent / word for word in dict.fromkeys(translations(name)) if (parent / word).is_dir()]


def driver_prints(context: Context) -> Iterator[list[Path]]:
    """Yield the files that we wrote at each of this workbook's prints."""
    stem = f"{context.workbook} ".lstrip()
    for folder in (
        one for parent in _folders(context, "Driver sheets") for one in parent.iterdir()
    ):
        with contextlib.suppress(ValueError):
            dt.date.fromisoformat(folder.name.removeprefix(stem)[:10])
            if folder.name.startswith(stem):
                yield [x for name in _DRIVER_FILES for x in folder.glob(name) if x.is_file()]


def words_in(file: Path) -> str:
    """Return a printed file's text, in which to look for a client."""
    if file.suffix in (".pdf", ".ics"):  # the pages repeat the one, and the other names nobody
        return ""
    text = file.read_text("utf-8", "replace")
    if file.suffix != ".html":
        return text
    # Only what was typed: a picture's bytes could spell any short name.
    return "\n".join(map(html.unescape, re.findall(r"<bdi>([^<]*)</bdi>", text)))


def loan_papers(context: Context) -> list[Path]:
    folders = (parent / context.workbook for parent in _folders(context, PAPERS))
    return [
        file
        for one in folders
        for name in ("slip *.pdf", "messages.pdf", "person.csv")
        for file in one.glob(name)
    ]


@dataclass(frozen=True)
class Expired:
    before: dt.date
    borrowers: list[Row]
    """All their loans had ended by then."""
    stops: list[Row]
    files: list[Path]

    def __bool__(self) -> bool:
        return bool(self.borrowers or self.stops or self.files)


def months_before(day: dt.date, months: int) -> dt.date:
    year, month = divmod(12 * day.year + day.month - 1 - months, 12)
    return dt.date(year, month + 1, min(day.day, calendar.monthrange(year, month + 1)[1]))


def expired(context: Context, records: Records) -> Expired:
    diagnostics = Diagnostics()
    settings = read_settings(context.book, "Loan settings", diagnostics)
    diagnostics.stop_on_errors()
    before = months_before(context.today, settings["Keep personal data (months)"])
    ends: dict[str, dt.date] = {}
    for loan in records.loans.values():
        ends[loan.borrower] = max(ends.get(loan.borrower, dt.date.min), loan.closed or dt.date.max)
    people = steps.find_table(context, "Borrowers") if ends else None
    borrowers = [x for x in (people.rows if people else ()) if ends.get(x.id, before) < before]
    archive = steps.find_table(context, "Archive")
    last = before - dt.timedelta(7)
    stops = [x for x in (archive.rows if archive else ()) if (x["Week starting"] or before) <= last]
    files = [*(file for files in driver_prints(context) for file in files), *loan_papers(context)]
    old = [file for file in files if dt.date.fromtimestamp(file.stat().st_mtime) < before]
    return Expired(before, list(filter(is_named, borrowers)), list(filter(is_named, stops)), old)


def reminder(context: Context, records: Records) -> list[str]:
    text = _(
        "Some names and addresses are older than you want to keep. Choose Loans > Remove old "
        "personal data."
    )
    return [text] if expired(context, records) else []
