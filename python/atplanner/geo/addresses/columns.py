"""The columns that tell looked-up coordinates from typed ones, and fresh from stale."""

from __future__ import annotations

import zlib

from atplanner.geo.addresses.matches import Match
from atplanner.workbook.grid import shown
from atplanner.workbook.names import fold
from atplanner.workbook.tables.table import Row


def _digest(text: str) -> str:
    return f"{zlib.crc32(text.encode()) % 16**4:04x}"


def _position_digest(row: Row) -> str:
    return _digest(f"{row['Latitude'] or 0:.6f} {row['Longitude'] or 0:.6f}")


def _stamp(source: tuple[str, str]) -> str:
    name, version = source
    return f"{name} #{_digest(version)}"


def has_moved(row: Row) -> bool:
    """Coordinates that were found before a town was added in its own column still count."""
    same = fold(row["Address"]), fold(shown(row.cell("Address")))
    return bool(row["Found for"]) and fold(row["Found for"]) not in same


def is_ours(row: Row) -> bool:
    """Tell whether the coordinates are still those that were looked up."""
    return bool(row["Found for"]) and row["Found in"].endswith(f"-{_position_digest(row)}")


def is_doubtful(row: Row) -> bool:
    return bool(row["To check"]) and is_ours(row)


def is_stale(row: Row, source: tuple[str, str] | None) -> bool:
    """`source` is the name and the version of where addresses are looked up now."""
    if has_moved(row):
        return True
    if source is None or not is_ours(row):
        return False
    is_whole = fold(row["Found for"]) == fold(row["Address"])
    return not (is_whole and row["Found in"].startswith(_stamp(source)))


def record(row: Row, match: Match, doubt: str, source: tuple[str, str]) -> None:
    row.fill("Latitude", match.latitude)
    row.fill("Longitude", match.longitude)
    row.fill("Matched address", match.label)
    row.fill("Precision", match.precision)
    row.fill("To check", doubt)
    row.fill("Found for", row["Address"])
    row.fill("Found in", f"{_stamp(source)}-{_position_digest(row)}")
