import pytest

from support.desks.desk import said, values


@pytest.fixture
def short(desk):
    """In the 11 days until the next order arrives, exactly 11 beds will be wanted."""
    desk.stock_up(BED=("Beds", 8, 4))
    desk.write("Stock", 1, Mean_daily_demand=1, Standard_deviation=0)
    return desk


def test_a_new_workbook_uses_the_history(short):
    short.do("stock.settings", {})
    assert {row["Setting"]: row["Value"] for row in short.table("Stock settings")}[
        "Method"
    ] == "history"


def test_the_budget_asks_for_prices_and_then_says_what_to_buy(short):
    assert "Price" not in short.rows("Stock")[0]
    assert "under Price" in said(short.run("buying.budget"))
    assert "Price" in short.rows("Stock")[0]
    short.write("Stock", 1, Price=700)
    reply = short.do("buying.budget", {}, values(Budget="2000"))
    assert reply["forms"][1]["error"]
    assert ["BED", "Beds", 3, 2, 700, 1400] in [row[:6] for row in short.rows("Purchase")]
    for button, count in (("kept", 1), ("spent", 3)):
        short.do("buying.wishes", {"button": button})
        assert ["Beds", count, 700, 700 * count] in [row[:4] for row in short.rows("Wish list")]
    assert short.stock() == {"BED": 8}


@pytest.mark.parametrize("command", ["buying.budget", "buying.wishes"])
def test_without_levels_nobody_is_told_that_nothing_is_needed(desk, command):
    assert "too few movements" in said(desk.stock_up(BED=("Beds", 0, 4)).run(command))


def test_a_wish_list_needs_no_prices(short):
    short.do("buying.wishes")
    assert ["Beds", 3] in [row[:3] for row in short.rows("Wish list")]


@pytest.mark.parametrize(
    ("kind", "count", "left"), [("purchase", 2, 1), ("purchase", 5, ""), ("donation", 2, 3)]
)
def test_a_purchase_that_has_come_is_no_longer_on_order(short, kind, count, left):
    short.write("Stock", 1, On_order=3)
    reply = short.do("stock.record", values(Movement=kind, Quantity=str(count)))
    assert (short.table("Stock")[0]["On order"], short.stock()) == (left, {"BED": 8 + count})
    assert ("On order for Beds: 3 before" in said(reply)) == (kind == "purchase")


def test_a_family_without_movements_has_no_chart(short):
    short.do("stock.over_time", {})
    assert "There are no movements yet." in short.text("Stock over time")
