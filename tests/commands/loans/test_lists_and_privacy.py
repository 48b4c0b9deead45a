"""Lists, papers, moving in, and removing people's data."""

import datetime as dt
import os
import re
from pathlib import Path
from urllib.parse import unquote

import pytest

from support.books import SHARED, needs_shared
from support.desks.desk import said, serial, values
from support.desks.loan_desk import TODAY, act, lend, with_register
from support.desks.paper_calc import PaperCalc


@pytest.fixture
def desk(tmp_path):
    return with_register(tmp_path)


def everything(desk):
    notes = [text for name in desk.names() for text in desk.comments(name).values()]
    return "\n".join([*map(desk.text, desk.names()), *notes])


def links(reply):
    found = re.findall(rb"/URI \((.*?)\)", Path(reply["open"]).read_bytes())
    return [unquote(link.decode()) for link in found]


@pytest.mark.parametrize(
    ("asked", "tags"),
    [
        ({"Model": "alba"}, ["BED-1", "BED-2", "BED-4"]),
        ({"Serial": "a-100, 900"}, ["BED-1", "BED-3"]),
        ({"Model": "Alba 2", "Serial": "A99 to A150"}, ["BED-1", "BED-4"]),
    ],
)
def test_a_recall_lists_all_that_may_be_meant_with_their_holders(desk, asked, tags):
    for n, model, number in ((2, "Alba 2", "A151"), (3, "Nova", "N900"), (4, "Alba 2", "")):
        desk.append("Items", Tag=f"BED-{n}", Family="BED", Model=model, Serial=number)
    lend(desk, "ana", "BED-1")
    desk.do("loans.recall", values(**asked))
    assert re.findall(r"BED-\d", desk.text("Recall list")) == tags
    assert "600 100 000" in desk.text("Recall list")


def test_reminders_and_arrival_windows_are_links_in_the_users_words(desk):
    desk.change("Borrowers", "B1", Name="Ana {date} & <b>", Email="ana@example.org")
    lend(desk, "ana", "BED", Due=str(TODAY + dt.timedelta(3)))
    typed = values(Text="{name}: {item} by {date}?", Channel="WhatsApp", Country_code="34")
    text = "Ana {date} & <b>: Bed by 2027-03-04?"
    assert links(desk.do("messaging.messages", typed)) == [
        f"sms:+34600100000?body={text}",
        f"https://wa.me/34600100000?text={text}",
        f"mailto:ana@example.org?body={text}",
    ]
    assert "{item} by {date}" in desk.text("Loan settings")
    lend(desk, "bert", "CRT", Van=True)
    desk.do("week.drivers")
    reply = desk.do("messaging.messages", values(Kind="Arrival windows"))
    assert desk.by_id("Schedule")["D1"]["Promised window"][:5] in links(reply)[0]


def test_the_slip_has_two_copies_and_labels_fill_their_sheets(desk):
    def pages(reply):
        return len(re.findall(rb"/Type /Page\b", Path(reply["open"]).read_bytes()))

    assert (
        pages(desk.do("lending.lend", values(Borrower="ana", Item="BED") | {"button": "slip"})) == 2
    )
    for n in range(2, 25):
        desk.append("Items", Tag=f"BED-{n}", Family="BED")
    assert pages(desk.do("papers.labels", {})) == 1
    assert pages(desk.do("papers.labels", values(Labels_already_used="1"))) == 2


def test_the_funders_report_names_nobody():
    desk = PaperCalc("example")
    desk.do("loans.report", {})
    text = desk.text("Funders' report")
    assert "Cranes" in text and not any(row["Name"] in text for row in desk.table("Borrowers"))


def lent_and_returned_by_van(desk):
    desk.change("Borrowers", "B1", Door_code="4711")
    lend(desk, "ana", "BED", Van=True)
    lend(desk, "bert", "CRT")
    desk.comment("Deliveries", 1, 1, "Ana's key is under the mat")
    printed = Path(desk.do("week.drivers")["open"])
    desk.do("next_week.start", {})
    act(desk, "L1", "Print the slip")
    act(desk, "L1", "Take it back now")
    return printed


def test_old_personal_data_goes_everywhere_and_the_figures_stay(desk, tmp_path):
    printed = lent_and_returned_by_van(desk)
    for file in tmp_path.rglob("*.*"):
        os.utime(file, (0, dt.datetime(2027, 3, 1).timestamp()))
    (printed.parent / "mine.txt").write_text("the user's own")
    desk.today = dt.date(2029, 3, 1)
    assert "Nothing personal" in said(desk.do("privacy.remove_old"))
    desk.today, loans = dt.date(2029, 3, 9), desk.table("Loans")
    desk.do("loans.today")
    assert "Remove old personal data" in desk.text("Today")
    desk.do("privacy.remove_old", {})
    assert not re.search("Ana|Verdi 1|600 100|4711", everything(desk))
    assert "Bert Roca" in everything(desk) and desk.table("Loans") == loans
    assert desk.table("Archive")[0]["Family"] == "BED"
    assert [file.name for file in tmp_path.rglob("*.*")] == ["mine.txt"]


def test_one_person_is_exported_and_erased_but_not_while_they_hold_something(desk, tmp_path):
    lent_and_returned_by_van(desk)
    desk.change("Loans", "L1", Borrower="Ana Puig")
    desk.do("privacy.one_person", values(Search="ana"))
    exported = next(tmp_path.rglob("person.csv")).read_text("utf-8")
    assert all(text in exported for text in ("4711", "BED-1", "Archive", "under the mat"))
    assert "Bert" not in exported
    erase = {"button": "erase"}
    assert "L2" in said(desk.run("privacy.one_person", values(Search="bert") | erase))
    desk.do("privacy.one_person", values(Search="ana") | erase)
    assert not re.search("Ana|Verdi 1|600 100|4711", everything(desk))
    assert desk.by_id("Loans")["L1"]["Borrower"] == "B1" and not list(tmp_path.rglob("*.*"))


EXPORT = """Loans on 28 February
Member name;Telephone;Asset tag;Category;Checked out;Due date;Checked in
Ana Puig;+34 600 100 000;BED-1;Bed;13/01/2027;01/07/2027;
Cleo Mas;611;H-7;Hoist;02/02/2027;;
Cleo Mas;611;;Crutches;02/02/2027;;
Dora Sol;622;H-7;Hoist;03/02/2027;;
Eva Mir;633;H-8;Hoist;03/01/2027;;20/01/2027
Fina Gil;644;H-9;Hoist;soon;;
"""


def test_another_programs_export_moves_in_once(desk, tmp_path):
    (tmp_path / "export.csv").write_text(EXPORT)
    answers = values(File=str(tmp_path / "export.csv")), {}
    reply = desk.do("moving_in.register", *answers)
    assert "New loans: 3" in reply["forms"][-1]["entries"][-1]["value"]
    assert [(x["Borrower"], x["Tag"], x["Lent"]) for x in desk.table("Loans")] == [
        ("B1", "BED-1", serial(dt.date(2027, 1, 13))),
        ("B3", "H-7", serial(dt.date(2027, 2, 2))),
        ("B3", "", serial(dt.date(2027, 2, 2))),
    ]
    assert ["row 6" in reply["problems"][0]["text"], "soon" in reply["problems"][1]["text"]] == [
        True
    ] * 2
    assert desk.stock() == {"BED": 0, "CRT": 5, "Hoist": 1}
    assert "Nothing would be imported" in said(desk.run("moving_in.register", *answers))


@needs_shared
def test_the_shared_register_moves_in_with_its_queue_and_its_stops(tmp_path):
    desk = PaperCalc(file=tmp_path / "week.ods")
    desk.today = dt.date(2027, 1, 15)
    desk.do("routes.settings", values(Week_starting="2027-01-18"))
    for name in ("Items", "Borrowers", "Loans"):
        file = SHARED / "cases" / "loans" / "register" / f"{name}.csv"
        assert "problems" not in desk.do("moving_in.register", values(File=str(file)), {})
    assert sum(not (row["Reserved"] or row["Lent"]) for row in desk.table("Loans")) == 12
    stops = [desk.table(name) for name in ("Deliveries", "Pickups")]
    assert [sum(bool(row["Latitude"]) for row in rows) for rows in stops] == [4, 5]


def test_arrival_windows_need_no_register(tmp_path):
    desk = PaperCalc(file=tmp_path / "week.ods").set_up([("Ana", 1)])
    desk.write("Deliveries", 1, Phone="+44 (0)7700 900123 (son)")
    desk.do("week.drivers")
    assert links(desk.do("messaging.messages", {}))[0].startswith(
        "sms:+447700900123?body=Hello Ana"
    )
    assert "Loans" not in desk.names()
