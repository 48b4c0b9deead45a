"""The loan desk in LibreOffice, with the mouse, the keyboard and a scanner."""

import pytest

from buildtools.screen import until
from support.desks.desk import said, values
from support.desks.real_calc import RealCalc
from support.documents import banner, state


@pytest.fixture
def desk(office, blank):
    desk = RealCalc(office, blank).set_up().stock_up(BED=("Bed", 1, 4), CRT=("Crutches", 5, 0.1))
    desk.do("loans.items")
    desk.append("Items", Tag="BED-1", Family="BED")
    for n, name in enumerate(("Ana Puig", "Bert Roca"), 1):
        place = {"Address": f"Verdi {n}", "Latitude": 41.38 + n / 100, "Longitude": 2.15}
        desk.append("Borrowers", ID=f"B{n}", Name=name, Phone=f"600 {n}00 000", **place)
    return desk


class Hand:
    """Opens a dialog, and counts the clicks within it."""

    def __init__(self, desk, screen):
        self.desk, self.office, self.screen, self.clicks = desk, desk.office, screen, 0

    def use(self, command, title, typed, *labels):
        outcome = self.office.start(self.desk.document, command, None)
        self.screen.wait_for(title)
        self.screen.type(typed)
        for label in labels:
            self.click(label)
        if not labels:
            self.screen.press("Return")
        outcome.wait(30)
        self.screen.wait_for("LibreOffice Calc")

    def click(self, label):
        until(lambda: label in self.office.dialog_texts(), 20)
        self.screen.click(*self.office.locate(None, label))
        self.clicks += 1


def test_a_bed_goes_from_the_queue_by_van_and_through_cleaning_to_the_next_borrower(desk, screen):
    hand, tabs = Hand(desk, screen), "\t" * 4
    hand.use("lending.lend", "Lend", f"ana{tabs}BED-1")
    assert (desk.by_id("Loans")["L1"]["Tag"], hand.clicks) == ("BED-1", 0)
    hand.use("lending.lend", "Lend", f"600 2{tabs}bed{tabs} ", "Confirm", "Close")
    assert desk.by_id("Loans")["L2"]["Reserved"] == ""
    assert desk.by_id("Loans")["L2"]["Transport"] == "van"
    hand.use("taking_back.take_back", "Take back", "bed-1", "Send the van", "Close")
    desk.do("routes.solve")
    desk.do("week.mark_done", {})
    hand.use("finding.find", "Find", "BED-1", "It is ready", "Do it", "Close")
    hand.use("finding.find", "Find", "", "Do it", "Close")
    assert desk.table("Deliveries")[0]["Name"] == "Bert Roca"
    desk.do("routes.solve")
    desk.do("next_week.start", {})
    first, second = desk.table("Loans")
    assert first["Returned"] and second["Lent"] and second["Tag"] == "BED-1"
    assert (desk.stock()["BED"], desk.table("Movements"), hand.clicks) == (0, [], 9)


def test_a_loan_is_one_step_of_undo_and_outdates_today(desk):
    desk.do("loans.today")
    desk.document.CurrentController.setActiveSheet(desk.document.Sheets["Loans"])
    before = state(desk.document)
    assert banner(desk.document, "Today") == ""
    desk.do("lending.lend", values(Borrower="=New person", Item="BED", Address="Mar 1", Van=True))
    assert desk.table("Deliveries")[0]["Name"] == "=New person"
    assert "Out of date" in banner(desk.document, "Today")
    desk.document.UndoManager.undo()
    assert state(desk.document) == before


def test_the_dashboard_counts_the_register_and_notices_a_new_loan(desk):
    desk.append("Loans", Borrower="B1", Family="CRT", Quantity=3, Lent="2026-01-01")
    desk.append("Loans", Borrower="B2", Family="CRT", Lent="2026-01-09", Returned="2026-01-30")
    desk.append("Movements", Date="2026-01-09", Family="CRT", Movement="loan", Loan="L2")
    desk.do("stock.dashboard")
    # A mean of 0.1 and a deviation of 0.6074 a day, over 4 days at 99 %: 0.4 + 2.83.
    row = next(row for row in desk.rows("Stock dashboard") if row[1] == "CRT")
    assert (row[13], banner(desk.document, "Stock dashboard")) == (4, "")
    desk.do("lending.lend", values(Borrower="ana", Item="CRT"))
    assert "Out of date" in banner(desk.document, "Stock dashboard")


def test_erasing_a_person_takes_their_comments_too_and_undo_brings_them_back(desk):
    desk.comment("Borrowers", 1, 1, "Key under the mat")
    before = state(desk.document)
    reply = desk.do("privacy.one_person", {**values(Search="ana"), "button": "erase"})
    assert "Done" in said(reply)
    assert (desk.by_id("Borrowers")["B1"]["Name"], desk.comments("Borrowers")) == ("", {})
    desk.document.UndoManager.undo()
    assert state(desk.document) == before and desk.comments("Borrowers")


def test_the_funders_report_prints_on_one_page_with_its_charts(office, example):
    office.run(example, "loans.report", {})
    sheet = example.Sheets["Funders' report"]
    assert sheet.Charts.Count == 2 and banner(example, sheet.Name) == ""
    assert example.getRendererCount(sheet, ()) == 1
