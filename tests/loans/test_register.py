"""The register's rules, worked by hand, and the shared register's answers."""

import datetime as dt
import json

import pytest

from atplanner import InputError, review_loans, review_stock
from support.books import SHARED, command, folder, needs_shared, settings

TODAY = dt.date(2027, 1, 15)
COLUMNS = (
    "ID,Borrower,Family,Tag,Quantity,Priority,Transport,"
    "Requested,Reserved,Lent,Due,Collect from,Returned,Cancelled"
)
BASE = {
    "Stock": "Family,Current stock,Lead time (days),Time between reviews (days),"
    "Loan length (days),Inspect every (days)\n"
    "BED,9,7,7,,365\nCRT,5,7,7,30,",
    "Items": "Tag,Family,Condition,Inspected\nB-1,BED,,2026-01-16\nB-2,BED,,2026-01-15\n"
    "B-3,BED,cleaning,2026-06-01\nB-4,BED,retired,\nB-5,BED,ready,2026-06-01",
    "Borrowers": "ID,Name\nB1,Ana\nB2,Bert",
}


def table(*loans):
    rows = [{"Borrower": "B1", "Family": "CRT"} | loan for loan in loans]
    names = COLUMNS.split(",")
    return "\n".join([COLUMNS, *(",".join(str(row.get(n, "")) for n in names) for row in rows)])


@pytest.fixture
def review(tmp_path_factory):
    def run(*loans, **sheets):
        given = folder(tmp_path_factory.mktemp("register"), BASE, Loans=table(*loans), **sheets)
        return review_loans(given, today=TODAY)

    return run


@pytest.mark.parametrize(
    ("dates", "state", "due"),
    [
        ({}, "waiting", None),
        ({"Reserved": "2027-01-01"}, "reserved", None),
        ({"Lent": "2026-12-16"}, "out", "2027-01-15"),
        ({"Lent": "2026-12-15"}, "overdue", "2027-01-14"),
        ({"Lent": "2026-12-15", "Family": "BED"}, "out", "2027-06-13"),
        ({"Lent": "2026-01-01", "Due": "2027-02-01"}, "out", "2027-02-01"),
        ({"Lent": "2026-12-01", "Returned": "2026-12-02"}, "returned", "2026-12-31"),
        ({"Reserved": "2026-12-01", "Cancelled": "2026-12-02"}, "cancelled", None),
    ],
)
def test_a_loans_state_and_due_date_follow_from_its_dates(review, dates, state, due):
    assert review(dates)["loans"] == [{"id": "L1", "state": state, "due": due}]


def test_ready_items_are_free_clean_and_inspected(review):
    result = review(
        {"Family": "bed", "Tag": "b-5", "Reserved": TODAY}, {"Quantity": 7, "Reserved": TODAY}
    )
    assert [(f["ready"], f["ready_tags"]) for f in result["families"]] == [(1, ["B-1"]), (0, [])]
    assert (result["inspections"], result["warnings"]) == (["B-2"], [])


def test_offers_go_down_the_queue_and_stop_at_the_first_that_cannot_be_met(review):
    crutches = review(
        {"Requested": "2027-01-03", "Quantity": 3},
        {"Requested": "2027-01-02", "Quantity": 2},
        {"Requested": "2027-01-03"},
        {"Requested": "2027-01-09", "Priority": "urgent"},
    )["families"][1]
    assert crutches["waiting"] == ["L4", "L2", "L1", "L3"]
    assert [(x["loan"], x["tag"]) for x in crutches["offers"]] == [("L4", None), ("L2", None)]


def test_the_van_is_needed_only_by_open_loans(review):
    van, asked = {"Transport": "van", "Reserved": "2027-01-01"}, {"Collect from": "2027-03-01"}
    lent = van | {"Lent": "2027-01-02"}
    result = review(
        van, lent, lent | asked, lent | asked | {"Returned": TODAY}, {"Transport": "van"}
    )
    assert (result["deliveries"], result["pickups"]) == (["L1"], ["L3"])


def test_the_report_counts_the_loans_lent_within_its_period(review):
    days = [("01", "01", "B1"), ("01", "05", "B1"), ("04", "09", "Bert"), ("01", "10", "B2")]
    loans = [
        {"Requested": f"2027-01-{a}", "Lent": f"2027-01-{b}", "Borrower": c} for a, b, c in days
    ]
    period = settings(Report_from="2027-01-05", Report_to="2027-01-09")
    report = review(*loans, Loan_settings=period)["report"]
    assert [report[key] for key in ("loans", "borrowers", "median_wait_days")] == [2, 2, 4.5]
    assert review(*loans)["report"]["loans"] == 4


@pytest.mark.parametrize(
    ("cells", "places"),
    [
        ({"Family": "BED", "Tag": "B-1", "Reserved": TODAY}, [(2, "Tag"), (3, "Tag")]),
        ({"Lent": "2027-01-02", "Returned": "2027-01-01"}, [(3, "Returned")]),
        ({"Tag": "B-5"}, [(3, "Tag")]),
        ({"Borrower": "B9"}, [(3, "Borrower")]),
        ({"Family": "CAR"}, [(3, "Family")]),
        ({"Lent": "soon"}, [(3, "Lent")]),
        ({"Borrower": ""}, [(3, "Borrower")]),
    ],
)
def test_a_contradiction_names_its_cells_and_the_loan_is_still_listed(review, cells, places):
    result = review({"Family": "BED", "Tag": "B-1", "Lent": TODAY}, cells)
    assert [(w["row"], w["column"]) for w in result["warnings"]] == places
    assert len(result["loans"]) == 2


def test_a_repeated_id_and_a_missing_sheet_are_refused(review):
    with pytest.raises(InputError, match="Row 2 has that too"):
        review({"ID": "L1"}, {"ID": "l1"})
    with pytest.raises(InputError, match="“Borrowers” is missing"):
        review({}, Borrowers=None)


def test_the_stock_counts_the_register_once_and_only_if_asked(tmp_path):
    loans = table(
        {"ID": "L1", "Quantity": 3, "Lent": "2026-01-01", "Returned": "2026-01-30"},
        {"ID": "L2", "Quantity": 6, "Lent": "2026-01-10"},
    )
    log = "Date,Family,Movement,Quantity,Loan\n2026-01-01,CRT,discard,3,\n2026-01-30,CRT,loan,6,L2"
    sheets = {"Loans": loans, "Movements": log, "Items": "Tag,Family,Condition\nB-1,BED,repair"}
    typed = review_stock(folder(tmp_path, BASE, **sheets))["families"]
    assert typed[1]["mean"] == pytest.approx(9 / 30)
    sheets["Movements"] += "\n2026-01-05,BED,loan,1,"
    counting = settings(Count_the_loan_register="yes")
    bed, crutches = review_stock(folder(tmp_path, BASE, Stock_settings=counting, **sheets))[
        "families"
    ]
    assert crutches["mean"] == pytest.approx((3 + 3 + 6 - 3) / 30)
    assert (bed["status"], bed["order"]) == ("REPLACE", bed["maximum_stock"])


def test_the_command_line_writes_the_tables_and_refuses_a_bad_date(tmp_path):
    given = folder(tmp_path / "in", BASE, Loans=table({}), Borrowers="ID,Name\nB1,=1+1")
    assert command("loans", given, "--today", TODAY, "--out", tmp_path / "out")[0] == 0
    assert "L1,Offer it,CRT,'=1+1" in (tmp_path / "out" / "today.csv").read_text("utf-8")
    assert command("loans", given, "--today", "Friday", "--json")[0] == 2


@needs_shared
def test_the_shared_register_gives_its_answers():
    expected = json.loads((SHARED / "cases/loans/expected.json").read_text())
    status, result = command("loans", SHARED / "cases/loans/register", "--today", TODAY, "--json")
    for family in result["families"]:
        assert family.pop("pool") > 0
        family["offers"] = [offer["loan"] for offer in family["offers"]]
    result["report"] = {key: result["report"][key] for key in expected["report"]}
    assert (status, result) == (0, expected | {"warnings": []})


def test_a_loan_is_worth_its_item_s_value_or_else_its_family_s_price(review):
    stock = "Family,Current stock,Lead time (days),Time between reviews (days),Price\n"
    stock += "BED,9,7,7,700\nCRT,5,7,7,12"
    beds = ({"Family": "BED", "Tag": tag, "Lent": TODAY} for tag in ("B-1", "B-2"))
    items = "Tag,Family,Value\nB-1,BED,900\nB-2,BED,"
    result = review({"Lent": TODAY, "Quantity": 2}, *beds, Stock=stock, Items=items)
    assert result["report"]["value"] == 2 * 12 + 900 + 700
