"""Feed each reader mutated input. It must give a value or a clear error, quickly.

PYTHONPATH=python:tests .env/dev/bin/python -m support.fuzz SECONDS [SEED [TARGET ...]]
"""

import contextlib
import datetime as dt
import itertools
import random
import re
import sys
import tempfile
import time
import zipfile
from functools import cache
from pathlib import Path

from atplanner.core.diagnostics import Diagnostics, InputError
from atplanner.core.options import Options
from atplanner.geo.addresses import text as address
from atplanner.locate.reading import read_study
from atplanner.routes.inputs.reading import read_week
from atplanner.stock.reading import read_stock
from atplanner.workbook.formats.opening import open_book
from atplanner.workbook.grid import CellError, Percent
from atplanner.workbook.parsing.coordinates import read_pair
from atplanner.workbook.parsing.numerals import Unreadable
from atplanner.workbook.parsing.values import Habits, habits_of, read_value
from atplanner.workbook.parsing.visits import Calendar, read_visit
from atplanner.workbook.schema import Field, sheets
from support.books import WEEK, book
from support.files import cell, ods, row, xlsx
from support.typed import MONDAY, SHELF, STUDY

SCRAPS = [
    *"0123456789 .,:;/-+'\"()<>@%€°#*!=&|\t\n\0²½٣\u202e\U0001f6cfİß",
    *[
        "12",
        "31",
        "2027",
        "99999999999",
        "1e999",
        "nan",
        "9" * 400,
        " pm",
        "h",
        " a ",
        " de ",
        "not ",
    ],
    *["Mon", "mar", "Jan", "dl", " except ", "after ", "weeks", "noon", "{0}", "_x000D_", "N", "W"],
]
VALUES = {
    "dates": ["2027-01-31", "31/01/2027 2pm", "Thu 7 Jan", "5-7 Jan", "26-03-02", "46418"],
    "times": ["9:30", "de 10 a 12", "after 2 pm", "Mon-Fri except Wed", "Thu 10:00", "0,375"],
    "numbers": [
        "1.234,5 €",
        "2 pcs",
        "every 2 weeks",
        "1 h 30",
        "41°23'15\"N 2°9'E",
        "geo:41.5,2.2",
    ],
    "addresses": ["C/ Major, 3-7, 2n 1a, 08221 Terrassa", "Flat 2, 12a High Street", "Landstr. 40"],
}
CELLS = [
    *[None, "", True, 0.0, -1.0, 1.5, 1e308, Percent(0.5), CellError("#REF!"), "Total", "x", "✓"],
    *[
        dt.datetime.max,
        dt.datetime.min,
        dt.datetime(2027, 1, 7, 2),
        dt.timedelta(1),
        dt.timedelta(-1),
    ],
    *["Status", "Town", "GPS", "Units", "Offers a", "Demand: a", "Lead time (weeks)", "Pickups"],
    *["cancelled", "Source: us", "1.500", "High", "Days", "Earliest", "Latest", "Address", "ID"],
]
BOOK = WEEK | STUDY | SHELF
BOOK |= {
    "Movements": "Date,Family,Movement,Quantity" + "\n2026-03-02,BED,loan,2\n1/2/26,BED,in,1" * 4,
    "Pickups": "Name,Latitude,Longitude,Days,Earliest,Latest\nAna,41.4,2.1,Mon,9:00,12:00",
    "Distances": "ID,W1,D1,D2\nW1,0,2,3\nD1,2,0,1",
    "Route settings": "Setting,Value\nWeek starting,2027-01-04\nStart time,9:00",
    "Stock settings": "Setting,Value\nFrom,2026-01-01\nTo,2027-01-01",
}


def mutated(rng, text, scraps=SCRAPS):
    for _ in range(rng.randint(1, 4)):
        start = rng.randint(0, len(text))
        end = start + rng.choice((0, 0, 1, 2, 8))
        new = rng.choice([rng.choice(scraps), text[start:end], text[:0]])
        text = text[:start] + new * rng.choice((1, 1, 1, 1, 2, 30, 3000)) + text[end:]
        text = text[:200_000]
    return text


def value(kind, rng, _folder):
    text = mutated(rng, rng.choice(VALUES[kind]))
    if kind == "addresses":
        words = [word for part in address.parts_of(text) for word in part]
        return address.street_name(words), address.house_numbers(text)
    habits = rng.choice([Habits(), habits_of([text], ".", ",")])
    for declared in _fields():
        with contextlib.suppress(Unreadable):
            read_value(text, declared, habits)
    with contextlib.suppress(Unreadable):
        read_visit(text[:120], Calendar(rng.choice([None, MONDAY])), rng.random() < 0.5)
    return read_pair(text)


@cache
def _fields():
    fields = (field for sheet in sheets().values() for field in sheet.fields)
    return [*{(f.type, f.units, f.choices): f for f in fields}.values(), Field("", "", "date")]


def csv(rng, _folder):
    text = mutated(rng, rng.choice(list(BOOK.values())).replace(",", rng.choice(",;\t")))
    data = text.encode(rng.choice(["utf-8", "utf-8-sig", "utf-16", "utf-32", "cp1252"]), "replace")
    with tempfile.TemporaryDirectory() as folder, contextlib.suppress(InputError):
        data = (
            mutated(rng, data, [b"\xff", b"\0", b"\xfe\xff", b'"']) if rng.random() < 0.3 else data
        )
        (Path(folder) / "Sheet.csv").write_bytes(data)
        assert open_book(Path(folder)).grid("Sheet").delimiter


@cache
def _members(kind, folder):
    typed = ["V1", 10, dt.date(2027, 1, 4), dt.time(9), "=1+1", True]
    spanned = cell(10, 'table:number-rows-spanned="2" table:number-columns-repeated="2"')
    if kind == "ods":
        path = ods(
            folder, row("ID", "Capacity"), row("V1", spanned, more='table:number-rows-repeated="2"')
        )
    else:
        path = xlsx(folder, ["ID", "Capacity"], typed, change=lambda s: s.merge_cells("B2:B3"))
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist() if "theme" not in name}


def workbook(kind, rng, folder):
    members, path = dict(_members(kind, folder)), folder / "fuzzed"
    name = rng.choice([*members, *(n for n in members if re.search("content|sheet1", n))])
    # Most damage to XML only breaks it. Changing a value gets further.
    spot = rng.choice(list(re.finditer(rb'(?<==")[^"]*|(?<=>)[^<]+', members[name])))
    new = rng.choice([mutated(rng, spot[0].decode()), rng.choice(SCRAPS), "-1", "1048576", "XFD9"])
    members[name] = members[name][: spot.start()] + new.encode() + members[name][spot.end() :]
    if rng.random() < 0.2:
        members[name] = mutated(rng, members[name], [b"<", b"/>", b"<c>", b"</row>", b"&#0;"])
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for member in members:
            archive.writestr(member, members[member])
    if rng.random() < 0.1:
        path.write_bytes(mutated(rng, path.read_bytes(), [b"\0", b"\xff", b"PK"]))
    with contextlib.suppress(InputError):
        opened = open_book(path)
        return [opened.grid(name) for name in opened.names]


def tables(rng, _folder):
    source = book(BOOK)
    for _ in range(rng.randint(1, 12)):
        rows = source.grid(rng.choice(source.names)).rows
        line = rng.choice(rows)
        typed = rng.choice(VALUES[rng.choice(list(VALUES))])
        new = rng.choice([rng.choice(CELLS), rng.choice(CELLS), typed, mutated(rng, typed)])
        at = rng.randint(0, len(line))
        if rng.random() < 0.2:
            rows.insert(rng.randint(0, len(rows)), rng.choice([[], [new], list(line)]))
        elif rng.random() < 0.3:
            rows[0].append(rng.choice(CELLS[-17:]))
            for cells in rows[1:]:
                cells[len(rows[0]) - 1 :] = [None] * (len(rows[0]) - 1 - len(cells)) + [new]
        else:
            line[at : at + 1] = [new]
    for read in (read_week, read_stock, read_study):
        with contextlib.suppress(InputError):
            read(source, Options(), Diagnostics())


TARGETS = {
    **{kind: lambda *given, kind=kind: value(kind, *given) for kind in VALUES},
    **{kind: lambda *given, kind=kind: workbook(kind, *given) for kind in ("ods", "xlsx")},
    "csv": csv,
    "tables": tables,
}


def play(target, seed, folder):
    try:
        TARGETS[target](random.Random(seed), folder)
    except Exception as error:
        error.add_note(f"{target}, seed {seed}")
        raise


if __name__ == "__main__":
    import resource

    resource.setrlimit(resource.RLIMIT_AS, (1500 * 2**20,) * 2)
    seconds, first = float(sys.argv[1]), int((sys.argv[2:] or [0])[0])
    for target in sys.argv[3:] or TARGETS:
        with tempfile.TemporaryDirectory() as scratch:
            end, worst = time.process_time() + seconds, (0.0, 0)
            for seed in itertools.count(first):
                if (start := time.process_time()) > end:
                    break
                play(target, seed, Path(scratch))
                worst = max(worst, (time.process_time() - start, seed))
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024
        slowest = "slowest {:.2f} s (seed {})".format(*worst)
        print(f"{target}: {seed - first} inputs, {slowest}, {peak} MB")
