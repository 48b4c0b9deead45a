"""The week at a glance."""

import datetime as dt
import random

import pytest

from atplanner.core.options import Options
from atplanner.report.page import SCREEN_MM
from atplanner.routes.export.glance import glance_page
from atplanner.routes.planning import plan_routes
from support.books import WEEK, book, settings

TODAY = dt.date(2027, 1, 4)


def test_it_opens_the_plan_with_who_waits_above_the_trips(desk):
    desk.set_up([("Ana", 4), ("Pau", 2), ("=Too big", 11)], days="Tue Thu")
    desk.write("Deliveries", 1, Days="Thu morning")
    desk.do("routes.solve")
    rows = [row[:3] for row in desk.rows("Week")]
    assert desk.active == "Week"
    top = rows.index(["Van", "Tuesday", "Thursday"])
    above = " ".join(str(cell) for row in rows[:top] for cell in row)
    assert "1 stop must wait" in above and "=Too big (D3)" in above and "holds 10" in above
    # 5.78 km at 25 km/h and two visits of 15 minutes, with 6 of the van's 10 taken.
    assert rows[top + 1] == ["V1", "", "Trip 1"]
    assert rows[top + 2][2].replace("\u00a0", " ") == "09:00–09:44  ■■■□□ 60 %"
    assert sorted(row[2][6:] for row in rows[top + 3 : top + 5]) == ["▼ Ana", "▼ Pau"]
    assert f"Planned on {desk.today}" in desk.text("Week")


def test_changes_tell_the_day_to_whoever_gets_a_new_one(desk):
    desk.set_up([("Ana", 1)], days="Tue").do("week.drivers")
    desk.append("Deliveries", Name="Pau", Latitude=41.39, Longitude=2.15)
    desk.do("week.replan", {})
    assert desk.listed("Changes")["D2"]["Tell them"] == "Tuesday between 09:00 and 11:00"


def test_marking_a_day_that_is_still_to_come_is_pointed_out(desk):
    desk.today = TODAY
    desk.set_up([("Ana", 1)], days="Tue").do("week_date.choose", {})
    desk.do("week.drivers")
    assert "Tuesday 2027-01-05 is still to come" in desk.do("week.mark_done", {})["message"]


@pytest.mark.parametrize("seed", range(8))
def test_every_client_is_on_it_once_and_it_fits_the_screen_and_a_page(seed):
    rng = random.Random(seed)
    count = rng.randint(1, 30)
    stops = [f"<{n}>,{41.38 + rng.random() / 50},2.15,{rng.randint(1, 12)}" for n in range(count)]
    given = book(
        WEEK,
        Deliveries="\n".join(["Name,Latitude,Longitude,Amount", *stops]),
        Vehicles=f"Capacity,Trips a day\n10,{rng.randint(1, 2)}\n6,1",
        Route_settings=settings(Working_days=seed % 7 + 1),
    )
    page = glance_page(plan_routes(given, Options(seconds=0.5)), TODAY)
    text = " ".join(str(cell) for row in page.rows for cell in row)
    assert [text.count(f"<{n}>") for n in range(count)] == [1] * count
    assert sum(page.widths) <= SCREEN_MM + 0.01
    assert page.printing["one_page"]
