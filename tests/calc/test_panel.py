"""The side panel, the first run and typing, with the keyboard alone."""

import contextlib
import subprocess
import time

import uno

from buildtools.driver import TABBED, on_a_screen, properties
from buildtools.screen import until
from support.desks.desk import values
from support.documents import table


def says(office, status, step):
    wanted, seen = [status, "Next step", step], []
    with contextlib.suppress(TimeoutError):
        until(lambda: seen.append(office.panel()[:3]) or seen[-1] == wanted)
    assert seen[-1] == wanted


def take_next_step(screen):
    screen.wait_for("LibreOffice Calc")
    screen.press("ctrl+shift+a")
    time.sleep(1.5)  # nothing tells from outside when the button has the focus
    screen.press("space")


def type_row(screen, document, *cells):
    def column():
        return document.CurrentSelection.RangeAddress.StartColumn

    count = len(table(document, "Deliveries"))
    for cell in cells:  # under GTK, a Tab that is followed at once by a letter can arrive after it
        before = column()
        screen.type(f"{cell}\t")
        until(lambda before=before: column() != before)
    screen.press("Return")
    until(lambda: [row["ID"] != "" for row in table(document, "Deliveries")[count:]] == [True])


def visible(document):
    return [sheet.Name for sheet in document.Sheets if sheet.IsVisible]


def test_in_the_tabbed_interface_the_panel_leads_from_nothing_to_a_plan():
    with on_a_screen(settings=TABBED) as (office, screen):
        office.open()
        until(lambda: "New workbook…" in office.panel())
        take_next_step(screen)
        screen.wait_for("Get started")
        screen.press("Return")
        until(lambda: "Room in the van (wheelchairs)" in office.dialog_texts())
        screen.wait_for("Get started")
        screen.type("\t41.38, 2.15\t\t6")  # the 10 that is offered is typed over
        screen.press("Return")
        screen.wait_for("LibreOffice Calc")
        document = office.desktop.CurrentComponent
        says(office, "No stops yet. Type them on the sheet, or add them here.", "Add a stop…")
        assert len(list(office.desktop.Components)) == 1
        assert table(document, "Vehicles")[0]["Capacity"] == 6
        type_row(screen, document, "Ana", "", "41.39", "2.15")
        says(office, "1 stop; there is no plan yet.", "Solve the week")
        take_next_step(screen)
        says(office, "1 stop; the plan is not printed yet.", "Driver sheets")
        assert document.CurrentController.ActiveSheet.Name == "Week"
        assert visible(document) == [
            *("Warehouses", "Vehicles", "Deliveries", "Pickups", "Week", "Plan", "Map", "Schedule")
        ]


def test_the_panel_follows_a_whole_week(office, small):
    stops = small.Sheets["Deliveries"]
    stops["G3"].String = "many"
    office.run(small, "routes.solve")
    says(office, "2 stops, 1 to check, 1 must wait; the plan is not printed yet.", "Check my data")
    stops["G3"].Value = 1
    says(office, "2 stops; the plan is out of date.", "Solve the week")
    office.run(small, "week.drivers", {})
    says(office, "2 stops; 2 are still to do.", "Mark a day as done…")
    office.run(small, "routes.settings", values(Start_time="9:30"))
    office.run(small, "week.replan", {})  # the same day, at other times
    says(office, "2 stops; the plan is not printed yet.", "Driver sheets")
    office.run(small, "week.drivers")
    office.run(small, "week.mark_done", values(Nobody_home="Pau"))
    says(office, "2 stops; the plan is out of date.", "Plan the rest of the week…")
    office.run(small, "week.replan", {})
    says(office, "2 stops; the plan is not printed yet.", "Driver sheets")
    office.run(small, "week.drivers")
    office.run(small, "week.mark_done", {})
    says(office, "2 stops; all trips are done.", "Start next week…")


def test_showing_the_panel_and_giving_ids_start_no_engine(tmp_path):
    engine, started = tmp_path / "python", tmp_path / "started"
    engine.write_text(f"#!/bin/sh\ntouch '{started}'\n")
    engine.chmod(0o700)
    with on_a_screen(ATPLANNER_PYTHON=str(engine)) as (office, screen):
        document = office.create_workbook()
        says(office, "30 stops; there is no plan yet.", "Solve the week")
        assert {"Lend…", "Take back…", "Record movement…"} <= set(office.panel())
        document.CurrentController.setActiveSheet(document.Sheets["Deliveries"])
        screen.wait_for("LibreOffice Calc")
        screen.press("ctrl+Down", "Down")
        until(lambda: document.CurrentSelection.AbsoluteName.endswith("$B$18"))
        type_row(screen, document, "Ana", "Carrer Major 1")
        says(office, "31 stops; there is no plan yet.", "Solve the week")
        assert not started.exists()
        office.run(document, "routes.solve")
        assert started.exists()


def test_a_typed_row_gets_an_id_that_is_never_given_again(office, screen, blank):
    office.run(blank, "routes.deliveries")
    blank.Sheets["Pickups"]["A2"].String = "d2"
    screen.wait_for("LibreOffice Calc")
    type_row(screen, blank, "Ana", "Carrer Major 1")
    type_row(screen, blank, "Pau", "Carrer Major 2")
    screen.press("ctrl+z", "ctrl+z")
    until(lambda: len(table(blank, "Deliveries")) == 1)
    office.run(blank, "routes.deliveries")
    type_row(screen, blank, "Eva", "Carrer Major 3")
    screen.type("Total")
    screen.press("Return")
    office.run(blank, "routes.add_stop", values(Address="Carrer Major 4"))
    found = {row["Address"][-1:]: row["ID"] for row in table(blank, "Deliveries")}
    assert [found[number] for number in "13"] == ["D1", "D4"]
    assert found["4"] not in ("D1", "D2", "D3", "D4")


def test_the_name_stays_in_view_and_a_folded_column_opens_when_it_is_needed(office, blank):
    office.run(blank, "routes.add_stop", values(Address="Carrer Major 1", Vehicle="V1"))
    sheet = blank.Sheets["Deliveries"]
    shown = [
        sheet.getCellByPosition(at, 0).String for at in range(18) if sheet.Columns[at].IsVisible
    ]
    assert ("Vehicle" in shown, "Latitude" in shown) == (True, False)
    assert blank.CurrentController.getSplitColumn() == 2


def printed_week(office, folder):
    """Return the solved example, and what pdfinfo says of its sheet Week."""
    document = office.create_workbook()
    office.run(document, "routes.solve")
    only = properties(Selection=document.Sheets["Week"])
    data = uno.Any("[]com.sun.star.beans.PropertyValue", only)
    how = properties(FilterName="calc_pdf_Export", FilterData=data)
    document.storeToURL((folder / "week.pdf").as_uri(), how)
    facts = subprocess.check_output(["pdfinfo", folder / "week.pdf"], text=True)
    return document, " ".join(facts.split())


def test_the_week_prints_on_one_page(office, tmp_path):
    document, facts = printed_week(office, tmp_path)
    assert "Pages: 1 " in facts and "(A4)" in facts
    assert "62 km  ·  €282.23" in document.Sheets["Week"]["A3"].String


def test_the_units_follow_libreoffice_s_locale(tmp_path):
    american = {"/org.openoffice.Setup/L10N": {"ooSetupSystemLocale": "en-US"}}
    with on_a_screen(settings=american, SAL_USE_VCLPLUGIN="gen") as (office, _screen):
        document, facts = printed_week(office, tmp_path)
        assert "Pages: 1 " in facts and "(letter)" in facts
        assert "38.5 mi  ·  $282.23" in document.Sheets["Week"]["A3"].String
        assert document.Sheets["Schedule"]["K2"].String.endswith(" AM")


def test_calc_asks_before_a_client_is_typed_on_the_week(office, screen, small):
    office.run(small, "routes.solve")
    cell = small.Sheets["Week"]["F8"]
    small.CurrentController.select(cell)
    screen.wait_for("LibreOffice Calc")
    screen.type("Eva")
    screen.press("Return")
    until(lambda: screen.title() == "AT Planner")
    screen.wait_for("AT Planner")
    screen.press("Escape")
    screen.wait_for("LibreOffice Calc")
    assert cell.String == ""


def test_the_week_greys_a_client_as_soon_as_they_are_done(office, small):
    office.run(small, "routes.solve")
    week = small.Sheets["Week"]
    first = week.ConditionalFormats.getConditionalFormats()[0].Range[0].getCellByPosition(0, 0)
    probe = week.getCellByPosition(1, 200)
    probe.Formula = "=" + first.ConditionalFormat[0].getFormula1()
    row = first.CellAddress.Row + 1
    probe.Formula = probe.Formula.replace(f"H{row}", f"H{row + 2}")  # Monday's first client
    assert probe.Value == 0
    office.run(small, "week.mark_done", {})
    assert probe.Value == 1


def test_the_start_centre_offers_a_new_workbook(office, screen):
    office.open()
    screen.wait_for("LibreOffice Calc")
    screen.press("ctrl+w")
    until(lambda: screen.title() == "LibreOffice")
    screen.wait_for("LibreOffice")
    screen.press("F10", "Left", "Left", "Down", "Return")
    screen.wait_for("Get started")
    screen.press("Escape")
    until(lambda: "A few questions make the sheets that you need." in office.panel())


def test_a_macro_s_dispatch_does_not_hang_calc(office, small):
    module = """Sub Main
        onMainThread = createUnoListener("Then_", "com.sun.star.awt.XCallback")
        createUnoService("com.sun.star.awt.AsyncCallback").addCallback(onMainThread, 0)
    End Sub
    Sub Then_notify(data)
        helper = createUnoService("com.sun.star.frame.DispatchHelper")
        frame = ThisComponent.CurrentController.Frame
        helper.executeDispatch(frame, "org.atplanner:routes.solve", "", 0, Array())
    End Sub"""
    libraries = office.create("script.ApplicationScriptLibraryContainer")
    libraries.loadLibrary("Standard")
    libraries.getByName("Standard").insertByName("Trial", module)
    frame = small.CurrentController.Frame
    url = "macro:///Standard.Trial.Main()"
    office.create("frame.DispatchHelper").executeDispatch(frame, url, "", 0, ())
    until(lambda: small.CurrentController.ActiveSheet.Name == "Week")
