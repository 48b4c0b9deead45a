"""The positions that the user has settled, by address. The workbook itself is their memory."""

from __future__ import annotations

from collections.abc import Sequence

from atplanner.core.diagnostics import Diagnostics
from atplanner.geo.addresses import columns
from atplanner.geo.addresses.matches import Answer, Match
from atplanner.geo.addresses.text import parts_of
from atplanner.workbook.grid import Book
from atplanner.workbook.tables.reader import read_table
from atplanner.workbook.tables.table import Row

MOST_ARCHIVED = 20_000
"""Of the archive's latest rows."""


def _key(address: str) -> str:
    return " ".join(word for part in parts_of(address) for word in part)


class Settled:
    def __init__(self, book: Book, rows: Sequence[Row]) -> None:
        """A later row wins, so this week's wins over the archive's."""
        has_stops = any(row.table.sheet.module == "routes" for row in rows)
        archive = has_stops and read_table(book, "Archive", Diagnostics(), False, False)
        self._typed: dict[str, Match] = {}
        self._accepted: dict[str, Match] = {}
        for row in (*(archive.rows[-MOST_ARCHIVED:] if archive else ()), *rows):
            position = row["Latitude"], row["Longitude"]
            if not row["Address"] or None in position or columns.has_moved(row):
                continue
            if not columns.is_ours(row):
                self._typed[_key(row["Address"])] = Match(*position, row["Address"], "house")
            elif not row["To check"]:
                found = Match(*position, row["Matched address"], row["Precision"] or "house")
                self._accepted[_key(row["Address"])] = found

    def typed(self, address: str) -> Answer | None:
        match = self._typed.get(_key(address))
        return Answer([match], True) if match else None

    def instead_of(self, answer: Answer, address: str) -> Answer:
        """A doubt that was cleared once is not raised again. A sure find on a newer map wins."""
        match = self._accepted.get(_key(address))
        return Answer([match], True) if match and (answer.doubt or not answer.chosen) else answer
