"""One van's day with all that a driver can be told, and with the worst that can be typed."""

from atplanner.core.diagnostics import Diagnostics
from atplanner.core.options import Options
from atplanner.geo.addresses import columns
from atplanner.routes import planning
from atplanner.routes.inputs.reading import read_week
from atplanner.workbook.grid import padded
from support.books import book, settings

MARKUP = "<script>document.title='x'</script><b>O'Neil & \"Co\""
ARABIC = "فاطمة الزهراء"
LONG = "Llanfairpwllgwyngyllgogerychwyrndrobwllllantysiliogogogoch" * 2
TITLES = ["ID", "Name", "Address", "Latitude", "Longitude", "Item", "Amount", "Phone", "Notes"]
SCHEDULE = """ID,Day,Vehicle,Warehouse,Position,Trip,Progress
D1,Mon,V1,W1,1,1,done
P1,Mon,V1,W1,2,1,
D2,Mon,V1,W1,3,1,
D3,Mon,V1,W1,4,2,
D4,Mon,V1,W1,5,2,done"""


def awkward_day(note="Ring twice", **chosen):
    """D1 and P1 are one client's. D3 and D4 are neighbours', and D2's position is a guess."""
    ana = ["Ana Puig", "Carrer de Verdi 112", 41.40, 2.15]
    deliveries = [
        [*TITLES, "Van must have", "Door code"],
        ["D1", *ana, "Bed", 4.0, "600 111 222 / 93 123 45 67 (son)", note, "tail lift", "4711#"],
        ["D2", MARKUP, '"><i>Mar 3', 41.41, 2.17, "<u>Hoist", 4.0, "*21*600333444#", LONG],
        ["D3", ARABIC, "شارع النيل 12", 41.39, 2.18, "كرسي", 2.0, "+34 600 555 666 ext. 12", ""],
        [
            "D4",
            "Pau Vila",
            "Pere IV 12",
            41.39,
            2.18,
            "Walker",
            2.0,
            "",
            "",
            "",
            padded(42, "0042"),
        ],
    ]
    deliveries[0].append("Latest")
    deliveries[1].append("9:30")  # or the day would begin after the break
    sheets = {
        "Route settings": settings(Also_on_driver_sheets="door code", **chosen),
        "Warehouses": "ID,Name,Latitude,Longitude,Loading time (min)\nW1,Store,41.38,2.15,10",
        "Vehicles": "ID,Capacity,Time limit (min),Trips a day,Equipped with,Break (min),"
        "Break from,Break by\nV1,10,480,3,tail lift,30,10:00,10:45",
        "Deliveries": deliveries,
        "Pickups": [TITLES, ["P1", *ana, "Old bed", 2.0, deliveries[1][7], ""]],
        "Schedule": SCHEDULE,
    }
    diagnostics = Diagnostics()
    given = read_week(book(sheets), Options(), diagnostics)
    _doubt(given.places[1])
    return planning.as_scheduled(given, diagnostics)


def _doubt(row):
    found = {"Found for": row["Address"], "Found in": f"map-{columns._position_digest(row)}"}
    for column, value in (found | {"To check": "Only the street was found."}).items():
        row.fill(column, value)
