import datetime as dt

import pytest

from support.desks.desk import said, serial, values


@pytest.fixture
def lent(desk):
    """Ana has got her bed today, out of a stock of 10."""
    desk.set_up([("Ana", "")], days=f"{desk.today:%a}").stock_up(BED=("Bed", 10, 4))
    desk.write("Deliveries", 1, Family="BED")
    desk.do("routes.solve")
    desk.do("week.mark_done", {})
    return desk


def record(desk, kind, quantity, days_ago=0):
    date = str(desk.today - dt.timedelta(days_ago))
    return desk.do("stock.record", values(Movement=kind, Quantity=str(quantity), Date=date))


@pytest.mark.parametrize("command", ["stock_links.offer", "next_week.start"])
def test_a_loan_recorded_by_hand_is_not_counted_again(lent, command):
    record(lent, "loan", 1)
    assert "Recorded by hand already" in said(lent.do(command, values(Record=True)))
    assert (lent.stock(), [row["Stop"] for row in lent.table("Movements")]) == ({"BED": 9}, ["D1"])


def test_the_user_can_say_that_it_was_another_loan(lent):
    record(lent, "loan", 1)
    lent.do("stock_links.offer", values(Same_D1=False))
    assert lent.stock() == {"BED": 8}


def test_a_movement_can_name_its_stop(lent):
    choice = values(Stop="D1 Ana: loan BED", Date=str(lent.today - dt.timedelta(9)))
    lent.do("stock.record", {"button": "changed", **choice}, {})
    assert "no done stop is left to record" in lent.do("stock_links.offer")["message"]
    assert lent.stock() == {"BED": 9}


def test_a_client_who_was_served_at_the_counter_is_not_sent_a_second_bed_in_silence(lent):
    lent.change("Schedule", "D1", Progress="")
    assert "still to be visited" in said(lent.do("stock.record", values(Stop="D1 Ana: loan BED")))
    assert "D1 Ana is in the stock's movements already" in said(lent.run("week.drivers"))


def test_a_stop_counts_once_though_its_mark_is_deleted(lent):
    lent.do("stock_links.offer", {})
    lent.change("Schedule", "D1", Recorded="")
    lent.do("next_week.start", values(Record=True))
    assert lent.stock() == {"BED": 9}


def test_an_id_that_is_typed_again_next_week_counts_again(lent):
    lent.do("next_week.start", {})
    lent.append("Deliveries", ID="D1", Family="BED", Latitude=41.4, Longitude=2.15)
    lent.do("routes.solve")
    lent.do("next_week.start", {})
    assert lent.stock() == {"BED": 8}


def test_a_back_dated_count_keeps_later_movements(desk):
    desk.stock_up(BED=("Bed", 10, 4))
    record(desk, "loan", 3, days_ago=1)
    record(desk, "count", 20, days_ago=5)
    assert desk.stock() == {"BED": 17}


def test_a_movement_from_before_a_count_is_in_that_count(desk):
    desk.stock_up(BED=("Bed", 10, 4))
    record(desk, "count", 20, days_ago=1)
    assert "it was counted later" in record(desk, "loan", 3, days_ago=5)["message"]
    assert desk.stock() == {"BED": 20}


def test_a_typed_movement_gets_a_hint_until_it_is_marked(desk):
    desk.stock_up(BED=("Bed", 10, 4))
    desk.append("Movements", Date=serial(desk.today), Family="BED", Movement="loan")
    assert "do not change Current stock" in said(desk.do("checking.check"))
    assert "do not change Current stock" in record(desk, "return", 1)["message"]
    desk.write("Movements", 1, In_current_stock="yes")
    assert "do not change Current stock" not in said(desk.do("checking.check"))


def test_an_item_that_is_a_known_product_takes_its_van_space(desk):
    desk.set_up([("Ana", ""), ("Pau", ""), ("Eva", "")]).stock_up(BED=("Electric bed", 10, 4))
    for line in (1, 2, 3):
        desk.write("Deliveries", line, Item="electric BED")
    desk.do("routes.solve")
    assert len(set(desk.days().values())) == 2  # three beds take 12, and the van holds 10


def test_two_columns_of_one_name_are_not_written(desk):
    desk.stock_up(BED=("Bed", 10, 4))
    desk.put("Stock", 0, len(desk.rows("Stock")[0]), "Current stock")
    assert "There are two columns" in said(desk.run("stock.record", {}))
    assert desk.table("Movements") == []
