"""Read sheets as a module does, and gather what it makes of them and all that it says."""

import datetime as dt

from atplanner.core.diagnostics import Diagnostics, InputError
from atplanner.core.options import Options
from atplanner.locate.reading import read_study
from atplanner.routes.inputs.reading import read_week
from atplanner.stock.reading import read_stock
from atplanner.workbook.tables.reader import read_table
from atplanner.workbook.tables.windows import Timing
from support.books import WEEK, book

MONDAY = dt.date(2027, 1, 4)
STUDY = {
    "Sites": "ID,Latitude,Longitude\nS1,41.40,2.15\nS2,41.45,2.15",
    "Demand": "ID,Latitude,Longitude,Demand\nA1,41.41,2.15,10\nA2,41.43,2.15,20",
}
SHELF = {"Stock": "Family,Current stock,Lead time,Time between reviews\nBED,3,2,1"}


def table(content, name="Deliveries", first=MONDAY, source=None):
    """Return the values by column, and every message."""
    found = Diagnostics()
    read = read_table(source or book(**{name: content}), name, found, timing=Timing(first))
    faults = read.all_faults() if read else []
    return read and read.values, [p.message for p in (*found.errors, *faults, *found.warnings)]


def row(name="Deliveries", first=MONDAY, **cells):
    values, said = table([["ID", *cells], ["X1", *cells.values()]], name, first)
    return {column: listed[0] for column, listed in values.items()}, said


def _module(read, source, **options):
    found = Diagnostics()
    try:
        return read(source, Options(**options), found), [p.message for p in found.warnings]
    except InputError as error:
        return None, [p.message for p in error.problems]


def week(source=None, **sheets):
    return _module(read_week, source or book(WEEK, **sheets))


def study(**sheets):
    return _module(read_study, book(STUDY, **sheets))


def stock(*movements, today=dt.date(2030, 1, 1), **sheets):
    rows = [["Date", "Family", "Movement", "Quantity"]]
    rows += [[date, "BED", *rest] for date, *rest in movements]
    return _module(read_stock, book(SHELF | {"Movements": rows}, **sheets), today=today)
