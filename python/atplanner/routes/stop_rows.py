"""Which sheets hold the stops. Dialogs need this without the wait for NumPy."""

from __future__ import annotations

from atplanner.workbook.table import Row

STOP_SHEETS = ("Deliveries", "Pickups")


def is_pickup(row: Row) -> bool:
    return row.table.sheet.name == "Pickups"
