import os
import subprocess

import pytest

from buildtools.environment import ROOT, works
from support.desks.desk import values
from support.documents import banner, cell, state, table, texts
from support.server import serving

pytestmark = pytest.mark.skipif(
    not works(os.environ["ATPLANNER_PYTHON"], "-c", "import valhalla") and "CI" not in os.environ,
    reason="map files need Python 3.12",
)


@pytest.fixture(scope="module")
def town(tmp_path_factory):
    path = tmp_path_factory.mktemp("map") / "town.osm.pbf"
    subprocess.run(
        [os.environ["ATPLANNER_PYTHON"], ROOT / "tests/support/town.py", path], check=True
    )
    return path


@pytest.fixture
def addresses(blank):
    blank.Sheets["Warehouses"]["C2"].String = "C/ Sant Pau 1"
    blank.Sheets["Deliveries"]["C2:C4"].setDataArray(
        (("High Street 2",), ("High Street 77",), ("Carrer Major 2",))
    )
    return blank


def test_solve_leads_to_a_download_and_on_to_the_plan(office, addresses, town):
    with serving(
        lambda path, _: town.read_bytes() if path == "/Vilanova.pbf" else (404, b"")
    ) as server:
        search = values(Region="vilanova", Providers=server.url + "/{name}.pbf")
        assert not office.run(addresses, "routes.solve", {"button": "download"}, search, {}).get(
            "failed"
        )
    found = [(row["Precision"], bool(row["To check"])) for row in table(addresses, "Deliveries")]
    assert found == [("house", False), ("street", True), ("", False)]
    assert any("by road, from Vilanova.osm.pbf" in text for text in texts(addresses, "Plan"))
    assert banner(addresses, "Plan") == ""


def test_doubts_are_settled_and_only_changed_addresses_are_looked_up_again(office, addresses, town):
    office.run(addresses, "maps.choose", {"button": "file"}, values(Map_file=str(town)))
    office.run(addresses, "maps.addresses", {}, values(Place="2. Carrer Major 2, Riudell (house)"))
    assert [row["To check"] for row in table(addresses, "Deliveries")] == ["", "", ""]
    cell(addresses, "Deliveries", 2, "Address").String = "High Street 4"
    cell(addresses, "Deliveries", 3, "Longitude").Value = 2.014
    os.utime(town, (1, 1))
    office.run(addresses, "routes.solve")
    assert [row["Longitude"] for row in table(addresses, "Deliveries")][:2] == [2.008, 2.014]


def test_a_server_gets_nothing_until_this_user_agrees(office, addresses):
    place = {"lat": "41", "lon": "2", "display_name": "", "address": {"road": "High Street"}}
    with serving(lambda *_: [place]) as server:
        office.run(
            addresses, "maps.choose", {"button": "server"}, values(Address_server=server.url)
        )
        before, refused = state(addresses), office.run(addresses, "routes.solve", {})
        assert server.url in refused["forms"][0]["intro"]
        assert (server.requests, state(addresses)) == ([], before)
        office.run(addresses, "routes.solve", {"button": "send"})
        assert len(server.requests) == 4
        cell(addresses, "Deliveries", 2, "Address").String = "High Street 3"
        assert office.run(addresses, "routes.solve") == {}
        office.run(addresses, "maps.forget", {})
        cell(addresses, "Deliveries", 2, "Address").String = "High Street 5"
        assert office.run(addresses, "routes.solve")["cancelled"]
        assert len(server.requests) == 5
