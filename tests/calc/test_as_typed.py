"""What only a real sheet can show: crossing out, and number formats."""

import uno

from support.desks.desk import said
from support.desks.real_calc import RealCalc


def test_a_crossed_out_stop_is_named_in_calc(small, office):
    small.Sheets["Deliveries"]["A3:E3"].CharStrikeout = 1
    told = said(office.run(small, "checking.check"))
    assert "Name holds “Pau”. It is crossed out" in told and "Ana" not in told


def test_a_phone_keeps_the_zero_that_its_format_shows(small, office):
    desk = RealCalc(office, small)
    phone = desk.cell("Deliveries", 1, desk.column("Deliveries", "Phone"))
    locale = uno.createUnoStruct("com.sun.star.lang.Locale")
    phone.NumberFormat, phone.Value = small.NumberFormats.addNew("0000000000", locale), 612345678
    desk.do("week.drivers")
    assert desk.listed("Call list")["D1"]["Phone"] == "0612345678"


def test_an_answer_about_a_column_is_undone_like_any_change(small, office):
    desk = RealCalc(office, small)
    desk.write("Deliveries", 1, Delivery_day="Thu")
    desk.do("checking.check", {"button": "yes"})
    assert desk.do("checking.check") == {"message": "No problems were found."}
    while small.UndoManager.isUndoPossible() and "forms" not in desk.do("checking.check"):
        small.UndoManager.undo()
    assert "Take “Delivery day” as Days?" in said(desk.do("checking.check"))
