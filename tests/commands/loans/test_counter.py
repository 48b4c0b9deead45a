"""The desk as a volunteer uses it, with Calc on paper."""

import datetime as dt

import pytest

from support.desks.desk import said, serial, values
from support.desks.loan_desk import TODAY, act, lend, with_register


@pytest.fixture
def desk(tmp_path):
    return with_register(tmp_path)


def loan(desk, id_):
    return desk.by_id("Loans")[id_]


def conditions(desk):
    return {row["Tag"]: row["Condition"] for row in desk.table("Items")}


def test_one_bed_goes_from_the_queue_by_van_and_through_cleaning_to_the_next_borrower(desk):
    lend(desk, "ana", "BED")
    assert "number 1 in the queue" in note(desk, Borrower="bert", Item="BED")
    lend(desk, "bert", "BED", Van=True)
    assert (loan(desk, "L1")["Tag"], loan(desk, "L2")["Reserved"]) == ("BED-1", "")
    desk.do("taking_back.take_back", values(Search="bed-1") | {"button": "van"})
    pickup = desk.table("Pickups")[0]
    assert (pickup["Name"], pickup["Address"], pickup["Loan"]) == ("Ana Puig", "Verdi 1", "L1")
    desk.do("routes.solve")
    assert "Now returned" in said(desk.do("week.mark_done", {}))
    assert (loan(desk, "L1")["Returned"], conditions(desk)) == (
        serial(TODAY),
        {"BED-1": "cleaning"},
    )
    assert desk.stock()["BED"] == 0
    assert "Bert Roca 600 2" in said(act(desk, "BED-1", "It is ready"))
    assert desk.stock()["BED"] == 1
    act(desk, "bert", "Reserve it, and deliver it by van")
    assert [(row["Name"], row["Item"]) for row in desk.table("Deliveries")] == [
        ("Bert Roca", "Bed BED-1")
    ]
    desk.do("routes.solve")
    desk.do("next_week.start", {})
    assert loan(desk, "L2")["Lent"] and not desk.table("Deliveries")
    assert [row["Recorded"] for row in desk.table("Archive")] == ["yes", "yes"]
    assert (desk.table("Movements"), desk.stock()["BED"]) == ([], 0)


def note(desk, **typed):
    reply = desk.run("lending.lend", values(**typed) | {"button": "changed"})
    return reply["forms"][-1]["entries"][-1]["value"]


def test_a_new_borrower_is_typed_once_and_found_by_phone_afterwards(desk):
    lend(desk, "=Cleo Mas", "crutch", Phone="611 22 33", Address="Mar 3", Quantity="2")
    lend(desk, "2233", "CRT")
    assert [row["Borrower"] for row in desk.table("Loans")] == ["B3", "B3"]
    assert desk.by_id("Borrowers")["B3"]["Name"] == "=Cleo Mas"
    assert (desk.stock()["CRT"], loan(desk, "L1")["Due"]) == (2, serial(TODAY) + 180)


def test_of_two_people_who_match_neither_is_chosen(desk):
    desk.append("Borrowers", ID="B3", Name="Ana Vila")
    reply = desk.run("lending.lend", values(Borrower="ana", Item="BED"))
    assert "click the person" in said(reply) and not desk.table("Loans")


def test_a_ready_item_goes_to_the_queue_before_a_newcomer_unless_its_tag_is_scanned(desk):
    desk.append("Loans", Borrower="B2", Family="BED", Requested=serial(TODAY) - 3)
    assert "number 2" in note(desk, Borrower="ana", Item="BED")
    assert "Bert Roca must then wait" in note(desk, Borrower="ana", Item="BED-1")
    lend(desk, "bert", "BED")
    assert [(row["ID"], row["Tag"]) for row in desk.table("Loans")] == [("L1", "BED-1")]


@pytest.mark.parametrize("cells", [{"Condition": "repair"}, {"Inspected": serial(TODAY) - 365}])
def test_an_item_that_is_not_safe_is_neither_offered_nor_lent_by_its_tag(desk, cells):
    desk.write("Stock", 1, **{"Inspect every (days)": 365})
    desk.write("Items", 1, **{"Inspected": serial(TODAY) - 364} | cells)
    assert "not ready" in said(desk.run("lending.lend", values(Borrower="ana", Item="BED-1")))
    assert "queue" in note(desk, Borrower="ana", Item="BED")


def test_part_of_a_loan_in_bulk_comes_back(desk):
    lend(desk, "ana", "CRT", Quantity="3")
    desk.do("taking_back.take_back", values(Search="ana", Quantity="1"))
    assert [(x["Quantity"], bool(x["Returned"])) for x in desk.table("Loans")] == [
        (2, False),
        (1, True),
    ]
    assert desk.stock()["CRT"] == 3


def test_a_corrected_borrower_reaches_the_stop_and_the_stops_own_changes_stay(desk):
    lend(desk, "ana", "BED", Van=True)
    desk.write("Deliveries", 1, Notes="Ring twice", Phone="daughter 699")
    desk.change("Borrowers", "B1", Address="Mar 9", Latitude=41.42, Notes="Deaf")
    desk.do("routes.solve")
    stop = desk.table("Deliveries")[0]
    assert [stop[name] for name in ("Address", "Latitude", "Phone", "Notes")] == [
        *("Mar 9", 41.42, "daughter 699", "Deaf; Ring twice")
    ]
    desk.change("Borrowers", "B1", Address="Sol 1", Phone="622")
    told = said(desk.do("routes.deliveries"))
    assert "had “daughter 699”" in told and "old coordinates" in told


def test_a_loan_that_needs_the_van_is_never_left_without_a_stop(desk):
    desk.append("Loans", Borrower="B1", Family="CRT", Transport="van", Reserved=serial(TODAY))
    assert "New stops for loans (1): D1 Ana Puig" in said(desk.do("routes.solve"))
    desk.delete_row("Deliveries", 1)
    desk.do("routes.solve")
    desk.change("Schedule", "D2", Progress="cancelled")
    desk.do("loans.today")
    assert "still needs the van" in desk.text("Today")
    desk.do("next_week.start", {})
    desk.do("routes.solve")
    assert list(desk.by_id("Deliveries")) == ["D3"]


def test_a_cancelled_request_cancels_its_stop_and_frees_its_item_for_the_next(desk):
    lend(desk, "ana", "BED", Van=True)
    lend(desk, "bert", "BED")
    desk.do("week.drivers")
    assert "Bert Roca" in said(act(desk, "ana", "Cancel the request"))
    assert desk.by_id("Schedule")["D1"]["Progress"] == "cancelled"


def test_a_pickup_waits_for_its_week_and_its_day_and_an_extension_calls_it_off(desk):
    lend(desk, "ana", "BED")
    act(desk, "L1", "Collect it by van, from the date", Date=str(TODAY + dt.timedelta(3)))
    desk.append("Deliveries", Latitude=41.4, Longitude=2.1)
    assert "Soon to be collected" in said(desk.do("routes.solve"))
    desk.do("routes.settings", values(Week_starting=str(TODAY)))
    desk.do("routes.solve")
    assert desk.days()["P1"] in ("Thu", "Fri")
    act(desk, "L1", "Extend it until the date")
    assert loan(desk, "L1")["Due"] == serial(TODAY) + 360
    assert desk.by_id("Schedule")["P1"]["Progress"] == "cancelled"


def test_without_counting_the_register_each_loan_is_logged_once(desk):
    desk.do("stock.settings", values(Count_the_loan_register="no"))
    lend(desk, "ana", "CRT", Van=True)
    desk.do("routes.solve")
    desk.do("week.mark_done", {})
    desk.do("stock_links.offer", {})
    desk.do("next_week.start", {})
    desk.do("taking_back.take_back", values(Search="ana"))
    log = [(x["Movement"], x["Stop"], x["Loan"]) for x in desk.table("Movements")]
    assert (log, desk.stock()["CRT"]) == ([("loan", "D1", "L1"), ("return", "", "L1")], 5)


def test_a_cell_that_cannot_be_read_is_never_written_over(desk):
    lend(desk, "ana", "BED")
    desk.change("Loans", "L1", Returned="soon")
    assert "soon" in said(desk.run("taking_back.take_back", values(Search="BED-1")))
    assert loan(desk, "L1")["Returned"] == "soon"


def test_a_scanned_tag_only_shows_its_item(desk):
    desk.write("Items", 1, Condition="cleaning")
    desk.run("finding.find", values(Search="BED-1") | {"button": "changed"}, {})
    assert conditions(desk) == {"BED-1": "cleaning"}


def test_a_donation_gets_the_next_tag_and_counts_once(desk):
    desk.do("taking_back.donation", values(Quantity="2", Condition="ready"))
    assert list(conditions(desk)) == ["BED-1", "BED-2", "BED-3"]
    assert [(x["Movement"], x["Quantity"]) for x in desk.table("Movements")] == [("donation", 2)]
    assert desk.stock()["BED"] == 3


def test_whoever_works_down_today_stays_on_it(desk):
    desk.write("Items", 1, Condition="cleaning")
    desk.do("loans.today")
    desk.line = [row[0] for row in desk.rows("Today")].index("BED-1")
    desk.do("finding.find", {})
    assert desk.active == "Today" and "Nothing needs doing" in desk.text("Today")


def test_the_desk_needs_no_route_sheets_and_leaves_the_users_own_sheets_alone():
    from support.desks.paper_calc import PaperCalc

    desk = PaperCalc("blank")
    desk.add_sheet("Items")
    desk.put("Items", 0, 0, "Raffle prizes")
    assert "First type each kind" in said(desk.do("lending.lend"))
    desk.append("Stock", Family="CRT", Current_stock=1)
    lend(desk, "Ana", "CRT")
    assert desk.rows("Items") == [["Raffle prizes"]] and "Deliveries" not in desk.names()
    assert (len(desk.table("Loans")), desk.stock()) == (1, {"CRT": 0})


def test_a_misspelt_name_shows_who_may_be_meant_and_chooses_nobody(desk):
    reply = desk.run("lending.lend", values(Borrower="Bert Rocca", Item="BED"))
    listed = reply["forms"][-1]["entries"][1]
    assert ([choice[:7] for choice in listed["choices"]], listed["value"]) == (
        ["B2 Bert", "New bor"],
        "",
    )


def test_a_day_without_its_year_and_coordinates_for_an_address_are_understood(desk):
    lend(desk, "Cleo Mas", "BED", Due="7 Jan", Address="41.40, 2.17", Van=True)
    assert loan(desk, "L1")["Due"] == serial(dt.date(2028, 1, 7))
    assert desk.table("Deliveries")[0]["Longitude"] == 2.17


def test_the_desk_does_without_the_times_of_the_stock_levels(desk):
    desk.write("Stock", 1, **{"Lead time (days)": ""})
    desk.append("Items", Tag="BED-2")
    desk.do("loans.today")
    assert "Some cells need a look (1)" in desk.text("Today")
    assert "(BED-2): Family is empty" in said(desk.do("checking.check"))


def test_a_borrower_whose_stop_is_typed_over_with_another_client_gets_a_new_one(desk):
    lend(desk, "ana", "BED", Van=True)
    desk.write("Deliveries", 1, Name="Zoe Wu", Address="Sol 4", Latitude=41.43)
    desk.do("routes.solve")
    assert [row["Name"] for row in desk.table("Deliveries")] == ["Zoe Wu", "Ana Puig"]
    desk.change("Schedule", "D1", Progress="done")
    desk.do("loans.today")
    assert loan(desk, "L1")["Lent"] == ""


def test_a_move_without_new_coordinates_is_noticed_while_no_stop_is_open(desk):
    lend(desk, "ana", "BED")
    desk.change("Borrowers", "B1", Address="Nou 99")
    assert "B1 Ana Puig has a new address, but the old" in said(desk.do("loans.today"))


def test_a_place_that_is_typed_on_the_stop_is_not_typed_again_for_the_pickup(desk):
    lend(desk, "Cleo Mas", "BED", Address="Mar 3", Van=True)
    desk.write("Deliveries", 1, Latitude=41.41, Longitude=2.16)
    desk.do("routes.solve")
    desk.do("week.mark_done", {})
    desk.do("taking_back.take_back", values(Search="cleo") | {"button": "van"})
    assert desk.table("Pickups")[0]["Latitude"] == 41.41


def test_a_typed_stock_is_not_replaced_in_silence_and_an_odd_transport_is_named(desk):
    desk.write("Stock", 1, Current_stock=9)
    desk.append("Loans", Borrower="B1", Family="CRT", Transport="lorry", Reserved=serial(TODAY))
    desk.append("Deliveries", Latitude=41.4, Longitude=2.1)
    told = said(desk.do("routes.solve"))
    assert "It was 9" in told and "Transport holds “lorry”" in told


def test_an_item_that_breaks_once_it_is_put_aside_does_not_leave_unnoticed(desk):
    lend(desk, "ana", "BED", Van=True)
    act(desk, "BED-1", "It needs repair")
    assert "not ready" in said(desk.run("lending.lend", values(Borrower="ana", Item="BED")))
    assert "BED-1 is to go to Ana Puig, but" in said(desk.do("routes.solve"))


def test_a_recalled_item_comes_back_to_repair_and_not_to_cleaning(desk):
    lend(desk, "ana", "BED")
    act(desk, "BED-1", "It needs repair")
    desk.do("taking_back.take_back", values(Search="BED-1"))
    assert conditions(desk) == {"BED-1": "repair"}


def test_the_dialog_says_when_it_would_change_a_known_borrower(desk):
    assert "changes their phone" in note(desk, Borrower="ana", Item="BED", Phone="699")
    assert "changes their phone" not in note(desk, Borrower="ana", Item="BED")


def test_items_that_are_put_aside_count_once_against_the_weeks_deliveries(desk):
    lend(desk, "ana", "BED", Van=True)
    lend(desk, "ana", "CRT", Van=True, Quantity="5")
    desk.append("Deliveries", Latitude=41.4, Longitude=2.1, Family="CRT")
    desk.do("routes.solve")
    assert desk.text("Plan").count("deliveries need") == 1
    assert "deliveries need 6, but the stock is 5" in desk.text("Plan")


def test_a_new_loan_or_borrower_never_takes_an_id_that_is_still_named(desk):
    desk.append("Loans", ID="L1", Borrower="B3", Family="CRT", Lent=serial(TODAY))
    desk.append("Deliveries", Name="Zoe Wu", Latitude=41.4, Longitude=2.1, Loan="L2")
    lend(desk, "Cleo Mas", "CRT")
    assert [(x["ID"], x["Borrower"]) for x in desk.table("Loans")] == [("L1", "B3"), ("L3", "B4")]
    desk.delete_row("Loans", 1)
    lend(desk, "ana", "CRT")
    assert list(desk.by_id("Loans")) == ["L3", "L4"]
