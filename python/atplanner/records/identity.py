"""Permanent IDs: a row gets one that no sheet names and that the workbook has never held."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Sequence

from atplanner.core.diagnostics import Diagnostics
from atplanner.core.i18n import _, translations
from atplanner.records.week import are_unlike, place_checksum
from atplanner.workbook.grid import Book, shown
from atplanner.workbook.names import fold
from atplanner.workbook.schema import sheets
from atplanner.workbook.tables.layout import data_rows
from atplanner.workbook.tables.reader import locate_table
from atplanner.workbook.tables.table import Row, Table, assign_ids, free_ids

STOP_SHEETS = ("Deliveries", "Pickups")
MATRICES = ("Distances", "Travel times")


def _columns(book: Book, sheet: str, *names: str) -> list[tuple[str, ...]]:
    """Return these columns' texts row by row, without the wait for reading a whole table."""
    grid, header = locate_table(book, sheet)
    if grid is None or header is None or not header.has(names[0]):
        return []
    lines, columns = (
        data_rows(grid, header, sheets()[sheet]).lines,
        [next(iter(header.sources(name)), None) for name in names],
    )
    return [tuple("" if at is None else shown(grid.cell(n, at)) for at in columns) for n in lines]


def taken_ids(book: Book) -> set[str]:
    """Return the IDs that no new row may get, folded."""
    places = [(sheet, "ID") for sheet in (*STOP_SHEETS, "Warehouses", "Vehicles")]
    places += [("Schedule", "ID"), ("Archive", "ID"), ("Archive", "Vehicle")]
    if not book.memory.ids:  # else it has all that the log names, and the log may be very long
        places.append(("Movements", "Stop"))
    # While no van has an ID, a reference to V1 can only mean the van that is about to get it.
    if any(id_ for (id_,) in _columns(book, "Vehicles", "ID")):
        places += [(sheet, "Vehicle") for sheet in (*STOP_SHEETS, "Schedule")]
    named = {id_ for place in places for (id_,) in _columns(book, *place)}
    for name in filter(book.tabs_of, MATRICES):
        from atplanner.workbook.matrix import read_matrix  # dialogs should not wait for NumPy

        if matrix := read_matrix(book, name, Diagnostics()):
            named.update(matrix.down.values(), matrix.across.values())
    return book.memory.ids | set(map(fold, named))


def new_id(book: Book, letter: str) -> str:
    return id_maker(book)(letter)


def id_maker(book: Book) -> Callable[[str], str]:
    """Return what gives out the next ID with a letter. It reads the sheets when first asked."""
    series: dict[str, Iterator[str]] = {}

    def make(letter: str) -> str:
        if letter not in series:
            taken = taken_ids(book) if letter in "DPV" else book.memory.ids
            series[letter] = free_ids(letter, taken)
        id_ = next(series[letter])
        book.memory.note_ids([id_])
        return id_

    return make


def loans_named(book: Book) -> set[str]:
    """Return the loans that the stops and the movements name, folded."""
    places = (*STOP_SHEETS, "Archive", "Movements")
    return {fold(id_) for sheet in places for (id_,) in _columns(book, sheet, "Loan")}


def name_rows(
    book: Book,
    stop_tables: Sequence[Table],
    warehouses: Table | None,
    vehicles: Table | None,
    diagnostics: Diagnostics,
) -> None:
    """Fill in the blank IDs, and give a stop that repeats another's ID a fresh one."""
    tables = [*stop_tables, *([vehicles] if vehicles else [])]
    repeats = _repeats(book, stop_tables, warehouses)
    unnamed = [[row for row in table.rows if not row.id or row in repeats] for table in tables]
    taken = taken_ids(book) if any(unnamed) else set()
    # The new IDs are remembered by whoever writes them.
    book.memory.note_ids([*taken, *(row.id for table in tables for row in table.rows)])
    for table, rows in zip(tables, unnamed, strict=True):
        assign_ids(rows, table.sheet.name[0], taken)
    for row, (typed, owner) in repeats.items():
        text = _("{sheet}, row {row}, has that ID too.").format(
            sheet=owner.table.grid.name, row=owner.line + 1
        )
        if _has_typed_distances(book, typed):
            advice = _("Typed distances use it, so give one of the two another ID.")
            diagnostics.errors.append(row.quote("ID", f"{text} {advice}"))
        else:
            advice = _("So this stop gets the ID {id}.").format(id=row.id)
            diagnostics.warnings.append(row.quote("ID", f"{text} {advice}"))


def _repeats(
    book: Book, stop_tables: Sequence[Table], warehouses: Table | None
) -> dict[Row, tuple[str, Row]]:
    """Return each row that must give up its ID, with that ID and the row that keeps it."""
    stops = [row for table in stop_tables for row in table.rows if row.id]
    owners = {fold(row.id): row for row in warehouses.rows} if warehouses else {}
    if len(set(owners).union(fold(row.id) for row in stops)) == len(owners) + len(stops):
        return {}
    # A copy that was pasted above its original must not take over the original's booking.
    booked = {tuple(map(fold, pair)) for pair in _columns(book, "Schedule", "ID", "Name")}
    for row in sorted(stops, key=lambda row: (fold(row.id), fold(row["Name"])) not in booked):
        owners.setdefault(fold(row.id), row)
    return {row: (row.id, owners[fold(row.id)]) for row in stops if owners[fold(row.id)] != row}


def typed_over(stop_tables: Sequence[Table], schedule: Table) -> dict[Row, str]:
    """Return the rows whose name and place both differ from their booking's, with the old name."""
    rows = [row for table in stop_tables for row in table.rows if row.id]
    counts, lines = Counter(fold(row.id) for row in rows), {fold(x.id): x for x in schedule.rows}
    return {
        row: line["Name"]
        for row in rows
        if counts[fold(row.id)] == 1 and (line := lines.get(fold(row.id)))
        if not line["Planned for"].startswith(place_checksum(row))
        and are_unlike(line["Name"], row["Name"])
    }


def _has_typed_distances(book: Book, id_: str) -> bool:
    from atplanner.workbook.matrix import read_matrix

    matrices = (read_matrix(book, name, Diagnostics()) for name in MATRICES)
    return any(matrix and matrix.uses(id_) for matrix in matrices)


def archived_as_recorded(book: Book, id_: str) -> int:
    """Return how often an earlier stop of this ID was recorded: users may type an ID again."""
    rows, yes = _columns(book, "Archive", "Recorded", "ID"), set(map(fold, translations("yes")))
    return sum(fold(recorded) in yes and fold(other) == fold(id_) for recorded, other in rows)
