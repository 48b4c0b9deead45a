"""The PDF, the pages and the calendar tell the same day."""

import datetime as dt
import html
import re
import shutil
import subprocess

import pytest

from atplanner.core import units
from atplanner.core.options import Options
from atplanner.routes.export.driver_day import driver_days
from atplanner.routes.export.files import driver_files, route_files
from atplanner.routes.planning import plan_routes
from support.awkward_day import ARABIC, awkward_day
from support.books import WEEK, book, command, folder, settings

needs_poppler = pytest.mark.skipif(not shutil.which("pdftotext"), reason="needs poppler")
DATED = settings(Week_starting="2027-01-04", Working_days="Mon")


def on_paper(files, *flags):
    words = ["pdftotext", *(flags or ["-raw"]), "-", "-"]
    return subprocess.check_output(words, input=files["drivers.pdf"]).decode()


def on_phone(files):
    body = files["driver-Mon-V1.html"].decode().partition("<body>")[2]
    return html.unescape(re.sub("<[^>]*>", "", body)).replace("\u00a0", " ")


def printed(outcome):
    return driver_files(outcome, driver_days(outcome, dt.date(2027, 1, 2)))


def events(files):
    text = files["trips.ics"].decode().replace("\r\n ", "")
    found = re.findall("BEGIN:VEVENT\r\n(.*?)\r\nEND:VEVENT", text, re.DOTALL)
    return [dict(line.split(":", 1) for line in event.split("\r\n")) for event in found]


@pytest.mark.parametrize("read", [pytest.param(on_paper, marks=needs_poppler), on_phone])
def test_paper_and_phone_tell_the_whole_day_in_order(read):
    text = " ".join(read(printed(awkward_day())).split())
    told = [
        *("Monday", "Van V1", "Printed on 2027-01-02", "Trip 1, 09:00", "Trip 2"),
        *("Load in this order", "2. D2 <u>Hoist", "1. D1 Bed"),
        *(
            "Ana Puig",
            "Expects you 09:00–09:30 (D1)",
            "(P1)",
            "Delivery D1: Bed (",
            "done)",
            "Ring twice",
        ),
        *("Door code: 4711#", "Pick-up P1: Old bed", "Position not sure", "Delivery D2"),
        *("Back at W1", "3. D4 Walker", "3. D3", "Delivery D3", "Pau Vila", "Door code: 0042"),
    ]
    assert re.search(".*".join(map(re.escape, told)), text), text
    assert all(x in text for x in ("Warehouse: W1, Store", "must have: tail lift", "Break until"))


def test_one_done_stop_does_not_mark_the_others_at_its_address():
    (day,) = driver_days(awkward_day())
    calls = [(x.number, x.name, x.is_done) for x in day.agenda if hasattr(x, "stops")]
    assert [calls[0], *calls[2:]] == [
        (1, "Ana Puig", False),
        (3, ARABIC, False),
        (3, "Pau Vila", True),
    ]


def test_only_a_day_without_a_date_says_when_it_was_printed():
    assert "Printed on" not in on_phone(printed(awkward_day(Week_starting="2027-01-04")))
    assert "Printed on" not in on_phone(route_files(awkward_day()))


@needs_poppler
def test_miles_and_twelve_hours_have_room():
    with units.using(units.of_locale("en-US", "$")):
        files = printed(awkward_day())
    for text in (on_paper(files), on_phone(files)):
        assert re.search(r"Trip 1, 9:00 am–10:\d\d am, [\d.]+ mi", text) and " km" not in text
    boxes = on_paper(files, "-bbox")
    assert not re.search(r'xMin="3\d\.[^>]*>[ap]m<', boxes)  # none wraps in the first column
    width = float(re.search('page width="([^"]*)', boxes)[1])
    assert max(map(float, re.findall('xMax="([^"]*)', boxes))) < width - 18


@needs_poppler
def test_a_long_day_runs_on_and_each_page_says_whose_and_of_when_it_is():
    stops = "ID,Latitude,Longitude,Service time (min)" + "".join(
        f"\nD{n},{41.38 + n / 1000},2.15,1" for n in range(1, 19)
    )
    sheets = {"Deliveries": stops, "Vehicles": "ID,Capacity,Time limit (min)\nV1,20,480"}
    schedule = "ID,Day,Vehicle,Warehouse,Position,Locked" + "".join(
        f"\nD{n},Mon,V1,W1,{n},yes" for n in range(1, 19)
    )
    outcome = plan_routes(book(WEEK, Schedule=schedule, **sheets), Options(1, check=True))
    pages = on_paper(printed(outcome)).split("\f")[:-1]
    assert ["(Mon, V1)" in page and "Printed on" in page for page in pages] == [True, True]
    assert len(re.findall(r"Delivery D\d+", "".join(pages))) == 18


@needs_poppler
def test_own_columns_longer_than_a_page_lose_no_client():
    rows = [["Name", "Latitude", "Longitude", *"ABCDE"]]
    rows += [[name, 41.39, 2.15, *["word " * 400] * 5] for name in ("Ana Puig", "Pau Vila")]
    chosen = settings(Also_on_driver_sheets='"A,B,C,D,E"')
    outcome = plan_routes(book(WEEK, Deliveries=rows, Route_settings=chosen), Options())
    text = on_paper(printed(outcome))
    assert "Ana Puig" in text and "Pau Vila" in text and text.count("E: word") == 2


def test_any_van_gets_a_file_of_its_own_that_windows_accepts():
    vans = ["a/b", "A\\B", "a:b", "a_b-2", "CON", "../..", "x." * 150, "x." * 151, "é?", "E*", "🚐"]
    sheets = {
        "Vehicles": [["ID", "Capacity"], *([van, 1.0] for van in vans)],
        "Deliveries": [["Latitude", "Longitude", "Vehicle"], *([41.39, 2.15, v] for v in vans)],
    }
    files = route_files(plan_routes(book(WEEK, Route_settings=DATED, **sheets), Options(2)))
    names = [name for name in files if name.endswith(".html")]
    assert len({name.lower() for name in names}) == len(vans)
    assert all(re.fullmatch(r"driver-Mon-[\w-]{1,30}\.html", name) for name in names)
    assert len({event["UID"] for event in events(files)}) == len(vans)


def test_the_calendar_has_each_trip_in_local_time_and_no_client():
    outcome = awkward_day(Week_starting="2027-01-04")
    files = route_files(outcome)
    first, second = events(files)
    assert (first["DTSTART"], first["SUMMARY"]) == ("20270104T090000", "Van V1 · Trip 1")
    end = dt.datetime(2027, 1, 4) + dt.timedelta(minutes=round(outcome.trips[1].end))
    assert second["DTEND"] == f"{end:%Y%m%dT%H%M%S}"
    told = " ".join(text for one in (first, second) for key, text in one.items() if key != "UID")
    assert not re.search(f"Ana|Verdi|600|4711|Bed|Ring|{ARABIC}|D1|41\\.4|tail", told)
    assert files["trips.ics"] == route_files(awkward_day(Week_starting="2027-01-04"))["trips.ics"]


def test_a_trip_keeps_its_uid_when_its_time_changes_but_not_in_another_week():
    usual, later, next_week = (
        events(route_files(awkward_day(Week_starting=week, Start_time=start)))[0]
        for week, start in (("2027-01-04", "9:00"), ("2027-01-04", "9:10"), ("2027-01-11", "9:00"))
    )
    assert usual["UID"] == later["UID"] != next_week["UID"]
    assert later["DTSTART"] == "20270104T091000"


@pytest.mark.parametrize("chosen", [DATED, settings(Working_days="Mon")])
def test_out_gets_the_page_and_with_a_date_the_calendar(tmp_path, chosen):
    source = folder(tmp_path / "in", WEEK, Route_settings=chosen)
    assert command("routes", source, "--out", tmp_path / "out")[0] == 0
    assert (tmp_path / "out" / "driver-Mon-V1.html").is_file()
    assert (tmp_path / "out" / "trips.ics").is_file() == (chosen == DATED)


def test_a_second_run_leaves_no_page_of_a_trip_that_is_gone(tmp_path):
    out = tmp_path / "out"
    command("routes", folder(tmp_path / "in", WEEK, Route_settings=DATED), "--out", out)
    (out / "driver-Mon-mine.html").write_text("the user's own")
    tuesday = settings(Working_days="Tue")
    command("routes", folder(tmp_path / "in", WEEK, Route_settings=tuesday), "--out", out)
    left = {file.name for file in out.iterdir() if file.suffix in (".html", ".ics")}
    assert left == {"driver-Tue-V1.html", "driver-Mon-mine.html"}
