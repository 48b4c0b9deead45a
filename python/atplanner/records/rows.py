"""From rows to records and back. The one statement of which column holds what."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from atplanner.core.i18n import _
from atplanner.records.model import Belongings, Booking, Family, Movement, Slot, StopRecord, Window
from atplanner.workbook.grid import letters, shown
from atplanner.workbook.names import fold
from atplanner.workbook.parsing.days import WEEK
from atplanner.workbook.tables.table import Row, Table


def is_pickup(row: Row) -> bool:
    return row.table.sheet.name == "Pickups"


def own_titles(table: Table) -> dict[int, str]:
    """Return a title for each column that is not ours. No two are alike, and none is empty."""
    grid, ours, titles = table.grid, set(table.header.columns.values()), dict[int, str]()
    width = max([*map(len, grid.rows), *(max(row) + 1 for row in grid.notes.values() if row)])
    for at in (at for at in range(width) if at not in ours):
        title = shown(grid.cell(table.header.row, at))
        if not title or fold(title) in map(fold, titles.values()):
            title = f"{title} {_('Column {letter}').format(letter=letters(at))}".strip()
        titles[at] = title
    return titles


def belongings(table: Table, lines: Iterable[int]) -> list[Belongings]:
    """A comment in a column of ours is filed under that column's declared name."""
    grid, titles = table.grid, own_titles(table)
    names = {at: name for name, at in table.header.columns.items()} | titles
    return [
        Belongings(
            {title: cell for at, title in titles.items() if shown(cell := grid.cell(line, at))},
            {names[at]: text for at, text in grid.notes.get(line, {}).items()},
        )
        for line in lines
    ]


def stops_of(tables: Sequence[Table]) -> dict[str, StopRecord]:
    """Every row has its own ID by now."""
    return {
        row.id: StopRecord(
            row.id,
            is_pickup(row),
            {
                n: cell
                for n, at in table.header.columns.items()
                if n != "ID" and shown(cell := table.grid.cell(row.line, at))
            },
            {name: row[name] for name in table.values},
            own,
            {fault.column: fault.text for fault in row.faults},
        )
        for table in tables
        for row, own in zip(table.rows, belongings(table, table.lines), strict=True)
    }


def schedule_lines(table: Table | None, stops: Iterable[str]) -> dict[str, Row]:
    """Return the rows by ID, spelled as on the stop's own row.

    A row without an ID of its own gets a key that no ID can be. Only a reset accepts such rows.
    """
    spelled, lines = {fold(id_): id_ for id_ in stops}, dict[str, Row]()
    for row in table.rows if table else ():
        id_ = spelled.setdefault(fold(row.id), row.id)
        lines[id_ if id_ and id_ not in lines else f" {id_} {row.line + 1}"] = row
    return lines


def bookings_of(lines: Mapping[str, Row]) -> dict[str, Booking]:
    rows = list(lines.values())
    owns = belongings(rows[0].table, (row.line for row in rows)) if rows else []
    return {id_: _booking(id_, lines[id_], own) for id_, own in zip(lines, owns, strict=True)}


def _booking(id_: str, row: Row, own: Belongings) -> Booking:
    told = row["Promised day"]
    return Booking(
        id_,
        row["Name"],
        min(row["Day"]) if row["Day"] else None,
        row["Vehicle"] or "",
        row["Warehouse"] or "",
        row["Position"],
        _whole(row["Arrival"]),
        row["Progress"],
        row["Locked"] == "yes",
        row["Recorded"] == "yes",
        Slot(min(told), _whole(row["Promised time"]), row["Promised van"] or "") if told else None,
        row["Missed on"] or frozenset(),
        row["Why it waits"],
        row["Planned for"],
        own,
        row["Trip"],
        *(_window(row[column]) for column in ("Window", "Promised window")),
    )


def _window(slots: Sequence[tuple[frozenset[int], float, float]] | None) -> Window | None:
    return (round(slots[0][1]), round(slots[0][2])) if slots else None


def _whole(minutes: float | None) -> int | None:
    return None if minutes is None else round(minutes)


def _days(day: int | None) -> frozenset[int] | None:
    return None if day is None else frozenset({day})


def booking_values(booking: Booking) -> dict[str, Any]:
    day, minutes, van = booking.promise or (None, None, "")
    return {
        "ID": booking.id,
        "Name": booking.name,
        "Day": _days(booking.day),
        "Vehicle": booking.vehicle,
        "Warehouse": booking.warehouse,
        "Position": booking.position,
        "Progress": booking.progress,
        "Locked": "yes" if booking.locked else None,
        "Recorded": "yes" if booking.recorded else None,
        "Arrival": booking.arrival,
        "Promised day": _days(day),
        "Promised time": minutes,
        "Promised van": van,
        "Trip": booking.trip,
        "Window": booking.window and ((WEEK, *booking.window),),
        "Promised window": booking.promised_window and ((WEEK, *booking.promised_window),),
        "Missed on": booking.missed or None,
        "Why it waits": booking.reason,
        "Planned for": booking.checksum,
    }


def family_lines(table: Table | None) -> dict[str, Row]:
    """A family that is listed twice is left out, because nobody can tell which row to change."""
    rows: dict[str, list[Row]] = {}
    for row in table.rows if table else ():
        rows.setdefault(fold(row.id), []).append(row)
    return {found[0].id: found[0] for key, found in rows.items() if key and len(found) == 1}


def families_of(lines: Mapping[str, Row]) -> dict[str, Family]:
    return {
        id_: Family(
            *(id_, row["Product"], row["Current stock"], row["Loan length (days)"]),
            *(row["Turnaround (days)"] or 0, row["Inspect every (days)"]),
            *(row["On order"] or 0, row["Price"]),
        )
        for id_, row in lines.items()
    }


def movements_of(log: Table | None, stock: Table | None) -> dict[int, Movement]:
    """Return the movements that can be read, by their line."""
    if log is None or stock is None:
        return {}
    index = stock.index()
    found = {name: index.get(name) for name in set(log.values["Family"]) if name}
    ids = {name: stock.rows[at].id for name, at in found.items() if at is not None}
    names = "Date", "Family", "Movement", "Quantity", "Stop", "In current stock", "Import key"
    return {
        line: Movement(
            date, ids[name], kind, quantity, stop or "", mark and mark == "yes", key, loan or ""
        )
        for line, date, name, kind, quantity, stop, mark, key, loan in zip(
            log.lines, *(log.values[name] for name in (*names, "Loan")), strict=True
        )
        if date and name in ids and kind and quantity is not None
    }


def movement_values(movement: Movement) -> dict[str, Any]:
    return {
        "Date": movement.date,
        "Family": movement.family,
        "Movement": movement.kind,
        "Quantity": movement.quantity,
        "In current stock": {True: "yes", False: "no", None: None}[movement.counted],
        "Stop": movement.stop,
        "Import key": movement.key,
        "Loan": movement.loan,
    }
