"""Help, languages and the set-up's dialogs. tests/runtime has the set-up's failures."""

from pathlib import Path

import pytest

from buildtools.driver import on_a_screen, save
from buildtools.pictures import settings_for
from support.desks.desk import values
from support.documents import banner, rows, state, texts
from support.server import serving


def test_the_guide_opens_from_inside_the_extension(office, blank):
    assert "<h1>" in Path(office.run(blank, "calc.guide")["open"]).read_text("utf-8")


def test_about_copies_a_report_without_paths(office, blank):
    report = office.run(blank, "calc.versions", {})["forms"][0]["entries"][0]["value"]
    copied = office.create("datatransfer.clipboard.SystemClipboard").getContents()
    assert copied.getTransferData(copied.getTransferDataFlavors()[0]) == report
    assert report.startswith("AT Planner 0.")
    assert "/" not in report


def test_the_language_can_differ_from_libreoffice_s(office, small):
    office.run(small, "calc.choose_language", values(Language="Español"))
    try:
        office.run(small, "routes.solve")
        assert small.Sheets.hasByName("Mapa")
    finally:
        office.run(small, "calc.choose_language", values(Language="English"))
    office.run(small, "routes.solve")
    assert "This is the best possible plan." in texts(small, "Plan")
    assert not small.Sheets.hasByName("Map")


def test_without_an_engine_a_command_offers_the_set_up_and_a_failure_is_explained():
    with on_a_screen(ATPLANNER_PYTHON="", UV_DEFAULT_INDEX="http://127.0.0.1:9") as (
        office,
        _screen,
    ):
        document = office.create_workbook()
        before = state(document)
        assert " MB " in office.run(document, "routes.solve")["forms"][0]["intro"]
        assert "download failed" in office.run(document, "routes.solve", {})["message"]
        pack = office.run(document, "setup.repair", {"button": "pack"}, values(File=__file__))
        assert "not a whole offline pack" in pack["message"]
        assert office.run(document, "setup.remove", {})["message"] == "The engine has been removed."
        assert state(document) == before


def test_a_catalan_workbook_works_under_a_decimal_comma_and_then_in_english(office, tmp_path):
    with on_a_screen(settings=settings_for("ca")) as (there, _screen):
        document = there.create_workbook()
        for command in ("routes.solve", "locate.solve", "stock.dashboard"):
            assert there.run(document, command) == {}
            sheet = document.CurrentController.ActiveSheet
            assert (sheet["A2"].String, sheet.queryFormulaCells(4).Count) == ("", 0)
        assert (document.Sheets[0].Name, sheet["B5"].String[:4]) == ("Inici", "99,9")
        name, levels = sheet.Name, [row[3:15] for row in rows(document, sheet.Name)[10:18]]
        save(document, tmp_path / "ca.ods")
    reopened = office.open(tmp_path / "ca.ods")
    assert office.run(reopened, "stock.dashboard") == {}
    assert [row[3:15] for row in rows(reopened, name)[10:18]] == [
        pytest.approx(row) for row in levels
    ]
    assert banner(reopened, name) == ""


@pytest.mark.parametrize(
    "path", sorted(Path(__file__).parents[1].glob("formats/*.ods")), ids=lambda path: path.stem
)
def test_a_workbook_of_each_format_opens_whole_and_its_results_are_replaced(office, path):
    document = office.open(path, AsTemplate=True)
    names = document.Sheets.ElementNames
    maps = 1 if path.stem == "format-1" else 6  # the week, and each of its days
    assert (banner(document, "Plan"), document.Sheets["Map"].DrawPage.Count) == ("", maps)
    assert office.run(document, "routes.solve") == {}
    assert document.Sheets.ElementNames == (*names, *["Week"] * (path.stem == "format-1"))


def test_the_set_up_takes_libreoffice_s_proxy_and_about_tells_why_it_failed():
    with serving(lambda *_request: (502, b"")) as proxy:
        typed = {"ooInetProxyType": "2", "ooInetHTTPProxyName": "127.0.0.1"}
        typed["ooInetHTTPProxyPort"] = str(proxy.server_port)
        variables = {"ATPLANNER_PYTHON": "", "UV_DEFAULT_INDEX": "http://127.0.0.2:9"}
        with on_a_screen(settings={"/org.openoffice.Inet/Settings": typed}, **variables) as (
            office,
            _screen,
        ):
            document = office.open()
            assert "copy the report" in office.run(document, "routes.solve", {})["message"]
            report = office.run(document, "calc.versions", {})["forms"][0]["entries"][0]["value"]
    assert proxy.requests[0][0] == "http://127.0.0.2:9/uv/"
    assert "The last set-up failed" in report and "502" in report
