from support.desks.desk import values

BEDS = [("Ana", 10), ("Pau", 10), ("Eva", 10)]


def with_reloads(desk):
    desk.set_up(BEDS, days="Mon").do("more_rules.add", values(trips=True))
    desk.write("Vehicles", 1, **{"Trips a day": 3})
    return desk


def test_the_columns_stay_out_of_sight_until_they_are_asked_for(desk):
    desk.set_up().stock_up(BED=("Bed", 1, 4))
    assert "Van must have" not in desk.rows("Deliveries")[0]
    for _again in range(2):
        desk.do("more_rules.add", values(equipment=True))
    assert [desk.rows(n)[0].count("Van must have") for n in ("Deliveries", "Pickups", "Stock")] == [
        1
    ] * 3
    assert desk.rows("Vehicles")[0][-1] == "Equipped with"


def test_add_a_stop_offers_the_slots_once_they_are_there(desk):
    desk.set_up().do("more_rules.add", values(slots=True))
    typed = values(Latitude="41.39", Longitude="2.15", Time_slots="tuesday 2-4pm or friday")
    desk.do("routes.add_stop", typed)
    assert desk.by_id("Deliveries")["D1"]["Time slots"] == "Tue 14:00\u201316:00; Fri"
    desk.do("routes.solve")
    assert desk.days()["D1"] in ("Tue", "Fri")


def test_the_schedule_keeps_a_day_s_trips_through_printing_and_planning_again(desk):
    with_reloads(desk).do("week.drivers")
    before = desk.table("Schedule")
    assert [(row["Position"], row["Trip"]) for row in before] == [(1, 1), (2, 2), (3, 3)]
    desk.do("routes.solve")
    assert (desk.table("Schedule"), desk.listed("Changes")) == (before, {})


def test_a_stop_moved_into_another_trip_is_judged_there(desk):
    with_reloads(desk).do("routes.solve")
    desk.change("Schedule", desk.table("Schedule")[2]["ID"], Trip=1)
    desk.do("week.check_plan")
    assert "The load is 20" in desk.text("Plan")


def test_an_urgent_stop_s_days_count_from_the_first_day_that_is_planned(desk):
    desk.set_up([("Ana", 1)]).change("Deliveries", desk.table("Deliveries")[0]["ID"], Days="Fri")
    desk.do("week.drivers")
    desk.append("Deliveries", Name="Urgent", Priority="urgent", Latitude=41.39, Longitude=2.15)
    desk.do("week.replan", values(Day="Wednesday"))
    assert desk.days() == {"D1": "Fri", "D2": "Wed"}


def test_an_afternoon_stop_moved_by_hand_leaves_the_promised_morning_alone(desk):
    desk.set_up([("Ana", 1), ("Elena", 1)], days="Mon Tue")
    desk.write("Vehicles", 1, **{"Time limit (min)": 480})
    desk.write("Deliveries", 1, Days="Mon")
    desk.write("Deliveries", 2, Days="Tue", Earliest="14:00")
    desk.do("week.drivers")
    desk.write("Deliveries", 2, Days="Mon Tue")
    desk.change("Schedule", "D2", Day="Mon", Position=2)
    desk.do("week.check_plan")
    assert [row["Call them"] for row in desk.listed("Changes").values()] in (["no", "yes"], ["yes"])
