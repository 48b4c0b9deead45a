import pytest

from support.desks.desk import values
from support.documents import banner, rows, table, texts


@pytest.fixture
def street(office):
    """The street of tests/locate/test_planning.py, typed into sheets that the steps made."""
    document = office.open()
    for step in ("sites", "demand"):
        office.run(document, f"locate.{step}")
    sites, areas = document.Sheets["Sites"], document.Sheets["Demand"]
    sites["A2:E4"].setDataArray(tuple((id_, "", "", 41 + n / 99, 2) for n, id_ in enumerate("ABC")))
    sites["H2:I4"].setDataArray((("yes", 10), ("yes", 10), ("", 10)))
    areas["A2:F4"].setDataArray(
        tuple((a, "", "", 41, 2 + n / 99, n) for a, n in zip("XYZ", (1, 2, 5)))
    )
    office.run(document, "locate.distances")
    document.Sheets["Site distances"]["B2:D4"].setDataArray(((1, 5, 10), (3, 1, 6), (9, 5, 0)))
    return document


def test_results_are_kept_side_by_side(office, street):
    assert office.run(street, "locate.keep")["failed"]
    office.run(street, "locate.show_map")
    assert street.Sheets["Site map"].DrawPage.Count == 1
    assert "This is the best possible choice of sites." in texts(street, "Site plan")
    assert banner(street, "Site plan") == ""
    office.run(street, "locate.keep", {})
    office.run(street, "locate.settings", values(Sites_to_open="1"))
    office.run(street, "locate.solve")
    office.run(street, "locate.keep", values(Name="Only one"))
    kept = [(row["Name"], row["Cost"], row["Open sites"]) for row in table(street, "Kept results")]
    assert kept == [("Option 1", 25, "B, C"), ("Only one", 29, "C")]


def test_how_many_draws_a_native_chart_of_cost_and_distance(office, street):
    office.run(street, "locate.how_many", {})
    chart = street.Sheets["How many sites"].Charts[0].EmbeddedObject
    assert chart.Data.Data == ((29, 19 / 8), (25, 5 / 8), (33, 3 / 8))


def test_should_we_move(office, street):
    office.run(street, "locate.move", {})
    expected = {
        "Moving saves €28.00, or 52.8 %.",
        "Closes: A",
        "Opens: C",
        "Who loses: 12.5 % of the demand",
    }
    assert expected <= set(texts(street, "Should we move"))


def test_naming_services_keeps_every_figure(office, street):
    office.run(street, "locate.settings", values(Services="loans, repairs"))
    assert rows(street, "Demand")[0][5:] == ["Demand: loans", "Demand: repairs"]
    assert rows(street, "Sites")[0][-2:] == ["Offers: loans", "Offers: repairs"]
    office.run(street, "locate.settings", values(Services="repairs"))
    assert [row["Not used (Demand loans)"] for row in table(street, "Demand")] == [1, 2, 5]


def test_the_aims_are_compared_in_tables_and_one_map(office, street):
    office.run(street, "locate.compare", values(Sites_to_open="1"))
    listed = rows(street, "Aims compared")
    sites = {row[0]: row[4] for row in listed[8:]}
    found = {row[0]: (row[2], row[4], sites[row[0]]) for row in listed[4:8]}
    assert found == {
        "Today": (53, 6, "A, B"),
        "Least cost": (29, 9, "C"),
        "Most coverage": (29, 9, "C"),
        "Least greatest distance": (45, 6, "B"),
    }
    assert street.Sheets["Aims compared"].DrawPage.Count == 1
