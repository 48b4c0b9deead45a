"""What “Driver sheets” leaves in its folder, and that it can all be removed again."""

import datetime as dt
from pathlib import Path

from atplanner.commands.common.personal_data import words_in
from support.desks.desk import said, values


def print_(desk):
    reply = desk.do("week.drivers", {"button": "print"})
    return Path(reply["open"]).parent, reply["message"]


def dated(desk, name="Ana Puig"):
    desk.set_up([(name, 1)], "Mon")
    desk.do("routes.settings", values(Week_starting=str(desk.today + dt.timedelta(7))))


def test_without_a_date_the_sheets_say_when_they_were_printed_and_there_is_no_calendar(desk):
    folder, message = print_(desk.set_up([("Ana Puig", 1)], "Mon"))
    assert f"Printed on {desk.today}" in (folder / "driver-Mon-V1.html").read_text("utf-8")
    assert "Set the week's date" in message and not (folder / "trips.ics").exists()


def test_the_same_print_keeps_its_folder_and_a_new_one_is_a_later_revision(desk):
    dated(desk)
    first, message = print_(desk)
    assert "trips.ics" in message and "Set the week's date" not in message
    assert print_(desk)[0] == first
    desk.change("Deliveries", "D1", Notes="Ring twice")
    second = print_(desk)[0]
    assert first != second == print_(desk)[0]
    pages = [(one / "driver-Mon-V1.html").read_text("utf-8") for one in (first, second)]
    assert ["Print 2: it replaces" in page for page in pages] == [False, True]
    before, after = ((one / "trips.ics").read_bytes() for one in (first, second))
    assert before.replace(b"SEQUENCE:0", b"SEQUENCE:1") == after != before


def test_check_my_data_names_a_column_that_drivers_will_not_see(desk):
    desk.set_up([("Ana Puig", 1)]).write("Deliveries", 1, Door_code="4711")
    desk.do("routes.settings", values(Also_on_driver_sheets="Dor code"))
    assert "Did you mean “Door code”?" in said(desk.run("checking.check"))


def test_erasing_a_person_deletes_the_pages_and_the_calendar_but_no_file_of_the_user_s(desk):
    dated(desk, "Ana O'Neil")
    folder = print_(desk)[0]
    page = words_in(folder / "driver-Mon-V1.html")
    assert "Ana O'Neil" in page and "base64" not in page
    (folder / "driver-notes.html").write_text("the user's own")
    desk.change("Schedule", "D1", Progress="done")
    desk.do("next_week.start", {})
    desk.do("privacy.one_person", values(Search="ana") | {"button": "erase"})
    assert [file.name for file in folder.iterdir()] == ["driver-notes.html"]
