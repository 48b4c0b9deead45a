"""Check my data offers a reading, and the week's commands live with columns that are not ours."""

from support.desks.desk import said, values

TWO = [("Ana", 1), ("Pau", 1)]


def with_own_days(desk):
    desk.set_up(TWO).write("Deliveries", 1, Delivery_day="Thu")
    return desk


def test_a_reading_that_is_accepted_is_remembered_and_used(desk):
    assert "Take “Delivery day” as Days?" in said(with_own_days(desk).do("checking.check", {}))
    assert desk.do("checking.check") == {"message": "No problems were found."}
    desk.write("Deliveries", 2, Days="Tue", Delivery_day="Fri")
    desk.do("routes.solve")
    assert desk.days() == {"D1": "Thu", "D2": "Tue"}
    assert desk.by_id("Deliveries")["D1"]["Days"] == ""


def test_a_reading_that_is_refused_is_not_mentioned_again(desk):
    with_own_days(desk).do("checking.check", {"button": "no"})
    assert desk.do("checking.check") == {"message": "No problems were found."}
    desk.do("routes.solve")
    assert desk.days()["D1"] == "Mon" and "Delivery day" not in desk.text("Plan")


def test_closing_the_question_leaves_the_warning(desk):
    [problem] = with_own_days(desk).do("checking.check")["problems"]
    assert "“Delivery day” was not read" in problem["text"]
    assert "forms" in desk.do("checking.check")


def test_a_column_in_another_unit_is_archived_as_it_was_typed(desk):
    desk.set_up(TWO).write("Deliveries", 1, **{"Service time (h)": 1.5})
    desk.do("routes.solve")
    arrivals = sorted(1440 * row["Arrival"] for row in desk.table("Schedule"))
    last = max(desk.table("Schedule"), key=lambda row: row["Arrival"])["ID"]
    service, drive = 15 if last == "D1" else 90, 60 * 1.4455 / 25
    assert abs(arrivals[1] - arrivals[0] - service - drive) < 1
    desk.do("next_week.start", {}, {})
    archived = desk.by_id("Archive")["D1"]
    assert (archived["Service time (h)"], archived.get("Service time (min)", "")) == (1.5, "")


def test_a_movement_is_not_recorded_into_another_table_below_the_log(desk):
    desk.stock_up(BED=("Beds", 5, 4))
    for line, cells in ((2, ("Family", "Product")), (3, ("BED", "Beds"))):
        for column, text in enumerate(cells):
            desk.put("Movements", line, column, text)
    desk.do("stock.record", {"values": {"Movement": "loan"}})
    assert (list(desk.lines("Movements")), desk.stock()) == ([2, 3, 5], {"BED": 4})


def test_one_cell_that_days_lacks_is_enough_to_ask(desk):
    with_own_days(desk).write("Deliveries", 2, Days="Tue", Delivery_day="Tue")
    assert "Take “Delivery day” as Days?" in said(desk.do("checking.check"))


def test_a_week_that_calc_has_put_years_ahead_is_doubted(desk):
    desk.set_up(TWO).do("routes.settings", values(Week_starting=f"{desk.today.year + 2}-12-01"))
    assert "a long way ahead" in said(desk.do("checking.check"))


def test_add_a_stop_understands_what_the_sheet_does(desk):
    desk.set_up().do("routes.settings", values(Week_starting="2027-01-04"))
    for typed in ({"Days": "Thu", "Earliest": "2-4"}, {"Days": "14 Jan", "Latest": "noon"}):
        desk.do("routes.add_stop", values(Latitude="41.39, 2.15", **typed))
    written = [[row[n] for n in ("Days", "Earliest", "Latest")] for row in desk.table("Deliveries")]
    assert written == [["Thu", "14:00", "16:00"], ["14 Jan", "", "noon"]]
