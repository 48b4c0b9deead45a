"""Faults at the seams between the loans, the week and the stock."""

import datetime as dt

import pytest

from support.desks.desk import values
from support.desks.loan_desk import TODAY, act, lend, with_register


@pytest.fixture
def desk(tmp_path):
    return with_register(tmp_path)


@pytest.mark.parametrize("is_wanted_again", [False, True])
def test_a_stop_that_its_loan_called_off_stays_off_without_its_row_on_schedule(
    desk, is_wanted_again
):
    desk.append("Deliveries", Latitude=41.4, Longitude=2.1)
    desk.do("routes.solve")
    lend(desk, "ana", "BED", Van=True)
    act(desk, "L1", "They will fetch it")
    if is_wanted_again:
        act(desk, "L1", "Deliver it by van")
    desk.delete_row("Schedule", desk.line_of("Schedule", "D2"))
    desk.do("routes.solve")
    planned = {id_ for id_, day in desk.days().items() if day}
    assert planned == ({"D1", "D3"} if is_wanted_again else {"D1"})


@pytest.mark.parametrize("is_counted", ["yes", "no"])
def test_a_count_of_an_earlier_day_allows_for_the_loans_and_returns_since(desk, is_counted):
    desk.do("stock.settings", values(Count_the_loan_register=is_counted))
    lend(desk, "bert", "CRT")
    desk.today += dt.timedelta(1)
    lend(desk, "ana", "CRT", Quantity="3")
    desk.do("taking_back.take_back", values(Search="bert"))
    count = values(Family="CRT  Crutches", Movement="count", Quantity="10", Date=str(TODAY))
    desk.do("stock.record", count)
    assert desk.stock()["CRT"] == 10 - 3 + 1
