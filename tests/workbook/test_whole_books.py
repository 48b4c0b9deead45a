"""Odd and damaged input through each module's front door."""

import csv
import datetime as dt
import io
import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image

from atplanner.api import exporter_of
from atplanner.core.diagnostics import PlannerError
from atplanner.core.options import Options
from atplanner.locate.planning import locate_sites
from atplanner.routes.planning import plan_routes
from atplanner.stock.planning import review_stock
from atplanner.workbook.grid import CellError, Percent
from support.books import WEEK, book

BOOKS = {
    plan_routes: {
        "Warehouses": "ID,Name,Latitude,Longitude,Days,Opens\nW1,NAME,41.38,2.15,Mon,9:00",
        "Vehicles": "ID,Capacity,Fixed cost,Cost per km,Time limit (min)\nNAME,10,50,1,200",
        "Deliveries": "ID,Name,Latitude,Longitude,Amount,Latest,Warehouse,Notes\n"
        "NAME,NAME,41.39,2.15,1,12:00,W1,NAME\nD2,Pau,41.40,2.15,2,,,",
        "Distances": "ID,W1,D2\nW1,0,3\nD2,3,0",
        "Route settings": "Setting,Value\nAverage speed,20\nWorking days,2\nWeek starting,",
    },
    locate_sites: {
        "Sites": "ID,Name,Latitude,Longitude,Fixed cost,Capacity,Status\n"
        "NAME,NAME,41.38,2.15,5,20,open\nS2,Sants,41.39,2.16,7,,free",
        "Demand": "ID,Name,Latitude,Longitude,Demand: NAME\n"
        "NAME,NAME,41.37,2.15,3\nA2,Raval,41.4,2.16,4",
        "Site distances": "ID,A2\nS2,1",
        "Location settings": "Setting,Value\nSites to open,1\nCost per km,2",
    },
    review_stock: {
        "Stock": "Family,Product,Current stock,Lead time,Time between reviews\nNAME,NAME,3,2,1",
        "Movements": "Date,Family,Movement,Quantity\n2027-01-01,NAME,loan,2\n"
        "2027-01-05,NAME,return,1\n2027-01-09,NAME,donation,1",
        "Stock settings": "Setting,Value\nService level,95\nFrom,2027-01-01\nMethod,history",
    },
}
CELLS = st.sampled_from(
    [
        *[None, "", " ", "-", "x", "0", "-1", "1,234", "1e400", "nan", "Total", "ID", "W1", "9:30"],
        *["41.4, 2.2", "2150-12-31", "Sun", "\0", "a\nb", "{0}", True, 0.0, 1e-9, 1e12, 1e300],
        *[float("nan"), Percent(0.5), CellError("#N/A"), dt.datetime(1, 1, 1), dt.timedelta(-1)],
    ]
)
HARMS = ("cell", "cell", "cell", "cell", "drop row", "repeat row", "cut row", "drop column")
DAMAGE = st.tuples(st.sampled_from(HARMS), *[st.integers(0, 59)] * 3, CELLS)
doors = pytest.mark.parametrize("door", BOOKS, ids=lambda door: door.__name__)


def sheets_of(door, name):
    return {
        sheet: [line.split(",") for line in text.replace("NAME", name).splitlines()]
        for sheet, text in BOOKS[door].items()
    }


def damage(sheets, harm, sheet, row, column, cell):
    rows = list(sheets.values())[sheet % len(sheets)]
    cells = rows[-1 - row % len(rows)] if rows else []
    if not cells:
        return
    column %= len(cells)
    if harm == "cell":
        cells[column] = cell
    elif harm == "drop row":
        rows.remove(cells)
    elif harm == "repeat row":
        rows.append(cells.copy())
    elif harm == "cut row":
        del cells[column:]
    else:
        for cells in rows:
            del cells[column : column + 1]


@doors
@settings(max_examples=120)
@given(harms=st.lists(DAMAGE, min_size=1, max_size=3))
def test_a_damaged_book_gives_a_result_or_a_named_error(door, harms):
    sheets = sheets_of(door, "N1")
    for harm in harms:
        damage(sheets, *harm)
    try:
        outcome = door(book(sheets), Options(seconds=2))
    except PlannerError as error:
        assert error.exit_status in (2, 3) and str(error)
    else:
        assert json.dumps(outcome.as_json(), allow_nan=False)
        assert outcome.lines() or outcome.warnings


@doors
@pytest.mark.parametrize("name", ["=1+1", "@x", "<b>", "$a$"])
def test_a_name_that_looks_like_code_stays_text(door, name):
    export = exporter_of(door.__module__.split(".")[1])
    files = export(door(book(sheets_of(door, name)), Options(seconds=2)))
    tables = [data.decode("utf-8-sig") for file, data in files.items() if file.endswith(".csv")]
    cells = {cell for text in tables for row in csv.reader(io.StringIO(text)) for cell in row}
    assert ("'" + name if name[0] in "=@" else name) in cells
    assert not any(cell.startswith(("=", "@")) for cell in cells)
    pictures = [data for file, data in files.items() if file.endswith(".png")]
    assert pictures
    for picture in pictures:
        Image.open(io.BytesIO(picture)).verify()
    assert b"<b>" not in files.get("routes.gpx", b"")


@pytest.mark.parametrize(
    ("cells", "told"),
    [
        ("12:00,9:30,", "cell E3 (D2): Latest holds “9:30”. That is before Earliest"),
        (",,W11", "Warehouse holds “W11”. That is not on the sheet Warehouses, which has: W1. Did"),
    ],
)
def test_a_backward_window_or_an_unknown_warehouse_is_quoted(cells, told):
    stops = f"ID,Latitude,Longitude,Earliest,Latest,Warehouse\nD1,41.39,2.15\nD2,41.4,2.15,{cells}"
    [warning] = plan_routes(book(WEEK, Deliveries=stops), Options(seconds=2)).warnings
    assert told in warning.message
