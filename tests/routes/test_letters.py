"""The warning for letters that the driver sheets cannot print."""

import atplanner
from atplanner.core.options import Options
from atplanner.routes.export.letters import unprintable
from atplanner.routes.planning import plan_routes
from support.books import WEEK, book, folder
from support.printing import only_fonts_in

STOPS = """ID,Name,Latitude,Longitude,Amount,Notes
D1,שרה Zoë,41.39,2.15,1,
D2,Li,41.40,2.15,1,王
D3,明,41.41,2.15,999,"""


def test_only_printed_cells_are_named_and_only_when_sheets_are_made(tmp_path):
    week = folder(tmp_path / "week", WEEK, Deliveries=STOPS)
    with only_fonts_in():
        before = atplanner.plan_routes(week)["warnings"]
        *same, added = atplanner.plan_routes(week, out=tmp_path / "out")["warnings"]
    assert same == before
    assert (added["sheet"], added["row"], added["column"]) == ("Deliveries", 3, "Notes")
    assert added["message"].startswith("Deliveries, cell F3 (D2 Li): This computer has no font")


def test_a_column_of_such_names_does_not_bury_the_other_warnings():
    stops = "Name,Latitude,Longitude,Amount" + "\n王,41.39,2.15,0.1" * 13
    with only_fonts_in():
        warnings = unprintable(plan_routes(book(WEEK, Deliveries=stops), Options(seconds=1)))
    assert len(warnings) == 11
    assert warnings[-1].text.endswith("Rows: 12, 13, 14.")
