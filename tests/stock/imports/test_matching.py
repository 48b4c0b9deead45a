from atplanner.core.diagnostics import Diagnostics
from atplanner.stock.imports.lending_files import Export
from atplanner.stock.imports.matching import settle
from atplanner.workbook.formats.csv_file import read_csv
from atplanner.workbook.formats.opening import open_table
from atplanner.workbook.tables.reader import read_table
from support.books import SHARED, book, needs_shared

STOCK = "Family,Product\nWHC,Wheelchairs\nEWC,Electric wheelchairs\nBED,Beds"
MYTURN = """Loan ID,Member,Item Name,Checked Out,Checked In,Renewal
1,Ann Lee,Wheelchair #4,8/24/2016 7:02 PM,9/1/2016 6:00 PM,
2,Ann Lee,Wheelchair #4,9/1/2016 6:00 PM,9/8/2016 9:15 AM,Renewal
3,Bo Kim,Small electric wheelchair,9/2/2016 1:00 PM,,
4,Cy Poe,Drill 7,9/2/2016 1:00 PM,,
5,Di Fox,Bed,someday,,"""


def imported(text, keys=(), strangers_to=False, day_first=None):
    export = Export(read_csv("export", text.encode()) if isinstance(text, str) else text)
    stock = read_table(book(Stock=STOCK), "Stock", Diagnostics(), whole=False)
    reading = export.read(export.guess(), day_first)
    return reading, settle(reading, stock, set(keys), strangers_to)


def movements(text, **options):
    return [(str(m.date), family, m.kind) for m, family in imported(text, **options)[1].added]


def test_a_renewal_is_neither_a_return_nor_a_new_loan():
    expected = [
        ("2016-08-24", "WHC", "loan"),
        ("2016-09-02", "EWC", "loan"),
        ("2016-09-08", "WHC", "return"),
    ]
    assert movements(MYTURN) == expected


def test_renewals_that_repeat_their_loan_s_number_return_once():
    text = "Loan ID,Item,Checked Out,Checked In,Renewal\n7,Bed,2020-01-01,2020-03-01,\n"
    text += "7,Bed,2020-02-01,2020-03-01,true\n7,Bed,2020-02-15,2020-03-01,true"
    assert movements(text) == [("2020-01-01", "BED", "loan"), ("2020-03-01", "BED", "return")]


def test_a_loan_that_says_that_it_was_renewed_is_still_a_loan():
    for title, mark in (("Renewed", "Yes"), ("Renovación", "sí"), ("Renewal", "2")):
        text = f"Item,Checked out,Checked in,{title}\nBed,2020-01-01,2020-03-01,{mark}"
        assert movements(text) == [("2020-01-01", "BED", "loan"), ("2020-03-01", "BED", "return")]


def test_a_loan_that_waits_for_its_return_has_left():
    text = "Item,Checked out,Status\nBed,2020-01-01,Pending return\nBed,2020-01-02,Pending\n"
    text += "Bed,2020-01-03,Pendiente de devolución\nBed,2020-01-04,Pendent de retorn"
    assert [date[-1] for date, _family, _kind in movements(text)] == ["1", "3", "4"]


def test_a_column_of_yes_and_no_is_no_date():
    text = "Item,Lent,Returned,Back\nBed,2020-01-01,Yes,2020-02-01\nBed,2020-01-02,No,"
    assert [kind for _date, _family, kind in movements(text)] == ["loan", "loan", "return"]


def test_every_row_is_accounted_for():
    reading, result = imported(MYTURN)
    assert result.fates == {"new": 2, "renewal": 1, "stranger": 1, "bad": 1}
    assert "someday" in reading.complaints[5]
    assert imported(MYTURN, strangers_to=True)[1].new_families == ["Drill"]


def test_cancelled_and_reserved_loans_never_left():
    text = "Loan ID,Status,Item name,Checked out,Checked in\n1,CLOSED,Bed,2024-05-01,2024-06-01\n"
    text += "2,CANCELLED,Bed,2024-05-02,-\n3,RESERVED,Bed,-,-\n4,ACTIVE,Bed,2024-05-03,-"
    assert [kind for _date, _family, kind in movements(text)] == ["loan", "loan", "return"]
    assert imported(text)[1].fates == {"new": 2, "never": 2}


def test_events_come_newest_first_among_other_actions():
    text = "Date,Admin,Action,Item,To\n2024-05-09 10:00,Al,checkin from,Bed (B-1),Ann\n"
    text += "2024-05-05 10:00,Al,update,Bed (B-1),\n2024-05-01 09:00,Al,checkout,Bed (B-1),Ann"
    assert movements(text) == [("2024-05-01", "BED", "loan"), ("2024-05-09", "BED", "return")]


def test_a_later_export_adds_only_what_is_new():
    keys = [m.key for m, _family in imported(MYTURN)[1].added]
    assert movements(MYTURN, keys=keys) == []
    later = MYTURN.replace("1:00 PM,,\n4", "1:00 PM,9/30/2016 1:00 PM,\n4")
    assert movements(later, keys=keys) == [("2016-09-30", "EWC", "return")]


def test_two_equal_loans_are_both_kept():
    assert (
        len(
            {m.key for m, _family in imported("Item,Date\nBed,2024-05-01\nBed,2024-05-01")[1].added}
        )
        == 2
    )


def test_the_order_of_day_and_month_is_asked_only_when_no_date_tells():
    text = "Item,Checked out,Checked in\nBed,01/02/2024,03/04/2024"
    assert imported(text)[0].needs_date_order
    assert movements(text, day_first=False)[0][0] == "2024-01-02"
    assert movements(text + "\nBed,05/06/2024,25/06/2024")[0][0] == "2024-02-01"


@needs_shared
def test_a_real_library_s_year():
    grid = open_table(SHARED / "data" / "stock" / "loans_ufrn_library_2020.csv")
    result = imported(grid, strangers_to="BED")[1]
    assert result.fates == {"new": 26_561}
    assert len(result.added) == 2 * 26_561 - 6_060
