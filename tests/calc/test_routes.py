import pytest

from support.desks.desk import values
from support.documents import banner, cell, rows, state, table, texts

SMALL_COST = 50 + 4 * 1.11195 * 1.3


def cost(document):
    plan = rows(document, "Plan")
    return plan[[row[0] for row in plan].index("Cost (€)") + 1][0]


def test_solve_fills_ids_and_writes_the_plan_and_the_map(office, small):
    assert office.run(small, "routes.solve") == {}
    assert [row["ID"] for row in table(small, "Deliveries")] == ["D1", "D2"]
    assert cost(small) == pytest.approx(SMALL_COST, abs=1e-3)
    assert "This is the best possible plan." in texts(small, "Plan")
    assert small.Sheets["Map"].DrawPage.Count == 1
    assert small.CurrentController.ActiveSheet.Name == "Week"
    assert banner(small, "Week") == banner(small, "Plan") == banner(small, "Map") == ""


@pytest.mark.parametrize("name", ["Warehouses", "Pickups", "Deliveries", "Vehicles"])
def test_a_step_adds_its_sheet_once(office, name):
    document = office.open()
    office.run(document, f"routes.{name.lower()}")
    first = state(document)
    office.run(document, f"routes.{name.lower()}")
    assert state(document) == first
    assert document.CurrentController.ActiveSheet.Name == name
    assert document.CurrentController.hasFrozenPanes()
    assert document.Sheets[name]["A2"].Validation.InputMessage


def test_solve_in_an_empty_document_adds_the_sheets_to_fill_in(office):
    document = office.open()
    assert "Fill them in first" in office.run(document, "routes.solve")["message"]
    assert document.Sheets.ElementNames[1:] == ("Warehouses", "Vehicles", "Deliveries", "Pickups")


@pytest.mark.parametrize(("command", "name"), [("plan", "Plan"), ("show_map", "Map")])
def test_showing_a_result_solves_first_if_there_is_none(office, small, command, name):
    office.run(small, f"routes.{command}")
    assert small.CurrentController.ActiveSheet.Name == name


def test_the_settings_dialog_complains_and_then_writes_what_changed(office, small):
    wrong, right = values(Start_time="late"), values(Start_time="8h30", Route_type="separate")
    outcome = office.run(small, "routes.settings", wrong, right)
    assert outcome["forms"][1]["error"].startswith("Start time holds “late”")
    assert all(entry["help"] for entry in outcome["forms"][0]["entries"])
    assert small.Sheets["Route settings"]["B5"].String == "08:30"
    office.run(small, "routes.solve")
    assert cost(small) == pytest.approx(50 + 2 * 1.11195 * 1.3, abs=1e-3)


@pytest.mark.parametrize("solver", ["highs", "cbc"])
def test_the_published_model_runs_from_calc(office, small, solver):
    office.run(small, "routes.settings", values(Method="milp", Solver=solver))
    office.run(small, "routes.solve")
    assert cost(small) == pytest.approx(SMALL_COST, abs=1e-3)


def test_stops_are_added_one_after_another(office, small):
    first = values(
        Type="Pick-up", Name="Eva", Latitude="41.41, 2.16", Earliest="9.30", Phone="0612"
    )
    office.run(small, "routes.add_stop", {**first, "button": "more"}, values(Address="Main St 1"))
    eva, second = table(small, "Pickups")
    assert (eva["ID"], eva["Longitude"], eva["Phone"], second["ID"]) == ("P1", 2.16, "0612", "P2")
    assert cell(small, "Pickups", 2, "Earliest").String == "09:30"


def test_a_distance_typed_after_the_distances_step_is_used(office, small):
    office.run(small, "routes.distances")
    assert rows(small, "Distances in use")[4][:3] == ["D1", 0, pytest.approx(1.4455, abs=1e-4)]
    assert banner(small, "Distances in use") == ""
    small.Sheets["Distances"]["C2"].Value = 0.5
    assert "Out of date" in banner(small, "Distances in use")
    office.run(small, "routes.solve")
    assert cost(small) == pytest.approx(SMALL_COST - 1.11195 * 1.3 + 0.5, abs=1e-3)


def test_reset_asks_first_and_keeps_the_fleet(office, small):
    office.run(small, "routes.solve")
    before = state(small)
    assert office.run(small, "routes.reset")["cancelled"]
    assert state(small) == before
    office.run(small, "routes.reset", {})
    assert table(small, "Deliveries") == []
    assert not small.Sheets.hasByName("Plan")
    assert table(small, "Vehicles")[0]["Fixed cost"] == 50


def test_the_example_has_no_problems_and_the_blank_workbook_says_what_it_lacks(
    office, example, blank
):
    assert office.run(example, "checking.check")["message"] == "No problems were found."
    problems = office.run(blank, "routes.solve")["problems"]
    assert "no deliveries or pick-ups yet" in problems[0]["text"]


def test_the_template_is_listed_among_libreoffice_s_templates(office):
    templates = office.create("frame.DocumentTemplates")
    templates.update()
    path = templates.Content.getIdentifier().getContentIdentifier()
    listed = office.create("ucb.SimpleFileAccess").getFolderContents(f"{path}/AT%20Planner", False)
    assert f"{path}/AT%20Planner/AT%20Planner%20(English)" in listed
